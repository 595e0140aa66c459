"""What goes into an archive. The same tables and the same citables always give the same bytes."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from citables_generator import MANIFEST, SUMS, checksum_lines, grid_of, package_files, read_manifest, replacing
from citables_tools._folders.archive import documents
from citables_tools._folders.grids import to_toml
from citables_tools._folders.page import site_files
from citables_tools._folders.page.pyodide import Pyodide

_Files = Iterable[tuple[str, bytes]]
_PACKAGES = "citables", "citables_data", "citables_generator", "citables_tools"
# Written for any Python, so that one too old for the rest can still say so.
_MAIN = b"""import sys

if sys.version_info < (3, 9):
    sys.exit("citables.pyz needs Python 3.9 or later")

from citables_tools._cli import main

sys.exit(main())
"""


def _write_zip(file: IO[bytes], files: _Files) -> None:
    """Stored, not deflated: the tables are compressed already, and deflate's output depends on its library."""
    with zipfile.ZipFile(file, "w") as packed:
        for name, content in files:
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            packed.writestr(entry, content)


def _contents(package: str) -> _Files:
    return ((name, file.read_bytes()) for name, file in package_files(package))


def _program() -> bytes:
    """citables.pyz: all of the installed citables, the shipped tables included."""
    file = io.BytesIO()
    file.write(b"#!/usr/bin/env python3\n")
    files = [("__main__.py", _MAIN), ("LICENSE", documents.licence())]
    _write_zip(file, [*files, *(pair for package in _PACKAGES for pair in _contents(package))])
    return file.getvalue()


def _files(folder: Path, pyodide: Pyodide | None) -> Iterator[tuple[str, bytes]]:
    manifest = read_manifest(folder)
    for name in (MANIFEST, *(entry["file"] for entry in manifest["tables"].values())):
        yield name, (folder / name).read_bytes()
    yield "grid.toml", to_toml(grid_of(manifest)).encode()
    yield from ((f"source/{name}", content) for name, content in _contents("citables_generator"))
    yield "citables.pyz", _program()
    yield from documents.describe(manifest, has_pyodide=pyodide is not None)
    yield from site_files(folder, manifest, documents.citation(manifest), pyodide)


def _with_checksums(files: _Files) -> Iterator[tuple[str, bytes]]:
    digests = {}
    for name, content in files:
        digests[name] = hashlib.sha256(content).hexdigest()
        yield name, content
    yield SUMS, checksum_lines(digests)


def write_archive(folder: Path, out: Path, pyodide: Pyodide | None) -> None:
    with replacing(out) as temporary, temporary.open("wb") as file:
        _write_zip(file, _with_checksums(_files(folder, pyodide)))


def write_program(out: Path) -> None:
    with replacing(out) as temporary:
        temporary.write_bytes(_program())
        temporary.chmod(0o755)
