"""Many cells at once: short flat lists one by one, and everything else through NumPy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from citables._errors import InputError, not_installed
from citables._arrays.lists import Lists, warn_of_missing
from citables._query.procedure import Cell, Procedure
from citables._query.arguments import is_array, is_missing, read_outcome

if TYPE_CHECKING:
    from citables._arrays.columns import Arrays

#: Up to this length, a light method answers a list before NumPy would be imported.
_SHORT = 128


def read_cells(chosen: Procedure, given: Cell, draw: Callable[[], float] | None) -> Lists | Arrays:
    # A single value is held to the rules for one, even beside an array.
    given = {k: v if is_array(v) or (k == "y" and draw) else chosen.read(k, v) for k, v in given.items()}
    arrays = [value for value in given.values() if is_array(value)]
    flat = all(isinstance(value, (list, tuple, range)) and not (value and is_array(value[0])) for value in arrays)
    if flat and (max(map(len, arrays)) <= (_SHORT if chosen.entry.light else 1) or not find_spec("numpy")):
        return Lists(chosen, given, draw)
    try:
        from citables._arrays.columns import Arrays
    except ImportError as error:
        raise not_installed(error, "anything but a flat list") from None
    return Arrays(chosen, given, draw, as_lists=flat)


def count_outcomes(outcomes: Any) -> tuple[int, int]:
    """Successes and trials in one vector. Missing outcomes are left out, with a warning."""
    if not is_array(outcomes):
        raise InputError(f"n is missing beside x = {outcomes!r}: give the number of trials, or a list of outcomes")
    if hasattr(outcomes, "__array__"):
        from citables._arrays.columns import as_array

        outcomes = as_array(outcomes).tolist()
    try:
        found = Counter(value for value in outcomes if not is_missing(value))
    except TypeError:
        raise InputError("without n, x must be one flat vector of outcomes: give n, or flatten it") from None
    if any(read_outcome(value) is None for value in found):
        listed = ", ".join(map(repr, list(found)[:8]))
        raise InputError(
            f"without n, x must be outcomes (1/0, true/false or yes/no), but it has {listed}: "
            "give n with counts, or compare the outcomes with the value that is a success"
        )
    if not found:
        raise InputError("there are no outcomes: give at least one")
    trials = sum(found.values())
    warn_of_missing(len(outcomes) - trials, len(outcomes), "and are left out of n")
    return sum(count for value, count in found.items() if read_outcome(value)), trials
