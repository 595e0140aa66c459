"""A file of lifetimes. A missing or censored lifetime is never taken for a whole one."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from citables import GuessWarning, InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.faults import Fault, refuse, rows_at_fault
from citables_tools._counts.account.remedies import doubts_of_hidden_rows, exclusion, leaving_out, zero_hint
from citables_tools._counts.account.rows import MISSING, Account, Omission
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.roles import refuse_twice_named
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.columns import Columns
from citables_tools._counts.cells.number_columns import numbers_in, spelling_of
from citables_tools._counts.cells.outcomes import read_outcomes
from citables_tools._counts.counted.totals.summaries import unproved_summaries
from citables_tools._files.contents.cells import Labelled
from citables_tools._files.contents.names import listed, plain
from citables_tools._files.contents.numbers import is_withheld
from citables_tools._files.contents.values import canonical, is_blank
from citables_tools._files.sheets.sheet import Sheet

_STATUS = re.compile(r".*(censor|cnsr).*|cens|status|event|observed")
#: The names, of a column or of its code 1, which suggest that 1 marks a lifetime that has not ended.
_CENSORED = re.compile(r"(?!un|not).*(censor|cnsr).*|(is)?(cens|alive|survived|suspended)")
#: A column that has any of these words says what became of each subject, however many other values it has.
_FATES = {"alive", "dead", "died", "censored", "failed", "suspended", "withdrawn", "lost"}
_AT_LEAST = re.compile(r"[>≥]=? ?\d[\d.,]*|\d[\d.,]* ?\+")
#: Censored, ended, and ended from another cause.
_THREE_CODES = {"0", "1", "2"}
#: Far more ways than anyone spells two values and their missing marks.
_MOST_SPELLINGS = 30


class Lifetimes(NamedTuple):
    times: list[float]
    #: Whether each was seen to end, if a column says so.
    events: list[bool] | None


def _possible_events(sheet: Sheet) -> list[str]:
    """The unused columns that could tell ended lifetimes from censored ones. Most are known by having two values."""
    places = [at for at in range(len(sheet.header)) if at not in sheet.places.values()]
    spellings: dict[int, set[str]] = {at: set() for at in places}
    for _, columns in sheet.batches(places) if places else ():
        for number, at in enumerate(places):
            if len(spellings[at]) <= _MOST_SPELLINGS:
                spellings[at].update("" if cell is None else str(cell) for cell in columns[number])

    def may_mark(at: int) -> bool:
        codes = set(map(canonical, spellings[at]))
        given = {code for code in codes if not is_withheld(code)}
        # A blank or a dash may be one of the two values, or a gap among them.
        two_valued = 2 in (len(codes), len(codes - {""}), len(given))
        return bool(
            two_valued or given == _THREE_CODES or given & _FATES or _STATUS.fullmatch(plain(sheet.header.names[at]))
        )

    return [sheet.header.name_for(at) for at in places if may_mark(at)]


def _doubts_of_censoring(sheet: Sheet, times: list[float]) -> list[GuessWarning]:
    signs = []
    if names := _possible_events(sheet):
        subject = f"the column {names[0]!r} is" if len(names) == 1 else f"the columns {listed(names, 60)} are"
        signs.append(f"{subject} not used, and may mark censoring")
    (commonest, count), *others = Counter(times).most_common(2)
    if commonest == max(times) and count >= 3 and all(count >= 2 * other for _, other in others):
        signs.append(f"{count:,} lifetimes end at the last time, {commonest:.15g}, as when a test is stopped")
    doubt = f"{'; '.join(signs)}. If any lifetime is censored, this curve does not hold: give --event"
    return [GuessWarning(doubt)] if signs else []


def _doubts_of_a_total(source: Source, times: list[float]) -> list[GuessWarning]:
    longest = max(times)
    if sum(map(bool, times)) <= 2 or not math.isclose(2 * longest, math.fsum(times)):
        return []
    rows = [times.index(longest)]
    remedy = f"if it is a total, {leaving_out(source, rows)}"
    return [GuessWarning(f"{source.where(rows)} is the sum of the other lifetimes, and is counted: {remedy}")]


def _missing(source: Source, column: Column, values: Sequence[float], what: str, known: Sequence[Fault] = ()) -> Fault:
    """The rows whose cell has none of the `values`, if they are not `known` to be at fault already."""
    absent = column.rows_with(code for code, value in enumerate(values) if math.isnan(value))
    faulty = rows_at_fault(known)

    def reason(row: int) -> str:
        cell = column.cell(row)
        clauses = [f"the {what} is missing" if is_blank(cell) else f"the {what} is missing ({cell!r})"]
        if what == "event" and not column.marks.is_missing(cell):
            clauses.append(zero_hint([cell], "censored"))
        if len(absent) < len(source):
            clauses.append(f"to leave it out, give {Option('where', exclusion(source, column.place, cell))}")
        return "; ".join(filter(None, clauses))

    return Fault([row for row in absent if row not in faulty], reason)


def _read_times(source: Source, column: Column, known: Sequence[Fault]) -> tuple[list[float], list[Fault]]:
    # Papers print a censored lifetime as 30+ or >30. Leaving it out, as if missing, would bias the curve.
    bounds = {code for code, cell in enumerate(column.cells) if _AT_LEAST.fullmatch(str(cell).strip())}
    advice = "is censored: keep its number, and mark it 0 in a column for --event"
    censored = Fault(column.rows_with(bounds), lambda row: f"{column.cell(row)!r} {advice}")
    # --zero is for the events: a lifetime that is not given is never 0.
    plain_times = column._replace(
        cells=[None if code in bounds else cell for code, cell in enumerate(column.cells)],
        marks=column.marks._replace(zero=set()),
    )
    of_cell, unreadable = numbers_in(plain_times, spelling_of(source, [(plain_times, False)]), is_count=False)
    faults = [*known, censored, unreadable]
    return list(map(of_cell.__getitem__, column.codes)), [
        *faults,
        _missing(source, column, of_cell, "lifetime", faults),
    ]


def _refuse_one_as_censored(events: Column) -> None:
    """By default 1 means ended. Refuse that where the column's name, or the label of its 1, suggests the opposite."""
    remedy = f"give {Option('ended')} with the value that means ended, such as {Option('ended', 0)}"
    if _CENSORED.fullmatch(plain(events.name)):
        raise InputError(f"in a column called {events.name!r}, 1 may mean either ended or censored: {remedy}")
    for cell in events.cells:
        if isinstance(cell, Labelled) and cell.code == 1 and _CENSORED.fullmatch(plain(cell.label)):
            raise InputError(f"in {events.name!r}, 1 has the label {cell.label!r}: {remedy}")


def read_lifetimes(columns: Columns, time: str, event: str | None, ended: Sequence[str]) -> tuple[Lifetimes, Account]:
    source = columns.source
    if not len(source):
        raise InputError(f"{source.sheet.source} has no rows: give at least one lifetime")
    refuse_twice_named(source.sheet, [time] if event is None else [time, event])
    summaries = unproved_summaries(source, columns.summaries.stated)
    times, faults = _read_times(source, columns.values[time], summaries.faults)
    if event is not None and not ended:
        _refuse_one_as_censored(columns.values[event])
    # Refuse any row of totals first, or the next error would list its cell among the values of the events.
    refuse(source, faults)

    if event is None:
        events, account = None, Account(source, doubts=_doubts_of_censoring(source.sheet, times))
    else:
        column = columns.values[event]
        (outcomes,), account = read_outcomes(source, [column], ended, "ended")
        refuse(source, [_missing(source, column, outcomes, "event")])
        events = [bool(outcomes[code]) for code in column.codes]
    if blank := source.blank_lines():
        account = account.leaving_out(
            [Omission(MISSING, [], f"blank lines among the lifetimes ({blank:,}) are left out")]
        )
    doubts = [*summaries.doubts, *doubts_of_hidden_rows(source), *_doubts_of_a_total(source, times)]
    return Lifetimes(times, events), account.doubting(doubts)
