"""Published tables: withheld cells, notes, percentages, constants, no header, gzip, and files past the limits."""

import codecs
import csv
import gzip
import io
import os
import threading
from fractions import Fraction
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import citables

COUNTS = "--x cured --n treated"
TABLE = "ward,cured,treated\nA,2,9\nB,3,9\n"


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_withheld_cells_keep_their_text(annotate, run):
    marks = ["Suppressed", "Not Applicable", "<5", "≤ 10", "fewer than 5", "*", "***", "[c]", "(D)", "..", "…", ":"]
    marks += ["#N/A", "#DIV/0!", "n.p.", "†", "999", "x", "<5*", "Suppressed (<10)", "[REDACTED]"]
    text = "cured,treated\n2,9\n" + "".join(f"{mark},9\n" for mark in marks)
    rows = annotate(text, f"{COUNTS} --missing 999 --missing X")
    assert cells(rows[1:], "cured", "lower", "upper") == [(mark, "", "") for mark in marks]
    assert run.err.count("warning") == 1
    annotate(text, f"{COUNTS} --missing 999 --missing X -o out.parquet")
    assert pq.read_table("out.parquet")["cured"].to_pylist() == ["2", *marks]


@pytest.mark.parametrize("cell", ["five", "5*", "5¹", "1-4", "about 5", "5 cases", "[5]", "(5)", "#5"])
def test_other_text_stops_the_command_even_in_the_last_row(annotate, cell):
    assert f"line 4: {cell!r} is not a number" in annotate(f"{TABLE}C,{cell},90\n", status=2)


@pytest.mark.parametrize(
    "notes",
    [
        '"---"\n"Dataset: wards, 2026"\n"1. Counts are made up."\n',
        "Source: the wards,,\n",
        "Source: the wards, 2025, 2026\n",
        "\nNotes\nCounts are provisional, and were, in part, made up\n",
        "* provisional,,\n",
        "```\n",
        ",,\n[c],withheld,\n",
        "[c] withheld, as is usual\n",
        ",,\nCrown copyright,,\n" + ",,\n" * 5000,
        "These figures are made up.,,\n",
    ],
    ids=lambda notes: notes[:20],
)
def test_notes_are_not_rows(annotate, run, notes):
    assert cells(annotate(TABLE + notes), "ward") == [("A",), ("B",)]
    assert not run.err


@pytest.mark.parametrize("last", ["C,,", "C", "Isle of Wight,,", "*C,,9", "Note: late,3,9", "\nC D,Suppressed,*"])
def test_last_rows_are_not_notes(annotate, last):
    assert len(annotate(f"{TABLE}{last}\n")) == 3


def test_a_number_that_means_missing_does_so_however_it_is_spelled(annotate):
    rows = annotate('cured,treated\n"9,999",20000\n9999.0000,20000\n2,8\n', f"{COUNTS} --missing 9999")
    assert cells(rows, "estimate") == [("",), ("",), ("0.25",)]


def test_a_row_after_notes_is_not_lost(annotate):
    assert cells(annotate(f"{TABLE}Note: more to come\nC,4,9\n"), "cured")[-1] == ("4",)


def test_a_constant_unless_a_column_has_that_name(annotate):
    assert cells(annotate("w,cured\n50,20\n", "--x cured --n 50"), "estimate") == [("0.4",)]
    assert cells(annotate("50,cured\n80,20\n", "--x cured --n 50"), "estimate") == [("0.25",)]
    assert cells(annotate("cured\n20\n", "--x cured --exposure 2.5"), "estimate") == [("8",)]
    assert "n must be a whole number" in annotate("cured\n2\n", "--x cured --n 2.5", status=2)
    assert "line 2: x = 20 is impossible" in annotate("cured\n20\n", "--x cured --n 5", status=2)


def test_a_percentage_gives_a_count_just_where_one_count_gives_it(annotate):
    sure, unsure = [], []
    for n in (1, 7, 80, 125, 1000, 1600):
        for tenths in range(0, 1001, 7):
            near = range(max(tenths * n // 1000 - 3, 0), min(tenths * n // 1000 + 3, n) + 1)
            counts = [x for x in near if abs(Fraction(1000 * x, n) - tenths) <= Fraction(1, 2)]
            (sure if len(counts) == 1 else unsure).append((f"{tenths / 10:.1f},{n}\n", counts))
    rows = annotate("pct,n\n" + "".join(line for line, _ in sure), "--percent pct --n n")
    assert [[int(row["x"])] for row in rows] == [counts for _, counts in sure]
    error = annotate("pct,n\n" + "".join(line for line, _ in unsure), "--percent pct --n n", status=2)
    assert f"and {len(unsure) - 20} more" in error


@pytest.mark.parametrize(
    ("flag", "figure", "n", "x"),
    [
        ("percent", "71.3%", 80, 57),
        ("percent", "71,2 %", 80, 57),
        ("percent", "33.333", 3, 1),
        ("percent", "33.333333333333336", 3 * 10**9, 10**9),
        ("proportion", "0,713", 80, 57),
        ("proportion", "71.3%", 80, 57),
        ("proportion", "1.0e-5", 10**5, 1),
    ],
)
def test_spellings_of_a_share(annotate, flag, figure, n, x):
    rows = annotate(f"share;n\n{figure};{n}\n<1%;9\n", f"--{flag} share --n n")
    assert cells(rows, "share", "x") == [(figure, str(x)), ("<1%", "")]


def test_an_unclear_share_says_why(annotate):
    _, many, none, above, below = annotate("p,n\n62,5000\n63.1,80\n101,9\n-1,9\n", "--percent p --n n", 2).splitlines()
    assert "line 2: every count from 3075 to 3125" in many
    assert "line 3: no count out of 80" in none
    assert "above 100%" in above
    assert "below 0" in below
    assert "give --percent" in annotate("p,n\n62.5,80\n", "--proportion p --n n", status=2)


def test_per_scales_a_proportion(annotate):
    (row,) = annotate("cured,treated\n12,40000\n", f"{COUNTS} --per 100000")
    assert (row["estimate"], float(row["upper"])) == ("30", citables.binomial(12, 40000).upper * 1e5)
    assert "--per is for" in annotate(TABLE, f"{COUNTS} --population 50 --per 100", status=2)


def test_every_distribution_and_method(annotate):
    arguments = {"binomial": {"n": 20}, "poisson": {"exposure": 2.5}, "negative_binomial": {"r": 20}}
    arguments["hypergeometric"] = {"n": 20, "population": 50}
    for method in (method for name in arguments for method in citables.methods(name)):
        given = arguments[method.distribution] | dict.fromkeys(method.parameters, 0.5)
        text = f"x,{','.join(given)}\n7,{','.join(map(str, given.values()))}\n"
        flags = " ".join(f"--{name.replace('_', '-')} {name}" for name in ("x", *given))
        (row,) = annotate(text, f"{flags} --method {method.name}")
        found = getattr(citables, method.distribution)(7, method=method.name, **given)
        assert [float(row[name]) for name in ("estimate", "lower", "upper")] == [found.estimate, *found], method.name
        assert list(row)[-1] == "method"


def test_the_estimate_allows_for_a_background(annotate):
    rows = annotate("k\n7\n2\n", "--x k --exposure 2 --background 3 --method feldman_cousins --per 10")
    assert cells(rows, "estimate", "background") == [("20", "3"), ("0", "3")]


@pytest.mark.parametrize("separator", ["\t", ",", ";", "  "])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_columns_by_position(annotate, separator, pack):
    text = "# made up\nchr2,3,1\nchr2,3,1\nchr3,2,8\n".replace(",", separator)
    rows = annotate(pack(text.encode()), "--no-header --x 2 --failures 3")
    assert cells(rows, "column_1", "estimate") == [("chr2", "0.75"), ("chr2", "0.75"), ("chr3", "0.2")]


def test_a_position_is_not_taken_for_a_name_or_a_constant(annotate, run):
    text = "a,1,9\nb,2,3\nc,4,9\n"
    assert "--no-header" in annotate(text, "--x 2 --n 3", status=2)
    assert "--no-header" in annotate("a,1,9\n", "--x 2 --n 3", status=2)
    assert "a position from 1 to 3" in annotate(text, "--no-header --x 4 --n 3", status=2)
    assert cells(annotate(text, "--no-header --x 2 --exposure 2.0"), "estimate")[0] == ("0.5",)
    assert cells(annotate(text, "--no-header --x 2 --n 4"), "estimate")[0] == ("0.25",)
    assert "there is no column 4" in run.err
    annotate("b,2,3\nc,4,9\n", "--x 2 --n 3")
    assert "--no-header" in run.err


def test_gzip_of_any_kind_in_and_out(annotate):
    expected = annotate(TABLE)
    assert annotate(gzip.compress(TABLE[:25].encode()) + gzip.compress(TABLE[25:].encode())) == expected
    assert annotate(gzip.compress(TABLE.encode("utf-16"))) == expected
    annotate(TABLE, f"{COUNTS} -o out.csv.gz")
    assert list(csv.DictReader(io.StringIO(gzip.decompress(Path("out.csv.gz").read_bytes()).decode()))) == expected
    annotate(TABLE, f"{COUNTS} -o out.parquet")
    assert cells(annotate(gzip.compress(Path("out.parquet").read_bytes())), "upper") == cells(expected, "upper")
    assert "not a sound gzip" in annotate(gzip.compress(TABLE.encode())[:-9], status=2)


def test_the_size_limit_is_for_what_is_unpacked(annotate, monkeypatch):
    monkeypatch.setattr("citables_tools._files.sheets.sheet.MOST_BYTES", 10_000)
    for start in (b"", b"PAR1"):
        assert "more than the limit" in annotate(gzip.compress(start + TABLE.encode() * 1000), status=2)


def test_parquet_that_stands_for_too_much_text_is_refused(annotate):
    text = pa.DictionaryArray.from_arrays([0] * 3000, ["a" * 10**6])
    pq.write_table(
        pa.table({"w": text, "cured": [1] * 3000, "treated": [2] * 3000}),
        "t.parquet",
        store_schema=False,
        write_statistics=False,
        dictionary_pagesize_limit=10**7,
    )
    assert "more than the limit" in annotate(Path("t.parquet").read_bytes(), status=2)


@pytest.mark.parametrize(
    ("start", "piece", "times", "named"),
    [
        ("", "1,", 2_100_000, "line 1 is past the limit of 4,000,000 characters"),
        (TABLE, "1,", 2_100_000, "line 4 is past the limit"),
        (TABLE, "\n", 10_100_000, "over 10,000,000 lines"),
        ("cured,treated" + "," * 20_000, "\n1,2", 5000, "its lines far fewer"),
    ],
    ids=["header", "row", "lines", "columns"],
)
def test_what_is_past_a_limit_is_refused(annotate, start, piece, times, named):
    assert named in annotate(start + piece * times, status=2)


@pytest.mark.parametrize(("encoding", "marked"), [("utf-8-sig", True), ("utf-16", True), ("utf-8", False)])
def test_a_byte_order_mark_is_kept_in_a_file(annotate, encoding, marked):
    annotate(TABLE.encode(encoding), f"{COUNTS} -o out.csv")
    assert Path("out.csv").read_bytes().startswith(codecs.BOM_UTF8 * marked + b"ward,")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no FIFOs here")
@pytest.mark.parametrize(("name", "start"), [("out", b"ward,"), ("out.xlsx", b"PK"), ("out.parquet", b"PAR1")])
def test_output_goes_into_a_pipe(annotate, name, start):
    os.mkfifo(name)
    received = []
    reader = threading.Thread(target=lambda: received.append(Path(name).read_bytes()), daemon=True)
    reader.start()
    annotate(TABLE, f"{COUNTS} -o {name}")
    reader.join()
    assert received[0].startswith(start)
    assert Path(name).is_fifo()
