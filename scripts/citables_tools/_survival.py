"""The empirical survival curve, with pointwise limits: Feng et al. (2022), §7.

Up to and at the first censored time every subject's state is known, so the number of survivors is binomial.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import citables
from citables import InputError, Interval
from citables._door import is_missing, procedure, read_number, read_outcome

_LONGEST = 1e100


@dataclass(frozen=True)
class SurvivalCurve:
    """What `survival` returns: S(t) = P(lifetime > t) as a step function. Each step lasts until the next one's time.

    Attributes
    ----------
    time : list of float
        The times at which the steps start: 0 and each distinct lifetime, as far as `end`.
    survivors : list of int
        For each of those times, the number of lifetimes that are longer.
    n : int
        The number of lifetimes, censored or not.
    intervals : Interval
        Lists of estimates and limits. They hold at each time alone, not along the whole curve at once.
    end : float or None
        The first censored time, past which the curve says nothing. None if no lifetime is censored.

    Examples
    --------
    >>> from citables_tools import survival
    >>> curve = survival([4, 9, 30], events=[1, 1, 0])
    >>> curve.time, curve.survivors, curve.end
    ([0.0, 4.0, 9.0, 30.0], [3, 2, 1, 1], 30.0)
    """

    time: list[float]
    survivors: list[int]
    n: int
    intervals: Interval
    end: float | None = None

    def step(self, time: float) -> int:
        """Find the step that a time falls in.

        Parameters
        ----------
        time : float
            A time from 0 to `end`.

        Returns
        -------
        int
            The position of the step in `time`, `survivors` and the lists of `intervals`.

        Examples
        --------
        >>> from citables_tools import survival
        >>> survival([4, 9, 30]).step(10)
        2
        """
        time = read_number("time", time, 0, _LONGEST)
        if self.end is not None and time > self.end:
            raise InputError(
                f"a lifetime is censored at {self.end:.15g}, so the survivors at {time:.15g} cannot be counted: "
                f"ask for a time up to {self.end:.15g}, or use a Kaplan–Meier estimate"
            )
        return bisect_right(self.time, time) - 1

    def at(self, time: float) -> Interval:
        """The estimate and limits for the chance of surviving past a time.

        Parameters
        ----------
        time : float
            A time from 0 to `end`.

        Returns
        -------
        citables.Interval
            The binomial interval for the survivors at that time, out of `n`.

        Examples
        --------
        >>> from citables_tools import survival
        >>> survival([4, 9, 30, 41]).at(10).estimate
        0.5
        """
        found, step = self.intervals, self.step(time)
        fields = found.to_dict()
        parameters = {name: fields[name][step] for name in procedure("binomial", found.method).method.parameters}
        terms: dict[str, Any] = {"level": found.level, "method": found.method, "side": found.side}
        return citables.binomial(self.survivors[step], self.n, **terms, **parameters)

    def to_frame(self) -> Any:
        """The curve as a DataFrame.

        Returns
        -------
        pandas.DataFrame
            A row for each step, with its ``time`` and ``survivors``, and then the columns of its interval.

        Examples
        --------
        >>> from citables_tools import survival
        >>> survival([4, 9, 30]).to_frame().survivors.tolist()
        [3, 2, 1, 0]
        """
        frame = self.intervals.to_frame()
        return frame.assign(time=self.time, survivors=self.survivors)[["time", "survivors", *frame.columns]]


def _vector(name: str, values: Any) -> Any:
    """Check that the values are one column. Any kind of array is returned as a NumPy array."""
    if hasattr(values, "__array__"):
        import numpy as np

        values = np.asanyarray(values)
    if isinstance(values, (str, bytes, Mapping)) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, with an entry for each lifetime, not {values!r:.80}")
    if getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be one column, but has the shape {getattr(values, 'shape', ())}")
    return values


def _paired(times: Any, events: Any) -> tuple[list[Any], list[Any]]:
    """The times and events as lists in the same order. Two Series are paired by their labels."""
    given = {"times": times, "events": events}
    vectors = {name: _vector(name, values) for name, values in given.items()}
    if any(isinstance(values, (set, frozenset)) for values in given.values()):
        raise InputError("a set has no order to pair times and events by: give lists")
    if all(hasattr(values, "__array__") for values in given.values()):
        from citables._door import align

        if len(align(given, vectors)) > 1:
            raise InputError("times and events lie along different dimensions: give both the same one")
    times, events = map(list, vectors.values())
    if len(times) != len(events):
        raise InputError(f"there are {len(times):,} times and {len(events):,} events: give one event for each time")
    return times, events


def _ended(at: int, event: object) -> bool:
    if (ended := None if is_missing(event) else read_outcome(event)) is None:
        raise InputError(
            f"the event at position {at} must be 1 or true (ended), or 0 or false (censored), not {event!s:.40}"
        )
    return ended


def survival(
    times: Iterable[float],
    events: Iterable[object] | None = None,
    *,
    level: float | str = 0.95,
    method: str = "lco",
    side: str = "both",
    **parameters: Any,
) -> SurvivalCurve:
    """The survival curve of some lifetimes, as far as the first that is censored. Ties are allowed.

    Parameters
    ----------
    times : list, array or Series
        Each subject's lifetime, or the time at which it was censored.
    events : list, array or Series, optional
        1, true, yes or Y where the lifetime was seen to end; 0, false, no or N where it is only known to be longer.
        Two Series are paired by label. By default no lifetime is censored.
    level, method, side, **parameters
        As for `citables.binomial`.

    Returns
    -------
    SurvivalCurve
        The steps of the curve, each with its estimate and limits. `plot_survival` draws it.

    References
    ----------
    Feng, K., Leemis, L. M. and Sasinowska, H. (2022). RMSE-minimizing confidence intervals for the binomial
    parameter. Computational Statistics 37, 1855–1885. Section 7.

    Examples
    --------
    >>> curve = survival([16, 23, 38, 94, 99, 141, 197], method="rmse_smooth")
    >>> [round(limit, 3) for limit in curve.at(95)]
    [0.159, 0.739]
    >>> stopped = survival([4, 9, 30, 30, 30], events=[1, 1, 0, 0, 0])
    >>> stopped.end, stopped.at(30).estimate
    (30.0, 0.6)
    """
    given, marks = (_vector("times", times), None) if events is None else _paired(times, events)
    lifetimes = [read_number(f"the lifetime at position {at}", time, 0, _LONGEST) for at, time in enumerate(given)]
    if not lifetimes:
        raise InputError("times is empty: give at least one lifetime")
    n = len(lifetimes)
    ended = [True] * n if marks is None else [_ended(at, event) for at, event in enumerate(marks)]
    end = min((time for at, time in enumerate(lifetimes) if not ended[at]), default=None)
    deaths = sorted(time for at, time in enumerate(lifetimes) if ended[at] and (end is None or time <= end))
    steps = sorted({0.0, *deaths, end or 0.0})
    survivors = [n - bisect_right(deaths, time) for time in steps]
    intervals = citables.binomial(survivors, n, level=level, method=method, side=side, **parameters)
    return SurvivalCurve(steps, survivors, n, intervals, end)
