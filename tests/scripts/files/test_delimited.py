"""Lines of delimited text that could shift a count, or be lost."""

import pytest


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ("Bern,40,4,20,\nParis, TX,12,15,20,\nLyon,35,9,20,late\n", 3),
        ("Paris, TX,12,15,20,\nBern,40,4,20,\n", 2),
        ("Paris, TX,12,15,20,\nRome, GA,11,14,20,\nBern,40,4,20,\n", 2),
        ("Bern,40,4,20,,\nParis, TX,12,15,20,,\n", 3),
        ("Bern,40,4,20,\n" * 5000 + "Paris, TX,12,15,20,\n", 5002),
    ],
    ids=["one", "first", "most", "all have a spare", "late"],
)
@pytest.mark.parametrize("separator", ",;\t")
def test_a_spare_field_is_allowed_only_where_all_rows_have_it(annotate, rows, line, separator):
    text = f"site,age,cured,treated,remark\n{rows}".replace(",", separator)
    assert f"line {line} has" in annotate(text, status=2)


def test_row_names_are_a_guess_that_positions_settle(sums, run):
    text = "id,cured,treated\n1,3,20,45\n2,5,40,61\n"
    assert sums(text) == [(60, 106)]
    assert "taken for R's row names" in run.err
    assert (sums(text, "--x column_2 --n column_3"), run.err) == ([(8, 60)], "")


def test_a_tag_is_no_comment(annotate):
    rows = annotate("tag,cured,treated\n#one,3,20\n#two,,\n# a comment,,\nz,1,10\n")
    assert [(row["tag"], row["estimate"]) for row in rows] == [("#one", "0.15"), ("#two", ""), ("z", "0.1")]


@pytest.mark.parametrize("name", ["'# deaths'", "deaths"])
def test_a_name_may_start_with_a_hash(sums, name):
    assert sums("# deaths,year\n3,2020\n", f"--x {name} --exposure 1") == [(3, 1)]


def test_a_lone_outcome_like_a_comment_is_pointed_out(sums, run):
    text, flags = "tag\nup\n#down\nup\n", "--outcome tag --success up"
    assert sums(text, flags) == [(2, 2)]
    assert "line 3 is taken for a comment" in run.err
    assert sums(text, f"{flags} --rows 2-4") == [(2, 3)]


@pytest.mark.parametrize(
    ("text", "first"),
    [("#,cured,treated\n1,2,9\n", "#"), ("#id,cured,treated\n1,2,9\n", "#id"), ("# cured treated\n2 9\n", "cured")],
)
def test_a_hash_is_dropped_from_a_header_only_where_it_must_be(annotate, text, first):
    (row,) = annotate(text)
    assert (next(iter(row)), row["cured"]) == (first, "2")
