"""How many trials a precision needs."""

import itertools  # Python 3.9 lacks `pairwise`, and must get as far as saying that NumPy is missing.
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from citables import CitablesWarning, InputError
from citables._door import procedure, read_number, read_value, warn, with_defaults
from citables_tools._planning.degenerate import Degeneracy, degeneracy
from citables_tools._planning.every_size import every_width
from citables_tools._planning.width_search import deciding_widths, meets
from citables_tools._planning.widths import Widths

#: At least this many n are checked past the first from which the target is always met.
_FURTHER = 3
#: Where the quick widths leave counts out, about this many microseconds go to checking further n in full.
_FURTHER_EFFORT = 400_000
#: A target is far out of reach if the width at the limit on n misses it by this many wobbles.
_FAR = 3


@dataclass(frozen=True)
class Plan:
    """What `trials_for_width` returns: a sample size for a target width. One more trial can make an interval wider.

    Attributes
    ----------
    n : int
        The least number of trials that meets the target.
    width : float
        The full width, upper − lower, at that n.
    steady_n, checked_to : int
        Every number of trials from `steady_n` to `checked_to` meets the target too. Where `steady_n` is more
        than `n`, the number just below it does not. If the last number that was checked misses the target, `steady_n`
        is `checked_to` + 1, and so the range is empty.

    Examples
    --------
    >>> from citables_tools import trials_for_width
    >>> plan = trials_for_width(0.2)
    >>> plan.n, round(plan.width, 4), plan.steady_n, plan.checked_to
    (98, 0.1998, 101, 114)
    """

    n: int
    width: float
    steady_n: int
    checked_to: int


def _most_trials(widths: Widths) -> int:
    if widths.chosen.method.equal_tailed:
        return 10**7
    if widths.chosen.method.whole:
        return 500
    return 5000 if widths.jumps else 200_000


def _too_many(widths: Widths, verdict: str = "needs", evidence: str = "") -> InputError:
    others = "" if widths.chosen.method.equal_tailed else ", or use clopper_pearson or wilson"
    limit = f"{_most_trials(widths):,} trials, the limit for planning with {widths.chosen.name}"
    return InputError(f"that {verdict} more than {limit}{evidence}: widen the target{others}")


def _refuse_if_far_out_of_reach(widths: Widths, target: float) -> None:
    """Trying every n can take minutes. This tries only the limit, so its message does not speak for the other n."""
    most = _most_trials(widths)
    (width,) = widths.at([most])
    if width - _FAR * widths.wobble(most) / most > target:
        raise _too_many(widths, "appears to need", f". Only that n was tried, and its width is {width:.3g}")


def _horizon(widths: Widths, target: float) -> int:
    """How far to look: to an n whose width is within the target by a whole wobble, or else to the limit.

    A plan speaks of no n beyond this, so the estimate of the wobble cannot make a plan false.
    """
    p, most = 0.5 if widths.p is None else widths.p, _most_trials(widths)
    # The start is the n of the normal approximation, with a correction for continuity.
    n = max(math.ceil(p * (1 - p) * (2 * widths.z / target) ** 2 + 1 / target), widths.chosen.method.min_n)
    while n < most:
        (width,) = widths.at([n], quick=not widths.jumps)
        excess = (width + widths.wobble(n) / n) / target
        if excess <= 1:
            return min(n + _FURTHER, most)
        n = math.ceil(max(n * excess * excess, 1.001 * n))
    if widths.jumps:
        _refuse_if_far_out_of_reach(widths, target)
    return most


def _verdicts(found: dict[int, float], target: float) -> NDArray[np.bool_]:
    """Whether each n from 0 meets the target. An n that was passed over is like the nearest below it that was tried."""
    verdicts = np.zeros(max(found) + 1, bool)
    for n, following in itertools.pairwise([*sorted(found), verdicts.size]):
        verdicts[n:following] = meets(found[n], target)
    return verdicts


def _plan(widths: Widths, target: float, progress: Callable[[float, float], None] | None) -> Plan:
    last = _horizon(widths, target)
    found = every_width(widths, last, progress) if widths.jumps else deciding_widths(widths, target, last)
    verdicts = _verdicts(found, target)

    # A quick width can be too small. It can show that an n misses the target, but not that an n meets it.
    full_width = cache(lambda n: widths.at([n])[0])
    least = next((int(n) for n in np.flatnonzero(verdicts) if meets(full_width(int(n)), target)), None)
    if least is None:
        raise _too_many(widths)
    steady = max(least, last + 1 - int(np.argmin(verdicts[::-1])))
    if widths.smooth:
        last = min(last, steady + _FURTHER)
    elif not widths.jumps and not widths.quick_is_exact(last):
        # A tail takes longer near the median, and so at a low level.
        microseconds = widths.counts(steady).size * widths.chosen.method.cost * max(1, 2 / widths.z)
        last = min(last, steady + int(_FURTHER_EFFORT / microseconds))
        steady = max((n + 1 for n in range(steady, last + 1) if not meets(full_width(n), target)), default=steady)
    return Plan(least, min(full_width(least), target), steady, last)


def plan_and_degeneracy(
    width: float,
    p: float | None,
    level: float | str,
    method: str,
    progress: Callable[[float, float], None] | None,
    parameters: Mapping[str, float],
) -> tuple[Plan, Degeneracy | None]:
    """The plan of `trials_for_width`, with what it would warn of."""
    chosen = procedure("binomial", method, level)
    target = read_number("width", width, 1e-6, 1)
    p = None if p is None else read_number("p", p, 0, 1)
    if chosen.method.randomized:
        raise InputError(f"the width of {chosen.name} depends on its draw: plan with a method such as mid_p")
    if p is not None and chosen.method.symmetric:
        # Limits near 0 keep the digits that those near 1 lose.
        p = min(p, 1 - p)
    checked = {name: read_value(chosen, name, value) for name, value in with_defaults(chosen, parameters).items()}
    widths = Widths(chosen, checked, p)
    plan = _plan(widths, target, progress)
    return plan, degeneracy(widths, plan.n, range(plan.steady_n, plan.checked_to + 1))


def trials_for_width(
    width: float,
    p: float | None = None,
    *,
    level: float | str = 0.95,
    method: str = "lco",
    progress: Callable[[float, float], None] | None = None,
    **parameters: float,
) -> Plan:
    """The least n whose widest interval, or whose expected width at a guessed `p`, is at most `width`.

    For ``crow``, ``blyth_still`` and the methods that need a whole procedure, every n is tried, on all cores. Near
    their limits that can take minutes. For the other methods, the search passes over most n above 200, on the
    assumption that the width changes little from one n to the next.

    Parameters
    ----------
    width : float
        The target for the full width, upper − lower.
    p : float, optional
        A guess at the proportion. Without it, the interval of every count must meet the target.
    level, method, **parameters
        As for `citables.binomial`. A randomised method cannot be planned for.
    progress : callable
        Is called with the work done and the total, where every n is tried.

    Returns
    -------
    Plan
        The least n and its width, and a range of n that all meet the target.

    Warns
    -----
    citables.CitablesWarning
        If the least n rests on degenerate intervals, as n = 1 does for ``wald``, whose intervals are then points.
        The warning gives the n to use, or another remedy.

    Examples
    --------
    >>> trials_for_width(0.2, method="wilson").n
    93
    >>> trials_for_width(0.2, p=0.1, method="wilson").n
    35
    """
    plan, degenerate = plan_and_degeneracy(width, p, level, method, progress, parameters)
    if degenerate:
        warn(CitablesWarning(str(degenerate)))
    return plan
