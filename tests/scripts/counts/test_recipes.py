"""Three jobs are not `tally`'s. Its message points to a recipe, whose lines test_docs.py runs."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
GUESSES = "truth,guess\ncat,cat\ndog,cat\nfox,fox\n"


def heading_in(message):
    heading, page = re.search(r'the recipe "(.+)" in the manual \((.+)\)', message).groups()
    assert f"\n## {heading}\n" in (ROOT / page).read_text("utf-8")
    return heading


def test_a_file_for_each_model(run):
    assert heading_in(run("tally a.csv b.csv --outcome ok", status=2)) == "A file for each model"


@pytest.mark.parametrize("flags", ["--success truth", "--success cat --where guess=truth"])
def test_a_column_that_is_given_as_a_value(on_file, flags):
    assert heading_in(on_file("tally", GUESSES, f"--outcome guess {flags}", status=2)).startswith("Accuracy")


def test_a_model_that_always_guesses_the_same(sums, run):
    sums(GUESSES.replace(",fox", ",cat"), "--outcome guess --success truth")
    assert heading_in(run.err).startswith("Accuracy")


@pytest.mark.parametrize("cells", ["1.0 0.25 0.25 NA 0.5", "1 0,25 0,25 0,5", "100% 12.5% 12.5% 75%"])
def test_scores_are_not_advised_to_be_counted(on_file, cells):
    refusal = on_file("tally", "q;score\n" + "".join(f"a;{cell}\n" for cell in cells.split()), "--outcome score", 2)
    assert f", with a mean of {50 if '%' in cells else 0.5}," in refusal
    assert "--success" not in refusal
    assert heading_in(refusal).startswith("The mean of scores")


def test_scores_on_a_scale_may_be_grades(on_file, sums):
    text = "stage\n0\n0.5\n2\n"
    assert "If they are grades, give --success" in on_file("tally", text, "--outcome stage", status=2)
    assert sums(text, "--outcome stage --success 0.5,2") == [(2, 3)]
