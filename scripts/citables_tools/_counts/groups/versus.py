"""`tally --versus`: which group each of the others is set against."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from citables import GuessWarning, InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.rows import Account, Omission
from citables_tools._counts.cells.arrays import Indices, Mask, combined, rows_in
from citables_tools._counts.cells.grouping import Grouping
from citables_tools._counts.cells.summary_labels import possible_totals
from citables_tools._files.contents.cells import Cell, as_text
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.contents.values import BLANK, loose
from citables_tools._files.sheets.value_labels import values_named

_MOST_LISTED = 20


class Comparisons(NamedTuple):
    #: For each group: whether it is compared, and the group that it is set against, or −1 if there is none.
    compared: Mask
    against: Indices
    #: The rows that still count. Those of a reference group do not, if nothing is set against it.
    counted: Mask
    account: Account


def _spelling(meant: Sequence[Cell], labels: Sequence[str]) -> str:
    """The label of the reference group: as it was typed, or else the only one that may be the same value.

    `meant` has the values that --versus may stand for: just one, unless it is a label that several codes share.
    """
    typed, versus = list(map(as_text, meant)), Option("versus")
    sought = {loose(text) or BLANK for text in typed}
    fitting = [text for text in labels if text in typed] or [
        text for text in labels if (loose(text) or BLANK) in sought
    ]
    if len(fitting) > 1:
        raise InputError(f"{versus} fits {listed(fitting)}: spell it as just one of them is")
    if not fitting:
        raise InputError(f"no group is {quoted(typed[0])}: give {versus} one of {listed(labels, _MOST_LISTED)}")
    return fitting[0]


def compare_with(versus: Cell, grouping: Grouping, present: Mask, counted: Mask, account: Account) -> Comparisons:
    """Groups are compared within each combination of the other --by columns. Only those `present` take part."""
    column, (*other_codes, codes) = grouping.columns[-1], grouping.codes()
    code_of = {as_text(column.cells[code]): code for code in np.unique(codes[present]).tolist()}
    (meant,) = values_named(account.source.sheet, column.place, "versus", [versus])
    label = _spelling(meant, list(code_of))
    is_reference = present & (codes == code_of[label])
    compared = present & ~is_reference
    if not compared.any():
        raise InputError(f"every row is in {quoted(label)}, so there is nothing to set against it")
    strata = combined(other_codes, len(grouping))
    reference_of_stratum = np.full(strata.max() + 1, -1)
    reference_of_stratum[strata[is_reference]] = np.flatnonzero(is_reference)
    against = np.where(compared, reference_of_stratum[strata], -1)

    is_alone = is_reference & ~np.isin(strata, strata[compared])
    unused = counted & is_alone[grouping.of_row]
    if is_alone.any():
        warning = f"nothing is set against {grouping.names(rows_in(is_alone))}"
        account = account.leaving_out([Omission("with nothing set against them", rows_in(unused), warning)])
    if total := next(iter(possible_totals(list(code_of)).values()), None):
        doubt = f"if {quoted(total)} includes another group, the two are not independent, and their limits do not hold"
        account = account.doubting([GuessWarning(doubt)])
    return Comparisons(compared, against, counted & ~unused, account)
