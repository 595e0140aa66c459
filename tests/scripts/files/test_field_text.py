"""Text that cannot be decoded, or is cut within a character, in the fields of SAS, Stata and Parquet files."""

import io
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from citables_tools._files.reading import opened
from citables_tools._files.sheets.request import Request
from made_files import stata, transport

WIDTH = 8
TOWNS = ["Омск", "Томск", "Тверь", "Псков"]
IN_CP1251 = [town.encode("cp1251") for town in TOWNS]
CUT = ["aМосква".encode()[:WIDTH], b"Ash", b"Oak", b"Elm"]
KINDS = ["xpt", 114, 117, 118, "parquet"]


def parquet(**columns):
    saved = io.BytesIO()
    pq.write_table(pa.table(columns), saved)
    return saved.getvalue()


def with_texts(kind, texts, name="id"):
    """A file in which y has 3 successes of 4, beside a column that holds the given bytes."""
    if kind == "parquet":
        return parquet(y=[1, 0, 1, 1], **{name: pa.array(texts).view(pa.string())})
    stand_ins = [letter * WIDTH for letter in "WXYZ"]
    columns = {"y": [1, 0, 1, 1], name: stand_ins}
    content = transport(columns) if kind == "xpt" else stata(pd.DataFrame(columns), version=kind)
    for stand_in, text in zip(stand_ins, texts, strict=True):
        content = content.replace(stand_in.encode(), text.ljust(WIDTH, b" " if kind == "xpt" else b"\0"))
    return content


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("texts", [IN_CP1251, CUT, [b"caf\xe9", b"\x81", b"\x8d", b"a"]])
def test_a_column_that_is_only_looked_at_draws_no_word(sums, run, kind, texts):
    content = with_texts(kind, texts)
    for flags in ("--outcome y", "--outcome y --encoding utf-8", "--outcome 1 --no-header"):
        assert sums(content, flags) == [(3, 4)]
        assert not run.err
    with opened("in.csv", Request([], outcomes=["y"], pooled=True)) as sheet:
        ((_, (cells,)),) = sheet.batches([1])
    assert len(set(cells)) == 4


@pytest.mark.parametrize("kind", KINDS)
def test_escapes_that_are_shown_draw_one_warning_whose_remedy_works(sums, annotate, run, kind):
    content = with_texts(kind, IN_CP1251)
    assert sums(content, "--x y --n 5") == [(3, 20)]
    assert run.err.count("give --encoding, such as cp1251") == 1
    assert annotate(content, "--x y --n 5")[0]["id"] == r"\xce\xec\xf1\xea"
    assert run.err.count("give --encoding, such as cp1251") == 1
    assert [row["id"] for row in annotate(content, "--x y --n 5 --encoding cp1251")] == TOWNS
    assert not run.err


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_character_keeps_the_text_before_it(sums, annotate, run, kind):
    content = with_texts(kind, CUT, "town")
    assert sums(content, "--x y --n 5") == [(3, 20)]
    assert "within a character" in run.err
    assert [row["town"] for row in annotate(content, "--x y --n 5")] == [r"aМос\xd0", "Ash", "Oak", "Elm"]
    assert "within a character" in run.err
    assert sums(content, "--outcome y --by town")[0] == (r"aМос\xd0", 1, 1)
    assert "within a character" in run.err


def test_a_cut_character_in_a_given_encoding(sums, run):
    content = with_texts("xpt", ["a北京上海".encode("gbk")[:WIDTH], *CUT[1:]], "town")
    assert sums(content, "--outcome y --by town --encoding gbk")[0] == (r"a北京上\xba", 1, 1)
    assert "within a character" in run.err


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("flag", ["--by town", "--id town", "--where town!=Омск"])
def test_a_column_that_is_used_is_never_misread_in_silence(on_file, run, kind, flag):
    content, flags = with_texts(kind, IN_CP1251, "town"), f"--outcome y {flag}"
    on_file("tally", content, flags, status=0 if kind in (118, "parquet") else 2)
    assert "give --encoding" in run.err
    rows = on_file("tally", content, f"{flags} --encoding cp1251")
    assert sum(int(row["n"]) for row in rows) == (3 if "where" in flag else 4)


@pytest.mark.parametrize("kind", ["xpt", 114])
def test_the_name_of_a_column(sums, on_file, run, kind):
    content = with_texts(kind, [b"a", b"a", b"b", b"b"], "gorod").replace(b"gorod", "город".encode("cp1251"))
    assert sums(content, "--outcome y") == [(3, 4)]
    assert not run.err
    assert "give --encoding" in on_file("tally", content, "--outcome y --by город", status=2)
    assert sums(content, "--outcome y --by город --encoding cp1251") == [("a", 1, 2), ("b", 2, 2)]


def test_value_labels(sums, on_file, run):
    frame = pd.DataFrame({"y": [1, 0, 1], "id": [1, 2, 3]})
    content = stata(frame, value_labels={"id": {1: "WWWW"}}).replace(b"WWWW", IN_CP1251[0])
    assert sums(content, "--outcome y") == [(2, 3)]
    assert not run.err
    assert "give --encoding" in on_file("tally", content, "--outcome y --by id", status=2)
    assert sums(content, "--outcome y --by id --encoding cp1251")[0] == ("Омск", 1, 1)


@pytest.mark.parametrize(
    "column",
    [
        pa.ListArray.from_arrays([0, 1, 2], pa.array(IN_CP1251[:2]).view(pa.string())),
        pa.ListArray.from_arrays([0, 1, 2], pa.array([2**31 - 1, 10**8], pa.date32())),
        pa.StructArray.from_arrays([pa.array([1, 1]), pa.array([1, 2])], ["a", "a"]),
    ],
    ids=["texts", "far dates", "fields of one name"],
)
def test_nested_values_that_pyarrow_does_not_convert(sums, run, column):
    assert sums(parquet(y=[1, 0], more=column), "--outcome y") == [(1, 2)]
    assert not run.err
    assert [counts for _, *counts in sums(Path("in.csv").read_bytes(), "--outcome y --by more")] == [[1, 1], [0, 1]]
