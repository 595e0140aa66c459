"""What a reader is asked for: the columns to look for, and what the user has stated of the layout."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import plain, position_in, quoted, spellings
from citables_tools._files.contents.values import BLANK, canonical
from citables_tools._files.sheets.lines import Lines

MOST_HEADER_ROWS = 20
#: A column such as Placebo (N=86) can have a sign of its own, within brackets.
_CONDITION = re.compile(r"((?:\([^()]*\)|[^=])+?)(!=|==?)(.*)", re.DOTALL)


class Condition(NamedTuple):
    """One --where."""

    column: str
    value: str
    equal: bool

    @classmethod
    def parse(cls, text: str) -> Condition:
        usage = f"{Option('where')} takes COLUMN=VALUE or COLUMN!=VALUE"
        if not (found := _CONDITION.fullmatch(text)):
            raise InputError(f"{usage}, not {text!r}")
        if re.fullmatch("[^<>]*[<>]", found[1]):
            raise InputError(f"{usage}, but {text!r} asks for a range of values")
        return cls(found[1].strip(), found[3].strip(), equal=found[2] != "!=")

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.equal else '!='}{self.value}"


def mark_texts(values: Iterable[object]) -> set[str]:
    """The texts by which `Marks` knows some values."""
    texts = set(map(canonical, values))
    return texts | {""} if BLANK in texts else texts


class Marks(NamedTuple):
    """The texts that stand for no value, and those that stand for 0."""

    missing: Set[str]
    zero: Set[str]

    def checked(self) -> Marks:
        if both := sorted(self.missing & self.zero):
            options = f"{Option('missing')} and {Option('zero')}"
            raise InputError(f"{quoted(both[0] or BLANK)} is given for both {options}: choose one")
        return self

    def is_missing(self, cell: Cell) -> bool:
        return bool(self.missing) and canonical(cell) in self.missing

    def is_zero(self, cell: Cell) -> bool:
        return bool(self.zero) and canonical(cell) in self.zero

    def is_mark(self, cell: Cell) -> bool:
        return self.is_missing(cell) or self.is_zero(cell)


def _whole_and_in_parts(values: Sequence[object]) -> set[str]:
    return mark_texts([*values, *(part for value in values for part in canonical(value).split(",") if part)])


@dataclass(frozen=True)
class Layout:
    """Whatever is not stated here is found from the file."""

    sheet: str | None = None
    encoding: str | None = None
    #: Without one, columns go by their positions, from 1.
    has_header: bool = True
    header: Lines | None = None
    rows: Lines | None = None
    where: Sequence[Condition] = ()
    decimal_mark: str | None = None
    #: The texts that stand for no value, and for 0.
    missing: Sequence[object] = ()
    zero: Sequence[object] = ()

    def __post_init__(self) -> None:
        Marks(mark_texts(self.missing), mark_texts(self.zero)).checked()
        if self.header is None:
            return
        if not self.has_header:
            raise InputError("give --header or --no-header, not both")
        if len(self.header.runs) > 1 or len(self.header) > MOST_HEADER_ROWS:
            raise InputError(f"--header takes one run of up to {MOST_HEADER_ROWS} rows, such as 5-7")
        if self.rows is not None and self.rows.last <= self.header.last:
            raise InputError(f"--rows {self.rows} has no row below --header {self.header}: both count from the top")

    @cached_property
    def _marks(self) -> Marks:
        """Until the cells are known, a text such as 8,9 may be one mark or a list of two. A reader allows for both."""
        return Marks(_whole_and_in_parts(self.missing), _whole_and_in_parts(self.zero))

    def is_zero(self, cell: Cell) -> bool:
        return self._marks.is_zero(cell)

    def is_mark(self, cell: Cell) -> bool:
        return self._marks.is_mark(cell)

    @property
    def states_rows(self) -> bool:
        """Whether the first and last rows are both given, so that none between them is guessed to be anything else."""
        return self.rows is not None and self.rows.has_end


@dataclass(frozen=True)
class Request:
    numbers: Sequence[str]
    #: Columns of text: those that make groups, those that name a unit, and those that say what became of it.
    groups: Sequence[str] = ()
    ids: Sequence[str] = ()
    outcomes: Sequence[str] = ()
    #: Numbers that stand for themselves, unless a column has that name.
    optional: Sequence[str] = ()
    #: Whether rows are to be taken together, so that a row of totals among them would do harm.
    pooled: bool = False
    #: Whether the rows hold counts that are added up. The summary line then quotes the other columns.
    adds_counts: bool = False
    layout: Layout = field(default_factory=Layout)

    @property
    def read(self) -> list[str]:
        """The columns that the answer is made from."""
        return [*self.groups, *self.ids, *self.outcomes, *self.numbers, *self.optional]

    @property
    def filters(self) -> list[str]:
        return [condition.column for condition in self.layout.where]

    @property
    def required(self) -> list[str]:
        return [*self.groups, *self.ids, *self.outcomes, *self.numbers, *self.filters]

    @cached_property
    def named(self) -> list[str]:
        """The required columns that are not given by position."""
        return [name for name in self.required if position_in(name) is None]

    @cached_property
    def _pieces(self) -> dict[str, set[str]]:
        """For each name, the headings that it could be made of."""
        return {name: _pieces(plain(name).split("/")) for name in self.required}

    def headings_among(self, cells: Iterable[Cell]) -> set[str]:
        """The cells that are a required name, or a part of one. `optional` numbers are not sought."""
        texts = {text for cell in set(cells) - {None} for text in spellings(cell)}
        return {piece for pieces in self._pieces.values() for piece in pieces if piece in texts}

    def count_found(self, headings: Set[str]) -> int:
        """How many of the required names those headings make."""

        def is_made(name: str) -> bool:
            spanned = {part for piece in self._pieces[name] & headings for part in piece.split("/")}
            return spanned >= set(plain(name).split("/"))

        return sum(map(is_made, self.required)) if headings else 0


def _pieces(parts: list[str]) -> set[str]:
    """A heading can hold a slash of its own, so any run of the parts may be one."""
    return {"/".join(parts[start:end]) for end in range(1, len(parts) + 1) for start in range(end)}
