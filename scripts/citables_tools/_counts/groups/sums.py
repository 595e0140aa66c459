"""The counts of each group that gets a row of output, alone or beside those of its reference."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.rows import Account
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._counts.cells.grouping import Grouping
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.counted.trials import Trials, adding_up
from citables_tools._counts.groups.added_across import added_across
from citables_tools._counts.groups.pairs import pairs_by_unit, pairs_in_rows
from citables_tools._counts.groups.versus import compare_with
from citables_tools._files.sheets.output_table import Floats


class Sums(NamedTuple):
    #: The groups that get a row of output.
    groups: Indices
    #: For each of them: x, n, any second group or discordant pairs, and any other argument or parameter.
    counts: dict[str, Floats]
    #: With --versus, the group that each of all the groups is set against, or −1.
    against: Indices | None
    account: Account


def _added_up(grouping: Grouping, values: Floats, counted: Mask) -> Floats:
    values, of_row = np.where(counted, values, 0), grouping.of_row
    if (values == values.round()).all():
        return np.bincount(of_row, values).astype(float, copy=False)
    # Added in turn, ten exposures of 0.1 would not make 1.
    ordered, ends = values[np.argsort(of_row, kind="stable")], np.cumsum(np.bincount(of_row))
    return np.fromiter((math.fsum(ordered[start:end]) for start, end in pairwise(np.append(0, ends))), float)


def _shared(grouping: Grouping, name: str, values: Floats) -> Floats:
    """The one value that the rows of each group have, where they have any."""
    least, most = np.full((2, len(grouping)), np.nan)
    np.fmin.at(least, grouping.of_row, values)
    np.fmax.at(most, grouping.of_row, values)
    if (differs := least < most).any():
        group = int(differs.argmax())
        raise InputError(
            f"{Option(name)} is both {least[group]:.15g} and {most[group]:.15g} in {grouping.names([group])}: "
            "it must be the same in all of a group's rows"
        )
    return least


def _of_each_group(grouping: Grouping, trials: Trials, question: Question) -> dict[str, Floats]:
    """An exposure or an r is written as n."""
    sums = {}
    for name, column in trials.values.items():
        if name in adding_up(question):
            total = _added_up(grouping, column * trials.times, trials.counted)
        else:
            total = _shared(grouping, name, np.where(trials.is_total, np.nan, column))
        sums["n" if name == question.roles.extent else name] = total
    return sums


def _with_added_across(account: Account, cells: Cells, counted: Mask, question: Question) -> Account:
    return account.remarking(added_across(cells, counted)) if question.adds_counts else account


def _of_some(groups: Mask, counts: dict[str, Floats], against: Indices | None, account: Account) -> Sums:
    return Sums(np.flatnonzero(groups), {name: column[groups] for name, column in counts.items()}, against, account)


def add_up(cells: Cells, trials: Trials, question: Question) -> Sums:
    grouping, versus = cells.grouping, question.pooling.versus
    # A group that holds nothing but totals of other rows gets no row.
    present = np.bincount(grouping.of_row, ~trials.is_total) > 0
    if versus is None:
        counts = pairs_in_rows(grouping, trials) if question.is_paired else _of_each_group(grouping, trials, question)
        account = _with_added_across(trials.account, cells, trials.counted, question)
        return _of_some(present, counts, None, account)

    comparisons = compare_with(versus, grouping, present, trials.counted, trials.account)
    against = comparisons.against
    if cells.units and question.is_paired:
        counts, account = pairs_by_unit(grouping, trials, cells.units, comparisons)
    else:
        counts = _of_each_group(grouping, trials, question)
        counts |= {f"{name}2": np.where(against < 0, np.nan, counts[name][against]) for name in ("x", "n")}
        account = _with_added_across(comparisons.account, cells, comparisons.counted, question)
    return _of_some(comparisons.compared, counts, against, account)
