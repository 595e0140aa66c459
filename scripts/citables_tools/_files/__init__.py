"""Each format that users' files come in, read and written in one place, into and from a `Sheet`. No statistics."""
