"""`citables binomial`, `poisson`, `negative-binomial`, `methods` and `compare`."""

import json
import re
from decimal import Decimal

import pytest

import citables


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
        ("compare 0", "N must be"),
        ("compare 2000 --methods rmse", "1,000"),
        ("methods --distribution normal", "distribution"),
    ],
)
def test_mistakes_exit_2_and_name_the_cause(run, line, named):
    assert named in run(line, status=2)


def test_methods(run):
    assert len(run("methods").splitlines()) == 1 + 48
    assert [entry["name"] for entry in json.loads(run("methods --json"))] == [m.name for m in citables.methods()]


def test_compare_shows_schilling_and_dois_table_1(run):
    rows = {line.split()[0]: line.split()[2:6] for line in run("compare 20").splitlines()[2:]}
    assert len(rows) == 28
    assert rows["wilson"] == ["0.325", "83.66", "95.30", "0.54"]  # Printed with the deficit 0.53.
    assert rows["mid_p"][:3] == ["0.335", "92.93", "96.11"]
    assert rows["wald"] == ["0.316", "0.00", "84.58", "10.42"]
    assert "kim_jang" not in run("compare 1")
