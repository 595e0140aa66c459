"""JSON: a record on each line, a list of records, or an object that has a table somewhere inside it."""
