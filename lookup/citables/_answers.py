"""What the lookup returns."""

from __future__ import annotations

from types import SimpleNamespace

from citables._errors import not_installed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any


def _detail(name: str, meaning: str) -> Any:
    return property(lambda self: self._details.get(name), doc=f"{meaning}; None for other methods.")


class Interval:
    """A confidence interval, or an array of them. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper, estimate : float, or a list, array or Series like the counts
        The estimate is x/n, x/exposure or x, never a shrunken centre.
    source : str, or a list, array or Series like the counts
        ``"table"`` or ``"computed"``; ``"missing"`` for an element without an answer.
    level : float
    method : str
        The method that answered, which for a one-sided bound need not be the one asked for.
    side : str
    strict : bool
        Whether coverage is at least the level at every parameter value.
    """

    __slots__ = ("_details", "estimate", "level", "lower", "method", "side", "source", "strict", "upper")

    def __init__(
        self,
        lower: Any,
        upper: Any,
        estimate: Any,
        source: Any,
        terms: tuple[float, str, str, bool],
        details: Any,
    ) -> None:
        self.lower, self.upper, self.estimate = lower, upper, estimate
        self.source, self._details = source, details
        self.level, self.method, self.side, self.strict = terms

    c = _detail("c", "The shift of `moved_score`")
    y = _detail("y", "The uniform draw of a randomised method, to be reported with the interval")
    gamma1 = _detail("gamma1", "The probability that Zieliński's intervals put in the lower tail")
    working_level = _detail("working_level", "The guaranteed minimum coverage of `lco_adjusted`")

    def __iter__(self) -> Iterator[Any]:
        return iter((self.lower, self.upper))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Interval) and self._lists() == other._lists()

    def __hash__(self) -> int:
        return hash((self.lower, self.upper))

    def __repr__(self) -> str:
        return f"Interval({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"

    def _lists(self) -> dict[str, Any]:
        return {name: value.tolist() if hasattr(value, "tolist") else value for name, value in self.to_dict().items()}

    def to_dict(self) -> dict[str, Any]:
        """Every field by name, with the parameters and details that the method has."""
        names = ("estimate", "lower", "upper", "level", "method", "side", "strict", "source")
        return {**{name: getattr(self, name) for name in names}, **self._details}

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each interval, and the index of the Series that was given."""
        try:
            import pandas as pd
        except ImportError as error:
            raise not_installed(error, "to_frame") from None
        columns = {k: v.ravel() if getattr(v, "ndim", 1) > 1 else v for k, v in self.to_dict().items()}
        return pd.DataFrame(columns, index=[0] if isinstance(self.lower, float) else None)

    def error_bars(self) -> Any:
        """Distances from the estimate down and up, in the shape (2, N) that matplotlib's `errorbar` takes.

        A limit on the wrong side of the estimate, which some methods allow, gives 0.
        """
        if hasattr(self.lower, "shape"):
            import numpy as np

            return np.maximum([self.estimate - self.lower, self.upper - self.estimate], 0).reshape(2, -1)
        fields = self.lower, self.estimate, self.upper
        lower, estimate, upper = (field if isinstance(field, list) else [field] for field in fields)
        pairs = (lower, estimate), (estimate, upper)
        return [[max(high[at] - value, 0.0) for at, value in enumerate(low)] for low, high in pairs]


class Performance(SimpleNamespace):
    """How a binomial procedure behaves over all p. The figures are fractions, not per cent."""

    average_length: float
    min_coverage: float
    mean_coverage: float
    deficit: float
    rmse: float
    smoothness: float
    n: int
    level: float
    method: str
    source: str


class MethodInfo(SimpleNamespace):
    """One entry of the catalogue."""

    name: str
    distribution: str
    summary: str
    citation: str
    strict: bool
    equal_tailed: bool
    randomized: bool
    aliases: list[str]
    parameters: dict[str, float | None]
    details: list[str]
    min_n: int
    max_count: int
    tabulated: list[dict[str, Any]]
