"""Totals that no label gives away, and tables that have none."""

import random
import re

import pytest

RATE = "--x cured --exposure 1"


def table(rows):
    return "w,cured,treated\n" + "".join(f"r{at},{x},{n}\n" for at, (x, n) in enumerate(rows))


def flagged(run):
    return [int(at) for at in re.findall(r"--where 'w!=r(\d+)'", run.err)]


def total(rows):
    return tuple(map(sum, zip(*rows, strict=True)))


@pytest.mark.parametrize("at", range(4))
@pytest.mark.parametrize("flags", ["--x cured --n treated", "--x cured --exposure treated", RATE, "--x cured --n 50"])
def test_a_total_in_any_place(sums, run, at, flags):
    rows = [(12, 400), (7, 200), (11, 300)]
    rows.insert(at, total(rows))
    assert sums(table(rows), flags)[0][0] == 60
    assert flagged(run) == [at]


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        ([("no.", "no."), (30, 900), (12, 400), (18, 500)], "--x cured --exposure treated --missing no."),
        ([("<5", 150), (33, 1050), (12, 400), (18, 500)], "--x cured --n treated"),
        ([(3, ""), (33, 1000), (12, 400), (18, 500)], "--x cured --exposure treated"),
        ([(0, 100), (30, 1001), (12, 400), (18, 500)], "--x cured --exposure treated"),
        ([(0, 900), (30, 900), (12, 900), (18, 900)], "--x cured --exposure treated"),
    ],
    ids=["units", "withheld", "no exposure", "rounded", "the same people"],
)
def test_whatever_its_neighbours(sums, run, rows, flags):
    sums(table(rows), flags)
    assert flagged(run) == [1]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("flags", ["--x cured --n treated", RATE])
def test_regions_among_their_towns(sums, run, order, flags):
    north, south = [(1, 4), (2, 5), (5, 9)], [(6, 7), (3, 3)]
    rows = [total(north + south), total(north), *north, total(south), *south]
    sums(table(rows[::order]), flags)
    assert flagged(run) == ([0, 1, 5] if order == 1 else [2, 6, 7])


def test_one_subtotal_in_a_long_table(sums, run):
    draw = random.Random(1)
    rows = [(draw.randrange(1000), draw.randrange(1000, 90_000)) for _ in range(200)]
    rows.insert(50, total(rows[50:54]))
    sums(table(rows))
    assert flagged(run) == [50]


def test_totals_within_groups_and_far_from_their_parts(sums, run):
    text = "w,sex,cured,treated\nA,m,1,4\nB,m,2,5\nA,f,1,6\nB,f,3,7\nA,T,2,10\nB,T,5,12\n"
    for flags in ("", "--by w"):
        sums(text, f"--x cured --n treated {flags}")
        assert "--where 'sex!=T'" in run.err
    for flags in ("--by sex", "--where sex!=T", "--where sex=T"):
        sums(text, f"--x cured --n treated {flags}")
        assert not run.err


def test_rows_that_are_picked_by_their_label_are_counted(sums, run):
    text = "w,sex,cured,treated\nA,m,1,4\nA,Total,2,10\nB,Total,5,12\n"
    assert (sums(text, "--x cured --n treated --where sex=Total"), run.err) == ([(7, 22)], "")


@pytest.mark.parametrize("most", [1, 3, 20, 5000])
@pytest.mark.parametrize("length", [30, 3000])
def test_sums_that_come_by_chance_raise_no_alarm(sums, run, most, length):
    draw = random.Random(most + length)
    for flags in ("--x cured --n treated", "--x cured --exposure treated", RATE):
        sizes = [draw.randint(1, most) for _ in range(length)]
        sums(table((draw.randint(0, n), n) for n in sizes), flags)
        assert not run.err


def test_a_total_among_lifetimes(run, on_file):
    on_file("survival", "w,days\nA,3\nLot,21\nB,5\nC,13\n", "--column days")
    assert "line 3 is the sum of the other lifetimes: if it is a total, give --where 'w!=Lot'" in run.err
