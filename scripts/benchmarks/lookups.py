"""One count in a running process: from the tables, off the grid, and p-values."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from astropy.stats import binom_conf_interval
from scipy.stats import binom, binomtest
from statsmodels.stats.proportion import proportion_confint

import citables
from benchmarks.measuring import Result, afresh, best


def lookups() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 501, 10**6)
    x = rng.integers(0, n + 1)
    cells = list(zip(x[:200].tolist(), n[:200].tolist(), strict=True))
    peers: dict[str, Callable[[int, int], object]] = {
        "statsmodels' beta": lambda k, size: proportion_confint(k, size, method="beta"),
        "SciPy's exact": lambda k, size: binomtest(k, size).proportion_ci(),
        "astropy's Wilson": lambda k, size: binom_conf_interval(k, size, 0.95),
    }

    def each(ask: Callable[[int, int], object]) -> None:
        for k, size in cells:
            ask(k, size)

    ours, *theirs = best(partial(each, citables.binomial), *(partial(each, ask) for ask in peers.values()), rounds=5)
    for name, seconds, target in zip(peers, theirs, (50, 0, 0), strict=True):
        yield Result("one lookup, warm", seconds / ours, f"times as fast as {name}", at_least=target)
    ours, beta = best(lambda: citables.binomial(x, n), lambda: proportion_confint(x, n, method="beta"), rounds=2)
    yield Result("a million tabulated pairs", beta / ours, "times as fast as statsmodels' beta", at_least=15)


def off_the_grid() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    sizes = np.exp(rng.uniform(np.log(501), np.log(10**6), 230_000)).astype(int)
    pairs = np.unique([rng.binomial(sizes, rng.beta(0.7, 2, sizes.size)), sizes], axis=1)
    x, n = np.ascontiguousarray(rng.permutation(pairs, axis=1)[:, :200_000])
    cells = list(zip(x[:300].tolist(), n[:300].tolist(), strict=True))

    def each(ask: Callable[..., object], method: str) -> None:
        for k, size in cells:
            ask(k, size, method=method)

    cases = ("clopper_pearson", "beta", 0.7, 0.7), ("lco", "beta", 1, 1), ("wilson", "wilson", 0.2, 1.5)
    for method, peer, most_alone, most_together in cases:
        ours, theirs = best(afresh(each, citables.binomial, method), partial(each, proportion_confint, peer))
        yield Result(f"{method}, one computed cell", ours / theirs, f"of statsmodels' {peer}", at_most=most_alone)
        works = afresh(citables.binomial, x, n, method=method), afresh(proportion_confint, x, n, method=peer)
        ours, theirs = best(*works, rounds=4)
        yield Result(f"{method}, {x.size:,} computed", ours / theirs, f"of statsmodels' {peer}", at_most=most_together)


def p_values() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 5001, 20_000)
    for null in (0.3, 0.01):
        x = rng.binomial(n, null * rng.uniform(0.5, 1.5, n.size))
        tails = [partial(tail, x, n, null) for tail in (binom.cdf, binom.sf)]
        for method, most in (("clopper_pearson", 1.5), ("blaker", 10), ("sterne", 10)):
            ours, below, above = best(partial(citables.p_value, x, n, null=null, method=method), *tails, rounds=4)
            work = f"{method}, {n.size:,} p-values at {null}"
            yield Result(work, ours / (below + above), "of SciPy's two tails", at_most=most)
