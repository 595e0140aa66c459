"""Proof that stored limits cover at the level. It shares no code with the solvers."""
