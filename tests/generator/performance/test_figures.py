"""The performance figures against exact fractions and brute force."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import special, stats

from citables_generator._catalogue import find
from citables_generator._performance.figures import coverage, expected_length, figures, min_coverage
from oracles import exact_infimum, exact_moments, limits


def held(lower, upper, at):
    return (lower <= at[:, None]) & (at[:, None] <= upper)


@pytest.mark.parametrize(
    ("method", "n", "level"),
    [
        ("lco", 12, 0.9),
        ("wald", 9, 0.95),
        ("wilson", 1, 0.5),
        ("rmse", 10, 0.95),
        ("jeffreys", 14, 0.9999),
        ("shortest_clopper_pearson", 2, 0.95),
        ("logit", 9, 0.9999),  # Its limits are out of order.
    ],
)
def test_figures_equal_exact_integrals(method, n, level):
    lower, upper = limits(method, n, level)
    first, second = exact_moments(lower, upper)
    gamma = Fraction(repr(level))
    found = figures(find("binomial", method), n, level)
    assert found["mean_coverage"] == pytest.approx(float(first), abs=1e-14)
    assert found["rmse"] == pytest.approx(math.sqrt(second - 2 * gamma * first + gamma**2), rel=1e-10)
    assert found["min_coverage"] == pytest.approx(float(exact_infimum(lower, upper)), abs=1e-13)
    p = (np.arange(200_000) + 0.5) / 200_000
    covered = (stats.binom.pmf(np.arange(n + 1), n, p[:, None]) * held(lower, upper, p)).sum(axis=1)
    assert found["deficit"] == pytest.approx(np.maximum(level - covered, 0).mean(), abs=3e-6)


def test_deficit_in_closed_form():
    # With one trial, Wilson's coverage is 1 − p up to lower(1), and so falls short on a triangle at each end.
    limit = limits("wilson", 1, 0.95)[0][1]
    assert figures(find("binomial", "wilson"), 1, 0.95)["deficit"] == pytest.approx((limit - 0.05) ** 2, rel=1e-12)


@pytest.mark.parametrize("method", ["lco", "wilson"])
def test_figures_are_stable_at_n_1000(method):
    lower, upper = limits(method, 1000, 0.95)
    x = np.arange(1001)
    mean = (special.betainc(x + 1, 1001 - x, upper) - special.betainc(x + 1, 1001 - x, lower)).mean()
    edges = np.unique([lower, upper])
    nodes, weights = np.polynomial.legendre.leggauss(5)
    p = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2).ravel()
    covered = stats.binom.cdf(np.searchsorted(lower, p) - 1, 1000, p) - stats.binom.cdf(
        np.searchsorted(upper, p) - 1, 1000, p
    )
    square = ((covered.reshape(-1, 5) - 0.95) ** 2 @ weights) @ np.diff(edges) / 2
    found = figures(find("binomial", method), 1000, 0.95)
    assert found["mean_coverage"] == pytest.approx(mean, abs=1e-13)
    assert found["rmse"] == pytest.approx(math.sqrt(square), rel=1e-6)


def test_smoothness():
    steps = np.diff(limits("wilson", 10, 0.95)[0])
    assert figures(find("binomial", "wilson"), 10, 0.95)["smoothness"] == min(steps[1:] / steps[:-1])
    assert figures(find("binomial", "crow"), 20, 0.95)["smoothness"] == 0
    assert figures(find("binomial", "wilson"), 1, 0.95)["smoothness"] == math.inf


@pytest.mark.parametrize(
    ("distribution", "method", "n", "level"),
    [
        ("binomial", "lco", 20, 0.95),
        ("binomial", "logit", 7, 0.9999),
        ("poisson", "kabaila_byrne", 1, 0.9),
        ("poisson", "hald", 1, 0.9999),
        ("negative_binomial", "equal_tailed", 3, 0.95),
        ("negative_binomial", "moved_score", 4, 0.96),  # 2cz² < r < z², so that every lower limit is 0.
    ],
)
def test_coverage_function_and_its_infimum(distribution, method, n, level):
    declared, top = find(distribution, method), 1 if distribution == "binomial" else 20
    x = np.arange(n + 1 if distribution == "binomial" else 600)
    lower, upper = declared.compute(x, n, level).values()
    ends = np.concatenate([lower, upper])
    at = np.concatenate([np.linspace(0, top, 2001), ends, ends * (1 + 1e-12), ends * (1 - 1e-12)])
    at = at[at <= top]
    terms = {
        "binomial": lambda p: stats.binom.pmf(x, n, p),
        "poisson": lambda mean: stats.poisson.pmf(x, mean),
        "negative_binomial": lambda mean: stats.nbinom.pmf(x, n, n / (n + mean)),
    }[distribution](at[:, None])
    expected = (terms * held(lower, upper, at)).sum(axis=1)
    np.testing.assert_allclose(coverage(declared, n, level, at), expected, rtol=0, atol=1e-12)
    assert min_coverage(declared, n, level, 0, top) == pytest.approx(expected.min(), abs=1e-10)
    inner = (at >= top / 4) & (at <= top / 2)
    assert min_coverage(declared, n, level, top / 4, top / 2) == pytest.approx(expected[inner].min(), abs=1e-10)


def test_expected_length():
    lower, upper = limits("blaker", 30, 0.95)
    p = np.array([0, 0.1, 0.5, 1])
    expected = stats.binom.pmf(np.arange(31), 30, p[:, None]) @ (upper - lower)
    np.testing.assert_allclose(expected_length(find("binomial", "blaker"), 30, 0.95, p), expected, rtol=1e-13)


@pytest.mark.parametrize(("n", "level"), [(1, 0.5), (20, 0.95), (6, 0.9999)])
def test_stevens_covers_at_exactly_the_level(n, level):
    found = figures(find("binomial", "stevens"), n, level)
    assert [found["min_coverage"], found["mean_coverage"]] == pytest.approx([level] * 2, abs=1e-10)
    assert found["rmse"] < 1e-10


@pytest.mark.parametrize(("n", "level"), [(2, 0.5), (9, 0.95)])
def test_a_randomised_method_is_averaged_over_y(n, level):
    method, x, y = find("binomial", "shortest_randomized"), np.arange(n + 1), (np.arange(2000) + 0.5) / 2000
    found = method.compute(x, n, level, y=y[:, None])
    lower, upper = found["lower"].reshape(-1, 1, n + 1), found["upper"].reshape(-1, 1, n + 1)
    p = (np.arange(400) + 0.5) / 400
    expected = (held(lower, upper, p).mean(axis=0) * stats.binom.pmf(x, n, p[:, None])).sum(axis=1)
    np.testing.assert_allclose(coverage(method, n, level, p), expected, rtol=0, atol=1 / 2000)
    summary = figures(method, n, level)
    assert summary["average_length"] == pytest.approx((upper - lower).mean(), abs=2e-4)
    assert summary["mean_coverage"] == pytest.approx(expected.mean(), abs=2e-4)
    assert summary["deficit"] == pytest.approx(np.maximum(level - expected, 0).mean(), abs=2e-4)
    assert expected.min() - 5e-3 < summary["min_coverage"] < expected.min() + 1 / 2000
