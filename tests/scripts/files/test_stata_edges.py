"""What a Stata file says of its own sizes, and the long texts and labels of other writers."""

import struct
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from made_files import old_stata, stata

FRAME = pd.DataFrame({"y": np.array([1, 0, 1, 1], "int8")})
LABELS = {"y": {1: "Yes", 0: "No"}}


def stating_rows(content, length):
    """A little-endian file with another number of rows in its header."""
    at = content.index(b"<N>") + 3 if content.startswith(b"<") else 6
    return content[:at] + struct.pack("<I", length) + content[at + 4 :]


@pytest.fixture
def peak_megabytes(sums):
    """Gives the most memory that has been taken since the readers were loaded."""
    sums(stata(FRAME), "--outcome y")
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize("labels", [None, LABELS])
@pytest.mark.parametrize("length", [0, 2, 3, 5, 24, 10**6])
def test_a_wrong_number_of_rows_is_refused(on_file, version, labels, length):
    content = stating_rows(stata(FRAME, version=version, value_labels=labels), length)
    assert "not a sound Stata file" in on_file("tally", content, "--outcome y --success 1", status=2)


def test_rows_of_zeros_do_not_pass_for_an_empty_set_of_labels(on_file):
    content = stating_rows(stata(pd.DataFrame({"y": np.array([1, 1] + [0] * 48, "int8")})), 2)
    assert "do not end after the 2 that it states" in on_file("tally", content, "--outcome y", status=2)


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r\n\r\n", b"\x1a"])
def test_a_line_end_after_the_file(sums, ending):
    contents = [stata(FRAME), stata(FRAME, value_labels=LABELS), stata(FRAME, version=118)]
    for content in (*contents, old_stata(105, {"y": ("b", [1, 0, 1, 1])}, LABELS["y"])):
        assert sums(content + ending, "--outcome y --success 1") == [(3, 4)]


def test_which_formats_are_read(on_file):
    early = [102, 103, 104, 105, 108, 110, 111, 113]
    read = {number: old_stata(number, {"y": ("b", [1, 0, 1, 1])}, {1: "Yes"}) for number in early}
    read |= {number: stata(FRAME, version=number) for number in (114, 117, 118, 119)}
    read[115] = bytes([115]) + read[114][1:]
    for content in read.values():
        assert on_file("tally", content, "--outcome y --success 1")[0]["x"] == "3"
    for number in set(range(102, 122)) - set(read):
        content = bytes([number]) + read[114][1:] if number < 117 else read[118].replace(b">118<", b">%d<" % number)
        assert f"format {number}, which is not read" in on_file("tally", content, "--outcome y", status=2)


def with_label_table(codes, starts, texts, stated_size):
    """A file of format 114 whose one set of labels is made of the given parts."""
    table = struct.pack(f"<{2 + 2 * len(codes)}i", len(codes), stated_size, *starts, *codes) + texts
    content = stata(FRAME, value_labels={"y": {1: "Yes"}})
    before_set = content[: -(4 + 36 + 16 + len(b"Yes\0"))]
    return before_set + struct.pack("<I36s", len(table), b"y") + table


def test_a_stated_size_takes_no_memory(on_file, peak_megabytes):
    size = 1_900_000_000
    long_text = stata(FRAME.assign(note="abc"), version=118, convert_strl=["note"])
    noted = old_stata(113, {"y": ("b", [1])}, {1: "Yes"})
    for content in (
        with_label_table([1], [0], b"Yes\0", size),
        long_text.replace(struct.pack("<I", 4) + b"abc", struct.pack("<I", size) + b"abc"),
        noted.replace(struct.pack("<I", 4) + b"note", struct.pack("<I", size) + b"note"),
    ):
        assert "cut short" in on_file("tally", content, "--outcome y", status=2)
    assert peak_megabytes() < 50


def test_labels_may_share_bytes_but_not_without_end(sums, on_file, peak_megabytes):
    shared = with_label_table([0, 1], [0, 4], b"not well\0", 9)
    assert sums(shared, "--x y --n 1 --by y") == [("well", 3, 3), ("not well", 0, 1)]
    texts = b"a" * 100_000 + b"\0"
    for starts in (range(5000), [0] * 5000):
        content = with_label_table(range(5000), starts, texts, len(texts))
        assert "labels overlap" in on_file("tally", content, "--outcome y", status=2)
    assert peak_megabytes() < 50


def test_a_long_list_of_labels_in_a_column_that_is_only_copied(annotate):
    labels = {code: f"diagnosis {code // 2}" for code in range(1200)}
    content = stata(FRAME.assign(dx=[0, 1, 2, 5000]), value_labels={"dx": labels})
    shown = ["diagnosis 0 (0)", "diagnosis 0 (1)", "diagnosis 1", "5000"]
    assert [row["dx"] for row in annotate(content, "--x y --n 1")] == shown


def test_format_119_with_the_pointers_of_format_118(annotate):
    # Split as 2 + 6 bytes, the pointer to row 256 is the one that 3 + 5 bytes give to row 1.
    notes = [f"note {row}" for row in range(1, 258)]
    content = stata(pd.DataFrame({"y": np.ones(257, "int8"), "note": notes}), version=119, convert_strl=["note"])
    start = content.index(b"<data>") + 6
    rows = b"".join(struct.pack("<bQ", 1, 2 + (row << 16)) for row in range(1, 258))
    for each in (content, content[:start] + rows + content[start + len(rows) :]):
        assert [row["note"] for row in annotate(each, "--x y --n 1 --method wilson")] == notes


@pytest.mark.parametrize("version", [117, 118])
@pytest.mark.parametrize(
    ("stored", "shown"),
    [(b"drugs", "drugs"), (b"Lom\xc3\xa9", "Lomé"), (b"a\0b\1c", r"b'a\x00b\x01c'"), (b"\x81" * 5, repr(b"\x81" * 5))],
)
def test_a_long_text_that_is_marked_as_binary(sums, version, stored, shown):
    content = stata(FRAME.assign(arm="WWWW"), version=version, convert_strl=["arm"])
    content = content.replace(b"\x82\5\0\0\0WWWW\0", b"\x81\5\0\0\0" + stored)
    assert sums(content, "--outcome y --by arm") == [(shown, 3, 4)]


def test_a_lacking_long_text_matters_only_where_it_is_needed(sums, on_file):
    content = stata(FRAME.assign(id=list("abcd")), version=118, convert_strl=["id"]).replace(b"GSO\2", b"GSO\7", 1)
    assert sums(content, "--outcome y") == [(3, 4)]
    assert "a long text of id is lacking" in on_file("tally", content, "--outcome y --by id", status=2)


@pytest.mark.parametrize("kind", ["int32", "float64"])
def test_a_labelled_code_among_dates(sums, kind):
    frame = FRAME.assign(d=np.array([21915, 21916, -9, -9], kind))
    content = stata(frame, value_labels={"d": {-9: "Refused", 21916: "Opening"}})
    content = content.replace(b"%12.0g" if kind == "int32" else b"%10.0g", b"%td\0\0\0")
    assert sums(content, "--outcome y --by d") == [("2020-01-01", 1, 1), ("Opening", 0, 1), ("Refused", 2, 2)]
    assert sums(content, "--outcome y --where d=Refused") == sums(content, "--outcome y --where d=-9") == [(2, 2)]
    assert sums(content, "--outcome y --where d!=2020-01-02 --by d") == [("2020-01-01", 1, 1), ("Refused", 2, 2)]
