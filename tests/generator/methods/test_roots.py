"""Equal-tailed and shortest limits against their defining equations, in 40 digits."""

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

import citables
from oracles import above, alpha, cell, has_root, term

LEVELS = [0.5, 0.95, 0.999999999999]
# (999, 10089) is where SciPy 1.17.1's beta quantile is wrong; small x in 10^9 is where its tail is.
CELLS = [(1, 2), (3, 20), (50, 100), (999, 10089), (1, 10**9), (30, 10**9), (1000, 10**9), (10**5, 10**7)]
# SciPy 1.17.1's lower gamma tail is wrong far below a mean of 10^6.
COUNTS = [1, 7, 300, 30_000, 10**6]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("distribution", "method", "x", "n"),
    [("binomial", "clopper_pearson", *c) for c in CELLS] + [("poisson", "garwood", x, None) for x in COUNTS],
)
def test_exact_limits_are_roots_rounded_outward(distribution, method, x, n, level):
    lower, upper = cell(method, x, n or 1, level, distribution)
    tail = alpha(level) / 2
    assert above(x, n, lower) <= tail < above(x, n, lower * (1 + 1e-11))
    assert 1 - above(x + 1, n, upper) <= tail < 1 - above(x + 1, n, upper * (1 - 1e-11))


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("x", "n"), CELLS + [(x, None) for x in COUNTS])
def test_mid_p(x, n, level):
    lower, upper = cell("mid_p", x, n or 1, level, "binomial" if n else "poisson")

    def tail(p):
        return above(x + 1, n, p) + term(x, n, p) / 2 if n is None or p < 1 else 1

    assert has_root(lambda p: tail(p) - alpha(level) / 2, lower)
    assert has_root(lambda p: 1 - tail(p) - alpha(level) / 2, upper)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("x", "n"), [(3, 20), (50, 100), (1, 10**9), (30, 10**9), (5, None), (300, None)])
def test_jeffreys(x, n, level):
    def posterior(p):
        if n is None:
            return mp.gammainc(x + 0.5, 0, p, regularized=True)
        return mp.betainc(x + 0.5, n - x + 0.5, 0, p, regularized=True)

    lower, upper = cell("jeffreys", x, n or 1, level, "binomial" if n else "poisson")
    assert has_root(lambda p: posterior(p) - alpha(level) / 2, lower)
    assert has_root(lambda p: 1 - posterior(p) - alpha(level) / 2, upper)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("x", "n"), [*CELLS[1:], (5 * 10**8, 10**9)])
def test_likelihood_ratio(x, n, level):
    squared = 2 * mp.erfinv(1 - alpha(level)) ** 2
    for limit in cell("likelihood_ratio", x, n, level):
        assert has_root(lambda p: 2 * mp.log(term(x, n, mp.mpf(x) / n) / term(x, n, p)) - squared, limit)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("x", "r"), [(1, 1), (4, 30), (200, 3), (2, 10**9), (10**9, 2)])
def test_negative_binomial(x, r, level):
    lower, upper = map(mp.mpf, cell("equal_tailed", x, r, level, "negative_binomial"))
    tail = alpha(level) / 2
    assert above(x, x + r - 1, lower / (lower + r)) <= tail
    assert has_root(lambda mean: above(x, x + r - 1, mean / (mean + r)) - tail, lower)
    assert 1 - above(x + 1, x + r, upper / (upper + r)) <= tail
    assert has_root(lambda mean: 1 - above(x + 1, x + r, mean / (mean + r)) - tail, upper)


def g(p, n, x, y):
    return (1 - mp.mpf(y)) * above(x, n, p) + y * above(x + 1, n, p)


@pytest.mark.parametrize("y", [0, 0.3, 1])
@pytest.mark.parametrize(("x", "n"), [(3, 20), (17, 20), (30, 10**9)])
def test_stevens(x, n, y):
    lower, upper, *_ = cell("stevens", x, n, 0.95, y=y)
    assert has_root(lambda p: g(p, n, x, y) - 0.025, lower)
    assert has_root(lambda p: g(p, n, x, y) - 0.975, upper)


def test_stevens_has_no_end_rule():
    assert cell("stevens", 0, 10, 0.95, y=0.01) == (0, 0)
    assert cell("stevens", 10, 10, 0.95, y=0.99) == (1, 1)
    assert has_root(lambda p: g(p, 10, 0, 0.99) - 0.025, cell("stevens", 0, 10, 0.95, y=0.99)[0])


@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999999])
@pytest.mark.parametrize(("x", "n", "y"), [(2, 20, 0), (3, 20, 0.6), (10, 20, 0.9), (2, 10**9, 0.2), (900, 10**4, 0)])
def test_shortest_intervals_have_equal_densities_and_the_level(x, n, y, level):
    lower, upper, gamma1 = cell("shortest_randomized", x, n, level, y=y)

    def density(p, k):
        return (1 - y) * term(k - 1, n - 1, mp.mpf(p)) + y * term(k, n - 1, mp.mpf(p))

    assert density(lower, x) / density(upper, x + 1) == pytest.approx(1, abs=1e-10)
    assert g(lower, n, x, y) / gamma1 == pytest.approx(1, abs=1e-10)
    assert (1 - g(upper, n, x + 1, y) + gamma1) / alpha(level) == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("level", [0.5, 0.8, 0.99])
@pytest.mark.parametrize("y", [0, 0.1, 0.45, 0.7, 0.995])
@pytest.mark.parametrize(("x", "n"), [(1, 2), (1, 3), (1, 4), (2, 4), (2, 5), (1, 12)])
def test_no_split_is_shorter_with_few_trials(x, n, y, level):
    def quantile(k, tail):
        def excess(p):
            return (1 - y) * stats.binom.sf(k - 1, n, p) + y * stats.binom.sf(k, n, p) - tail

        return 1 if excess(1) <= 0 else optimize.brentq(excess, 0, 1, xtol=1e-14)

    lengths = [quantile(x + 1, level + split) - quantile(x, split) for split in np.linspace(0, 1 - level, 9)]
    lower, upper, _ = cell("shortest_randomized", x, n, level, y=y)
    assert upper - lower <= min(lengths) + 1e-9


@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999999])
@pytest.mark.parametrize(("x", "n"), [(1, 3), (3, 20), (30, 10**9)])
def test_hpd(x, n, level):
    lower, upper = map(mp.mpf, cell("hpd", x, n, level))
    heights = [(x - 0.5) * mp.log(p) + (n - x - 0.5) * mp.log1p(-p) for p in (lower, upper)]
    outside = 1 - mp.betainc(x + 0.5, n - x + 0.5, lower, upper, regularized=True)
    assert abs(heights[0] - heights[1]) < 1e-9
    assert outside / alpha(level) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("x", [1, 7, 10**12])
def test_poisson_likelihood_ratio(x, level):
    squared = 2 * mp.erfinv(1 - alpha(level)) ** 2
    for limit in cell("likelihood_ratio", x, 1, level, "poisson"):
        assert has_root(lambda mean: 2 * (x * mp.log(x / mean) - x + mean) - squared, limit, 1e-13)
    assert cell("likelihood_ratio", 0, 1, level, "poisson") == pytest.approx((0, float(squared / 2)), rel=1e-13)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("x", "n", "a", "b"), [(3, 20, 1, 1), (1, 2, 0.001, 40), (2, 10**12, 0.3, 2), (0, 10**12, 0.3, 1)]
)
def test_bayes(x, n, a, b, level):
    def posterior(p):
        return mp.betainc(x + mp.mpf(a), n - x + mp.mpf(b), 0, p, regularized=True)

    lower, upper = cell("bayes", x, n, level, prior_a=a, prior_b=b)
    assert has_root(lambda p: posterior(p) - alpha(level) / 2, lower) if x else lower == 0
    assert has_root(lambda p: 1 - posterior(p) - alpha(level) / 2, upper)
    assert cell("bayes", x, n, level, prior_a=0.5, prior_b=0.5) == cell("jeffreys", x, n, level)


@pytest.mark.parametrize("level", ["0.5", "0.95", "0.999999999999"])
@pytest.mark.parametrize("x", [1000, 1001, 10**6, 10**12])
def test_geometric_limits_lie_just_outside_their_closed_forms(x, level):
    found = citables.negative_binomial(x, 1, level=float(level))
    with mp.workdps(60):
        tail = (1 - mp.mpf(level)) / 2
        lower, upper = (p / (1 - p) for p in (mp.root(tail, x), mp.root(1 - tail, x + 1)))
        assert 0 < 1 - found[0] / lower < 1e-12
        assert 0 < found[1] / upper - 1 < 1e-12
