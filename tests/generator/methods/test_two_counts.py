"""The light methods for two counts, against their definitions in 60 digits, in exact fractions, and against peers."""

import math
import random
from fractions import Fraction
from itertools import product
from math import comb

import mpmath as mp
import pytest
from scipy.stats.contingency import odds_ratio as scipy_odds_ratio
from statsmodels.stats.proportion import confint_proportions_2indep
from statsmodels.stats.rates import confint_poisson_2indep

import citables
from citables_generator import find
from oracles import above, alpha, has_root, term

LEVELS = 0.5, 0.95, 0.999999999999


@pytest.fixture(autouse=True)
def _sixty_digits():
    with mp.workdps(60):
        yield


def cells(count, most, seed):
    """Sizes of every order, with counts at and near both ends as often as between them."""
    rng = random.Random(seed)

    def group():
        n = rng.choice([most, round(most ** rng.random())])
        few = min(n, rng.choice([0, 0, 1, 2, 9]))
        return rng.choice([few, n - few, rng.randint(0, n), n // 3]), n

    return [(*group(), *group(), rng.choice(LEVELS)) for _ in range(count)]


def critical(method, n1, n2, level):
    z = mp.sqrt(2) * mp.erfinv(1 - alpha(level))
    return z * mp.sqrt(mp.mpf(n1 + n2) / (n1 + n2 - 1)) if method == "miettinen_nurminen" else z


def difference_score(x1, n1, x2, n2, delta):
    """With the restricted fit from the cubic of Miettinen and Nurminen (1985)."""
    total, m = n1 + n2, x1 + x2
    b = ((n1 + 2 * n2) * delta - total - m) / total
    g = ((n2 * delta - total - 2 * x2) * delta + m) / total
    u, v = mp.sqrt(b * b / 9 - g / 3), b**3 / 27 - b * g / 6 + x2 * delta * (1 - delta) / total / 2
    p2 = 2 * u * mp.cos((mp.pi + mp.acos(max(-1, min(1, v / u**3)))) / 3) - b / 3
    p1 = p2 + delta
    return (mp.mpf(x1) / n1 - mp.mpf(x2) / n2 - delta) / mp.sqrt(p1 * (1 - p1) / n1 + p2 * (1 - p2) / n2)


@pytest.mark.parametrize("method", ["miettinen_nurminen", "mee"])
def test_score_differences(method):
    for x1, n1, x2, n2, level in cells(300, 10**9, 1):
        limits = citables.difference(x1, n1, x2, n2, level=level, method=method)
        c, allowed = critical(method, n1, n2, level), 1e-11 * max(map(abs, limits))
        for limit, sign in zip(map(mp.mpf, limits), (1, -1), strict=True):
            outer, inner = limit - sign * allowed, limit + sign * allowed
            assert sign * outer <= -1 or sign * difference_score(x1, n1, x2, n2, outer) > c
            assert sign * difference_score(x1, n1, x2, n2, inner) < c


def test_a_tiny_difference_of_huge_groups_keeps_its_digits():
    x1, n1, x2, n2 = 333_333_333, 999_999_998, 333_333_334, 1_000_000_001 - 2
    found = citables.difference(x1, n1, x2, n2, level=0.5, side="lower")
    assert found.lower == found.estimate == pytest.approx(Fraction(x1, n1) - Fraction(x2, n2), rel=1e-15, abs=0)


def ratio_score(x1, n1, x2, n2, rho):
    m, linear = x1 + x2, (n1 + x2) * rho + x1 + n2
    p2 = 2 * m / (linear + mp.sqrt(linear**2 - 4 * (n1 + n2) * rho * m))
    p1 = rho * p2
    variance = p1 * (1 - p1) / n1 + rho**2 * p2 * (1 - p2) / n2
    return (mp.mpf(x1) / n1 - rho * x2 / n2) / mp.sqrt(variance)


def odds_score(x1, n1, x2, n2, theta):
    m = x1 + x2
    a, b, c = theta - 1, theta * (n1 + m) + n2 - m, theta * n1 * m
    fit = 2 * c / (b + mp.sqrt(b * b - 4 * a * c))
    return (x1 - fit) * mp.sqrt(1 / fit + 1 / (n1 - fit) + 1 / (m - fit) + 1 / (n2 - m + fit))


@pytest.mark.parametrize(
    ("contrast", "method", "score"),
    [
        ("ratio", "miettinen_nurminen", ratio_score),
        ("ratio", "koopman", ratio_score),
        ("odds_ratio", "miettinen_nurminen", odds_score),
    ],
)
def test_score_ratios(contrast, method, score):
    for *counts, level in cells(300, 10**9, 2):
        x1, n1, x2, n2 = counts
        lower, upper = getattr(citables, contrast)(*counts, level=level, method=method)
        c, by_odds = critical(method, n1, n2, level), contrast == "odds_ratio"
        assert (lower == 0) == (x1 == 0 or (by_odds and x2 == n2))
        assert (upper == math.inf) == (x2 == 0 or (by_odds and x1 == n1))
        for limit, target in ((lower, c), (upper, -c)):
            if 0 < limit < math.inf:
                assert has_root(lambda at: score(*counts, at) - target, limit, 1e-11), (counts, level)  # noqa: B023


def wilson(x, n, z):
    half = z * mp.sqrt(mp.mpf(x) * (n - x) / n + z * z / 4)
    return (x + z * z / 2 - half) / (n + z * z), (x + z * z / 2 + half) / (n + z * z)


def wald(x1, n1, x2, n2, z):
    p1, p2 = mp.mpf(x1) / n1, mp.mpf(x2) / n2
    half = z * mp.sqrt(p1 * (1 - p1) / n1 + p2 * (1 - p2) / n2)
    return max(p1 - p2 - half, -1), min(p1 - p2 + half, 1)


def newcombe(x1, n1, x2, n2, z):
    p1, p2, (l1, u1), (l2, u2) = mp.mpf(x1) / n1, mp.mpf(x2) / n2, wilson(x1, n1, z), wilson(x2, n2, z)
    return p1 - p2 - mp.hypot(p1 - l1, u2 - p2), p1 - p2 + mp.hypot(u1 - p1, p2 - l2)


def log_wald(estimate, variance, z):
    return estimate * mp.exp(-z * mp.sqrt(variance)), estimate * mp.exp(z * mp.sqrt(variance))


def katz(x1, n1, x2, n2, z):
    if not x1 * x2:
        return 0, math.inf
    return log_wald(mp.mpf(x1 * n2) / (x2 * n1), sum(1 / mp.mpf(k) for k in (x1, -n1, x2, -n2)), z)


def woolf(x1, n1, x2, n2, z):
    table = x1, n1 - x1, x2, n2 - x2
    if 0 in table:
        return 0, math.inf
    return log_wald(mp.mpf(x1 * (n2 - x2)) / (x2 * (n1 - x1)), sum(1 / mp.mpf(k) for k in table), z)


def rate_score(x1, n1, x2, n2, z):
    if not x1 + x2:
        return 0, math.inf
    (l1, u1), (l2, u2) = wilson(x1, x1 + x2, z), wilson(x2, x1 + x2, z)
    return l1 / u2 * n2 / n1 if x1 else 0, u1 / l2 * n2 / n1 if x2 else math.inf


@pytest.mark.parametrize(
    ("contrast", "method", "formula"),
    [
        ("difference", "wald", wald),
        ("difference", "agresti_caffo", lambda x1, n1, x2, n2, z: wald(x1 + 1, n1 + 2, x2 + 1, n2 + 2, z)),
        ("difference", "newcombe", newcombe),
        ("ratio", "katz", katz),
        ("odds_ratio", "woolf", woolf),
        ("rate_ratio", "score", rate_score),
    ],
)
def test_closed_forms(contrast, method, formula):
    for *counts, level in cells(300, 10**9, 3):
        right = [float(limit) for limit in formula(*counts, critical(method, 0, 0, level))]
        scale = max(map(abs, right)) if contrast == "difference" else 0
        found = getattr(citables, contrast)(*counts, level=level, method=method)
        assert list(found) == pytest.approx(right, rel=1e-12, abs=1e-12 * scale), (counts, level)


def conditional_tail(x1, n1, x2, n2, theta, weight):
    """P(K > x1) + weight × P(K = x1), from the factorials of the counts that have any chance."""
    m = x1 + x2
    reach = 60 + 22 * int(math.sqrt(min(x1, n1 - x1, x2, n2 - x2) + 30))
    counts = range(max(0, m - n2, x1 - reach), min(n1, m, x1 + reach) + 1)
    ways = {k: mp.binomial(n1, k) * mp.binomial(n2, m - k) * theta ** (k - x1) for k in counts}
    return (sum(ways[k] for k in counts if k > x1) + weight * ways[x1]) / sum(ways.values())


@pytest.mark.parametrize(("method", "weight"), [("conditional", 1), ("mid_p", 0.5)])
def test_conditional_odds_ratios(method, weight):
    lopsided = [(x1, 10**7, x2, 10**7, level) for x1, x2 in ((3, 40), (10**7 - 1, 2)) for level in LEVELS]
    for x1, n1, x2, n2, level in [*cells(25, 300, 4), *lopsided]:
        lower, upper = citables.odds_ratio(x1, n1, x2, n2, level=level, method=method)
        for counts, limit in (((x1, n1, x2, n2), mp.mpf(lower)), ((x2, n2, x1, n1), 1 / mp.mpf(upper))):
            if counts[0] == 0 or counts[2] == counts[3]:
                assert limit == 0
                continue
            outer, inner = (conditional_tail(*counts, limit * (1 + step), weight) for step in (-1e-11, 1e-11))
            assert outer < alpha(level) / 2 < inner


@pytest.mark.parametrize("level", LEVELS)
def test_mid_p_is_the_score_limit_for_the_largest_tables(level):
    counts = 4_000_000, 10**7, 5_000_000, 10**7
    score = citables.odds_ratio(*counts, level=level, method="miettinen_nurminen")
    assert list(citables.odds_ratio(*counts, level=level, method="mid_p")) == pytest.approx(list(score), rel=1e-6)


@pytest.mark.parametrize(("method", "weight"), [("conditional", 1), ("mid_p", 0.5)])
def test_conditional_rate_ratios(method, weight):
    for x1, x2, level in product((1, 7, 300), (0, 2, 450, 10**9), LEVELS):
        lower = citables.rate_ratio(x1, 2.5, x2, 40, level=level, method=method).lower

        def excess(ratio, x1=x1, m=x1 + x2, level=level):
            p = ratio * 2.5 / (ratio * 2.5 + 40)
            return above(x1 + 1, m, p) + weight * term(x1, m, p) - alpha(level) / 2

        assert has_root(excess, lower, 1e-11)
    assert list(citables.rate_ratio(0, 1, 0, 2, method=method)) == [0, math.inf]


def exact_conditional_coverage(weights, intervals):
    """The least, just outside each limit, where it is at its lowest."""
    for limit, away in ((end, away) for pair in intervals for end, away in zip(pair, (-1, 1), strict=True)):
        if 0 < limit < math.inf:
            theta = Fraction(limit) * (1 + Fraction(away, 10**30))
            chances = [weight * theta**k for k, weight in enumerate(weights)]
            yield sum(p for p, (low, high) in zip(chances, intervals, strict=True) if low <= theta <= high) / sum(
                chances
            )


@pytest.mark.parametrize("level", ["0.5", "0.95", "0.999999999999"])
@pytest.mark.parametrize("method", ["conditional", "mid_p"])
def test_conditional_coverage_in_exact_fractions(method, level):
    odds, rates = [], []
    for n1, n2 in ((1, 1), (4, 9), (12, 12)):
        for m in range(1, n1 + n2):
            counts = range(max(0, m - n2), min(n1, m) + 1)
            intervals = [tuple(citables.odds_ratio(k, n1, m - k, n2, level=level, method=method)) for k in counts]
            odds += exact_conditional_coverage([comb(n1, k) * comb(n2, m - k) for k in counts], intervals)
    for m in range(1, 16):
        intervals = [tuple(citables.rate_ratio(k, 3, m - k, 7, level=level, method=method)) for k in range(m + 1)]
        rates += exact_conditional_coverage([comb(m, k) * Fraction(3, 7) ** k for k in range(m + 1)], intervals)
    assert (min(odds) >= Fraction(level)) == (min(rates) >= Fraction(level)) == (method == "conditional")


@pytest.mark.parametrize(
    ("contrast", "compare", "name"),
    [
        ("difference", "diff", "newcomb"),
        ("difference", "diff", "agresti-caffo"),
        ("difference", "diff", "wald"),
        ("ratio", "ratio", "log"),
        ("ratio", "ratio", "score"),
        ("odds_ratio", "odds-ratio", "logit"),
        ("odds_ratio", "odds-ratio", "score"),
    ],
)
def test_statsmodels_names_give_its_intervals(contrast, compare, name):
    theirs = confint_proportions_2indep(41, 70, 25, 68, method=name, compare=compare)
    assert list(getattr(citables, contrast)(41, 70, 25, 68, method=name)) == pytest.approx(theirs, rel=1e-8)


def test_other_peers():
    theirs = confint_poisson_2indep(41, 28010, 15, 19017, method="score")
    assert list(citables.rate_ratio(41, 28010, 15, 19017, method="score")) == pytest.approx(theirs, rel=1e-8)
    theirs = scipy_odds_ratio([[41, 29], [25, 43]]).confidence_interval()
    assert list(citables.odds_ratio(41, 70, 25, 68)) == pytest.approx(theirs, rel=1e-8)


def test_the_edges_of_the_score_methods():
    square = float(critical("mee", 0, 0, 0.95) ** 2)
    assert list(citables.difference(0, 10, 0, 20, method="mee")) == pytest.approx(
        [-square / (20 + square), square / (10 + square)], rel=1e-13
    )
    assert list(citables.ratio(10, 10, 20, 20, method="koopman")) == pytest.approx(
        [10 / (10 + square), (20 + square) / 20], rel=1e-13
    )
    assert citables.difference(0, 10, 20, 20).lower == -1 < citables.difference(1, 10, 20, 20).lower
    assert find("difference", "wald").cell(0, 5, 0.95, x2=7, n2=7) == (-1, -1)
