"""The chances of the counts, and the coverage of a signal over a background, against plain sums."""

import numpy as np
import pytest
from scipy import stats

from citables_generator._catalogue import find
from citables_generator._performance.figures import coverage, min_coverage
from citables_generator._performance.laws import chances


@pytest.mark.parametrize(
    ("distribution", "method", "n", "keys", "at", "means"),
    [
        ("binomial", "lco", 20, {}, [0, 0.3, 1], [0, 6, 20]),
        ("poisson", "garwood", 1, {}, [0, 2.5], [0, 2.5]),
        ("poisson", "feldman_cousins", 1, {"background": 3.0}, [0, 2.5], [3, 5.5]),
        ("negative_binomial", "equal_tailed", 4, {}, [0, 2.5], [0, 2.5]),
        ("hypergeometric", "lco", 20, {"population": 50}, [0, 10, 50], [0, 4, 20]),
    ],
)
def test_chances_add_up_and_have_the_right_mean(distribution, method, n, keys, at, means):
    x = np.arange(100.0)
    found = chances(find(distribution, method), n, x, np.array(at, float), **keys)
    assert found.sum(axis=1) == pytest.approx(1, abs=1e-12)
    assert found @ x == pytest.approx(means, abs=1e-11)


@pytest.mark.parametrize("name", ["feldman_cousins", "feldman_cousins_plain", "kraft_burrows_nousek"])
@pytest.mark.parametrize("background", [0.0, 3.0, 70.5])
def test_coverage_of_a_signal_over_a_background(name, background):
    method, x = find("poisson", name), np.arange(200.0)
    lower, upper = method.compute(x, 1, 0.9, background=background).values()
    limits = np.concatenate([lower, upper])
    at = np.concatenate([np.linspace(0, 12, 50), limits, limits + 1e-11, limits - 1e-11])
    at = at[(at >= 0) & (at <= 12)]
    terms = stats.poisson.pmf(x, at[:, None] + background)
    summed = (terms * ((lower <= at[:, None]) & (at[:, None] <= upper))).sum(axis=1)
    assert coverage(method, 1, 0.9, at, background=background) == pytest.approx(summed, abs=1e-12)
    assert min_coverage(method, 1, 0.9, 0, 12, background=background) == pytest.approx(summed.min(), abs=1e-9)
