"""One table: its sealed description, its runs of rows, and their checked values."""

from __future__ import annotations

import os
import sys
import zlib
from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, cast

from citables._tables.parquet import ParquetFile
from citables._tables.sealed import FAULTS, contents, unreadable, unseal
from citables_generator import PAGE_ROWS

if TYPE_CHECKING:
    from citables_generator import Footer, Reals, RunEntry


class Run:
    """A table's rows from `start` on, at one level and one value of each key, for a range of n."""

    def __init__(self, table: Table, start: int, entry: RunEntry, x_max: int | None) -> None:
        self.table, self.start = table, start
        self.keys = entry["parameters"]
        self.first, self.last = entry["n"]
        #: Without one, the rows of each n are x = 0 … n.
        self.x_max = x_max
        self.last_x = self.last if x_max is None else x_max
        #: Each x has a row for every second count up to this.
        self.last_x2 = entry.get("x2_max", 0)

    def row(self, x: Reals, n: Reals, x2: Reals = 0) -> Reals:
        """Where a cell lies, or each of an array."""
        earlier = n - self.first
        before = earlier * (n + self.first + 1) // 2 if self.x_max is None else earlier * (self.x_max + 1)
        return self.start + (before + x) * (self.last_x2 + 1) + x2


def _open(path: str) -> ParquetFile:
    can_read_in_place = hasattr(os, "pread") and os.path.isfile(path)
    return ParquetFile(os.open(path, os.O_RDONLY) if can_read_in_place else contents(path))


def _footer(file: ParquetFile, name: str) -> Footer:
    if b"citables" not in file.metadata:
        raise ValueError("it has lost its provenance, as when another tool rewrites it")
    footer = cast("Footer", unseal(file.metadata[b"citables"]))
    if footer["table"] != name:
        raise ValueError(f"it holds {footer['table']}, not {name}")
    return footer


class Table:
    """One Parquet file. It describes and checks itself, so it can be read while its manifest is replaced."""

    def __init__(self, path: str, name: str) -> None:
        self._path = path
        try:
            self._file = _open(path)
            footer = _footer(self._file, name)
            self._checksums = footer["page_crc32"]
            #: By level.
            self.runs = self._runs(footer)
        except FAULTS as fault:
            raise unreadable(path, fault) from None

    def _runs(self, footer: Footer) -> dict[float, list[Run]]:
        runs: dict[float, list[Run]] = {}
        start = 0
        for entry in footer["grid"]:
            # A table of performance has one row for each n.
            run = Run(self, start, entry, 0 if footer["table"].startswith("performance/") else entry["x_max"])
            runs.setdefault(entry["level"], []).append(run)
            start = run.row(0, run.last + 1)
        return runs

    def decode(self, column: str, page: int) -> array[float]:
        try:
            raw = self._file.page(column, page)
            is_sound = f"{zlib.crc32(raw):08x}" == self._checksums[column][8 * page : 8 * page + 8]
        except FAULTS:
            is_sound = False
        if not is_sound:
            cause = f"page {page} of `{column}` is damaged, or another tool has rewritten the file"
            raise unreadable(self._path, ValueError(cause))
        values = array("d", raw)
        if sys.byteorder == "big":
            values.byteswap()
        return values


@lru_cache(maxsize=512)
def page_of_rows(table: Table, columns: tuple[str, ...], page: int) -> array[float]:
    """One page of some columns, laid out row by row."""
    decoded = [table.decode(column, page) for column in columns]
    rows = decoded[0] * len(columns)
    for at, values in enumerate(decoded):
        rows[at :: len(columns)] = values
    return rows


def look_up(
    runs: list[Run], columns: tuple[str, ...], x: float, n: float, keys: Mapping[str, float], x2: float = 0
) -> Sequence[float] | None:
    """One cell's value in each column, from the first run that has it."""
    for run in runs:
        if run.first <= n <= run.last and x <= run.last_x and x2 <= run.last_x2 and run.keys == keys:
            row, width = run.row(x, n, x2), len(columns)
            start = row % PAGE_ROWS * width
            return page_of_rows(run.table, columns, row // PAGE_ROWS)[start : start + width]
    return None


def look_up_all_x(runs: list[Run], columns: tuple[str, ...], n: int) -> Sequence[float] | None:
    """The rows of x = 0 … n, end to end, for a method without keys."""
    for run in runs:
        if run.first <= n <= run.last and not run.keys:
            first, last = run.row(0, n), run.row(n, n)
            rows = array("d")
            for page in range(first // PAGE_ROWS, last // PAGE_ROWS + 1):
                rows += page_of_rows(run.table, columns, page)
            skipped = first % PAGE_ROWS
            return rows[skipped * len(columns) : (skipped + n + 1) * len(columns)]
    return None
