"""Step one: reading a query. The method and the level make a `Procedure`, and the rest a checked `Cell`."""
