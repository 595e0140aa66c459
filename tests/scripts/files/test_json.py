"""JSON Lines and lists of records, against the standard library's writer."""

import gzip
import json

import pytest

RECORDS = [{"task": "é", "passed": True}, {"passed": False, "task": "b"}, {"task": "é", "passed": True, "more": [1]}]
LINES = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS)
FLAGS = "--outcome passed --by task"


@pytest.mark.parametrize(
    "text",
    [
        LINES,
        LINES.replace("\n", "\r\n\r\n"),
        LINES.replace("\n", ""),
        LINES.replace("true", '"Yes"').replace("false", "0.0"),
        json.dumps(RECORDS),
        "\n " + json.dumps(RECORDS, indent=4, ensure_ascii=False),
        "".join(json.dumps(record, indent=1) for record in RECORDS),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_spellings_and_encodings(sums, text, encoding):
    assert sums(text.encode(encoding), FLAGS) == [("é", 2, 2), ("b", 0, 1)]


def test_a_record_may_lie_across_the_pieces_that_are_read(sums, monkeypatch):
    for piece in range(1, 40, 3):
        monkeypatch.setattr("citables_tools._files.formats.json_records.parsing._PIECE", piece)
        assert sums(gzip.compress(json.dumps(RECORDS).encode()), FLAGS) == [("é", 2, 2), ("b", 0, 1)]


def test_keys_within_keys_and_keys_that_come_late(annotate):
    records = [{"id": 1, "score": None}] * 5000 + [
        {"id": 2, "score": {"right": 3, "of": 4}, "tags": ["a"], "s": "\ud800"}
    ]
    last = annotate("\n".join(map(json.dumps, records)), "--x score/right --n of")[-1]
    assert list(last.values())[:6] == ["2", "3", "4", '["a"]', "\\ud800", "0.75"]
    assert list(last)[:3] == ["id", "score/right", "score/of"]


def test_null_and_absent_and_nan_are_missing(sums, run):
    text = '{"passed": 1}\n\n{"passed": null}\n{}\n{"passed": NaN}\n'
    assert sums(text, "--outcome passed") == [(1, 1)]
    assert "line 3, 4, 5" in run.err
    assert "blank lines" not in run.err
    assert sums(text, "--outcome passed --zero blank") == [(1, 4)]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (LINES + '{"task": "c", "pas', "line 4 is not sound JSON"),
        (LINES + '{"task": oops}\n' + LINES, "line 4 is not sound JSON"),
        (f"```json\n{LINES}```", "line 1 is not a record"),
        (LINES + "done\n", "line 4 is not a record"),
        (json.dumps(RECORDS)[:-1], "never closes"),
        (json.dumps(RECORDS) * 2, "more after the list"),
        (LINES + '{"task": "c", "passed": true, "passed": false}', "line 4 has 'passed' twice"),
        ('{"task": "c", "passed": true, "passed": false}', "'passed' twice"),
        ('{\n"task": "c",\n"passed": oops\n}', "line 3 is not sound JSON"),
        ("[[1, 2], [3, 4]]", "item 1 of its list is not a record"),
        ("[1, 0, 1]", "item 1 of its list is not a record"),
        ("[]", "no records"),
        ('{"a": ' * 5000, "not sound JSON"),
        (LINES + '{"a": "' + "a" * 5_000_000, "limit of 4,000,000 characters"),
        ("".join(f'{{"k{at}": 1}}' for at in range(11_000)), "4,096 different keys"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(on_file, text, named):
    assert named in on_file("tally", text, FLAGS, status=2)


@pytest.mark.parametrize("shape", ["{}", "[{}]"])
def test_too_many_records_are_refused_before_they_are_parsed(on_file, sums, monkeypatch, shape):
    monkeypatch.setattr("citables_tools._files.sheets.sheet.MOST_ROWS", 5)
    monkeypatch.setattr("citables_tools._files.formats.json_records.parsing._PIECE", 7)
    seam = "\n" if shape == "{}" else ",\n  "
    records = ['{"passed": 1}', *['{"passed": oops}'] * 5]
    assert "over 5 rows" in on_file("tally", shape.format(seam.join(records)), FLAGS, status=2)
    for record in ('{"passed": 1}', '{"passed": 1, "steps": [{}, {}, {}]}'):
        assert sums(shape.format(seam.join([record] * 5)), "--outcome passed") == [(5, 5)]


def test_a_record_just_past_the_limit(on_file):
    long = json.dumps({"passed": "a" * 4_000_000})
    for text in (f"{long}\n{LINES}", LINES + long, f"[{long}]"):
        assert "limit of 4,000,000" in on_file("tally", text, FLAGS, status=2)


def test_a_repeated_key_matters_only_where_it_is_used(sums, annotate, on_file):
    text = '{"y": 1, "meta": {"a": 1, "a": 2}, "run": {"id": 1}, "run": {"id": 2}}\n{"y": 1, "run": {"id": 3}}'
    assert sums(text, "--outcome y") == [(2, 2)]
    assert annotate(text, "--x y --n 1")[0]["meta/a"] == "[1, 2]"
    for flags, key in (("--by a", "meta/a"), ("--where run/id=3", "run")):
        assert f"line 1 has '{key}' twice" in on_file("tally", text, f"--outcome y {flags}", status=2)


@pytest.mark.parametrize("shape", ["lines", "list", "object"])
def test_numbers_and_keys_carry_across_batches(annotate, monkeypatch, shape):
    monkeypatch.setattr("citables_tools._files.formats.json_records.reading.BATCH_ROWS", 2)
    records = [{"x": number, "n": 9} for number in range(1, 8)]
    records[0]["early"] = "a"
    # The key `note` has a value of its own only in an early batch, and is a heading in the last.
    records[2]["note"], records[6]["note"] = "b", {"late": "c"}
    texts = {"lines": "\n".join(map(json.dumps, records)), "list": json.dumps(records)}
    text = texts.get(shape) or json.dumps({"results": records})
    rows = annotate(text, "--x x --n n --rows 1,3,6-7")
    assert [(row["x"], row["early"], row["note"], row["note/late"]) for row in rows] == [
        ("1", "a", "", ""),
        ("3", "", "b", ""),
        ("6", "", "", ""),
        ("7", "", "", "c"),
    ]
