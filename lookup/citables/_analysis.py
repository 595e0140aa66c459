"""How a procedure behaves. The figures of the core grid are tabulated; the generator computes the rest."""

from __future__ import annotations

from functools import lru_cache

from citables._answers import Performance
from citables._errors import InputError
from citables._lookup import is_array, procedure
from citables._procedure import DEFAULT_METHODS, Procedure, read_parameter
from citables._query import read_count, read_distribution, read_number
from citables._tables import look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FIGURES = "average_length", "min_coverage", "mean_coverage", "deficit", "rmse", "smoothness"
#: The largest n, and the largest mean, for which a whole procedure is analysed.
_MOST = 100_000


def most_analysed(randomized: bool) -> int:
    return 1000 if randomized else _MOST


def _whole(distribution: str, method: Any, level: Any, size: Any, given: dict[str, Any]) -> Any:
    """A procedure with its checked n and parameters. A randomised method is averaged over y."""
    of = read_distribution(distribution)
    chosen = procedure(of, DEFAULT_METHODS[of] if method is None else method, level)
    if of == "poisson" and size not in (None, 1):
        raise InputError(f"the Poisson has no n, but {size} was given: leave it out, and give means, not rates")
    n = 1 if of == "poisson" else chosen.read_size(size)
    most = most_analysed(chosen.entry["randomized"])
    if n > most:
        raise InputError(f"n = {n:,} is past the limit for analysing {chosen.name}: give at most {most:,}")
    parameters, _ = chosen.parameters(given)
    if chosen.entry["randomized"] and given:
        raise InputError(f"{chosen.name} is averaged over y here: leave out {' and '.join(given)}")
    return chosen, n, {name: read_parameter(name, value) for name, value in parameters.items() if name != "y"}


def _generate(name: str, chosen: Procedure, n: int, parameters: dict[str, float], *points: Any) -> Any:
    table = f"performance/{chosen.name}" if name == "figures" else None
    method = chosen.generator(f"{name.replace('_', ' ')} for n = {n} at level {chosen.level}", table)
    if short := method.first_undefined(n, chosen.level, **parameters):
        raise chosen.undefined(*short)
    from citables_generator import _performance

    return getattr(_performance, name)(method, n, chosen.level, *points, **parameters)


@lru_cache(maxsize=1024)
def _computed(chosen: Procedure, n: int, parameters: tuple[tuple[str, float], ...]) -> dict[str, float]:
    figures: dict[str, float] = _generate("figures", chosen, n, dict(parameters))
    return figures


def tabulated_figures(chosen: Procedure, n: int, parameters: dict[str, float]) -> dict[str, float] | None:
    row = look_up(chosen.store.runs(f"performance/{chosen.name}", chosen.level), _FIGURES, 0, n, parameters)
    return {name: row[at] for at, name in enumerate(_FIGURES)} if row else None


def performance(n: int, *, level: float | str = 0.95, method: str = "lco", **parameters: float) -> Performance:
    """The figures by which Schilling and Doi (2014) and Feng et al. (2022) judge a binomial procedure.

    They are integrated piece by piece between the limits, not over a grid of p, and the minimum coverage is
    the true infimum. A randomised method is averaged over y.

    Examples
    --------
    >>> round(performance(20, method="wilson").min_coverage, 4)
    0.8366
    """
    chosen, n, checked = _whole("binomial", method, level, n, parameters)
    held = tabulated_figures(chosen, n, checked)
    figures = held or _computed(chosen, n, tuple(checked.items()))
    source = "table" if held else "computed"
    return Performance(**figures, n=n, level=chosen.level, method=chosen.name, source=source)


def _curve(name: str, at: Any, chosen: Procedure, n: int, parameters: dict[str, float]) -> Any:
    chosen.generator(name.replace("_", " "))
    import numpy as np

    points = np.asarray(at, dtype=object)
    what, most = ("p", 1) if chosen.distribution == "binomial" else ("the mean", _MOST)
    checked = np.array([read_number(what, point, 0, most) for point in points.flat])
    values = _generate(name, chosen, n, parameters, checked).reshape(points.shape)
    return values if is_array(at) else float(values)


def coverage(
    at: Any,
    n: int | None = None,
    *,
    level: float | str = 0.95,
    method: str | None = None,
    distribution: str = "binomial",
    **parameters: float,
) -> Any:
    """The probability that the closed interval holds the true value, when that value is `at`.

    Parameters
    ----------
    at : float or array
        p for the binomial, and the mean for the other distributions.
    n : int
        Trials for the binomial, r for the negative binomial, and nothing for the Poisson.

    Examples
    --------
    >>> round(coverage(0.1765, distribution="poisson", method="score"), 4)
    0.8382
    """
    return _curve("coverage", at, *_whole(distribution, method, level, n, parameters))


def min_coverage(
    low: float,
    high: float,
    n: int | None = None,
    *,
    level: float | str = 0.95,
    method: str | None = None,
    distribution: str = "binomial",
    **parameters: float,
) -> float:
    """The infimum of `coverage` for true values from `low` to `high`, from both sides of every limit."""
    chosen, size, checked = _whole(distribution, method, level, n, parameters)
    most = 1 if chosen.distribution == "binomial" else _MOST
    start = read_number("low", low, 0, most)
    return float(_generate("min_coverage", chosen, size, checked, start, read_number("high", high, start, most)))


def expected_length(p: Any, n: int, *, level: float | str = 0.95, method: str = "lco", **parameters: float) -> Any:
    """The expected length of a binomial interval when the proportion is p, a float or an array."""
    return _curve("expected_length", p, *_whole("binomial", method, level, n, parameters))


def sterne_set(x: int, n: int, *, level: float | str = 0.95) -> list[tuple[float, float]]:
    """The pieces of the confidence set of Sterne (1954), in order. The method `sterne` gives their hull.

    Examples
    --------
    >>> [(round(low, 3), round(high, 3)) for low, high in sterne_set(0, 20, level=0.9)]
    [(0.0, 0.127), (0.141, 0.147)]
    """
    chosen = procedure("binomial", "sterne", level)
    n = chosen.read_size(n)
    x = chosen.read_x(x, n)
    method = chosen.generator("Sterne's set in pieces")
    from citables_generator._performance import sterne_pieces

    return sterne_pieces(method, x, n, chosen.level)


def y_star(n: int, *, level: float | str = 0.95) -> float:
    """The y up to which `shortest_randomized` is one-sided at x = 1: Zieliński (2017), Theorem 2.2."""
    chosen = procedure("binomial", "shortest_randomized", level)
    n = chosen.read_size(read_count("n", n, least=3))
    chosen.generator("y*")
    from citables_generator._maths.shortest import y_star
    from citables_generator._method import alpha_of

    return y_star(n, alpha_of(chosen.level))
