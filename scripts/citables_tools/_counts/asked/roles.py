"""Which column or number gives x, n and the rest, and which distribution that makes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from citables import InputError
from citables._door import (
    procedure,
    read_value,
    store,
)
from citables_generator import OF_ONE_COUNT, Distribution, Quantity
from citables_tools._common.option import Option
from citables_tools._files.sheets.sheet import Sheet

#: The options that give x as a rounded share of n, and what their cells are out of.
SHARES = {"percent": 100, "proportion": 1}
OUTCOME, OUTCOME2, FAILURES, FREQUENCY = "outcome", "outcome2", "failures", "frequency"
#: The options that give a second group in the same row.
SECOND_GROUP = "x2", "n2", "failures2", "exposure2"
_WAYS_TO_X = "x", *SHARES, OUTCOME


def quantities() -> dict[str, Quantity]:
    """Whatever may be a column or a constant: the arguments that follow x, and the parameters."""
    found: dict[str, Quantity] = {}
    for each in (each for distribution in OF_ONE_COUNT for each in distribution.arguments[1:]):
        found.setdefault(each.name, each)
    return found | store().parameters


def column_options() -> tuple[str, ...]:
    """Every option whose value is one column, or else a number."""
    return *_WAYS_TO_X, OUTCOME2, FAILURES, FREQUENCY, *SECOND_GROUP, *quantities()


def _as_number(text: str) -> int | float | None:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text) if any(map(str.isdigit, text)) else None
    return None


def _partners(distribution: Distribution, way_to_x: str) -> list[list[str]]:
    """Each set of roles that can go with x for a distribution: for the binomial, either n or failures."""
    _, extent, *rest = (each.name for each in distribution.arguments)
    if way_to_x == "x":
        return [[extent, *rest], [FAILURES, *rest]] if distribution.bounded else [[extent, *rest]]
    if way_to_x in SHARES:
        return [[extent, *rest]] if distribution.bounded else []
    # An outcome is one trial, and needs no n. Or else it is an event, and has an exposure.
    if distribution.bounded:
        return [rest]
    return [[extent, *rest]] if distribution.per else []


def _distribution(roles: Mapping[str, str]) -> tuple[Distribution, str]:
    """The distribution whose arguments were given, and the role that gives its x."""
    ways = [name for name in _WAYS_TO_X if name in roles]
    if not ways:
        raise InputError(f"give the counts, with {Option('x')}")
    if len(ways) > 1:
        raise InputError(f"give just one of {', '.join(str(Option(way)) for way in ways)}")
    given = roles.keys() - {*ways, OUTCOME2, FREQUENCY, *store().parameters}
    choices = [(distribution, names) for distribution in OF_ONE_COUNT for names in _partners(distribution, ways[0])]
    for distribution, names in choices:
        if given == set(names):
            return distribution, ways[0]
    offered = "; ".join(" and ".join(str(Option(name)) for name in names) or "nothing more" for _, names in choices)
    raise InputError(f"with {Option(ways[0])}, give one of these: {offered}")


class Roles:
    """Where a group's counts come from. A role is x, n, a parameter and so on, and a column or a number fills it."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self.distribution, self.way_to_x = _distribution(given)
        #: The argument that goes with x: n, the exposure or r.
        self.extent = self.distribution.arguments[1].name
        #: Counts are checked by the rules of the default method, which takes any that are possible.
        self.rules = procedure(self.distribution.name)
        numbers = {name: _as_number(text) for name, text in given.items() if name in quantities()}
        self._numbers = {name: number for name, number in numbers.items() if number is not None}
        #: The parameters that were given as numbers. Unlike the 50 of --n 50, these are never taken for column names.
        self.parameters = {name: number for name, number in self._numbers.items() if name in store().parameters}
        self._texts = {name: text for name, text in given.items() if name not in self.parameters}
        #: The names of the columns of outcomes and of numbers, and the texts that may be a name or a number.
        self.outcomes = [given[name] for name in (OUTCOME, OUTCOME2) if name in given]
        others = {name: text for name, text in self._texts.items() if name not in (OUTCOME, OUTCOME2)}
        self.numbers = [text for name, text in others.items() if name not in self._numbers]
        self.optional = [text for name, text in others.items() if name in self._numbers]
        self.frequency = given.get(FREQUENCY)
        #: Those that give neither x nor the failures: the ones of whole numbers, such as n, and the rest.
        quantified = {name: text for name, text in others.items() if name in quantities()}
        self.sizes = [text for name, text in quantified.items() if self.is_count(name)]
        self.measures = [text for name, text in quantified.items() if not self.is_count(name)]

    def __contains__(self, role: str) -> bool:
        return role in self._texts

    def is_count(self, role: str) -> bool:
        """A frequency is not assumed to be whole, since that would turn a survey weight of 1.250 into 1250."""
        return role == FAILURES or (role != FREQUENCY and self.rules.quantities[role].whole)

    def columns(self, sheet: Sheet) -> dict[str, str]:
        """The roles that a column fills."""
        found = {name: text for name, text in self._texts.items() if text in sheet.places}
        refuse_twice_named(sheet, [text for name, text in found.items() if name not in store().parameters])
        return found

    def constants(self, sheet: Sheet) -> dict[str, float]:
        """The arguments that a number fills."""
        absent = [name for name, text in self._texts.items() if text not in sheet.places]
        return {name: read_value(self.rules, name, self._numbers[name]) for name in absent}


def refuse_twice_named(sheet: Sheet, names: Sequence[str]) -> None:
    places = [sheet.places[name] for name in names]
    for name in names:
        if places.count(sheet.places[name]) > 1:
            raise InputError(f"the column {name!r} is named twice: name two different columns")


def second_group(given: Mapping[str, str], first: Roles) -> Roles | None:
    """A second group in the same row, under the roles that the first group's options have."""
    roles = {name.removesuffix("2"): given[name] for name in SECOND_GROUP if name in given}
    if not roles:
        return None
    extents = ["exposure"] if first.distribution.per else ["n", FAILURES]
    if not any(roles.keys() == {"x", extent} for extent in extents):
        choices = " or ".join(str(Option(f"{extent}2")) for extent in extents)
        raise InputError(f"give the second group as {Option('x2')} with {choices}, to match the first")
    return Roles(roles)
