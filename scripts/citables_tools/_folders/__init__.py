"""Folders of tables: building them from grids, checking them, and packing them with their web page."""
