"""A null value for pairs is refused with the call for McNemar's test, which is pasted back here."""

import json
import re

import numpy as np
import pytest
from statsmodels.stats.contingency_tables import mcnemar

import citables

EXACT = mcnemar([[59, 16], [6, 80]], exact=True).pvalue


def refusal(function, *counts, **terms):
    with pytest.raises(citables.InputError) as caught:
        function(*counts, **terms)
    return str(caught.value)


def pasted(message, **names):
    return eval(re.search(r"`(citables\.p_value.*?)`", message)[1], {"citables": citables, "numpy": np, **names})


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("16 6 161 --null 0", EXACT),
        ("6 16.0 161 --null 0.0 --per 100 --method wald", EXACT),
        ("16 6 161 --null 0 --side lower", EXACT / 2),
        ("6 16 161 --null 0 --side upper", EXACT / 2),
        ("0 3 10 --null 0", 2 / 8),
    ],
)
def test_both_calls_give_mcnemars_p_value(run, typed, expected):
    message = run(f"paired-difference {typed}", status=2)
    command = re.search("`citables (binomial.*?)`", message)[1]
    assert json.loads(run(f"{command} --json"))["p_value"] == pytest.approx(expected)
    assert pasted(message) == pytest.approx(expected)


def test_from_python():
    assert pasted(refusal(citables.paired_difference, 16, 6, 161, null=0)) == pytest.approx(EXACT)
    new, old = [1] * 16 + [0] * 6 + [1, 0], [0] * 16 + [1] * 6 + [1, 0]
    assert pasted(refusal(citables.paired_difference, new, old, null=0)) == pytest.approx(EXACT)
    message = refusal(citables.p_value, 16, 6, null=0, distribution="paired_difference")
    assert "If x and n are first_only and second_only" in message
    assert pasted(message) == pytest.approx(EXACT)


def test_lists_of_counts_are_added_and_not_joined():
    counts = {"first_only": [16, 0], "second_only": [6, 3]}
    message = refusal(citables.paired_difference, **counts, pairs=161, null=0)
    assert list(pasted(message, **counts)) == pytest.approx([EXACT, 2 / 8])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("0 0 10 --null 0", "no pair disagrees, so McNemar's exact test has the p-value 1"),
        ("16 6 161 --null=-0.1", "use its interval. Only for a null of 0, McNemar's"),
        ("41 35 70 --null 0", "41 + 35 is impossible with pairs = 70"),
    ],
)
def test_where_the_call_would_not_do(run, typed, said):
    assert said in run(f"paired-difference {typed}", status=2)
