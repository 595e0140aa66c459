"""The rows of a header, merged or not, and the headings that they give each column."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from citables import InputError
from citables_tools._files.contents.cells import Cell, Footnoted, as_text
from citables_tools._files.contents.numbers import is_number
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.lines import Lines


class Row(NamedTuple):
    """A line near the top of a table, with its cells as text."""

    line: int
    texts: list[str]

    def at(self, place: int) -> str:
        return self.texts[place] if place < len(self.texts) else ""

    @property
    def filled(self) -> list[int]:
        return [place for place, text in enumerate(self.texts) if text]


class Merge(NamedTuple):
    """Cells of a worksheet that are shown as one."""

    lines: range
    places: range


def row_of(line: int, cells: Sequence[Cell]) -> Row:
    return Row(line, list(map(_heading, cells)))


def _heading(cell: Cell) -> str:
    if isinstance(cell, Footnoted):
        return cell.base.strip() if is_number(cell.base) else cell
    return as_text(cell).strip()


def _is_centred(level: list[str], lower: list[str]) -> bool:
    """Whether each heading stands over the middle of its columns, and not over the first of them.

    Take 2025 and 2026, each over the n of `x, n, %`. There is an x just left of both, and none after the last %.
    To repeat such headings to the right would put 2025 over the x of 2026.
    """
    stub = next((place for place, text in enumerate(level) if text or lower[place]), 0)
    starts = [place for place in range(stub + 1, len(level)) if level[place]]
    if len(starts) < 2 or starts[0] - 1 == stub or not (before := lower[starts[0] - 1]):
        return False
    after_last = starts[-1] + (starts[1] - starts[0]) - 1
    return lower[starts[1] - 1] == before and lower[after_last : after_last + 1] != [before]


def spread(rows: Sequence[Row], merges: Sequence[Merge]) -> list[list[str]]:
    """The rows, with each heading repeated over the columns that it spans."""
    width = max(len(row.texts) for row in rows)
    levels = [row.texts + [""] * (width - len(row.texts)) for row in rows]
    for depth, level in enumerate(levels[:-1]):
        across = [merge for merge in merges if rows[depth].line == merge.lines[0] and len(merge.places) > 1]
        # A heading that is merged down to the header's last row names only its first column.
        for merge in (merge for merge in across if rows[-1].line not in merge.lines):
            for place in range(merge.places.start + 1, min(merge.places.stop, width)):
                level[place] = level[merge.places.start]
        # In a row with no merged cells, a heading also covers the blanks to its right, as far as the one above it does.
        if across or _is_centred(level, levels[depth + 1]):
            continue
        for place in range(1, width):
            has_lower = any(lower[place] for lower in levels[depth + 1 :])
            same_parent = all(upper[place] == upper[place - 1] for upper in levels[:depth])
            is_divided = any(lower[place - 1] for lower in levels[depth + 1 :])
            if not level[place] and has_lower and is_divided and same_parent:
                level[place] = level[place - 1]
    return levels


def header_of(rows: Sequence[Row], merges: Sequence[Merge] = (), numbers: Sequence[int] | None = None) -> Header:
    levels = spread(rows, merges)
    columns = ([level[place] for level in levels if level[place]] for place in range(len(levels[0])))
    headings = [[heading for heading, _ in groupby(column)] for column in columns]
    lines = Lines()
    lines.add_run(range(rows[0].line, rows[-1].line + 1))
    return Header(headings, lines, numbers)


def stated_rows(rows: Sequence[Row], lines: Lines, line_word: str) -> list[Row]:
    if not (found := [row for row in rows if row.line in lines and row.filled]):
        raise InputError(f"--header names {line_word} {lines}, which is empty or past the end")
    return found
