"""The one error that building and reading table folders raise for a user's sake."""


class FolderError(Exception):
    """A folder, file or grid that cannot be used. The message names it and the remedy."""
