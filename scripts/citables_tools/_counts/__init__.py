"""Counts from a sheet's columns, and their limits: `annotate`, `tally`, and the lifetimes of `survival`."""
