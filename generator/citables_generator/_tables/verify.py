"""Checking a table folder: its checksums, and every table in it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from citables_generator._format.entries import Manifest, TableEntry
from citables_generator._tables.checks import check_seconds, check_table
from citables_generator._tables.folder import WORK, table_files
from citables_generator._tables.grid import Layout, runs_from_json
from citables_generator._tables.manifest import MANIFEST, read_manifest
from citables_generator._tables.proving import (
    Portion,
    PortionProof,
    has_proof,
    portions,
    proof_seconds,
    prove_portion,
    record_proof,
)
from citables_generator._tables.report import Report
from citables_generator._tables.sums import sums_faults
from citables_generator._tables.workers import pool


def _folder_faults(folder: Path, manifest: Manifest) -> Iterator[str]:
    """What is wrong with the folder as a whole. The tables' own checksums are left to `check_table`."""
    if (folder / WORK / "ready" / MANIFEST).exists():
        yield f"{folder}: a build was stopped while moving its files into place; run its command again"
    tables = {entry["file"] for entry in manifest["tables"].values()}
    for path in table_files(folder):
        if path.relative_to(folder).as_posix() not in tables:
            yield f"{path}: is not in the manifest"
    yield from sums_faults(folder, manifest)


def _seconds(name: str, entry: TableEntry, everything: bool, prove: bool) -> tuple[float, float]:
    """Roughly how long a table takes to check, and how long to prove."""
    try:
        layout, runs = Layout(name), runs_from_json(name, entry["grid"])
        proving = sum(proof_seconds(layout, run) for run in runs) if prove and has_proof(layout) else 0.0
        return check_seconds(layout, runs, everything=everything), proving
    except KeyError:
        # The method or its keys are unknown to this version, which `check_table` will report.
        return 0.0, 0.0


def verify(
    folder: Path,
    *,
    everything: bool = False,
    prove: bool = False,
    jobs: int = 1,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> tuple[list[str], list[Report]]:
    """Return every fault of the tables and their manifest, each naming its file, and a report on each table.

    The tables are checked first, and then proved. `progress` is given the estimated seconds of work done and in all.
    """
    manifest = read_manifest(folder)
    tables = manifest["tables"]
    checking, proving = {}, {}
    for name, entry in tables.items():
        checking[name], proving[name] = _seconds(name, entry, everything, prove)
    # The extra millisecond keeps `done` below `total`, whatever the rounding, until all is finished.
    done, total = 0.0, sum(checking.values()) + sum(proving.values()) + 1e-3
    longest_first = sorted(tables.items(), key=lambda table: -checking[table[0]])
    reports: dict[str, Report] = {}
    to_prove: list[Portion] = []
    proofs = defaultdict[str, list[PortionProof]](list)
    with pool(jobs) as workers:
        for report, complete in workers.results(partial(check_table, folder, everything=everything), longest_first):
            layout, entry = Layout(report.name), tables[report.name]
            reports[report.name] = report
            if prove and complete and has_proof(layout):
                to_prove += portions(folder / entry["file"], layout, runs_from_json(report.name, entry["grid"]))
            done += checking[report.name]
            progress(done, total)
        for proof in workers.results(prove_portion, to_prove):
            proofs[proof.portion.layout.name].append(proof)
            done += proof.portion.seconds
            progress(done, total)
    for name, found in proofs.items():
        record_proof(found, reports[name])
    progress(total, total)
    ordered = [reports[name] for name in sorted(reports)]
    faults = [f"{folder / tables[report.name]['file']}: {fault}" for report in ordered for fault in report.faults]
    return [*_folder_faults(folder, manifest), *faults], ordered
