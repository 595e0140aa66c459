"""Which numbers of trials meet a target width, for the methods that need not be tried at every n.

Beyond the first 200, an n is passed over only on one of two assumptions. Neither is proved.

- A smooth method's width does not cross the target and come back between two n that are 1% apart.
- For any other method, n × width falls little as n grows, since more trials spread the counts and no acceptance set
  gets shorter. `_greatest_fall` says how little.
"""

from itertools import pairwise

from citables_tools._planning.widths import Widths

#: Every n up to here is tried, since some methods are deceptively narrow with few trials.
_ALWAYS_TRIED = 200
_SMOOTH_RATIO = 1.01


def meets(width: float, target: float) -> bool:
    """A strict limit lies slightly outside the true one, so a width that is the target to 12 digits meets it too."""
    return width <= target or float(f"{width:.12g}") == target


def _greatest_fall(widths: Widths, n: int) -> float:
    """The most by which n × width is assumed to fall after n: half a count, or less for an expected width.

    A limit that jumps moves an expected width only in proportion to the chance of its count, which shrinks as the
    standard deviation grows. Brute force finds falls of at most half of this, for n from 200 to 500 and at levels
    from 0.5 to 1 − 1e-12.
    """
    return 0.5 if widths.p is None else 0.5 / (1 + widths.deviation(n))


def _is_settled(widths: Widths, target: float, low: int, high: int, found: dict[int, float]) -> bool:
    """Whether every n between two that were tried is on the same side of the target as they are."""
    if high == low + 1:
        return True
    if meets(found[low], target) != meets(found[high], target):
        return False
    if widths.smooth:
        return high <= _SMOOTH_RATIO * low
    fall = _greatest_fall(widths, low)
    narrowest, widest = (low * found[low] - fall) / high, (high * found[high] + fall) / low
    return narrowest > target or widest <= target


def deciding_widths(widths: Widths, target: float, last: int) -> dict[int, float]:
    """Quick widths at enough n, up to `last`, to show the first n that meets the target and the last that misses it."""
    found: dict[int, float] = {}
    sizes = sorted({*range(widths.chosen.method.min_n, min(_ALWAYS_TRIED, last) + 1), last})
    while sizes:
        found.update(zip(sizes, widths.at(sizes, quick=True), strict=True))
        gaps = list(pairwise(sorted(found)))
        if widths.quick_is_exact(last):
            # A plan says nothing of the n between the first that meets the target and the last that misses it.
            first_met = min((n for n in found if meets(found[n], target)), default=last)
            last_missed = max((n for n in found if not meets(found[n], target)), default=0)
            gaps = [(low, high) for low, high in gaps if low < first_met or high > last_missed]
        sizes = [(low + high) // 2 for low, high in gaps if not _is_settled(widths, target, low, high, found)]
    return found
