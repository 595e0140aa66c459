"""Files of counts, as people save them: reading them, adding limits, and writing them out."""
