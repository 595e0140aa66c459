"""Step two: finding a cell in the tables, with the standard library alone."""
