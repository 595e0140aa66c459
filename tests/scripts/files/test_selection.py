"""--where and --rows across the batches that a long file is read in, against plain Python."""

import random

import pandas as pd
import pytest

from citables import InputError
from citables_tools import annotate
from citables_tools._files.sheets.sheet import BATCH_ROWS

LENGTH = 2 * BATCH_ROWS + 300
DRAW = random.Random(4)
#: Each row's n is its own, so the output shows just which rows were taken.
ROWS = pd.DataFrame(
    {"arm": DRAW.choices("abc", k=LENGTH), "site": DRAW.choices("uv", k=LENGTH), "n": range(1, LENGTH + 1)}
)
EDGES = f"{BATCH_ROWS - 1}-{BATCH_ROWS + 2},{2 * BATCH_ROWS + 1},{LENGTH}-"


@pytest.mark.parametrize("out", ["out.csv", "out.parquet"])
def test_the_rows_of_a_long_file(run, out):
    name = out.replace("out", "in")
    ROWS.to_csv(name, index=False) if name.endswith("csv") else ROWS.to_parquet(name, row_group_size=1000)
    read = pd.read_csv if name.endswith("csv") else pd.read_parquet
    lines = ROWS.n + name.endswith("csv")
    at_edges = lines.between(BATCH_ROWS - 1, BATCH_ROWS + 2) | (lines == 2 * BATCH_ROWS + 1) | (lines >= LENGTH)
    for flags, kept in (
        ("--where arm=a --where arm=b --where site!=u", ROWS.arm.isin(["a", "b"]) & (ROWS.site != "u")),
        (f"--rows {EDGES}", at_edges),
        (f"--rows {EDGES} --where arm!=a", at_edges & (ROWS.arm != "a")),
    ):
        run(f"annotate {name} --x n --exposure 1 --method wald {flags} -o {out}")
        found = read(out)
        assert found[["arm", "site", "n"]].to_dict("list") == ROWS[kept].to_dict("list")
        assert found.estimate.tolist() == found.n.tolist()


def table(*labels):
    """The rows have 1, 2, 4 and so on as their n, so that a sum shows just which of them were taken."""
    return "w,cured,treated\n" + "".join(f"{label},0,{2**at}\n" for at, label in enumerate(labels))


def taken(on_file, labels, flags):
    rows = on_file("annotate", table(*labels), f"--x cured --n treated --method wald {flags}")
    return [int(row["treated"]).bit_length() - 1 for row in rows]


@pytest.mark.parametrize(
    ("labels", "flags", "right", "warning"),
    [
        (["a", "B", "c", ""], "--where w=A --where w=b", [0, 1], None),
        (["a", "B", "c", ""], "--where w!=A --where w!=b", [2, 3], None),
        (["a", "B", "c", ""], "--where w=BLANK", [3], None),
        (["a", "B", "c", ""], "--where w!=b2", [0, 1, 2, 3], "leaves nothing out"),
        (["a", "B", "c", ""], "--where w!=z", [0, 1, 2, 3], "leaves nothing out"),
        (["a", "blank", "c", ""], "--where w=blank", [1], None),
        (["a", "b"], "--where w!=blank", [0, 1], "leaves nothing out"),
        (["All", "ALL", "b"], "--where w=all", [0, 1], None),
        (["All", "ALL", "b"], "--where w=ALL", [1], "add --where w=All"),
        (["All", "ALL", "b"], "--where w=ALL --where w=All", [0, 1], None),
        (["Ash", "Ash*", "Elm*", "*"], "--where w=Ash", [0], "add --where 'w=Ash*'"),
        (["Elm", "Elm†", "Ash*", "*"], "--where w=Elm", [0], "add --where 'w=Elm†'"),
        (["Ash", "Ash*", "Elm"], "--where w=Ash --where w=Elm", [0, 2], "add --where 'w=Ash*'"),
        (["Ash", "Ash."], "--where w=Ash", [0], "add --where w=Ash."),
        (["25", "25*", "3"], "--where w=25", [0], "add --where 'w=25*'"),
        (["Ash", "Elm*", "*"], "--where w=Ash", [0], None),
        (["a", "", "b", "", ""], "--where w=a", [0], "is blank under 'a'"),
        (["a", "b", "", "c"], "--where w=b", [1], "is blank under 'b'"),
        (["a", "c", "d", "b", ""], "--where w!=b", [0, 1, 2, 4], "is blank under 'b'"),
        (["a", "b", "", "c"], "--where w=a", [0], None),
        (["a", "b", "", "c"], "--where w=c", [3], None),
        (["a", "", "a", "c"], "--where w=a", [0, 2], None),
        (["", "a", "", "c"], "--where w=a", [1], None),
    ],
)
def test_which_rows_a_value_names(on_file, run, labels, flags, right, warning):
    assert taken(on_file, labels, flags) == right
    assert run.err.count("warning") == bool(warning)
    assert (warning or "") in run.err


def test_conditions_on_two_columns_must_both_hold(on_file):
    assert taken(on_file, "abab", "--where w=a --where treated=4") == [2]
    assert taken(on_file, "abab", "--where treated!=4 --where w=a") == [0]
    flags = "--x cured --n treated --where w=a --where treated=2"
    assert "no row meets every --where" in on_file("annotate", table(*"ab"), flags, status=2)


def test_rows_are_numbered_as_the_source_numbers_them(on_file):
    assert "the file's lines" in on_file("annotate", table("a"), "--x cured --n treated --rows 1", status=2)
    with pytest.raises(InputError, match="count its rows from 1"):
        annotate(ROWS[:2], "n", 9, rows="3")


def test_the_most_values_that_a_column_can_be_picked_by():
    frame = pd.DataFrame({"x": range(300)})
    where = [f"x={value}" for value in range(256)]
    assert annotate(frame, "x", 300, method="wald", where=where[:255]).x.tolist() == list(range(255))
    with pytest.raises(InputError, match="over 255 spellings in 'x'"):
        annotate(frame, "x", 300, where=where)


def test_a_header_among_the_rows_of_a_typed_file(run):
    rows = [["title", "", ""], ["w", "count", "count"], ["", "cured", "treated"], ["a", "3", "20"], ["b", "4", "9"]]
    pd.DataFrame(rows, columns=list("ABC")).to_parquet("in.parquet")
    lines = run("annotate in.parquet --header 2-3 --x count/cured --n count/treated").splitlines()
    assert [line.split(",")[:3] for line in lines] == [["w", "count/cured", "count/treated"], *rows[3:]]


def test_a_parquet_file_keeps_the_right_rows_past_its_second_batch(run):
    """pyarrow reads 65,536 rows at a time."""
    wanted = [1, 2**16, 2**16 + 1, 2**17, 2**17 + 2]
    pd.DataFrame({"x": range(1, 2**17 + 4)}).to_parquet("in.parquet")
    run(f"annotate in.parquet --x x --exposure 1 --method wald --rows {','.join(map(str, wanted))} -o out.parquet")
    found = pd.read_parquet("out.parquet")
    assert found.x.tolist() == found.estimate.tolist() == wanted
