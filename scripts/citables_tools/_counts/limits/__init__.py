"""Step 6: the limits, as the columns that are added to a table."""
