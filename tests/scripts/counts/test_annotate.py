"""`citables annotate`: files as people save them."""

import csv
import datetime
import io
import subprocess
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import citables

COUNTS = "--x cured --n treated"
CLEAN = "ward,cured,treated\nMálaga,2,9\nB,1375,12000\n"


def limits(row, suffix=""):
    return [float(row[name + suffix]) for name in ("lower", "upper")]


def assert_clean(rows):
    rows = [{name.lower(): value for name, value in row.items()} for row in rows]
    assert [(row["ward"], row["cured"], row["treated"]) for row in rows] == [
        ("Málaga", "2", "9"),
        ("B", "1375", "12000"),
    ]
    assert [limits(row) for row in rows] == [list(citables.binomial(2, 9)), list(citables.binomial(1375, 12000))]


def test_the_columns_that_are_added(annotate):
    rows = annotate(CLEAN)
    assert_clean(rows)
    assert list(rows[0])[3:] == ["estimate", "lower", "upper", "level", "method"]
    assert (float(rows[0]["estimate"]), rows[0]["level"], rows[0]["method"]) == (2 / 9, "0.95", "lco")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "utf-32-le", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(annotate, encoding, newline):
    assert_clean(annotate(CLEAN.replace("\n", newline).encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", "   ", ", ")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'Cured, by ward "2026\n\n,,\n' + CLEAN + ",,\n\n",
        "# cured,treated\n" + CLEAN + "# checked\n",
        "# cured,treated,ward\n2,9,Málaga\n1375,12000,B\n",
        CLEAN.replace("\n", ",\n"),
        "ward,cured,treated\nMálaga,2,9,\nB,1375,12000,\n",
        "ward,cured,treated\nMálaga,2,9\n\ufeffward,cured,treated\nB,1375,12000\x1a",
        " Ward ,CURED,Treated\xa0\nMálaga,2,9\nB,1375,12000",
        '"ward","cured","treated"\n"r1","Málaga",2,9\n"r2","B",1375,12000\n',
        'ward,cured,treated\nMálaga,2.0,9e0\nB,"1,375","12,000"\n',
        'ward,cured,treated\nMálaga,="2",\'9\nB,１３７５,+12000\n',
        "ward,cured,treated\nMálaga,2.000,9.000\nB,1375.000,12000.000\n",
        "ward;cured;treated\nMálaga;2,0;9\nB;1.375;12.000\n",
        "ward;cured;treated\nMálaga;2;9\nB;1375;12.000\n",
        "ward;cured;treated\nMálaga;2;9\nB;1\u202f375;12'000\n",
        "ward\tcured\ttreated\nMálaga\t2\t9\nB\t1375\t12,000\n",
    ],
)
def test_layouts_and_spellings(annotate, text):
    assert_clean(annotate(text))


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("ward;cured;treated\nA;2,000;9,000\n", "could be 2 or 2000"),
        ("ward,cured,treated\nA,1.375,4.800\n", "--decimal"),
        ("ward;cured;treated\nA;2;9\nB;3;12,000\n", "line 3"),
        ("ward,cured,treated\nA,2,9\nB,1,375,12000\n", "line 3 has 4 fields"),
        ("ward,cured,treated,note\nA,2,9,\nB,1,375,12000,\n", "line 3 has 5 fields"),
        ("cured,treated\n2,9,70\n3,9,80\n", "name every column"),
        ('ward,cured,treated\n"A,2,9\nB,3,9\n', "line 2 opens a quotation"),
        ('ward,cured,treated\n"A\nA",2,9\nB,few,9\n', "line 4: 'few' is not a number"),
        ("ward,cured,treated\nA,22%,9\n", "'22%'"),
        ("ward,cured,Cured ,treated\nA,2,2,9\n".replace(",cured", ",CURED"), "both called"),
        ("Title\nward,healed,treated\nA,2,9\n", "found are 'ward', 'healed', 'treated'"),
        ("ward,cured,treated\nМосква,2,9\n".encode("cp1251"), "--encoding"),
        (CLEAN.encode() + b"\xe9,1,2\n", "--encoding"),
        (b"\xd0\xcf\x11\xe0....", "old or encrypted Excel"),
        (b"PK\x03\x04 cut short", "not a sound xlsx"),
        (b"PAR1 cut short", "not a sound Parquet"),
        ("\n\n", "empty"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(annotate, content, named):
    assert named in annotate(content, status=2)


def test_options_settle_a_doubt(annotate):
    assert annotate("cured;treated\n2,000;9,000\n", f"{COUNTS} --decimal comma")[0]["treated"] == "9"
    assert annotate("cured;treated\n2,000;9,000\n", f"{COUNTS} --decimal point")[0]["treated"] == "9000"
    assert annotate("w,cured,treated\nМосква,2,9\n".encode("cp1251"), f"{COUNTS} --encoding cp1251")[0]["w"] == "Москва"
    assert "could be 1.25 or 1250" in annotate("k\tkm\n2\t1.250\n", "--x k --exposure km", status=2)
    assert annotate("k;km\n2;1.250\n2;0,5\n", "--x k --exposure km")[0]["km"] == "1250"
    assert annotate("k,km\n2,1.250\n", "--x k --exposure km")[0]["km"] == "1.25"


def test_failures_rates_levels_and_sides(annotate):
    (row,) = annotate("TP,False Neg\n3,17\n", "--x tp --failures false_neg --level 0.9 --level 99.9")
    assert limits(row, "_90") == list(citables.binomial(3, 20, level=0.9))
    assert limits(row, "_99.9") == list(citables.binomial(3, 20, level=0.999))
    (row,) = annotate("k,km\n7,7000000000\n", "--x k --exposure km --per 1e9")
    assert (row["estimate"], limits(row)) == ("1", pytest.approx([0.40205, 2.06038], abs=1e-5))
    (row,) = annotate("cured,treated\n59,59\n", f"{COUNTS} --side lower")
    assert (row["method"], row["side"], limits(row)) == (
        "clopper_pearson",
        "lower",
        pytest.approx([0.950492, 1], abs=1e-6),
    )
    (row,) = annotate("cured,treated\n3,20\n", f"{COUNTS} --method stevens")
    assert limits(row) == list(citables.binomial(3, 20, method="stevens", y=float(row["y"])))


def test_other_columns_come_through_and_formulas_stay_text(annotate):
    kept = ["007", "1.50", "-3,5", " padded", 'a "b", c', "two\r\nlines", "bare\rreturn", "-", "1e5", "#1"]
    risky = ["=1+1", "+41 22 A", "-2+3", "@SUM(A1)", "\t=1", " =1"]
    file = io.StringIO(newline="")
    csv.writer(file).writerows([["=id", "cured", "treated", "Lower"], *([text, 1, 2, "mine"] for text in kept + risky)])
    rows = annotate(file.getvalue())
    assert [row["'=id"] for row in rows] == kept + [f"'{text}" for text in risky]
    assert (rows[0]["Lower"], float(rows[0]["lower_2"])) == ("mine", citables.binomial(1, 2).lower)


def test_rows_without_counts_are_kept_with_one_warning(annotate, run):
    rows = annotate("w,cured,treated\nA,2,9\nB,NA,12\nC,0,0\nD,,9\nSource: us\n")
    assert [bool(row["lower"]) for row in rows] == [True, False, False, False]
    assert rows[1]["cured"] == "NA"
    assert run.err.count("warning") == 1
    assert "line 3, 4, 5\n" in run.err


def test_short_rows_are_pointed_out_once(annotate, run):
    assert [row["cured"] for row in annotate("w,cured,treated,note\nA,2,9,x\nB,3,9\nC,4,9\n")] == ["2", "3", "4"]
    assert run.err.count("warning") == 1
    assert "line 3 has fewer fields" in run.err


def test_impossible_rows_are_all_named_and_nothing_is_written(annotate):
    Path("out.csv").write_text("earlier")
    error = annotate("w,cured,treated\nA,2,9\nB,10,9\nC,2.5,9\nD,-1,9\nE,1,0\n", f"{COUNTS} -o out.csv", status=2)
    assert [line.split(":")[0].strip() for line in error.splitlines()[1:]] == ["line 3", "line 4", "line 5", "line 6"]
    assert Path("out.csv").read_text() == "earlier"
    assert "and 10 more" in annotate("cured,treated\n" + "3,2\n" * 30, status=2)


def test_a_failure_while_writing_leaves_no_file(annotate):
    assert "too long" in annotate(f"w,cured,treated\n{'w' * 40_000},2,9\n", f"{COUNTS} -o out.xlsx", status=2)
    assert ".parquet" in annotate(CLEAN, f"{COUNTS} -o out.doc", status=2)
    assert [path.name for path in Path().iterdir()] == ["in.csv"]


def test_many_batches_with_standard_input():
    cells = [(at % 7, 7 + at % 600) for at in range(10_000)]
    text = "id,cured,treated\n" + "".join(f"{at},{x},{n}\n" for at, (x, n) in enumerate(cells))
    output = subprocess.check_output(["citables", "annotate", "-", *COUNTS.split()], input=text, text=True)
    frame = pd.read_csv(io.StringIO(output), converters={"upper": float})
    assert frame.id.tolist() == list(range(10_000))
    assert frame.upper.tolist() == citables.binomial(*zip(*cells, strict=True)).upper


def test_xlsx_in_and_out(run):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Data")
    day = datetime.datetime(2026, 3, 1)
    for row in (["Cures"], [], ["code", "cured", "treated", "day"], [7, 2.0, "9", day, "=x"], ["=1+1", 0, 4]):
        sheet.append(row)
    sheet["A4"].number_format, sheet["E4"].data_type, sheet["A5"].data_type = "000", "s", "s"
    book.save("in.xlsx")
    assert run(f"annotate in.xlsx {COUNTS}").splitlines()[1].startswith("007,2,9,2026-03-01,'=x,0.22")
    run(f"annotate in.xlsx {COUNTS} -o out.xlsx")
    out = openpyxl.load_workbook("out.xlsx").active
    assert [cell.value for cell in out[2]][:5] == ["007", 2, 9, day, "=x"]
    assert (out["A3"].value, out["A3"].data_type) == ("=1+1", "s")
    assert out["G2"].value == pytest.approx(citables.binomial(2, 9).lower, rel=1e-15)
    assert "would lose" in run(f"annotate in.xlsx {COUNTS} -o in.xlsx", status=2)
    book.copy_worksheet(sheet)
    book.save("in.xlsx")
    assert "--sheet" in run(f"annotate in.xlsx {COUNTS}", status=2)
    assert run(f"annotate in.xlsx {COUNTS} --sheet data").count("\n") == 3


def test_parquet_keeps_its_types(run):
    table = pa.table({"tags": [["a"], None], "cured": pa.array([2, None], pa.int8()), "treated": [9.0, 4.0]})
    pq.write_table(table, "in.parquet")
    run(f"annotate in.parquet {COUNTS} -o out.parquet")
    out = pq.read_table("out.parquet")
    assert out.select(table.column_names).equals(table)
    assert out["upper"].to_pylist() == [citables.binomial(2, 9).upper, None]
    pq.write_table(pa.table({"cured": [True], "treated": [9]}), "in.parquet")
    assert "'True' is not a number" in run(f"annotate in.parquet {COUNTS}", status=2)


@pytest.mark.parametrize(
    ("name", "read"),
    [("o.parquet", pd.read_parquet), ("o.xlsx", partial(pd.read_excel, engine="openpyxl")), ("o.tsv", pd.read_table)],
)
@pytest.mark.parametrize("rows", [0, 2])
def test_text_goes_to_every_format(annotate, name, read, rows):
    annotate("\n".join(["id,cured,treated", "007,2,9", "x,3,9"][: rows + 1]), f"{COUNTS} -o {name}")
    assert read(name)[["id", "cured", "method"]].values.tolist() == [["007", 2, "lco"], ["x", 3, "lco"]][:rows]


def test_a_count_with_its_percentage(annotate):
    rows = annotate('cured,treated\n"1,080 (90%)",1200\n744 (93.0),800 (100%)\n"1 (33,3 %)",3\n')
    assert [(row["cured"], row["treated"]) for row in rows] == [("1080", "1200"), ("744", "800"), ("1", "3")]
    assert annotate("k,f\n3 (30%),7 (70%)\n", "--x k --failures f")[0]["estimate"] == "0.3"
    assert "line 2: 744 of 900 is not 93%" in annotate("cured,treated\n744 (93%),900\n", status=2)
    assert "not a number" in annotate("k,t\n744 (93%),800\n", "--x k --exposure t", status=2)


@pytest.mark.parametrize("second", ["--n", "--exposure", "--failures"])
def test_a_row_with_nothing_to_count_out_of_may_hold_anything(annotate, second):
    rows = annotate("k,m\n61,52000\n117.3,\nper cent,\n3,9\n", f"--x k {second} m")
    assert [(row["k"], bool(row["lower"])) for row in rows[1:]] == [("117.3", False), ("per cent", False), ("3", True)]
