"""Totals under any name, such as a state among its counties. They are counted, with a warning."""

from __future__ import annotations

import numpy as np

from citables import GuessWarning
from citables_tools._common.option import Option
from citables_tools._counts.account.remedies import exclusion, leaving_out
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.counted.totals.arithmetic import Counts, chance_of, sums_of_all, sums_of_others
from citables_tools._counts.counted.totals.equal_runs import equal_runs
from citables_tools._counts.counted.totals.near_sums import nearly_equal, nearly_equal_runs
from citables_tools._counts.counted.totals.summed import Summed
from citables_tools._counts.counted.totals.withheld import keeping_totals
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.sheets.lines import Lines

#: How often chance may give what is taken for a category of totals.
_FALSE_CATEGORY = 0.1
_MOST_WRITTEN_OUT = 20
_IF_BROKEN_DOWN = "and all are counted: if they are the same counts broken down in different ways, keep just one"


def _totals_and_breakdowns(counts: Counts) -> tuple[list[int], list[range]]:
    """The rows that are totals, and the runs of rows that have the same sums.

    Runs are sought first. Where there are several, the search for totals would find only some of the rows at fault.
    """
    runs = equal_runs(counts)
    alone, longer = [run.start for run in runs if len(run) == 1], [run for run in runs if len(run) > 1]
    if len(longer) > 1:
        return alone, longer
    return sorted({*alone, *np.flatnonzero(sums_of_others(counts)).tolist()}), []


def _among_categories(by_category: Counts, lengths: Indices) -> tuple[list[int], list[range]]:
    """The totals and runs among a column's values, each taken as one row. `lengths` are how many rows each has."""
    # Persons has a row wherever Men and Women have theirs, so a total is about as frequent as its commonest part.
    as_frequent = np.abs(lengths / np.sort(lengths)[-2:].mean() - 1) < 0.1
    is_likely = as_frequent & (lengths > 1) & (lengths < 0.4 * lengths.sum())
    if is_likely.all() and np.ptp(lengths) == 0:
        # Every value comes with every value of the other columns, so their sums can be searched as a table's rows are.
        return _totals_and_breakdowns(by_category)
    is_likely &= chance_of(by_category, np.full(lengths.size, lengths.size - 1.0), 1) < _FALSE_CATEGORY
    return [at for at in sums_of_all(by_category).tolist() if is_likely[at]], []


class _Search:
    """Searches the rows that are not known to be totals, group by group. Each search gives its doubts."""

    def __init__(self, summed: Summed, rows: Indices) -> None:
        self._summed, self._source = summed, summed.source
        self._rows, self._counts = rows, summed.counts.taken(rows)

    def _doubt_of_categories(self, column: Column, codes: list[int]) -> str:
        conditions = [exclusion(self._source, column.place, column.cells[code]) for code in codes]
        keeping = keeping_totals(self._summed, column.rows_with(codes))
        remedy = keeping or f"give {Option('where', conditions[:_MOST_WRITTEN_OUT])}"
        subject = f"the rows with {listed([each.value for each in conditions])} in {quoted(conditions[0].column)}"
        are_sums = "are the sum of the other rows" if len(conditions) == 1 else "are sums of other rows"
        return f"{subject} {are_sums}, and are counted with them: if they are totals, {remedy}"

    def _doubt_of_values_in_runs(self, column: Column, runs: list[Indices]) -> str:
        """`runs` has the codes of the values in each run."""
        first, second = (quoted(column.cells[run[0]]) for run in runs[:2])
        found = f"in {quoted(column.name)}, the values from {first} on add up to the same as those from {second} on"
        others = [exclusion(self._source, column.place, column.cells[code]) for run in runs[1:] for code in run]
        remedy = f", as by {Option('where', others)}" if len(others) <= _MOST_WRITTEN_OUT else f" by {Option('where')}"
        return f"{found}, {_IF_BROKEN_DOWN}{remedy}"

    def categories(self) -> list[str]:
        """In a long table a total is a value of some column, such as Persons beside Men and Women, in distant rows."""
        for column in self._summed.breakdowns:
            of_row = np.asarray(column.codes)[self._rows]
            codes = np.flatnonzero(lengths := np.bincount(of_row))
            totals, runs = _among_categories(self._counts.added_up(of_row).taken(codes), lengths[codes])
            doubts = [self._doubt_of_categories(column, codes[totals].tolist())] if totals else []
            if runs:
                doubts.append(self._doubt_of_values_in_runs(column, [codes[run] for run in runs]))
            if doubts:
                return doubts
        return []

    def _doubt_of_runs(self, runs: list[range], sums: str) -> str:
        source, parts = self._source, [self._rows[run] for run in runs]
        fullest = max(parts, key=lambda rows: self._summed.counts.size[rows].sum())
        kept = None if source.request.groups else Lines(source.lines[row] for row in fullest)
        found = f"the runs of rows that start at {source.where(rows[0] for rows in parts)} have {sums}"
        return f"{found}, {_IF_BROKEN_DOWN} by {Option('where')} or {Option('rows', kept)}"

    def rows(self) -> list[str]:
        doubts, (found, runs) = [], _totals_and_breakdowns(self._counts)
        if totals := sorted(self._rows[found].tolist()):
            remedy = keeping_totals(self._summed, totals) or leaving_out(self._source, totals)
            if len(totals) == 1:
                doubt = "is the sum of the other rows, and is counted with them: if it is a total"
            else:
                doubt = "are sums of other rows, and are counted with them: if each is a total"
            doubts.append(f"{self._source.where(totals)} {doubt}, {remedy}")
        if runs:
            doubts.append(self._doubt_of_runs(runs, "the same sums"))
        return doubts

    def near_sums(self) -> list[str]:
        for column in self._summed.breakdowns:
            if codes := nearly_equal(self._counts, np.asarray(column.codes, np.intp)[self._rows]):
                fullest = exclusion(self._source, column.place, column.cells[codes[0]])._replace(equal=True)
                values = listed([column.cells[code] for code in sorted(codes)])
                found = f"in {quoted(column.name)}, the rows of {values} have nearly the same sums"
                return [f"{found}, {_IF_BROKEN_DOWN}, as by {Option('where', fullest)}"]
        runs = nearly_equal_runs(self._counts)
        return [self._doubt_of_runs(runs, "nearly the same sums")] if runs else []


def doubts_of_unlabelled_totals(summed: Summed, ordinary: Mask) -> list[GuessWarning]:
    """`ordinary` are the rows that are not known to be totals already."""
    group = summed.counts.group
    rows = np.flatnonzero(ordinary & (np.bincount(group) > 2)[group])
    if rows.size < 3:
        return []
    search = _Search(summed, rows[np.argsort(group[rows], kind="stable")])
    return list(map(GuessWarning, search.categories() or search.rows() or search.near_sums()))
