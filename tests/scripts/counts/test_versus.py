"""`tally --versus`, against counts made by hand."""

import pandas as pd
import pytest

import citables
from citables_tools import tally

TRIAL = """site,arm,cured,treated
A,low,3,20
A,Placebo,1,10
B,Placebo,0,15
B,low,0,12
A,high,9,21
A,Placebo,1,8
C,high,4,5
"""
FLAGS = "--x cured --n treated --by site,arm --versus placebo"


@pytest.mark.parametrize("contrast", ["difference", "ratio", "odds-ratio"])
def test_each_arm_is_set_against_the_reference_of_its_own_site(on_file, run, contrast):
    rows = on_file("tally", TRIAL, f"{FLAGS} --contrast {contrast}")
    assert list(rows[0]) == ["site", "arm", "x", "n", "x2", "n2", "estimate", "lower", "upper", "level", "method"]
    assert [list(row.values())[:6] for row in rows] == [
        ["A", "low", "3", "20", "2", "18"],
        ["B", "low", "0", "12", "0", "15"],
        ["A", "high", "9", "21", "2", "18"],
        ["C", "high", "4", "5", "", ""],
    ]
    for row in rows[:3]:
        right = getattr(citables, contrast.replace("-", "_"))(*(int(row[name]) for name in ("x", "n", "x2", "n2")))
        assert [float(row["lower"]), float(row["upper"]), row["method"]] == [*right, right.method]
    assert rows[3]["lower"] == ""
    assert run.err.strip() == "citables: warning: there are no limits for the group 'C', 'high'"


@pytest.mark.parametrize("name", ["out.xlsx", "out.parquet"])
def test_unbounded_limits_are_written_in_every_format(on_file, name):
    on_file("tally", TRIAL, f"{FLAGS} --contrast ratio -o {name}")
    saved = pd.read_excel(name) if name.endswith("xlsx") else pd.read_parquet(name)
    assert (list(saved.arm), float(saved.upper[1])) == (["low", "low", "high", "high"], float("inf"))


def test_methods_levels_sides_and_per(on_file):
    terms = "--method chan_zhang --level 0.95 --level 0.975 --side lower --per 100 --where site=A"
    low, _ = on_file("tally", TRIAL, f"{FLAGS} {terms}")
    right = citables.difference(3, 20, 2, 18, method="chan_zhang")
    assert [float(low[name]) for name in ("estimate", "lower_97.5", "upper_95")] == [
        100 * right.estimate,
        100 * right.lower,
        100,
    ]


@pytest.mark.parametrize("contrast", ["", "--contrast ratio", "--contrast rate-ratio"])
def test_exposures_give_a_rate_ratio(on_file, contrast):
    (row,) = on_file("tally", "g,k,t\nv,8,2.5\np,160,2\np,2,0.25\n", f"--x k --exposure t --by g --versus p {contrast}")
    assert [float(row[name]) for name in ("n2", "lower", "upper")] == [2.25, *citables.rate_ratio(8, 2.5, 162, 2.25)]


def test_a_frame():
    frame = pd.DataFrame({"dose": [0.0, 5, 5, 0, 5], "cured": [0, 1, 1, 1, 0], "years": 2.0}, index=list("vwxyz"))
    (row,) = tally(frame, "cured", "dose", versus=0, contrast="odds_ratio").to_dict("records")
    assert [row[name] for name in ("dose", "x", "n", "x2", "n2", "estimate")] == [5, 2, 3, 1, 2, 2]
    assert tally(frame, "cured", "dose", versus=5, exposure="years").method.tolist() == ["conditional"]
    with pytest.raises(citables.InputError, match="the contrast difference needs n= or outcome="):
        tally(frame, "cured", "dose", versus=5, exposure="years", contrast="difference")


def test_a_total_is_no_independent_group(on_file, run):
    on_file("tally", "arm,cured,treated\na,1,5\nb,2,6\nTotal,3,11\n", "--x cured --n treated --by arm --versus a")
    assert "if 'Total' includes another group" in run.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--n treated --by arm --versus control", "no group is control: give --versus one of 'low', 'Placebo', 'high'"),
        ("--n treated --versus low", "give --by"),
        ("--n treated --by arm --contrast ratio", "give --versus"),
        ("--n treated --by arm --versus low --contrast risk", "unknown contrast"),
        ("--n treated --by arm --versus low --contrast rate-ratio", "needs --exposure"),
        ("--n treated --by arm --versus low --contrast ratio --per 100", "has no unit"),
        ("--n treated --by arm --versus low --method lco", "unknown difference method"),
        ("--n treated --by arm --versus low --where arm=low", "nothing to set against it"),
        ("--n 400 --by arm --versus low --method chan_zhang", "in the group 'Placebo', n1 = 1,200 is too large"),
        ("--r treated --by arm --versus low", "proportions or rates"),
    ],
)
def test_refusals(on_file, flags, cause):
    assert cause.replace("'", "") in on_file("tally", TRIAL, f"--x cured {flags}", status=2).replace("'", "")


def test_two_spellings_of_the_reference_are_not_pooled_in_silence(on_file):
    assert "spell it as just one" in on_file("tally", TRIAL + "C,PLACEBO,1,2\n", FLAGS, status=2)


def test_a_frame_needs_a_reference_only_for_another_contrast():
    frame = pd.DataFrame({"arm": ["a", "b"], "cured": [0, 1]})
    assert tally(frame, "cured", "arm", contrast="difference").equals(tally(frame, "cured", "arm"))
    with pytest.raises(citables.InputError, match="contrast= needs a group to compare with: give versus="):
        tally(frame, "cured", "arm", contrast="ratio")


def test_each_of_three_columns_keeps_its_own_reference(on_file):
    text = "site,sex,arm,x,n\nA,f,old,1,10\nA,f,new,2,10\nB,f,old,7,10\nB,f,new,3,10\n"
    rows = on_file("tally", text, "--x x --n n --by site,sex,arm --versus old")
    assert [(row["site"], row["x2"]) for row in rows] == [("A", "1"), ("B", "7")]


@pytest.mark.parametrize("more", ["", "--id q --contrast paired-difference"])
def test_a_reference_with_nothing_set_against_it_is_not_counted(on_file, run, more):
    text = "site,arm,q,ok\nA,old,1,1\nA,new,1,0\nB,old,2,1\nB,old,3,\nB,old,4,0\n"
    on_file("tally", text, f"--outcome ok --by site,arm --versus old --explain {more}")
    assert "not counted, with nothing set against them: lines 4,6\n" in run.err
    assert "  counted 2 of 5 rows" in run.err
