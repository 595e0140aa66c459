"""The interval functions for one count. __init__.pyi has their types."""

from __future__ import annotations

from typing import Any

from citables._answers import Interval
from citables._asking import interval
from citables._query.arguments import DEFAULT_LEVEL
from citables._short_cut import MOST_TRIALS, limits_of_every_x
from citables._tables.store import search_path


def binomial(
    x: Any, n: Any = None, *, level: Any = DEFAULT_LEVEL, method: str = "lco", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for a proportion.

    Parameters
    ----------
    x, n : int, list, array or Series
        Successes and trials. They broadcast. In an array, a missing value or n = 0 gives NaN and a warning.
        Without n, x is one vector of outcomes: booleans, or 0 and 1.
    level : float or str
        From 0.5 to 1 − 1e-12. ``95`` and ``"95%"`` are 0.95. ``alpha=0.05`` can be given in its place.
    method : str
        A name from `methods`. The default, of Schilling and Doi (2014), has the least total length that
        guaranteed coverage allows.
    side : {"both", "lower", "upper"}
        ``"lower"`` gives a lower bound, with all of α below it.
    **parameters
        Those of the method, such as ``c`` for `moved_score`. ``seed`` draws the ``y`` of a randomised one.

    Examples
    --------
    >>> lower, upper = binomial(3, 20)
    >>> round(lower, 5), round(upper, 5)
    (0.04217, 0.3722)
    """
    # The usual query, for a cell that a table has, takes a short cut. Any other takes the four steps.
    if type(x) is type(n) is int and 0 <= x <= n <= MOST_TRIALS and side == "both" and not parameters:
        try:
            tabulated = limits_of_every_x(search_path(), method, level, n)
        except TypeError:
            # An argument cannot be hashed. Reading it says what is wrong with it.
            tabulated = None
        if tabulated:
            limits, terms = tabulated
            return Interval(limits[2 * x], limits[2 * x + 1], x / n, "table", terms, {})
    if n is None:
        from citables._arrays.outcomes import count_outcomes

        x, n = count_outcomes(x)
    return interval("binomial", {"x": x, "n": n}, level, method, side, parameters)


def poisson(
    x: Any,
    exposure: Any = 1,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "garwood",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for the rate of x events in an exposure. The other arguments are those of `binomial`.

    Examples
    --------
    >>> round(poisson(0, 100, side="upper").upper, 5)
    0.02996
    """
    return interval("poisson", {"x": x, "exposure": exposure}, level, method, side, parameters)


def negative_binomial(
    x: Any, r: Any, *, level: Any = DEFAULT_LEVEL, method: str = "equal_tailed", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for the mean, rp/q, of x successes seen before the rth failure. See `binomial`.

    Examples
    --------
    >>> round(negative_binomial(0, 1).upper, 5)
    39.0
    """
    return interval("negative_binomial", {"x": x, "r": r}, level, method, side, parameters)


def hypergeometric(
    x: Any,
    n: Any,
    population: Any,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "equal_tailed",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Whole limits for the successes in a population, from x in n drawn without replacement. See `binomial`.

    Examples
    --------
    >>> hypergeometric(0, 59, 1000, side="upper").upper
    48
    """
    return interval("hypergeometric", {"x": x, "n": n, "population": population}, level, method, side, parameters)
