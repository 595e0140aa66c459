"""Two groups, beside statsmodels and SciPy; and pairs, beside two groups."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.stats.contingency import odds_ratio
from statsmodels.stats.proportion import confint_proportions_2indep

import citables
from benchmarks.measuring import afresh, beside, beside_s, once_beside_s, one_by_one
from benchmarks.report import Result, Speed

Columns = Sequence[NDArray[np.int64]]


def _scipys_odds_ratio(x1: int, n1: int, x2: int, n2: int) -> object:
    return odds_ratio([[x1, n1 - x1], [x2, n2 - x2]]).confidence_interval()


def _statsmodels_can(cell: list[int]) -> bool:
    """Its score interval fails on some ordinary tables, which are left out."""
    try:
        confint_proportions_2indep(*cell, method="score")
    except ValueError:
        return False
    return True


def _beside_peers(groups: Columns) -> Iterator[Speed]:
    cells = list(filter(_statsmodels_can, np.transpose(groups)[:30].tolist()))
    for method, peer in (("miettinen_nurminen", "score"), ("newcombe", "newcomb")):
        ours = afresh(one_by_one, citables.difference, cells, method=method)
        theirs = partial(one_by_one, confint_proportions_2indep, cells, method=peer)
        yield beside(f"a `{method}` difference", ours, f"statsmodels' `{peer}`", theirs, calls=len(cells))
    ours, theirs = afresh(one_by_one, citables.odds_ratio, cells), partial(one_by_one, _scipys_odds_ratio, cells)
    yield beside("a `conditional` odds ratio", ours, "SciPy's `odds_ratio`", theirs, rounds=5, calls=len(cells))


def _pairs(pairs: Columns, groups: Columns) -> Iterator[Speed]:
    """Tango's interval for columns of paired counts, against the default difference for columns of two groups."""
    works, peer = ((citables.paired_difference, pairs), (citables.difference, groups)), "our `miettinen_nurminen`"
    ours, theirs = (afresh(one_by_one, ask, np.transpose(columns)[:30].tolist()) for ask, columns in works)
    yield beside("a `tango` paired difference", ours, peer, theirs, calls=30)
    ours, theirs = (partial(ask, *columns) for ask, columns in works)
    yield beside("200,000 `tango` paired differences", ours, peer, theirs, rounds=4)


def _slowest_chan_zhang(n: int) -> Speed:
    work = f"`chan_zhang`, the slowest of three at {n} against {n}"
    cells = (3 * n // 5, n, 3 * n // 10, n), (n // 2, n, n // 2, n), (n // 20, n, 0, n)
    calls = [afresh(citables.difference, *cell, method="chan_zhang") for cell in cells]
    timed = [beside_s(work, call, rounds=4) if n <= 100 else once_beside_s(work, call) for call in calls]
    return max(timed, key=lambda speed: speed.ours)


def two_counts() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n1, n2 = rng.integers(31, 1001, (2, 200_000))
    groups = rng.binomial(n1, 0.4), n1, rng.binomial(n2, 0.3), n2
    first_only, second_only, _ = rng.multinomial(n1, [0.2, 0.1, 0.7]).T
    yield from _beside_peers(groups)
    yield beside_s("200,000 `miettinen_nurminen` differences", partial(citables.difference, *groups), rounds=4)
    yield from _pairs((first_only, second_only, n1), groups)
    largest = afresh(citables.odds_ratio, 4_000_000, 10**7, 5_000_000, 10**7)
    yield beside_s("a `conditional` odds ratio for groups of 10⁷", largest)
    yield from map(_slowest_chan_zhang, (100, 500))
