"""Many independent equations at once.

Each element stops by its own test, so its answer does not depend on the batch. A function is called with
trial points and the rows that they belong to.
"""

from collections.abc import Callable

import numpy as np

from citables_generator._maths.elementary import Floats, Mask, Rows

_MOST_STEPS = 300
_LONGEST_STEP = 8.0


def newton(
    function: Callable[[Floats, Rows], tuple[Floats, Floats]],
    start: Floats,
    low: Floats | float = -np.inf,
    high: Floats | float = np.inf,
    tolerance: float = 1e-11,
) -> Floats:
    """Where a function, given with its slope, rises through zero. Bisects when a step leaves the bracket.

    The last step is at most `tolerance` and is still taken, so the error left is far smaller.
    """
    roots = np.empty(start.size)
    rows = np.arange(start.size)
    t, low, high = np.broadcast_arrays(start, low, high)
    for _ in range(_MOST_STEPS):
        if not rows.size:
            return roots
        value, slope = function(t, rows)
        if np.isnan(value).any():
            break
        low, high = np.where(value < 0, t, low), np.where(value > 0, t, high)
        step = np.where(value == 0, 0.0, -value / slope)
        usable = (value == 0) | ((slope > 0) & (slope < np.inf))
        done = usable & (np.abs(step) <= tolerance)
        t_next = t + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        lost = ~(done | (usable & (low < t_next) & (t_next < high)))
        if lost.any():
            middle = np.clip((low + high) / 2, t - 1, t + 1)
            t_next = np.where(lost, middle, t_next)
            done |= high - low <= 4e-16 * np.maximum(np.abs(t), 1)
        roots[rows] = t_next
        rows, t, low, high = rows[~done], t_next[~done], low[~done], high[~done]
    raise ArithmeticError("a root was not found")


def bracket(
    function: Callable[[Floats, Rows], Floats],
    ends: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    tolerance: float = 1e-14,
) -> tuple[Floats, Floats]:
    """Close in on a change of sign, which may be a jump, by the method of Chandrupatla (1997).

    Returns the point where the function is at most 0 and the point where it is above, a relative
    `tolerance` apart.
    """
    (a, b), (fa, fb) = ends, values
    under, over = np.empty(a.size), np.empty(a.size)
    rows = np.arange(a.size)
    share = np.clip(np.nan_to_num(fa / (fa - fb), nan=0.5), 0.01, 0.99)
    for _ in range(_MOST_STEPS):
        if not rows.size:
            return under, over
        trial = a + share * (b - a)
        value = function(trial, rows)
        same = (value > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        a, fa = trial, value
        under[rows], over[rows] = np.where(fa > 0, b, a), np.where(fa > 0, a, b)
        least = (tolerance * np.maximum(np.abs(a), np.abs(b)) + 1e-40) / np.abs(b - a) / 2
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        smooth = (phi * phi < xi) & ((1 - phi) * (1 - phi) < 1 - xi)
        inverse = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = np.clip(np.where(smooth, inverse, 0.5), least, 1 - least)
        going = least < 0.5
        rows = rows[going]
        a, b, fa, fb, share = (array[going] for array in (a, b, fa, fb, share))
    raise ArithmeticError("a change of sign was not found")


def first_true(test: Callable[[Floats, Rows], Mask], guess: Floats, low: Floats, high: Floats) -> Floats:
    """The least whole number in (low, high] that passes a test which, once passed, stays passed.

    `high` is taken to pass. The search gallops away from the guess, so a good guess costs two tests.
    """
    found = np.array(high)
    rows = np.flatnonzero(high - low > 1)
    low, high = low[rows], high[rows]
    trial = np.clip(guess[rows], low + 1, high - 1)
    stride = 1.0
    while rows.size:
        passed = test(trial, rows)
        low, high = np.where(passed, low, trial), np.where(passed, trial, high)
        found[rows] = high
        middle = np.floor((low + high) / 2)
        trial = np.where(passed, np.fmax(high - stride, middle), np.minimum(low + stride, middle))
        going = high - low > 1
        rows, low, high, trial = rows[going], low[going], high[going], trial[going]
        stride *= 2
    return found
