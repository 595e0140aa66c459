"""Whole procedures, large counts, and the slowest calls within the documented reach."""

import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import citables
import citables_tools
from benchmarks.measuring import Work, afresh, beside, beside_s, between_samples_of_s, once_beside_s
from benchmarks.processes import light_interpreter, python
from benchmarks.report import Memory, Result
from citables_generator import find


def _procedure(method: str, n: int) -> Work:
    return afresh(find("binomial", method).compute, np.arange(n + 1), n, 0.95)


def _peak_bytes(work: Work) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def procedures() -> Iterator[Result]:
    methods = "lco", "crow", "blyth_still", "blaker", "sterne", "mid_p", "blyth_still_casella"
    for method, n in [*((method, 1000) for method in methods), ("rmse", 15), ("rmse", 100)]:
        yield beside_s(f"`{method}`, n = {n:,}", _procedure(method, n))
    yield once_beside_s("`rmse_smooth`, n = 100,000", afresh(citables.binomial, 3, 10**5, method="rmse_smooth"))
    large, small = (_procedure("lco", n) for n in (10_000, 1000))
    yield beside("`lco`, n = 10,000", large, "`lco`, n = 1,000", small)
    yield Memory("`lco`, n = 10,000 against 1,000", _peak_bytes(large) / _peak_bytes(small), "times")


#: The greatest of many single timings is mostly noise, so the cells that seem slowest are timed again.
_SLOWEST_CELL = """
import random, time, citables

def seconds(method, level, x):
    citables._answering._compute.cache_clear()
    start = time.process_time()
    citables.binomial(x, 10**12, level=level, method=method)
    return time.process_time() - start

rng = random.Random(0)
methods, levels = ("clopper_pearson", "mid_p", "jeffreys", "lco", "wilson"), (0.5, 0.95, 0.999999999999)
cells = [(method, level, rng.randrange(10**12)) for method in methods for level in levels for _ in range(300)]
cells.sort(key=lambda cell: seconds(*cell))
print(max(min(seconds(*cell) for _ in range(3)) for cell in cells[-20:]))
"""


def _slowest_cell(scratch: str, interpreter: object) -> float:
    return float(python(_SLOWEST_CELL, scratch, interpreter))


def large_counts(scratch: str) -> Iterator[Result]:
    for install, interpreter in (("full", sys.executable), ("light", light_interpreter(scratch))):
        work = f"the slowest binomial interval at n = 10¹², in the {install} install"
        yield between_samples_of_s(work, partial(_slowest_cell, scratch, interpreter))
    half = afresh(citables.hypergeometric, 2 * 10**8, 5 * 10**8, 10**9)
    yield beside_s("hypergeometric `equal_tailed`, half of a lot of 10⁹", half)
    for method in ("lco", "bartroff_lorden_wang"):
        every_x = afresh(citables.hypergeometric, np.arange(1001), 1000, 10**5, method=method)
        yield beside_s(f"hypergeometric `{method}`, every x for 1,000 of 10⁵", every_x, rounds=3)
    # Not the backgrounds of the tables, which would be looked up.
    x, backgrounds = np.arange(21)[:, None], np.arange(10) / 2 + 0.01
    for method in ("feldman_cousins", "feldman_cousins_plain", "kraft_burrows_nousek"):
        table = afresh(citables.poisson, x, method=method, level=0.9, background=backgrounds)
        yield beside_s(f"`{method}`, a table of 210 intervals", table)
    yield beside_s("`cmc`, x = 10⁴ and r = 5", afresh(citables.negative_binomial, 10**4, 5, method="cmc"))


def slowest_calls() -> Iterator[Result]:
    """The slowest that are known within the documented reach. Each is timed once."""
    highest, figures, plan = 0.999999999999, citables.performance, citables_tools.trials_for_width
    least = partial(citables.min_coverage, 0, 1e5)
    geometric = partial(least, 1, distribution="negative_binomial")
    signal = partial(least, distribution="poisson", method="feldman_cousins", background=1e5)
    at_many_means = partial(citables.coverage, np.linspace(0, 1e5, 1001), 1, distribution="negative_binomial")
    calls: dict[str, Work] = {
        "`performance` of `lco_adjusted`": partial(figures, 10**5, method="lco_adjusted", level=0.5),
        "`performance` of `cloglog`": partial(figures, 10**5, method="cloglog", level=highest),
        "`performance` of `shortest_randomized`": partial(figures, 1000, method="shortest_randomized", level=highest),
        "`min_coverage` of `feldman_cousins`": partial(signal, level=0.5),
        "`min_coverage` of the negative binomial's `equal_tailed`": partial(geometric, level=highest),
        "`min_coverage` of `cmc`": partial(geometric, method="cmc"),
        "`coverage` of `cmc` at 1,001 means": partial(at_many_means, method="cmc"),
        "a plan by `lco`, for a rare event": partial(plan, 2e-5, 0),
        "a plan by `blaker`, at p = ½": partial(plan, 0.0016, 0.5, method="blaker", level=0.5),
        "a plan by `blaker`, for the widest interval": partial(plan, 0.0016, method="blaker", level=0.5),
        "a plan by `blaker`, for a rare event": partial(plan, 0.00012, 0.0001, method="blaker"),
    }
    for work, call in calls.items():
        yield once_beside_s(work, afresh(call))
