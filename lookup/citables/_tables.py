"""The table folders in use: their manifests, the catalogue, and the checked values of their tables."""

from __future__ import annotations

import json
import os
import sys
import zlib
from array import array
from functools import cached_property, lru_cache

import citables_data
from citables._errors import unreadable
from citables._parquet import PAGE_ROWS, ParquetFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    #: Rows at one level and parameter values for a range of n: (parameters, first n, last n, last x, first row).
    Run: TypeAlias = tuple[dict[str, float], int, int, int | None, int]

FORMAT_VERSION = 1
SHIPPED = os.path.dirname(citables_data.__file__)
# What reading arbitrary bytes as if they were ours can raise.
_FAULTS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    OverflowError,
    OSError,
    RecursionError,
    zlib.error,
)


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


class Table:
    """One Parquet file. It describes and checks itself, so it can be read while its manifest is replaced."""

    def __init__(self, path: str, name: str) -> None:
        self._path = path
        self._runs: dict[float, list[Run]] = {}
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
            for run in footer["grid"]:
                (first, last), x_max = run["n"], 0 if name.startswith("performance/") else run["x_max"]
                self._runs.setdefault(run["level"], []).append((run["parameters"], first, last, x_max, row))
                row += rows_before(last + 1, first, x_max)
        except _FAULTS as fault:
            raise unreadable(path, _cause(fault)) from None

    def runs(self, level: float) -> list[Run]:
        return self._runs.get(level, [])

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


def rows_before(n: Any, first: int, x_max: int | None) -> Any:
    """How many rows of a run come before those of n, which may be an array. Binomial rows run x = 0 … n."""
    return (n - first) * (n + first + 1) // 2 if x_max is None else (n - first) * (x_max + 1)


@lru_cache(maxsize=512)
def pages(table: Table, columns: tuple[str, ...], page: int) -> list[array[float]]:
    return [table.decode(column, page) for column in columns]


class Store:
    """The folders that one value of CITABLES_PATH names, and then the shipped one."""

    def __init__(self, search_path: str) -> None:
        listed = [os.path.abspath(os.path.expanduser(name)) for name in search_path.split(os.pathsep) if name]
        self.manifests = {folder: self._manifest(folder) for folder in (*listed, SHIPPED)}
        self._tables: dict[tuple[str, str], Table] = {}

    @staticmethod
    def _manifest(folder: str) -> dict[str, Any]:
        path = os.path.join(folder, "manifest.json")
        try:
            if folder != SHIPPED and not os.path.isfile(path):
                raise ValueError("there is no such file, so the folder holds no tables")
            manifest = _unseal(_contents(path))
        except _FAULTS as fault:
            raise unreadable(path, _cause(fault)) from None
        return manifest

    @cached_property
    def catalogue(self) -> dict[tuple[str, str], dict[str, Any]]:
        """The shipped declarations, which match the installed generator, and any others the folders have."""
        entries: dict[tuple[str, str], dict[str, Any]] = {}
        for manifest in (self.manifests[SHIPPED], *self.manifests.values()):
            for entry in manifest["methods"]:
                entries.setdefault((entry["distribution"], entry["name"]), entry)
        return entries

    def grid(self, name: str) -> list[dict[str, Any]]:
        """What the manifests say is tabulated under a name such as `binomial/lco`."""
        listings = [manifest["tables"].get(name) for manifest in self.manifests.values()]
        return [run for listing in listings if listing for run in listing["grid"]]

    def runs(self, name: str, level: float) -> list[tuple[Table, Run]]:
        """The runs at a level, in the order of search. Only files that have the level are opened."""
        found = []
        for folder, manifest in self.manifests.items():
            listing = manifest["tables"].get(name)
            if listing and any(run["level"] == level for run in listing["grid"]):
                if (folder, name) not in self._tables:
                    self._tables[folder, name] = Table(os.path.join(folder, *listing["file"].split("/")), name)
                table = self._tables[folder, name]
                found += [(table, run) for run in table.runs(level)]
        return found


_store_for = lru_cache(maxsize=4)(Store)


def store() -> Store:
    return _store_for(os.environ.get("CITABLES_PATH", ""))


def look_up(
    runs: list[tuple[Table, Run]], columns: tuple[str, ...], x: int, n: int, parameters: dict[str, float]
) -> list[float] | None:
    for table, (values, first, last, x_max, start) in runs:
        if first <= n <= last and (x_max is None or x <= x_max) and values == parameters:
            page, row = divmod(start + rows_before(n, first, x_max) + x, PAGE_ROWS)
            found = pages(table, columns, page)
            return [found[0][row], found[1][row]] if len(found) == 2 else [column[row] for column in found]
    return None
