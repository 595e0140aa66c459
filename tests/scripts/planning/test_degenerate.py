"""A plan whose least n rests on degenerate intervals says so, and its advice works when it is followed."""

import json
import re
import warnings

import numpy as np
import pytest
from scipy import stats

import citables
from citables_tools import trials_for_width


def width_at(n, p, **terms):
    x = np.arange(n + 1)
    lower, upper = citables.binomial(x, n, **terms)
    return (upper - lower).max() if p is None else stats.binom.pmf(x, n, p) @ (upper - lower)


def test_the_textbook_n_leads(run):
    """It is z²/0.1², rounded up."""
    shown = run("plan --width 0.1 --method wald")
    assert shown.startswith("n = 385\nThis is the n to use")
    assert "n = 1 meets the target, but the wald interval is degenerate" in shown
    assert run.err == ""


@pytest.mark.parametrize(
    ("target", "p", "terms"),
    [
        (0.1, 0.5, {"method": "wald"}),
        (0.1, 0.9, {"method": "normal"}),
        (0.2, None, {"method": "wald", "level": 0.5}),
        (0.6, None, {"method": "wald_cc"}),
        (0.2, None, {"method": "bayes", "prior_a": 0.001, "prior_b": 0.001}),
    ],
)
def test_the_advised_n_is_where_the_width_crosses_the_target(run, target, p, terms):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in (terms | {"p": p}).items() if value]
    shown = run(f"plan --width {target}", *flags)
    n = int(re.match(r"n = (\d+)\n", shown)[1])
    assert "degenerate" in shown
    assert width_at(n, p, **terms) <= target < width_at(n - 1, p, **terms)
    with pytest.warns(citables.CitablesWarning, match=f"degenerate.*use n = {n}$"):
        plan = trials_for_width(target, p, **terms)
    assert (plan.n, plan.steady_n) == (1, n)


def test_json_keeps_the_fields_of_a_plan_and_warns(run):
    fields = json.loads(run("plan --width 0.1 --method wald --json"))
    assert (fields["n"], fields["width"], fields["steady_n"]) == (1, 0, 385)
    assert re.search("degenerate.*use n = 385", run.err)


@pytest.mark.parametrize(("p", "method"), [(0.02, "wald"), (0, "wald"), (1, "wald"), (0.001, "wald_cc")])
def test_a_rare_event_is_sent_to_another_method(run, p, method):
    line = f"plan --width 0.1 --p {p} --method {method}"
    shown = run(line)
    assert shown.startswith("No n can be advised")
    assert "Every n" not in shown
    followed = run(f"{line} {re.search('plan with (--method [a-z]+)', shown)[1]}")
    n = int(re.match(r"n = (\d+)\n", followed)[1])
    assert "degenerate" not in followed
    assert width_at(n, p, method="wilson") <= 0.1 < width_at(n - 1, p, method="wilson")


def test_the_other_method_takes_no_prior():
    with pytest.warns(citables.CitablesWarning, match="plan with method='wilson', and leave out the prior"):
        trials_for_width(0.1, 0.001, method="bayes", prior_a=0.001)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999999])
def test_no_other_method_is_called_degenerate(level):
    others = [each.name for each in citables.methods("binomial") if not each.randomized and "wald" not in each.name]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for method in others:
            trials_for_width(1, method=method, level=level)
            trials_for_width(0.8, 0.01, method=method, level=level)
        trials_for_width(0.1, method="wald_cc", level=level)
        # A strong prior makes every interval narrow, and rightly.
        trials_for_width(0.01, 0.0001, method="bayes", prior_b=10**5, level=level)
    assert [str(warning.message) for warning in caught] == []
