"""A method at a level: checks a cell, finds it in a table, or else asks the generator."""

from __future__ import annotations

from functools import lru_cache

from citables._answers import Interval
from citables._errors import InputError, not_installed
from citables._query import match_name, read_count, read_level, read_number
from citables._tables import Store, look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

DEFAULT_METHODS = {"binomial": "lco", "poisson": "garwood", "negative_binomial": "equal_tailed"}
SIZE_NAMES = {"binomial": "n", "poisson": "exposure", "negative_binomial": "r"}
EXPOSURES = 1e-100, 1e100
_SIDES = {"both": "both", "two_sided": "both", "lower": "lower", "upper": "upper"}


def _levels_and_ranges(grid: list[dict[str, Any]]) -> str:
    levels: dict[str, dict[str, None]] = {}
    for run in grid:
        counts = "" if run["x_max"] is None else f"x up to {run['x_max']}"
        sizes = "" if counts and run["n"] == [1, 1] else "{} {} to {}".format("r" if counts else "n", *run["n"])
        levels.setdefault(", ".join(filter(None, (sizes, counts))), {})[str(run["level"])] = None
    return "; ".join(f"{cells} at {', '.join(listed)}" for cells, listed in levels.items()) or "nothing"


class Procedure:
    """Everything about a query but its counts and parameters."""

    def __init__(self, store: Store, distribution: str, method: object, level: object, side: object) -> None:
        self.store, self.distribution = store, distribution
        self._entries = {name: entry for (of, name), entry in store.catalogue.items() if of == distribution}
        spellings = {alias: name for name, entry in self._entries.items() for alias in (name, *entry["aliases"])}
        self.entry = self._entries[match_name(method, spellings, f"{distribution.replace('_', ' ')} method")]
        self.level, self.side = read_level(level), match_name(side, _SIDES, "side")
        #: One tail of α is one end of the two-sided interval that leaves out 2α.
        self.two_sided_level = self.level if self.side == "both" else round(2 * self.level - 1, 15)
        if self.side != "both" and not self.entry["equal_tailed"]:
            if not self.entry["strict"]:
                raise InputError(
                    f"side={self.side!r} needs a method with equal tails, which {self.entry['name']} "
                    f"is not: use {self._exact()['name']}"
                )
            self.entry = self._exact()
        self.name: str = self.entry["name"]
        self.terms = self.level, self.name, self.side, self.entry["strict"]
        self.columns = "lower", "upper", *self.entry["details"]
        self.ceiling = 1.0 if distribution == "binomial" else float("inf")
        self.runs = store.runs(f"{distribution}/{self.name}", self.two_sided_level)

    def _exact(self) -> dict[str, Any]:
        return next(entry for entry in self._entries.values() if entry["strict"] and entry["equal_tailed"])

    def parameters(self, given: dict[str, Any]) -> tuple[dict[str, Any], Callable[[], float] | None]:
        """The parameters, still unchecked, and the source of y if it is to be drawn."""
        known = [*self.entry["parameters"], *(["seed"] if self.entry["randomized"] else [])]
        for name, value in given.items():
            if name not in known:
                takes = f"it takes {' and '.join(known)}" if known else "it takes none"
                raise InputError(f"{self.name} has no parameter {name} (given as {value!r}): {takes}")
        values = self.entry["parameters"] | {name: value for name, value in given.items() if value is not None}
        seed = values.pop("seed", None)
        if values.get("y", 0) is not None:
            return values, None
        from random import Random

        return values, Random(None if seed is None else read_count("seed", seed)).random

    def check_reach(self, name: str, count: int) -> None:
        if count > self.entry["max_count"]:
            able = self._entries[DEFAULT_METHODS[self.distribution]], self._exact()
            names = dict.fromkeys(entry["name"] for entry in able if count <= entry["max_count"])
            furthest = f"no method goes past {able[1]['max_count']:,}, as {able[1]['name']} does"
            raise InputError(
                f"{name} = {count:,} is past the limit of {self.name}, {self.entry['max_count']:,}: "
                + (f"use {' or '.join(names)}" if names else furthest)
            )

    def read_size(self, size: object) -> Any:
        """n, r or the exposure."""
        name = SIZE_NAMES[self.distribution]
        if name == "exposure":
            return read_number(name, size, *EXPOSURES)
        n = read_count(name, size, least=1)
        self.check_reach(name, n)
        if n < self.entry["min_n"]:
            raise self.undefined(n, self.entry["min_n"])
        return n

    def read_x(self, x: object, size: float | None = None) -> int:
        count = read_count("x", x)
        if size is not None and count > size and (size == 0 or self.distribution == "binomial"):
            name = SIZE_NAMES[self.distribution]
            raise InputError(f"x = {count} is impossible with {name} = {size}: check the two, and their order")
        self.check_reach("x", count)
        return count

    def undefined(self, n: int, least: int) -> InputError:
        name = SIZE_NAMES[self.distribution]
        return InputError(
            f"{self.name} has no interval for {name} = {n} at level {self.level}: "
            f"it needs {name} of {least} or more. Use {self._exact()['name']}"
        )

    def generator(self, work: str, table: str | None = None) -> Any:
        """The generator's declaration of the method."""
        try:
            from citables_generator._catalogue import find

            return find(self.distribution, self.name)
        except ImportError as error:
            held = _levels_and_ranges(self.store.grid(table or f"{self.distribution}/{self.name}"))
            raise not_installed(error, f"{work} is not tabulated ({self.name} has {held}). Computing it") from None
        except KeyError:
            raise InputError(f"{work} is not tabulated, and computing {self.name} needs a newer citables") from None

    def compute(self, x: Any, n: Any, parameters: dict[str, Any], work: str) -> dict[str, Any]:
        """The columns for cells that no table has, as arrays."""
        method = self.generator(f"{work} at level {self.level}")
        if short := method.first_undefined(n, self.two_sided_level, **parameters):
            raise self.undefined(*short)
        columns: dict[str, Any] = method.compute(x, n, self.two_sided_level, **parameters)
        return columns

    def finish(self, values: Any, x: Any, size: Any, source: Any, parameters: dict[str, Any]) -> Interval:
        """The answer from a cell's columns, which may be arrays: scale a rate, and open one side."""
        lower, upper = values[0], values[1]
        if self.distribution == "poisson":
            lower, upper = lower / size, upper / size
        if self.side != "both":
            # Multiplying keeps the shape of an array, and its missing values.
            lower, upper = (lower, 0 * upper + self.ceiling) if self.side == "lower" else (0 * lower, upper)
        if len(values) > 2:
            parameters = parameters | {name: values[at] for at, name in enumerate(self.columns) if at > 1}
        estimate = x / 1 if self.distribution == "negative_binomial" else x / size
        return Interval(lower, upper, estimate, source, self.terms, parameters)

    def answer(self, x: int, size: Any, parameters: dict[str, float]) -> Interval:
        """The interval for checked counts and parameters."""
        n = 1 if self.distribution == "poisson" else size
        if values := look_up(self.runs, self.columns, x, n, parameters):
            return self.finish(values, x, size, "table", parameters)
        return self.finish(computed(self, x, n, tuple(parameters.items())), x, size, "computed", parameters)


@lru_cache(maxsize=4096)
def computed(procedure: Procedure, x: int, n: int, parameters: tuple[tuple[str, float], ...]) -> list[float]:
    size = "" if procedure.distribution == "poisson" else f", {SIZE_NAMES[procedure.distribution]} = {n}"
    work = f"x = {x}{size}" + "".join(f", {name} = {value}" for name, value in parameters)
    return [column.item() for column in procedure.compute(x, n, dict(parameters), work).values()]


def read_parameter(name: str, value: object) -> float:
    return read_number(name, value, 0, 1)
