"""A method at a level: checks a cell, finds it in a table, or else asks the generator."""

from __future__ import annotations

from functools import cached_property, lru_cache

from citables._answers import Interval
from citables._errors import InputError, not_installed
from citables._query.arguments import is_array, is_missing, match_name, read_count, read_level, read_number
from citables._tables.store import Quantity, Store, store
from citables._tables.table import look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from citables_generator import Method

#: A distribution's arguments and a method's parameters by name, x first: numbers, or columns of them.
Cell = dict[str, "Any"]
_SIDES = {"both": "both", "two_sided": "both", "lower": "lower", "upper": "upper"}
_INFINITY = float("inf")


class Procedure:
    """Everything about a query but its cell. A method of None is the distribution's default."""

    def __init__(self, tables: Store, distribution: object, method: object, level: object, side: object) -> None:
        self.store, self.of = tables, tables.distribution(distribution)
        self._entries = {entry.name: entry for entry in tables.methods if entry.distribution == self.of.name}
        spellings = {alias: name for name, entry in self._entries.items() for alias in (name, *entry.aliases)}
        wanted, kind = self.of.default_method if method is None else method, f"{self.of.name} method".replace("_", " ")
        self.entry = self._asked = self._entries[match_name(wanted, spellings, kind, self.of.hints)]
        self._exact = next(entry for entry in self._entries.values() if entry.strict and entry.equal_tailed)
        self.level, self.side = read_level(level), match_name(side, _SIDES, "side")
        #: One tail of α is one end of the two-sided interval that leaves out 2α.
        self.two_sided_level = self.level if self.side == "both" else round(2 * self.level - 1, 15)
        if self.side != "both" and not self.entry.equal_tailed:
            if not self.entry.strict:
                cause = f"side={self.side!r} needs a method with equal tails, which {self.entry.name} is not"
                raise InputError(f"{cause}: use {self._exact.name}")
            self.entry = self._exact
        self.name, self.columns = self.entry.name, ("lower", "upper", *self.entry.details)
        self.terms = self.level, self.name, self.side, self.entry.strict
        #: With the level and n, these pick out a run of a table.
        self.keys = *self.of.keys, *self.entry.parameters
        null = Quantity(name="null", meaning="", whole=False, low=0, high=1 if self.of.bounded else 1e100, at_most=None)
        self.quantities = {each.name: each for each in (*self.of.arguments, *tables.parameters.values(), null)}
        #: The argument that is 0 where nothing was observed.
        self.extent = self.of.size or self.of.per or "x"
        self.runs = tables.runs(f"{self.of.name}/{self.name}", self.two_sided_level)

    def parameters(self, given: dict[str, Any]) -> tuple[dict[str, Any], Callable[[], float] | None]:
        """The parameters, still unchecked, and the source of y if it is to be drawn."""
        known = [*self._asked.parameters, *(["seed"] if self.entry.randomized else [])]
        for name, value in given.items():
            if name not in known:
                able = [entry.name for entry in self._entries.values() if name in entry.parameters]
                hint = f"use {' or '.join(able)}" if able else f"it takes {' and '.join(known) or 'none'}"
                hint = "give the level, which is 1 - alpha" if name == "alpha" else hint
                raise InputError(f"{self._asked.name} has no parameter {name} (given as {value!r}): {hint}")
            if self.entry is not self._asked and (is_array(value) or value not in (None, self._asked.parameters[name])):
                raise InputError(f"{self._asked.name} has no one-sided bound with a {name}: leave out the side")
        values = self.entry.parameters | {k: given[k] for k in self.entry.parameters if given.get(k) is not None}
        if all(value is not None for value in values.values()):
            return values, None
        from random import Random

        return values, Random(None if given.get("seed") is None else read_count("seed", given["seed"])).random

    def read(self, name: str, value: object) -> Any:
        """One argument or parameter, by its declaration and within the method's reach."""
        quantity, most = self.quantities[name], self.entry.max_count
        if not quantity.whole:
            return read_number(name, value, quantity.low, quantity.high or most)
        count = read_count(name, value, int(quantity.low))
        if count > most:
            # The remedy must serve for a p-value too, if this method has one.
            able = [self._exact] if self.entry.has_p_value else [self._entries[self.of.default_method], self._exact]
            names = " or ".join(dict.fromkeys(entry.name for entry in able if count <= entry.max_count))
            remedy = f"Use {names}" if names else f"No method goes further than {self._exact.name}"
            raise InputError(f"{name} = {count:,} is too large for {self.name}, which goes up to {most:,}. {remedy}")
        if name == self.of.size and count < self.entry.min_n:
            raise self._undefined(count, self.entry.min_n)
        return count

    def read_cell(self, given: Cell) -> Cell:
        return self._possible({name: self.read(name, value) for name, value in given.items()})

    def read_element(self, given: Cell) -> Cell | None:
        """A cell of an array. It has no answer, and is None, if a value is missing or nothing was observed."""
        present = {name: value for name, value in given.items() if not is_missing(value)}
        extent = present.get(self.extent)
        nothing = not (isinstance(extent, bool) or is_array(extent)) and extent == 0
        cell = {name: 0 if nothing and name == self.extent else self.read(name, present[name]) for name in present}
        return cell if len(self._possible(cell)) == len(given) and not nothing else None

    def _possible(self, cell: Cell) -> Cell:
        for name, value in cell.items():
            bound = self.extent if name == "x" and cell.get(self.extent) == 0 else self.quantities[name].at_most
            if bound in cell and value > cell[bound]:
                pair = f"{name} = {value} is impossible with {bound} = {cell[bound]}"
                raise InputError(f"{pair}: check the two, and their order")
        return cell

    def _undefined(self, n: int, least: int) -> InputError:
        return InputError(
            f"{self.name} has no interval for {self.of.size} = {n} at level {self.level}: "
            f"it needs {self.of.size} of {least} or more. Use {self._exact.name}"
        )

    def place(self, cell: Cell) -> tuple[Any, Any, Cell]:
        """A cell as the tables and the generator know it: x, n and the keys."""
        keys = {name: cell[name] for name in self.keys} if self.keys else {}
        return cell["x"], cell[self.of.size] if self.of.size else 1, keys

    @cached_property
    def _declared(self) -> Method:
        from citables_generator import find

        return find(self.of.name, self.name)

    def method(self, n: Any, keys: Cell, *, light: bool = True) -> Method:
        """The generator's declaration, ready for work on this n and these keys."""
        try:
            if not (light and self.entry.light):
                self._declared.load_libraries()
            if short := self._declared.first_undefined(n, self.two_sided_level, keys):
                raise self._undefined(*short)
        except ImportError as error:
            raise not_installed(error, f"no table has that, and computing it for {self.name}") from None
        except KeyError:
            raise InputError(f"no table has that, and computing {self.name} needs a newer citables") from None
        return self._declared

    def finish(self, values: Sequence[Any], cell: Cell, source: Any) -> Interval:
        """The answer from a cell's values, which may be arrays: open one side, scale a rate, and add the estimate."""
        of, lower, upper, estimate = self.of, values[0], values[1], cell["x"]
        if self.side != "both":
            # Multiplying keeps the shape of an array, and its missing values.
            ceiling = cell[of.ceiling] if isinstance(of.ceiling, str) else of.ceiling or _INFINITY
            lower, upper = (lower, 0 * upper + ceiling) if self.side == "lower" else (0 * lower, upper)
        if of.per:
            lower, upper = lower / cell[of.per], upper / cell[of.per]
        details = {}
        if self.keys or len(values) > 2:
            details = {name: cell[name] for name in self.entry.parameters}
            details.update(zip(self.entry.details, values[2:]))  # noqa: B905 (for Python 3.9)
            estimate = abs(estimate - cell[of.less]) * (estimate > cell[of.less]) if of.less in cell else estimate
            estimate = estimate * cell[of.times] if of.times else estimate
            if of.whole_limits and isinstance(source, str):
                lower, upper = int(lower), int(upper)
        return Interval(lower, upper, estimate / (cell[of.over] if of.over else 1), source, self.terms, details)

    def answer(self, cell: Cell) -> Interval:
        """The interval for a checked cell."""
        x, n, keys = self.place(cell)
        if values := look_up(self.runs, self.columns, x, n, keys):
            return self.finish(values, cell, "table")
        return self.finish(_computed(self, x, n, **keys), cell, "computed")


@lru_cache(maxsize=4096)
def _computed(chosen: Procedure, x: int, n: int, **keys: float) -> Sequence[float]:
    return chosen.method(n, keys).cell(x, n, chosen.two_sided_level, **keys)


_remembered = lru_cache(maxsize=256)(Procedure)


def procedure(distribution: Any, method: Any = None, level: Any = 0.95, side: Any = "both") -> Procedure:
    try:
        return _remembered(store(), distribution, method, level, side)
    except TypeError:
        # An argument cannot be hashed. Reading it says what is wrong with it.
        return Procedure(store(), distribution, method, level, side)
