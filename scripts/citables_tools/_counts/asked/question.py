"""What `annotate` and `tally` are asked: what a row is, and which limits to give."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from citables import InputError
from citables._door import (
    Procedure,
    draw_for,
    procedure,
    read_count,
    read_number,
    read_value,
    store,
    with_defaults,
)
from citables_generator import Distribution
from citables_tools._common.option import Option
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.asked.contrasts import PAIRED, read_contrast
from citables_tools._counts.asked.roles import FREQUENCY, OUTCOME, OUTCOME2, SECOND_GROUP, Roles, second_group
from citables_tools._files.contents.cells import Cell
from citables_tools._files.sheets.request import Layout


class Settings(NamedTuple):
    """The options that choose the limits, as they were given."""

    levels: Sequence[float]
    method: str | None
    side: str
    per: object
    seed: object
    contrast: object


class Pooling(NamedTuple):
    """The options that say how a tally takes rows together."""

    by: Sequence[str] = ()
    successes: Sequence[object] = ()
    #: The value of the last of `by` that the other groups are set against.
    versus: Cell = None
    #: The columns that name a unit, and what to do with one that has several rows: any, all or each.
    ids: Sequence[str] = ()
    repeats: str | None = None

    @property
    def merges_repeats(self) -> bool:
        return self.repeats in ("any", "all")


def _check_pooling(pooling: Pooling, roles: Roles) -> None:
    """Refuse the options that do not go together."""
    outcome, ids = Option(OUTCOME), Option("id")
    if pooling.repeats not in (None, "any", "all", "each"):
        raise InputError(f"{Option('repeats')} takes any, all or each, not {pooling.repeats!r}")
    if pooling.successes and OUTCOME not in roles:
        raise InputError(f"{Option('success')} says which outcomes to count: give it with {outcome}")
    if pooling.versus is not None and not pooling.by:
        raise InputError(f"{Option('versus')} names a value of the last {Option('by')} column: give {Option('by')}")
    if OUTCOME2 in roles and not (OUTCOME in roles and roles.distribution.name == "binomial"):
        raise InputError(f"{Option(OUTCOME2)} is the second outcome of a pair: give it with {outcome}, and no counts")
    if OUTCOME2 in roles and pooling.versus is not None:
        raise InputError(f"with {Option(OUTCOME2)}, each row holds both outcomes: leave out {Option('versus')}")
    if pooling.merges_repeats:
        repeats = Option("repeats", pooling.repeats)
        if not pooling.ids:
            raise InputError(f"{repeats} counts each unit once: give {ids} with the column that names the unit")
        if OUTCOME not in roles or FREQUENCY in roles or not roles.distribution.bounded:
            raise InputError(f"{repeats} needs one outcome in each row: give {outcome}, with no frequency or exposure")


def _check_pairing_by_id(pooling: Pooling, roles: Roles) -> None:
    if OUTCOME not in roles or FREQUENCY in roles:
        rows = f"give {Option(OUTCOME)} for one outcome in each row, or add {Option(OUTCOME2)} if a row is a pair"
        raise InputError(f"a paired difference needs each unit's own outcomes, not counts: {rows}")
    if not pooling.ids:
        raise InputError(f"a paired difference matches the units of two groups: give {Option('id')} to name the unit")


class Wanted(NamedTuple):
    """The limits to give: one method at each level, and what they are multiplied by."""

    procedures: list[Procedure]
    per: float
    #: Those of the method's parameters that are the same in every row. A y of None comes from `draw`.
    parameters: dict[str, object]
    draw: Callable[[], float] | None


def _wanted(distribution: Distribution, settings: Settings, roles: Roles) -> Wanted:
    procedures = [procedure(distribution.name, settings.method, level, settings.side) for level in settings.levels]
    first, per = procedures[0], Option("per")
    factor = 1.0 if settings.per is None else read_number(str(per), settings.per, 1e-100, 1e100)
    if distribution.compares:
        if factor != 1 and distribution.name not in ("difference", PAIRED):
            raise InputError(f"{per} scales a difference, but {distribution.limits_for} has no unit: leave it out")
    elif settings.per is not None and (distribution.whole_limits or not distribution.over):
        raise InputError(f"{per} is for proportions and rates, not for {distribution.limits_for}")

    # A parameter that comes from a column stands here as an array, which is all that the lookup's checks need to know.
    given: dict[str, object] = {name: [name] for name in store().parameters if name in roles}
    given |= {name: read_value(first, name, number) for name, number in roles.parameters.items()}
    if settings.seed is not None:
        given["seed"] = read_count("seed", settings.seed)
    constant = {name: value for name, value in with_defaults(first, given).items() if name not in roles}
    return Wanted(procedures, factor, constant, draw_for(first, given))


class Question:
    """`given` has the text of each of the `column_options` that was given. `pooling` is None for `annotate`."""

    def __init__(self, given: Mapping[str, str], settings: Settings, pooling: Pooling | None = None) -> None:
        self.roles = roles = Roles({name: text for name, text in given.items() if name not in SECOND_GROUP})
        self.second_group = second_group(given, roles)
        self.groups_in_a_row = [roles, self.second_group] if self.second_group else [roles]
        self.is_tally, self.pooling = pooling is not None, pooling or Pooling()
        _check_pooling(self.pooling, roles)

        comparing = [name for name in ("x2", OUTCOME2) if name in given]
        comparing += ["versus"] if self.pooling.versus is not None else []
        if not comparing and settings.contrast is not None:
            partner = Option("versus" if self.is_tally else "x2")
            raise InputError(f"{Option('contrast')} needs a group to compare with: give {partner}")
        self.contrast = read_contrast(roles.distribution, settings.contrast, comparing[0]) if comparing else None
        parameters = [name for name in store().parameters if name in given] + ["seed"] * (settings.seed is not None)
        if comparing and parameters:
            raise InputError(f"{Option(comparing[0])} takes no such parameter as {Option(parameters[0])}")
        if self.pairs_by_id:
            _check_pairing_by_id(self.pooling, roles)
        self.wanted = _wanted(self.contrast or roles.distribution, settings, roles)

    @property
    def is_paired(self) -> bool:
        return self.contrast is not None and self.contrast.is_paired

    @property
    def pairs_by_id(self) -> bool:
        """Whether a pair is made of a unit's rows in two groups, and does not stand in one row."""
        return self.is_paired and OUTCOME2 not in self.roles

    @property
    def adds_counts(self) -> bool:
        """Whether the rows of a tally hold counts, and not one outcome each."""
        return self.is_tally and (OUTCOME not in self.roles or FREQUENCY in self.roles)

    @property
    def seeks_units(self) -> bool:
        """Whether the columns' names are searched for units. The user may have said what a row is."""
        return self.is_tally and not self.pooling.ids and FREQUENCY not in self.roles

    @property
    def seeks_pairs(self) -> bool:
        """Whether any column may be found to pair the rows. Rows of counts that match one to one are only strata."""
        return self.seeks_units and not self.adds_counts and self.pooling.versus is not None

    @property
    def seeks_frequencies(self) -> bool:
        return self.seeks_units and not self.adds_counts and self.pooling.repeats is None

    def request(self, layout: Layout) -> ColumnsAsked:
        groups = self.groups_in_a_row
        return ColumnsAsked(
            numbers=[text for each in groups for text in each.numbers],
            optional=[text for each in groups for text in each.optional],
            outcomes=self.roles.outcomes,
            groups=self.pooling.by,
            ids=self.pooling.ids,
            pooled=self.is_tally,
            layout=layout,
            frequency=self.roles.frequency,
            sizes=[text for each in groups for text in each.sizes],
            measures=[text for each in groups for text in each.measures],
            adds_counts=self.adds_counts,
            seeks_units=self.seeks_units,
            seeks_pairs=self.seeks_pairs,
            seeks_frequencies=self.seeks_frequencies,
        )
