"""`chan_zhang` and `santner_snell` against their definitions, worked out by other means."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from citables_generator._distributions import two_binomials
from citables_generator._distributions.two_binomials_score import Score
from citables_generator._methods import chan_zhang, santner_snell

STEP = 2.0**-34
both_methods = pytest.mark.parametrize("method", [chan_zhang, santner_snell], ids=["chan_zhang", "santner_snell"])


def intervals(method, cells, alpha):
    x, n, x2, n2 = np.array(cells, float).reshape(-1, 4).T
    with np.errstate(all="ignore"):
        return np.column_stack(method.difference(x, n, alpha, x2=x2, n2=n2))


def interval(method, *cell, alpha=0.05):
    return tuple(intervals(method, [cell], alpha)[0])


def outcomes(n, n2):
    return list(product(range(n + 1), range(n2 + 1)))


@cache
def table(method, n, n2, alpha):
    return intervals(method, [(x, n, x2, n2) for x, x2 in outcomes(n, n2)], alpha).reshape(n + 1, n2 + 1, 2)


def score(y, n, y2, n2, delta, halvings):
    """Z, with the constrained maximum by bisection, for arrays of doubles or for mpmath's numbers."""
    low = (abs(delta) - delta) / 2
    width = 1 - abs(delta)
    for _ in range(halvings):
        width = width / 2
        p2 = low + width
        p1 = p2 + delta
        low = low + width * ((y - n * p1) * p2 * (1 - p2) + (y2 - n2 * p2) * p1 * (1 - p1) > 0)
    p1, p2 = low + width / 2 + delta, low + width / 2
    return (y * n2 - y2 * n - delta * n * n2) / (n * n2) / (p1 * (1 - p1) / n + p2 * (1 - p2) / n2) ** 0.5


def greatest_chance(tail, n, n2, delta):
    """F in mpmath: the chance is a polynomial in p2, and is greatest at an end or at a root of its derivative."""
    p2 = np.polynomial.Polynomial(np.array([mp.mpf(0), mp.mpf(1)]))
    first = [comb(n, y) * (p2 + delta) ** y * (1 - delta - p2) ** (n - y) for y in range(n + 1)]
    second = [comb(n2, y) * p2**y * (1 - p2) ** (n2 - y) for y in range(n2 + 1)]
    chance = sum(first[y] * second[y2] for y, y2 in tail)
    low, high = max(0, -delta), min(1, 1 - delta)
    turns = np.roots(chance.deriv().coef.astype(float)[::-1]).real
    return max(chance(p) for p in (low, high, *(t for t in turns if low < t < high)))


def p_value(method, x, n, x2, n2, delta):
    with mp.workdps(40):
        delta = mp.mpf(delta)
        if method is chan_zhang:
            order = {(y, y2): score(y, n, y2, n2, delta, 110) for y, y2 in outcomes(n, n2)}
        else:
            order = {(y, y2): y * n2 - y2 * n for y, y2 in outcomes(n, n2)}
        return greatest_chance([y for y in order if order[y] - order[x, x2] >= -1e-25], n, n2, delta)


def scanned_p_values(n, n2, delta):
    """Chan and Zhang's p-value of every outcome, at 201 values of p2. So it can only be too small."""
    y, y2 = np.array(outcomes(n, n2)).T
    scores = score(y, n, y2, n2, delta, 48)
    p2 = np.linspace(max(0, -delta), min(1, 1 - delta), 201)
    first = stats.binom.pmf(np.arange(n + 1)[:, None], n, np.clip(p2 + delta, 0, 1))
    second = stats.binom.pmf(np.arange(n2 + 1)[:, None], n2, p2)
    order = np.argsort(-scores)
    by_size = np.cumsum(first[y[order]] * second[y2[order]], axis=0).max(axis=1)
    return by_size[np.searchsorted(-scores[order], 1e-11 - scores) - 1].reshape(n + 1, n2 + 1)


@both_methods
@pytest.mark.parametrize(("n", "n2", "alpha"), [(1, 1, 0.05), (3, 2, 0.1), (3, 3, 0.05), (1, 4, 0.7), (2, 3, 1e-12)])
def test_the_p_value_passes_its_target_within_a_step_above_the_limit(method, n, n2, alpha):
    for x, x2 in outcomes(n, n2):
        lower = table(method, n, n2, alpha)[x, x2, 0]
        assert p_value(method, x, n, x2, n2, lower + STEP) > alpha / 2
        if lower > -1:
            assert p_value(method, x, n, x2, n2, mp.mpf(lower) - 1e-15) <= alpha / 2


@pytest.mark.parametrize(("n", "n2"), [(12, 12), (19, 7), (2, 23)])
def test_no_island_lies_below_a_limit(n, n2):
    deltas = np.linspace(-0.999, 0.999, 400)
    p_values = np.array([scanned_p_values(n, n2, delta) for delta in deltas])
    holes = 0
    for alpha in (1.0, 0.05, 1e-6):
        below = deltas[:, None, None] < table(chan_zhang, n, n2, alpha)[:, :, 0]
        assert (p_values[below] <= alpha / 2).all()
        holes += (p_values[~below] < 0.98 * alpha / 2).sum()
    assert holes


def test_the_limit_is_that_of_an_island_and_not_the_last_crossing():
    lower, _ = interval(chan_zhang, 60, 100, 30, 100)
    assert lower == pytest.approx(0.151732, abs=5e-7)
    before, after, inside, hole, past = (
        scanned_p_values(100, 100, delta)[60, 30] for delta in (lower - 1e-9, lower + 1e-9, 0.153, 0.1601, 0.1603)
    )
    assert max(before, hole) < 0.025 < min(after, past)
    assert inside == pytest.approx(0.0273, abs=5e-5)


def test_a_jump_at_0_is_exactly_0():
    assert p_value(chan_zhang, 4, 6, 2, 12, -1e-12) < 0.025 < p_value(chan_zhang, 4, 6, 2, 12, 0)
    assert repr(float(interval(chan_zhang, 4, 6, 2, 12)[0])) == "0.0"
    assert repr(float(interval(chan_zhang, 2, 12, 4, 6)[1])) == "0.0"


@both_methods
def test_a_root_that_is_a_multiple_of_the_step_is_exact(method):
    # For n/n against 0/n2, F is the greatest p1^n (1 − p2)^n2.
    assert interval(method, 1, 1, 0, 1, alpha=0.5) == (0, 1)
    assert interval(method, 1, 1, 0, 1, alpha=0.125) == (-0.5, 1)
    assert interval(method, 1, 1, 0, 4, alpha=float(2 * Fraction(1, 5) * Fraction(4, 5) ** 4)) == (0, 1)
    assert interval(method, 1, 1, 0, 1, alpha=0.499999999999999) == (-STEP, 1)


@both_methods
@pytest.mark.parametrize("alpha", [1e-12, 0.05, 1.0])
def test_the_most_extreme_outcome_of_large_groups_has_its_closed_form(method, alpha):
    lower, upper = interval(method, 150, 150, 0, 150, alpha=alpha)
    assert 0 <= 2 * (alpha / 2) ** (1 / 300) - 1 - lower < STEP
    assert upper == 1


@both_methods
@pytest.mark.parametrize("alpha", [1e-12, 0.05, 1.0])
@pytest.mark.parametrize(("n", "n2"), [(6, 6), (4, 10), (1, 17)])
def test_symmetries_order_and_estimate(method, n, n2, alpha):
    limits = table(method, n, n2, alpha)
    assert np.array_equal(limits, -limits[::-1, ::-1, ::-1])
    assert np.array_equal(limits, -table(method, n2, n, alpha).transpose(1, 0, 2)[:, :, ::-1])
    assert (np.diff(limits, axis=0) >= 0).all()
    assert (np.diff(limits, axis=1) <= 0).all()
    assert (limits[0, n2, 0], limits[n, 0, 1]) == (-1, 1)
    estimate = np.subtract.outer(np.arange(n + 1) * n2, np.arange(n2 + 1) * n) / (n * n2)
    assert ((limits[:, :, 0] <= estimate) & (estimate <= limits[:, :, 1])).all()


def test_outcomes_with_one_difference_have_one_santner_snell_interval():
    limits = table(santner_snell, 4, 10, 0.05)
    assert np.array_equal(limits[2:, 5:], limits[:-2, :-5])


@both_methods
def test_a_cell_is_the_same_alone_in_a_mixed_batch_and_in_a_table(method):
    random = np.random.default_rng(20)
    sizes = [(6, 6), (4, 10), (10, 4), (1, 17)] * 4
    cells = [(random.integers(n + 1), n, random.integers(n2 + 1), n2) for n, n2 in sizes]
    for (x, n, x2, n2), batched in zip(cells, intervals(method, cells, 0.05), strict=True):
        assert interval(method, x, n, x2, n2) == tuple(batched) == tuple(table(method, n, n2, 0.05)[x, x2])
    assert intervals(method, [], 0.05).shape == (0, 2)


def test_the_limits_do_not_depend_on_the_last_places_of_doubles(monkeypatch):
    """As on another processor, but far worse: the errors are made large, and so are the allowances for them."""
    expected, random = table(chan_zhang, 4, 10, 0.05), np.random.default_rng(1)

    def noisy(function):
        def call(*arguments):
            values = function(*arguments)
            return values * (1 + random.uniform(-1e-10, 1e-10, (*values.shape[:-1], 1)))

        return call

    monkeypatch.setattr(Score, "at", noisy(Score.at))
    monkeypatch.setattr(Score, "rounding", 1e-9)
    monkeypatch.setattr(two_binomials, "_coefficients", noisy(two_binomials._coefficients))
    monkeypatch.setattr(two_binomials, "_TOO_CLOSE", 1e-9)
    assert np.array_equal(table.__wrapped__(chan_zhang, 4, 10, 0.05), expected)


@pytest.mark.parametrize(("n", "n2"), [(1, 1), (3, 20), (1, 500), (499, 500)])
def test_scores_are_within_their_allowance_for_rounding(n, n2):
    random, statistic = np.random.default_rng(n), Score(n, n2)
    deltas = STEP - 1, 2.0**-20 - 1, -0.5, -STEP, 2.0**-9, 0.25, 1 - 2.0**-9, 1 - STEP
    for delta in deltas * 5:
        y, y2 = (int(random.choice([0, 1, size // 2, size - 1, size])) for size in (n, n2))
        with mp.workdps(50):
            expected = float(score(y, n, y2, n2, mp.mpf(delta), 130))
        (found,) = statistic.at(*np.array([[y], [y2], [delta]]))
        assert found == pytest.approx(expected, rel=statistic.rounding / 2, abs=0)
