"""P-values against their definitions in fractions, and against the intervals that they go with."""

import math
import random
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import citables
from citables import InputError, p_value
from citables_generator._catalogue import method as declarations
from citables_generator._numerics import special
from oracles import above, term

TESTS = [("binomial", name) for name in ("clopper_pearson", "mid_p", "sterne", "blaker", "wilson")]
TESTS += [("poisson", name) for name in ("garwood", "mid_p", "sterne", "blaker", "score")]
TESTS += [("negative_binomial", "equal_tailed"), ("negative_binomial", "score")]


def by_definition(method, x, terms):
    tails = [min(sum(terms[: k + 1]), sum(terms[k:])) for k in range(len(terms))]
    extremity = terms if method == "sterne" else tails
    if method in ("sterne", "blaker"):
        return sum(chance for chance, rank in zip(terms, extremity, strict=True) if rank <= extremity[x])
    return min(1, 2 * tails[x] - (terms[x] if method == "mid_p" else 0))


@pytest.mark.parametrize("method", ["clopper_pearson", "mid_p", "sterne", "blaker"])
@pytest.mark.parametrize("null", ["0", "1/2", "1/5", "1/3", "3/100", "9/10", "1"])
def test_binomial_with_exact_ties(method, null):
    p = Fraction(null)
    for n in (1, 4, 5, 14, 29):
        terms = [math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)]
        expected = [float(by_definition(method, x, terms)) for x in range(n + 1)]
        assert p_value(range(n + 1), n, null=float(p), method=method) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", ["garwood", "mid_p", "sterne", "blaker"])
@pytest.mark.parametrize("mean", [0, 0.25, 3, 6, 17.5])
def test_poisson_with_exact_ties(method, mean):
    weights = [Fraction(mean) ** k / math.factorial(k) for k in range(110)]
    terms = [weight / sum(weights) for weight in weights]
    for x in (0, 2, 3, 5, 6, 17, 30):
        found = p_value(x, 4, null=mean / 4, method=method, distribution="poisson")
        assert found == pytest.approx(float(by_definition(method, x, terms)), rel=1e-12, abs=0)


def test_the_score_test():
    assert p_value(3, 20, null=0.4, method="wilson") == pytest.approx(stats.chisquare([3, 17], [8, 12]).pvalue)
    assert p_value(9, 2, null=2, method="score", distribution="poisson", side="lower") == pytest.approx(
        stats.norm.sf(2.5)
    )


@pytest.mark.parametrize(
    ("x", "n", "null"),
    [(990, 1000, 0.5), (60, 10**9, 1e-12), (3, 10**7, 5e-5), (515_000, 10**6, 0.5), (40, 4000, 0.15)],
)
def test_a_small_p_value_keeps_its_digits(x, n, null):
    tail = above(x, n, null) if x > n * null else above(n - x, n, 1 - mp.mpf(null))
    assert tail < 1e-150
    assert p_value(x, n, null=null, method="exact") == pytest.approx(float(2 * tail), rel=1e-10, abs=0)


@pytest.mark.parametrize(("x", "mean"), [(150, 1), (0, 600), (10**6, 970_000), (10**6, 1_030_000), (3000, 1500)])
def test_a_small_poisson_p_value_keeps_its_digits(x, mean):
    tail = above(x, None, mean) if x > mean else mp.fsum(term(k, None, mean) for k in range(max(0, x - 1500), x + 1))
    assert p_value(x, null=mean, distribution="poisson") == pytest.approx(float(2 * tail), rel=1e-10, abs=0)


@pytest.mark.parametrize("side", ["both", "lower", "upper"])
@pytest.mark.parametrize(("distribution", "method"), TESTS)
def test_the_test_agrees_with_the_interval(distribution, method, side):
    rng = random.Random(f"{distribution} {method} {side}")
    for _ in range(40):
        n, level = int(10 ** rng.uniform(1.5, 5)), rng.choice([0.6, 0.9, 0.95, 0.9999])
        x, terms = int(n ** rng.random()) - 1, {"method": method, "side": side}
        lower, upper = getattr(citables, distribution)(x, n, level=level, **terms)
        for limit, outward in ((lower, -1), (upper, 1)):
            if limit not in (0, 1, math.inf):
                nulls = [limit * (1 + outward * step) for step in (-1e-9, 1e-10, 1e-4, 0.01)]
                nulls = [null for null in nulls if distribution != "binomial" or null < 1]
                inside, *outside = p_value(x, n, null=nulls, distribution=distribution, **terms)
                assert inside > 1 - level >= max(outside)


def test_defaults_and_arrays():
    assert p_value(3, 20, null=0.4) == p_value(3, 20, null=0.4, method="blaker")
    assert p_value(3, 20, null=0.4, method="lco", side="upper") == pytest.approx(stats.binom.cdf(3, 20, 0.4))
    with pytest.warns(UserWarning, match="1 of 2"):
        np.testing.assert_equal(p_value(np.array([[3, np.nan]]), 20, null=0.4), [[p_value(3, 20, null=0.4), np.nan]])


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"method": "lco"}, "use .*blaker"),
        ({"method": "crow_gardner", "distribution": "poisson"}, "blaker"),
        ({"null": 1.5}, "null must be a number from 0 to 1"),
        ({"null": None}, "null must be"),
        ({"distribution": "hypergeometric"}, "no p-value.*use the interval"),
        ({"n": 2}, "impossible"),
    ],
)
def test_refusals(terms, cause):
    with pytest.raises(InputError, match=cause):
        p_value(3, **{"n": 20, "null": 0.4} | terms)


def test_the_score_test_needs_no_interval():
    found = p_value(8, 2, null=2, method="score", distribution="negative_binomial")
    assert found == pytest.approx(2 * stats.norm.sf(3))


def test_the_remedy_for_too_large_a_count_has_a_p_value():
    with pytest.raises(InputError, match=r"Use clopper_pearson$"):
        p_value(3, 10**9, null=0.1)


@pytest.fixture(params=["with SciPy", "without"])
def either_install(request, monkeypatch):
    if request.param == "without":
        for module in (special, declarations):
            monkeypatch.setattr(module, "has_scipy", lambda: False)
        monkeypatch.setattr(special, "_scipys", None)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("x", "n", "null"),
    [(37, 2860, 0.221), (22, 213, 0.98), (5, 368, 0.823), (38, 80_000, 0.01), (30, 800 * 2**27, 2.0**-27)],
)
def test_tails_whose_first_term_underflows(x, n, null, mirrored, either_install):
    if mirrored:
        x, null = n - x, 1 - null
    p, far_end = mp.mpf(null), range(x, n + 1) if mirrored else range(x + 1)
    tail = mp.fsum(term(k, n, p) for k in far_end)
    assert 1e-300 < tail < 1e-240
    expected = {"clopper_pearson": tail, "mid_p": tail - term(x, n, p) / 2}
    for method, one_tail in expected.items():
        for side, times in (("both", 2), ("lower" if mirrored else "upper", 1)):
            terms = {"n": n, "null": null, "method": method, "side": side}
            found = [p_value(x, **terms), *p_value(np.array([x, x]), **terms)]
            assert found == pytest.approx([float(times * one_tail)] * 3, rel=1e-10, abs=0)


@pytest.mark.parametrize("method", ["sterne", "blaker"])
@pytest.mark.parametrize(("x", "n", "null"), [(30, 1100, "1/2"), (1065, 1100, "15/32"), (20, 1100, "17/32")])
def test_two_tails_that_are_both_tiny(method, x, n, null, either_install):
    p = Fraction(null)
    # Whole weights, since sums of fractions with such denominators are slow.
    weights = [math.comb(n, k) * p.numerator**k * (p.denominator - p.numerator) ** (n - k) for k in range(n + 1)]
    expected = by_definition(method, x, weights) / p.denominator**n
    assert 0 < expected < 1e-240
    assert p_value(x, n, null=float(p), method=method) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("x", "r", "mean"), [(37, 2823, 800.0), (1500, 37, 62.0), (1, 10**10, 1e-299)])
def test_tiny_tails_of_the_negative_binomial(x, r, mean, either_install):
    p = mp.mpf(mean) / (mp.mpf(mean) + r)
    tail = above(x, x + r - 1, p) if x > mean else mp.fsum(term(k, x + r, p) for k in range(x + 1))
    assert 1e-300 < tail < 1e-240
    found = p_value(x, r, null=mean, distribution="negative_binomial")
    assert found == pytest.approx(float(2 * tail), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("distribution", "n", "null"), [("poisson", 1, 1e-260), ("poisson", 1e-100, 1e-195), ("binomial", 10**12, 1e-310)]
)
def test_one_event_where_all_but_none_are_expected(distribution, n, null, either_install):
    found = p_value(1, n, null=null, distribution=distribution, side="lower")
    assert found == pytest.approx(n * null, rel=1e-10, abs=0)


@pytest.mark.parametrize("null", [0.017, 1e-3, 1e-5, 2e-7, 1e-9])
def test_a_rare_null_value_keeps_its_digits(null):
    for mean in (3, 50, 900):
        n = int(mean / null)
        for x in (0, mean // 2, mean - 1):
            tail = mp.fsum(term(k, n, mp.mpf(null)) for k in range(x + 1))
            assert p_value(x, n, null=null, side="upper") == pytest.approx(float(tail), rel=2e-12, abs=0)


@pytest.mark.parametrize("side", ["both", "lower", "upper"])
@pytest.mark.parametrize(("distribution", "method"), TESTS)
def test_an_array_has_the_bits_of_its_elements(distribution, method, side):
    rng = np.random.default_rng(len(method))
    n = np.floor(10 ** rng.uniform(0, 7, 300) ** rng.random(300))
    null = rng.choice([0, 1e-310, 1e-9, 0.001, 0.3, 0.5, 0.99, 1], n.size)
    x = np.where(
        rng.random(n.size) < 0.6, rng.binomial(n.astype(int), null), np.floor((n + 1) ** rng.random(n.size)) - 1
    )
    if distribution == "negative_binomial":
        null = n * null
    terms = {"distribution": distribution, "method": method, "side": side}
    alone = [p_value(k, size, null=value, **terms) for k, size, value in zip(x, n, null, strict=True)]
    assert p_value(x, n, null=null, **terms).tolist() == alone
    assert p_value(x[:1], n[:1], null=null[:1], **terms).tolist() == alone[:1]
    assert p_value(x[:0], n[:0], null=null[:0], **terms).tolist() == []


def test_a_null_value_that_only_rounding_puts_outside_has_the_tie():
    just_outside = math.nextafter(citables.binomial(0, 5, method="blaker").upper, 1)
    assert p_value(0, 5, null=just_outside) == pytest.approx(2 / 32)
    assert p_value(0, 5, null=0.5 + 1e-10) == pytest.approx(1 / 32)
