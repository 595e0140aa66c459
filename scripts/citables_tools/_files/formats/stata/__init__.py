"""Stata files. What pandas makes of an old format depends on its release, and it keeps some facts private."""
