"""The commands that give one interval, `methods`, `compare`, and what `plan` claims."""

import json
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import citables
import citables_tools
from citables_tools._common.text import coverage_percent


def printed_limits(output):
    return [Decimal(limit) for limit in re.search(r"(\S+) to (\S+)", output).groups()]


def test_an_interval_says_what_it_guarantees(run):
    output = run("binomial 3 20")
    assert all(part in output for part in ("95% interval", "lco", "guaranteed, at least 95%", "mean 96.66%"))
    output = run("binomial 3 20 --method wilson")
    assert all(part in output for part in ("not guaranteed", "minimum 83.66%"))
    assert "working level, 92.9043%" in run("binomial 3 20 --method lco-adjusted")
    assert re.search(r"y +0.25\ngamma1", run("binomial 3 20 --method shortest_randomized --y 0.25"))


@pytest.mark.parametrize(("x", "n"), [(3, 20), (1, 10**9), (5 * 10**8, 10**9), (10**9 - 1, 10**9)])
def test_strict_limits_are_printed_outward_and_apart(run, x, n):
    lower, upper = printed_limits(run(f"binomial {x} {n} --method exact"))
    exact = [Decimal(limit) for limit in citables.binomial(x, n, method="exact")]
    assert lower <= exact[0] < exact[1] <= upper
    assert upper - lower < (exact[1] - exact[0]) * Decimal("1.01")


def test_only_stevens_interval_claims_a_coverage_over_the_draw(run):
    def coverage(method, p):
        x, y = np.arange(5), (np.arange(1000)[:, None] + 0.5) / 1000
        lower, upper = citables.binomial(x, 4, level=0.5, method=method, y=y)
        return ((lower <= p) & (p <= upper)).mean(axis=0) @ stats.binom.pmf(x, 4, p)

    assert coverage("shortest_randomized", 0.471) == pytest.approx(0.3995, abs=1e-3)
    assert re.search("coverage +not guaranteed$", run("binomial 1 4 --level 0.5 --method shortest_randomized"), re.M)
    assert [coverage("stevens", p) for p in (0.01, 0.471)] == pytest.approx([0.5, 0.5], abs=1e-3)
    assert "not guaranteed for a given y; exactly 50% over x and" in run("binomial 1 4 --level 0.5 --method stevens")
    assert "averaged over y for stevens" in run("compare 20 --methods stevens,lco")


@pytest.mark.parametrize(
    ("coverage", "level", "printed"),
    [
        (0.94996, 0.95, "94.99"),
        (0.99997, 0.95, "99.99"),
        (0.95 - 1e-15, 0.95, "95.00"),
        (0.999986, 0.99999, "99.99860"),
        (0.68269, 0.68269, "68.269"),
        (0.836589, 0.95, "83.66"),
    ],
)
def test_a_coverage_is_never_rounded_up_to_a_level_that_it_misses(coverage, level, printed):
    assert coverage_percent(coverage, level) == printed


def test_a_fraction_and_flags_between_the_counts(run):
    assert run("binomial 3/20 --level 90") == run("binomial 3 --level 90 20") == run("binomial 3 20 --level 90")
    assert run("hypergeometric 3/20 100") == run("hypergeometric 3 20 --population 100")
    assert run("poisson 7/2.5") == run("poisson 7 2.5")


def test_per(run):
    exact = stats.chi2.ppf([0.025, 0.975], [14, 16]) / 2 * 50
    found = json.loads(run("poisson 7 2000 --per 100000 --json"))
    assert [found["lower"], found["upper"], found["estimate"]] == pytest.approx([*exact, 350], rel=1e-10)
    assert "140.718 to 721.134 per 100000" in run("poisson 7 2000 --per 100000")
    assert re.search(r"upper bound +4.8 per 100\n", run("hypergeometric 0 59 1000 --side upper --per 100"))


@pytest.mark.parametrize("x", range(0, 21, 4))
def test_strict_limits_stay_outward_when_scaled(run, x):
    lower, upper = (1000 * Fraction(limit) for limit in citables.binomial(x, 20))
    found = json.loads(run(f"binomial {x} 20 --per 1000 --json"))
    for low, high in (printed_limits(run(f"binomial {x} 20 --per 1000")), (found["lower"], found["upper"])):
        assert 0 <= lower - Fraction(low) < 1e-3
        assert 0 <= Fraction(high) - upper < 1e-3


def test_whole_limits_print_whole(run):
    lower, upper = citables.hypergeometric(400, 1000, 10**9)
    assert f" {lower:d} to {upper:d}\n" in run("hypergeometric 400 1000 1000000000")
    assert stats.hypergeom.cdf(0, 1000, 48, 59) > 0.05 > stats.hypergeom.cdf(0, 1000, 49, 59)
    assert re.search(r"upper bound +48\n", run("hypergeometric 0 59 1000 --side upper"))
    assert '"upper": 48,' in run("hypergeometric 0 59 1000 --side upper --json")


def test_each_parameter_has_a_flag(run):
    lower, upper = printed_limits(output := run("binomial 3 20 --method bayes --prior-a 2 --prior-b 0.5"))
    assert [float(lower), float(upper)] == pytest.approx(stats.beta.ppf([0.025, 0.975], 5, 17.5), abs=1e-6)
    assert re.search(r"prior_a +2.0\nprior_b +0.5", output)
    # Feldman and Cousins (1998), Table IV.
    assert " 0 to 1.078" in run("poisson 0 --method feldman_cousins --background 3 --level 90")


def test_a_p_value_comes_with_the_interval_of_its_method(run):
    found = json.loads(run("binomial 3 20 --null 0.4 --json"))
    assert (found["method"], found["upper"]) == ("blaker", citables.binomial(3, 20, method="blaker").upper)
    found = json.loads(run("binomial 3 20 --null 40 --per 100 --method sterne --json"))
    assert found["p_value"] == pytest.approx(stats.binomtest(3, 20, 0.4).pvalue, rel=1e-10)
    found = json.loads(run("poisson 7 2000 --per 100000 --null 200 --side lower --json"))
    assert found["p_value"] == pytest.approx(stats.poisson.sf(6, 4), rel=1e-10)
    assert re.search(r"p-value +0.0625 \(null 0.5, against values below", run("binomial 0 4 --null 0.5 --side upper"))
    assert "below 1e-300" in run("binomial 0 1000000 --null 0.9")


def test_a_plan_shows_a_bound_that_reaches_the_rate(run):
    assert "51 of 101 has the 50% lower bound 0.5 " in run("plan --rate 0.5 --failures 50 --level 0.5")
    assert json.loads(run("plan --rate 0.5 --failures 50 --level 0.5 --json"))["lower"] == 0.5
    # The bound is 0.05^(1/59) = 0.95049239, and to six digits it would fall short.
    assert "59 of 59 has the 95% lower bound 0.9504923 " in run("plan --rate 0.9504923")


def test_one_sided(run):
    assert re.search(r"95% lower bound +0.950492\n.*clopper_pearson", run("binomial 59 59 --side lower"), re.S)


def test_json_has_full_precision_and_is_valid(run):
    assert json.loads(run("binomial 3 2000 --level 90% --json")) == citables.binomial(3, 2000, level=0.9).to_dict()
    assert json.loads(run("poisson 7 --exposure 7e9 --json"))["upper"] == citables.poisson(7, 7e9).upper
    assert json.loads(run("negative-binomial 7 3 --side lower --json"))["upper"] is None
    assert run("poisson 7 2.5") == run("poisson 7.0 --exposure 2.5")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("binomial 21 20", "x = 21"),
        ("binomial -1 20", "-1"),
        ("binomial 0.2 20", "0.2"),
        ("binomial three 20", "three"),
        ("binomial 1 1e999999999", "n must be"),
        ("binomial 3 20 --level 0.05", "did you mean 0.95"),
        ("binomial 3 20 --method wilsen", "wilson"),
        ("binomial 3 20 --c 0.4", "no parameter c"),
        ("poisson 3 2 --exposure 2", "twice"),
        ("binomial 3", "N (trials) is missing"),
        ("binomial 3/20 20", "n is given twice"),
        ("binomial 3/20/5", "20/5"),
        ("binomial 3 20 --per 0", "--per"),
        ("binomial 3 20 --null 50", "--null must be a number from 0 to 1,"),
        ("binomial 3 20 --null 0.5 --method lco", "blaker"),
        ("negative-binomial 3 20 --per 10", "--per"),
        ("poisson 3 --background 1", "feldman_cousins"),
        ("poisson 3 --method feldman_cousins --background -1", "background"),
        ("hypergeometric 3 20 10", "population = 10"),
        ("hypergeometric 3 20", "POPULATION"),
        ("hypergeometric 3 20 100 --null 4", "--null"),
        ("compare 100000 --methods lco_adjusted,stevens", "1,000"),
        ("compare 0", "N must be"),
        ("compare 2000 --methods rmse", "1,000"),
        ("methods --distribution normal", "distribution"),
    ],
)
def test_mistakes_exit_2_and_name_the_cause(run, line, named):
    assert named in run(line, status=2)


def test_methods(run):
    assert len(run("methods").splitlines()) == 1 + len(citables.methods())
    assert [entry["name"] for entry in json.loads(run("methods --json"))] == [m.name for m in citables.methods()]


def test_compare_shows_schilling_and_dois_table_1(run):
    rows = {line.split()[0]: line.split()[2:6] for line in run("compare 20").splitlines()[2:]}
    assert set(rows) == {method.name for method in citables.methods("binomial")}
    assert rows["wilson"] == ["0.325", "83.66", "95.30", "0.54"]  # Printed with the deficit 0.53.
    assert rows["mid_p"][:3] == ["0.335", "92.93", "96.11"]
    assert rows["wald"] == ["0.316", "0.00", "84.58", "10.42"]
    assert "kim_jang" not in run("compare 1")


def test_compare_as_a_function():
    found = citables_tools.compare(20, level=0.9, methods=["cp", "score", "clopper_pearson"])
    assert found == [citables.performance(20, level=0.9, method=name) for name in ("wilson", "clopper_pearson")]
    with pytest.warns(UserWarning, match="kim_jang"):
        citables_tools.compare(1)


@pytest.mark.parametrize(
    ("line", "flag"),
    [("compare 5", "--methods"), ("table --n 2", "--x"), ("table --n 2", "--method"), ("plan --width 0.5", "--method")],
)
def test_an_empty_flag_of_the_first_release_is_its_default(run, line, flag):
    assert run(line, flag, "") == run(line)
