"""What `_counts` needs to know of the columns, beyond what a file's reader does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from citables_tools._files.sheets.request import Request


@dataclass(frozen=True)
class ColumnsAsked(Request):
    #: The one of `numbers` that says how many like rows each row stands for.
    frequency: str | None = None
    #: The columns that give neither x nor the failures: those of whole numbers, such as n, and the others.
    sizes: Sequence[str] = ()
    measures: Sequence[str] = ()
    #: Which hints the other columns are searched for.
    seeks_units: bool = False
    seeks_pairs: bool = False
    seeks_frequencies: bool = False
