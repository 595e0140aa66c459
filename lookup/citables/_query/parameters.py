"""A method's parameters: those that were given, their defaults, and the draw of a randomised method."""

from __future__ import annotations

from collections.abc import Callable

from citables._errors import InputError
from citables._query.arguments import is_array, read_count
from citables._query.cell import Given
from citables._query.procedure import Procedure

#: Gives a new y each time.
Draw = Callable[[], float]


def _not_taken(chosen: Procedure, name: str, value: object, taken: list[str]) -> InputError:
    takers = [method.name for method in chosen.siblings if name in method.parameters]
    if name == "alpha":
        hint = "give the level, which is 1 - alpha"
    elif takers:
        hint = f"use {' or '.join(takers)}"
    else:
        hint = f"it takes {' and '.join(taken) or 'none'}"
    return InputError(f"{chosen.asked.name} has no parameter {name} (given as {value!r}): {hint}")


def _check_taken(chosen: Procedure, name: str, value: object) -> None:
    defaults = chosen.asked.parameters
    taken = [*defaults, "seed"] if chosen.method.randomized else list(defaults)
    if name not in taken:
        raise _not_taken(chosen, name, value, taken)
    # The method that stands in for a one-sided bound has no parameters, so it serves only for their defaults.
    if chosen.method is not chosen.asked and (is_array(value) or value not in (None, defaults[name])):
        raise InputError(f"{chosen.asked.name} has no one-sided bound with a {name}: leave out the side")


def with_defaults(chosen: Procedure, given: Given) -> dict[str, object]:
    """Every parameter of the method, with its value still unchecked. A y that is to be drawn is None."""
    for name, value in given.items():
        _check_taken(chosen, name, value)
    return {
        each.name: each.default if given.get(each.name) is None else given[each.name] for each in chosen.method.takes
    }


def draw_for(chosen: Procedure, given: Given) -> Draw | None:
    """The source of y, if the method is randomised and none was given."""
    if given.get("y") is not None or not chosen.method.randomized:
        return None
    from random import Random

    seed = given.get("seed")
    return Random(None if seed is None else read_count("seed", seed)).random
