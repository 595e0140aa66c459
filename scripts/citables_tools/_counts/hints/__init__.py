"""Step 5: hints that a row may not be the independent trial that it was taken for. They never change a count."""
