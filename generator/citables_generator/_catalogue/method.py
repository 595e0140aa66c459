"""What declaring a method says about it, and the one way to run it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._numerics.numbers import Reals, anywhere, maximum, minimum, negate
from citables_generator._numerics.special import has_scipy

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from citables_generator._format.entries import MethodEntry
    from citables_generator._numerics.arrays import Floats

# Cells are solved this many at a time, which bounds the memory and keeps the work in the processor's cache.
_BATCH = 1 << 14
# A closed form is so quick that the cost of starting a batch would matter, so its batches are larger.
_BATCH_OF_CLOSED_FORMS = 1 << 18


@cache
def _function(place: str) -> Callable[..., Reals]:
    """What a place such as "blaker.poisson" names in `_methods`."""
    module, _, name = place.partition(".")
    function: Callable[..., Reals] = getattr(import_module(f"citables_generator._methods.{module}"), name)
    return function


class Method(NamedTuple):
    """A confidence procedure. Its functions are named by their places in `_methods`, and imported on first use."""

    distribution: Distribution
    name: str
    #: The name in words.
    title: str
    #: `intervals(x, n, alpha, **keys)` returns the lower limits, the upper limits and then each of `details`. It is
    #: given float arrays of one length or, if it is `light`, plain floats. n is the distribution's `size`, or 1.
    #: A second count comes among the keys, as x2.
    intervals: str
    summary: str
    citation: str
    strict: bool = False
    #: Is among those that docs/choosing.md recommends.
    recommended: bool = False
    #: Each limit misses with α/2, so that it is also a one-sided bound.
    equal_tailed: bool = False
    #: A cell needs nothing but Python.
    light: bool = True
    #: Promises that both limits never fall as x grows, and never rise as any x2 does.
    ordered: bool = True
    #: Promises that swapping successes and failures mirrors the limits within their range, even at x = n/2.
    symmetric: bool = True
    min_n: int = 1
    #: The largest of each whole argument.
    max_count: int = 10**12
    aliases: tuple[str, ...] = ()
    takes: tuple[Quantity, ...] = ()
    details: tuple[str, ...] = ()
    #: Needs all of 0 … n at once, so one cell costs as much as the whole table for its n.
    whole: bool = False
    #: Rough microseconds for one row, to balance a build and estimate its time. Below 1 marks a closed form, or a
    #: method nearly as quick, whose cells are not worth sorting.
    cost: float = 1.0
    #: `least_n(alpha, **parameters)`, for a method whose smallest n depends on them.
    least_n: str | None = None
    #: `test(null, x, side)` is the p-value that agrees with the interval. It takes floats or arrays.
    test: str | None = None
    #: `accepts(true value, n, alpha, most)` is the first and the last count, up to `most`, whose intervals hold it.
    #: It is for a method that finds them much sooner than a search among its limits would.
    accepts: str | None = None
    #: The cited work gives the idea, but not this interval.
    adapts: bool = False
    #: The authors and year of another work, if the method is known only through its account of the cited one.
    reported_by: str | None = None

    @property
    def function(self) -> Callable[..., tuple[Reals, ...]]:
        return _function(self.intervals)

    @property
    def parameters(self) -> dict[str, float | None]:
        """Each parameter's default. None marks the uniform draw of a randomised method."""
        return {parameter.name: parameter.default for parameter in self.takes}

    @property
    def keys(self) -> tuple[Quantity, ...]:
        """All that picks out a procedure besides the level and n."""
        fixed = (argument for argument in self.distribution.arguments if argument.name in self.distribution.keys)
        return *fixed, *self.takes

    @property
    def randomized(self) -> bool:
        return None in self.parameters.values()

    @staticmethod
    def load_libraries() -> None:
        """Raise ImportError now, before any work, if the libraries that the heavier methods need are missing."""
        import_module("citables_generator._numerics.arrays")

    def row_seconds(self, n: float, n2: float = 0) -> float:
        """The rough time of one row. An exact difference, whose `cost` is for 30 against 30, slows with n × n2."""
        growth = 0.2 + 0.8 * n * n2 / 900 if self.distribution.compares and not self.light else 1
        return 1e-6 * self.cost * growth

    def first_n(self, level: float, **parameters: float) -> int:
        """The smallest n (or r) that has an interval."""
        if self.least_n is None:
            return self.min_n
        return max(self.min_n, int(_function(self.least_n)(alpha_of(level), **{**self.parameters, **parameters})))

    def first_undefined(self, n: Reals, level: float, keys: Mapping[str, Reals]) -> tuple[int, int] | None:
        """The first n that is too small to have an interval, with the smallest that has."""
        if self.least_n is None:
            return None
        least = _function(self.least_n)(alpha_of(level), **keys)
        short = n < least
        if not anywhere(short):
            return None
        if short is True:
            return int(n), int(least)
        return int((n * short)[short.argmax()]), int((least * short)[short.argmax()])

    def _run(self, x: Reals, n: Reals, level: float, keys: Mapping[str, Reals]) -> tuple[Reals, ...]:
        lower, upper, *details = self.function(x, n, alpha_of(level), **keys)
        if not anywhere(negate(lower <= upper)):
            return lower, upper, *details
        # Where an interval shrinks to a point, its two ends are one root found twice.
        if anywhere(negate(lower <= upper + 1e-12 * abs(upper))):
            raise ArithmeticError(f"{self.distribution.name} {self.name} gave no valid interval at level {level}")
        return lower, maximum(lower, upper), *details

    def _defaults(self) -> dict[str, float]:
        return {parameter.name: parameter.default for parameter in self.takes if parameter.default is not None}

    def cell(self, x: float, n: float, level: float, **keys: float) -> tuple[float, ...]:
        """`lower`, `upper` and the details of one valid cell. The level is two-sided."""
        if not self.light:
            return tuple(column.item() for column in self.compute(x, n, level, **keys).values())
        given = self._defaults() if self.takes else {}
        for name, value in keys.items():
            given[name] = float(value)
        return self._run(float(x), float(n), level, given)

    def compute(self, x: ArrayLike, n: ArrayLike, level: float, **keys: ArrayLike) -> dict[str, Floats]:
        """What `cell` gives, for many cells, as flat arrays by name."""
        import numpy as np

        given = {**self._defaults(), **keys}
        columns = np.broadcast_arrays(*(np.asarray(value, float) for value in (x, n, *given.values())))
        xs, ns, *values = (column.ravel() for column in columns)
        with np.errstate(all="ignore"):
            results = self._run_all(xs, ns, level, {name: values[at] for at, name in enumerate(given)})
        return {name: results[at] for at, name in enumerate(("lower", "upper", *self.details))}

    def _run_all(self, x: Floats, n: Floats, level: float, keys: Mapping[str, Floats]) -> Sequence[Floats]:
        import numpy as np

        is_closed_form = self.light and self.cost < 1
        if is_closed_form and has_scipy() and 0 < x.size <= _BATCH_OF_CLOSED_FORMS:
            return self._run(x, n, level, keys)
        results = np.empty((2 + len(self.details), x.size))
        if self.light and not has_scipy():
            for at in range(x.size):
                results[:, at] = self.cell(x[at], n[at], level, **{name: key[at] for name, key in keys.items()})
            return list(results)
        # Cells with the same n share work, so they go into one batch. A closed form costs less than that sorting.
        order = None if is_closed_form else np.argsort(n, kind="stable")
        size = max(x.size, 1) if self.whole else _BATCH_OF_CLOSED_FORMS if is_closed_form else _BATCH
        for start in range(0, x.size, size):
            rows = slice(start, start + size) if order is None else order[start : start + size]
            found = self._run(x[rows], n[rows], level, {name: key[rows] for name, key in keys.items()})
            for at, column in enumerate(found):
                results[at, rows] = column
        return list(results)

    def acceptance_set(self, at: float, n: int, level: float, most: int) -> tuple[int, int]:
        """The first and last counts whose intervals hold the true value `at`. The method must have `accepts`."""
        assert self.accepts
        first, last = _function(self.accepts)(at, n, alpha_of(level), most)
        return first, last

    def _run_test(self, x: Reals, n: Reals, null: Reals, side: str) -> Reals:
        from citables_generator._distributions.null import NULLS

        assert self.test
        return minimum(_function(self.test)(NULLS[self.distribution.name](n, null), x, side), 1.0)

    def p_value(self, x: float, n: float, null: float, *, side: str) -> float:
        """One p-value, by a method that has a `test`. n is the distribution's size, or its exposure."""
        chance: float = self._run_test(float(x), float(n), float(null), side)
        return chance

    def p_values(self, x: Floats, n: Floats, null: Floats, *, side: str) -> Floats:
        """What `p_value` gives, for flat arrays of one length."""
        import numpy as np

        if not has_scipy():
            return np.array([self.p_value(x[at], n[at], null[at], side=side) for at in range(x.size)])
        chances = np.empty(x.size)
        with np.errstate(all="ignore"):
            for start in range(0, x.size, _BATCH):
                rows = slice(start, start + _BATCH)
                chances[rows] = self._run_test(x[rows], n[rows], null[rows], side)
        return chances

    @classmethod
    def described(cls, entry: MethodEntry, distribution: Distribution, takes: tuple[Quantity, ...]) -> Method:
        """A method that only a later version's manifest knows. It has no functions, so only its tables answer."""
        return cls(
            distribution,
            entry["name"],
            entry["title"],
            intervals="",
            summary=entry["summary"],
            citation=entry["citation"],
            strict=entry["strict"],
            recommended=entry["recommended"],
            equal_tailed=entry["equal_tailed"],
            light=entry["light"],
            min_n=entry["min_n"],
            max_count=entry["max_count"],
            aliases=tuple(entry["aliases"]),
            takes=takes,
            details=tuple(entry["details"]),
            test="" if entry["has_p_value"] else None,
        )

    def describe(self) -> MethodEntry:
        """The entry that a manifest carries."""
        return {
            "distribution": self.distribution.name,
            "name": self.name,
            "title": self.title,
            "summary": self.summary,
            "citation": self.citation,
            "strict": self.strict,
            "recommended": self.recommended,
            "equal_tailed": self.equal_tailed,
            "randomized": self.randomized,
            "light": self.light,
            "min_n": self.min_n,
            "max_count": self.max_count,
            "has_p_value": self.test is not None,
            "aliases": list(self.aliases),
            "parameters": self.parameters,
            "details": list(self.details),
        }


@lru_cache(maxsize=256)
def alpha_of(level: float) -> float:
    """1 − level, for the decimal that the level stands for: 1e-11 exactly at 0.99999999999."""
    return round(1 - level, 15)
