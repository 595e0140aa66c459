"""Sample sizes against brute force."""

import decimal
import json
import math
import subprocess
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import citables
import citables_tools
from citables._door import procedure
from citables_tools import trials_for_rate, trials_for_width
from citables_tools._planning import every_size, width_search
from citables_tools._planning.widths import Widths


def test_the_textbook_sizes():
    assert [trials_for_rate(0.95), trials_for_rate(0.95, 1), trials_for_rate(0.99)] == [59, 93, 299]


@pytest.mark.parametrize(
    ("rate", "failures", "level"), [(0.8, 3, 0.9), (0.99999, 0, 0.95), (0.999999, 40, 0.99), (0.1, 2, 0.5)]
)
def test_trials_for_a_rate_are_the_least(rate, failures, level):
    n = trials_for_rate(rate, failures, level=level)
    assert stats.binom.cdf(failures, n, 1 - rate) <= 1 - level < stats.binom.cdf(failures, n - 1, 1 - rate)


def test_an_exact_tie_costs_no_trial():
    assert trials_for_rate(0.5, level=0.875) == 3
    assert trials_for_width(0.95).n == 1
    # By symmetry, half of 2k + 1 fair trials have at most k failures.
    assert [trials_for_rate(0.5, k, level=0.5) for k in (50, 12_345, 10**8)] == [101, 24_691, 2 * 10**8 + 1]
    # 0.8^6 is 0.262144, and one part in 10^15 less asks for another trial.
    assert [trials_for_rate(0.8, level=level) for level in (0.737856, 0.737856000000001)] == [6, 7]


@cache
def widths(method, p, level):
    """For n = 1 … 500, from every count."""
    n, x = (each[1:] for each in np.tril_indices(501))
    lower, upper = citables.binomial(x, n, method=method, level=level)
    starts = np.flatnonzero(x == 0)
    if p is None:
        return np.maximum.reduceat(upper - lower, starts)
    return np.add.reduceat(stats.binom.pmf(x, n, p) * (upper - lower), starts)


@pytest.mark.filterwarnings("ignore:.*wald interval is degenerate")
@pytest.mark.parametrize(
    ("method", "p", "level"),
    [
        ("lco", None, 0.95),
        ("lco", 0.3, 0.95),
        ("blaker", 0.5, 0.95),
        ("sterne", None, 0.5),
        ("wilson", None, 0.95),
        ("logit", 0.02, 0.9999999),
        ("wald", 0.02, 0.95),
    ],
)
def test_trials_for_a_width_equal_brute_force(method, p, level):
    every = widths(method, p, level)
    for target in np.geomspace(every[400], every[12], 9) * 1.0001:
        plan = trials_for_width(target, p, method=method, level=level)
        meets = every <= target
        assert (plan.n, plan.width) == (meets.argmax() + 1, pytest.approx(every[meets.argmax()], abs=1e-11))
        assert plan.steady_n == max(plan.n, np.flatnonzero(~meets).max() + 2) <= plan.checked_to


@pytest.mark.parametrize(
    ("method", "p", "level", "most"),
    [
        ("rmse", 0.5, 0.8, 100),
        ("rmse_smooth", 0.01, 0.8, 100),
        ("lco_adjusted", 0.02, 0.8, 100),
        ("crow", 0.47, 0.5, 150),
    ],
)
def test_plans_that_try_every_n_equal_brute_force(method, p, level, most, monkeypatch):
    monkeypatch.setattr("citables_tools._planning.trials_for_width._most_trials", lambda _: most)
    every = np.array([expected_width(n, p, method=method, level=level) for n in range(1, most + 1)])
    for target in every[-55:-5:20] * (1 + 1e-9):
        plan = trials_for_width(target, p, method=method, level=level)
        meets = every <= target
        assert (plan.n, plan.steady_n) == (meets.argmax() + 1, np.flatnonzero(~meets).max() + 2)


def test_a_dip_in_the_width_of_a_whole_procedure_is_found(monkeypatch):
    monkeypatch.setattr("citables_tools._planning.trials_for_width._most_trials", lambda _: 140)
    terms = {"method": "rmse_smooth", "level": 0.92}
    plan = trials_for_width(0.025, 0.001, **terms)
    assert (plan.n, plan.steady_n) == (109, 131)
    met = [expected_width(n, 0.001, **terms) <= 0.025 for n in (108, 109, 130, 131)]
    assert met == [False, True, False, True]


def test_a_late_miss_of_a_whole_procedure_is_found(monkeypatch):
    """Solving all 500 n takes half a minute. So only those around the answer are, and the rest copy the nearest."""
    solved, at = [*range(375, 380), *range(443, 448)], Widths.at

    def at_the_nearest_solved(self, sizes, **how):
        return at(self, [min(solved, key=lambda other: abs(other - n)) for n in sizes], **how)

    monkeypatch.setattr(every_size, "_SECONDS_ALONE", math.inf)
    monkeypatch.setattr(Widths, "at", at_the_nearest_solved)
    terms = {"method": "rmse_smooth", "level": 0.88}
    plan = trials_for_width(0.0072, 0.001, **terms)
    assert plan.n == 377
    assert plan.steady_n > 445
    assert expected_width(377, 0.001, **terms) <= 0.0072 < expected_width(445, 0.001, **terms)


@pytest.mark.parametrize("method", ["crow", "blyth_still", "blyth_still_casella", "lco_adjusted", "rmse"])
def test_a_method_whose_width_jumps_is_tried_at_every_n(method, monkeypatch):
    tried, at, reports = set(), Widths.at, []
    monkeypatch.setattr(every_size, "_SECONDS_ALONE", math.inf)
    monkeypatch.setattr(Widths, "at", lambda self, sizes, **how: tried.update(sizes) or at(self, sizes, **how))
    plan = trials_for_width(0.3, method=method, progress=lambda done, total: reports.append(done / total))
    assert tried >= set(range(1, plan.checked_to + 1))
    assert reports == sorted(reports)
    assert reports[0] < reports[-1] == 1


def test_all_cores_give_the_same_plan_from_a_thread_of_a_plain_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from concurrent.futures import ThreadPoolExecutor\n"
        "from citables_tools import trials_for_width\n"
        "from citables_tools._planning import every_size\n"
        "every_size._SECONDS_ALONE = 0\n"
        "print(ThreadPoolExecutor().submit(trials_for_width, 0.3, method='rmse').result())\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{trials_for_width(0.3, method='rmse')}\n", "")


def test_a_target_far_out_of_reach_is_refused_without_trying_every_n():
    with pytest.raises(citables.InputError, match=r"appears to need more than 500 trials.*Only that n was tried"):
        trials_for_width(0.05, method="lco_adjusted", progress=lambda *_: pytest.fail("the search began"))


@pytest.mark.parametrize(
    ("method", "p", "level"),
    [("lco", None, 0.5), ("lco", 0.05, 0.95), ("sterne", 0, 1 - 1e-12), ("exact_likelihood_ratio", None, 1 - 1e-12)],
)
def test_widths_fall_by_less_than_the_search_assumes(method, p, level):
    """These have the greatest falls that are known."""
    first = width_search._ALWAYS_TRIED
    spans = (np.arange(1, 501) * widths(method, p, level))[first - 1 :]
    falls = spans - np.minimum.accumulate(spans[::-1])[::-1]
    planned = Widths(procedure("binomial", method, level), {}, p)
    assumed = [width_search._greatest_fall(planned, n) for n in range(first, 501)]
    assert 0 < (falls / assumed).max() < 0.5


@pytest.mark.parametrize("method", ["crow", "blyth_still", "lco", "exact_likelihood_ratio"])
def test_the_counts_that_are_left_out_are_not_the_widest(method):
    sizes = [450, 1201, 3000]
    widest = [np.diff([*citables.binomial(np.arange(n + 1), n, method=method, level=0.8)], axis=0).max() for n in sizes]
    assert Widths(procedure("binomial", method, 0.8), {}, None).at(sizes) == pytest.approx(widest, abs=1e-14)


def test_the_plan_command(run):
    assert run("plan --rate 95% --failures 1").startswith("n = 93\n")
    assert json.loads(run("plan --width 0.2 --method wilson --json"))["n"] == 93
    every = widths("lco", None, 0.95)
    rising = np.flatnonzero(np.diff(every) > 1e-4)[-1]
    assert "does not fall steadily" in run("plan --width", every[rising] + 1e-9)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--rate 1", "between 0 and 1"),
        ("--rate 0.999999999999", "1,000,000,000,000"),
        ("--rate 0.9 --failures 0.5", "failures"),
        ("--rate 0.9 --p 0.5", "--p goes with --width"),
        ("--rate 0.95 --population 200 --failures 10", "failures can be at most 9"),
        ("--rate 1 --population 200", "between 0 and 1"),
        ("--rate 0.9 --population 0", "population"),
        ("--rate 0.9 --population 20.5", "population"),
        ("--rate 0.9 --population 1000000001", "1,000,000,000"),
        ("--width 0.1 --population 200", "--population goes with --rate"),
        ("--width 0.0001", "200,000"),
        ("--width 0", "width"),
        ("--width 0.1 --method stevens", "draw"),
    ],
)
def test_bad_plans(run, flags, named):
    assert named in run(f"plan {flags}", status=2)


@pytest.mark.parametrize(
    "terms",
    [
        {"method": "cloglog"},
        {"method": "bayes", "prior_a": 2, "prior_b": 330},
        {"method": "bayes", "prior_a": 180, "prior_b": 3},
        {"method": "exact_likelihood_ratio"},
        {"method": "scas"},
    ],
)
def test_the_widest_interval_need_not_be_at_the_middle(terms):
    widest = np.array(
        [np.diff([*citables.binomial(np.arange(n + 1), n, **terms)], axis=0).max() for n in range(1, 330)]
    )
    for target in (0.06, 0.13, 0.2, 0.31):
        if widest[-30:].max() < target:
            assert trials_for_width(target, **terms).n == 1 + (widest <= target).argmax()


@pytest.mark.parametrize(
    ("target", "terms"),
    [
        (0.1, {"method": "bayes", "prior_a": 50, "prior_b": 50}),
        (0.08, {"method": "bayes", "prior_a": 2, "prior_b": 50}),
        (0.3, {"method": "cloglog", "level": 0.9999999}),
        (0.3, {"method": "logit", "level": 0.9999999}),
    ],
)
def test_the_widest_interval_can_be_at_an_end(target, terms):
    plan = trials_for_width(target, **terms)
    before, at = (
        np.diff([*citables.binomial(np.arange(n + 1), n, **terms)], axis=0).max() for n in (plan.n - 1, plan.n)
    )
    assert plan.width == at <= target < before


def test_the_callers_decimal_context_changes_nothing():
    def answers():
        annotated = citables_tools.annotate(pd.DataFrame({"share": ["71.25%"]}), percent="share", n=80)
        table = citables_tools.reference_table(3, level=0.6827, percent=True)
        return trials_for_rate(0.98765, 3), trials_for_rate(0.5, 50, level=0.5), annotated.upper[0], table.to_text()

    with decimal.localcontext(prec=2):
        coarse = answers()
    assert coarse == answers()


@pytest.mark.filterwarnings("ignore:.*wald_cc interval is degenerate")
@pytest.mark.parametrize("p", [0, 1])
def test_a_narrow_target_is_not_missed(p):
    # With no successes the width is 1 − 0.025^(1/n).
    plan = trials_for_width(1e-6, p, method="clopper_pearson")
    assert plan.n == math.ceil(math.log(0.025) / math.log1p(-1e-6)) == 3_688_878
    assert plan.width <= 1e-6
    wider = trials_for_width(2e-6, p, method="clopper_pearson")
    assert trials_for_width(np.nextafter(wider.width, 0), p, method="clopper_pearson").n == wider.n + 1
    # Here it is 1/(2n), which ties.
    assert trials_for_width(1e-6, p, method="wald_cc").n == 500_000


def test_few_trials_are_not_refused_for_what_many_would_need():
    assert trials_for_width(0.0002, 0.5, method="bayes", prior_a=1e8, prior_b=1e8).n == 14
    # With one trial both of Wald's intervals are points.
    with pytest.warns(citables.CitablesWarning, match="widen the target, which even n = 10000000 misses"):
        plan = trials_for_width(1e-4, method="wald")
    assert (plan.n, plan.steady_n, plan.checked_to) == (1, 10**7 + 1, 10**7)


def expected_width(n, p, **terms):
    x = np.arange(*stats.binom.interval(1 - 1e-15, n, p) + np.array([0, 1]))
    lower, upper = citables.binomial(x, n, **terms)
    return stats.binom.pmf(x, n, p) @ (upper - lower)


def test_a_dip_under_a_strong_prior_is_found():
    # The interval of x = n reaches 1. Once that count is unlikely the width is small, until the data widen it again.
    terms = {"method": "bayes", "prior_a": 1, "prior_b": 3e5}
    plan = trials_for_width(5e-4, 0.99, **terms)
    assert expected_width(plan.n, 0.99, **terms) <= 5e-4 < expected_width(plan.n - 1, 0.99, **terms)
    assert plan.n < 2000 < 10_000 < plan.steady_n
    assert expected_width(10_000, 0.99, **terms) > 5e-4


@pytest.mark.parametrize(
    ("target", "p", "method"), [(2e-5, 0, "lco"), (1e-4, 1e-5, "lco"), (0.002, 0.3, "jeffreys"), (0.02, 0.5, "sterne")]
)
def test_large_plans_cross_the_target(target, p, method):
    plan = trials_for_width(target, p, method=method)
    assert plan.width == pytest.approx(expected_width(plan.n, p, method=method), rel=1e-11)
    assert plan.width <= target < min(expected_width(n, p, method=method) for n in range(plan.n - 60, plan.n))


def test_passing_over_sizes_loses_none():
    sizes = np.arange(2300, 2700)
    every = np.array([expected_width(n, 0.5) for n in sizes])
    for target in every[150:250:9] * (1 + 1e-9):
        plan = trials_for_width(target, 0.5)
        assert (plan.n, plan.steady_n) == (sizes[every <= target][0], sizes[every > target][-1] + 1)
