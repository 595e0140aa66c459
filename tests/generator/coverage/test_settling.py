"""Round-off never puts coverage under the level, and never hides a true shortfall that it has found."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

import citables
from citables_generator._catalogue import find
from citables_generator._coverage.models import BinomialModel, NegativeBinomialModel, PoissonModel
from citables_generator._coverage.piecewise import Coverage


@pytest.mark.parametrize("level", [0.95, 0.999999999999])
def test_a_large_strict_procedure_keeps_its_level(level):
    found = citables.performance(100_000, level=level)
    assert level <= found.min_coverage == citables.min_coverage(0, 1, 100_000, level=level) < level + 1e-13
    assert found.deficit == 0


def test_coverage_beside_the_limits_keeps_the_level():
    lower, upper = citables.binomial(np.arange(100_001), 100_000)
    beside = np.concatenate([np.nextafter(lower, 0), np.nextafter(upper, 1)])
    assert citables.coverage(beside[np.abs(beside - 0.5) > 0.45], 100_000).min() >= 0.95


def test_a_signal_keeps_its_level_where_a_curve_barely_reaches_it():
    # AC(100451, 100878) only just reaches the level. Its roots, rounded to doubles of log λ, would fall 5e-17 short.
    terms = {"method": "feldman_cousins", "level": 0.5, "background": 1e5}
    assert citables.min_coverage(660, 670, distribution="poisson", **terms) >= 0.5
    found = find("poisson", "feldman_cousins").compute([100_450, 100_879], 1, 0.5, background=1e5)
    limits = found["upper"][0], found["lower"][1]
    with mpmath.workdps(30):
        for mean in (10**5 + mpmath.mpf(limit) for limit in limits):
            chances = (
                mpmath.exp(k * mpmath.log(mean) - mean - mpmath.loggamma(k + 1)) for k in range(100_451, 100_879)
            )
            assert 0.5 <= sum(chances) < 0.5 + 1e-15


class Erring:
    """Tails that are all too large by what rounding could do."""

    def __init__(self, tails):
        self.above = lambda k, t: tails.above(k, t) * (1 + 1e-12)
        self.below = lambda k, t: tails.below(k, t) * (1 + 1e-12)


# Only x = 0 covers up to the lower limit of x = 1, so the least coverage is P(X = 0) there.
ONLY_ZERO = [
    (BinomialModel(2), 0.25, lambda p: (1 - p) ** 2),
    (NegativeBinomialModel(1), 0.25, lambda mean: 1 / (1 + mean)),
    (PoissonModel(0.1), 0.25, lambda signal: mpmath.exp(-signal - mpmath.mpf("0.1"))),
]


@pytest.mark.parametrize(("model", "limit", "chance"), ONLY_ZERO)
@pytest.mark.parametrize("shift", [-1e-15, 0, 1e-15, 1e-13])
def test_a_figure_within_rounding_of_the_level_is_the_true_one(model, limit, chance, shift):
    with mpmath.workdps(40):
        level, true = float(chance(mpmath.mpf(limit))), float(chance(mpmath.mpf(limit + shift)))
    lower = np.array([0, limit + shift])
    function = Coverage(model, Erring(model.tails), level, np.arange(2.0), lower, np.ones(2))
    with np.errstate(all="ignore"):
        assert function.least(0, 0.26) == true
        assert function.at(np.nextafter(lower[1:], 0)) == pytest.approx(true, abs=2e-16)
    assert (true >= level) == (shift <= 0)


def test_a_tiny_shortfall_of_an_approximate_method_shows():
    # With one trial, coverage is 1 − p up to Wilson's lower limit for x = 1.
    p = 0.05 + 2e-15
    assert citables.coverage(p, 1, method="wilson") == float(1 - Fraction(p)) < 0.95
