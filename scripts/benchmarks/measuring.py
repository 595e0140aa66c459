"""Timing work beside a peer or the yardstick S, closely enough that a drift in the machine's speed falls on both."""

import math
import resource
import statistics
import time
import timeit
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from statsmodels.stats.proportion import proportion_confint

from benchmarks.report import Speed
from citables import _answering
from citables_generator._methods._shared import best_sets
from citables_generator._methods._shared import whole_procedures as whole

Work = Callable[[], object]

#: S is the time that this takes.
yardstick = partial(proportion_confint, np.arange(1001), 1000, method="beta")
#: Quick work is repeated until it has taken about this many seconds.
_SECONDS_A_TURN = 0.03


def processor_seconds() -> float:
    """Those of this process and of its finished children. Other work on the machine moves them less than the clock."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best(*works: Work, rounds: int = 8) -> list[float]:
    """The best time of each. They take turns, so that a slow spell of the machine falls on all alike."""
    least = [math.inf] * len(works)
    for _ in range(rounds):
        for at, work in enumerate(works):
            repeats = max(1, int(_SECONDS_A_TURN / least[at]))
            least[at] = min(least[at], timeit.timeit(work, timer=processor_seconds, number=repeats) / repeats)
    return least


def beside(name: str, ours: Work, peer: str, theirs: Work, *, rounds: int = 8, calls: int = 1) -> Speed:
    """Where each work is a loop of several `calls`, the times are those of one."""
    our_seconds, their_seconds = best(ours, theirs, rounds=rounds)
    return Speed(name, peer, our_seconds / calls, their_seconds / calls)


def beside_s(name: str, work: Work, *, rounds: int = 8) -> Speed:
    return beside(name, work, "S", yardstick, rounds=rounds)


def samples_of_s(count: int) -> list[float]:
    return timeit.repeat(yardstick, timer=time.process_time, number=1, repeat=count)


def between_samples_of_s(name: str, measure: Callable[[], float]) -> Speed:
    """For work that is measured once, and so at the machine's usual speed. It is held to the median S, not the best."""
    before = samples_of_s(50)
    seconds = measure()
    return Speed(name, "S", seconds, statistics.median(before + samples_of_s(50)))


def once_beside_s(name: str, work: Work, timer: Callable[[], float] = processor_seconds) -> Speed:
    return between_samples_of_s(name, partial(timeit.timeit, work, timer=timer, number=1))


def afresh(work: Callable[..., object], *values: object, **named: object) -> Work:
    """Work that nothing is remembered for."""

    def run() -> object:
        for remembered in (_answering._compute, whole.solved, best_sets._procedure):
            remembered.cache_clear()
        return work(*values, **named)

    return run


def one_by_one(ask: Callable[..., object], cells: Sequence[Sequence[int]], **terms: str) -> None:
    for cell in cells:
        ask(*cell, **terms)
