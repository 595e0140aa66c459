"""Checking a table folder, and proving the coverage of its strict methods."""

from __future__ import annotations

import importlib
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

import citables_generator as generator
from citables_tools._common.progress import PATIENCE
from citables_tools._folders.arguments import public_errors, read_jobs, reporter, table_folder

if TYPE_CHECKING:
    from citables_generator import Report


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if `ok` is.

    Attributes
    ----------
    verdict : str
        ``"same bytes"``, ``"same values"`` or ``"different"``.
    faults : list of str
        Each names its file, and its cell if it has one.
    tables : list
        For each table its `name`, `verdict`, `faults` and `rows`, the rows `recomputed` and the procedures `proved`.
        For a count without an end, `proved_to` is the mean that the proof reaches.
    """

    verdict: str
    faults: list[str]
    tables: list[Report]

    @property
    def ok(self) -> bool:
        """Whether there is no fault."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok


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
    folder : path
        By default the shipped tables.
    prove : bool
        Prove the coverage of every strict table. This needs the ``proof`` extra.
    everything : bool
        Compute every cell again, and not a fixed sample.
    jobs, progress
        As for `generate`.

    Examples
    --------
    >>> import tempfile, citables_tools
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = verify(citables_tools.generate(folder, methods="lco", n="1-20", jobs=1), prove=True, jobs=1)
    >>> report.ok, report.verdict, report.tables[0].proved
    (True, 'same bytes', 20)
    """
    jobs, shown = read_jobs(jobs), reporter("verifying", progress, delay=PATIENCE)
    with public_errors("verifying tables"), table_folder(folder) as path:
        if prove:
            # Its absence is then known before the work, and not from a worker.
            importlib.import_module("flint")
        try:
            faults, reports = generator.verify(path, everything=everything, prove=prove, jobs=jobs, progress=shown)
        except generator.FolderError as error:
            faults, reports = [str(error)], []
        verdicts = [generator.DIFFERENT] if faults else [report.verdict for report in reports]
        return Verification(max(verdicts, key=generator.VERDICTS.index, default=generator.VERDICTS[0]), faults, reports)
