"""One table: its sealed description, its runs of rows, and their checked values."""

from __future__ import annotations

import json
import os
import sys
import zlib
from array import array
from functools import lru_cache

import citables_data
from citables._errors import unreadable
from citables._tables.parquet import PAGE_ROWS, ParquetFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT_VERSION = 1
SHIPPED = os.path.dirname(citables_data.__file__)
# What reading arbitrary bytes as if they were ours can raise.
_FAULTS = ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError, RecursionError, zlib.error


def _contents(path: str) -> bytes:
    if os.path.isfile(path):
        with open(path, "rb") as file:
            return file.read()
    if path.startswith(SHIPPED) and not os.path.isdir(SHIPPED):
        packed: bytes = sys.modules["citables_data"].__loader__.get_data(path)  # type: ignore[union-attr]
        return packed
    raise ValueError("there is no such file")


def _cause(fault: Exception) -> object:
    return fault if type(fault) is ValueError or isinstance(fault, OSError) else "it is damaged"


def _unseal(text: bytes) -> dict[str, Any]:
    """A JSON object whose first value is the CRC-32 of all the text after it."""
    text = text.replace(b"\r\n", b"\n")
    content: dict[str, Any] = json.loads(text)
    if content["format_version"] > FORMAT_VERSION:
        raise ValueError(f"it has format {content['format_version']}, so it needs a newer citables: upgrade")
    if f"{zlib.crc32(text[text.index(b'crc32') + 17 :]):08x}" != content["crc32"]:
        raise ValueError("its metadata fails its checksum")
    return content


def read_manifest(folder: str) -> dict[str, Any]:
    path = os.path.join(folder, "manifest.json")
    try:
        if folder != SHIPPED and not os.path.isfile(path):
            raise ValueError("there is no such file, so the folder holds no tables")
        return _unseal(_contents(path))
    except _FAULTS as fault:
        raise unreadable(path, _cause(fault)) from None


class Run:
    """A table's rows from `start` on, at one level and one value of each key, for a range of n."""

    def __init__(self, table: Table, start: int, described: dict[str, Any], x_max: int | None) -> None:
        self.table, self.start, self.x_max = table, start, x_max
        self.keys: dict[str, float] = described["parameters"]
        self.first: int = described["n"][0]
        self.last: int = described["n"][1]

    def row(self, x: Any, n: Any) -> Any:
        """Where a cell lies, or an array of them. Without an `x_max`, the rows of each n are x = 0 … n."""
        if self.x_max is None:
            return self.start + (n - self.first) * (n + self.first + 1) // 2 + x
        return self.start + (n - self.first) * (self.x_max + 1) + x


class Table:
    """One Parquet file. It describes and checks itself, so it can be read while its manifest is replaced."""

    def __init__(self, path: str, name: str) -> None:
        self._path = path
        #: By level.
        self.runs: dict[float, list[Run]] = {}
        try:
            held = hasattr(os, "pread") and os.path.isfile(path)
            self._file = ParquetFile(os.open(path, os.O_RDONLY) if held else _contents(path))
            if b"citables" not in self._file.metadata:
                raise ValueError("it has lost its provenance, as when another tool rewrites it")
            footer = _unseal(self._file.metadata[b"citables"])
            if footer["table"] != name:
                raise ValueError(f"it holds {footer['table']}, not {name}")
            self._checksums: dict[str, str] = footer["page_crc32"]
            row = 0
            for described in footer["grid"]:
                run = Run(self, row, described, 0 if name.startswith("performance/") else described["x_max"])
                self.runs.setdefault(described["level"], []).append(run)
                row = run.row(0, run.last + 1)
        except _FAULTS as fault:
            raise unreadable(path, _cause(fault)) from None

    def decode(self, column: str, page: int) -> array[float]:
        try:
            raw = self._file.page(column, page)
            if f"{zlib.crc32(raw):08x}" != self._checksums[column][8 * page : 8 * page + 8]:
                raise ValueError("checksum")
        except _FAULTS:
            cause = f"page {page} of `{column}` is damaged, or another tool has rewritten the file"
            raise unreadable(self._path, cause) from None
        values = array("d", raw)
        if sys.byteorder == "big":
            values.byteswap()
        return values


@lru_cache(maxsize=512)
def pages(table: Table, columns: tuple[str, ...], page: int) -> list[array[float]]:
    return [table.decode(column, page) for column in columns]


def look_up(runs: list[Run], columns: tuple[str, ...], x: float, n: float, keys: object) -> list[float] | None:
    for run in runs:
        if run.first <= n <= run.last and (run.x_max is None or x <= run.x_max) and run.keys == keys:
            page, row = divmod(run.row(x, n), PAGE_ROWS)
            found = pages(run.table, columns, page)
            return [found[0][row], found[1][row]] if len(found) == 2 else [column[row] for column in found]
    return None
