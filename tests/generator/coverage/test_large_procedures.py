"""The short cuts for many counts, against sums over all of them."""

import numpy as np
import pytest
from scipy import special, stats

import citables
from citables_generator._catalogue import find
from citables_generator._coverage.expanded import ExpandedTails
from citables_generator._distributions.families import Binomial

CASES = [
    ("binomial", "blyth_still", 3000, 0.5, {}, 3001, 1),
    ("binomial", "bayes", 3000, 0.95, {"prior_a": 4000.0}, 3001, 1),
    ("binomial", "cloglog", 3000, 0.999999999999, {}, 3001, 1),
    ("poisson", "feldman_cousins", 1, 0.5, {"background": 900.0}, 3000, 1200),
    ("poisson", "hald", 1, 0.99, {}, 3000, 2000),
    ("negative_binomial", "equal_tailed", 1, 0.9, {}, 16_000, 400),
    ("negative_binomial", "cmc", 2, 0.9, {}, 1300, 60),
]


@pytest.mark.parametrize(("distribution", "method", "n", "level", "keys", "counts", "top"), CASES)
def test_only_the_deciding_counts_are_needed(distribution, method, n, level, keys, counts, top):
    x = np.arange(counts)
    lower, upper = find(distribution, method).compute(x, n, level, **keys).values()
    law = {
        "binomial": lambda p: stats.binom.pmf(x, n, p),
        "poisson": lambda signal: stats.poisson.pmf(x, signal + keys.get("background", 0)),
        "negative_binomial": lambda mean: stats.nbinom.pmf(x, n, n / (n + mean)),
    }[distribution]

    def summed(at):
        return law(at) @ ((lower <= at) & (at <= upper))

    terms = {"level": level, "method": method, "distribution": distribution, **keys}
    ends = np.unique([lower, upper])
    ends = ends[(ends > 0) & (ends < top)]
    for at in (0, top, ends[0], ends[ends.size // 2], ends[-1]):
        assert citables.coverage(at, n, **terms) == pytest.approx(summed(at), abs=1e-11)
    apart = [0.01 * top, 0.9 * top]
    assert citables.coverage(apart, n, **terms) == pytest.approx(list(map(summed, apart)), abs=1e-11)
    for near in (ends[:30], ends[ends.size // 2 :][:30]):
        beside = [*np.nextafter(near[1:], 0), *np.nextafter(near[:-1], np.inf)]
        least = min(map(summed, beside))
        assert citables.min_coverage(near[0], near[-1], n, **terms) == pytest.approx(least, abs=1e-10)


def test_the_corners_of_the_reach():
    terms = {"method": "cmc", "distribution": "negative_binomial"}
    assert 0.95 <= citables.coverage(1e5, 1, **terms) < 0.95 + 1e-5
    assert 0.95 <= citables.min_coverage(0, 1e5, 1, **terms) < 0.95 + 1e-11
    # No upper limit is in the range, so the greatest miss is the α/2 of the lower limits.
    least = citables.min_coverage(9.9e4, 1e5, 1, level=0.999999999999, distribution="negative_binomial")
    assert least == pytest.approx(1 - 5e-13, abs=2e-16)


@pytest.mark.parametrize("level", [0.5, 0.999999999999])
def test_expanded_tails_are_the_tails(level):
    n, rng = 20_000, np.random.default_rng(0)
    low, high = special.logit([*citables.binomial(np.arange(n + 1), n, level=level, method="wilson")])
    family, k = Binomial(float(n)), rng.integers(1, n, 3000)
    distance = rng.choice([-1, 1], k.size) * 10 ** rng.uniform(-6, -1.5, k.size)
    with np.errstate(all="ignore"):
        tails = ExpandedTails(family, low, high)
        above, below = tails.above(1.0 * k, low[k] + distance), tails.below(1.0 * k, high[k] + distance)
    np.testing.assert_allclose(above, stats.binom.sf(k - 1, n, special.expit(low[k] + distance)), rtol=1e-10)
    np.testing.assert_allclose(below, stats.binom.sf(n - k - 1, n, special.expit(-high[k] - distance)), rtol=1e-10)


@pytest.mark.parametrize(
    ("method", "level", "keys"), [("lco", 0.5, {}), ("logit", 0.9999999, {}), ("bayes", 0.95, {"prior_b": 1e5})]
)
def test_figures_of_many_counts(method, level, keys):
    n, x = 5000, np.arange(5001)
    lower, upper = citables.binomial(x, n, level=level, method=method, **keys)
    found = citables.performance(n, level=level, method=method, **keys)
    mean = (special.betainc(x + 1, n + 1 - x, upper) - special.betainc(x + 1, n + 1 - x, lower)).mean()
    assert found.mean_coverage == pytest.approx(mean, abs=1e-13)
    p = np.array([0, 1e-4, 0.3, 1])
    lengths = citables.expected_length(p, n, level=level, method=method, **keys)
    np.testing.assert_allclose(lengths, stats.binom.pmf(x, n, p[:, None]) @ (upper - lower), rtol=1e-11)


def test_a_large_randomised_procedure_covers_at_the_level():
    at = np.linspace(0.001, 0.999, 2000)
    np.testing.assert_allclose(citables.coverage(at, 400, method="stevens"), 0.95, rtol=0, atol=1e-10)
