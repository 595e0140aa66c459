"""The sample that an auditor needs, against exact fractions."""

import json
from fractions import Fraction
from math import comb, floor, prod

import pytest

import citables
from citables import InputError
from citables_tools import trials_for_rate


def chance_of_passing(n, failures, population, rate):
    """With the fewest bad items that make the claim false."""
    bad = population - floor(Fraction(rate) * population)
    ways = sum(comb(bad, k) * comb(population - bad, n - k) for k in range(min(failures, n) + 1))
    return Fraction(ways, comb(population, n))


@pytest.mark.parametrize("level", ["0.5", "0.8", "0.9", "0.95", "0.999999999999"])
@pytest.mark.parametrize("rate", ["0.01", "0.29", "0.5", "0.57", "0.9", "0.95", "0.999"])
def test_the_sample_is_the_least(rate, level):
    # Small lots tie with these levels often, and in doubles 0.29 and 0.57 of 100 are not whole.
    for population in (1, 2, 5, 6, 10, 16, 20, 21, 100, 233):
        for failures in (0, 1, 4):
            sizes = range(1, population + 1)
            enough = (n for n in sizes if chance_of_passing(n, failures, population, rate) <= 1 - Fraction(level))
            if least := next(enough, None):
                assert trials_for_rate(float(rate), failures, level=level, population=population) == least
            else:
                with pytest.raises(InputError, match="no sample"):
                    trials_for_rate(float(rate), failures, level=level, population=population)


def test_a_tie_costs_no_item():
    # One bad item in 20 escapes a sample of 19 with a chance of exactly 5%.
    assert trials_for_rate(0.95, population=20) == 19
    assert trials_for_rate(0.95, population=20, level=0.950000000000001) == 20
    assert trials_for_rate(0.999999999, population=10**9) == 950_000_000


def test_the_largest_lot():
    population, n = 10**9, trials_for_rate(0.9999999, population=10**9)
    escapes = [prod(Fraction(population - size - k, population - k) for k in range(100)) for size in (n, n - 1)]
    assert escapes[0] <= Fraction(1, 20) < escapes[1]
    n = trials_for_rate(0.99, 3, population=population)
    assert (
        chance_of_passing(n, 3, population, "0.99") <= Fraction(1, 20) < chance_of_passing(n - 1, 3, population, "0.99")
    )


def test_the_command_says_what_is_shown(run):
    assert "51 good of 51 shows that at least 191 of the 200 are good" in run("plan --rate 95% --population 200")
    answer = json.loads(run("plan --rate 0.9 --population 333 --failures 2 --json"))
    n = answer["n"]
    before, at = (citables.hypergeometric(size - 2, size, 333, side="lower").lower for size in (n - 1, n))
    assert before <= 299 < at == answer["lower"]
