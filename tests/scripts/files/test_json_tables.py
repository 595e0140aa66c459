"""Tables within a JSON object, as evaluations and pandas save them."""

import json
import re

import pandas as pd
import pytest

LISTED = [{"ok": True}, {"ok": False}, {"ok": True}]
KEYED = {"t1": {"ok": True}, "t2": {"ok": False}, "t3": {"ok": True}}
NESTED = {key: {"id": key, "score": record, "usage": {"tokens": 5}} for key, record in KEYED.items()}


@pytest.fixture
def refusal(on_file):
    return lambda document, flags="--outcome ok": on_file("tally", json.dumps(document), flags, status=2)


@pytest.mark.parametrize(
    ("document", "path"),
    [
        ({"status": "done", "samples": LISTED, "steps": [{"name": "a"}]}, "samples"),
        ({"run": {"items": LISTED}}, "run/items"),
        ({"runs": [{"model": "m", "items": LISTED}]}, "runs/0/items"),
        (KEYED, "."),
        (NESTED, "."),
        ({"results": KEYED}, "results"),
        ({"summary": {"ok": 2}, "results": KEYED}, "results"),
        ({"results": NESTED, "config": {"seed": 1}}, "results"),
        ({"model": "m", "run": {"results": KEYED}}, "run/results"),
        ({"model": "m", "ok": [1, 0, 1], "tags": ["a"]}, "."),
        ({"samples": [*LISTED, None]}, "samples"),
    ],
)
def test_the_table_that_has_the_columns(sums, run, document, path):
    for flags in ("", f"--sheet {path}", f"--sheet /{path.upper().replace('/', '.')}"):
        assert sums(json.dumps(document), f"--outcome ok --explain {flags}") == [(2, 3)]
        assert f"the table '{path}'" in run.err


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
@pytest.mark.parametrize("index", [[0, 1, 2, 3], list("pqrs")])
def test_what_pandas_saves(sums, orient, index):
    frame = pd.DataFrame({"arm": list("aabb"), "y": [1, 0, None, 1]}, index)
    assert sums(frame.to_json(orient=orient), "--outcome y --by arm") == [("a", 1, 2), ("b", 1, 1)]


def test_the_name_of_a_record_is_a_column(sums, annotate):
    assert sums(json.dumps(KEYED), "--outcome ok --where key!=t1") == [(1, 2)]
    (row, _) = annotate('{"a": {"key": "k", "x": 1}, "b": {"key": "l", "x": 0}}', "--x x --n 1")
    assert list(row.items())[:3] == [("key_2", "a"), ("key", "k"), ("x", "1")]


@pytest.mark.parametrize(
    ("document", "results"),
    [
        ({"train": LISTED, "test": LISTED[:2]}, {"train": (2, 3), "test": (1, 2)}),
        ({"a": KEYED, "b": {"t1": {"ok": 0}, "t2": {"ok": 0}}}, {"a": (2, 3), "b": (0, 2)}),
        ({"ok": True, "samples": LISTED}, {".": (1, 1), "samples": (2, 3)}),
        ({"ok": False, "run": {"results": KEYED}}, {".": (0, 1), "run/results": (2, 3)}),
        ({"summary": {"ok": 1}, "run": {"items": LISTED}}, {".": (1, 1), "run/items": (2, 3)}),
        ({"rows": [{"ok": 0, "steps": LISTED}, {"ok": 0}]}, {"rows": (0, 2), "rows/0/steps": (2, 3)}),
    ],
)
def test_several_tables_are_listed_and_each_can_be_named(sums, refusal, document, results):
    assert sorted(re.findall(r"--sheet (\S+)", refusal(document))) == sorted(results)
    for path, result in results.items():
        assert sums(json.dumps(document), f"--outcome ok --sheet {path}") == [result]


@pytest.mark.parametrize(
    ("document", "account"),
    [
        ({"passed": LISTED, "crashed": [{"error": "late"}]}, "3 of 3 rows in the table 'passed'"),
        ({"suite": KEYED, "t4": {"ok": False}}, "3 of 3 rows in the table 'suite'"),
        (KEYED, "3 of 3 rows"),
    ],
)
def test_a_tally_of_one_part_of_the_file_names_that_part(sums, run, document, account):
    assert sums(json.dumps(document), "--outcome ok") == [(2, 3)]
    assert run.counted == f"{account}, each taken as one independent trial"


def test_a_table_in_which_the_name_is_unclear_is_not_passed_over(refusal):
    document = {"samples": [{"exact": {"ok": 1}, "loose": {"ok": 1}}], "checks": LISTED}
    assert "--sheet samples (1 row) has 'exact/ok', 'loose/ok'" in refusal(document)


def test_one_record_of_counts(sums, refusal, run):
    flags, parts = "--x x --n n", {"a": {"x": 1, "n": 5}, "b": {"x": 1, "n": 5}}
    assert sums(json.dumps({"x": 3, "n": 20, "messages": [{"role": "user"}], "tags": ["a"]}), flags) == [(3, 20)]
    assert "warning" not in run.err
    assert sums(json.dumps({"x": 3, "n": 20, "sites": parts}), flags) == [(3, 20)]
    assert "--sheet sites" in run.err
    assert "2 tables" in refusal({"x": 3, "n": 20, "sites": list(parts.values())}, flags)


def test_records_without_a_value_are_still_rows(sums):
    document = {"model": "m", "results": {"t1": {"ok": 1}, "t2": {"ok": 1}, "t3": {"error": "late"}, "t4": None}}
    assert sums(json.dumps(document), "--outcome ok --zero blank") == [(2, 4)]


def test_a_table_that_may_have_just_one_value_is_not_taken_for_one_record(refusal):
    document = {"model": "m", "results": {"t1": {"ok": 1}, "t2": {"error": "late"}}}
    assert "--sheet results" in refusal(document, "--outcome ok --zero blank")


def test_messages_lead_to_the_samples_of_a_log(sums, refusal):
    samples = [
        {"id": at, "scores": {"match": {"value": grade}}, "events": [{"kind": "start"}, {"score": grade}]}
        for at, grade in enumerate("CIC")
    ]
    log = {"plan": {"steps": [{"name": "a"}, {"name": "b"}]}, "results": [{"value": 0.67}], "samples": samples}
    for name in ("correct", "score", "value"):
        assert re.match(r"  --sheet samples .*'scores/match/value'", refusal(log, f"--outcome {name}").split("\n")[1])
    assert sums(json.dumps(log), "--outcome scores/match/value --success C") == [(2, 3)]


def test_a_table_far_down_a_list_is_read_only_by_its_path(sums, refusal):
    samples = [*[{"id": 1}] * 150, {"id": 2, "steps": LISTED}]
    assert "no table in it has the column 'ok'" in refusal({"samples": samples})
    assert sums(json.dumps({"samples": samples}), "--outcome ok --sheet samples/150/steps") == [(2, 3)]
    # Where the list is not a table, nothing in it is passed over.
    assert "2 tables" in refusal({"chunks": [LISTED, *[[]] * 150, LISTED]})


def test_keys_that_differ_in_every_record_do_not_become_columns(sums):
    samples = [{"ok": at % 2, "attachments": {f"{at}a": "", f"{at}b": ""}} for at in range(5000)]
    assert sums(json.dumps({"samples": samples}), "--outcome ok") == [(2500, 5000)]


def test_what_is_not_a_record(sums, refusal, on_file, run):
    assert sums(json.dumps({**KEYED, "version": 2}), "--outcome ok") == [(2, 3)]
    assert "left out: 'version'" in run.err
    assert "item 4 is not a record" in refusal({"samples": [*LISTED, "done"]})
    assert "there is no table 'sample', so give one of these:\n  --sheet samples" in refusal(
        {"samples": LISTED}, "--outcome ok --sheet sample"
    )
    twice = '{"t1": {"ok": 1}, "t2": {"ok": 1}, "t3": {"ok": 1}, "t1": {"ok": 0}}'
    assert "2 records are called 't1'" in on_file("tally", twice, "--outcome ok", status=2)


def test_a_square_table_may_be_by_rows_or_by_columns(refusal):
    square = {"yes": {"yes": 5, "no": 1}, "no": {"yes": 2, "no": 7}}
    assert 'orient="records"' in refusal(square, "--x yes --failures no")


def test_the_limit_on_size(sums, on_file, monkeypatch):
    text = json.dumps({"log": "a" * 6_000_000, "samples": LISTED})
    monkeypatch.setattr("citables_tools._files.formats.json_records.parsing.MOST_DOCUMENT", len(text))
    assert sums(text, "--outcome ok") == [(2, 3)]
    # The fault at its end is not reached.
    assert f"for one JSON object is {len(text):,}" in on_file("tally", text[:-1] + "??", "--outcome ok", status=2)
