"""SAS transport and Stata files, and the kinds that are not read."""

import bz2
import gzip
import io
import lzma
import pickle
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from made_files import FORMATS, old_stata, stata, transport

TRIAL = {"ARM": ["A", "A", "Bé", "Bé"], "RESP": [1, 0, 0, None], "WT": [70.3, -0.5, 0, 1e6], "DAY": [0, 24106, None, 1]}


@pytest.mark.parametrize("version", [5, 8])
def test_transport_values(annotate, sums, version):
    content = transport(TRIAL, {"DAY": "DATE"}, version=version)
    assert [list(row.values())[:4] for row in annotate(content, "--x RESP --n 1")] == [
        ["A", "1", "70.3", "1960-01-01"],
        ["A", "0", "-0.5", "2025-12-31"],
        ["Bé", "0", "0", ""],
        ["Bé", "", "1000000", "1960-01-02"],
    ]
    assert sums(gzip.compress(content), "--outcome resp --by arm") == [("A", 1, 2), ("Bé", 0, 1)]


@pytest.mark.parametrize("width", [1, 3, 8, 16, 72, 90])
def test_no_row_of_a_transport_file_is_lost_or_invented(sums, width):
    for length in range(1, 12):
        content = transport({"ID": list(range(length)), "FLAG": ["Y", *[""] * (length - 1)]}, text_width=width)
        assert sums(content, "--outcome FLAG --success Y --zero blank") == [(1, length)]


def test_transport_encodings(sums, on_file, run):
    flags = "--outcome RESP --by ARM"
    assert sums(transport(TRIAL, encoding="cp1252"), flags)[1][0] == "Bé"
    assert "read as cp1252" in run.err
    content = transport({"ARM": ["Омск"], "RESP": [1]}, encoding="cp1251")
    assert "--encoding" in on_file("tally", content, flags, status=2)
    assert sums(content, f"{flags} --encoding cp1251") == [("Омск", 1, 1)]


@pytest.mark.parametrize("version", [5, 8])
def test_a_library_of_two_data_sets_is_not_run_together(annotate, version):
    content = transport(TRIAL, version=version)
    assert "several data sets" in annotate(content + content[240:], "--x RESP --n 1", status=2)


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata_values(annotate, sums, version):
    frame = pd.DataFrame(
        {
            "site": ["Lomé", "Lomé", "Oslo"],
            "arm": np.array([1, 2, 3], "int8"),
            "pct": np.array([71.3, 62.5, np.nan], "float32"),
            "died": [1.0, 0, 1],
            "day": pd.to_datetime(["2026-03-01"] * 3),
        }
    )
    labels = {"arm": {1: "drug", 2: "placebo"}}
    content = stata(frame, version=version, value_labels=labels, convert_dates={"day": "td"})
    assert [list(row.values())[:6] for row in annotate(content, "--percent pct --n 80")] == [
        ["Lomé", "drug", "71.3", "1", "2026-03-01", "57"],
        ["Lomé", "placebo", "62.5", "0", "2026-03-01", "50"],
        ["Oslo", "3", "", "1", "2026-03-01", ""],
    ]
    assert sums(content, "--outcome died --by site") == [("Lomé", 1, 2), ("Oslo", 1, 1)]


def test_a_stata_count_is_its_code_unless_it_is_given_as_missing(annotate, run):
    content = stata(pd.DataFrame({"cured": [3, 99], "treated": [200, 200]}), value_labels={"cured": {99: "Refused"}})
    assert [row["estimate"] for row in annotate(content)] == ["0.015", "0.495"]
    assert "'Refused' is taken for its code, 99" in run.err
    assert [row["estimate"] for row in annotate(content, "--x cured --n treated --missing Refused")] == ["0.015", ""]


@pytest.mark.parametrize("kind", ["parquet", "jsonl", "json", "xpt", "dta"])
def test_the_limit_on_rows_and_a_file_cut_short(annotate, sums, monkeypatch, kind):
    content = FORMATS[kind][0](pd.DataFrame({"cured": [1] * 300, "treated": [4] * 300, "ward": ["A"] * 300}))
    assert sums(content) == [(300, 1200)]
    assert "not" in annotate(content[: len(content) * 3 // 4 + 3], status=2)
    monkeypatch.setattr("citables_tools._files.sheets.sheet.MOST_ROWS", 299)
    assert "over 299 rows" in annotate(content, status=2)


def test_other_kinds_are_named(annotate):
    frame = pd.DataFrame({"cured": [1], "treated": [4]})
    frame.to_feather("feather")
    with closing(sqlite3.connect("db")) as database:
        frame.to_sql("t", database)
    for content, named in {
        Path("feather").read_bytes(): "Feather",
        Path("db").read_bytes(): "a database",
        pickle.dumps(frame): "pickle",
        frame.to_html().encode("utf-16"): "a web page",
        bz2.compress(b"a", 1): "bzip2",
        lzma.compress(b"a"): "xz",
        gzip.compress(gzip.compress(b"a")): "compressed twice",
        gzip.compress(b"X\n\0\0\0\3"): "an R data file",
        b"$FL2@(#) SPSS DATA FILE": "SPSS",
        bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
        stata(frame, version=118).replace(b">118<", b">120<"): "it is a Stata file of format 120, which is not read",
        b"\x6d" + stata(frame, version=114)[1:]: "it is a Stata file of format 109, which is not read",
    }.items():
        assert named in annotate(content, status=2)


@pytest.mark.parametrize("version", [117, 118, 119])
def test_long_texts_in_stata_are_texts(sums, monkeypatch, version):
    monkeypatch.setattr("citables_tools._files.formats.shared.data_sets._BATCH_BYTES", 1)
    frame = pd.DataFrame({"arm": ["a" * 3000, "b", "b"], "flag": ["Y", "N", "Y"]})
    content = stata(frame, version=version, convert_strl=["flag"])
    assert sums(content, "--outcome flag --success Y --by arm") == [("a" * 3000, 1, 1), ("b", 1, 2)]


def with_reasons(kind):
    """A success, a blank, and a missing value that gives a reason."""
    if kind == "xpt":
        return transport({"FLAG": [1, None, None]}).replace(b"." + bytes(7) + b" ", b"R" + bytes(7) + b" ")
    frame = pd.DataFrame({"flag": np.array([1, 77, 78], "int8"), "day": pd.to_datetime(["2026-01-01", None, None])})
    start, data = stata(frame, version=118, convert_dates={"day": "td"}).split(b"<data>")
    # In a byte, 101 is the plain missing value, and 102 is .a.
    return start + b"<data>" + data.replace(bytes([77]), bytes([101]), 1).replace(bytes([78]), bytes([119]), 1)


@pytest.mark.parametrize("kind", ["xpt", "dta"])
def test_a_missing_value_with_a_reason_is_no_blank(sums, run, kind):
    assert sums(with_reasons(kind), "--outcome flag --zero blank") == [(1, 2)]
    assert "missing outcome ('.r')" in run.err.lower()
    assert sums(with_reasons(kind), "--outcome flag --zero blank --zero .r") == [(1, 3)]


def test_a_labelled_value_can_be_given_by_its_code(sums):
    frame = pd.DataFrame({"arm": [1, 1, 1, 2, 2], "died": [1, 0, 9, 1, 1]})
    labels = {"arm": {1: "drug", 2: "placebo"}, "died": {0: "Alive", 1: "Dead", 9: "Moved away"}}
    content = stata(frame, value_labels=labels)
    assert sums(content, "--outcome died --success Dead --missing 9") == [(3, 4)]
    assert sums(content, "--outcome died --success 1 --where arm!=2") == [(1, 3)]
    assert sums(content, "--outcome died --success 0,9 --by arm --versus 2") == [("drug", 2, 3)]
    crossed = stata(frame, value_labels={"arm": {1: "2", 2: "1"}})
    assert sums(crossed, "--outcome died --success 1 --where arm=1") == [(2, 2)]


def test_the_label_and_names_of_a_transport_file(sums, annotate):
    content = transport(TRIAL)
    assert sums(content[:512] + "Données".encode("cp1252") + content[519:], "--outcome RESP") == [(1, 3)]
    assert "both called 'RESP'" in annotate(content.replace(b"WT  ", b"RESP"), "--x RESP --n 1", status=2)


def own_column(annotate, content, name):
    return [row[name] for row in annotate(content, "--x y --n 1 --method wilson")]


def test_long_names_and_the_stated_rows_of_version_8(sums, on_file):
    columns = {"response_at_week_12": ["Y", "N", ""], "response_at_week_24": ["Y", "Y", ""]}
    flags = "--outcome response_at_week_24 --success Y --zero blank"
    # Only the stated number can tell a last row of blanks from the spaces that fill out the card.
    assert sums(transport(columns, version=8, stated_rows=3), flags) == [(2, 3)]
    assert sums(transport(columns, version=8), flags) == [(2, 2)]
    assert "cut short" in on_file("tally", transport(columns, version=8, stated_rows=30), flags, status=2)


def test_transport_numbers_against_pandas(annotate):
    numbers = np.random.default_rng(0).normal(size=200) * 10.0 ** np.arange(-50, 50, 0.5)
    content = transport({"V": numbers.tolist(), "y": [1] * 200})
    theirs = pd.read_sas(io.BytesIO(content), format="xport")["V"].tolist()
    assert list(map(float, own_column(annotate, content, "V"))) == theirs == numbers.tolist()


def test_transport_date_formats(annotate):
    days = ["WORDDATE", "WORDDATX", "WEEKDATE", "YYMMN", "MMYYS", "YYQ", "YYQRD", "YEAR", "EURDFDE", "NLDATEMN", "date"]
    seconds, numbers = ["DATETIME", "DTDATE", "E8601DZ", "NLDATMAP"], ["BEST", "TIME", "DOLLAR", "YEARS", ""]
    forms = {f"V{at}": form for at, form in enumerate(days + seconds + numbers)}
    # 2020 starts 60 years and 15 leap days after 1960.
    columns = {name: [(60 * 365 + 15 + 31) * (86400 if form in seconds else 1)] for name, form in forms.items()}
    (row,) = annotate(transport({**columns, "y": [1]}, forms), "--x y --n 1")
    assert [row[name] for name in forms] == ["2020-02-01"] * len(days + seconds) + ["21946"] * len(numbers)


def test_a_year_picks_and_groups_rows(sums):
    sas = transport({"year": [21914, 21915, 22100], "y": [1, 0, 1]}, {"year": "YEAR"})
    frame = pd.DataFrame({"year": pd.to_datetime(["2019-01-01", "2020-01-01", "2020-01-01"]), "y": [1, 0, 1]})
    dta = stata(frame, convert_dates={"year": "ty"})
    for content in (sas, dta):
        assert sums(content, "--outcome y --where year=2020") == [(1, 2)]
        assert sums(content, "--outcome y --where year!=2020") == [(1, 1)]
        assert sums(content, "--outcome y --by year") == [("2019", 1, 1), ("2020", 1, 2)]
    assert sums(sas, "--outcome y --where year=2020-01-01") == [(0, 1)]
    assert sums(dta, "--outcome y --where year=2020-01-01") == [(1, 2)]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("tc", ["2021-08-20 13:05:00", "1958-12-26"]),
        ("td", ["2021-08-20", "1958-12-26"]),
        ("tw", ["2021-08-20", "1958-12-24"]),
        ("tm", ["2021-08-01", "1958-12-01"]),
        ("tq", ["2021-07-01", "1958-10-01"]),
        ("th", ["2021-07-01", "1958-07-01"]),
        ("ty", ["2021", "1958"]),
    ],
)
def test_stata_dates(annotate, unit, expected):
    frame = pd.DataFrame({"day": pd.to_datetime(["2021-08-20 13:05", "1958-12-26 00:00", None]), "y": 1})
    content = stata(frame, convert_dates={"day": unit})
    left_aligned = content.replace(f"%{unit}\0".encode(), f"%-{unit}".encode())
    assert own_column(annotate, content, "day") == own_column(annotate, left_aligned, "day") == [*expected, ""]


@pytest.mark.parametrize("kind", ["dta", "parquet"])
def test_a_float32_is_the_stored_count_or_the_typed_decimal(annotate, kind):
    frame = pd.DataFrame({"cured": [2**27, 2**25 + 4], "treated": [2**31, 2**31], "dose": [0.1, 71.3]}, dtype="float32")
    rows = annotate(FORMATS[kind][0](frame), "--x cured --n treated --method wilson")
    assert [list(row.values())[:3] for row in rows] == [
        ["134217728", "2147483648", "0.1"],
        ["33554436", "2147483648", "71.3"],
    ]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("number", [102, 103, 104, 105, 108, 110, 111, 113])
def test_old_stata_formats(annotate, number, order):
    is_early = number < 113
    columns = {
        "arm": ("h", [1, -2, 32767 if is_early else 32741]),
        "y": ("i", [1, 0, 2**31 - 1 if is_early else 2**31 - 27]),
        "byte": ("b", [-5, 101, 127]),
        "float": ("f", [0.1, 3, 2.0**127]),
        "double": ("d", [0.1, 1e200, 2.0**333 if number < 108 else 2.0**1023]),
        "site": ("4s", [b"Oslo", b"a\0xy", b""]),
    }
    rows = annotate(old_stata(number, columns, {1: "drug", -2: "none"}, order), "--x y --n 1")
    assert [list(row.values())[:6] for row in rows] == [
        ["drug", "1", "-5", "0.1", "0.1", "Oslo"],
        ["none", "0", "101" if is_early else "", "3", "1e+200", "a"],
        ["", "", "" if is_early else ".z", "", "", ""],
    ]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata_in_either_byte_order(annotate, version, order):
    numbers = {kind: np.array([-100, 0, 100], kind) for kind in ("int8", "int16", "int32", "float32", "float64")}
    frame = pd.DataFrame({**numbers, "note": ["", "é", "b"], "y": 1})
    # Before release 3, pandas wrote the pointers to long texts wrongly in a big-endian file.
    can_point = version > 114 and (order == "<" or int(pd.__version__.partition(".")[0]) >= 3)
    options = {"convert_strl": ["note"]} if can_point else {}
    content = stata(frame, version=version, byteorder=order, value_labels={"int16": {-100: "low"}}, **options)
    assert [list(row.values())[:6] for row in annotate(content, "--x y --n 1")] == [
        ["-100", "low", "-100", "-100", "-100", ""],
        ["0", "0", "0", "0", "0", "é"],
        ["100", "100", "100", "100", "100", "b"],
    ]


def test_the_reasons_for_a_missing_float(annotate):
    content = stata(pd.DataFrame({"single": np.array([1.5, 2.5], "float32"), "wide": [3.5, 4.5], "y": 1}))
    # The bytes of .a and .z, from Stata's `help dta`.
    stored = {("<f", 1.5): "0008007f", ("<f", 2.5): "00d0007f", ("<d", 3.5): "000000000001e07f"}
    for (code, number), missing in (stored | {("<d", 4.5): "00000000001ae07f"}).items():
        content = content.replace(struct.pack(code, number), bytes.fromhex(missing))
    assert own_column(annotate, content, "single") == own_column(annotate, content, "wide") == [".a", ".z"]


@pytest.mark.parametrize("odd", [99999, 1799, 2019.5])
def test_one_odd_value_among_plain_years_merges_none(sums, odd):
    content = transport({"yr": [2019, 2020, 2020, odd], "y": [1, 0, 1, 1]}, {"yr": "YEAR"})
    assert sums(content, "--outcome y --by yr") == [("2019", 1, 1), ("2020", 1, 2), (str(odd), 1, 1)]


def test_a_mistyped_year_does_not_merge_the_others_in_silence(sums, run):
    sums(transport({"yr": [2019, 2020, 2020, 20190], "y": [1, 0, 1, 1]}, {"yr": "YEAR"}), "--outcome y --by yr")
    assert "'yr' is read as dates, though most of its numbers are small" in run.err
