"""`citables survival`: a survival curve with pointwise limits, as a table or a plot."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from citables import InputError
from citables_tools._cli import file_options, options
from citables_tools._common.progress import PATIENCE, Progress
from citables_tools._common.text import distinct_limits, percent, significant
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._files.writing import save_table
from citables_tools._survival import SurvivalCurve, survival


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("times", metavar="TIME", nargs="+", help="uncensored lifetimes; or a file, with --column")
    parser.add_argument("--column", help="the file's column of lifetimes")
    meaning = "1, true, yes or Y where a lifetime ended; 0, false, no or N where it is censored"
    parser.add_argument("--event", metavar="COLUMN", help=meaning)
    parser.add_argument(
        "--ended", action="append", default=[], metavar="VALUE", help="the value that means ended, if it is not 1"
    )
    parser.add_argument("--at", type=options.number, action="append", help="give only this time; may be repeated")
    parser.add_argument("-o", "--out", type=Path, help="save a table (.csv, .tsv, .xlsx) or a plot (.png, .svg, .pdf)")
    options.add_level(parser)
    parser.add_argument("--method", default="lco", help="any binomial method (default: %(default)s)")
    options.add_side(parser)
    options.add_parameters(parser)
    options.add_json(parser)
    file_options.add_file_options(parser)
    parser.epilog = "example: citables survival trial.csv --column days --event relapsed --at 30"


def _typed_times(arguments: argparse.Namespace) -> list[Any]:
    if arguments.event is not None:
        raise InputError("--event names a column: give it with a file and --column")
    if arguments.explain or arguments.where or arguments.rows or arguments.header:
        raise InputError("--where, --rows, --header and --explain are for a file: give it with --column")
    try:
        return list(map(options.number, arguments.times))
    except argparse.ArgumentTypeError as error:
        raise InputError(
            f"{error}. Lifetimes are uncensored and apart by spaces; a file needs --column, and can have --event"
        ) from None


def _from_file(arguments: argparse.Namespace) -> tuple[list[float], list[bool] | None]:
    from citables_tools._counts.lifetimes import read_lifetimes

    if len(arguments.times) > 1:
        raise InputError("with --column, give one file and no times")
    source, time, event = arguments.times[0], arguments.column, arguments.event
    file_options.spare_input(source, arguments.out, "the lifetimes")
    outcomes = [] if event is None else [event]
    request = ColumnsAsked([time], outcomes=outcomes, pooled=True, layout=file_options.layout_of(arguments))
    progress = Progress("reading", delay=PATIENCE)
    names = {"column": [time], "event": outcomes}
    work = partial(read_lifetimes, time=time, event=event, ended=arguments.ended)
    found = file_options.read(source, request, names, lambda share: progress(share, 2), work, explain=arguments.explain)
    progress(2, 2)
    return found


def _records(curve: SurvivalCurve, times: list[Any] | None) -> list[dict[str, Any]]:
    fields = curve.intervals.to_dict()
    return [
        {"time": float(time), "survivors": curve.survivors[step], "n": curve.n}
        | {name: value[step] if isinstance(value, list) else value for name, value in fields.items()}
        for time, step in ((time, curve.step(time)) for time in times or curve.time)
    ]


def run(arguments: argparse.Namespace) -> int:
    if arguments.ended and arguments.event is None:
        raise InputError("--ended is a value in the column of events: give it with --event")
    if arguments.zero and arguments.event is None:
        raise InputError("--zero is a mark for censored in the column of events: give it with --event")
    times, events = (_typed_times(arguments), None) if arguments.column is None else _from_file(arguments)
    terms = {name: getattr(arguments, name) for name in ("level", "method", "side")}
    curve = survival(times, events, **terms, **options.parameters(arguments))
    records, found = _records(curve, arguments.at), curve.intervals
    if arguments.out and arguments.out.suffix.lower() in (".png", ".svg", ".pdf"):
        from citables_tools._plots.drawing import plot_survival, saved_axes

        with saved_axes(arguments.out) as axes:
            plot_survival(curve, ax=axes)
    elif arguments.out:
        save_table(arguments.out, list(records[0]), [[[record[name] for record in records] for name in records[0]]])
    elif arguments.json:
        options.print_json(records)
    else:
        print(f"Survival past each time, of {curve.n}, with pointwise {percent(found.level)} limits by {found.method}")
        drawn = ["y"] if found.y else []
        rows = [["time", "survivors", "estimate", "lower", "upper", *drawn]]
        for record in records:
            limits = distinct_limits(record["lower"], record["upper"], outward=found.strict)
            counted = significant(record["time"], 15), str(record["survivors"]), significant(record["estimate"])
            rows.append([*counted, *limits, *(repr(record[name]) for name in drawn)])
        options.print_columns(rows, ">" * len(rows[0]))
        if curve.end is not None and not arguments.at:
            print(f"The curve ends at {significant(curve.end, 15)}, where the first lifetime is censored.")
    return 0
