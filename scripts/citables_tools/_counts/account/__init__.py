"""What is told to the user about the rows: where they are, which were left out and why, and what to do about it."""
