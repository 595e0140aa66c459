"""A table's header, and the column that a name stands for."""

from __future__ import annotations

import re
from collections.abc import Sequence

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._files.contents.names import by_position, listed, plain, position_in, quoted, spellings
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.request import Request

_MOST_LISTED = 60


class Header:
    """Each column has its headings, from the top down. Joined by slashes, they are its name."""

    def __init__(
        self, headings: Sequence[Sequence[str]], lines: Lines | None = None, numbers: Sequence[int] | None = None
    ) -> None:
        self.headings = headings
        self.names = ["/".join(column) for column in headings]
        #: The lines that it is on. Formats such as Parquet keep the names apart from the rows, and have None.
        self.lines = lines
        #: Each column's position in the file, from 1.
        self.numbers = numbers or range(1, len(headings) + 1)
        self._plain_names = list(map(plain, self.names))

    @classmethod
    def named(cls, names: Sequence[str]) -> Header:
        return cls([[name] for name in names])

    @classmethod
    def numbered(cls, width: int) -> Header:
        return cls.named([by_position(number) for number in range(1, width + 1)])

    def __len__(self) -> int:
        return len(self.names)

    def fitting(self, name: str) -> list[int]:
        """The columns that a name fits best: as it is spelled, in any spelling, by position, or by some headings."""
        spelled, everywhere = plain(name), range(len(self))
        if alike := [at for at in everywhere if self._plain_names[at] == spelled]:
            return [at for at in alike if self.names[at] == name] or alike
        if (number := position_in(name)) is not None and number in self.numbers:
            return [self.numbers.index(number)]
        return [at for at in everywhere if _is_made_of(spelled, self.headings[at])]

    def meant_by(self, name: str, request: Request) -> list[int]:
        """The columns that a name fits. With --no-header, a bare number is a position."""
        is_position = not request.layout.has_header and self._is_bare_position(name)
        return [int(name) - 1] if is_position else self.fitting(name)

    def places_used(self, request: Request) -> set[int]:
        """The columns that may decide the answer. If --header is to replace these names, that is any of them."""
        if request.layout.header is not None:
            return set(range(len(self)))
        return {at for name in (*request.read, *request.filters) for at in self.meant_by(name, request)}

    def name_for(self, at: int) -> str:
        """A name that fits only this column: its own if possible, or else its position."""
        name = " ".join(self.names[at].split())
        return name if name and self.fitting(name) == [at] else by_position(self.numbers[at])

    def locate(self, request: Request, *, groups_were_split: bool = False) -> dict[str, int]:
        """The column of each requested name. One error reports all the names that fit several columns.

        `groups_were_split` says that the names of groups were split at commas, as the command's are.
        """
        places, unclear = {}, []
        for name in dict.fromkeys((*request.required, *request.optional)):
            is_position = not request.layout.has_header and self._is_bare_position(name)
            found = self.meant_by(name, request)
            if name not in request.required and found and not is_position and plain(name) not in self._plain_names:
                choice = f"for a column give {listed([self.name_for(at) for at in found])}"
                unclear.append(f"{name} is a number and a heading too: {choice}, and for the number write {name}e0")
            elif len(found) > 1:
                unclear.append(self._choices(name, found))
            elif found:
                places[name] = found[0]
            elif name in request.required:
                raise self._absent(name, request, groups_were_split)
        if unclear:
            raise InputError("\n".join(unclear))
        return places

    def _choices(self, name: str, found: list[int]) -> str:
        numbers = [self.numbers[at] for at in found[:_MOST_LISTED]]
        if len(found) == 2 and self._plain_names[found[0]] == self._plain_names[found[1]]:
            choice = " or ".join(map(by_position, numbers))
            return f"columns {numbers[0]} and {numbers[1]} are both called {quoted(name)}: give {choice}"
        choices = [f"  {quoted(self.names[at])} or {by_position(self.numbers[at])}" for at in found[:_MOST_LISTED]]
        more = ["  ..."] * (len(found) > _MOST_LISTED)
        return "\n".join([f"{quoted(name)} fits {len(found):,} columns, so give one of these:", *choices, *more])

    def _absent(self, name: str, request: Request, groups_were_split: bool) -> InputError:
        """A DataFrame's header has no lines and cannot be stated, so its user is never advised of those flags."""
        absent = f"there is no column {quoted(name)}"
        if not request.layout.has_header:
            return InputError(f"{absent}: with --no-header, give a position from 1 to {len(self)}")
        if position_in(name):
            absent += f" among the {len(self):,}"
        hint = ""
        with_comma = [whole for whole in self.names if "," in whole and plain(name) in plain(whole).split(",")]
        if groups_were_split and with_comma and name in request.groups:
            hint = f". Quote a name that holds a comma: {Option.columns('by', with_comma[:1])}"
        elif self.lines and self.could_be_positions(request):
            hint = ". If the file has no header, give --no-header"
        elif name.isdigit() and self._is_bare_position(name):
            hint = f". For a position, write {by_position(int(name))}"
        elif self.lines and not request.layout.header:
            hint = ". If those are not the header, give --header with its line"
        elif request.layout.header:
            hint = ". If those are not the header, correct --header or leave it out"
        found = listed([name for name in self.names if name], _MOST_LISTED) or "none"
        return InputError(f"{absent}; the columns found are {found}{hint}")

    def _is_bare_position(self, name: str) -> bool:
        return bool(re.fullmatch("[1-9][0-9]{0,6}", name)) and int(name) <= len(self)

    def could_be_positions(self, request: Request) -> bool:
        """Whether the user may have left out --no-header."""
        is_stated = request.layout.header is not None or not request.layout.has_header
        return not is_stated and all(map(self._is_bare_position, request.required))


def _is_made_of(name: str, headings: Sequence[str]) -> bool:
    """Whether a plain name is some of the headings, in any order."""
    for at, heading in enumerate(headings):
        for spelled in spellings(heading) - {""}:
            rest = name.removeprefix(spelled + "/")
            if name == spelled or (rest != name and _is_made_of(rest, [*headings[:at], *headings[at + 1 :]])):
                return True
    return False
