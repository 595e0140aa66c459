"""The hypergeometric methods and their coverage, against their definitions in exact fractions."""

import random
import subprocess
import sys
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import accumulate, groupby
from math import comb

import mpmath as mp
import numpy as np
import pytest

from citables_generator._catalogue import find
from citables_generator._distributions import hypergeometric_exact
from citables_generator._methods import lco_hypergeometric
from citables_generator._methods._shared import best_sets
from citables_generator._performance.figures import coverage, min_coverage
from citables_generator._performance.laws import chances

NAMES = "equal_tailed", "lco", "bartroff_lorden_wang"
EQUAL_TAILED = find("hypergeometric", "equal_tailed")
LEVELS = 0.5, 0.6, 0.75, 0.8, 0.9, 0.95, 0.999999999999


@cache
def law(population, n, successes):
    """How many samples hold each count."""
    return [comb(successes, k) * comb(population - successes, n - k) for k in range(n + 1)]


def best_set(ways, gamma):
    ranked = sorted(range(len(ways)), key=lambda k: (-ways[k], k))
    size = bisect_left(list(accumulate(ways[k] for k in ranked)), gamma * sum(ways)) + 1
    return min(ranked[:size]), max(ranked[:size])


def equal_tailed_sets(laws, n, gamma):
    tail = (1 - gamma) / 2 * sum(laws[0])
    kept = ([k for k in range(n + 1) if min(sum(ways[k:]), sum(ways[: k + 1])) > tail] for ways in laws)
    return [(counts[0], counts[-1]) for counts in kept]


def lco_sets(laws, n, gamma):
    best = [best_set(ways, gamma) for ways in laws]
    sets, runs = list(best), [list(run) for _, run in groupby(range(len(laws)), best.__getitem__)]
    for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
        if (np.array(best[run[0]]) < best[before[0]]).any():
            l, u = best[after[0]]
            for successes in (m for m in run if 2 * m < len(laws)):
                sets[successes], sets[-1 - successes] = (l, u), (n - u, n - l)
    return sets


def bartroff_lorden_wang_sets(laws, n, gamma):
    sets = np.array([best_set(ways, gamma) for ways in laws[: (len(laws) + 1) // 2]])
    sets += (np.maximum.accumulate(sets[:, 0]) - sets[:, 0])[:, None]
    sets -= (sets[:, 1] - np.minimum.accumulate(sets[::-1, 1])[::-1])[:, None]
    if len(laws) % 2:
        k = next(k for k in range(n + 1) if sum(laws[len(laws) // 2][: k + 1]) > (1 - gamma) / 2 * sum(laws[0]))
        sets[-1] = k, n - k
    return [*sets, *(n - sets[: len(laws) // 2, ::-1])[::-1]]


DEFINITIONS = dict(zip(NAMES, (equal_tailed_sets, lco_sets, bartroff_lorden_wang_sets), strict=True))


@cache
def defined(name, population, n, level):
    laws = [law(population, n, successes) for successes in range(population + 1)]
    sets = DEFINITIONS[name](laws, n, Fraction(repr(level)))
    holding = ([successes for successes, (l, u) in enumerate(sets) if l <= x <= u] for x in range(n + 1))
    return [(values[0], values[-1]) for values in holding]


def procedure(name, population, n, level):
    columns = find("hypergeometric", name).compute(np.arange(n + 1), n, level, population=population)
    return list(zip(columns["lower"].tolist(), columns["upper"].tolist(), strict=True))


@pytest.fixture(params=["exact", "scaled"])
def _either_kind_of_integer(request, monkeypatch):
    if request.param == "scaled":
        monkeypatch.setattr(hypergeometric_exact, "_MOST_EXACT_BITS", -1)
    best_sets._procedure.cache_clear()


@pytest.mark.usefixtures("_either_kind_of_integer")
@pytest.mark.parametrize("name", NAMES)
def test_small_populations_follow_the_definition_ties_and_all(name):
    sizes = [(population, n) for population in (*range(1, 13), 15, 20) for n in range(1, population + 1)]
    for population, n in [*sizes, (26, 5), (40, 20), (51, 47)]:
        for level in LEVELS:
            assert procedure(name, population, n, level) == defined(name, population, n, level), (population, n, level)


@pytest.mark.parametrize(("population", "n", "level"), [(57, 15, 0.95), (59, 11, 0.9), (66, 9, 0.9), (55, 12, 0.677)])
def test_lco_mends_a_gap_unless_that_would_undercover(monkeypatch, population, n, level):
    assert procedure("lco", population, n, level) == defined("lco", population, n, level)
    alpha = round(1 - level, 15)
    best = [best_set(law(population, n, m), Fraction(repr(level))) for m in range(population + 1)]
    assert lco_hypergeometric._acceptance_sets(population, n, alpha) != best
    monkeypatch.setattr(hypergeometric_exact.Samples, "covers", lambda *_: False)
    assert lco_hypergeometric._acceptance_sets(population, n, alpha) == best


@pytest.fixture(autouse=True)
def _fifty_digits():
    with mp.workdps(50):
        yield


def tail(x, n, population, successes):
    """P(X ≥ x), for x at or above the mean, to 30 digits."""
    if successes < x:
        return 0
    term = mp.binomial(successes, x) * mp.binomial(population - successes, n - x) / mp.binomial(population, n)
    total, ways = 0, 1 << 128
    while ways:
        total += ways
        ways = ways * (successes - x) * (n - x) // ((x + 1) * (population - successes - n + x + 1))
        x += 1
    return term * total / 2**128


def large_cells(count):
    rng = random.Random(14)
    for _ in range(count):
        population = rng.choice([10**9, int(10 ** rng.uniform(3, 9))])
        n = rng.choice([int(population ** rng.random()), population - int(population ** rng.uniform(0, 0.8))])
        yield rng.choice([int(n ** rng.random()), rng.randint(1, n), n]), n, population


@pytest.mark.parametrize("level", [0.0, 0.95, 0.999999999999])
def test_equal_tailed_in_large_populations(level):
    half = (1 - mp.mpf(repr(level))) / 2 * (1 + mp.mpf("1e-25"))
    for x, n, population in [*large_cells(40), (250_000_000, 500_000_000, 10**9), (1, 1, 10**9)]:
        lower = int(EQUAL_TAILED.cell(x, n, level, population=population)[0])
        assert tail(x, n, population, lower - 1) <= half < tail(x, n, population, lower), (x, n, population)


def test_a_tail_within_rounding_of_half_alpha_is_settled():
    tried = 0
    for x, n, population in large_cells(60):
        lower = int(EQUAL_TAILED.cell(x, n, 0.95, population=population)[0])
        chance = tail(x, n, population, lower)
        for alpha in np.nextafter(float(2 * chance), [0, 1]).tolist() if chance < 0.5 else ():
            found, _ = EQUAL_TAILED.function(float(x), float(n), alpha, population=float(population))
            assert found == lower + (mp.mpf(repr(alpha)) / 2 >= chance), (x, n, population)
            tried += 1
    assert tried > 60


@pytest.mark.parametrize("name", NAMES[1:])
def test_a_long_walk_keeps_its_precision(name):
    population, n = 20_000, 700
    sets = best_sets.best_sets(population, n, 1e-12, population)
    for successes in (1, 29, 6_001, 19_990):
        assert sets[successes] == best_set(law(population, n, successes), 1 - Fraction(1, 10**12))
    floor = sum(u - l + 1 for l, u in sets)
    assert 0 <= sum(upper - lower + 1 for lower, upper in procedure(name, population, n, 0.999999999999)) - floor <= 1


@pytest.mark.parametrize("name", NAMES)
def test_a_cell_is_the_same_alone_and_among_other_populations(name):
    method, rng = find("hypergeometric", name), np.random.default_rng(5)
    population = rng.choice([7, 20, 21, 300, min(method.max_count // 100, 10**7)], 300)
    n = rng.choice([1, 3, 7], 300)
    x = rng.integers(0, n + 1)
    together = method.compute(x, n, 0.9, population=population)
    alone = [method.cell(*cell[:2], 0.9, population=cell[2]) for cell in zip(x, n, population, strict=True)]
    assert np.array_equal(np.transpose(alone), [together["lower"], together["upper"]])


def test_every_method_needs_only_the_standard_library():
    script = f"""
import sys
sys.modules.update(numpy=None, scipy=None)
from citables_generator import find
print([find("hypergeometric", name).cell(3, 20, 0.9, population=40) for name in {NAMES}])
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == str([tuple(map(float, defined(name, 40, 20, 0.9)[3])) for name in NAMES])


@pytest.mark.usefixtures("_either_kind_of_integer")
@pytest.mark.parametrize("name", NAMES)
def test_coverage_is_the_exact_fraction_rounded_once(name):
    method = find("hypergeometric", name)
    for population, n in (20, 1), (20, 10), (20, 19), (20, 20), (15, 4), (51, 47):
        for level in LEVELS:
            limits, values = defined(name, population, n, level), range(population + 1)
            exact = [
                sum(law(population, n, m)[x] for x, (low, high) in enumerate(limits) if low <= m <= high)
                / comb(population, n)
                for m in values
            ]
            assert coverage(method, n, level, np.array(values, float), population=population).tolist() == exact
            assert min_coverage(method, n, level, 3, 9, population=population) == min(exact[3:10]) >= level


def test_chances():
    found = chances(EQUAL_TAILED, 12, np.arange(13.0), np.arange(21.0), population=20)
    assert found == pytest.approx(np.array([law(20, 12, m) for m in range(21)]) / comb(20, 12), rel=1e-12)
