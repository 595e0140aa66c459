"""A table folder while it is being built: its lock, its work in progress, and the moment it changes.

Everything is prepared in a hidden subfolder. Once a manifest lies there the build is complete, and moving the
files into place can be finished by whoever comes next.
"""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from citables_generator._atomic import replacing
from citables_generator._format.entries import Manifest
from citables_generator._tables.errors import FolderError
from citables_generator._tables.grid import Layout, Run, runs_from_json
from citables_generator._tables.manifest import MANIFEST, SUMS, manifest_files, read_manifest
from citables_generator._tables.parquet import file_sha256, read_footer
from citables_generator._tables.provenance import NewerFormatError, made_by, maker_of

WORK = ".citables-build"


def table_files(folder: Path) -> list[Path]:
    """Hidden files are no tables: macOS leaves a `._` beside each file on a shared drive."""
    return sorted(folder.glob("[!.]*/[!.]*.parquet"))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder against a second build. The system lets go however the process ends."""
    busy = FolderError(f"another build is writing to {folder}: wait for it, or choose another folder")
    if sys.platform == "win32":
        try:
            handle = os.open(folder / f"{WORK}.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            raise busy from None
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(handle)
            raise busy from None
    try:
        yield
    finally:
        os.close(handle)


@dataclass(frozen=True)
class Existing:
    """A table found in the folder."""

    runs: list[Run]
    #: Its bytes are those that the manifest lists.
    sound: bool
    #: And this very generator made it, so that its rows can stand beside new ones.
    current: bool = False


def survey(folder: Path, wanted: Mapping[str, object]) -> tuple[Manifest | None, dict[str, Existing]]:
    """The folder's manifest, if it is whole, and its tables. Refuses to build over files that are not ours."""
    footers = {}
    for path in table_files(folder):
        name = f"{path.parent.name}/{path.stem}"
        try:
            if (footer := read_footer(path))["table"] == name:
                footers[name] = footer
        except NewerFormatError:
            raise
        except FolderError:
            continue
    try:
        manifest = read_manifest(folder)
    except NewerFormatError:
        raise
    except FolderError:
        manifest = None
    found = {name: Existing(runs_from_json(name, footer["grid"]), sound=False) for name, footer in footers.items()}
    for name, entry in manifest["tables"].items() if manifest else ():
        sound = name in footers and file_sha256(folder / Layout(name).file) == entry["sha256"]
        runs = runs_from_json(name, entry["grid"]) + ([] if sound or name not in found else found[name].runs)
        found[name] = Existing(runs, sound, sound and maker_of(footers[name]) == made_by())
    foreign = [Layout(name).file for name in wanted if name not in found] + ([] if found else [MANIFEST, SUMS])
    for file in foreign:
        if (folder / file).exists():
            raise FolderError(f"{folder / file} is not a file of citables and would be lost: choose another folder")
    return manifest, found


def publish(folder: Path, kept: list[str], staged: Mapping[str, Path], earlier: Manifest | None) -> None:
    """Make the staged tables, with those kept, the folder's content."""
    ready = folder / WORK / "ready"
    shutil.rmtree(ready, ignore_errors=True)
    ready.mkdir(parents=True)
    files = manifest_files({name: folder / Layout(name).file for name in kept} | dict(staged), earlier)
    for name, path in staged.items():
        target = ready / Layout(name).file
        target.parent.mkdir(exist_ok=True)
        # A link, so that an interruption here loses no finished table.
        try:
            target.hardlink_to(path)
        except OSError:
            shutil.copyfile(path, target)
    for file in (SUMS, MANIFEST):
        with replacing(ready / file) as temporary:
            temporary.write_bytes(files[file])
    finish_publishing(folder)
    shutil.rmtree(folder / WORK)


def finish_publishing(folder: Path) -> None:
    """Move a complete build into place, the manifest last."""
    ready = folder / WORK / "ready"
    if (ready / MANIFEST).is_file():
        for path in (*table_files(ready), ready / SUMS, ready / MANIFEST):
            target = folder / path.relative_to(ready)
            target.parent.mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                path.replace(target)
