"""The mathematics, and the building and checking of tables. Internal: use `citables` or its command."""

__version__ = "1.0.0"
