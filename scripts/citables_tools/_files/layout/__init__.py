"""Finding the table in a text file or a worksheet: its header above, and its notes below."""
