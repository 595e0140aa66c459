"""Three jobs that people bring to `tally`, and that are not its job. The manual has a few lines of pandas for each."""

from __future__ import annotations

FILE_FOR_EACH_MODEL = "A file for each model"
ACCURACY = "Accuracy from a label and a prediction"
MEAN_OF_SCORES = "The mean of scores or of several tries"


def recipe(heading: str) -> str:
    return f'see the recipe "{heading}" in the manual (docs/recipes.md)'


def not_a_column(value: object) -> str:
    """For a value that no cell has, but that is the name of another column."""
    return f"{value!r} is a column, and columns are not compared with each other: {recipe(ACCURACY)}"
