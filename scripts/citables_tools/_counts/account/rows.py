"""The one account of the rows. The summary line, --explain and the warnings are all read off it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from citables import CitablesWarning, LeftOutWarning
from citables._door import warn
from citables_tools._counts.account.source import Source
from citables_tools._files.contents.names import listed, quoted

#: The reason for whatever a tally leaves out for want of a value.
MISSING = "with a missing value"


class Omission(NamedTuple):
    """Some rows that were read but not counted. No row is in two omissions."""

    #: As --explain gives it, such as "as totals of other rows". Omissions for one reason share a warning.
    why: str
    #: There are none if what lacks a value is a blank line, or a whole group.
    rows: Sequence[int]
    warning: str


@dataclass(frozen=True)
class Account:
    source: Source
    omissions: Sequence[Omission] = ()
    #: What was counted in one way, though it could be read in another.
    doubts: Sequence[CitablesWarning] = ()
    #: The cells in the columns of outcomes, by what they were taken for, such as "successes".
    meanings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    #: Each set of spellings that an option took for one value.
    pooled: Sequence[Sequence[str]] = ()
    #: What was done with the rows, and then how, such as "once for each 'patient'".
    verb: str = "counted"
    remarks: Sequence[str] = ()

    def leaving_out(self, omissions: Iterable[Omission]) -> Account:
        return replace(self, omissions=[*self.omissions, *omissions])

    def doubting(self, doubts: Iterable[CitablesWarning]) -> Account:
        return replace(self, doubts=[*self.doubts, *doubts])

    def remarking(self, remarks: Iterable[str]) -> Account:
        return replace(self, remarks=[*self.remarks, *remarks])

    def rows_left_out(self) -> dict[str, list[int]]:
        """The rows that were not counted, by the reason for it."""
        rows: dict[str, list[int]] = {}
        for omission in (omission for omission in self.omissions if omission.rows):
            rows.setdefault(omission.why, []).extend(omission.rows)
        return rows

    def summary(self) -> str:
        """One line that says what was done, such as "counted 7 of 8 rows"."""
        sheet, read = self.source.sheet, len(self.source)
        used = read - sum(len(omission.rows) for omission in self.omissions)
        rows = read + sum(map(len, sheet.left_out.unwanted.values()))
        # Other parts of the file may hold more outcomes, such as a list of the failures beside that of the passes.
        table = f" in the table {quoted(sheet.json_path)}" if sheet.json_path else ""
        parts = [f"{self.verb} {used:,} of {rows:,} {'row' if rows == 1 else 'rows'}{table}", *self.remarks]
        if pooled := [*sheet.pooled, *self.pooled]:
            more = f" (and {len(pooled) - 1:,} more like them)" if len(pooled) > 1 else ""
            parts.append(f"with {listed(pooled[0])} as one value{more}")
        return ", ".join(parts)

    def warn(self) -> None:
        for why in dict.fromkeys(omission.why for omission in self.omissions):
            warn(LeftOutWarning("; ".join(omission.warning for omission in self.omissions if omission.why == why)))
        for doubt in self.doubts:
            warn(doubt)
