"""Step 3: the rows that count, and how often. `trials.py` decides it."""
