"""The counts of each row: x, n and the rest as arrays, with NaN where a value is missing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from citables import InputError
from citables._door import Procedure, read_element, suspects
from citables_tools._counts.account.faults import Fault, sparing
from citables_tools._counts.account.rows import Account
from citables_tools._counts.asked.question import Question
from citables_tools._counts.asked.roles import FAILURES, FREQUENCY, OUTCOME, OUTCOME2, SHARES, Roles
from citables_tools._counts.cells.arrays import rows_in
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.columns import Columns
from citables_tools._counts.cells.missing_cells import Gaps, gaps_in
from citables_tools._counts.cells.number_columns import numbers_in, spelling_of
from citables_tools._counts.cells.outcomes import read_outcomes
from citables_tools._counts.cells.percentages import counts_of, without_percentages, wrong_percentages
from citables_tools._files.sheets.output_table import Floats

#: Among a row's values, the second outcome of its pair.
X2 = "x2"


class RowCounts(NamedTuple):
    #: The distribution's arguments, any parameters that differ from row to row, and any second outcome.
    values: dict[str, Floats]
    #: How many like rows each row stands for, if a column says so.
    frequencies: Floats | None
    #: The columns of numbers as they were read, by their places.
    read: dict[int, Floats]
    gaps: Gaps
    faults: list[Fault]
    #: 1 for each row with no n or exposure. It gets no limits, and its other cells may be anything, such as a rate.
    excused: bytes
    account: Account


class _Numbers(NamedTuple):
    """A column of numbers as it was read."""

    column: Column
    of_row: Floats
    fault: Fault
    #: The percentages in cells such as 744 (93%), by their cells' codes.
    percentages: dict[int, str]


def _by_row(column: Column, of_cell: Sequence[float]) -> Floats:
    return np.array(of_cell, np.float64).take(column.codes)


def _numeric(columns: Columns, roles: Roles) -> dict[str, Column]:
    """The roles that a column of plain numbers fills."""
    names = roles.columns(columns.source.sheet)
    return {role: columns.values[name] for role, name in names.items() if role not in (OUTCOME, OUTCOME2, *SHARES)}


def _read_numbers(columns: Columns, question: Question, roles: Roles) -> dict[str, _Numbers]:
    """The numbers of one group, by their roles. Those of a second group may show the file's decimal mark too."""
    plain = {}
    for group in question.groups_in_a_row:
        for role, column in _numeric(columns, group).items():
            in_trials = group.distribution.bounded and role in ("x", FAILURES, group.extent)
            plain[group, role] = without_percentages(column) if in_trials else (column, {})
    spelling = spelling_of(columns.source, [(plain[group, role][0], group.is_count(role)) for group, role in plain])
    numbers = {}
    for role in _numeric(columns, roles):
        column, percentages = plain[roles, role]
        of_cell, fault = numbers_in(column, spelling, is_count=roles.is_count(role))
        numbers[role] = _Numbers(column, _by_row(column, of_cell), fault, percentages)
    return numbers


def _excused(length: int, extent: _Numbers | None) -> bytes:
    """The rows whose n, failures or exposure is missing, and not just unreadable."""
    if extent is None:
        return bytes(length)
    lacking = np.isnan(extent.of_row)
    lacking[extent.fault.rows] = False
    return lacking.tobytes()


def _fractional(frequencies: Floats) -> Fault:
    whole = frequencies.round()
    why = "a survey weight is no count of outcomes, and needs an interval that allows for the survey's design"
    rows = rows_in(np.abs(frequencies - whole) > 1e-14 * whole)
    return Fault(rows, lambda row: f"the frequency {frequencies[row]:.15g} is not whole: {why}")


def read_counts(columns: Columns, question: Question, roles: Roles) -> RowCounts:
    """Those of one of a question's groups, which has the `roles`."""
    source, account = columns.source, Account(columns.source)
    filled = {role: columns.values[name] for role, name in roles.columns(source.sheet).items()}
    numbers = _read_numbers(columns, question, roles)
    faults = [each.fault for each in numbers.values()]
    # What each role gives for each row, and then the arguments that follow from that.
    given = {role: np.full(len(source), float(value)) for role, value in roles.constants(source.sheet).items()}
    given |= {role: each.of_row for role, each in numbers.items()}
    if OUTCOME in filled:
        names = [role for role in (OUTCOME, OUTCOME2) if role in filled]
        of_cells, account = read_outcomes(source, [filled[role] for role in names], question.pooling.successes)
        given |= {role: _by_row(filled[role], of_cell) for role, of_cell in zip(names, of_cells, strict=True)}
    if roles.way_to_x in SHARES:
        given[roles.way_to_x], unclear = counts_of(filled[roles.way_to_x], SHARES[roles.way_to_x], given[roles.extent])
        faults += unclear
    if FREQUENCY in given:
        faults.append(_fractional(given[FREQUENCY]))

    x = given[roles.way_to_x]
    n = x + given[FAILURES] if FAILURES in given else given.get(roles.extent, np.ones(len(source)))
    for each in numbers.values():
        if each.percentages:
            faults.append(wrong_percentages(each.column, each.percentages, each.of_row, n))
    values = {"x": x, roles.extent: n}
    values |= {each.name: given[each.name] for each in roles.distribution.arguments[2:]}
    values |= {role: given[role] for role in given if role in roles.rules.quantities and role not in values}
    excused = _excused(len(source), numbers.get(FAILURES) or numbers.get(roles.extent))
    return RowCounts(
        values=values | ({X2: given[OUTCOME2]} if OUTCOME2 in given else {}),
        frequencies=given[FREQUENCY].round() if FREQUENCY in given else None,
        read={each.column.place: each.of_row for role, each in numbers.items() if role != FREQUENCY},
        gaps=gaps_in(source, roles, filled, given),
        faults=sparing(excused, faults),
        excused=excused,
        account=account,
    )


def impossible(chosen: Procedure, values: dict[str, Floats]) -> Fault:
    """The rows that the lookup would refuse, with its reasons."""

    def reason(row: int) -> str:
        try:
            read_element(chosen, {name: column[row] for name, column in values.items()})
        except InputError as error:
            return str(error)
        return f"{chosen.name} has no interval for these counts"

    return Fault(suspects(chosen, values).tolist(), reason)
