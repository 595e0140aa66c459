"""From a sheet to counts and limits, for `tally`, `annotate` and `survival`. `tally.py` goes through every step.

The folders are the steps, and their alphabetical order is the order of the path. A step takes the values that earlier
steps returned, changes none of them, and returns its own with the `account` of the rows so far.
"""
