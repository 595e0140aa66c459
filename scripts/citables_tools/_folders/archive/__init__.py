"""One ZIP to deposit and cite, or the program as one file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import citables_generator as generator
from citables import CitablesWarning, InputError, TableError
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._folders.arguments import public_errors, read_jobs, read_path, reporter, table_folder
from citables_tools._folders.description import (
    DESCRIPTION_FILE,
    Description,
    read_description,
    warn_of_lists,
    with_stored,
)
from citables_tools._folders.verify import table_faults, verify

if TYPE_CHECKING:
    from citables_generator import Change


class UnsoundTablesError(TableError):
    """The tables fail `verify`. The message has a line for each fault."""


def _check_tables(folder: Path, jobs: int, progress: bool) -> list[Change]:
    """Refuse tables with a fault. The folder's other files are not packed, so their changes are only returned."""
    generator.read_manifest(folder)
    found = verify(folder, jobs=jobs, progress=progress)
    if faults := table_faults(found):
        raise UnsoundTablesError("\n".join(["these tables fail verification, so nothing was written:", *faults]))
    return found._changes


def _write_archive(
    folder: Path, out: Path, asked: Description, pyodide_path: Path | None, tables_only: bool, jobs: int, progress: bool
) -> None:
    from citables_tools._folders.archive.packing import write_archive
    from citables_tools._folders.page.pyodide import read_pyodide

    pyodide = None if pyodide_path is None else read_pyodide(pyodide_path)
    manifest = generator.read_manifest(folder)
    grid = generator.grid_of(manifest)
    warn_of_lists(asked)
    description = with_stored(asked, folder, grid)
    changes = _check_tables(folder, jobs, progress)
    if edited := [change.name for change in changes if change.how == "content" and change.name != DESCRIPTION_FILE]:
        warn(CitablesWarning(f"the archive writes its own files afresh, without the changes to {', '.join(edited)}"))
    # The archive promises that its own source and requirements rebuild it, so they must have made every table.
    mixed = any("made_by" in entry for entry in manifest["tables"].values())
    if generator.maker_of(manifest) == generator.made_by() and not mixed:
        write_archive(folder, out, description, pyodide, tables_only)
        return
    warn(CitablesWarning("other versions made these tables, so they are being built again for the archive"))
    with TemporaryDirectory(dir=out.parent) as scratch:
        generator.build(grid, Path(scratch), jobs=jobs, progress=reporter("building", progress))
        write_archive(Path(scratch), out, description, pyodide, tables_only)


def _write_program(folder: object, out: Path, jobs: int, progress: bool) -> None:
    from citables_tools._folders.archive.packing import write_program

    if folder is None:
        write_program(None, out)
        return
    with table_folder(folder) as tables:
        _check_tables(tables, jobs, progress)
        write_program(tables, out)


def archive(
    folder: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    title: str | None = None,
    author: str | Sequence[str] | None = None,
    doi: str | None = None,
    year: int | str | None = None,
    pyodide: str | os.PathLike[str] | None = None,
    tables_only: bool = False,
    jobs: int = -1,
    progress: bool = False,
) -> Path:
    """Verify tables, and pack them in one ZIP with their source, a web page and the program.

    The same tables and the same citables always give the same bytes. The archive's README says how to rebuild it.

    Parameters
    ----------
    folder : path, optional
        A folder of tables, or what `generate` returned. The default is the shipped tables.
    out : path
        The file to write, which must be given. NAME.zip is the archive. NAME.pyz is the program as one file, with
        the folder's tables in place of the shipped ones.
    title : str, optional
        The archive's title. This and the next three go wherever the archive names or cites itself.
    author : str or sequence of str, optional
        Each author, as ``"Family, Given"``. A name without a comma is an organisation's, and so is one that has a
        comma and ends in another, as ``"Name, Inc.,"`` does.
    doi : str, optional
        The DOI that the repository has reserved, alone or as its address at doi.org.
    year : int, optional
        The year of publication. It is never taken from the clock.
    pyodide : path, optional
        The npm package of the pinned Pyodide, as a folder or a .tgz. With it, the page computes what no table has.
    tables_only : bool
        Leave out the web page and citables.pyz. The archive is then little larger than the tables and the source.
    jobs : int
        The number of processes. The default, −1, is one for each core.
    progress : bool
        Report the share that is done on standard error.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Raises
    ------
    TableError
        If `verify` finds a fault in the tables. Nothing is written.

    Warns
    -----
    CitablesWarning
        If other versions of citables or its libraries made the tables. They are then built again for the archive,
        which takes as long as `generate` did. The folder is not changed.

    Examples
    --------
    >>> import zipfile
    >>> from citables_tools import archive, generate
    >>> tables = generate("tables", methods="lco", n="1-20", jobs=1)
    >>> with zipfile.ZipFile(archive(tables, "tables.zip", tables_only=True, jobs=1)) as packed:
    ...     packed.namelist()[:4]
    ['manifest.json', 'binomial/lco.parquet', 'grid.toml', 'README.md']
    """
    if out is None:
        raise InputError('name the file to write, as in archive("tables", out="tables.zip")')
    path, jobs = read_path("out", out), read_jobs(jobs)
    kind = path.suffix.lower()
    if kind not in (".zip", ".pyz") or not os.path.isdir(path.parent) or os.path.isdir(path):
        raise InputError(f"cannot write {path}: give a name that ends in .zip or .pyz, in a folder that exists")
    asked = read_description(title, author, doi, year)
    if kind == ".pyz" and asked.given:
        options = ", ".join(str(Option(name)) for name in asked.given)
        raise InputError(f"a .pyz has no citation of its own: leave out {options}, or write a .zip")
    if kind == ".pyz" and tables_only:
        raise InputError(f"a .pyz is the program, which {Option('tables_only')} leaves out: write a .zip")
    if kind == ".pyz" and pyodide is not None:
        raise InputError(f"a .pyz has no web page: leave out {Option('pyodide')}, or write a .zip")
    if tables_only and pyodide is not None:
        raise InputError(
            f"{Option('pyodide')} is for the web page, which {Option('tables_only')} leaves out: give one or the other"
        )
    pyodide_path = None if pyodide is None else read_path("pyodide", pyodide)
    with public_errors("making an archive"):
        if kind == ".pyz":
            _write_program(folder, path, jobs, progress)
        else:
            with table_folder(folder) as tables:
                _write_archive(tables, path, asked, pyodide_path, tables_only, jobs, progress)
    return path
