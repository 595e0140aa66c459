"""Holding a folder's files against its SHA256SUMS."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from citables_generator._format.entries import Manifest
from citables_generator._tables.manifest import MANIFEST, SUMS
from citables_generator._tables.parquet import file_sha256

_LINE = re.compile(r"([0-9a-f]{64}) [ *]([\w.-]+(?:/[\w.-]+)*)")
_How = Literal["missing", "line ends", "content"]


class Change(NamedTuple):
    """A file that is not as SHA256SUMS lists it."""

    name: str
    how: _How


def _read_sums(folder: Path) -> tuple[dict[str, str], list[int]]:
    """The digest of each listed file, and the numbers of the lines that are damaged."""
    listed, damaged = {}, []
    for number, line in enumerate((folder / SUMS).read_text("utf-8", "replace").splitlines(), start=1):
        if match := _LINE.fullmatch(line):
            listed[match[2]] = match[1]
        else:
            damaged.append(number)
    return listed, damaged


def _how_changed(folder: Path, name: str, digest: str) -> _How | None:
    path = folder / name
    if ".." in name.split("/") or not path.is_file():
        return "missing"
    if file_sha256(path) == digest:
        return None
    with_lf = path.read_bytes().replace(b"\r\n", b"\n")
    originals = (hashlib.sha256(text).hexdigest() for text in (with_lf, with_lf.replace(b"\n", b"\r\n")))
    # As for git, a file with a NUL is not text, so converting its line ends has broken it.
    return "line ends" if b"\0" not in with_lf and digest in originals else "content"


def sums_faults(folder: Path, manifest: Manifest) -> Iterator[str]:
    """Where SHA256SUMS fails to vouch for the manifest and for the digests that it gives the tables."""
    if not (folder / SUMS).is_file():
        yield f"{folder / SUMS}: is missing"
        return
    tables = {entry["file"]: entry["sha256"] for entry in manifest["tables"].values()}
    listed, damaged = _read_sums(folder)
    for number in damaged:
        yield f"{folder / SUMS}: line {number} is damaged"
    for name in sorted({MANIFEST, *tables} - listed.keys()):
        yield f"{folder / SUMS}: does not list {name}"
    for name, digest in listed.items():
        if name == MANIFEST:
            agrees = _how_changed(folder, name, digest) in (None, "line ends")
        else:
            agrees = digest == tables.get(name, digest)
        if not agrees:
            yield f"{folder / name}: its checksum is not the one in {SUMS}"
        elif name.endswith(".parquet") and name not in tables:
            yield f"{folder / name}: is listed in {SUMS} but not in the manifest"


def other_changes(folder: Path) -> list[Change]:
    """The changes that leave the tables as they were: any to an archive's other files, and the manifest's line ends."""
    if not (folder / SUMS).is_file():
        return []
    changes = []
    for name, digest in _read_sums(folder)[0].items():
        if name.endswith(".parquet"):
            continue
        how = _how_changed(folder, name, digest)
        if how and (name != MANIFEST or how == "line ends"):
            changes.append(Change(name, how))
    return changes
