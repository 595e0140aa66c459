"""The same four steps for many cells at once."""
