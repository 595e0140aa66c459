"""`citables verify`, and the proof."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from folders import forge, row_of

LCO = Path("T/binomial/lco.parquet")


@pytest.fixture
def faults(run):
    run("generate --methods lco,wilson --n 1-30 --jobs 1 --out T")
    return lambda *flags: run("verify T --jobs 1", *flags, status=1)


def moved(column, n, x, by):
    def change(columns):
        columns[column][row_of(columns, n, x)] += by

    return change


def test_a_sound_folder(run, faults):
    output = run("verify T --prove --jobs 1")
    assert "30 procedures proved for every p" in output
    assert output.splitlines()[-1].startswith("same bytes")


def test_a_verdict_from_a_sample_says_so(run):
    run("generate --methods lco --n 1-500 --jobs 1 --out T")
    assert "by a sample" in run("verify T --jobs 1")
    assert "by a sample" not in run("verify T --all --jobs 1")


def test_values_that_agree_are_told_from_those_that_differ(run, faults):
    def nudged(by):
        return lambda columns: [moved("lower", 20, 3, by)(columns), moved("upper", 20, 17, -by)(columns)]

    forge(Path("T"), "binomial/wilson", nudged(1e-13))
    assert run("verify T --jobs 1").splitlines()[-1].startswith("same values")
    forge(Path("T"), "binomial/wilson", nudged(1e-10))
    output = faults()
    assert "wilson.parquet: at level = 0.95, n = 20, x = 3: lower is" in output
    assert output.splitlines()[-1].startswith("different")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (moved("lower", 20, 3, 0.9), "n = 20, x = 3: (0.94"),
        (moved("lower", 20, 3, np.nan), "is no interval"),
        (moved("lower", 20, 3, 0.05), "x = 4: (0.07"),
        (moved("upper", 20, 3, 1e-14), "not 1 - upper(n - x)"),
        (moved("x", 20, 3, 1), "n = 20, x = 3: the cell is missing"),
        (lambda columns: columns.update({name: values[:-1] for name, values in columns.items()}), "n = 30, x = 30"),
    ],
)
def test_broken_invariants_name_the_cell(faults, change, named):
    forge(Path("T"), "binomial/lco", change)
    assert named in faults()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (moved("upper", 5, 5, 1), ", 31.0) is no interval"),
        (moved("lower", 5, 0, 0.5), "are not whole"),
        (moved("upper", 5, 2, 1), "is not 30 - upper(n - x)"),
        (moved("population", 5, 2, 1), "x = 2, population = 30: the cell is missing"),
        (moved("lower", 5, 5, 1), "n = 5, population = 30: the proof fails"),
    ],
)
def test_the_invariants_of_whole_limits(run, change, named):
    run("generate --distribution hypergeometric --methods bartroff_lorden_wang --population 30 --n 5 --jobs 1 --out T")
    forge(Path("T"), "hypergeometric/bartroff_lorden_wang", change)
    assert named in run("verify T --prove --jobs 1", status=1)


def rewrite_with_pandas():
    frame = pd.read_parquet(LCO)
    frame.loc[(frame.n == 20) & (frame.x == 3), "lower"] = 0.04
    frame.to_parquet(LCO)


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (LCO.unlink, "lco.parquet: it is missing"),
        (lambda: LCO.write_bytes(LCO.read_bytes()[:-20]), "lco.parquet: it cannot be read"),
        (
            lambda: LCO.write_bytes(LCO.read_bytes()[:2000] + b"?" + LCO.read_bytes()[2001:]),
            "lco.parquet: its checksum",
        ),
        (rewrite_with_pandas, "n = 20, x = 3: lower is 0.04"),
        (lambda: LCO.write_bytes(LCO.with_stem("wilson").read_bytes()), "it holds binomial/wilson"),
        (lambda: LCO.with_stem("wald").write_bytes(b""), "wald.parquet: is not in the manifest"),
        (lambda: Path("T/SHA256SUMS").write_text("0" * 64 + "  manifest.json\n"), "manifest.json: its checksum"),
        (lambda: Path("T/SHA256SUMS").unlink(), "SHA256SUMS: is missing"),
        (lambda: Path("T/manifest.json").write_text("[]"), "manifest.json: its provenance"),
        (lambda: Path("T/manifest.json").unlink(), "holds no tables"),
    ],
)
def test_damage_names_the_file(faults, damage, named):
    damage()
    assert named in faults()


@pytest.mark.parametrize(
    ("flags", "name", "n"),
    [
        ("--methods lco --n 20", "binomial/lco", 20),
        ("--distribution poisson --methods lco --x-max 30", "poisson/lco", 1),
    ],
)
def test_moving_a_binding_limit_inward_by_1e_9_fails_the_proof(run, flags, name, n):
    run(f"generate {flags} --jobs 1 --out T")
    forge(Path("T"), name, moved("lower", n, 3, 1e-9))
    output = run("verify T --prove --jobs 1", status=1)
    assert f"n = {n}: the proof fails: coverage is 0.94999999" in output
    assert "the lower limit of x = 3" in output
