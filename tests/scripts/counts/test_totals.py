"""Totals that no label gives away, and tables that have none."""

import random
import re

import pytest

RATE = "--x cured --exposure 1"


def table(rows):
    return "w,cured,treated\n" + "".join(f"r{at},{x},{n}\n" for at, (x, n) in enumerate(rows))


def flagged(run):
    return [int(at) for at in re.findall(r"--where '?w!?=r(\d+)", run.err)]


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
    assert ("--where w=r1" in run.err) == (rows[0][0] == "<5")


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
    assert (
        "line 3 is the sum of the other lifetimes, and is counted: if it is a total, give --where 'w!=Lot'" in run.err
    )


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        ([("<5", 1), (33, 1), (12, 1), (18, 1)], RATE),
        ([(110, 1000), (541, 6801), (30, 2500), (400, 3300)], "--x cured --n treated"),
        ([(71, 913), (712, 9054), (5, 81), (88, 1207), (301, 4021), (411, 5033)], "--x cured --n treated"),
    ],
    ids=["withheld", "perturbed", "far from its parts"],
)
def test_a_total_that_is_harder_to_see(sums, run, rows, flags):
    sums(table(rows), flags)
    assert flagged(run) == [1]


def test_two_large_rows_are_not_the_totals_of_each_other(sums, run):
    sums(table([(1, 20), (7000, 900_000), (5, 30), (7000, 900_000)]))
    assert not run.err


@pytest.mark.parametrize("flags", ["--x cured --n treated", RATE])
def test_a_total_over_two_breakdowns(sums, run, flags):
    sums(table([(54, 680), (24, 300), (30, 380), (14, 200), (31, 320), (9, 160)]), flags)
    assert flagged(run) == [0]
    assert re.search("start at line 3, 5 have the same sums, and all are counted: .* --where or --rows 3-4", run.err)


def test_regions_below_all_their_towns(sums, run):
    towns = [(1, 10), (9, 120), (2, 25), (11, 80), (4, 33)]
    text = table([*towns, total(towns[::2]), total(towns[1::2])])
    sums(text)
    assert "--rows 2-6" in run.err
    assert (sums(text, "--x cured --n treated --rows 2-6"), run.err) == ([total(towns)], "")


def test_a_design_that_repeats_is_no_second_breakdown(sums, run):
    sums(table([(31, 207), (52, 311), (17, 458)] * 4))
    assert not run.err


def test_small_counts_in_uneven_categories_raise_no_alarm(sums, run):
    sums("dose,cured\na,1\nb,0\nc,2\na,1\nb,2\nc,2\nd,0\na,0\nc,0\nb,0\n", RATE)
    assert not run.err


def by_year(places):
    """Each place's rows for three years stand together, so no total is beside its parts."""
    rows = ((year, name, x * year, n * year) for name, (x, n) in places.items() for year in (1, 2, 4))
    return "year,w,cured,treated\n" + "".join(f"y{year},{name},{x},{n}\n" for year, name, x, n in rows)


def test_regions_among_their_towns_in_a_long_table(sums, run):
    towns = {"a": (12, 410), "b": (7, 233), "c": (31, 507), "d": (4, 98)}
    north, south = total([towns["a"], towns["b"]]), total([towns["c"], towns["d"]])
    text = by_year({"N": north, "a": towns["a"], "b": towns["b"], "S": south, "c": towns["c"], "d": towns["d"]})
    sums(text)
    assert "give --where 'w!=N' --where 'w!=S'" in run.err
    assert (sums(text, "--x cured --n treated --where w!=N --where w!=S"), run.err) == ([(7 * 54, 7 * 1248)], "")
    sums(by_year(towns | {"ac": (43, 917), "bd": (11, 331)}))
    assert "from 'a' on add up to the same as those from 'ac' on" in run.err


def test_the_advice_names_a_label_that_only_totals_have(sums, run):
    rows = ["N,region,19,643", "a,town,12,410", "b,town,7,233", "S,region,35,605", "c,town,31,507", "d,town,4,98"]
    sums("measure,w,level,cured,treated\n" + "".join(f"cure,{row}\n" for row in rows))
    assert run.err.endswith("give --where 'level!=region'\n")


def test_a_region_of_one_town_among_larger_ones(sums, run):
    north, south, isle = [(120, 4107), (73, 2339)], [(311, 5077)], [(41, 983)]
    sums(table([total(north), *north, total(south), *south, total(isle), *isle]))
    assert flagged(run) == [0, 3, 5]


NEAR = [
    ("Age", 301, 18_020),
    ("Age", 1_195, 6_950),
    ("Sex", 702, 13_400),
    ("Sex", 797, 11_590),
    ("City", 1_500, 25_000),
]


@pytest.mark.parametrize("flags", ["--x cured --n treated", "--x treated --exposure 1"])
def test_breakdowns_that_lack_a_few_cases(sums, run, flags):
    sums("by,cured,treated\n" + "".join(f"{by},{x},{n}\n" for by, x, n in NEAR), flags)
    assert "'Age', 'Sex', 'City' have nearly the same sums, and all are counted" in run.err
    assert run.err.endswith("--where by=City\n")
    sums(table(row[1:] for row in NEAR), flags)
    assert "start at line 2, 4, 6 have nearly the same sums" in run.err


def test_the_same_towns_in_two_years_are_no_breakdowns(sums, run):
    sums("year,cured,treated\na,301,18020\na,1195,6950\nb,305,18040\nb,1190,6945\n")
    assert not run.err


@pytest.mark.parametrize("label", ["Total", "All pupils", "Whole"])
@pytest.mark.parametrize("by", ["", "--by school"])
def test_where_parts_are_withheld_the_advice_keeps_the_totals(sums, run, label, by):
    rows = [f"A,{label},30,82", "A,one,17,38", "A,two,*,20", "A,three,7,24"]
    rows += [f"B,{label},41,93", "B,one,11,30", "B,two,12,31", "B,three,18,32"]
    text = "school,year,cured,treated\n" + "\n".join(rows)
    sums(text, f"--x cured --n treated {by}")
    (advice,) = set(re.findall(r"withheld: give (--where .*)", run.err))
    assert total(row[-2:] for row in sums(text, f"--x cured --n treated {by} {advice}")) == (71, 175)


def test_a_lone_total_over_withheld_parts_but_not_a_mean(on_file):
    text = "w,cured,treated\na,17,38\nb,*,*\nc,7,24\n{},30,82\n"
    assert "give --where w=Total" in on_file("tally", text.format("Total"), status=2)
    assert "give --where 'w!=Mean'" in on_file("tally", text.format("Mean"), status=2)


@pytest.mark.parametrize("order", [1, -1], ids=["above", "below"])
def test_labelled_subtotals_above_or_below_their_rows(sums, run, order):
    rows = ["Subtotal,3,30", "a,1,10", "b,2,20", "Subtotal,11,95", "c,4,50", "d,7,45"]
    assert sums("w,cured,treated\n" + "\n".join(rows[::order])) == [(14, 125)]
    assert "totals of other rows are left out" in run.err


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        ("a,1,10 b,2,20 Total,14,125 c,4,50 d,7,45", [4]),
        ("a,1,10 b,2,20 Subtotal,3,30 c,4,50 d,7,45 Subtotal,11,95 Total,14,125", [4, 7, 8]),
        ("Total,14,125 Subtotal,3,30 a,1,10 b,2,20 Subtotal,11,95 c,4,50 d,7,45", [2, 3, 6]),
        ("a,1,10 b,2,20 Subtotal,3,30 c,4,50 d,7,45", [4]),
        ("a,1,10 b,2,20 Subtotal,11,95 c,4,50 d,7,45", [4]),
        ("a,1,10 b,2,20 c,4,50 d,7,45 All,14,125", [6]),
        ("All,14,125 a,1,10 b,2,20 c,4,50 d,7,45", [2]),
        ("a,14,125 All,14,125 b,1,10 c,2,20 All,3,30", [3, 6]),
        ("All,3,30 a,1,10 b,2,20 Subtotal,3,30 c,3,30", [2, 5]),
        ("a,1,10 b,2,20 All,3,30 c,4,50", [4]),
        ("a,0,10 b,0,20 Total,0,30", [4]),
        ("a,3,30 All,3,30 b,1,10", []),
        ("b,1,10 All,3,30 a,3,30", []),
        ("a,3,30 All,3,30", []),
        ("All,3,30 a,3,30", []),
        ("a,1,10 b,2,20 All,3,31", []),
        ("a,1,10 b,2,20 All,3,30 c,4,50 All,5,70", []),
        ("a,1,10 b,2,20 All,3,17 Total,6,47", [5]),
        ("a,0,0 b,0,0 All,0,0 c,4,50", []),
        ("c,3,30 a,1,10 b,2,20 All,3,30 d,1,12 e,2,18", [5]),
    ],
)
def test_which_labelled_rows_are_left_out(sums, run, rows, left_out):
    counts = [tuple(map(int, row.split(",")[1:])) for line, row in enumerate(rows.split(), 2) if line not in left_out]
    assert sums("w,cured,treated\n" + "\n".join(rows.split())) == [total(counts)]
    assert (f"are left out: line {', '.join(map(str, left_out))};" if left_out else "is counted with them") in run.err


def test_a_total_need_not_add_up_its_exposures(sums, on_file):
    text = "w,cured,treated\na,1,100\nb,2,100\nTotal,3,100\n"
    assert sums(text, "--x cured --exposure treated") == [(3, 200)]
    assert "looks like a summary" in on_file("tally", text, status=2)


@pytest.mark.parametrize("label", ["Total", "All ages", "Persons"])
@pytest.mark.parametrize("columns", ["{w},{label}", "{label},{w}"])
def test_a_column_that_never_varies_marks_no_total(sums, run, label, columns):
    rows = [("a", 3, 20), ("b", 8, 41), ("Total", 11, 61)]
    lines = [f"{columns.format(w=w, label=label)},{x},{n}\n" for w, x, n in rows]
    assert (sums("".join(["u,v,cured,treated\n", *lines[:2]])), run.err) == ([(11, 61)], "")
    assert sums("".join(["u,v,cured,treated\n", *lines])) == [(11, 61)]
    assert run.err.count("warning") == 1


def test_rows_that_are_all_labelled_as_totals_have_nothing_to_sum_up(sums, run):
    text = "w,cured,treated\nNorth Total,3,20\nSouth Total,8,41\n"
    assert (sums(text), run.err) == ([(11, 61)], "")
    assert sums(text + "Grand Total,11,61\n") == [(11, 61)]
    assert "--where" not in run.err


@pytest.mark.parametrize("at", range(6))
@pytest.mark.parametrize("name", ["All Hallows,33,90", "Total Care,30,97", "Both Ways,1,5"])
def test_a_name_that_starts_like_a_total_is_too_small_to_be_one(sums, run, at, name):
    rows = ["Ash,41,100", "Oak,52,120", "Elm,*,*", "Fir,20,50", "Yew,29,106"]
    rows.insert(at, name)
    sums("\n".join(["w,cured,treated", *rows]))
    assert "summary" not in run.err
    rows[rows.index("Elm,*,*")] = "Elm,0,0"
    x, n = (int(number) for number in name.split(",")[1:])
    assert sums("\n".join(["w,cured,treated", *rows, f"All wards,{142 + x},{376 + n}"])) == [(142 + x, 376 + n)]


@pytest.mark.parametrize(
    "rows",
    [
        "All pupils,30,100;Free meals,15,60;Girls,14,48;Boys,16,52",
        "All pupils,30,100;Hurt,10,100;Ill,12,100;Late,8,100",
        "All pupils,30,100;Young,11,50;Old,20,50",
        "All pupils,30,80;Boys,14,38;Girls,15,41;Free meals,9,25",
        "All pupils,3,8;All pupils,30,80;Boys,14,38;Girls,15,41;Boys,1,3;Girls,1,4",
        "All pupils,30,80;All pupils,3,8;Boys,14,38;Girls,15,41;Boys,1,3;Girls,1,4",
    ],
)
def test_a_total_of_parts_that_overlap_or_stand_apart_is_still_doubted(sums, run, rows):
    sums("w,cured,treated\n" + rows.replace(";", "\n"))
    assert "'All pupils' at line 2" in run.err


def test_a_column_that_never_varies_hides_no_summary(on_file):
    text = "age,w,cured,treated\nTotal,a,1,10\nTotal,b,3,10\nTotal,Mean,2,10\n"
    assert "line 4: 'Mean' looks like a summary" in on_file("tally", text, status=2)


def test_counts_that_all_lack_their_n(sums, run):
    assert sums("w,cured,treated\na,1,\nb,3,\nc,7,\n") == [(0, 0)]
    assert run.err.count("warning") == 1
