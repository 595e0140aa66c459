"""Reading folders of tables, with the standard library alone."""
