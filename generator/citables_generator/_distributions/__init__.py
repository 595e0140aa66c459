"""Families of counts, their tails and their acceptance curves. Nothing here knows any method."""
