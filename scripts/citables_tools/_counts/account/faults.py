"""The rows that cannot be used. They are gathered, so that one message can name them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source

_MOST_LISTED = 20


class Fault(NamedTuple):
    rows: Sequence[int]
    #: What is wrong with one of the rows. It is called only for as many as a message can list.
    reason: Callable[[int], str]
    #: Whether the first row has words where a number belongs, as more of the header would.
    starts_with_words: bool = False


def rows_at_fault(faults: Iterable[Fault]) -> set[int]:
    return {row for fault in faults for row in fault.rows}


def sparing(excused: Sequence[int], faults: Iterable[Fault]) -> list[Fault]:
    """The faults of all rows but those that are marked 1."""
    return [fault._replace(rows=[row for row in fault.rows if not excused[row]]) for fault in faults]


def refuse(source: Source, faults: Sequence[Fault]) -> None:
    """Stop if any row is at fault."""
    if not (faulty := rows_at_fault(faults)):
        return
    reasons = sorted((row, fault.reason(row)) for fault in faults for row in fault.rows[:_MOST_LISTED])[:_MOST_LISTED]
    lines = [f"  {source.where([row])}: {reason}" for row, reason in reasons]
    if more := len(faulty) - len({row for row, _ in reasons}):
        lines.append(f"  and {more:,} more")
    header, top = source.sheet.header.lines, source.lines[0]
    if header and top == header.last + 1 and 0 in faulty and any(fault.starts_with_words for fault in faults):
        lines.append(f"If {source.where([0])} is part of the header, give {Option('header', f'{header.first}-{top}')}")
    raise InputError("\n".join([f"{source.sheet.source} cannot be used:", *lines]))
