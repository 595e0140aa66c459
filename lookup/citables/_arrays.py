"""Many cells at once. Flat lists need only the standard library; arrays and Series go through NumPy."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from typing import Any

from citables._answers import Interval
from citables._errors import InputError, not_installed
from citables._lookup import is_array
from citables._procedure import SIZE_NAMES, Procedure, read_parameter
from citables._tables import look_up

_NAN = float("nan")


def _is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return True
    return not is_array(value) and bool(value != value)


def read_element(chosen: Procedure, cell: dict[str, Any], place: str) -> list[Any]:
    """One element's x, size and parameters, or NaN for each if it has no answer. Raises if it is impossible."""
    x, size, *_ = cell.values()
    try:
        if _is_missing(size):
            size = None
        elif isinstance(size, bool) or is_array(size) or size != 0:
            size = chosen.read_size(size)
        values = [None if _is_missing(x) else chosen.read_x(x, size), size or None]
        values += [None if _is_missing(cell[name]) else read_parameter(name, cell[name]) for name in list(cell)[2:]]
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return [_NAN] * len(values) if None in values else values


def _answer_lists(chosen: Procedure, given: dict[str, Any], draw: Callable[[], float] | None) -> Interval:
    lengths = {name: len(value) for name, value in given.items() if is_array(value)}
    if len(set(lengths.values()) - {1}) > 1:
        raise InputError(f"the lengths do not match: {lengths}. Give lists of one length, or single values")
    length = min(set(lengths.values()) - {1}, default=1)
    lists = {name: list(value) if name in lengths else [value] for name, value in given.items()}
    lists = {name: value * length if len(value) == 1 else value for name, value in lists.items()}
    if draw:
        lists["y"] = [draw() for _ in range(length)]
    names = list(lists)[2:]
    cells = [
        read_element(chosen, {name: lists[name][at] for name in lists}, f"at position {at}") for at in range(length)
    ]
    sizes = [1 if chosen.distribution == "poisson" else cell[1] for cell in cells]
    parameters = [{name: cell[2 + at] for at, name in enumerate(names)} for cell in cells]

    values, sources = [[_NAN] * len(chosen.columns)] * length, ["missing"] * length
    for at, (x, *_) in enumerate(cells):
        if x == x:
            found = look_up(chosen.runs, chosen.columns, x, sizes[at], parameters[at])
            values[at], sources[at] = found or [], "table" if found else "computed"
    if misses := [at for at in range(length) if sources[at] == "computed"]:
        named = {name: [parameters[at][name] for at in misses] for name in names}
        work = f"the cell at position {misses[0]}"
        columns = chosen.compute([cells[at][0] for at in misses], [sizes[at] for at in misses], named, work)
        for row, at in enumerate(misses):
            values[at] = [float(column[row]) for column in columns.values()]

    each = [chosen.finish(values[at], cells[at][0], cells[at][1], sources[at], parameters[at]) for at in range(length)]
    lower, upper, estimate = ([getattr(one, name) for one in each] for name in ("lower", "upper", "estimate"))
    details = {name: [one.to_dict()[name] for one in each] for name in (*names, *chosen.columns[2:])}
    warn_of_missing(sources.count("missing"), length)
    return Interval(lower, upper, estimate, sources, chosen.terms, details)


def warn_of_missing(count: int, total: int) -> None:
    if count:
        depth, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals["__name__"].startswith("citables."):
            depth, frame = depth + 1, frame.f_back
        message = f"{count} of {total} elements are missing or have nothing observed: their limits are NaN"
        warnings.warn(message, stacklevel=depth)


def answer_arrays(
    chosen: Procedure, x: Any, size: Any, parameters: dict[str, Any], draw: Callable[[], float] | None
) -> Interval:
    # A single value is held to the rules for one, even beside an array.
    given = {
        "x": x if is_array(x) else chosen.read_x(x),
        SIZE_NAMES[chosen.distribution]: size if is_array(size) else chosen.read_size(size),
    }
    for name, value in parameters.items():
        given[name] = value if is_array(value) or value is None else read_parameter(name, value)
    arrays = [value for value in given.values() if is_array(value)]
    if not any(hasattr(value, "ndim") or (len(value) and is_array(value[0])) for value in arrays):
        return _answer_lists(chosen, given, draw)
    try:
        from citables._ndarrays import answer_ndarrays
    except ImportError as error:
        raise not_installed(error, "a list of lists") from None
    return answer_ndarrays(chosen, given, draw)
