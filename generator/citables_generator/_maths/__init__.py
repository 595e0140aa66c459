"""Confidence limits and their performance. Imports NumPy and `scipy.special`, and nothing heavier."""
