"""What the writer and the reader of tables agree on. docs/format.md describes it."""

FORMAT_VERSION = 1
PAGE_ROWS = 4096
