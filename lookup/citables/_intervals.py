"""The way in: the interval functions for one count, and `ask`, which every interval goes through.

__init__.pyi has the types of the public functions.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from citables._answering import interval_of
from citables._answers import Interval, Terms
from citables._query import (
    DEFAULT_LEVEL,
    Given,
    Procedure,
    draw_for,
    is_array,
    level_of,
    procedure,
    read_cell,
    with_defaults,
)
from citables._tables import look_up_all_x, search_path

#: The largest n of the short cut. It keeps what `_limits_of_every_x` remembers within 16 MB.
_MOST_TRIALS = 1000


def binomial(
    x: Any, n: Any = None, *, level: Any = DEFAULT_LEVEL, method: str = "lco", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for a proportion, from x successes in n independent trials.

    Parameters
    ----------
    x, n : int, list, array or Series
        The successes and the trials. They broadcast, and labelled data is paired by its labels. In an array, a
        missing value or n = 0 gives NaN and a `LeftOutWarning`. If n is left out, x is one vector of outcomes:
        1/0, true/false, yes/no or Y/N.
    level : float or str
        The confidence level, from 0.5 to 1 − 1e-12. ``95`` and ``"95%"`` both mean 0.95. ``alpha=0.05`` can be
        given in its place.
    method : str
        A name or an alias from `methods`. The default, ``"lco"``, has the least total length that guaranteed
        coverage allows. ``"clopper_pearson"`` is the usual exact interval, and ``"wilson"`` the score interval.
    side : {"both", "lower", "upper"}
        ``"lower"`` gives a lower bound, which misses with all of α. If a method guarantees coverage but has unequal
        tails, as the default does, its bound is that of ``"clopper_pearson"``.
    **parameters
        The method's own parameters, such as ``c`` for ``"moved_score"``. A randomised method takes a uniform draw
        ``y``, or a ``seed`` to draw it from.

    Returns
    -------
    Interval
        It unpacks as ``lower, upper``, and its estimate is x/n. The limits are floats for single counts, lists for
        flat lists, Series for Series, and otherwise NumPy arrays.

    Raises
    ------
    InputError
        If a count is impossible or past the method's reach, or a name is unknown.

    References
    ----------
    Schilling, M. F. and Doi, J. A. (2014). A coverage probability approach to finding an optimal binomial confidence
    procedure. The American Statistician 68, 133–145.

    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated in the case of the
    binomial. Biometrika 26, 404–413.

    Examples
    --------
    >>> lower, upper = binomial(3, 20)
    >>> round(lower, 5), round(upper, 5)
    (0.04217, 0.3722)

    No failure in 299 trials shows, with 95% confidence, that the rate of failure is below 1%.

    >>> round(binomial(0, 299, side="upper").upper, 5)
    0.00997
    >>> binomial([3, 10], 20, method="wilson").estimate
    [0.15, 0.5]
    """
    # The usual query takes a short cut, in a third of the time. A cell that a table has needs no more checks.
    if type(x) is type(n) is int and 0 <= x <= n <= _MOST_TRIALS and side == "both" and not parameters:
        try:
            tabulated = _limits_of_every_x(search_path(), method, level, n)
        except TypeError:
            # An argument cannot be hashed. Reading it says what is wrong with it.
            tabulated = None
        if tabulated:
            limits, terms = tabulated
            return Interval(limits[2 * x], limits[2 * x + 1], x / n, "table", terms, {})
    if n is None:
        from citables._arrays.reading import count_outcomes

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
    """Confidence limits for a rate, from x independent events in an exposure.

    Parameters
    ----------
    x : int, list, array or Series
        The number of events.
    exposure : float, list, array or Series
        The time, area or population at risk. With the default of 1, the limits are for the mean count.
    method : str
        A name from ``methods("poisson")``. The default, ``"garwood"``, is exact, with equal tails.
        ``"feldman_cousins"`` takes an expected ``background`` count, and gives limits for the signal above it.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        The limits for the rate, in events for each unit of exposure.

    References
    ----------
    Garwood, F. (1936). Fiducial limits for the Poisson distribution. Biometrika 28, 437–442.

    Examples
    --------
    >>> [round(100_000 * limit, 1) for limit in poisson(7, 2000)]
    [140.7, 721.1]
    >>> round(poisson(0, 100, side="upper").upper, 5)
    0.02996
    """
    return interval("poisson", {"x": x, "exposure": exposure}, level, method, side, parameters)


def negative_binomial(
    x: Any, r: Any, *, level: Any = DEFAULT_LEVEL, method: str = "equal_tailed", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for the mean number of successes before the rth failure, from x that were seen.

    Parameters
    ----------
    x : int, list, array or Series
        The number of successes.
    r : int, list, array or Series
        The number of failures at which the trials stopped, fixed beforehand.
    method : str
        A name from ``methods("negative_binomial")``. The default, ``"equal_tailed"``, is exact.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        The limits for the mean, rp/(1 − p), where p is the chance of a success. The estimate is x.

    References
    ----------
    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated in the case of the
    binomial. Biometrika 26, 404–413.

    Guan, Y. (2011). Moved score confidence intervals for means of discrete distributions. Open Journal of
    Statistics 1. doi:10.4236/ojs.2011.12009.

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
    """Confidence limits for the successes in a population, from a sample that was drawn without replacement.

    Parameters
    ----------
    x, n : int, list, array or Series
        The successes in the sample, and its size.
    population : int, list, array or Series
        The size of the whole population, the sample included.
    method : str
        A name from ``methods("hypergeometric")``. The default, ``"equal_tailed"``, is exact, as in audit tables.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        Whole numbers that bound the successes in the population. The estimate is x × population/n.

    References
    ----------
    Konijn, H. S. (1973). Statistical Theory of Sample Survey Design and Analysis. North-Holland.

    Examples
    --------
    If none of 59 items from a lot of 1,000 is faulty, then with 95% confidence at most 48 of the lot are.

    >>> hypergeometric(0, 59, 1000, side="upper").upper
    48
    """
    return interval("hypergeometric", {"x": x, "n": n, "population": population}, level, method, side, parameters)


def interval(
    distribution: str, arguments: Given, level: object, method: object, side: object, parameters: dict[str, object]
) -> Interval:
    """What a public function returns, given its own arguments. An alpha may be among the parameters."""
    if (alpha := parameters.pop("alpha", None)) is not None:
        level = level_of(level, alpha)
    return ask(procedure(distribution, method, level, side), arguments, parameters)


def ask(chosen: Procedure, arguments: Given, parameters: Given) -> Interval:
    """The answer for a distribution's arguments and a method's parameters, none of them checked yet."""
    given, draw = dict(arguments), None
    if parameters or chosen.method.takes:
        given.update(with_defaults(chosen, parameters))
        draw = draw_for(chosen, parameters)
    if any(map(is_array, given.values())):
        from citables._arrays.reading import read_cells

        return read_cells(chosen, given, draw).intervals()
    if draw:
        given["y"] = draw()
    return interval_of(chosen, read_cell(chosen, given))


@lru_cache(maxsize=1024)
def _limits_of_every_x(folders: str, method: str, level: float, n: int) -> tuple[Sequence[float], Terms] | None:
    """The binomial limits lower(0), upper(0), lower(1), …, if a table has them and the method reports nothing more.

    `folders` is the value of CITABLES_PATH. It is an argument so that the cache keeps each value's limits apart.
    """
    chosen = procedure("binomial", method, level)
    limits = None if chosen.method.details else look_up_all_x(chosen.runs, chosen.columns, n)
    return (limits, chosen.terms) if limits else None
