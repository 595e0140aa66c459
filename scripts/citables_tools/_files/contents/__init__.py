"""What a cell holds, when two cells are the same value, and how numbers and names are spelled."""
