"""Decisions that fall within the error of the tails, and roots on curves that barely clear the level."""

import subprocess
import sys
from decimal import Context, Decimal, localcontext

import mpmath as mp
import pytest

import citables
from citables_generator._distributions.families import POISSON, Binomial
from citables_generator._distributions.families_precise import law_at
from oracles import above, beta_tail, cell, curve, term


@pytest.mark.parametrize("method", ["lco", "crow", "blyth_still"])
def test_a_curve_that_peaks_within_the_margin_reaches_the_level(method):
    # AC(412522, 414452) peaks at 0.95000000000028.
    lower = mp.mpf(cell(method, 414453, 1000880, 0.95)[0])
    chance = [curve(412522, 414452, 1000880, lower * step) for step in (1, 1 + 1e-12)]
    assert chance[0] >= mp.mpf("0.95") > chance[1]
    assert lower == pytest.approx(0.41312334098123243, rel=1e-13)


def test_sternes_set_has_no_spurious_piece():
    assert all(upper - lower > 1e-11 for lower, upper in citables.sterne_set(2920066, 10**7, level=0.999))
    assert len(citables.sterne_set(2920066, 10**7, level=0.999)) == 1


def test_a_limit_that_is_ill_conditioned_in_the_level():
    assert citables.binomial(9, 20, level=0.93821768729).lower == pytest.approx(0.2343202453, abs=5e-11)
    upper = citables.negative_binomial(0, 1, level=0.68268949, method="score").upper
    assert upper == pytest.approx(113224612.90, abs=0.005)


def either_side(chance):
    """The two levels of 15 digits between which a chance lies."""
    below = int(chance * 10**15)
    return float(f"0.{below}"), float(f"0.{below + 1}")


def root(function, near):
    return mp.findroot(function, (mp.mpf(near) * 0.999, mp.mpf(near) * 1.001), solver="anderson")


@pytest.mark.parametrize(("l", "u", "n"), [(2, 8, 20), (280, 335, 1000), (3, 14, None)])
def test_lco_turns_on_the_last_digit_of_the_level(l, u, n):
    near = (Binomial(float(n)) if n else POISSON).peak(float(l), float(u))
    trials = n and n - 1
    peak = root(
        lambda p: mp.log(term(l - 1, trials, p) / term(u, trials, p)), 1 / (1 + mp.exp(-near)) if n else mp.exp(near)
    )
    reached, missed = (
        cell("lco", u + 1, n or 1, g, "binomial" if n else "poisson")[0] for g in either_side(curve(l, u, n, peak))
    )
    assert reached == pytest.approx(peak, rel=1e-6)
    assert missed != pytest.approx(peak, rel=1e-4)


@pytest.mark.parametrize("method", ["sterne", "blaker"])
@pytest.mark.parametrize(("l", "x", "n"), [(2, 10, 30), (280, 336, 1000), (3, 15, None)])
def test_an_inverted_test_turns_on_the_last_digit_of_the_level(method, l, x, n):
    """At a break point where the curve still rises, the p-value is above α on a sliver, or not at all."""

    def imbalance(p):
        left, right = (term(l - 1, n, p), term(x, n, p)) if method == "sterne" else (1 - above(l, n, p), above(x, n, p))
        return mp.log(left / right)

    start = mp.findroot(imbalance, (mp.mpf(l) / (n or 1), mp.mpf(x) / (n or 1)), solver="anderson")
    levels = either_side(curve(l, x - 1, n, start))
    rejected, accepted = (cell(method, x, n or 1, level, "binomial" if n else "poisson")[0] for level in levels)
    assert accepted == pytest.approx(start, rel=1e-11)
    rises = curve(l, x - 1, n, start * (1 + 1e-9)) > curve(l, x - 1, n, start)
    assert (rejected > start * (1 + 1e-5)) == rises


def test_a_flat_root_among_a_million_million_trials():
    """The last curve of its span, which clears the level by less than 10^-12."""
    n, l, x, level = 10**12, 299_998_713_880, 300_000_510_216, mp.mpf("0.95")

    def chance(p):
        return 1 - beta_tail(x, n - x + 1, p) - beta_tail(n - l + 1, l, 1 - p)

    lower = mp.mpf(cell("lco", x, n, 0.95)[0])
    assert level + 1e-12 > chance(lower) >= level > chance(lower * (1 + 1e-13))


@pytest.mark.parametrize("r", [1, 4, 9])
def test_the_negative_binomial_score_at_a_whole_number_of_sigmas(r):
    exists, fails = either_side(mp.erf(mp.sqrt(mp.mpf(r) / 2)))
    squared = 2 * mp.erfinv(mp.mpf(repr(exists))) ** 2
    upper = citables.negative_binomial([0] * 200, r, level=exists, method="score").upper[0]
    assert upper == pytest.approx(float(squared / (1 - squared / r)), rel=1e-12)
    with pytest.raises(citables.InputError, match=f"r of {r + 1} or more"):
        citables.negative_binomial(0, r, level=fails, method="score")


def test_the_users_decimal_settings_play_no_part():
    program = (
        "import decimal; decimal.DefaultContext.traps[decimal.Inexact] = True; decimal.getcontext().prec = 3\n"
        "import citables; print(citables.binomial(414453, 1000880).lower)"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert float(printed) == pytest.approx(0.41312334098123243, rel=1e-13)


@pytest.mark.parametrize(("l", "u"), [(3, 3), (1, 12), (60, 140)])
def test_a_precise_curve_summed_term_by_term(l, u):
    with localcontext(Context(50)), mp.workdps(50):
        odds = mp.mpf("0.7") * u
        t = Decimal(str(mp.log(odds)))
        poisson = sum(odds**k / mp.factorial(k) for k in range(l, u + 1)) * mp.exp(-odds)
        binomial = sum(mp.binomial(150, k) * odds**k for k in range(l, u + 1)) / (1 + odds) ** 150
        for found, expected in (
            (law_at(POISSON, t).between(l, u), poisson),
            (law_at(POISSON.mirror(), -t).between(-u, -l), poisson),
            (law_at(Binomial(150.0), t).between(l, u), binomial),
        ):
            assert abs(mp.mpf(str(found)) / expected - 1) < 1e-30
