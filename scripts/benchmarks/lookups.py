"""One count in a running process: from the tables, off the grid, and p-values."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from astropy.stats import binom_conf_interval
from numpy.typing import NDArray
from scipy.stats import binom, binomtest
from statsmodels.stats.proportion import proportion_confint

import citables
from benchmarks.measuring import afresh, beside, best, one_by_one
from benchmarks.report import Result, Speed

Counts = NDArray[np.int64]


def lookups() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 501, 10**6)
    x = rng.integers(0, n + 1)
    cells = np.transpose([x, n])[:200].tolist()
    beta = partial(proportion_confint, method="beta")
    peers: list[tuple[str, str, Callable[[int, int], object]]] = [
        ("one lookup", "statsmodels' `beta`", beta),
        ("one lookup, beside astropy", "astropy's Wilson", lambda k, size: binom_conf_interval(k, size, 0.95)),
        ("one lookup, beside SciPy", "SciPy's exact", lambda k, size: binomtest(k, size).proportion_ci()),
    ]
    ours = partial(one_by_one, citables.binomial, cells)
    for work, peer, ask in peers:
        yield beside(work, ours, peer, partial(one_by_one, ask, cells), calls=len(cells))

    at_once = partial(citables.binomial, x, n)
    yield beside("a million lookups, as arrays", at_once, "statsmodels' `beta`", partial(beta, x, n), rounds=3)


def _different_cells(beta_shapes: tuple[float, float]) -> Sequence[Counts]:
    """The x and n of 200,000 cells that no shipped table has, with p drawn from a beta distribution."""
    rng = np.random.default_rng(0)
    sizes = np.exp(rng.uniform(np.log(501), np.log(10**6), 230_000)).astype(int)
    pairs = np.unique([rng.binomial(sizes, rng.beta(*beta_shapes, sizes.size)), sizes], axis=1)
    return list(np.ascontiguousarray(rng.permutation(pairs, axis=1)[:, :200_000]))


def _as_arrays(work: str, method: str, peer: str, columns: Sequence[Counts]) -> Speed:
    ours = afresh(citables.binomial, *columns, method=method)
    return beside(work, ours, f"statsmodels' `{peer}`", partial(proportion_confint, *columns, method=peer), rounds=6)


def off_the_grid() -> Iterator[Result]:
    columns = _different_cells((0.7, 2))
    cells = np.transpose(columns)[:300].tolist()
    for method, peer in (("clopper_pearson", "beta"), ("lco", "beta"), ("wilson", "wilson")):
        ours = afresh(one_by_one, citables.binomial, cells, method=method)
        theirs = partial(one_by_one, proportion_confint, cells, method=peer)
        yield beside(f"`{method}`, one interval", ours, f"statsmodels' `{peer}`", theirs, calls=len(cells))
        yield _as_arrays(f"`{method}`, 200,000 as arrays", method, peer, columns)
    yield _as_arrays("`wilson`, 200,000 as arrays, with p uniform", "wilson", "wilson", _different_cells((1, 1)))


def p_values() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 5001, 20_000)
    for null in (0.3, 0.01):
        x = rng.binomial(n, null * rng.uniform(0.5, 1.5, n.size))
        tails = [partial(tail, x, n, null) for tail in (binom.cdf, binom.sf)]
        for method in ("clopper_pearson", "blaker", "sterne"):
            ours, below, above = best(partial(citables.p_value, x, n, null=null, method=method), *tails)
            yield Speed(f"`{method}`, at a null of {null}", "SciPy's two tails", ours, below + above)
