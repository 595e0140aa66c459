"""Reading a query: each argument alone, then the `Procedure` that answers, and then the cell that it is asked for.

A cell is one set of counts and parameters, such as x = 3 and n = 20. Its rules come from the declarations.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from citables._answers import Terms
from citables._errors import InputError
from citables._tables import search_path, store_for
from citables_generator import DISTRIBUTIONS, Distribution, Method, Quantity

#: A distribution's arguments and a method's parameters by name, as the user gave them.
Given = Mapping[str, object]
#: The same, once they are known to be numbers that the method can answer for.
Checked = dict[str, float]
#: Gives a randomised method a new y each time that it is called.
Draw = Callable[[], float]

#: The default of every `level`. `level_of` tells it from a 0.95 that the caller gave by its identity.
DEFAULT_LEVEL = 0.95
_OUTCOMES = dict.fromkeys(("1", "true", "yes", "y"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
_SIDES = {"both": "both", "two_sided": "both", "lower": "lower", "upper": "upper"}
_SIDE_HINTS = {
    "less": "a test against smaller values goes with an upper bound, so use upper",
    "greater": "a test against greater values goes with a lower bound, so use lower",
}


# One argument: a level, a count, a number or a name.


def is_array(value: object) -> bool:
    """Whether a value has elements, as a list, an array or a Series has. Text, sets and mappings do not count."""
    if type(value) in (int, float):
        return False
    if hasattr(value, "ndim"):
        return bool(value.ndim)
    # NumPy would read a mapping's keys as its elements.
    return hasattr(value, "__len__") and not (hasattr(value, "keys") or isinstance(value, (str, bytes, set, frozenset)))


def is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return True
    return not is_array(value) and bool(value != value)


def _shown(value: object) -> str:
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    return (repr(value) if isinstance(value, str) else str(value))[:80]


def _number(value: Any) -> float:
    """A real number as a float, or NaN for anything else: text and booleans too."""
    if type(value) is float:
        return value
    kind = getattr(getattr(value, "dtype", None), "kind", "f")
    if isinstance(value, (bool, str, bytes)) or kind not in "fiu" or getattr(value, "shape", ()) != ():
        return float("nan")
    try:
        # A float32 prints as the decimal it was given, which its conversion to a double does not.
        return float(str(value)) if kind == "f" and hasattr(value, "dtype") else float(value)
    except (TypeError, ValueError, OverflowError):
        return float("nan")


def read_level(value: object) -> float:
    """The level as the decimal that was written, to 15 digits. 95 and "95%" are 0.95."""
    percent = isinstance(value, str) and value.strip().endswith("%")
    try:
        number = float(value.strip().removesuffix("%")) if isinstance(value, str) else _number(value)
    except ValueError:
        number = float("nan")
    level = float(f"{number / 100 if percent or number > 1 else number:.15g}")
    if 0.5 <= level <= 0.999999999999:
        return level
    meant = number if percent and 0.5 <= number < 1 else 1 - level
    # A number such as 1.96 or 3 is more likely a z value than an alpha in per cent.
    may_be_z = 1 < number < 5 and not percent
    hint = f"did you mean {meant:.15g}?" if 0.5 < meant < 1 and not may_be_z else "try 0.95 or 95%"
    raise InputError(f"level must be one number from 0.5 to 1 - 1e-12, not {_shown(value)}: {hint}")


def level_of(level: object, alpha: object) -> float:
    """The level that an alpha gives. If a level was given too, they must agree."""
    if isinstance(alpha, (int, float)) and 0.5 < alpha < 1:
        raise InputError(f"alpha is the chance of a miss, so it cannot be {alpha}: did you mean a level of {alpha}?")
    meant = read_level(round(1 - read_number("alpha", alpha, 1e-12, 0.5), 15))
    if level is not DEFAULT_LEVEL and read_level(level) != meant:
        raise InputError(f"alpha = {alpha} and level = {level} disagree: give one of them")
    return meant


def _nearest_count(value: Any, number: float) -> int | None:
    """The whole number that a value stands for, or None. A float may be up to four ulps from it, but a Decimal not."""
    if value == int(value):
        return int(value)
    width = 8 if isinstance(value, float) else getattr(value, "itemsize", 0)
    ulp = abs(number) * {4: 2**-23, 8: 2**-52}.get(width, 0)
    return round(number) if 0 < abs(number - round(number)) <= min(4 * ulp, 1e-3) else None


def read_count(name: str, value: Any, least: int = 0) -> int:
    """A whole number, given as an integer of any width, or as a float such as 12.0 or 0.29 * 100."""
    if type(value) is int and least <= value <= 10**30:
        return value
    number = _number(value)
    try:
        count = operator.index(value) if isinstance(value, int) or number == number else None
    except TypeError:
        count = _nearest_count(value, number) if abs(number) < 1e300 else None
    if count is None or isinstance(value, bool) or count < least:
        hint = "give the count, not the proportion" if 0 < number < 1 else "give a count"
        raise InputError(f"{name} must be a whole number, {least} or more, not {_shown(value)}: {hint}")
    if count > 10**30:
        raise InputError(f"{name} is {_shown(count)}, which no method reaches: give a count up to 10^12")
    return int(count)


def read_number(name: str, value: object, low: float, high: float) -> float:
    number = _number(value)
    if not low <= number <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {_shown(value)}")
    return number


def read_outcome(value: object) -> bool | None:
    """Success or failure, coded as 1/0, true/false, yes/no or Y/N. Anything else is None."""
    return _OUTCOMES.get(str(value).strip().lower().removesuffix(".0"))


def _plain(name: object) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))


def match_name(text: object, names: Mapping[str, str], what: str, hints: Mapping[str, str] = {}) -> str:
    """The name that a text spells, whatever its case and punctuation.

    `names` maps each spelling to its name. `hints` maps some texts that are not names to the advice for them.
    """
    spellings = {_plain(spelling): name for spelling, name in names.items()}
    if isinstance(text, str) and _plain(text) in spellings:
        return spellings[_plain(text)]
    from citables._unknown_names import advice_for

    hint = {_plain(name): advice for name, advice in hints.items()}.get(_plain(text))
    raise InputError(f"unknown {what} {_shown(text)}: {hint or advice_for(_plain(text), spellings)}")


# The procedure: the method that answers, its level and side, and its tables.


def read_distribution(text: object) -> Distribution:
    return DISTRIBUTIONS[match_name(text, {name: name for name in DISTRIBUTIONS}, "distribution")]


def refuse_two_counts(distribution: Distribution, work: str) -> None:
    if distribution.compares:
        raise InputError(f"{work} are for one count only, not for {distribution.limits_for}: use its interval")


def refuse_pairs(distribution: Distribution) -> None:
    if distribution.is_paired:
        raise InputError(f"citables makes no tables for {distribution.limits_for}: ask for its intervals directly")


def read_method(text: object, distribution: Distribution, methods: Sequence[Method]) -> Method:
    """The one of a distribution's methods that has this name or alias."""
    spellings = {alias: method.name for method in methods for alias in (method.name, *method.aliases)}
    name = match_name(text, spellings, f"{distribution.name} method".replace("_", " "), distribution.hints)
    return next(method for method in methods if method.name == name)


class Procedure:
    """All of a query but its cell: a method at a level and a side, with the runs of the tables that it has.

    `folders` is the value of CITABLES_PATH. A method of None is the distribution's default.
    """

    def __init__(self, folders: str, distribution: object, method: object, level: object, side: object) -> None:
        self.store = store_for(folders)
        self.distribution = declared = read_distribution(distribution)
        #: All the methods of the distribution.
        self.siblings = [each for each in self.store.methods if each.distribution is declared]
        self.asked = self.default if method is None else read_method(method, declared, self.siblings)
        self.level = read_level(level)
        self.side = match_name(side, _SIDES, "side", _SIDE_HINTS)

        #: The method that answers. For a one-sided bound it may not be the one that was asked for.
        self.method = self.asked if self.side == "both" else self._one_sided_method()
        self.name = self.method.name
        self.terms = Terms(self.level, self.name, self.side, self.method.strict)
        #: A one-sided 95% bound is one end of the two-sided 90% interval.
        self.two_sided_level = self.level if self.side == "both" else round(2 * self.level - 1, 15)

        null = Quantity("null", "the value that a p-value tests", high=1 if declared.bounded else 1e100)
        #: The declaration of everything that a cell may hold, by name.
        self.quantities = self.store.parameters | {each.name: each for each in (*declared.arguments, null)}
        #: The names of the counts, and of the trials or the exposure that each was seen in.
        self.counts, self.extents = declared.counts, declared.extents
        #: With the level and n, these pick out a run of a table.
        self.keys = tuple(key.name for key in self.method.keys)
        self.columns = "lower", "upper", *self.method.details
        self.runs = self.store.runs(f"{declared.name}/{self.name}", self.two_sided_level)

    @property
    def fallback(self) -> Method:
        """The method to turn to where others cannot answer: exact with equal tails, or else the default."""
        exact = [each for each in self.siblings if each.strict and each.equal_tailed and each.light]
        return exact[0] if exact else self.default

    @property
    def default(self) -> Method:
        return next(each for each in self.siblings if each.name == self.distribution.default_method)

    def _one_sided_method(self) -> Method:
        if self.asked.equal_tailed:
            return self.asked
        if self.asked.strict:
            return self.fallback
        # No method with equal tails takes a background, so none can be advised in place of one that does.
        takes_background = self.distribution.less in self.asked.parameters
        remedy = "leave out the side" if takes_background else f"use {self.fallback.name}"
        raise InputError(f"a one-sided bound needs a method with equal tails, which {self.asked.name} is not: {remedy}")


_remembered = lru_cache(maxsize=256)(Procedure)


def procedure(distribution: object, method: object = None, level: object = 0.95, side: object = "both") -> Procedure:
    """A `Procedure` for the folders now in use. Recent ones are remembered."""
    try:
        return _remembered(search_path(), distribution, method, level, side)
    except TypeError:
        # An argument cannot be hashed. Reading it says what is wrong with it.
        return Procedure(search_path(), distribution, method, level, side)


# A method's parameters.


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
    # Another method may answer for a one-sided bound. It has no parameters, so they must be left at their defaults.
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


# A cell: each value is within its range and the method's reach, and is possible beside the others.


def undefined(chosen: Procedure, n: int, least: int) -> InputError:
    size = chosen.distribution.size
    return InputError(
        f"{chosen.name} has no interval for {size} = {n} at level {chosen.level}: "
        f"it needs {size} of {least} or more. Use {chosen.fallback.name}"
    )


def _out_of_reach(chosen: Procedure, name: str, count: int) -> InputError:
    # The remedy must serve for a p-value too, if this method has one.
    usual = [chosen.fallback] if chosen.method.test else [chosen.default, chosen.fallback]
    furthest = max([chosen.fallback, *chosen.siblings], key=lambda method: method.max_count)
    able = dict.fromkeys(method.name for method in usual if count <= method.max_count) or [furthest.name]
    remedy = (
        f"Use {' or '.join(able)}" if count <= furthest.max_count else f"No method goes further than {furthest.name}"
    )
    reach = chosen.method.max_count
    return InputError(f"{name} = {count:,} is too large for {chosen.name}, which goes up to {reach:,}. {remedy}")


def read_whole(chosen: Procedure, name: str, value: object) -> int:
    """An argument that must be a whole number, and within the method's reach."""
    count = read_count(name, value, int(chosen.quantities[name].low))
    if count > chosen.method.max_count:
        raise _out_of_reach(chosen, name, count)
    if name == chosen.distribution.size and count < chosen.method.min_n:
        raise undefined(chosen, count, chosen.method.min_n)
    return count


def read_value(chosen: Procedure, name: str, value: object) -> float:
    """Any one argument or parameter."""
    quantity = chosen.quantities[name]
    if quantity.whole:
        return read_whole(chosen, name, value)
    return read_number(name, value, quantity.low, quantity.high or chosen.method.max_count)


def _check_possible(chosen: Procedure, cell: Checked) -> None:
    for name, value in cell.items():
        quantity = chosen.quantities[name]
        # An exposure sets no bound on its count, except that an exposure of 0 can have no events.
        nothing_observed = quantity.counted_in is not None and cell.get(quantity.counted_in) == 0
        bound = quantity.counted_in if nothing_observed else quantity.at_most
        if bound in cell and value > cell[bound]:
            pair = f"{name} = {value} is impossible with {bound} = {cell[bound]}"
            raise InputError(f"{pair}: check the two, and their order")
        if quantity.added_to in cell and bound in cell and cell[quantity.added_to] + value > cell[bound]:
            both = f"{quantity.added_to} + {name} = {cell[quantity.added_to]} + {value}"
            remedy = f"count only the {bound} whose two outcomes differ, and not all the successes of each"
            raise InputError(f"{both} is impossible with {bound} = {cell[bound]}: {remedy}")


def read_cell(chosen: Procedure, given: Given) -> Checked:
    """A cell that is asked for alone. Nothing may be missing from it."""
    cell = {name: read_value(chosen, name, value) for name, value in given.items()}
    _check_possible(chosen, cell)
    return cell


def _is_zero(value: object) -> bool:
    return not (isinstance(value, bool) or is_array(value)) and value == 0


def read_element(chosen: Procedure, given: Given) -> Checked | None:
    """A cell of an array. It has no answer, and is None, if a value is missing or nothing was observed."""
    present = {name: value for name, value in given.items() if not is_missing(value)}
    empty = [name for name in chosen.extents if _is_zero(present.get(name))]
    cell = {name: 0 if name in empty else read_value(chosen, name, value) for name, value in present.items()}
    _check_possible(chosen, cell)
    return cell if len(cell) == len(given) and not empty else None
