"""How a declared method behaves: its coverage and length, and the figures that sum them up."""

import math
from collections.abc import Callable

import numpy as np

from citables_generator._catalogue.method import Method, alpha_of
from citables_generator._coverage.finite_lot import FiniteCoverage
from citables_generator._coverage.piecewise import Coverage, binomial_terms
from citables_generator._coverage.randomized import AveragedCoverage
from citables_generator._distributions.families import Binomial
from citables_generator._methods import shortest_randomized
from citables_generator._methods._shared.assemble import Limits, proportions
from citables_generator._methods.rmse_smooth import smoothness
from citables_generator._methods.sterne import sterne_gaps
from citables_generator._numerics.arrays import Floats
from citables_generator._performance.laws import BinomialLaw, law_of

FIGURES = "average_length", "min_coverage", "mean_coverage", "deficit", "rmse", "smoothness"


def _limits_of(method: Method, n: int, level: float, keys: dict[str, float]) -> Callable[..., Limits]:
    def limits(x: Floats, y: Floats | None = None) -> Limits:
        columns = method.compute(x, n, level, **keys, **({} if y is None else {"y": y}))
        return columns["lower"], columns["upper"]

    return limits


def _binomial_coverage(method: Method, n: int, level: float, keys: dict[str, float]) -> Coverage | AveragedCoverage:
    limits = _limits_of(method, n, level, keys)
    return AveragedCoverage(limits, n) if method.randomized else BinomialLaw(n, keys).coverage(limits)


def _coverage_of(
    method: Method, n: int, level: float, highest: float, keys: dict[str, float]
) -> Coverage | AveragedCoverage | FiniteCoverage:
    """The coverage function, valid for true values up to `highest`."""
    if method.randomized:
        return _binomial_coverage(method, n, level, keys)
    return law_of(method.of, n, keys).coverage(_limits_of(method, n, level, keys), highest, method.ordered)


def _shaped_like(points: Floats, values: Floats) -> Floats | float:
    return values.reshape(points.shape) if points.ndim else values.item()


@np.errstate(all="ignore")
def figures(method: Method, n: int, level: float, **parameters: float) -> dict[str, float]:
    """The `FIGURES` of a binomial method. A randomised one is averaged over y."""
    function = _binomial_coverage(method, n, level, parameters)
    lower, upper = function.mean_limits()
    greatest, mean, deficit, square = function.summary(alpha_of(level))
    values = (upper - lower).mean(), 1 - greatest, 1 - mean, deficit, math.sqrt(square), smoothness(lower)
    return dict(zip(FIGURES, map(float, values), strict=True))


@np.errstate(all="ignore")
def coverage(method: Method, n: int, level: float, at: Floats, **keys: float) -> Floats | float:
    """At each true value: p, the mean less any background, or M."""
    return _shaped_like(at, 1 - _coverage_of(method, n, level, at.max(initial=0), keys).miss(at.ravel()))


@np.errstate(all="ignore")
def min_coverage(method: Method, n: int, level: float, low: float, high: float, **keys: float) -> float:
    return 1 - _coverage_of(method, n, level, high, keys).greatest_miss(low, high)


@np.errstate(all="ignore")
def chances(method: Method, n: int, x: Floats, at: Floats, **keys: float) -> Floats:
    """P(X = x), with a row for each true value and a column for each count."""
    return law_of(method.of, n, keys).chances(x, at[:, None])


@np.errstate(all="ignore")
def expected_length(method: Method, n: int, level: float, p: Floats, **parameters: float) -> Floats | float:
    lower, upper = _binomial_coverage(method, n, level, parameters).mean_limits()
    batches = np.array_split(p.ravel(), 1 + p.size * n // 10**6)
    lengths = [(binomial_terms(n, some) * (upper - lower)).sum(axis=1) for some in batches]
    return _shaped_like(p, np.concatenate(lengths))


@np.errstate(all="ignore")
def sterne_pieces(sterne: Method, x: int, n: int, level: float) -> list[tuple[float, float]]:
    """Sterne's interval for one cell, with its gaps taken out."""
    family, alpha = Binomial(float(n)), alpha_of(level)
    below, above = (sterne_gaps(family, float(k), alpha) if k else [] for k in (x, n - x))
    gaps = np.reshape(below + [(-end, -start) for start, end in reversed(above)], (-1, 2))
    starts, ends = proportions(gaps[:, 1], gaps[:, 0], outward=True)
    hull = sterne.compute(x, n, level)
    return list(zip(np.append(hull["lower"], starts).tolist(), np.append(ends, hull["upper"]).tolist(), strict=True))


def y_star(n: int, level: float) -> float:
    return shortest_randomized.y_star(n, alpha_of(level))
