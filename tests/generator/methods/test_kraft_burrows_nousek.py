"""Kraft, Burrows and Nousek's interval against its posterior, in 40 digits."""

import mpmath as mp
import pytest

from oracles import alpha, cell, has_root, term


def mass_above(x, mean):
    return mp.gammainc(x + 1, mean, regularized=True)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.999999999999])
@pytest.mark.parametrize(
    ("x", "background"),
    [
        (0, 0),
        (0, 1e5),
        (1, 0),
        (1, 1e-300),
        (3, 3),
        (3, 5),
        (9, 2.5),
        (40, 900),
        (9000, 1e5),
        (9000, 8900),
        (9000, 9500),
    ],
)
def test_the_interval_holds_the_level_and_is_densest(x, background, level):
    lower, upper = cell("kraft_burrows_nousek", x, 1, level, "poisson", background=background)
    cut = mp.mpf(background)
    whole = mass_above(x, cut)
    if lower == 0:
        assert has_root(lambda signal: mass_above(x, cut + signal) / whole - alpha(level), upper)
        assert x == 0 or term(x, None, cut) >= term(x, None, cut + upper)
        return

    def partner(signal):
        return mp.findroot(lambda other: mp.log(term(x, None, cut + other) / term(x, None, cut + signal)), upper)

    def outside(signal):
        return 1 - (mass_above(x, cut + signal) - mass_above(x, cut + partner(signal))) / whole

    assert has_root(lambda signal: outside(signal) - alpha(level), lower)
    assert upper == pytest.approx(float(partner(lower)), rel=1e-10)
