"""Checking one table: its form, its method's invariants, and its values, computed again."""

import hashlib
import io
import random
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from citables_generator._catalogue import METHODS
from citables_generator._format import PAGE_ROWS
from citables_generator._format.entries import Footer, TableEntry
from citables_generator._numerics.arrays import Mask
from citables_generator._tables.errors import FolderError
from citables_generator._tables.grid import Columns, Layout, Run, runs_from_json
from citables_generator._tables.parquet import (
    READ_ERRORS,
    Digests,
    RowStream,
    file_sha256,
    read_batches,
    read_footer,
    schema_of,
    write_table,
)
from citables_generator._tables.provenance import made_by, maker_of
from citables_generator._tables.tasks import Task, split

SAME_BYTES, SAME_VALUES, DIFFERENT = VERDICTS = "same bytes", "same values", "different"
_AGREEMENT = 1e-10
_MOST_FAULTS = 5
_TASK_SECONDS, _SAMPLE_SECONDS = 0.05, 0.3
_KEYS = tuple(dict.fromkeys(key.name for method in METHODS for key in method.keys))


def _named(values: dict[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


@dataclass
class Report:
    """What was found in one table."""

    name: str
    verdict: str = SAME_BYTES
    faults: list[str] = field(default_factory=list)
    rows: int = 0
    recomputed: int = 0
    #: How many procedures are proved, and what their limits are for, such as p.
    proved: int = 0
    symbol: str = ""
    #: For an unbounded count, the parameter value up to which every procedure is proved.
    proved_to: float | None = None

    def fault(self, message: str) -> None:
        self.verdict = DIFFERENT
        if len(self.faults) < _MOST_FAULTS:
            self.faults.append(message)

    def fault_at(self, rows: Columns, wrong: Mask, message: str) -> None:
        """A fault in the first of the wrong rows, if there is one."""
        if wrong.any():
            at = wrong.argmax()
            cell = _named({name: rows[name][at] for name in ("level", "n", "x", *_KEYS) if name in rows})
            self.fault(f"at {cell}: " + message.format_map({name: column[at] for name, column in rows.items()}))


def _check_invariants(task: Task, rows: Columns, report: Report) -> None:
    method = task.layout.method
    if task.layout.is_performance:
        if method.strict:
            report.fault_at(rows, ~(rows["min_coverage"] >= task.run.level), "minimum coverage is {min_coverage}")
        return
    lower, upper, x = rows["lower"], rows["upper"], rows["x"]
    of = method.of
    top = min(of.ceiling_at(dict(task.run.parameters)), np.finfo(float).max)
    report.fault_at(rows, ~((lower >= 0) & (lower <= upper) & (upper <= top)), "({lower}, {upper}) is no interval")
    if of.whole_limits:
        report.fault_at(rows, (lower != lower.round()) | (upper != upper.round()), "({lower}, {upper}) are not whole")
    if method.ordered:
        falling = (np.diff([lower, upper], prepend=0) < 0).any(axis=0) & (x > 0)
        report.fault_at(rows, falling, "({lower}, {upper}) is out of order with the row before")
    if of.bounded and method.symmetric and task.run.x_max is None:
        mirror = np.arange(x.size) + rows["n"] - 2 * x
        lopsided = np.abs(lower + upper[mirror] - top) > 2.0**-52
        report.fault_at(rows, lopsided, f"{{lower}} is not {top:.0f} - upper(n - x)")


def _recompute(task: Task, rows: Columns, report: Report) -> None:
    for name, fresh in task.compute().items():
        agree = np.isclose(rows[name], fresh, rtol=_AGREEMENT, atol=_AGREEMENT * task.layout.is_performance)
        report.fault_at(rows | {"fresh": fresh}, ~agree, f"{name} is {{{name}}}, but computes as {{fresh}}")
        if report.verdict == SAME_BYTES and (rows[name] != fresh).any():
            report.verdict = SAME_VALUES
    report.recomputed += task.run.rows


def _sample(tasks: list[Task], name: str) -> set[Task]:
    """The same few tasks every time, or all of a small table."""
    shuffled = random.Random(name).sample(tasks, len(tasks))
    before = accumulate((task.seconds for task in shuffled), initial=0.0)
    return {task for task, spent in zip(shuffled, before, strict=False) if spent < _SAMPLE_SECONDS}


def _damaged_pages(path: Path, layout: Layout, footer: Footer, report: Report) -> set[int]:
    digests, damaged = Digests(layout.values), set()
    for group in read_batches(path):
        digests.add(group)
    for name, checksums in digests.pages.items():
        stored = footer["page_crc32"][name]
        damaged |= {page for page, checksum in enumerate(checksums) if checksum != stored[8 * page : 8 * page + 8]}
    if damaged or digests.values.hexdigest() != footer["values_sha256"]:
        report.fault("its values are not those that its footer describes")
    return damaged


def _check_rows(path: Path, tasks: list[Task], chosen: set[Task], damaged: set[int], report: Report) -> bool:
    """Returns whether the file has just the cells of its grid."""
    stream = RowStream(read_batches(path))
    for task in tasks:
        rows, keys = stream.take(task.run.rows), task.run.keys()
        if task.layout.is_performance:
            del keys["x"]
        held = len(rows.get("n", ()))
        misplaced = np.arange(task.run.rows) >= held
        for name in keys if rows else ():
            misplaced[:held] |= rows[name] != keys[name][:held]
        report.fault_at(keys, misplaced, "the cell is missing or out of place")
        if misplaced.any():
            return False
        _check_invariants(task, rows, report)
        # Rows on a damaged page are always computed again, so that the cell at fault is named.
        pages = range(report.rows // PAGE_ROWS, (report.rows + held - 1) // PAGE_ROWS + 1)
        if task in chosen or (damaged.intersection(pages) and len(report.faults) < _MOST_FAULTS):
            _recompute(task, rows, report)
        report.rows += held
    if stream.take(1):
        report.fault("it has more rows than its grid")
    return True


def _prove(path: Path, layout: Layout, runs: list[Run], report: Report) -> None:
    from citables_generator._proof.one_count import disprove

    stream, of = RowStream(read_batches(path)), layout.method.of
    report.symbol = of.symbol
    for run in runs:
        for n in range(run.first, run.last + 1):
            rows = stream.take(replace(run, first=n, last=n).rows)
            lower, upper = rows["lower"].tolist(), rows["upper"].tolist()
            if failure := disprove(of, n, run.level, lower, upper, dict(run.parameters)):
                procedure = _named({"level": run.level, "n": n, **dict(run.parameters)})
                # A failed proof goes first, so that other faults cannot crowd it out.
                report.faults.insert(0, f"at {procedure}: the proof fails: {failure}")
                report.verdict = DIFFERENT
                return
            report.proved += 1
            if not of.bounded:
                report.proved_to = min(lower[-1], np.inf if report.proved_to is None else report.proved_to)


class _HashingSink(io.RawIOBase):
    def __init__(self) -> None:
        self.digest = hashlib.sha256()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.digest.update(data)
        return len(data)


def _check(path: Path, entry: TableEntry, report: Report, everything: bool, prove: bool) -> None:
    layout, runs, digest = Layout(report.name), runs_from_json(report.name, entry["grid"]), file_sha256(path)
    if digest != entry["sha256"]:
        report.fault("its checksum is not the one in the manifest")
    if not pq.read_schema(path).equals(schema_of(layout)):
        report.fault(f"its columns are not the required {', '.join(layout.columns)}, with their types")
        if pq.read_schema(path).names != list(layout.columns):
            return
    damaged: set[int] = set()
    maker = None
    try:
        footer = read_footer(path)
    except FolderError as error:
        report.fault(str(error).removeprefix(f"{path}: "))
    else:
        maker = maker_of(footer)
        listed = report.name, entry["grid"], entry["values_sha256"]
        if (footer["table"], footer["grid"], footer["values_sha256"]) != listed:
            report.fault(f"it holds {footer['table']} with {footer['rows']:,} rows, not what the manifest lists")
        damaged = _damaged_pages(path, layout, footer, report)
    tasks = list(split(layout, runs, _TASK_SECONDS))
    complete = _check_rows(path, tasks, set(tasks) if everything else _sample(tasks, report.name), damaged, report)
    if prove and complete and layout.method.strict and not layout.is_performance:
        _prove(path, layout, runs, report)
    if report.verdict == SAME_BYTES:
        sink = _HashingSink()
        if maker == made_by():
            write_table(sink, layout, runs, read_batches(path))
        report.verdict = SAME_BYTES if sink.digest.hexdigest() == digest else SAME_VALUES


def check_table(folder: Path, table: tuple[str, TableEntry], *, everything: bool, prove: bool) -> Report:
    """Check one table against its entry in the manifest, computing a sample of its cells again, or all."""
    name, entry = table
    report, path = Report(name), folder / entry["file"]
    if not Layout(name).is_known:
        report.fault("its method is unknown to this version: upgrade citables")
        return report
    try:
        if path.is_file():
            _check(path, entry, report, everything, prove)
        else:
            report.fault("it is missing")
    except (*READ_ERRORS, KeyError) as error:
        report.fault(f"it cannot be read after row {report.rows:,}: {str(error).strip()}")
    return report
