"""How many trials a precision needs."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from citables import InputError
from citables._door import Procedure, procedure, read_number, read_value, with_defaults
from citables_tools._planning.width_search import EFFORT, Search
from citables_tools._planning.widths import ERRATIC, Widths

#: How many n past the first are checked, where width falls smoothly.
_SMOOTH_CHECKS = 3


@dataclass(frozen=True)
class Plan:
    """A sample size for a target width. Width need not fall with every further trial.

    Attributes
    ----------
    n : int
        The least number of trials that meets the target.
    width : float
        The full width, upper − lower, at that n.
    steady_n, checked_to : int
        Every number of trials from `steady_n` to `checked_to` meets the target too. Where `steady_n` is more
        than `n`, the number just below it does not.
    """

    n: int
    width: float
    steady_n: int
    checked_to: int


def _most_trials(chosen: Procedure) -> int:
    if chosen.method.equal_tailed:
        return 10**7
    if chosen.method.whole:
        return 500
    return 5000 if chosen.name in ERRATIC else 200_000


def _too_many(chosen: Procedure) -> InputError:
    others = "" if chosen.method.equal_tailed else ", or use clopper_pearson or wilson"
    limit = f"{_most_trials(chosen):,} trials, the limit for planning with {chosen.name}"
    return InputError(f"that needs more than {limit}: widen the target{others}")


def _plan(search: Search) -> Plan:
    widths, most = search.widths, _most_trials(search.widths.chosen)
    exact = cache(lambda n: widths.at([n])[0])
    last = min(search.past_the_crossing(most) + _SMOOTH_CHECKS, most)
    meets = search.may_meet(last)

    # A quick width is only a lower bound, so each n that is claimed is confirmed.
    least = int(meets.argmax())
    while meets[least] and not search.meets(exact(least)):
        meets[least] = False
        least = int(meets.argmax())
    if not meets[least]:
        raise _too_many(widths.chosen)

    last_miss = last - int(np.argmin(meets[::-1]))
    steady = last_miss + 1
    if widths.smooth:
        last = min(last, steady + _SMOOTH_CHECKS)
    elif not widths.quick_is_exact(last):
        last = min(last, steady + int(EFFORT / widths.cost(steady)))
        misses = [n for n in range(steady, last + 1) if not search.meets(exact(n))]
        steady = max(misses, default=last_miss) + 1
    return Plan(least, min(exact(least), search.target), steady, last)


def trials_for_width(
    width: float, p: float | None = None, *, level: float | str = 0.95, method: str = "lco", **parameters: float
) -> Plan:
    """The least n whose widest interval, or whose expected width at a guessed `p`, is at most `width`.

    Examples
    --------
    >>> trials_for_width(0.2, method="wilson").n
    93
    """
    chosen = procedure("binomial", method, level)
    target = read_number("width", width, 1e-6, 1)
    p = None if p is None else read_number("p", p, 0, 1)
    if chosen.method.randomized:
        raise InputError(f"the width of {chosen.name} depends on its draw: plan with a method such as mid_p")
    if p is not None and chosen.method.symmetric:
        # Limits near 0 keep the digits that those near 1 lose.
        p = min(p, 1 - p)
    checked = {name: read_value(chosen, name, value) for name, value in with_defaults(chosen, parameters).items()}
    return _plan(Search(Widths(chosen, checked, p), target))
