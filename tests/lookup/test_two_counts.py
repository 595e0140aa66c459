"""Two groups go by the rules for one: levels, sides, arrays, labels, tables and errors."""

import math

import numpy as np
import pandas as pd
import pytest

import citables
from citables import InputError, difference, odds_ratio, rate_ratio, ratio
from citables_generator import find

CONTRASTS = difference, ratio, odds_ratio, rate_ratio
LIGHT = [m for m in citables.methods() if m.light and m.distribution in [each.__name__ for each in CONTRASTS]]


def test_estimates():
    assert [each(3, 4, 1, 8).estimate for each in CONTRASTS] == [0.625, 6, 21, 6]
    assert [each(3, 4, 0, 8).estimate for each in CONTRASTS] == [0.75, math.inf, math.inf, math.inf]
    assert all(math.isnan(each(0, 4, 0, 8).estimate) for each in CONTRASTS[1:])
    np.testing.assert_equal(ratio(np.array([3, 3, 0]), 4, [1, 0, 0], 8).estimate, [6, np.inf, np.nan])


@pytest.mark.parametrize("x1", [0, [0, 3], np.array([[0], [3]])])
def test_an_answer_with_no_estimate_equals_its_like(x1):
    assert ratio(x1, 4, 0, 8) == ratio(x1, 4, 0, 8)
    assert ratio(x1, 4, 0, 8) != ratio(x1, 4, 1, 8)


@pytest.mark.filterwarnings("error")
def test_an_infinite_estimate_has_its_error_bars_without_a_warning():
    np.testing.assert_equal(ratio(np.array([3]), 4, 0, 8).error_bars(), [[np.inf], [np.nan]])


@pytest.mark.parametrize("ask", CONTRASTS)
@pytest.mark.parametrize("x2", [0, 5])
def test_a_bound_is_an_end_at_twice_alpha(ask, x2):
    floor, ceiling = (-1, 1) if ask is difference else (0, math.inf)
    lower, upper = ask(7, 20, x2, 30, alpha=0.1)
    assert list(ask(7, 20, x2, 30, side="lower")) == [lower, ceiling]
    assert list(ask(7, 20, x2, 30, side="upper", level="95%")) == [floor, upper]
    assert ask(np.array([7]), 20, x2, 30, side="lower").upper.tolist() == [ceiling]


@pytest.mark.parametrize("method", LIGHT, ids=lambda m: f"{m.distribution}-{m.name}")
def test_the_lowest_one_sided_level_is_a_median(method):
    ask, x1, x2 = getattr(citables, method.distribution), [400, 0, 0, 1000, 1000, 3], [200, 0, 1000, 0, 1000, 0]
    for side in ("lower", "upper"):
        answer = ask(x1, 1000, x2, 1000, level=0.5, method=method.name, side=side)
        assert getattr(answer, side)[0] == pytest.approx(answer.estimate[0], rel=0.01)
        assert list(map(list, ask(np.array(x1), 1000, x2, 1000, level=0.5, method=method.name, side=side))) == list(
            answer
        )


def test_exposures_scale_a_rate_ratio():
    assert list(rate_ratio(4, 1e-3, 9, 2e6)) == pytest.approx([2e9 * limit for limit in rate_ratio(4, 1, 9, 1)])


def test_labels_and_missing_cells():
    treated, control = pd.Series({"a": 3, "b": 9, "c": 0}), pd.Series({"c": 0, "b": 2, "a": 5})
    with pytest.warns(UserWarning, match="1 of 3 elements are missing"):
        answer = difference(treated, 20, control, pd.Series({"a": 25, "b": 30, "c": 0}))
    assert answer.lower[["a", "b"]].tolist() == [difference(3, 20, 5, 25).lower, difference(9, 20, 2, 30).lower]
    assert answer.source.tolist() == ["computed", "computed", "missing"]
    with pytest.warns(UserWarning, match="2 of 3"):
        assert rate_ratio([0, None, 1], [0, 1, 1], 1, 2).source == ["missing", "missing", "computed"]


def test_a_table_answers_for_the_groups_in_either_order():
    x1, n1, x2, n2 = np.transpose([(4, 6, 2, 12), (2, 12, 4, 6), (30, 30, 0, 1), (0, 1, 30, 30), (3, 31, 1, 2)])
    found = difference(x1, n1, x2, n2, method="chan_zhang")
    assert found.source.tolist() == ["table"] * 4 + ["computed"]
    fresh = find("difference", "chan_zhang").compute(x1, n1, 0.95, x2=x2, n2=n2)
    np.testing.assert_array_equal(list(found), list(fresh.values()))
    alone = difference(4, 6, 2, 12, method="chan_zhang")
    assert (alone.source, repr(alone.lower), alone.upper, alone.strict) == ("table", "0.0", found.upper[0], True)
    assert difference(4, 6, 2, 12, method="chan_zhang", side="lower").source == "table"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: difference(21, 20, 3, 20), "x1 = 21 is impossible with n1 = 20"),
        (lambda: ratio(1, 20, 3, 2), "x2 = 3 is impossible with n2 = 2"),
        (lambda: ratio(np.array([1, 1]), 20, np.array([1, 3]), 2), "position 1: x2 = 3"),
        (lambda: odds_ratio(1, 20, 0, 0), "n2 must be a whole number, 1 or more"),
        (lambda: difference(0.3, 20, 1, 20), "not the proportion"),
        (lambda: rate_ratio(1, 2, 3, -1), "exposure2 must be"),
        (lambda: rate_ratio(1, 2, np.array([3]), np.array([0])), "x2 = 3 is impossible with exposure2 = 0"),
        (lambda: difference(1, 10**9 + 1, 1, 2), "No method goes further"),
        (lambda: difference(1, 2, 1, 501, method="chan_zhang"), "up to 500. Use miettinen_nurminen"),
        (lambda: odds_ratio(1, 10**8, 1, 2), "up to 10,000,000. Use miettinen_nurminen"),
        (lambda: difference(1, 2, 1, 2, method="exact"), "use chan_zhang"),
        (lambda: difference(1, 2, 1, 2, c=0.4), "no parameter c"),
        (lambda: citables.p_value(1, 2, null=0, distribution="difference"), "p-values are for one count"),
        (lambda: citables.coverage(0.1, 20, distribution="ratio"), "for one count"),
        (lambda: citables.min_coverage(0, 1, distribution="rate_ratio"), "for one count"),
    ],
)
def test_bad_queries(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
