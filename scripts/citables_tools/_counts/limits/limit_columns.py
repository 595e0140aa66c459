"""The columns that `annotate` and `tally` add."""

from __future__ import annotations

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from citables import CitablesWarning
from citables._door import Procedure, ask, warn
from citables_generator import Distribution
from citables_tools._common.text import percent
from citables_tools._counts.asked.question import Wanted
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._files.contents.names import free_name, plain
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.output_table import Added, Floats
from citables_tools._files.sheets.sheet import Report

_BATCH = 1 << 15


def by_argument(distribution: Distribution, columns: Iterable[Floats]) -> dict[str, Floats]:
    return dict(zip((each.name for each in distribution.arguments), columns, strict=True))


def answerable(distribution: Distribution, values: dict[str, Floats]) -> Mask:
    """The rows that get limits: they have every value, and observed something."""
    present: Mask = np.all([values[extent] > 0 for extent in distribution.extents], axis=0)
    for column in values.values():
        present &= ~np.isnan(column)
    return present


def _scaled(distribution: Distribution, per: float, estimate: Floats, cell: dict[str, Floats]) -> Floats:
    """Where the estimate is a plain ratio, scaling x first saves a rounding: 12 in 40,000 is just 30 per 100,000."""
    if per == 1 or not distribution.over:
        return estimate * per
    x, over = cell["x"], cell[distribution.over]
    return np.where(estimate == x / over, x * per / over, estimate * per)


def limit_columns(wanted: Wanted, values: dict[str, Floats], report: Report) -> dict[str, Added]:
    """The new columns by name, for one method at each of its levels."""
    procedures, first, distribution = wanted.procedures, wanted.procedures[0], wanted.procedures[0].distribution
    length, present = values[distribution.counts[0]].size, np.flatnonzero(answerable(distribution, values))
    shown = {name: np.full(length, np.nan) for name in wanted.parameters if name not in values}
    for name in shown:
        value = wanted.parameters[name]
        # One draw serves a row at every level.
        shown[name][present] = [wanted.draw() for _ in present] if wanted.draw and value is None else value
    values = values | shown
    # Rows with the same n, and the same population or n2, share much of their work. So they go into the same batch.
    sharing = distribution.size or distribution.counts[0], *distribution.keys
    order = present[np.lexsort([values[name][present] for name in sharing])]
    batches = [(chosen, order[at : at + _BATCH]) for chosen in procedures for at in range(0, order.size, _BATCH)]
    suffixes = {chosen: f"_{percent(chosen.level)[:-1]}" if len(procedures) > 1 else "" for chosen in procedures}
    limits = {name + suffix: np.full(length, np.nan) for suffix in suffixes.values() for name in ("lower", "upper")}
    estimate = np.full(length, np.nan)

    def fill(batch: tuple[Procedure, Indices]) -> None:
        chosen, rows = batch
        arguments = {each.name: values[each.name][rows] for each in distribution.arguments}
        answer = ask(chosen, arguments, {name: values[name][rows] for name in chosen.method.parameters})
        estimate[rows] = _scaled(distribution, wanted.per, answer.estimate, arguments)
        limits["lower" + suffixes[chosen]][rows] = answer.lower * wanted.per
        limits["upper" + suffixes[chosen]][rows] = answer.upper * wanted.per

    # SciPy's functions run without the interpreter's lock, so threads share out the cells that are computed.
    threads = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        for done, _ in enumerate(threads.map(fill, batches), start=1):
            report(done / len(batches))
    finally:
        threads.shutdown(cancel_futures=True)
    terms: dict[str, object] = {"level": first.level} if len(procedures) == 1 else {}
    terms |= {"method": first.name} | ({} if first.side == "both" else {"side": first.side})
    return {
        "estimate": Added(estimate),
        **{name: Added(column, distribution.whole_limits) for name, column in limits.items()},
        **{name: Added(np.broadcast_to(np.array(value), length)) for name, value in terms.items()},
        **{name: Added(column) for name, column in shown.items()},
    }


def without_clashes(header: Header, columns: dict[str, Added]) -> dict[str, Added]:
    """A new column whose name is taken becomes `lower_2`, and so on, with a warning."""
    # In a DataFrame, a top heading is a name of its own.
    tops = [headings[0] for headings in header.headings if headings]
    taken = set(map(plain, (*header.names, *tops)))
    added = {free_name(name, taken): column for name, column in columns.items()}
    if renamed := ", ".join(name for name in added if name not in columns):
        warn(CitablesWarning(f"there are columns of the same names, so the new ones are {renamed}"))
    return added
