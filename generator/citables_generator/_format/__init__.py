"""What the writer and the reader of tables agree on. docs/format.md describes it."""

FORMAT_VERSION = 1
PAGE_ROWS = 4096
#: The columns of a table of performance.
FIGURES = "average_length", "min_coverage", "mean_coverage", "deficit", "rmse", "smoothness"
