"""When each of the three hints is given, and when it is not. test_remedies.py follows what they advise."""

import warnings

import numpy as np
import pandas as pd
import pytest

from citables_tools import tally

PAIRED, REPEATS, FREQUENCIES = "may be paired", "repeats in", "column of frequencies"


def hints(columns, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tally(pd.DataFrame(columns), "ok", **options)
    return " ".join(str(each.message) for each in caught)


def compared(name, first, second, **more):
    arms = ["a"] * len(first) + ["b"] * len(second)
    return hints({name: [*first, *second], "arm": arms, "ok": 1, **more}, by="arm", versus="b")


@pytest.mark.parametrize(
    ("first", "second", "is_paired"),
    [
        ("pqr", "rqp", True),
        ("pqrs", "pqrt", True),
        ([1, 2, 3], ["1.0", " 2", "3"], True),
        (range(6000), range(6000), True),
        ("pq", "qp", False),
        ("pqrstu", "pqrvwx", False),
        ("pqr", "pqrstu", False),
        ("pqrs", "pqrr", False),
        (["p", "q", "NA", None], ["p", "q", "NA", None], False),
    ],
)
def test_any_column_can_pair_the_rows(first, second, is_paired):
    assert (PAIRED in compared("litter", first, second)) == is_paired


def test_a_column_that_is_named_for_a_unit_pairs_a_part_of_the_rows():
    assert PAIRED in compared("question", "pq", "pqrstuvw")
    assert PAIRED in compared("task_id", "pq", "pqrs", response_id=range(6))
    assert not compared("question", "pqrstu", "pvwxyz")


def test_pairs_are_found_in_any_column_of_a_wide_table():
    table = {f"v{at}": 0 for at in range(30)} | {"set": [*"pqr"] * 2, "arm": [*"aaabbb"], "ok": 1}
    assert "give id='set' with contrast='paired-difference'" in hints(table, by="arm", versus="b")


def test_pairs_of_ids_that_start_again_are_named_by_both_columns():
    said = compared("doc_id", [1, 2, 1, 2], [1, 2, 1, 2], suite=[*"uuvv"] * 2)
    assert "give id=['suite', 'doc_id'] with contrast='paired-difference'" in said


def test_the_strata_of_counts_are_no_pairs(sums, run):
    rows = "".join(
        f"{site},{arm},{x},{50 + 7 * x}\n" for x, (site, arm) in enumerate(zip("ABCABC", "aaabbb", strict=True))
    )
    sums("site,arm,x,n\n" + rows, "--x x --n n --by arm --versus b")
    assert not run.err


@pytest.mark.parametrize(
    "name", ["patient", "Subject", "question", "task_id", "problem", "Patient No.", "PARTICIPANTID", "doc/question"]
)
def test_a_rows_own_id_does_not_hide_a_unit(name):
    assert f"'{name}' repeats in 2 rows" in hints({"id": range(4), name: [*"ppqq"], "ok": 1})


@pytest.mark.parametrize(
    ("name", "cells"),
    [("patient_age", "ppqq"), ("task_type", "ppqq"), ("site_id", "ppqq"), ("case", "ppqq"), ("student", "YYNN")],
)
def test_a_covariate_is_no_unit(name, cells):
    assert not hints({"id": range(4), name: [*cells], "ok": 1})


@pytest.mark.parametrize("ids", [[-7, "-7.0", 8], ["7 ", 7.0, 8], [*range(6000), "17.0"]])
def test_a_hint_takes_for_one_id_what_the_option_would(ids):
    assert "repeats in 1 row" in hints({"id": ids, "ok": 1})
    assert tally(pd.DataFrame({"id": ids, "ok": 1}), "ok", id="id", repeats="any").n[0] == len(ids) - 1


@pytest.mark.parametrize("ids", [["007", "7"], ["3.1", "3.10"], [1, True], [*range(6000), "n/a", "n/a", "?", "?"]])
def test_other_ids_do_not_repeat(ids):
    assert not hints({"id": pd.Series(ids, dtype=object), "ok": 1})


@pytest.mark.parametrize(
    ("name", "cells", "is_named"),
    [
        ("centre", "uuvv", True),
        ("attempt", "uuvv", False),
        ("eye", "LLRR", False),
        ("note", "uvwx", False),
        ("centre", ["u", "u", "", ""], False),
    ],
)
def test_which_column_makes_an_id_unique(name, cells, is_named):
    said = hints({name: [*cells], "id": [1, 2, 1, 2], "ok": 1})
    assert REPEATS in said
    assert (f"unique together with '{name}'" in said.partition("repeats='any'")[0]) == is_named


TABLE = {"ward": [*"EEWW"], "ok": [1, 0, 1, 0]}


@pytest.mark.parametrize("name", ["Freq", "count", "n", "N", "frequency", "_FREQ_", "count(*)"])
@pytest.mark.parametrize("by", [None, "ward"])
def test_a_table_of_frequencies(name, by):
    assert f"give frequency='{name}'" in hints(TABLE | {"id": range(4), name: [90, 10, "1,200", "<5"]}, by=by)


def test_frequencies_that_are_vast_or_count_up_or_have_a_numbered_kind():
    assert FREQUENCIES in hints(TABLE | {"count": ["1e30", 2, 3, 9]})
    assert FREQUENCIES in hints(TABLE | {"Freq": [1, 2, 3, 4]})
    assert FREQUENCIES in hints({"age": [20, 30, 40], "ok": [1, 0, 1], "n": [90, 10, 30]})


def test_a_site_is_named_before_another_column_that_makes_the_ids_unique():
    assert "id=['site', 'id']" in hints({"sex": [*"FMMF"], "site": [*"uuvv"], "id": [1, 2, 1, 2], "ok": 1})


def test_a_table_of_pairs_or_of_named_kinds():
    assert FREQUENCIES in hints({"ok": [1, 1, 0], "before": [1, 0, 1], "n": [7, 5, 1]}, outcome2="before")
    assert FREQUENCIES in hints({"end": ["done", "crash", "timeout"], "ok": [1, 0, 0], "count": [90, 4, 6]})


@pytest.mark.parametrize(
    "columns",
    [
        TABLE | {"n": [0.5, 2, 3, 9]},
        TABLE | {"n": [-1, 2, 3, 9]},
        TABLE | {"n": 1},
        TABLE | {"n": [1, 2, 3, 4]},
        TABLE | {"n_tokens": [90, 10, 30, 70]},
        TABLE | {"patient": [*"pqrs"], "count": [90, 10, 30, 70]},
        {"id": range(4), "ok": [1, 0, 1, 0], "count": [90, 10, 30, 70]},
    ],
)
def test_other_numbers_are_no_frequencies(columns):
    assert not hints(columns)


@pytest.mark.parametrize("size", [30, 300])
def test_independent_trials_with_ordinary_covariates_draw_no_hint(size):
    draw = np.random.default_rng(size)
    for _ in range(20):
        table = {
            "patient_id": range(size),
            "site_id": draw.integers(0, 5, size),
            "age": draw.integers(18, 90, size),
            "sex": draw.choice(["F", "M"], size),
            "weight": draw.normal(75, 12, size).round(1),
            "arm": draw.choice(["a", "b"], size),
            "ok": draw.integers(0, 2, size),
        }
        assert not hints(table, by="arm", versus="b")
