"""The rules for one argument: a level, a count, a number or a name."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any

from citables._errors import InputError

#: Told apart, by identity, from a 0.95 that the caller gave.
DEFAULT_LEVEL = 0.95
_OUTCOMES = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def is_array(value: object) -> bool:
    """Whether it has elements. One that is no list, tuple or range is for NumPy to read."""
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
    hint = f"did you mean {meant:.15g}?" if 0.5 < meant < 1 and not 1 < number < 1.5 else "try 0.95 or 95%"
    raise InputError(f"level must be one number from 0.5 to 1 - 1e-12, not {_shown(value)}: {hint}")


def level_of(level: object, alpha: object) -> float:
    """The level that an alpha gives. If a level was given too, they must agree."""
    if isinstance(alpha, (int, float)) and 0.5 < alpha < 1:
        raise InputError(f"alpha is the chance of a miss, so it cannot be {alpha}: did you mean level={alpha}?")
    meant = read_level(round(1 - read_number("alpha", alpha, 1e-12, 0.5), 15))
    if level is not DEFAULT_LEVEL and read_level(level) != meant:
        raise InputError(f"alpha = {alpha} and level = {level} disagree: give one of them")
    return meant


def _nearest_count(value: Any, number: float) -> int | None:
    """Only a binary float is allowed its few last bits of rounding."""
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
    """Success or failure, coded as 1/0, true/false or yes/no. Anything else is None."""
    return _OUTCOMES.get(str(value).strip().lower().removesuffix(".0"))


def _plain(name: object) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))


def match_name(text: object, names: Mapping[str, str], what: str, hints: Mapping[str, str] = {}) -> str:
    """The name that a text spells, whatever its case and punctuation. `hints` has advice for some that are none."""
    spellings = {_plain(spelling): name for spelling, name in names.items()}
    if isinstance(text, str) and _plain(text) in spellings:
        return spellings[_plain(text)]
    from difflib import get_close_matches

    # An abbreviation is close to too many things.
    full = [spelling for spelling, name in spellings.items() if len(spelling) > 3 or spelling == name]
    near = dict.fromkeys(spellings[name] for name in get_close_matches(_plain(text), full, 4, 0.6))
    hint = f"did you mean {' or '.join(near)}?" if near else f"choose from {', '.join(dict.fromkeys(names.values()))}"
    hint = next((advice for name, advice in hints.items() if _plain(name) == _plain(text)), hint)
    raise InputError(f"unknown {what} {_shown(text)}: {hint}")
