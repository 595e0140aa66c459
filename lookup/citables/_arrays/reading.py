"""Reading arguments that have elements: as many cells, or as vectors of outcomes to be counted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from citables._arrays.lists import ListQuery, warn_of_missing
from citables._errors import InputError, LeftOutWarning, not_installed, warn
from citables._query import Draw, Given, Procedure, is_array, is_missing, read_outcome, read_value

if TYPE_CHECKING:
    from citables._arrays.columns import ArrayQuery

#: Up to this length, a light method answers a list before NumPy would be imported.
_SHORT = 128


def _flat_lists(given: Given) -> dict[str, Sequence[object]] | None:
    """The arguments that have elements, if all of them are flat lists."""
    lists: dict[str, Sequence[object]] = {}
    for name, value in given.items():
        if isinstance(value, (list, tuple, range)) and not (value and is_array(value[0])):
            lists[name] = value
        elif is_array(value):
            return None
    return lists


def _is_quicker_one_by_one(chosen: Procedure, lists: dict[str, Sequence[object]]) -> bool:
    return max(map(len, lists.values())) <= (_SHORT if chosen.method.light else 1)


def read_cells(chosen: Procedure, given: Given, draw: Draw | None) -> ListQuery | ArrayQuery:
    """Short flat lists go one cell at a time, and everything else goes through NumPy."""
    # A single value beside an array is checked as it would be alone, so a single NaN or n of 0 is refused.
    single = [name for name, value in given.items() if not is_array(value) and not (draw and name == "y")]
    given = {**given, **{name: read_value(chosen, name, given[name]) for name in single}}
    lists = _flat_lists(given)
    if lists and (_is_quicker_one_by_one(chosen, lists) or not find_spec("numpy")):
        return ListQuery(chosen, given, lists, draw)
    try:
        from citables._arrays.columns import ArrayQuery
    except ImportError as error:
        raise not_installed(error, "anything but a flat list") from None
    return ArrayQuery(chosen, given, draw, as_lists=lists is not None)


def _outcomes(values: Sequence[object], name: str, size: str) -> list[bool | None]:
    """Whether each value is a success, or None where it is missing. `size` names the argument that was left out."""
    values = [None if is_missing(value) else value for value in values]
    try:
        distinct = [value for value in dict.fromkeys(values) if value is not None]
    except TypeError:
        raise _not_flat(name, size) from None
    meanings = {value: read_outcome(value) for value in distinct}
    if None in meanings.values():
        listed = ", ".join(map(repr, distinct[:8]))
        raise InputError(
            f"without {size}, {name} must be outcomes (1/0, true/false, yes/no or Y/N), but it has {listed}: "
            f"give {size} with counts, or compare the outcomes with the value that is a success"
        )
    return list(map(meanings.get, values))


def _not_flat(name: str, size: str) -> InputError:
    return InputError(f"without {size}, {name} must be one flat vector of outcomes: give {size}, or flatten it")


def count_outcomes(outcomes: Any) -> tuple[int, int]:
    """The successes and trials in a vector of outcomes. Missing outcomes are left out, with a warning."""
    if not is_array(outcomes):
        raise InputError(f"n is missing beside x = {outcomes!r}: give the number of trials, or a list of outcomes")
    if hasattr(outcomes, "__array__"):
        from citables._arrays.form import as_array

        outcomes = as_array(outcomes).tolist()
    found = Counter(_outcomes(outcomes, "x", "n"))
    trials = found[True] + found[False]
    if not trials:
        raise InputError("there are no outcomes: give at least one")
    warn_of_missing(found[None], len(outcomes), "and are left out of n")
    return found[True], trials


def _side_by_side(vectors: dict[str, Any]) -> dict[str, Any]:
    """Vectors of one length, in the same order. Those that have labels are paired by them."""
    for name, vector in vectors.items():
        if len(getattr(vector, "shape", ())) > 1:
            raise _not_flat(name, "pairs")
    first, second = map(len, vectors.values())
    if first != second:
        cause = f"the two vectors of outcomes have the lengths {first} and {second}"
        raise InputError(f"{cause}: give both an element for every pair, with None where an outcome is missing")
    if not any(hasattr(vector, "__array__") for vector in vectors.values()):
        return vectors
    from citables._arrays.form import flatten

    arrays, form = flatten(vectors, as_lists=False)
    if len(form.shape) > 1:
        raise InputError("the two vectors of outcomes do not lie along one axis: give flat vectors, with one dimension")
    return {name: array.tolist() for name, array in arrays.items()}


def count_pairs(first: Any, second: Any) -> tuple[int, int, int]:
    """The pairs with only a first success, those with only a second, and all pairs, in two vectors of outcomes.

    A pair that lacks an outcome is left out, with a warning.
    """
    if not (is_array(first) and is_array(second)):
        raise InputError(
            "pairs is missing: give the number of all pairs after the two counts, or two lists of outcomes"
        )
    vectors = _side_by_side({"first_only": first, "second_only": second})
    firsts, seconds = (_outcomes(vector, name, "pairs") for name, vector in vectors.items())
    found = Counter(pair for pair in zip(firsts, seconds) if None not in pair)  # noqa: B905 (Python 3.9)
    pairs = sum(found.values())
    if not pairs:
        raise InputError("no pair has both of its outcomes: give at least one")
    if pairs < len(firsts):
        warn(LeftOutWarning(f"{len(firsts) - pairs} of {len(firsts)} pairs lack an outcome, and are left out"))
    return found[True, False], found[False, True], pairs
