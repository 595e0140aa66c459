"""Grids, and the table folders that are built from them."""
