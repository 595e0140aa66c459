"""What goes into an archive. The same tables and the same citables always give the same bytes."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path
from typing import IO

from citables_generator import MANIFEST, SUMS, checksum_lines, grid_of, package_files, read_manifest, replacing
from citables_tools._folders.archive import documents
from citables_tools._folders.archive.citation import Citation
from citables_tools._folders.description import DESCRIPTION_FILE, Description, description_file
from citables_tools._folders.grids import to_toml
from citables_tools._folders.page import Wording, site_files
from citables_tools._folders.page.pyodide import Pyodide
from citables_tools._folders.page.runtime import data_without_tables

_Files = Iterable[tuple[str, bytes]]
_CODE = "citables", "citables_generator", "citables_tools"
# Any Python can run this much, so one that is too old for citables gives a message and not a SyntaxError.
_MAIN = b"""import sys

if sys.version_info < (3, 9):
    sys.exit("citables needs Python 3.9 or later")

from citables_tools._cli import main

sys.exit(main())
"""


def _write_zip(file: IO[bytes], files: _Files) -> None:
    """The ZIP is not compressed: the tables already are, and two versions of zlib may give different bytes."""
    with zipfile.ZipFile(file, "w") as packed:
        for name, content in files:
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            packed.writestr(entry, content)


def _contents(package: str) -> _Files:
    return ((name, file.read_bytes()) for name, file in package_files(package))


def _program_files(data: _Files) -> Iterator[tuple[str, bytes]]:
    """All of the installed citables, with these files as its shipped tables. Python can run them zipped or not."""
    yield "__main__.py", _MAIN
    yield "LICENSE", documents.licence()
    for package in _CODE:
        yield from _contents(package)
    yield from data


def _tables(folder: Path) -> Iterator[tuple[str, bytes]]:
    # git may have changed the manifest's line ends.
    yield MANIFEST, (folder / MANIFEST).read_bytes().replace(b"\r\n", b"\n")
    for entry in read_manifest(folder)["tables"].values():
        yield entry["file"], (folder / entry["file"]).read_bytes()


def _data_package(folder: Path) -> Iterator[tuple[str, bytes]]:
    """The files of a `citables_data` that ships a folder's tables."""
    yield "citables_data/__init__.py", resources.files("citables_data").joinpath("__init__.py").read_bytes()
    yield from ((f"citables_data/{name}", content) for name, content in _with_checksums(_tables(folder)))


def _write_pyz(file: IO[bytes], folder: Path | None) -> None:
    file.write(b"#!/usr/bin/env python3\n")
    _write_zip(file, _program_files(_contents("citables_data") if folder is None else _data_package(folder)))


def _shipped_pyz() -> bytes:
    file = io.BytesIO()
    _write_pyz(file, None)
    return file.getvalue()


def _files(
    folder: Path, description: Description, pyodide: Pyodide | None, tables_only: bool
) -> Iterator[tuple[str, bytes]]:
    manifest = read_manifest(folder)
    grid, citation = grid_of(manifest), Citation(manifest, description)
    yield from _tables(folder)
    yield "grid.toml", to_toml(grid).encode()
    yield from documents.describe(manifest, citation, has_pyodide=pyodide is not None, tables_only=tables_only)
    if description.given:
        yield DESCRIPTION_FILE, description_file(description, grid)
    # With no citables.pyz to rebuild the archive, its source must be the whole program, and not just the generator.
    source = _program_files(data_without_tables()) if tables_only else _contents("citables_generator")
    yield from ((f"source/{name}", content) for name, content in source)
    if not tables_only:
        yield "citables.pyz", _shipped_pyz()
        wording = Wording(description.title, citation.text, citation.software.text)
        yield from site_files(folder, manifest, wording, pyodide)


def _with_checksums(files: _Files) -> Iterator[tuple[str, bytes]]:
    digests = {}
    for name, content in files:
        digests[name] = hashlib.sha256(content).hexdigest()
        yield name, content
    yield SUMS, checksum_lines(digests)


def write_archive(
    folder: Path, out: Path, description: Description, pyodide: Pyodide | None, tables_only: bool
) -> None:
    with replacing(out) as temporary, temporary.open("wb") as file:
        _write_zip(file, _with_checksums(_files(folder, description, pyodide, tables_only)))


def write_program(folder: Path | None, out: Path) -> None:
    """The program as one file, with a folder's tables, or else with the shipped ones."""
    with replacing(out) as temporary:
        with temporary.open("wb") as file:
            _write_pyz(file, folder)
        temporary.chmod(0o755)
