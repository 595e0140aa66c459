"""The mathematics, and the building and checking of tables. Internal: use `citables` or its command."""
