"""Closed forms against the formulas as published, in 40 digits, and against other libraries."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from oracles import alpha, cell, limits


def score(x, n, z, c=0.5):
    return (x + c * z**2 + z * mp.sqrt(x - x**2 / n + z**2 / 4)) / (n + 2 * c * z**2)


def wald(x, n, z):
    return x / n + z * mp.sqrt(x / n * (1 - x / n) / n)


def kim_jang(x, n, z):
    a, c, d = mp.mpf("2.1") - n**-0.5, mp.mpf("1.7") - 2 * n**-0.5, 4 - n**-0.5
    spread = (x + c) / (n + 2 * c)
    return (x + a) / (n + 2 * a) + z * mp.sqrt(spread * (1 - spread) / (n + d))


def arcsine(x, n, z):
    angle = mp.asin(mp.sqrt((x + 0.375) / (n + 0.75))) + z / (2 * mp.sqrt(n))
    return mp.sin(min(max(angle, 0), mp.pi / 2)) ** 2


def probit(x, n, z):
    w = mp.sqrt(2) * mp.erfinv(2 * x / n - 1)
    return mp.ncdf(w + z * mp.sqrt(x / n * (1 - x / n) / n) / mp.npdf(w))


def scas(x, n, z):
    k = (z**2 - 1) / (6 * n)
    d = max(0, x / n - k)
    a, b = (1 - 2 * k) ** 2 + z**2 / n, 2 * d * (1 - 2 * k) + z**2 / n
    return (b - mp.sqrt(max(b**2 - 4 * a * d**2, 0))) / (2 * a)


def poisson_scas(x, z, _):
    d = x - (z**2 - 1) / 6
    d = max(d, 0) if z < 0 else d
    return d + z**2 / 2 + z * mp.sqrt(max(d + z**2 / 4, 0))


# Each gives the lower limit for a negative z, and the upper for a positive one.
BINOMIAL = {
    "wilson": score,
    "wilson_cc": lambda x, n, z: score(x + mp.sign(z) / 2, n, z),
    "moved_score": lambda x, n, z: score(x, n, z, mp.mpf("0.46")),
    "wald": wald,
    "wald_cc": lambda x, n, z: wald(x, n, z) + mp.sign(z) / (2 * n),
    "agresti_coull": lambda x, n, z: wald(x + z**2 / 2, n + z**2, z),
    "arcsine": arcsine,
    "kim_jang": kim_jang,
    "plus_four": lambda x, n, z: wald(x + 2, n + 4, z),
    "cloglog": lambda x, n, z: (x / n) ** mp.exp(z * mp.sqrt((1 - x / n) / x) / mp.log(x / n)),
    "probit": probit,
    "scas": lambda x, n, z: scas(x, n, z) if z < 0 else 1 - scas(n - x, n, -z),
    "logit": lambda x, n, z: 1 / (1 + mp.exp(-mp.log(x / (n - x)) - z / mp.sqrt(x * (1 - x / n)))),
}
POISSON = {
    "score": lambda x, z, h: x + z**2 / 2 + z * mp.sqrt(x + z**2 / 4),
    "moved_score": lambda x, z, h: x + mp.mpf("0.46") * z**2 + z * mp.sqrt(x + z**2 / 4),
    "wald": lambda x, z, h: x + z * mp.sqrt(x),
    "wald_cc": lambda x, z, h: h + z * mp.sqrt(h),
    "byar": lambda x, z, h: (h + 0.5) * (1 - 1 / (9 * h + 4.5) + z / (3 * mp.sqrt(h + 0.5))) ** 3,
    "molenaar": lambda x, z, h: h + (2 * z**2 + 1) / 6 + z * mp.sqrt(h + (z**2 + 2) / 18),
    "bartlett": lambda x, z, h: max(mp.sqrt(x) + z / 2, 0) ** 2,
    "anscombe": lambda x, z, h: max(mp.sqrt(x + 0.375) + z / 2, 0) ** 2 - 0.375,
    "freeman_tukey": lambda x, z, h: (max(mp.sqrt(x) + mp.sqrt(x + 1) + z, 0) ** 2 - 1) / 4,
    "scas": poisson_scas,
    "hald": lambda x, z, h: (mp.sqrt(x - 0.5) + z / 2) ** 2 + 0.5,
}
LEVELS = [0.6827, 0.95, 0.999999999999]


def both_z(level):
    z = mp.sqrt(2) * mp.erfinv(1 - alpha(level))
    return -z, z


def close(values):
    return pytest.approx([float(value) for value in values], rel=1e-12, abs=1e-35)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("method", BINOMIAL)
def test_binomial(method, level):
    for x, n in [(1, 2), (3, 20), (77, 80), (1, 10**12), (123456, 10**9), (10**12 // 3, 10**12), (10**12 - 2, 10**12)]:
        ends = [min(max(BINOMIAL[method](mp.mpf(x), mp.mpf(n), z), 0), 1) for z in both_z(level)]
        assert cell(method, x, n, level) == close(ends)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("method", POISSON)
def test_poisson(method, level):
    for x in map(mp.mpf, [1, 2, 50, 10**12]):
        ends = [max(POISSON[method](x, z, x + mp.sign(z) / 2), 0) for z in both_z(level)]
        assert cell(method, int(x), 1, level, "poisson") == close(ends)
    assert cell(method, 0, 1, level, "poisson")[0] == 0


@pytest.mark.parametrize(("method", "c"), [("score", 0.5), ("moved_score", 0.46)])
def test_negative_binomial_score(method, c):
    for x, r in [(1, 5), (120, 40), (10**9, 4)]:
        ends = [max(-r * score(mp.mpf(x), mp.mpf(-r), z, c), 0) for z in both_z(0.95)]
        assert cell(method, x, r, 0.95, "negative_binomial") == close(ends)


@pytest.mark.parametrize(
    ("method", "theirs"),
    [
        ("wilson", "wilson"),
        ("agresti_coull", "agresti_coull"),
        ("wald", "normal"),
        ("clopper_pearson", "beta"),
    ],
)
def test_statsmodels_agrees_at_every_count(method, theirs):
    np.testing.assert_allclose(limits(method, 37, 0.9), proportion_confint(np.arange(38), 37, 0.1, theirs), atol=1e-12)


@pytest.mark.parametrize(("n", "modified"), [(50, 2), (51, 3)])
def test_wilson_modified_changes_only_the_smallest_counts(n, modified):
    expected = limits("wilson", n, 0.95)[0]
    expected[1 : modified + 1] = stats.gamma.ppf(0.05, np.arange(1, modified + 1)) / n
    np.testing.assert_allclose(limits("wilson_modified", n, 0.95)[0], expected, rtol=1e-12)


def test_end_rules():
    expected = limits("jeffreys", 12, 0.95)[0]
    expected[1], expected[12] = 0, 0.025 ** (1 / 12)
    np.testing.assert_allclose(limits("jeffreys_modified", 12, 0.95)[0], expected, rtol=1e-12)
    assert cell("logit", 12, 12, 0.95) == close([0.025 ** (1 / 12), 1])
    assert cell("probit", 12, 12, 0.95) == cell("cloglog", 12, 12, 0.95) == close([0.025 ** (1 / 12), 1])
    assert cell("probit", 0, 12, 0.95) == cell("cloglog", 0, 12, 0.95) == close([0, 1 - 0.025 ** (1 / 12)])
    # As in the R package PropCIs.
    assert cell("plus_four", 0, 1, 0.9) == close([0.0396306258897964, 0.760369374110204])
    assert cell("hpd", 0, 12, 0.95) == close([0, stats.beta.ppf(0.95, 0.5, 12.5)])
    assert cell("likelihood_ratio", 12, 12, 0.95) == close([mp.exp(-(both_z(0.95)[0] ** 2) / 24), 1])
