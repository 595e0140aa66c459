"""`tally` for a paired difference, against pairs that are matched by brute force."""

import random

import pandas as pd
import pytest

import citables
from citables_tools import tally

PAIRED = {"versus": "old", "contrast": "paired-difference", "id": "q"}
COUNTS = ["x", "n", "x2", "n2", "first_only", "second_only"]


def counts_of(pairs):
    first, second = (sum(pair[at] for pair in pairs) for at in (0, 1))
    return [first, len(pairs), second, len(pairs), pairs.count((1, 0)), pairs.count((0, 1))]


@pytest.mark.parametrize(("repeats", "tries", "merge"), [(None, 1, max), ("any", 3, max), ("all", 3, min)])
def test_a_row_for_each_outcome(repeats, tries, merge):
    draw = random.Random(8)
    cells = [(suite, model, q) for suite in "uv" for model in ("new", "old", "big") for q in range(40)]
    outcomes = {cell: [int(draw.random() < 0.6) for _ in range(tries)] for cell in cells if draw.random() < 0.9}
    rows = [(*cell, ok) for cell, each in outcomes.items() for ok in each]
    draw.shuffle(rows)
    frame = pd.DataFrame(rows, columns=["suite", "model", "q", "ok"])
    with pytest.warns(citables.LeftOutWarning, match="only one of two groups"):
        found = tally(frame, "ok", ["suite", "model"], repeats=repeats, **PAIRED)
    assert len(found) == 4
    for row in found.to_dict("records"):
        both = [[outcomes.get((row["suite"], model, q)) for model in (row["model"], "old")] for q in range(40)]
        right = counts_of([tuple(map(merge, pair)) for pair in both if None not in pair])
        assert [row[name] for name in COUNTS] == right
        assert [row["lower"], row["upper"]] == list(citables.paired_difference(*right[4:], right[1]))


def test_the_command_and_its_advice(on_file, run):
    text = "doc_id,model,ok\n1,new,1\n2,new,1\n3,new,0\n4,new,1\n3,old,1\n2,old,0\n1,old,0\n5,old,\n"
    on_file("tally", text, "--outcome ok --by model --versus old")
    assert "give --id doc_id with --contrast paired-difference" in run.err
    (row,) = on_file("tally", text, "--outcome ok --by model --versus old --id doc_id --contrast paired-difference")
    assert list(row) == ["model", *COUNTS, "estimate", "lower", "upper", "level", "method"]
    assert ([int(row[name]) for name in COUNTS], row["method"]) == ([2, 3, 1, 3, 2, 1], "tango")
    assert "(1) are left out of their comparison: line 5" in run.err
    assert run.counted == "6 of 8 rows"


def test_groups_with_no_pair_have_no_limits():
    frame = pd.DataFrame({"q": [1, 2], "model": ["new", "old"], "ok": 1})
    with pytest.warns(citables.LeftOutWarning):
        assert tally(frame, "ok", "model", **PAIRED).lower.isna().all()


def test_a_row_for_each_pair_and_a_table_of_pairs(on_file, run):
    table = "after,before,people\nY,Y,7\nY,N,5\nN,Y,1\nN,N,4\nY,,3\n"
    long = "after,before\n" + "".join(f"{line[:-2]}\n" * int(line[-1]) for line in table.split()[1:])
    flags = "--outcome after --outcome2 before --success Y --per 100 --method wald"
    for text, more in ((long, ""), (table, "--frequency people")):
        (row,) = on_file("tally", text, f"{flags} {more}")
        assert [int(row[name]) for name in COUNTS] == [12, 17, 8, 17, 5, 1]
        assert float(row["lower"]) == 100 * citables.paired_difference(5, 1, 17, method="wald").lower
        assert "have a missing" in run.err


def test_a_second_outcome_that_is_a_success_is_no_total(sums, run):
    text = "after,before,people\nLeft,Left,7\nRight,Right,2\nLeft,Both,9\nBoth,Left,1\n"
    assert sums(text, "--outcome after --outcome2 before --frequency people --success Both") == [(1, 19)]
    assert "summary" not in run.err


def test_the_rows_of_one_unit_may_be_pairs_of_their_own(on_file, sums):
    text, flags = "q,a,b\n1,1,0\n1,1,0\n2,0,0\n", "--outcome a --outcome2 b --id q"
    assert "or --repeats each" in on_file("tally", text, flags, status=2)
    assert sums(text, f"{flags} --repeats each") == [(2, 3)]


def test_a_success_that_only_one_outcome_has(on_file, run):
    (row,) = on_file("tally", "a,b\nCR,PD\nSD,SD\n", "--outcome a --outcome2 b --success CR")
    assert (row["first_only"], row["second_only"]) == ("1", "0")
    assert "the column 'b' has 'PD', 'SD', and no 'cr'" in run.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--outcome a --by g --versus u --contrast paired-difference", "give --id"),
        ("--outcome a --by g --versus u --contrast paired-difference --id q", "give --repeats any"),
        ("--outcome a --by g --versus u --contrast paired-difference --id q --repeats each", "give --repeats any"),
        ("--x a --n 1 --by g --versus u --contrast paired-difference --id q", "not counts"),
        ("--outcome a --exposure 2 --by g --versus u --contrast paired-difference --id q", "without --exposure"),
        ("--outcome a --outcome2 b --contrast ratio", "is for independent groups"),
        ("--outcome a --outcome2 b --by g --versus u", "leave out --versus"),
        ("--outcome a --outcome2 a", "named twice"),
        ("--x a --n 1 --outcome2 b", "give it with --outcome"),
    ],
)
def test_refusals(on_file, flags, cause):
    assert cause in on_file("tally", "q,g,a,b\n1,u,1,0\n1,u,0,0\n1,v,1,1\n", flags, status=2)


@pytest.mark.parametrize(("repeats", "right"), [("any", [1, 2, 2, 2, 0, 1]), ("all", [0, 2, 0, 2, 0, 0])])
def test_both_outcomes_of_a_unit_are_merged(repeats, right):
    frame = pd.DataFrame({"q": [1, 1, 2, 2], "a": [0, 1, 0, 0], "b": [0, 1, 0, 1]})
    assert tally(frame, "a", outcome2="b", id="q", repeats=repeats)[COUNTS].iloc[0].tolist() == right


def test_a_unit_of_the_reference_that_one_of_two_models_lacks(on_file, run):
    text = "q,m,ok\n1,old,1\n2,old,0\n1,u,1\n2,u,1\n1,v,0\n"
    on_file("tally", text, "--outcome ok --by m --versus old --id q --contrast paired-difference")
    assert (run.counted, "(1) are left out of their comparison: line 3" in run.err) == ("5 of 5 rows", True)


def test_the_further_tries_of_a_paired_unit_are_not_said_to_be_left_out(on_file, run):
    text = "q,m,ok\n1,old,1\n1,old,0\n1,new,1\n1,new,1\n"
    on_file("tally", text, "--outcome ok --by m --versus old --id q --contrast paired-difference --repeats all")
    assert (run.counted, run.err) == ("4 of 4 rows, once for each 'q' in each group", "")
