"""The two kinds of number, solvers and special functions. Nothing here knows any statistics."""
