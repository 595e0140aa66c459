"""How a declared method behaves: its coverage, its length, and the figures that sum them up."""
