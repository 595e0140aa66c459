"""What is built on the lookup: count files, planning, survival curves, printed tables and plots."""
