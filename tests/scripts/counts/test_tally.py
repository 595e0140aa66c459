"""`citables tally`, against counts made by hand or by pandas."""

import gzip
import random
from collections import Counter
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import citables

OUTCOME = "--outcome cured --by arm"
COUNTS = "--x cured --n treated"


@pytest.fixture
def tally(on_file):
    return partial(on_file, "tally")


def counts(rows):
    return [(*list(row.values())[: list(row).index("x")], int(row["x"]), float(row["n"])) for row in rows]


def limits(row):
    return [float(row["lower"]), float(row["upper"])]


def subjects(*outcomes):
    return "arm,cured\n" + "".join(f"A,{outcome}\n" for outcome in outcomes)


def test_outcomes_by_group(tally, run):
    rows = tally("id,arm,cured\n1,new,Yes\n2,old,No\n3,new,no\n4,new,YES\n5,old,\n6,old,No\n", OUTCOME)
    assert list(rows[0]) == ["arm", "x", "n", "estimate", "lower", "upper", "level", "method"]
    assert counts(rows) == [("new", 2, 3), ("old", 0, 2)]
    assert [limits(row) for row in rows] == [list(citables.binomial(2, 3)), list(citables.binomial(0, 2))]
    assert run.err.count("warning") == 1
    assert "1 of 6 rows have a missing outcome, and are left out of n: line 6" in run.err


@pytest.mark.parametrize(
    ("outcomes", "flags", "warning"),
    [
        (("1", "1.0", "0"), "", None),
        (("TRUE", " true", "False"), "", None),
        (("1", "1", "0", "NA", "Suppressed"), "", "('NA', 'Suppressed')"),
        (("1", "1", "0", "9"), "--missing 9", "('9')"),
        (("Y", "y", "N"), "--success Y", None),
        (("Y", "y", "N"), "", None),
        (("Y", "Yes", "n", "NA"), "", "('NA')"),
        (("2", "2.0", "1"), "--success 2", None),
        (("0", "0", "1"), "--success 0", None),
        (("2", "0", "1"), "--success 2,0", None),
        (("1.000000", "1.000000000000000000e+00", "0.0000"), "", None),
        (("CR", "PR", "SD"), "--success CR,PR", None),
        (("CR", "PR", "SD"), "--success CR --success PR", None),
        (("+", "+", "-"), "--success +", None),
        (("well", "well", "ill", "-"), "--success well", "('-')"),
        (("R", "R", "NR"), "--success R", "'NR' in 'cured' is taken for a result"),
        (("R", "R", "F", "NR"), "--success R --missing NR", "missing outcome"),
        (("None", "None", "Mild"), "--success none", None),
    ],
)
def test_codings(tally, run, outcomes, flags, warning):
    assert counts(tally(subjects(*outcomes), f"{OUTCOME} {flags}")) == [("A", 2, 3)]
    assert warning in run.err if warning else not run.err


@pytest.mark.parametrize(
    ("content", "flags", "named"),
    [
        (subjects("P", "N"), OUTCOME, "has 'P', 'N', not just 1/0, true/false or yes/no (or Y/N): give --success"),
        (subjects(1, 2), OUTCOME, "has '1', '2'"),
        (subjects("well", "ill"), f"{OUTCOME} --success wel", "has 'well', 'ill', and no 'wel'"),
        (subjects(), OUTCOME, "no rows"),
        (subjects(1), "--by arm", "--outcome"),
        (subjects(1), f"{OUTCOME},arm", "twice"),
        (subjects(1), f"{OUTCOME} --n 5", "with --outcome, give one of"),
        (subjects(1), f"{OUTCOME} --x cured", "just one of"),
        (subjects(1), f"{OUTCOME} -o in.csv", "would lose"),
        (subjects(1), "--x cured --n 5 --success 1", "with --outcome"),
        ("cured,treated\n5,4\n0,9\n", COUNTS, "line 2: x = 5 is impossible"),
        ("cured,treated\n1,900000000000\n1,900000000000\n", COUNTS, "in the whole, n = 1,800,000,000,000 is too large"),
        ("w,cured,treated\nA,1,4\nB,2,5\nMean,1,4\n", COUNTS, "line 4: 'Mean' looks like a summary"),
    ],
)
def test_refusals(tally, content, flags, named):
    assert named in tally(content, flags, status=2)


def test_no_success_at_all_is_an_answer(tally, run):
    assert counts(tally(subjects("alive", "alive"), f"{OUTCOME} --success dead")) == [("A", 0, 2)]
    assert "and no 'dead'" in run.err


def test_labels_stay_as_written(tally, run):
    labels = ["007", "7", "7.0", "", "NA", "Total", "#1", "=1+1", "a", "A"]
    rows = tally("arm,cured\n" + "".join(f"{label},1\n" for label in labels * 2), OUTCOME)
    assert counts(rows) == [(label.replace("=", "'="), 2, 2) for label in labels]
    assert "'a' and 'A' are different groups" in run.err


@pytest.mark.parametrize("twin", ["Lome\u0301", "Ｌｏｍé", " Lomé", "Lomé."])
def test_labels_that_look_alike_are_pointed_out(tally, run, twin):
    assert len(tally(f"arm,cured\nLomé,1\n{twin},0\n", OUTCOME)) == 2
    assert "different groups" in run.err


def test_in_a_lone_column_a_blank_line_is_a_missing_outcome(tally, run):
    assert counts(tally('cured\n1\n""\n\n0\n', "--outcome cured")) == [(1, 2)]
    assert "(2) are taken as missing" in run.err


def test_many_rows_in_many_groups(tally):
    draw = random.Random(3)
    rows = [(draw.choice("abc"), str(draw.randrange(2000)), draw.randrange(2)) for _ in range(12_000)]
    text = "".join(f"{arm}\t{site}\t{cured}\n" for arm, site, cured in rows)
    trials, successes = Counter(row[:2] for row in rows), Counter(row[:2] for row in rows if row[2])
    found = tally(gzip.compress(text.encode()), "--no-header --outcome 3 --by 1,2")
    assert counts(found) == [(*group, successes[group], n) for group, n in trials.items()]


def test_counts_and_exposures_add_up(tally, run):
    text = "w,cured,lost,treated,years\nA,1,3,4,0.1\nB,2,3,5,2\nA,3,4,7,0.2\nA,<5,,9,7\n"
    for flags in (COUNTS, "--x cured --failures lost"):
        assert counts(tally(text, f"{flags} --by w")) == [("A", 4, 11), ("B", 2, 5)]
        assert "left out of both x and n: line 5" in run.err
    assert counts(tally(text, "--x cured --n 10")) == [(6, 30)]
    (row,) = tally("k,years\n" + "1,0.1\n" * 10, "--x k --exposure years --per 100")
    assert (row["n"], row["estimate"]) == ("1", "1000")
    assert limits(row) == [100 * limit for limit in citables.poisson(10)]
    assert counts(tally("died,years\nyes,2\nno,3.5\n,9\n", "--outcome died --exposure years")) == [(1, 5.5)]
    assert counts(tally("pct,treated\n25,4\n33.3,3\n", "--percent pct --n treated")) == [(2, 7)]


def test_a_group_with_nothing_left_keeps_its_row(tally, run):
    rows = tally("arm,cured\nA,1\nB,NA\n", OUTCOME)
    assert (counts(rows), rows[1]["lower"]) == ([("A", 1, 1), ("B", 0, 0)], "")
    assert run.err.count("warning") == 1


@pytest.mark.parametrize(
    "lines",
    [
        "A,1,4 B,2,5 C,4,6 Total,7,15",
        "Total,7,15 A,1,4 B,2,5 C,4,6",
        "A,1,4 B,2,5 Subtotal,3,9 C,4,6 Subtotal,4,6 TOTAL:,7,15",
    ],
)
def test_totals_are_not_counted_twice(tally, run, lines):
    assert counts(tally("w,cured,treated\n" + lines.replace(" ", "\n"), COUNTS)) == [(7, 15)]
    assert "totals of other rows are left out" in run.err


def test_a_total_under_another_name_is_pointed_out(tally, run):
    tally("w,cured,treated\nA,1,4\nB,2,5\nEngland,3,9\n", COUNTS)
    assert "line 4 is the sum of the other rows" in run.err


@pytest.mark.parametrize("label", ["{},Total", "{},Both sexes", "{} Total,", "All {},"])
def test_subtotals_in_any_column(tally, run, label):
    first, second = label.format("A"), label.format("B")
    text = f"w,sex,cured,treated\nA,f,1,4\nA,m,2,5\n{first},3,9\nB,f,4,6\nB,m,0,1\n{second},4,7\n"
    assert counts(tally(text + "Total,,7,16\n", COUNTS)) == [(7, 16)]
    assert "left out: line 4, 7, 8" in run.err
    if label.startswith("{},"):
        assert counts(tally(text, f"{COUNTS} --by w")) == [("A", 3, 9), ("B", 4, 7)]


@pytest.mark.parametrize(("lines", "sums"), [("AML,1,4 ALL,1,4 CML,3,4", (5, 12)), ("A,1,4 B,2,5 All,9,9", (12, 18))])
def test_what_only_sounds_like_a_total_is_counted_and_pointed_out(tally, run, lines, sums):
    assert counts(tally("w,cured,treated\n" + lines.replace(" ", "\n"), COUNTS)) == [sums]
    assert "looks like a summary" in run.err


def test_a_total_makes_no_group(tally, run):
    assert counts(tally("w,arm,cured,treated\nA,new,1,4\nB,old,2,5\nTotal,,3,9\n", f"{COUNTS} --by arm")) == [
        ("new", 1, 4),
        ("old", 2, 5),
    ]
    assert run.err.count("warning") == 1


@pytest.mark.parametrize(
    ("content", "success", "x", "n"),
    [
        ("cured\n(A)Yes\n(A)Yes\n2. No\n", "(A)Yes", 2, 3),
        ("cured\nCR\nPD\nNE: not evaluable\nCR\n", "CR", 2, 4),
        ("cured\nCR\nNE: not evaluable\n", "CR", 1, 2),
        ("cured\nyes\n---\nno\n", "yes", 1, 2),
        ("cured\nwell\n\nlost to follow up\nwell\n", "well", 2, 3),
        ("q,cured,remark\nName the capital of Peru.,yes\nQ: two,no\n", "yes", 1, 2),
        ("id,cured,remark\n#1,well\n#2,ill\n", "well", 1, 2),
        ("id,cured\nA,CR\nB,stable disease\n\nSource:,the wards\nCR,complete response\n", "CR", 1, 2),
    ],
)
def test_outcomes_are_told_from_notes(tally, content, success, x, n):
    assert counts(tally(content, f"--outcome cured --success {success}")) == [(x, n)]


@pytest.mark.parametrize(
    ("content", "flags", "warning"),
    [
        ("cured\nCR\nPD\n\nlost to follow up\n", "--success CR", "line 5 is taken for a note"),
        ('id\tq\tcured\n1\t"Say\t1\n2\tso\t0\n3\tit is 6"\t1\n', "", "line 2 opens a quotation"),
        ("id,cured\nA,1\n# B,0\n", "", "line 3 starts with #"),
        ("arm,cured\nnew,1\n,0\nold,1\n", "--by arm", "'arm' is blank at line 3"),
        ("cured\nTRUE\n1\n0\n", "--success true", "'1' in 'cured' is not counted"),
    ],
)
def test_doubtful_rows_are_pointed_out(tally, run, content, flags, warning):
    tally(content, f"--outcome cured {flags}")
    assert warning in run.err


def test_a_population_is_shared_and_a_background_adds_up(tally):
    text = "lot,bad,size\nA,1,40\nA,0,40\nA,0,40\nB,0,25\n"
    rows = tally(text, "--outcome bad --by lot --population size")
    assert [limits(row) for row in rows] == [list(citables.hypergeometric(*cell)) for cell in ((1, 3, 40), (0, 1, 25))]
    assert "both 25 and 40" in tally(text, "--outcome bad --population size", status=2)
    expected = list(citables.poisson(9, 2, method="feldman_cousins", background=3))
    for background in ("b", "1.5"):
        (row,) = tally("k,b\n4,1\n5,2\n", f"--x k --exposure 1 --method feldman_cousins --background {background}")
        assert (limits(row), row["background"]) == (expected, "3")


def test_typed_files_keep_their_labels(run):
    table = pa.table({"dose": pa.array([5, None, 5], pa.int8()), "cured": [True, False, None], "old": [True] * 3})
    pq.write_table(table, "in.parquet")
    run("tally in.parquet --outcome cured --by dose,old -o out.parquet")
    out = pq.read_table("out.parquet")
    assert out.select(["dose", "old"]).equals(table.select(["dose", "old"]).slice(0, 2))
    assert (out["x"].to_pylist(), out["n"].to_pylist(), out["n"].type) == ([1, 0], [1, 1], pa.int64())
    table.to_pandas().to_excel("in.xlsx", index=False)
    run("tally in.xlsx --outcome cured -o out.xlsx")
    assert pd.read_excel("out.xlsx")[["x", "n"]].values.tolist() == [[1, 2]]


def test_a_header_repeated_in_another_case_is_no_silent_failure(sums, run):
    joined = "id,resp\n1,Y\n2,N\nID,RESP\n3,Y\n"
    assert sums(joined, "--outcome resp --success Y") == [(2, 4)]
    assert (
        "'RESP' in 'resp' is taken for a result: if it is one, give --zero RESP; if it is the header again" in run.err
    )
    assert sums(joined, "--outcome resp --success Y --missing RESP") == [(2, 3)]
