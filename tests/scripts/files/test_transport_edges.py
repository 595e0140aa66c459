"""Where the rows of a SAS transport file end, and which of its numbers are dates or missing."""

import datetime
import re
from string import ascii_uppercase

import pytest

from made_files import transport

Y = {"y": [1, 0, 1, 1]}


def refilled(content, filling):
    """The file with something else in place of the spaces that fill out its last card."""
    return content.rstrip(b" ") + filling


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\x1a", b"\r\n\x1a"])
@pytest.mark.parametrize("options", [{}, {"version": 8, "stated_rows": 4}])
def test_a_line_end_after_the_last_card_or_row(sums, run, ending, options):
    content = transport(Y, **options)
    assert sums(content + ending, "--outcome y") == [(3, 4)]
    assert not run.err
    assert sums(refilled(content, ending), "--outcome y") == [(3, 4)]


def test_a_last_byte_of_a_row_is_no_line_end(sums):
    for length in (3, 10):
        content = refilled(transport({"text": ["seven b\n"] * length}), b"")
        assert sums(content, "--outcome text --success 'seven b'") == [(length, length)]


def test_a_file_without_filling_is_read_with_a_warning(sums, on_file, run):
    content = refilled(transport(Y), b"")
    assert sums(content, "--outcome y") == [(3, 4)]
    assert "may be cut short at row 4" in run.err
    assert "it is cut short" in on_file("tally", content[:-3], "--outcome y", status=2)
    assert sums(refilled(transport(Y, version=8, stated_rows=4), b""), "--outcome y") == [(3, 4)]
    assert not run.err


def test_only_filling_may_follow_the_stated_rows(sums, on_file):
    assert sums(refilled(transport(Y, version=8, stated_rows=4), bytes(48)), "--outcome y") == [(3, 4)]
    for outcomes in ([1, 1, 1], [1, 1, 0], [1, 1, *[0] * 18]):
        content = transport({"y": outcomes}, version=8, stated_rows=2)
        assert "more rows than it states" in on_file("tally", content, "--outcome y", status=2)


def test_zero_bytes_where_no_rows_are_stated(sums, run):
    assert sums(transport({"y": [1, *[0] * 9]}), "--outcome y") == [(1, 10)]
    assert not run.err
    content = refilled(transport({"arm": ["a", "b"], "y": [1, 0]}), bytes(48))
    sums(content, "--outcome y")
    remedy = re.search(r"if they are only filling, give (.*)", run.err)[1]
    assert sums(content, f"--outcome y {remedy}") == [(1, 2)]


@pytest.mark.parametrize("width", [1, 8, 40, 80])
def test_a_card_of_spaces_starts_with_a_blank_row(sums, width):
    length = 80 // width
    content = transport({"flag": ["Y"] * length + [""]}, text_width=width)
    assert sums(content, "--outcome flag --success Y --zero blank") == [(length, length + 1)]


def test_every_missing_value_with_a_reason(annotate, sums):
    reasons = "_" + ascii_uppercase
    content = transport({"y": [1] * 28, "v": [1] + [None] * 27})
    for reason in reasons:
        content = content.replace(b"." + bytes(7), reason.encode() + bytes(7), 1)
    assert [row["v"] for row in annotate(content, "--x y --n 1")] == ["1", *(f".{reason}" for reason in reasons)]
    assert sums(content, "--outcome v") == [(1, 1)]


@pytest.mark.parametrize(
    ("form", "first", "second"),
    [
        ("YEAR", 2019, 2020),
        ("YEAR", 1, 2),
        ("YEAR", 1899, 9999),
        ("DTYEAR", 2019, 2020),
        ("MONTH", 12, 99),
        ("MONNAME", 1, -9),
        ("DAY", 14, 168),
        ("QTR", 1, 4),
        ("WEEKDAY", 1, 7),
        ("WEEKU", 0, 53),
        ("JULDAY", 1, 366),
        ("YYMMN", 201912, 202001),
    ],
)
def test_plain_parts_of_a_date_stay_numbers(sums, form, first, second):
    content = transport({"y": [1, 0, 1, 1, 0], "t": [first, first, second, second, None]}, {"t": form})
    assert sums(content, "--outcome y --by t") == [(str(first), 1, 2), (str(second), 2, 2), ("", 0, 1)]
    assert sums(content, f"--outcome y --where t={second}") == [(2, 2)]


@pytest.mark.parametrize("form", ["YEAR", "MONTH", "DAY", "QTR", "YYMMN"])
def test_one_true_date_makes_dates_of_a_column(annotate, monkeypatch, form):
    monkeypatch.setattr("citables_tools._files.formats.shared.data_sets._BATCH_BYTES", 1)
    dates = ["1960-01-05", "1965-07-12", "2020-03-01"]
    days = [(datetime.date.fromisoformat(date) - datetime.date(1960, 1, 1)).days for date in dates]
    content = transport({"y": [1, 1, 1], "t": days}, {"t": form})
    assert [row["t"] for row in annotate(content, "--x y --n 1")] == dates


def test_early_dates_that_are_asked_for_as_dates(sums):
    assert sums(transport({"y": [1, 0], "t": [2019, 2020]}, {"t": "YEAR"}), "--outcome y --where t=1965-07-12") == [
        (1, 1)
    ]
    assert sums(transport({"y": [1], "t": [2019]}, {"t": "MONTH"}), "--outcome y --by t") == [("1965-07-12", 1, 1)]
