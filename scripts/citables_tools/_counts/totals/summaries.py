"""Rows labelled as summaries that their numbers do not show to be totals: a mean, say, or a total that is wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from citables_tools._counts.columns import Columns
from citables_tools._counts.remedies import leaving_out, taking_in
from citables_tools._files.names import listed, plain


def doubt_of(columns: Columns, labels: dict[int, str]) -> list[str]:
    """A warning of rows that are counted in spite of their labels."""
    if not labels:
        return []
    named = f"{listed(list(dict.fromkeys(labels.values())))} at {columns.where(sorted(labels))}"
    return [f"{named} looks like a summary of other rows: if it is one, {leaving_out(columns, list(labels))}"]


def blame_summaries(columns: Columns, known: Collection[int] = ()) -> list[str]:
    """Blame all but the `known` totals. A label that several rows share may name a group, and only gets a warning."""
    labels = {row: label for row, label in columns.summaries.items() if row not in known}
    if columns.layout.states_rows:
        return doubt_of(columns, labels)
    sure = {plain(columns.summaries[row]) for row in known}
    rows_of = defaultdict(list)
    for row, label in labels.items():
        rows_of[plain(label)].append(row)
    shared = {label: rows for label, rows in rows_of.items() if len(rows) > 1 and label not in sure}
    blamed = [row for row, label in labels.items() if plain(label) not in shared]

    @cache
    def remedy() -> str:
        return f"if it is one, {leaving_out(columns, blamed)}; if not, {taking_in(columns)}"

    columns.faults.blame(blamed, lambda row: f"{labels[row]!r} looks like a summary of other rows: {remedy()}")
    return [
        f"{len(rows):,} rows are labelled {label!r}: if each is a summary, {leaving_out(columns, rows)}"
        for label, rows in shared.items()
    ]
