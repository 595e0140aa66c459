"""Checking a table folder, and proving the coverage of its strict methods."""

from __future__ import annotations

import importlib
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import citables_generator as generator
from citables_tools._common.progress import PATIENCE
from citables_tools._folders.arguments import public_errors, read_jobs, reporter, table_folder
from citables_tools._folders.changes import fault_of

if TYPE_CHECKING:
    from citables_generator import Change, Report


@dataclass(frozen=True)
class Verification:
    """What `verify` found. In an ``if``, it is true when there is no fault.

    Attributes
    ----------
    ok : bool
        Whether there is no fault.
    verdict : str
        The worst verdict of any table. ``"same bytes"`` means that this installation writes the very same files.
        ``"same values"`` means that another version or tool wrote them, and that the values agree to 1e-10.
        ``"different"`` means that there is a fault. If that is only in an archive's other files, or in line ends,
        then each of `tables` still has a verdict of its own that is not ``"different"``.
    faults : list of str
        A message for each fault. It names the file, and the cell if the fault is in one.
    tables : list
        A report on each table. It has the table's `name`, `verdict`, `faults` and number of `rows`, and how many rows
        were `recomputed`. `proved` counts the procedures whose coverage was proved, a procedure being the intervals
        for one level and size. Where counts have no upper bound, the proof holds for true values up to `proved_to`.

    Examples
    --------
    >>> from citables_tools import generate, verify
    >>> tables = generate("tables", methods="wilson", n="1-20", jobs=1)
    >>> (tables.folder / "binomial/wilson.parquet").unlink()
    >>> found = verify(tables, jobs=1)
    >>> found.ok, found.verdict, found.tables[0].name
    (False, 'different', 'binomial/wilson')
    """

    verdict: str
    faults: list[str]
    tables: list[Report]
    #: Those of the faults that leave the tables as they were.
    _changes: list[Change] = field(default_factory=list, repr=False)

    @property
    def ok(self) -> bool:
        """Whether there is no fault."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok


def table_faults(found: Verification) -> list[str]:
    """The faults of the tables and their manifest, which come before those of any other file."""
    return found.faults[: len(found.faults) - len(found._changes)]


def verify(
    folder: str | os.PathLike[str] | None = None,
    *,
    prove: bool = False,
    everything: bool = False,
    jobs: int = -1,
    progress: bool = False,
) -> Verification:
    """Check a folder's checksums, cells and invariants, and compute values again. A fault is reported, not raised.

    Parameters
    ----------
    folder : path, optional
        A folder of tables, an unpacked archive, or what `generate` returned. The default is the shipped tables.
    prove : bool
        Prove that every strict table covers at its level, for every true value. This needs the ``proof`` extra.
    everything : bool
        Compute every cell again. By default only a fixed sample of each table is computed.
    jobs : int
        The number of processes. The default, −1, is one for each core.
    progress : bool
        Report the share that is done on standard error.

    Returns
    -------
    Verification
        The verdict, the faults, and a report on each table.

    Examples
    --------
    >>> from citables_tools import generate, verify
    >>> tables = generate("tables", methods="lco", n="1-20", jobs=1)
    >>> found = verify(tables, prove=True, jobs=1)
    >>> found.ok, found.verdict, found.tables[0].proved
    (True, 'same bytes', 20)
    """
    jobs, shown = read_jobs(jobs), reporter("verifying", progress, delay=PATIENCE)
    with public_errors("verifying tables"), table_folder(folder) as path:
        if prove:
            # If python-flint is missing, say so now, and not from a worker after some of the work is done.
            importlib.import_module("flint")
        try:
            faults, reports = generator.verify(path, everything=everything, prove=prove, jobs=jobs, progress=shown)
        except generator.FolderError as error:
            faults, reports = [str(error)], []
        changes = generator.other_changes(path)
        faults += [fault_of(path, change) for change in changes]
        verdicts = [generator.DIFFERENT] if faults else [report.verdict for report in reports]
        verdict = max(verdicts, key=generator.VERDICTS.index, default=generator.VERDICTS[0])
        return Verification(verdict, faults, reports, changes)
