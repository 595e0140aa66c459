"""`citables compare`: the performance of the binomial methods at one n, shortest first."""

from __future__ import annotations

import argparse

import citables
from citables._door import read_count
from citables_tools._cli import options
from citables_tools._common.progress import PATIENCE, Progress
from citables_tools._common.text import coverage_percent, percent, percent_places
from citables_tools._planning.compare import COMPARED, compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: citables compare 20 --methods lco,clopper_pearson,wilson"
    parser.add_argument("n", metavar="N", type=options.number, help="the number of trials")
    options.add_level(parser)
    parser.add_argument("--methods", "--method", help="names, separated by commas (default: all that reach N)")
    options.add_json(parser)


def _row(result: citables.Performance, strict: bool) -> list[str]:
    places = percent_places(result.level)
    return [
        result.method,
        "yes" if strict else "no",
        f"{result.average_length:.{3 if result.n <= 50 else 5}f}",
        coverage_percent(result.min_coverage, result.level),
        coverage_percent(result.mean_coverage, result.level),
        f"{100 * result.deficit:.{places}f}",
        f"{result.rmse:.{places + 2}f}",
        f"{result.smoothness:.3f}",
    ]


def run(arguments: argparse.Namespace) -> int:
    n, progress = read_count("N", arguments.n, least=1), Progress("comparing", delay=PATIENCE)
    results = compare(n, level=arguments.level, methods=arguments.methods or None, progress=progress)
    if arguments.json:
        options.print_json([vars(result) for result in results])
        return 0
    entries = {entry.name: entry for entry in citables.methods(COMPARED)}
    drawn = [result.method for result in results if entries[result.method].randomized]
    averaged = f"; averaged over y for {' and '.join(drawn)}" if drawn else ""
    print(f"n = {n}, level {percent(results[0].level)}{averaged}")
    header = ["method", "strict", "avg length", "min cov %", "mean cov %", "deficit %", "rmse", "smoothness"]
    options.print_columns([header, *(_row(result, entries[result.method].strict) for result in results)], "<<>>>>>>")
    return 0
