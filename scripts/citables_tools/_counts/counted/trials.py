"""What a tally adds up: the rows that count, each with what it stands for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from citables_tools._counts.account.faults import refuse, sparing
from citables_tools._counts.account.remedies import doubts_of_hidden_rows, zero_hint
from citables_tools._counts.account.rows import MISSING, Account, Omission
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.question import Question
from citables_tools._counts.asked.roles import OUTCOME
from citables_tools._counts.cells.arrays import Indices, Mask, rows_in
from citables_tools._counts.cells.missing_cells import Gaps
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.cells.row_counts import X2, impossible
from citables_tools._counts.counted.repeats import merged, refuse_repeats
from citables_tools._counts.counted.totals.labelled import labelled_totals
from citables_tools._counts.counted.totals.summaries import Totals, doubts_of_summaries
from citables_tools._counts.counted.totals.summed import summed_rows
from citables_tools._counts.counted.totals.unlabelled import doubts_of_unlabelled_totals
from citables_tools._counts.counted.year_rows import doubts_of_year_rows
from citables_tools._files.contents.names import listed
from citables_tools._files.contents.values import is_blank
from citables_tools._files.sheets.output_table import Floats
from citables_tools._files.sheets.request import mark_texts


class Trials(NamedTuple):
    """Each array has an entry for each row."""

    #: The distribution's arguments, any parameters that came from columns, and any second outcome.
    values: dict[str, Floats]
    #: How many times over the row counts: 0, 1 or its frequency. A unit that counts once does so in its first row.
    times: Floats
    #: The rows that are used, whether they count by themselves or through their unit.
    counted: Mask
    #: The row that stands for each: the row itself, or the first row of its unit if a unit counts once.
    counted_in: Indices
    #: The rows that are left out as totals of other rows.
    is_total: Mask
    account: Account


def adding_up(question: Question) -> list[str]:
    """The values that add up over a group. Any other, such as a population or a prior, belongs to the whole group."""
    less = question.roles.distribution.less
    return ["x", X2, question.roles.extent, *([less] if less else [])]


def _without_totals(cells: Cells, question: Question) -> tuple[Mask, Account]:
    """The rows to leave out as totals. Faulty rows are refused here too, so that one message names them all."""
    source, counts = cells.account.source, cells.counts
    summed = summed_rows(cells, question.roles) if question.adds_counts else None
    if summed:
        totals = labelled_totals(summed, cells.summaries)
    else:
        totals = Totals(doubts=doubts_of_summaries(source, cells.summaries.stated))
    arguments = {name: column for name, column in counts.values.items() if name != X2}
    faults = [*totals.faults, impossible(question.roles.rules, arguments)]
    refuse(source, [*cells.faults, *sparing(counts.excused, faults)])

    is_total = np.zeros(len(source), bool)
    for omission in totals.omissions:
        is_total[omission.rows] = True
    account = cells.account.doubting(totals.doubts).leaving_out(totals.omissions)
    if summed:
        account = account.doubting(doubts_of_year_rows(cells, question.roles, rows_in(is_total)))
        account = account.doubting(doubts_of_unlabelled_totals(summed, ~is_total))
    return is_total, account


def _missing(source: Source, question: Question, rows: list[int], gaps: Gaps) -> Iterator[Omission]:
    only_outcomes = not (question.roles.numbers or question.roles.optional)
    if rows:
        if only_outcomes:
            texts = [cell for cell in gaps.cells if not is_blank(cell)]
            what = f"outcome{f' ({listed(texts)})' if texts else ''}, and are left out of n"
        else:
            what = "or withheld value, and are left out of both x and n"
        found = f"{len(rows):,} of {len(source):,} rows have a missing {what}: {source.where(rows)}"
        yield Omission(MISSING, rows, "; ".join([found, *gaps.advice("a failure" if only_outcomes else "0")]))
    if OUTCOME in question.roles and (blank := source.blank_lines()):
        found = f"blank lines among the outcomes ({blank:,}) are taken as missing, and left out of n"
        is_named = "" in mark_texts(source.layout.missing)
        yield Omission(MISSING, [], found if is_named else f"{found}; {zero_hint([None], 'a failure')}")


def _how_rows_count(question: Question) -> list[str]:
    """For the summary line. Rows that hold counts are described later, by what they were added across."""
    pooling = question.pooling
    if pooling.merges_repeats:
        return [f"once for each {listed(pooling.ids)}{' in each group' if pooling.by else ''}"]
    if question.adds_counts or question.pairs_by_id:
        return []
    return [f"each taken as one independent {'pair' if question.is_paired else 'trial'}"]


def count_rows(cells: Cells, question: Question) -> Trials:
    source, pooling, values = cells.account.source, question.pooling, dict(cells.counts.values)
    is_total, account = _without_totals(cells, question)

    for name in question.wanted.parameters.keys() & adding_up(question):
        values[name] = np.full(len(source), question.wanted.parameters[name])
    frequencies = np.ones(len(source)) if cells.counts.frequencies is None else cells.counts.frequencies
    lacking = np.isnan(frequencies)
    for name in values.keys() & adding_up(question):
        lacking |= np.isnan(values[name])
    counted, counted_in = ~(lacking | is_total), np.arange(len(source))
    times = np.where(counted, frequencies, 0)

    if cells.units and pooling.merges_repeats:
        outcomes = {name: values[name] for name in ("x", X2) if name in values}
        counted_in, outcomes = merged(cells.units, counted, outcomes, needs_all=pooling.repeats == "all")
        values |= outcomes
        times[counted_in != np.arange(len(source))] = 0
    elif cells.units and (pooling.repeats is None or question.pairs_by_id):
        # A pair is found by its unit, which must then have just one row in each group.
        refuse_repeats(source, question, cells.units, ~is_total)

    account = account.leaving_out(_missing(source, question, rows_in(lacking & ~is_total), cells.counts.gaps))
    account = account.doubting(doubts_of_hidden_rows(source)).remarking(_how_rows_count(question))
    return Trials(values, times, counted, counted_in, is_total, account)
