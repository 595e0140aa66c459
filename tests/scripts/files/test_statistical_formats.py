"""SAS transport and Stata files, and the kinds that are not read."""

import bz2
import gzip
import lzma
import pickle
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from made_files import FORMATS, stata, transport

TRIAL = {"ARM": ["A", "A", "Bé", "Bé"], "RESP": [1, 0, 0, None], "WT": [70.3, -0.5, 0, 1e6], "DAY": [0, 24106, None, 1]}


def test_transport_values(annotate, sums):
    content = transport(TRIAL, {"DAY": "DATE"})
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


def test_a_library_of_two_data_sets_is_not_run_together(annotate):
    content = transport(TRIAL)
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


def test_a_stata_code_with_a_label_is_no_count(annotate):
    content = stata(pd.DataFrame({"cured": [3, 99], "treated": [200, 200]}), value_labels={"cured": {99: "Refused"}})
    assert "row 2: 'Refused' is not a number" in annotate(content, status=2)


@pytest.mark.parametrize("kind", ["parquet", "jsonl", "json", "xpt", "dta"])
def test_the_limit_on_rows_and_a_file_cut_short(annotate, sums, monkeypatch, kind):
    content = FORMATS[kind][0](pd.DataFrame({"cured": [1] * 300, "treated": [4] * 300, "ward": ["A"] * 300}))
    assert sums(content) == [(300, 1200)]
    assert "not" in annotate(content[: len(content) * 3 // 4 + 3], status=2)
    monkeypatch.setattr("citables_tools._files.sheet.MOST_ROWS", 299)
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
        transport(TRIAL).replace(b"LIBRARY ", b"LIBV8   "): "version 8",
    }.items():
        assert named in annotate(content, status=2)


@pytest.mark.parametrize("version", [117, 118])
def test_long_texts_in_stata_are_texts(sums, monkeypatch, version):
    monkeypatch.setattr("citables_tools._files.stata._BATCH_BYTES", 1)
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
    assert "one name" in annotate(content.replace(b"WT  ", b"ARM "), "--x RESP --n 1", status=2)
