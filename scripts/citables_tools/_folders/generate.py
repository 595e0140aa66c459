"""Building tables into a folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import citables_generator as generator
from citables import CitablesError, InputError
from citables_tools._common.option import Option
from citables_tools._common.progress import say
from citables_tools._common.ranges import read_levels
from citables_tools._folders.arguments import public_errors, read_jobs, read_path, reporter
from citables_tools._folders.description import store_description, stored_beside

if TYPE_CHECKING:
    from citables_generator import Grid


@dataclass(frozen=True)
class Build:
    """What `generate` did. A `Build` can be given wherever a path can, and stands for its folder.

    Attributes
    ----------
    folder : pathlib.Path
        The folder that holds the tables.
    tables : list of str
        The names of the grid's tables, such as ``"binomial/lco"``, and of any others that were damaged and are mended.
    written : list of str
        The names of the tables that were written. A table that already had all its cells is not among them.

    Examples
    --------
    >>> from citables_tools import generate
    >>> first = generate("tables", methods="wald", n="1-20", jobs=1)
    >>> second = generate(first, methods=["wald", "wilson"], n="1-20", jobs=1)
    >>> second.folder.name, second.tables, second.written
    ('tables', ['binomial/wald', 'binomial/wilson'], ['binomial/wilson'])
    """

    folder: Path
    tables: list[str]
    written: list[str]

    def __fspath__(self) -> str:
        return str(self.folder)


def _grid(source: object, chosen: dict[str, object], cells: dict[str, object]) -> Grid:
    """The grid that `cells` describes, or else the one that `source` names. `chosen` says which methods to build."""
    from citables_tools._folders.grids import from_blocks, read_grid, select

    chosen, cells = ({name: value for name, value in given.items() if value is not None} for given in (chosen, cells))
    if cells and source is not None:
        raise InputError(f"the grid already says what {Option(next(iter(cells)))} would: give one or the other")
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

    A grid is a set of cells: methods, levels and sizes. Name one with `grid`, or describe one with `n`, `levels` and
    the other arguments. With neither, the core grid is built, which takes minutes.

    Parameters
    ----------
    out : path
        The folder to build or add to. Lookups use it once it is named in the environment variable ``CITABLES_PATH``.
    grid : str or path, optional
        ``"core"``, ``"full"`` or the path of a TOML file. Only `methods` and `distribution` can be given with it,
        and they pick out a part of it.
    methods : str or sequence of str, optional
        The names of the methods. The default is every method of the distribution.
    n : int, str or sequence, optional
        The numbers of trials, the sample sizes, or r: for example ``"1-30,50"``, ``range(1, 301)`` or ``[10, 20]``.
    levels : float, str or sequence, optional
        One two-sided confidence level, or several. The default is 0.95.
    alpha : float, str or sequence, optional
        1 − level, in place of `levels`.
    distribution : str, optional
        Such as ``"poisson"`` or ``"difference"``. Cells that you describe are binomial by default.
    x_max : int, optional
        The largest count to tabulate, for a distribution whose counts have no upper bound.
    performance : bool
        Tabulate the figures of `citables.performance` too.
    jobs : int
        The number of processes. The default, −1, is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then compute every cell. This needs the ``cluster`` extra.
    progress : bool
        Report the grid's size, and then the share that is done, on standard error.
    **keys : float, str or sequence
        One value or several of ``population``, of ``n2``, or of a method's parameter such as ``background``.

    Returns
    -------
    Build
        The folder, and the names of the tables that were written.

    Examples
    --------
    >>> from citables_tools import generate
    >>> generate("tables", methods=["lco", "wilson"], n=range(1, 21), levels=[0.9, 0.95], jobs=1).written
    ['binomial/lco', 'binomial/wilson']
    >>> generate("tables", distribution="poisson", methods="garwood", x_max=50, jobs=1).written
    ['poisson/garwood']
    """
    folder, jobs = read_path("out", out), read_jobs(jobs)
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler must be an address, such as tcp://127.0.0.1:8786, not {scheduler!r}")
    cells: dict[str, object] = {"n": n, "x_max": x_max, "performance": performance or None, **keys}
    cells["levels"] = None if levels is None and alpha is None else read_levels(levels, alpha)
    with public_errors("building tables"):
        wanted = _grid(grid, {"distribution": distribution, "methods": methods}, cells)
        description = None if grid is None else stored_beside(read_path("grid", grid), wanted)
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
        if description:
            store_description(description, wanted, folder)
    return Build(folder, list(dict.fromkeys([*wanted, *written])), written)
