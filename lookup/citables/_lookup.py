"""The three interval functions."""

from __future__ import annotations

from functools import lru_cache
from os import environ

from citables._procedure import Procedure, read_parameter
from citables._tables import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from citables._answers import Interval


# Asking `environ` for a name that is not set takes a third of a whole lookup; the dict behind it answers at once.
_raw_environment = getattr(environ, "_data", environ)
_PATH_KEY: Any = "CITABLES_PATH" if _raw_environment is environ else environ.encodekey("CITABLES_PATH")


@lru_cache(maxsize=256)
def _remembered(_search_path: object, distribution: str, method: object, level: object, side: object) -> Procedure:
    return Procedure(store(), distribution, method, level, side)


def procedure(distribution: str, method: Any, level: Any, side: Any = "both") -> Procedure:
    try:
        return _remembered(_raw_environment.get(_PATH_KEY), distribution, method, level, side)
    except TypeError:
        # An argument cannot be hashed. Reading it says what is wrong with it.
        return Procedure(store(), distribution, method, level, side)


def is_array(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


def _ask(chosen: Procedure, x: Any, size: Any, given: dict[str, Any]) -> Interval:
    # The usual query, two plain integers in range, needs none of the reading below.
    entry = chosen.entry
    plain = type(x) is int and type(size) is int and not given and not entry["parameters"]
    if plain and 0 <= x <= size and entry["min_n"] <= size <= entry["max_count"]:
        return chosen.answer(x, size, given)
    parameters, draw = chosen.parameters(given)
    if any(map(is_array, (x, size, *parameters.values()))):
        from citables._arrays import answer_arrays

        return answer_arrays(chosen, x, size, parameters, draw)
    size = chosen.read_size(size)
    if draw:
        parameters["y"] = draw()
    checked = {name: read_parameter(name, value) for name, value in parameters.items()}
    return chosen.answer(chosen.read_x(x, size), size, checked)


def binomial(
    x: Any, n: Any, *, level: float | str = 0.95, method: str = "lco", side: str = "both", **parameters: Any
) -> Interval:
    """Confidence limits for a proportion.

    Parameters
    ----------
    x, n : int, list, array or Series
        Successes and trials. They broadcast. In an array, a missing value or n = 0 gives NaN and a warning.
    level : float or str
        From 0.5 to 1 − 1e-12. ``95`` and ``"95%"`` are 0.95.
    method : str
        A name from `methods`. The default, of Schilling and Doi (2014), has the least total length that
        guaranteed coverage allows.
    side : {"both", "lower", "upper"}
        ``"lower"`` gives a lower bound, with all of α below it.
    **parameters
        ``c`` for `moved_score`. ``y`` for a randomised method, or ``seed`` to draw it repeatably.

    Raises
    ------
    InputError
        For an argument that cannot be answered.

    Examples
    --------
    >>> lower, upper = binomial(3, 20)
    >>> round(lower, 5), round(upper, 5)
    (0.04217, 0.3722)
    """
    return _ask(procedure("binomial", method, level, side), x, n, parameters)


def poisson(
    x: Any,
    exposure: Any = 1,
    *,
    level: float | str = 0.95,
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
    return _ask(procedure("poisson", method, level, side), x, exposure, parameters)


def negative_binomial(
    x: Any,
    r: Any,
    *,
    level: float | str = 0.95,
    method: str = "equal_tailed",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for the mean, rp/q, of x successes seen before the rth failure.

    The other arguments are those of `binomial`.

    Examples
    --------
    >>> round(negative_binomial(0, 1).upper, 5)
    39.0
    """
    return _ask(procedure("negative_binomial", method, level, side), x, r, parameters)
