"""Every option agrees on what the same value is, and a code means something only in its own column."""

import json

import pandas as pd
import pytest

import citables
from citables_tools import annotate, tally
from made_files import workbook


def records(**columns):
    return "".join(
        json.dumps(dict(zip(columns, row, strict=True))) + "\n" for row in zip(*columns.values(), strict=True)
    )


@pytest.mark.parametrize(
    "saved", [records, lambda **columns: workbook([list(columns), *zip(*columns.values(), strict=True)])]
)
def test_cells_that_print_alike_are_one_value(on_file, sums, run, saved):
    content = saved(dose=[20, "20", 20, "5", 5], ok=[1, 1, 0, 0, 1])
    assert (sums(content, "--outcome ok --by dose"), run.err) == ([("20", 2, 3), ("5", 1, 2)], "")
    (row,) = on_file("tally", content, "--outcome ok --by dose --versus 20")
    assert [row[name] for name in ("dose", "x", "n", "x2", "n2")] == ["5", "1", "2", "2", "3"]
    assert sums(content, "--outcome ok --where dose=20") == [(2, 3)]
    assert sums(content, "--outcome dose --success 20") == [(3, 5)]
    assert sums(content, "--outcome ok --id dose --repeats all") == [(0, 2)]


def test_strata_that_print_alike_are_one_stratum(on_file):
    content = records(site=[3, "3", None, ""], arm=list("abab"), ok=[1, 0, 0, 1])
    rows = on_file("tally", content, "--outcome ok --by site,arm --versus a")
    assert [(row["site"], row["x"], row["x2"]) for row in rows] == [("3", "0", "1"), ("", "1", "0")]


@pytest.mark.parametrize(
    ("one", "other"), [("007", "7"), ("3.1", "3.10"), (1, True), (0, False), ("10", "1"), (10, 100)]
)
def test_different_values_stay_apart_for_every_option(on_file, sums, run, one, other):
    content = records(v=[one, one, one, other, other], arm=list("abbab"), ok=[1, 0, 0, 0, 1])
    assert ([row[1:] for row in sums(content, "--outcome ok --by v")], run.err) == ([(1, 3), (1, 2)], "")
    assert sums(content, f"--outcome ok --where v={one}") == [(1, 3)]
    assert sums(content, f"--outcome v --success {one}") == [(3, 5)]
    assert sums(content, "--outcome ok --id v --repeats any") == [(2, 2)]
    assert sums(content, f"--outcome ok --by v --versus {one}") == [(str(other), 1, 2)]
    rows = on_file("tally", content, "--outcome ok --by v,arm --versus a")
    assert [(row["n"], row["x2"]) for row in rows] == [("2", "1"), ("1", "0")]


def test_a_reference_that_is_spelled_otherwise_keeps_its_zeros(on_file, sums):
    assert sums("dose,ok\n1.0,1\n10.0,0\n", "--outcome ok --by dose --versus 10") == [("1.0", 1, 1)]
    assert "no group is '10'" in on_file("tally", "dose,ok\n1,1\n5,0\n", "--outcome ok --by dose --versus 10", 2)


@pytest.mark.parametrize(
    ("one", "other"), [("5", "5.0"), ("-5", "-5.00"), ("0", "0.000"), ("5", "5.000"), ("Drug", "drug"), ("a b", "a  b")]
)
@pytest.mark.parametrize(
    "flags", ["--by v", "--by v --versus={}", "--where v={}", "--id v --repeats any", "--outcome v --success={}"]
)
def test_values_that_may_be_one_never_decide_a_count_in_silence(sums, run, one, other, flags):
    sums(f"v,ok\n{one},1\n{other},0\nz,1\n", "--outcome ok " + flags.format(f"'{one}'").replace("'", '"'))
    assert run.err or run.counted.endswith("as one value")


def test_ids_that_may_be_one_are_found_among_many(sums, run):
    sums("q,ok\n" + "".join(f"p{at},1\n" for at in range(12_000)) + "P17,0\n", "--outcome ok --id q")
    assert "'p17' and 'P17' are different units" in run.err


def test_padding_on_either_side_is_no_part_of_an_id(sums):
    assert sums("ok,q\n1,7\n0, 7\n0,7 \n0,8\n", "--outcome ok --id q --repeats any") == [(1, 2)]


def test_a_code_for_a_failure_is_no_code_in_the_other_columns(sums, run):
    text = "dead,t,lot\n1,4,2\n2,2,2\n"
    assert (sums(text, "--outcome dead --zero 2 --exposure t"), run.err) == ([(1, 6)], "")
    assert sums(text, "--outcome dead --zero 2 --population lot") == [(1, 2)]
    assert sums(text, "--outcome dead --zero 2 --exposure t --where dead=1") == [(1, 4)]
    assert sums("dead,t\n1,2.0\n0,-\n0,3\n", "--outcome dead --zero 2,- --exposure t") == [(1, 5)]
    assert "'2', which no cell that is read has outside 't'" in run.err


def test_a_code_for_a_count_of_zero_beside_its_exposure_or_its_n(sums, run):
    text = "x,size\n77,77\n3,50\n"
    assert sums(text, "--x x --exposure size --zero 77") == [(3, 127)]
    assert "--zero 77 does not apply to 'size'" in run.err
    assert sums(text, "--x x --n size --zero 77") == [(3, 50)]
    assert "--zero 77 applies to 'size'" in run.err
    assert (sums(text.replace("77", "-1"), "--x x --exposure size --zero=-1"), run.err) == ([(3, 50)], "")


def test_a_code_that_stands_out_among_the_exposures(sums, run):
    flags = "--outcome dead --exposure t --zero 999"
    assert sums("dead,t\n1,2\n0,999\n0,4\n", flags) == [(1, 6)]
    assert "--zero 999 applies to 't'" in run.err
    sums("dead,t\n1,2\n999,999\n0,4\n", flags)
    assert "--zero 999 does not apply to 't'" in run.err


def test_a_plus_within_a_name_makes_no_result_of_a_dash(sums, run):
    assert sums("a,b\nC++,Go\nGo,-\nGo,C\n", "--outcome a --outcome2 b --success Go") == [(1, 2)]
    assert "missing outcome ('-')" in run.err


def test_annotate_names_the_column_in_which_a_code_was_found():
    with pytest.warns(citables.LeftOutWarning, match="9 is taken for no value in 't' too, at index 1: .* where='x!=9'"):
        annotate(pd.DataFrame({"x": [9, 1, 2], "t": [5, 9, 4]}), "x", exposure="t", missing=9)


@pytest.mark.parametrize("minus", "-−–")
def test_a_minus_is_a_result_in_a_column_with_no_plus(sums, minus):
    text = f"a,b\n+,{minus}\n{minus},{minus}\n"
    assert sums(text, "--outcome a --outcome2 b --success +") == [(1, 2)]
    assert sums(text, "--outcome b --outcome2 a --success +") == [(0, 2)]
    assert sums(text, "--outcome b --success +") == [(0, 2)]


def test_y_and_n_need_no_option():
    assert tally(pd.DataFrame({"flag": [*"YNn"]}), "flag").iloc[0, :2].tolist() == [1, 3]
    assert citables.binomial([*"YNn"]) == citables.binomial(1, 3)
