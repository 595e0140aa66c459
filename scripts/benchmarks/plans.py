"""Plans that try every n. They run on all cores, so they are timed by the clock."""

import time
from collections.abc import Iterator

from benchmarks.measuring import afresh, once_beside_s
from benchmarks.report import Result
from citables_tools import trials_for_width


def ordinary_plans() -> Iterator[Result]:
    for method in ("crow", "lco_adjusted", "rmse"):
        plan = afresh(trials_for_width, 0.15, method=method)
        yield once_beside_s(f"`{method}`, a width of 0.15", plan, time.perf_counter)


def slowest_plans() -> Iterator[Result]:
    """Each goes to its method's limit on n, at the level where the method is slowest."""
    for method, width, p in (
        ("crow", 0.0105, 0.4),
        ("blyth_still", 0.0114, None),
        ("lco_adjusted", 0.0329, None),
        ("rmse_smooth", 0.0032, 0.002),
        ("rmse", 0.04, None),
    ):
        plan = afresh(trials_for_width, width, p, method=method, level=0.5)
        yield once_beside_s(f"`{method}`, to its largest n", plan, time.perf_counter)
