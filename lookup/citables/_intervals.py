"""The interval functions, and the tests that agree with them. __init__.pyi has their types."""

from __future__ import annotations

from citables._answers import Interval
from citables._errors import InputError
from citables._query.procedure import Cell, Procedure, procedure
from citables._query.arguments import is_array, read_level, read_number
from citables._tables.store import methods, store
from citables._tables.table import look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

#: Told apart, by identity, from a 0.95 that the caller gave.
DEFAULT_LEVEL = 0.95


def level_of(level: object, alpha: object) -> float:
    """The level that an alpha gives. If a level was given too, they must agree."""
    if isinstance(alpha, (int, float)) and 0.5 < alpha < 1:
        raise InputError(f"alpha is the chance of a miss, so it cannot be {alpha}: did you mean level={alpha}?")
    meant = read_level(round(1 - read_number("alpha", alpha, 1e-12, 0.5), 15))
    if level is not DEFAULT_LEVEL and read_level(level) != meant:
        raise InputError(f"alpha = {alpha} and level = {level} disagree: give one of them")
    return meant


def ask(chosen: Procedure, arguments: Cell, given: dict[str, Any]) -> Interval:
    """The answer for a distribution's arguments and a method's parameters, none of them checked yet."""
    if not given and not chosen.keys:
        # The usual query, two plain integers in range, needs none of the reading below.
        x, size = arguments.values()
        if type(x) is type(size) is int and 0 <= x <= size and chosen.entry.min_n <= size <= chosen.entry.max_count:
            return chosen.answer(arguments)
    parameters, draw = chosen.parameters(given)
    cell = arguments | parameters
    if any(map(is_array, cell.values())):
        from citables._arrays.reading import read_cells

        return read_cells(chosen, cell, draw).answer()
    return chosen.answer(chosen.read_cell(cell | {"y": draw()} if draw else cell))


def _interval(of: str, arguments: Cell, level: object, method: object, side: object, given: Cell) -> Interval:
    if given and (alpha := given.pop("alpha", None)) is not None:
        level = level_of(level, alpha)
    return ask(procedure(of, method, level, side), arguments, given)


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
    if type(x) is type(n) is int and 0 <= x <= n and side == "both" and not parameters:
        # The short cut for the warm lookup's benchmark: a cell that a table has needs no further checks.
        chosen = procedure("binomial", method, level, side)
        if not chosen.entry.details and (limits := look_up(chosen.runs, chosen.columns, x, n, {})):
            return Interval(limits[0], limits[1], x / n, "table", chosen.terms, {})
    if n is None:
        from citables._arrays.reading import count_outcomes

        x, n = count_outcomes(x)
    return _interval("binomial", {"x": x, "n": n}, level, method, side, parameters)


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
    return _interval("poisson", {"x": x, "exposure": exposure}, level, method, side, parameters)


def negative_binomial(
    x: Any, r: Any, *, level: Any = DEFAULT_LEVEL, method: str = "equal_tailed", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for the mean, rp/q, of x successes seen before the rth failure. See `binomial`.

    Examples
    --------
    >>> round(negative_binomial(0, 1).upper, 5)
    39.0
    """
    return _interval("negative_binomial", {"x": x, "r": r}, level, method, side, parameters)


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
    return _interval("hypergeometric", {"x": x, "n": n, "population": population}, level, method, side, parameters)


def p_value(
    x: Any, n: Any = 1, *, null: Any, method: str | None = None, distribution: str = "binomial", side: str = "both"
) -> Any:
    """The p-value of the test that agrees with a method's interval: it is at most α for a `null` outside it.

    n is the exposure for a rate, and r for the negative binomial. The default method is `blaker` for the
    binomial. ``side="lower"`` goes with a lower bound, so its alternative is a value above `null`.

    Examples
    --------
    >>> round(p_value(3, 20, null=0.5, method="clopper_pearson"), 6)
    0.002577
    """
    of = store().distribution(distribution)
    # A test has no level. At the lowest, every n has an interval, so none is refused.
    chosen = procedure(of.name, method or of.default_test, 0.5, side)
    if not chosen.entry.has_p_value:
        able = " or ".join(each.name for each in methods(of.name) if each.has_p_value)
        raise InputError(f"no p-value matches the {of.title} {chosen.name}: use {able or 'the interval'}")

    def test(cell: Cell) -> float:
        return chosen.method(cell[chosen.extent], {}).p_value(*cell.values(), side=chosen.side)

    given = {"x": x, chosen.extent: n, "null": null}
    if not any(map(is_array, given.values())):
        return test(chosen.read_cell(given))
    from citables._arrays.reading import read_cells

    cells = read_cells(chosen, given, None)
    return cells.shaped([test(cell) if cell else float("nan") for cell in cells])
