"""Building tables into a folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import citables_generator as generator
from citables import CitablesError, InputError
from citables_tools._common.progress import say
from citables_tools._common.ranges import read_levels
from citables_tools._folders.arguments import public_errors, read_jobs, read_path, reporter

if TYPE_CHECKING:
    from citables_generator import Grid


@dataclass(frozen=True)
class Build:
    """What `generate` did. It can be given wherever its folder can.

    Attributes
    ----------
    folder : pathlib.Path
    tables : list of str
        Those of the grid, such as ``"binomial/lco"``, and any damaged ones that were mended.
    written : list of str
        Those of them that were not there already, whole.
    """

    folder: Path
    tables: list[str]
    written: list[str]

    def __fspath__(self) -> str:
        return str(self.folder)


def _grid(source: object, chosen: dict[str, object], cells: dict[str, object]) -> Grid:
    from citables_tools._folders.grids import from_blocks, read_grid, select

    chosen, cells = ({name: value for name, value in given.items() if value is not None} for given in (chosen, cells))
    if cells and source is not None:
        raise InputError(f"the grid already says what {next(iter(cells))} would: give one or the other")
    if cells:
        return from_blocks([cells | chosen])
    grid = read_grid("core" if source is None else source)
    return select(grid, chosen) if chosen else grid


def _forecast(grid: Grid) -> str:
    rows, size, seconds = generator.size_of(grid)
    unit, length = ("h", 3600) if seconds > 7200 else ("min", 60) if seconds > 120 else ("s", 1)
    effort = f"{seconds / length:,.0f} {unit} of one core"
    return f"{rows:,} rows in {len(grid)} tables: roughly {size / 1e6:,.1f} MB, and {effort}"


def generate(
    out: str | os.PathLike[str],
    grid: str | os.PathLike[str] | None = None,
    *,
    methods: str | Sequence[str] | None = None,
    n: str | int | Sequence[int | str] | None = None,
    levels: str | float | Sequence[float | str] | None = None,
    alpha: str | float | Sequence[float | str] | None = None,
    distribution: str | None = None,
    x_max: int | None = None,
    performance: bool = False,
    jobs: int = -1,
    scheduler: str | None = None,
    progress: bool = False,
    **keys: str | float | Sequence[float | str] | None,
) -> Build:
    """Add a grid of tables to a folder. Only what is missing is computed, so a second call resumes a first.

    Parameters
    ----------
    out : path
    grid : ``"core"``, ``"full"`` or the path of a TOML file
        The default is the core grid, unless other arguments name the cells.
    methods, distribution
        By default every binomial method. Without cells, they pick out part of the grid.
    n : such as ``"1-30,50"``, ``range(1, 301)`` or ``[10, 20]``
        Trials, the sample size, or r.
    levels, alpha : one or several
    x_max : int
        The largest count, where it has no end of its own.
    performance : bool
        Tabulate the figures of `citables.performance` too.
    jobs : int
        The number of processes; −1 is one for each core.
    scheduler : str
        The address of a Dask scheduler, whose workers then compute every cell.
    progress : bool
        Report the size, and then the share that is done, on standard error.
    **keys : one value or several
        ``population`` or ``n2``, and parameters of methods such as ``background``.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     generate(folder, methods=["lco", "wilson"], n=range(1, 21), levels=[0.9, 0.95], jobs=1).written
    ['binomial/lco', 'binomial/wilson']
    """
    folder, jobs = read_path("out", out), read_jobs(jobs)
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler must be an address, such as tcp://127.0.0.1:8786, not {scheduler!r}")
    cells: dict[str, object] = {"n": n, "x_max": x_max, "performance": performance or None, **keys}
    cells["levels"] = None if levels is None and alpha is None else read_levels(levels, alpha)
    with public_errors("building tables"):
        wanted = _grid(grid, {"distribution": distribution, "methods": methods}, cells)
        if progress:
            say(_forecast(wanted))
        try:
            written = generator.build(
                wanted, folder, jobs=jobs, scheduler=scheduler, progress=reporter("building", progress)
            )
        except (OSError, generator.WorkerError) as error:
            cause = f"cannot write to {folder}: {error.strerror or error}" if isinstance(error, OSError) else error
            resumable = "Any earlier tables are as they were, and the same command resumes the build"
            raise CitablesError(f"{cause}. {resumable}") from None
    return Build(folder, list(dict.fromkeys([*wanted, *written])), written)
