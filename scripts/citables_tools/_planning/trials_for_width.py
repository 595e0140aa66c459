"""How many trials a precision needs."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy import special

import citables
from citables import InputError
from citables._door import procedure, read_number, read_value, with_defaults

#: Every n up to here is tried, since some methods are erratic, or deceptively narrow, with few trials.
_ALWAYS_TRIED = 100
#: The widest interval can be among this many counts at an end: under a strong prior, which x = 0 overrides, or on a
#: transformed scale at a high level.
_END_COUNTS = 3
#: Cells to spend on confirming that larger n stay within the target.
_CONFIRMING_CELLS = 300_000
#: Strict limits lie this far outside the true ones, which must not cost a trial when a width equals its target.
_ROUNDING = 1e-12
#: Methods that move a limit anywhere in its free range, which is up to about √span counts long.
_ERRATIC = "crow", "blyth_still", "blyth_still_casella", "rmse"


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


class _Widths:
    """The widest interval of each n, or the expected width at p, from just the counts that can matter."""

    def __init__(self, p: float | None, z: float, wobble: float, lopsided: bool, terms: dict[str, Any]) -> None:
        self._p, self._z, self._wobble, self._lopsided, self._terms = p, z, wobble, lopsided, terms
        self.exact = cache(lambda n: self._measure([n], quick=False)[0])

    def middle(self, n: int) -> range:
        """The likely counts at p, or else those about the widest one that is not at an end."""
        if self._p is not None:
            reach = 25 + 7.5 * math.sqrt(n * self._p * (1 - self._p))
            return range(max(0, int(n * self._p - reach)), min(n, int(n * self._p + reach)) + 1)
        if self._lopsided:
            # The width is smooth in x, and greatest about where the counts and any prior together are even.
            centre = min(max(int(n + self._terms.get("prior_b", 1) - self._terms.get("prior_a", 1)) // 2, 0), n)
            return range(max(0, centre - 100), min(n, centre + 100) + 1)
        # At p = ½ − d the normal interval is 2z√n·d² counts shorter than at ½. Past this, no wobble makes that up.
        reach = 100 + int(n * math.sqrt((2 + self._wobble) / (2 * self._z * math.sqrt(n))))
        return range(max(0, n // 2 - reach), n // 2 + 1)

    def at_least(self, sizes: Iterable[int]) -> list[float]:
        """A quick lower bound for each n, from a few counts. Expected width has none, and is given exactly."""
        return self._measure(list(sizes), quick=self._p is None and not self._lopsided)

    def _measure(self, sizes: list[int], *, quick: bool) -> list[float]:
        cells = []
        for size in sizes:
            middle = self.middle(size)[:: -1 - size // 500 if quick else 1]
            first = np.arange(min(_END_COUNTS, size) if self._p is None else 0)
            cells.append(np.concatenate([first, np.arange(middle.start, middle.stop, middle.step), size - first]))
        x, n = np.concatenate(cells), np.repeat(sizes, list(map(len, cells)))
        lower, upper = citables.binomial(x, n, **self._terms)
        starts = np.cumsum([0, *map(len, cells[:-1])])
        if self._p is None:
            return list(map(float, np.maximum.reduceat(upper - lower, starts)))
        logs = special.xlogy(x, self._p) + special.xlog1py(n - x, -self._p) - special.betaln(x + 1, n - x + 1)
        weighted, total = np.add.reduceat(np.exp(logs) * [upper - lower, np.ones(x.size)], starts, axis=1)
        return list(map(float, weighted / total))


def _outward(start: int, stop: int, step: int) -> Iterator[range]:
    """Batches of n from `start` toward `stop`, which is included."""
    size = 4
    while (stop - start) * step >= 0:
        batch = range(start, stop + step, step)[:size]
        yield batch
        start, size = batch[-1] + step, min(2 * size, 4 + math.isqrt(start) // 4)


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
    target = read_number("width", width, 1e-6, 1) + _ROUNDING
    p = None if p is None else read_number("p", p, 0, 1)
    entry, first = chosen.method, chosen.method.min_n
    if entry.randomized:
        raise InputError(f"the width of {chosen.name} depends on its draw: plan with a method such as mid_p")
    erratic, whole = chosen.name in _ERRATIC, entry.max_count < 10**7
    most = 10**7 if entry.equal_tailed else 500 if whole else 5000 if erratic else 200_000
    too_many = InputError(
        f"that needs more than {most:,} trials, the limit for planning with {chosen.name}: widen the target"
        + ("" if entry.equal_tailed else ", or use clopper_pearson or wilson")
    )
    z = -NormalDist().inv_cdf((1 - chosen.level) / 2)
    guess = 4 * z * z * (0.25 if p is None else p * (1 - p)) / target**2 + 1 / target
    if guess > 1.5 * most:
        raise too_many
    # Discreteness moves a width from its smooth trend by next to nothing if the tails are equal, and otherwise by
    # under this many counts.
    wobble = 0 if entry.equal_tailed else 1 + erratic * math.sqrt(target * guess)
    lopsided = entry.equal_tailed and not entry.symmetric
    checked_parameters = {
        name: read_value(chosen, name, value) for name, value in with_defaults(chosen, parameters).items()
    }
    widths = _Widths(p, z, wobble, lopsided, {"level": chosen.level, "method": chosen.name, **checked_parameters})

    high = min(max(int(guess), first), most)
    while widths.exact(high) > target:
        if high == most:
            raise too_many
        high = min(2 * high, most)
    # A strong prior does the work of many trials.
    while high > 2 * _ALWAYS_TRIED and widths.exact(high // 2) <= target:
        high //= 2
    crossing = bisect_left(range(high), True, lo=max(first, high // 2), key=lambda n: widths.exact(n) <= target)

    # Every n on the other side of the target lies before the widths are more than the wobble away from it.
    few = range(first, min(crossing, _ALWAYS_TRIED) + 1)
    bounds = dict(zip(few, widths.at_least(few), strict=True))
    for start, stop, step in ((crossing - 1, first, -1), (crossing, most, 1)):
        for batch in _outward(start, stop, step):
            bounds |= dict(zip(batch, widths.at_least(batch), strict=True))
            if all(step * (target - bounds[n]) > wobble / n for n in batch):
                break
    least = next(n for n in sorted(bounds) if bounds[n] <= target and widths.exact(n) <= target)

    steady = checked = max([least, *(n + 1 for n in bounds if bounds[n] > target)])
    confirmed = _CONFIRMING_CELLS // len(widths.middle(steady)) if p is None else most
    while checked <= min(max(bounds), steady + confirmed):
        if p is None and widths.exact(checked) > target:
            steady = checked + 1
        checked += 1
    return Plan(least, widths.exact(least), steady, checked - 1)
