"""Step 1: what was asked. The options are read and checked before any file is opened."""
