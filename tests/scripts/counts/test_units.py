"""What a row is: a repeat of a unit, or a frequency. The counts are checked against pandas."""

import io
import random

import pandas as pd
import pytest

import citables
from citables_tools import tally

EVENTS = "patient_id,arm,severe\nP1,drug,1\nP1,drug,0\nP2,drug,0\nP1,drug,1\nP3,sham,1\nP3,sham,1\nP4,sham,0\n"
BY_ARM = "--outcome severe --by arm"


@pytest.mark.parametrize(
    ("repeats", "right"),
    [
        ("any", [("drug", 1, 2), ("sham", 1, 2)]),
        ("all", [("drug", 0, 2), ("sham", 1, 2)]),
        ("each", [("drug", 2, 4), ("sham", 2, 3)]),
    ],
)
def test_repeats(sums, run, repeats, right):
    assert (sums(EVENTS, f"{BY_ARM} --id patient_id --repeats {repeats}"), run.err) == (right, "")
    assert run.counted.startswith("7 of 7 rows")


@pytest.mark.parametrize("repeats", ["any", "all"])
def test_units_of_two_columns_with_gaps_are_those_of_pandas(repeats):
    draw = random.Random(3)
    rows = [
        (draw.choice("abc"), draw.randrange(4), draw.randrange(30), draw.choice([0, 1, 1, None])) for _ in range(900)
    ]
    frame = pd.DataFrame(rows, columns=["model", "suite", "task", "passed"])
    units = frame.dropna().astype({"passed": bool}).groupby(["model", "suite", "task"]).passed.agg(repeats)
    right = units.groupby("model").agg(x="sum", n="size")
    with pytest.warns(citables.LeftOutWarning):
        found = tally(frame.set_index("task"), "passed", "model", id=["suite", "task"], repeats=repeats)
    assert found.set_index("model")[["x", "n"]].to_dict() == right.to_dict()


def test_a_unit_that_comes_twice_stops_the_command(on_file):
    refusal = on_file("tally", EVENTS, f"{BY_ARM} --id patient_id", status=2)
    assert "within a group in 3 of 7 rows, as at line 2, 3, 5: give --repeats any or --repeats all" in refusal
    assert "or --repeats each" in refusal


def test_a_unit_may_come_once_in_each_group(sums, run):
    text = "who,arm,severe\n1,drug,1\n2,drug,0\n1,sham,0\n"
    assert (sums(text, f"{BY_ARM} --id who"), run.err) == ([("drug", 1, 2), ("sham", 0, 1)], "")
    sums(text, f"{BY_ARM} --id who --versus sham")
    assert "may be paired" in run.err
    assert run.err.endswith("if not, give --id arm,who\n")
    assert (sums(text, f"{BY_ARM} --id arm --id who --versus sham"), run.err) == ([("drug", 1, 2)], "")
    assert (sums(text, f"{BY_ARM} --id arm,who --versus sham"), run.err) == ([("drug", 1, 2)], "")


def test_ids_are_the_same_but_for_padding_and_type(sums, run):
    records = '{"q": 7, "ok": 0}\n{"q": "7 ", "ok": 1}\n{"q": 7.0, "ok": 0}\n{"q": "007", "ok": 0}\n'
    assert sums(records, "--outcome ok --id q --repeats any") == [(1, 2)]
    assert (sums("q,ok\nJos\xe9,1\nJose\u0301,0\n", "--outcome ok --id q --repeats any"), run.err) == ([(1, 1)], "")


def test_ids_that_differ_in_any_other_way_are_different_units(sums):
    questions = ["x²+1", "x³+1", "a  b", "a b", "'q", "q", "1.1", "1.10", "v1.0", "v1"]
    assert sums("q,ok\n" + "".join(f"{q},1\n" for q in questions), "--outcome ok --id q --repeats any") == [(10, 10)]


def test_a_total_needs_no_id(sums):
    text = "w,site,cured,treated\na,1,1,5\nb,2,3,6\nTotal,,4,11\n"
    assert sums(text, "--x cured --n treated --id site") == [(4, 11)]


def test_the_index_of_a_frame_may_hold_its_ids_and_dates():
    frame = pd.read_csv(io.StringIO(EVENTS))
    for index in (["patient_id"], ["arm", "patient_id"]):
        with pytest.warns(citables.GuessWarning, match="'patient_id' repeats in 3 rows"):
            tally(frame.set_index(index), "severe", "arm")
    assert tally(frame.set_index("arm"), "severe", where="arm=sham", repeats="each").n[0] == 3
    days = pd.DataFrame({"x": [1, 3], "n": [10, 25]}, index=pd.date_range("2026-01-01", periods=2, name="day"))
    assert tally(days, x="x", n="n").attrs["summary"].endswith("across 'day' ('2026-01-01', '2026-01-02')")
    assert tally(days.set_axis(pd.Index(["Shell", "Total"], name="firm")), x="x", n="n").n[0] == 35
    assert tally(days.rename_axis("N"), x="x", n="n").n[0] == 35


def test_rows_without_an_id_are_not_one_unit(on_file, sums, run):
    text = "q,ok\n1,1\n,0\n,1\nNA,0\nNA,0\n"
    assert "line 3: 'q' is blank" in on_file("tally", text, "--outcome ok --id q --repeats any", status=2)
    sums(text, "--outcome ok --id q --repeats any --where q!=blank")
    assert "'NA' at line 5, 6 is taken for the id of one unit" in run.err


@pytest.mark.parametrize("name", ["id", "ID", "doc_id", "USUBJID", "patientID", "Subject ID", "task.id", "id_paciente"])
def test_a_repeated_identifier_draws_a_warning_and_changes_no_count(sums, run, name):
    assert sums(EVENTS.replace("patient_id", name), BY_ARM) == [("drug", 2, 4), ("sham", 2, 3)]
    assert f"'{name}' repeats in 3 rows, as at line 2, 3, 5" in run.err
    assert "each row is taken for an independent trial: if it names the unit, give --id" in run.err
    assert "--repeats any" in run.err


@pytest.mark.parametrize("name", ["valid", "COVID", "lipid", "grid", "is_paid", "idea"])
def test_other_names_are_no_identifiers(sums, run, name):
    sums(EVENTS.replace("patient_id", name), BY_ARM)
    assert not run.err


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("STUDYID,SITEID,site_id,USUBJID,y\nS,1,1,a,1\nS,1,1,b,0\nS,2,2,c,0\n", ""),
        ("run_id,y\nr,1\nr,0\n", ""),
        ("id,y\n,1\n,0\nNA,1\nNA,1\n3,0\n4,0\n", ""),
        ("arm_id,arm,y\n1,a,1\n1,a,0\n2,b,1\n2,b,1\n", "--by arm"),
        ("id,y\n1,1\n1,0\n2,0\n", "--repeats each"),
    ],
)
def test_a_file_with_one_row_for_each_subject_draws_no_warning(sums, run, text, flags):
    sums(text, f"--outcome y {flags}")
    assert not run.err


@pytest.mark.parametrize("again", [0, 11_999])
def test_one_repeat_among_many_ids(sums, run, again):
    sums("id,y\n" + "".join(f"{at},{at % 2}\n" for at in (*range(12_000), again)), "--outcome y")
    assert f"as at line {again + 2}, 12002" in run.err


VOTES = "town,party,votes\nA,Red,60\nA,Blue,40\nB,Red,30\nB,Blue,71\nB,Green,0\n"
RED = "--outcome party --success Red --frequency votes"


def test_a_success_with_a_full_stop_is_not_passed_over_in_silence(sums, run):
    assert sums(VOTES.replace("B,Red", "B,Red."), RED) == [(60, 201)]
    assert "'Red.' in 'party' is not counted" in run.err


def test_frequencies_are_the_rows_written_out():
    frame = pd.read_csv(io.StringIO(VOTES))
    terms = {"outcome": "party", "success": "Red", "by": "town", "versus": "B", "contrast": "ratio"}
    long = frame.loc[frame.index.repeat(frame.votes)]
    pd.testing.assert_frame_equal(tally(frame, frequency="votes", **terms), tally(long, **terms))


def test_a_frequency_multiplies_counts_and_exposures(sums):
    kicks = "deaths,corps\n0,109\n1,65\n2,22\n3,3\n4,1\n"
    assert sums(kicks, "--x deaths --exposure 1 --frequency corps") == [(122, 200)]


@pytest.mark.parametrize("text", ["y,w\n1,2.5\n0,1\n", "y\tw\n1\t1.250\n0\t2.125\n"])
def test_survey_weights_are_refused(on_file, text):
    refusal = on_file("tally", text, "--outcome y --frequency w", status=2)
    assert "survey weight" in refusal or "--decimal" in refusal


def test_the_code_of_an_answer_is_no_mark_among_the_frequencies(sums, run):
    text = "answer,people\n1,9\n2,8\n3,2\n9,40\n"
    assert sums(text, "--outcome answer --success 1,3 --frequency people --missing 8,9 --zero 2") == [(11, 19)]
    assert "--missing names '8', which no cell that is read has outside 'people'" in run.err
    assert sums(text + "1,-9\n", "--outcome answer --success 1 --frequency people --missing=-9,9") == [(9, 19)]


@pytest.mark.parametrize("label", ["Both", "Total"])
@pytest.mark.parametrize("count", [8, 9])
def test_a_success_is_no_total_of_the_other_outcomes(sums, run, label, count):
    text = f"eye,people\nLeft,5\nRight,3\n{label},{count}\n"
    assert sums(text, f"--outcome eye --success {label} --frequency people") == [(count, 8 + count)]


def test_a_total_of_all_outcomes_is_not_advised_in_place_of_its_parts(on_file):
    refusal = on_file("tally", "party,votes\nRed,50\nBlue,*\nGreen,20\nTotal,90\n", RED, status=2)
    assert "fill in the frequencies that are withheld" in refusal


def test_a_missing_frequency_and_a_total_of_frequencies(sums, run):
    assert sums(VOTES + "C,Red,*\n", RED) == [(90, 201)]
    assert "1 of 6 rows have a missing or withheld value" in run.err
    assert sums("party,votes\nRed,60\nBlue,40\nTotal,100\n", RED) == [(60, 100)]
    assert "totals of other rows are left out: line 4" in run.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--outcome severe --repeats any", "give --id"),
        ("--outcome severe --id patient_id --repeats some", "takes any, all or each"),
        ("--x severe --n 1 --id patient_id --repeats any", "needs one outcome in each row"),
        ("--outcome severe --exposure 2 --id patient_id --repeats all", "needs one outcome in each row"),
        ("--outcome severe --frequency severe", "named twice"),
        ("--outcome severe --id nobody", "no column 'nobody'"),
        ("--outcome severe --by arm --versus sham --background 1 --method feldman_cousins", "no such parameter"),
    ],
)
def test_refusals(on_file, flags, cause):
    assert cause in on_file("tally", EVENTS, flags, status=2)


CASES = "day,site,kind,share,cured,treated\n" + "".join(
    f"2026-01-0{day},{site},ward,0.{day},{day},{40 + 7 * day}\n" for day in range(1, 8) for site in "AB"
)


@pytest.mark.parametrize(
    ("flags", "account"),
    [
        ("", "14 of 14 rows, added up across 'day', 'site' ('A', 'B')"),
        ("--by site", "14 of 14 rows, added up across 'day'"),
        ("--by day,site", "14 of 14 rows"),
        ("--rows 2,4", "2 of 14 rows, added up across 'day' ('2026-01-01', '2026-01-02')"),
    ],
)
def test_a_tally_says_what_it_added_across(sums, run, flags, account):
    sums(CASES, f"--x cured --n treated {flags}")
    assert run.counted == account


def test_it_names_a_column_of_years(sums, run):
    sums("year,beds,cured,treated\n2025,1990,3,20\n2026,80,7,45\n")
    assert run.counted.endswith("across 'year' ('2025', '2026')")


def test_it_names_a_text_column_however_far_out_or_varied():
    numbers = {f"v{at}": 1.5 for at in range(30)}
    frame = pd.DataFrame({**numbers, "x": 1, "n": 2, "case": [f"c{at}" for at in range(6000)], "same": "t"})
    assert tally(frame, x="x", n="n").attrs["summary"] == "counted 6,000 of 6,000 rows, added up across 'case'"


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ("a,1 a,2 b,3 b,2", "3, 5"),
        ("b,1 b,2 a,3 a,2", "3, 5"),
        ("a,1 a,2 b,1 b,2", "2, 4"),
        ("a,1 a,2 a,3 b,4 b,1", "2, 6"),
        ("a,1 a,2 b,3 b,4 c,1 c,2", None),
        ("b,1 b,2 a,3 a,4", None),
        ("a,1 a, b, b,2", None),
        ("a,1 a,1 b,1 b,1", None),
    ],
)
def test_only_a_unit_that_is_in_a_group_and_its_reference_suggests_pairs(sums, run, rows, lines):
    sums("arm,id,y\n" + "".join(f"{row},1\n" for row in rows.split()), "--outcome y --by arm --versus b")
    assert f"as at line {lines}, so the data may be paired" in run.err if lines else not run.err
    assert ("give --id id with --contrast paired-difference" in run.err) == bool(lines)


@pytest.mark.parametrize("counts", ["--x y --n 5", "--outcome y --exposure 2"])
def test_counts_and_rates_are_not_advised_what_only_outcomes_can_do(sums, run, counts):
    sums("arm,id,y\na,1,1\na,1,0\na,2,0\nb,2,1\n", f"{counts} --by arm --versus b")
    assert "give --id id with --repeats each" in run.err
    assert "if they have the same units, these limits do not hold" in run.err


def test_ids_that_may_be_one_or_none_draw_a_warning(sums, run):
    sums("q,ok\np1,1\nP1,0\nmissing,1\nmissing,0\n", "--outcome ok --id q --repeats any")
    assert "'p1' and 'P1' are different units" in run.err
    assert "'missing' at line 4, 5 is taken for the id of one unit" in run.err
    assert (sums("q,ok\nNA,1\nUS,0\n", "--outcome ok --id q"), run.err) == ([(1, 2)], "")
