"""Plans that meet their target only on paper, because the interval has no real width when the trials all end alike."""

from dataclasses import dataclass

import numpy as np

from citables._door import ask
from citables_tools._common.option import Option
from citables_tools._planning.widths import Widths

#: The interval of x = 0 or x = n is degenerate if it has less than this share of the width of its neighbour's.
#: Wald's is a point, and that of `bayes` nearly so under a prior near 0. The other methods keep several times this.
_LEAST_SHARE = 0.05
#: These methods add a constant to a point, which makes it no less degenerate.
_WIDENED_POINTS = ("wald_cc",)
#: An expected width is not to be trusted if a degenerate interval has more than this chance.
_MOST_CHANCE = 0.05


def _degenerate_ends(widths: Widths, n: int) -> tuple[bool, bool]:
    """Whether the interval of x = 0 is degenerate, and whether that of x = n is."""
    if widths.chosen.name in _WIDENED_POINTS:
        return True, True
    # With one trial, neither end has an ordinary neighbour.
    n = max(n, 2)
    lower, upper = ask(widths.chosen, {"x": np.array([0, 1, n - 1, n]), "n": n}, widths.parameters)
    first, second, next_to_last, last = upper - lower
    return first < _LEAST_SHARE * second, last < _LEAST_SHARE * next_to_last


def _rests_on_degenerate_intervals(widths: Widths, n: int) -> bool:
    if widths.p is None:
        # With more trials, the widest interval is that of some other count.
        return n == 1 and all(_degenerate_ends(widths, n))
    chances = np.array([1 - widths.p, widths.p]) ** n
    return bool(chances.sum() > _MOST_CHANCE and chances @ _degenerate_ends(widths, n) > _MOST_CHANCE)


@dataclass(frozen=True)
class Degeneracy:
    """Why a plan's least n should not be used, and what to do instead."""

    cause: str
    remedy: str
    #: The n to use, if the method has one.
    sound_n: int | None

    def __str__(self) -> str:
        return f"{self.cause}: {self.remedy}"


def degeneracy(widths: Widths, least: int, steady: range) -> Degeneracy | None:
    """What is wrong with the `least` n that meets a target, if anything. Every n in `steady` meets the target too."""
    if not _rests_on_degenerate_intervals(widths, least):
        return None
    cause = (
        f"n = {least} meets the target, but the {widths.chosen.name} interval is degenerate when the trials all end "
        f"alike, as they {'must' if least == 1 else 'well may'} at that n"
    )
    sound_n = next((n for n in steady if not _rests_on_degenerate_intervals(widths, n)), None)
    if sound_n is not None:
        remedy = f"use n = {sound_n}"
    elif steady:
        remedy = f"plan with {Option('method', 'wilson')}"
        remedy += ", and leave out the prior" if widths.parameters else ""
    else:
        remedy = f"widen the target, which even n = {steady.stop - 1} misses"
    return Degeneracy(cause, remedy, sound_n)
