"""Step 2: the cells. Each row gets its numbers, its group and its unit. `reading.py` gathers them into one value."""
