"""Time citables beside its peers, and print the tables of docs/benchmarks.md.

Each speed is a ratio within this run, and benchmarks/targets.py has the most that each may be. The exit status is 1 if
a target is missed. Peak memory is read from /proc: use Linux.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import core_grid, files, lookups, new_processes, plans, procedures, two_counts
from benchmarks.report import Result, print_section

#: A heading of docs/benchmarks.md, with results that are measured as they are asked for.
Section = tuple[str, Iterator[Result]]


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--files", action="store_true", help="add files of a million rows")
    part.add_argument("--slowest-plans", action="store_true", help="run only the slowest plans")
    part.add_argument(
        "--core-grid", type=Path, metavar="DIR", help="only build the core grid in this new folder, and prove it"
    )
    part.add_argument("--builds", action="store_true", help="run everything, and build the core grid on 1 job too")
    wanted = parser.parse_args()
    if wanted.core_grid and any(wanted.core_grid.rglob("*.parquet")):
        parser.error(f"{wanted.core_grid} has tables, which a build would not compute again: name a new folder")
    return wanted


def _sections(wanted: argparse.Namespace, scratch: str) -> Iterator[Section]:
    if not (wanted.slowest_plans or wanted.core_grid):
        yield "Lookups", lookups.lookups()
        yield "Computed intervals", lookups.off_the_grid()
        yield "P-values", lookups.p_values()
        yield "Two groups and pairs", two_counts.two_counts()
        yield "New processes", new_processes.new_processes(scratch)
        yield "Whole procedures", procedures.procedures()
        yield "Large counts", procedures.large_counts(scratch)
        yield "The slowest calls", procedures.slowest_calls()
        yield "Plans that try every n", plans.ordinary_plans()
    if wanted.slowest_plans or wanted.builds:
        yield "The slowest plans", plans.slowest_plans()
    if wanted.files or wanted.builds:
        yield "Files", files.files(scratch)
    if wanted.core_grid or wanted.builds:
        folder = (wanted.core_grid or Path(scratch, "core")).resolve()
        yield "Long runs", core_grid.core_grid(folder, scratch, also_on_one_job=wanted.builds)


def main() -> int:
    wanted = _arguments()
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        for heading, measuring in _sections(wanted, scratch):
            results = list(measuring)
            print_section(heading, results)
            missed += [result.work for result in results if not result.met]
    print("\n".join(f"Missed: {work}" for work in missed) or "Every target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
