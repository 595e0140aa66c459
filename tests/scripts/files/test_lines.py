"""Sets of lines, against Python's own sets."""

import itertools

import pytest

from citables import InputError
from citables_tools._files.sheets.lines import Lines

#: A run without an end is followed this far.
FAR = 12
RUNS = {"1": {1}, "2-4": {2, 3, 4}, "3": {3}, "5:5": {5}, "6 – 9": {6, 7, 8, 9}, "7-8": {7, 8}, "11": {11}}
RUNS["8-"] = set(range(8, FAR + 1))


def members(lines):
    return {number for number in range(FAR + 1) if number in lines}


@pytest.mark.parametrize("count", [1, 2, 3])
def test_runs_in_any_order_and_overlap(count):
    for parts in itertools.permutations(RUNS, count):
        lines, right = Lines.parse("rows", ",".join(parts)), set().union(*map(RUNS.get, parts))
        assert members(lines) == members(Lines.parse("rows", str(lines))) == right
        assert len(lines.runs) == sum(number - 1 not in right for number in right)
        assert (lines.first, lines.has_end) == (min(right), "8-" not in parts)
        if lines.has_end:
            assert (lines.last, len(lines), str(lines)) == (max(right), len(right), str(Lines(sorted(right))))
        for number in range(1, FAR):
            assert members(lines.until(number)) == {each for each in right if each <= number}
            assert members(lines.without([number, 3])) == right - {number, 3}


def test_how_lines_are_written():
    assert str(Lines.starting_at(2).without([5, 7, 10])) == "2-4,6,8-9,11-"
    assert str(Lines(range(1, 400, 2))).endswith(",397,399")
    assert str(Lines(range(1, 500, 2))).endswith(",397,399,...")


def test_a_second_pass_adds_nothing():
    assert str(Lines([2, 3, 7, 9, 10] * 2)) == "2-3,7,9-10"


@pytest.mark.parametrize("text", ["0", "0-3", "3-2", "-3", "2,,3", "two"])
def test_refusals(text):
    with pytest.raises(InputError, match="numbers from 1"):
        Lines.parse("rows", text)
