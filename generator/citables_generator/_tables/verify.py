"""Checking a table folder: its checksums, and every table in it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from citables_generator._format.entries import Manifest
from citables_generator._tables.checks import check_table
from citables_generator._tables.folder import WORK, table_files
from citables_generator._tables.manifest import MANIFEST, SUMS, read_manifest
from citables_generator._tables.parquet import file_sha256
from citables_generator._tables.report import Report
from citables_generator._tables.workers import pool


def _folder_faults(folder: Path, manifest: Manifest) -> Iterator[str]:
    """What is wrong with the folder as a whole. `check_table` takes the checksums of the tables."""
    if (folder / WORK / "ready" / MANIFEST).exists():
        yield f"{folder}: a build was stopped while moving its files into place; run its command again"
    tables = {entry["file"]: entry["sha256"] for entry in manifest["tables"].values()}
    for path in table_files(folder):
        if path.relative_to(folder).as_posix() not in tables:
            yield f"{path}: is not in the manifest"
    if not (folder / SUMS).is_file():
        yield f"{folder / SUMS}: is missing"
        return
    listed = {}
    for number, line in enumerate((folder / SUMS).read_text("utf-8", "replace").splitlines(), start=1):
        if match := re.fullmatch(r"([0-9a-f]{64}) [ *]([\w.-]+(?:/[\w.-]+)*)", line):
            listed[match[2]] = match[1]
        else:
            yield f"{folder / SUMS}: line {number} is damaged"
    for name in sorted({MANIFEST, *tables} - listed.keys()):
        yield f"{folder / SUMS}: does not list {name}"
    for name, digest in listed.items():
        if name not in tables and (".." in name.split("/") or not (folder / name).is_file()):
            yield f"{folder / name}: is listed in {SUMS} but is not in the folder"
        elif digest != (tables.get(name) or file_sha256(folder / name)):
            yield f"{folder / name}: its checksum is not the one in {SUMS}"


def verify(
    folder: Path,
    *,
    everything: bool = False,
    prove: bool = False,
    jobs: int = 1,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> tuple[list[str], list[Report]]:
    """Every fault, each naming its file, and a report on each table."""
    manifest = read_manifest(folder)
    tables, reports = manifest["tables"], []
    largest_first = sorted(tables.items(), key=lambda table: -table[1]["rows"])
    with pool(jobs) as workers:
        for report in workers.results(partial(check_table, folder, everything=everything, prove=prove), largest_first):
            reports.append(report)
            progress(len(reports), len(tables))
    reports.sort(key=lambda report: report.name)
    faults = [f"{folder / tables[report.name]['file']}: {fault}" for report in reports for fault in report.faults]
    return [*_folder_faults(folder, manifest), *faults], reports
