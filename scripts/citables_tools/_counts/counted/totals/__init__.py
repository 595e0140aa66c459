"""Rows of totals, which would be counted twice. They are known by their labels, and by their arithmetic."""
