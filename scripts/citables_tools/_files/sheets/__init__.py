"""The `Sheet` that every format is read into, the `Request` for it, and the table that is written from it."""
