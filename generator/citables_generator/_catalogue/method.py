"""What declaring a method says about it, and the one way to run it."""

from __future__ import annotations

from functools import cached_property

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._numerics.numbers import anywhere, maximum, negate
from citables_generator._numerics.special import has_scipy
from citables_generator._record import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from numpy.typing import ArrayLike

    from citables_generator._distributions.null import Null
    from citables_generator._methods._shared.assemble import Intervals
    from citables_generator._numerics.arrays import Floats
    from citables_generator._numerics.numbers import Reals

# Cells are solved this many at a time, which bounds the memory and keeps the work in the processor's cache.
_BATCH = 1 << 14


class OnArrays:
    """A method's function that needs NumPy and SciPy, and so is fetched only when it is called."""

    def __init__(self, fetch: Callable[[], Intervals]) -> None:
        self._fetch = fetch

    def __call__(self, *values: Reals, **keys: Reals) -> tuple[Reals, ...]:
        return self._fetch()(*values, **keys)


class Method(Record):
    """A confidence procedure.

    `function(x, n, alpha, **keys)` returns the lower limits, the upper limits and then each of `details`. It is
    given float arrays of one length or, unless it is `OnArrays`, plain floats. n is the distribution's `size`, or 1.
    """

    of: Distribution
    name: str
    #: The name in words.
    title: str
    function: Intervals
    summary: str
    citation: str
    strict: bool = False
    #: Is among those that docs/choosing.md recommends.
    recommended: bool = False
    equal_tailed: bool = False
    #: Promises that both limits are non-decreasing in x.
    ordered: bool = True
    #: Promises upper(x) = ceiling − lower(n − x) for every cell of a bounded count, x = n/2 included.
    symmetric: bool = True
    min_n: int = 1
    #: The largest of each whole argument.
    max_count: int = 10**12
    aliases: tuple[str, ...] = ()
    takes: tuple[Quantity, ...] = ()
    details: tuple[str, ...] = ()
    #: Needs all of 0 … n at once, so one cell costs as much as the whole table for its n.
    whole: bool = False
    #: Rough microseconds for one row, to balance a build and estimate its time.
    cost: float = 1.0
    #: `least_n(alpha, **parameters)`, for a method whose smallest n depends on them.
    least_n: Callable[..., Reals] | None = None
    #: `test(null, x, side)` is the p-value that agrees with the interval.
    test: Callable[[Null, float, str], float] | None = None

    @property
    def distribution(self) -> str:
        return self.of.name

    @cached_property
    def parameters(self) -> dict[str, float | None]:
        """Each parameter's default. None marks the uniform draw of a randomised method."""
        return {parameter.name: parameter.default for parameter in self.takes}

    @property
    def keys(self) -> tuple[Quantity, ...]:
        """All that picks out a procedure besides the level and n."""
        return *(argument for argument in self.of.arguments if argument.name in self.of.keys), *self.takes

    @property
    def light(self) -> bool:
        """Whether a cell needs nothing but Python."""
        return not isinstance(self.function, OnArrays)

    @property
    def randomized(self) -> bool:
        return None in self.parameters.values()

    @staticmethod
    def load_libraries() -> None:
        """Raise ImportError now, before any work, if what is not light cannot run."""
        from citables_generator._numerics import arrays  # noqa: F401

    def first_n(self, level: float, **parameters: float) -> int:
        """The smallest n (or r) that has an interval."""
        if self.least_n is None:
            return self.min_n
        return max(self.min_n, int(self.least_n(alpha_of(level), **{**self.parameters, **parameters})))

    def first_undefined(self, n: Reals, level: float, keys: dict[str, Reals]) -> tuple[int, int] | None:
        """The first n that is too small to have an interval, with the smallest that has."""
        if self.least_n is None or not anywhere(short := n < (least := self.least_n(alpha_of(level), **keys))):
            return None
        if short is True:
            return int(n), int(least)
        return int((n * short)[short.argmax()]), int((least * short)[short.argmax()])

    def _run(self, x: Reals, n: Reals, level: float, keys: dict[str, Reals]) -> tuple[Reals, ...]:
        lower, upper, *details = self.function(x, n, alpha_of(level), **keys)
        # Where an interval shrinks to a point, its two ends are one root found twice.
        if anywhere(negate(lower <= upper * (1 + 1e-12))):
            raise ArithmeticError(f"{self.distribution} {self.name} gave no valid interval at level {level}")
        return lower, maximum(lower, upper), *details

    def cell(self, x: float, n: float, level: float, **keys: float) -> tuple[float, ...]:
        """`lower`, `upper` and the details of one valid cell. The level is two-sided."""
        if not self.light:
            return tuple(column.item() for column in self.compute(x, n, level, **keys).values())
        given: dict[str, Any] = self.parameters | keys
        return self._run(float(x), float(n), level, {name: float(value) for name, value in given.items()})

    def compute(self, x: ArrayLike, n: ArrayLike, level: float, **keys: ArrayLike) -> dict[str, Floats]:
        """The same for many cells, as flat arrays by name."""
        import numpy as np

        given = {name: value for name, value in self.parameters.items() if value is not None} | keys
        columns = np.broadcast_arrays(*(np.asarray(value, float) for value in (x, n, *given.values())))
        xs, ns, *values = (column.ravel() for column in columns)
        names = "lower", "upper", *self.details
        results = np.empty((len(names), xs.size))
        if self.light and not has_scipy():
            for at in range(xs.size):
                results[:, at] = self.cell(xs[at], ns[at], level, **{k: values[i][at] for i, k in enumerate(given)})
            return {name: results[at] for at, name in enumerate(names)}
        # Cells with the same n share work, so they go into one batch. A closed form costs less than that sorting.
        order = np.argsort(ns, kind="stable") if self.cost >= 1 else None
        size = max(xs.size, 1) if self.whole else _BATCH
        with np.errstate(all="ignore"):
            for start in range(0, xs.size, size):
                rows = slice(start, start + size) if order is None else order[start : start + size]
                named = {name: values[at][rows] for at, name in enumerate(given)}
                for at, column in enumerate(self._run(xs[rows], ns[rows], level, named)):
                    results[at, rows] = column
        return {name: results[at] for at, name in enumerate(names)}

    def p_value(self, x: float, n: float, null: float, *, side: str) -> float:
        """For a method that has a `test`. n is the distribution's size, or what its limits are per."""
        assert self.test and self.of.null
        return min(self.test(self.of.null(float(n), float(null)), float(x), side), 1.0)

    def describe(self) -> dict[str, Any]:
        """The catalogue entry that a manifest carries to the lookup."""
        words = "distribution", "name", "title", "summary", "citation"
        facts = "strict", "recommended", "equal_tailed", "randomized", "light", "min_n", "max_count"
        entry = {name: getattr(self, name) for name in (*words, *facts)}
        return entry | {
            "has_p_value": self.test is not None,
            "aliases": list(self.aliases),
            "parameters": dict(self.parameters),
            "details": list(self.details),
        }


def alpha_of(level: float) -> float:
    """1 − level, for the decimal that the level stands for: 1e-11 exactly at 0.99999999999."""
    return round(1 - level, 15)
