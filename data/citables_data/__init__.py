"""The shipped tables, their manifest and their checksums. Read them through `citables`."""
