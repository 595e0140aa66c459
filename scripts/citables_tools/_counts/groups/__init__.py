"""Step 4: the groups. `sums.py` adds up the trials of each, and sets groups against each other."""
