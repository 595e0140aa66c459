"""What to say of rows that are labelled as summaries, where their numbers do not show them to be totals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from citables import GuessWarning
from citables_tools._counts.account.faults import Fault
from citables_tools._counts.account.remedies import leaving_out, taking_in
from citables_tools._counts.account.rows import Omission
from citables_tools._counts.account.source import Source
from citables_tools._counts.cells.summary_labels import is_average
from citables_tools._files.contents.names import listed, plain

#: For some rows that may be totals, the advice to keep them in place of their parts, if that is the right advice.
Keeping = Callable[[list[int]], "str | None"]


class Totals(NamedTuple):
    """What becomes of the labelled rows: some are left out, some are counted with a doubt, and some are refused."""

    omissions: Sequence[Omission] = ()
    doubts: Sequence[GuessWarning] = ()
    faults: Sequence[Fault] = ()


def _counting_once(source: Source, labels: Mapping[int, str], keeping: Keeping | None) -> str:
    rows = sorted(labels)
    are_totals = not any(map(is_average, labels.values()))
    return (keeping(rows) if keeping and are_totals else None) or leaving_out(source, rows)


def _labels_at(labels: Mapping[int, str], rows: Iterable[int]) -> dict[int, str]:
    return {row: labels[row] for row in rows}


def _readings(source: Source, labels: Mapping[int, str], keeping: Keeping | None, known: Collection[int]) -> str:
    """Both ways to settle a doubt about rows that are counted. The first keeps the present result."""
    keep = "" if source.layout.states_rows else f"if it is none, {taking_in(source, but=known)}; "
    return f"{keep}if it is one, {_counting_once(source, labels, keeping)}"


def doubts_of_summaries(
    source: Source, labels: Mapping[int, str], keeping: Keeping | None = None, known: Collection[int] = ()
) -> list[GuessWarning]:
    """For rows that are counted in spite of their labels. If no others are, there is nothing that they could sum up."""
    if not labels or len(labels) + len(known) == len(source):
        return []
    named = f"{listed(list(dict.fromkeys(labels.values())))} at {source.where(sorted(labels))}"
    found = f"{named} looks like a summary of other rows, and is counted with them"
    return [GuessWarning(f"{found}: {_readings(source, labels, keeping, known)}")]


def unproved_summaries(
    source: Source, summaries: Mapping[int, str], keeping: Keeping | None = None, known: Collection[int] = ()
) -> Totals:
    """All but the `known` totals are at fault. A label that rows share may name a group, and is only doubted."""
    labels = {row: label for row, label in summaries.items() if row not in known}
    if source.layout.states_rows:
        return Totals(doubts=doubts_of_summaries(source, labels, keeping))
    sure = {plain(summaries[row]) for row in known if row in summaries}
    rows_of = defaultdict(list)
    for row, label in labels.items():
        rows_of[plain(label)].append(row)
    shared = {label: rows for label, rows in rows_of.items() if len(rows) > 1 and label not in sure}
    doubts = []
    for label, rows in shared.items():
        found = f"{len(rows):,} rows are labelled {label!r} as a summary is, and are counted with the others"
        if len(rows) + len(known) < len(source):
            doubts.append(GuessWarning(f"{found}: {_readings(source, _labels_at(labels, rows), keeping, known)}"))
    blamed = [row for row, label in labels.items() if plain(label) not in shared]

    @cache
    def choices() -> str:
        # A known total belongs with the blamed ones: whatever is done with them must be done with it.
        rows = [*blamed, *(row for row in known if row in summaries)]
        once = _counting_once(source, _labels_at(summaries, rows), keeping)
        return f"if it is one, {once}; if not, {taking_in(source, but=known)}"

    fault = Fault(blamed, lambda row: f"{labels[row]!r} looks like a summary of other rows: {choices()}")
    return Totals(doubts=doubts, faults=[fault])
