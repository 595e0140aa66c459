"""One ZIP to deposit and cite, or the program as one file."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import citables_generator as generator
from citables import InputError, TableError
from citables_tools._folders.arguments import public_errors, read_jobs, read_path, reporter, table_folder
from citables_tools._folders.verify import verify


class UnsoundTablesError(TableError):
    """The tables fail `verify`. The message has a line for each fault."""


def _write_archive(folder: Path, out: Path, pyodide_path: Path | None, jobs: int, progress: bool) -> None:
    from citables_tools._folders.archive.packing import write_archive
    from citables_tools._folders.page.pyodide import read_pyodide

    pyodide = None if pyodide_path is None else read_pyodide(pyodide_path)
    manifest = generator.read_manifest(folder)
    if faults := verify(folder, jobs=jobs, progress=progress).faults:
        raise UnsoundTablesError("\n".join(["these tables fail `citables verify`, so nothing was written:", *faults]))
    # The archive promises that its own source and requirements rebuild it, so this generator must be its maker.
    mixed = any("made_by" in entry for entry in manifest["tables"].values())
    if generator.maker_of(manifest) == generator.made_by() and not mixed:
        write_archive(folder, out, pyodide)
        return
    warnings.warn("other versions made these tables, so they are being built again for the archive", stacklevel=3)
    with TemporaryDirectory(dir=out.parent) as scratch:
        generator.build(generator.grid_of(manifest), Path(scratch), jobs=jobs, progress=reporter("building", progress))
        write_archive(Path(scratch), out, pyodide)


def archive(
    folder: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    pyodide: str | os.PathLike[str] | None = None,
    jobs: int = -1,
    progress: bool = False,
) -> Path:
    """Verify tables and pack them, with a web page, the program and its source. Returns the path written.

    The same tables and the same citables always give the same bytes. Tables with a fault raise `TableError`.

    Parameters
    ----------
    folder : path
        By default the shipped tables.
    out : path
        Required. NAME.zip for the archive, or NAME.pyz for the program alone, with the shipped tables.
    pyodide : path
        The npm package of the pinned Pyodide, as a folder or a .tgz. With it, the page computes what no table has.
    jobs, progress
        As for `generate`.

    Examples
    --------
    >>> import tempfile, zipfile, citables_tools
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tables = citables_tools.generate(f"{folder}/tables", methods="lco", n="1-20", jobs=1)
    ...     with zipfile.ZipFile(archive(tables, f"{folder}/tables.zip", jobs=1)) as packed:
    ...         packed.namelist()[:2]
    ['manifest.json', 'binomial/lco.parquet']
    """
    if out is None:
        raise InputError('name the file to write, as in archive("tables", out="tables.zip")')
    path, jobs = read_path("out", out), read_jobs(jobs)
    kind = path.suffix.lower()
    if kind not in (".zip", ".pyz") or not os.path.isdir(path.parent) or os.path.isdir(path):
        raise InputError(f"cannot write {path}: give a name that ends in .zip or .pyz, in a folder that exists")
    if kind == ".pyz" and folder is not None:
        raise InputError("a .pyz holds the shipped tables: leave out the folder, and name it in CITABLES_PATH later")
    if kind == ".pyz" and pyodide is not None:
        raise InputError("a .pyz has no web page: leave out pyodide, or write a .zip")
    pyodide_path = None if pyodide is None else read_path("pyodide", pyodide)
    with public_errors("making an archive"):
        if kind == ".pyz":
            from citables_tools._folders.archive.packing import write_program

            write_program(path)
        else:
            with table_folder(folder) as tables:
                _write_archive(tables, path, pyodide_path, jobs, progress)
    return path
