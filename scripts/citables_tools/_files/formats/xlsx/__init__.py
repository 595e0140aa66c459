"""Workbooks (ECMA-376), read and written by our own streaming code."""
