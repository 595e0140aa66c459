"""Parquet labels, against what pandas and pyarrow were given to write."""

import datetime
import io
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

COUNTS = {"cured": [3, 5, 1], "treated": [20, 40, 10]}
BY = "--x cured --n treated --by g"


def labelled(first, second, kind=None, **options):
    saved = io.BytesIO()
    pq.write_table(pa.table({"g": pa.array([first, second, first], kind), **COUNTS}), saved, **options)
    return saved.getvalue()


def test_periods_in_a_process_that_has_not_loaded_pandas(tmp_path):
    months = pd.PeriodIndex(["2024-01", "2024-02", None], freq="M")
    frame = pd.DataFrame({"g": months, "age": pd.interval_range(0, 3), **COUNTS})
    frame.to_parquet(tmp_path / "f")
    printed = subprocess.check_output(["citables", "tally", tmp_path / "f", *BY.split(), "--by", "age"], text=True)
    assert [line.split(",lco")[0][:18] for line in printed.splitlines()[1:3]] == [
        '2024-01,"(0, 1]",3',
        '2024-02,"(1, 2]",5',
    ]


def test_old_timestamps_reach_the_year_9999(sums):
    far, near = datetime.datetime(9999, 12, 31), datetime.datetime(2024, 1, 1)
    content = labelled(far, near, use_deprecated_int96_timestamps=True, store_schema=False)
    assert sums(content, BY) == [("9999-12-31", 4, 30), ("2024-01-01", 5, 40)]


def test_an_hour_that_comes_twice(sums):
    times = pd.to_datetime(["2025-10-26 00:30Z", "2025-10-26 01:30Z"])
    content = labelled(*times, pa.timestamp("ms", "Europe/Paris"))
    assert sums(content, BY) == [("2025-10-26 02:30:00+02:00", 4, 30), ("2025-10-26 02:30:00+01:00", 5, 40)]
    sums(content, f"{BY} -o out.parquet")
    assert pd.read_parquet("out.parquet").g.tolist() == times.tolist()


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (2**31 - 1, pa.date32(), "infinity"),
        (-(2**63) + 1, pa.timestamp("us"), "'-infinity"),
        (3_000_000, pa.date32(), "10183-09-21"),
    ],
)
def test_dates_beyond_pythons(sums, value, kind, text):
    assert sums(labelled(value, 0, kind), BY) == [(text, 4, 30), ("1970-01-01", 5, 40)]
    sums(labelled(value, 0, kind), f"{BY} -o out.parquet")
    assert pq.read_table("out.parquet")["g"][0].value == value


def test_text_that_is_not_marked_as_text(sums):
    assert sums(labelled(b"A", b"B"), BY) == [("A", 4, 30), ("B", 5, 40)]


def test_a_named_index_is_a_column(annotate):
    content = pd.DataFrame(COUNTS, index=pd.RangeIndex(2020, 2023, name="year")).to_parquet()
    assert [row["year"] for row in annotate(content)] == ["2020", "2021", "2022"]
    annotate(content, "--x cured --n treated --where year!=2021 -o out.parquet")
    assert pd.read_parquet("out.parquet").cured.to_dict() == {2020: 3, 2022: 1}


def test_dates_that_a_spreadsheet_lacks_are_text(annotate):
    annotate(labelled(datetime.date(1854, 8, 31), datetime.date(1900, 3, 1)), "--x cured --n treated -o out.xlsx")
    sheet = openpyxl.load_workbook(Path("out.xlsx")).active
    assert (sheet["A2"].value, sheet["A3"].value) == ("1854-08-31", datetime.datetime(1900, 3, 1))
