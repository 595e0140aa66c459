"""Before the data: how many trials to make, and which method to use."""
