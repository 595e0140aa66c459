"""Building folders: what is written, that it is always the same, and that it survives interruption."""

import errno
import json
import os
import shutil
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars
import pyarrow.parquet as pq
import pytest

import citables
from citables_generator._tables import build as building
from citables_generator._tables import provenance
from citables_generator._tables.folder import locked
from folders import contents

SMALL = "generate --methods lco,wilson --n 1-40 --levels 0.9,0.95 --jobs 1 --out"
FORMAT_1 = Path(__file__).parents[2] / "data/format1"


def test_the_main_job(run, monkeypatch):
    run("generate --methods lco,wilson --n 1-300 --levels 0.9,0.95 --jobs 2 --out T")
    assert "181,800 rows" in run.err
    assert "100%" in run.err
    assert sorted(contents(Path("T"))) == [
        "SHA256SUMS",
        "binomial/lco.parquet",
        "binomial/wilson.parquet",
        "manifest.json",
    ]
    without = citables.binomial(77, 250, level=0.9)
    monkeypatch.setenv("CITABLES_PATH", os.path.abspath("T"))
    answer = citables.binomial(77, 250, level=0.9)
    assert (without.source, answer.source, list(answer)) == ("computed", "table", list(without))
    assert [Path(record["folder"]).name for record in citables.provenance()] == ["T", "citables_data"]

    path, cell = "T/binomial/lco.parquet", "level == 0.9 and n == 250 and x == 77"
    assert pd.read_parquet(path).query(cell).values.tolist() == [[0.9, 250, 77, *answer]]
    assert duckdb.sql(f"select * from '{path}' where {cell}").fetchall() == [(0.9, 250, 77, *answer)]
    assert polars.read_parquet(path).filter(level=0.9, n=250, x=77).rows() == [(0.9, 250, 77, *answer)]
    footer = json.loads(pq.read_metadata(path).metadata[b"citables"])
    assert (footer["citation"], footer["libraries"]["numpy"]) == ("Schilling and Doi (2014)", np.__version__)


def test_the_same_bytes_whatever_the_jobs_order_or_batches(run, monkeypatch, computed):
    run(SMALL, "whole", "--jobs", 2)
    run("generate --methods wilson,lco --n 30-40,7 --levels 95 --jobs 1 --out added")
    computed.clear()
    run(SMALL, "added")
    assert sum(task.run.rows for task in computed) == 4 * 860 - 2 * (8 + 396)
    monkeypatch.setattr(building, "_TASK_SECONDS", 1e-4)
    monkeypatch.setattr(building, "_WAVE_ROWS", 500)
    run(SMALL, "fine")
    assert contents(Path("whole")) == contents(Path("added")) == contents(Path("fine"))


def test_adding_keeps_what_is_there(run):
    run("generate --distribution negative-binomial --n 1-6 --x-max 5 --jobs 1 --out T")
    Path("T/notes.txt").write_text("mine")
    before = contents(Path("T"))
    run("generate --distribution poisson --methods garwood --x-max 9 --jobs 1 --out T")
    run("generate --distribution negative-binomial --methods score --n 5-8 --x-max 7 --jobs 1 --out T")
    after = contents(Path("T"))
    assert all(after[name] == before[name] for name in ("notes.txt", "negative_binomial/equal_tailed.parquet"))
    largest = pd.read_parquet("T/negative_binomial/score.parquet").groupby("n").x.max()
    assert largest.to_dict() == {4: 5, 5: 7, 6: 7, 7: 7, 8: 7}
    assert "same bytes" in run("verify T --all --jobs 1")


def test_one_n_with_very_many_rows(run, monkeypatch):
    run("generate --methods wilson --n 140000 --jobs 1 --out T")
    expected = citables.binomial(np.arange(140_001), 140_000, method="wilson")
    monkeypatch.setenv("CITABLES_PATH", os.path.abspath("T"))
    found = citables.binomial(np.arange(140_001), 140_000, method="wilson")
    assert set(found.source) == {"table"}
    assert (found.upper == expected.upper).all()


def test_rows_of_another_generator_are_not_mixed_with_new_ones(run, monkeypatch, computed):
    with monkeypatch.context() as older:
        older.setitem(provenance.made_by(), "libraries", {"numpy": "0.1"})
        run(SMALL, "T")
    assert run("verify T --jobs 1").splitlines()[-1].startswith("same values")
    computed.clear()
    run("generate --methods lco --n 41 --jobs 1 --out T")
    assert sum(task.run.rows for task in computed) == 2 * 860 + 42
    tables = json.loads(Path("T/manifest.json").read_text())["tables"]
    assert "made_by" not in tables["binomial/lco"]
    assert tables["binomial/wilson"]["made_by"]["libraries"] == {"numpy": "0.1"}


@pytest.mark.parametrize("file", ["binomial/wilson.parquet", "manifest.json"])
def test_building_again_mends_damage(run, file):
    run(SMALL, "T")
    whole = contents(Path("T"))
    Path("T", file).write_bytes(whole[file][:500])
    run("generate --methods lco --n 3 --jobs 1 --out T")
    assert contents(Path("T")) == whole


def test_a_disk_that_fills_at_any_step_loses_nothing(run, monkeypatch, computed):
    more = "generate --methods lco,wald --n 1-50 --jobs 1 --out"
    run(SMALL, "whole")
    run(more, "whole")
    replace, left = Path.replace, 0

    def failing(source, target):
        nonlocal left
        if (left := left - 1) == 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    # Two parts, two tables and two lists are staged, and then four files are moved into place.
    for step in range(1, 11):
        run(SMALL, f"T{step}")
        left = step
        assert "No space left" in run(more, f"T{step}", status=2)
        monkeypatch.setenv("CITABLES_PATH", f"T{step}")
        assert citables.binomial(3, 20, level=0.9).lower == pytest.approx(0.05642, abs=1e-5)
        computed.clear()
        run(more, f"T{step}")
        assert len(computed) <= (2 if step < 4 else 0)
        assert contents(Path(f"T{step}")) == contents(Path("whole"))


def test_a_busy_folder_is_refused(run):
    Path("T").mkdir()
    with locked(Path("T")):
        assert "another build" in run(SMALL, "T", status=2)


@pytest.mark.parametrize("file", ["manifest.json", "SHA256SUMS", "binomial/lco.parquet"])
def test_other_peoples_files_are_not_written_over(run, file):
    Path("T/binomial").mkdir(parents=True)
    Path("T", file).write_text("{}")
    assert file in run(SMALL, "T", status=2)
    assert contents(Path("T")) == {file: b"{}"}


def test_the_files_that_macos_leaves_are_ignored(run):
    run(SMALL, "T")
    for name in ("._manifest.json", "._binomial", "binomial/._wilson.parquet", "binomial/.DS_Store"):
        Path("T", name).write_bytes(b"\0\5\26\7")
    run("generate --methods wilson --n 41 --jobs 1 --out T")
    assert run("verify T --jobs 1").splitlines()[-1].startswith("same bytes")
    run("archive T -o a.zip --jobs 1")


def test_keys_are_plain_columns_that_others_read(run):
    run("generate --distribution hypergeometric --methods lco --population 3,30 --n 2-5 --jobs 1 --out T")
    path = "T/hypergeometric/lco.parquet"
    group = pq.read_metadata(path).row_group(0)
    integers = [column for column in map(group.column, range(group.num_columns)) if column.physical_type == "INT64"]
    assert [column.path_in_schema for column in integers] == ["n", "x", "population"]
    assert {encoding for column in integers for encoding in column.encodings} <= {"PLAIN", "RLE"}
    rows = duckdb.sql(f"select x, n, population, lower, upper from '{path}'").fetchall()
    cells = [(x, n, size) for size in (3, 30) for n in range(2, min(5, size) + 1) for x in range(n + 1)]
    assert rows == [(*cell, *citables.hypergeometric(*cell, method="lco")) for cell in cells]


@pytest.mark.parametrize(
    ("flags", "first", "then", "ask"),
    [
        (
            "--distribution hypergeometric --methods equal_tailed",
            "--population 60,62 --n 3-9",
            "--population 59-63",
            lambda: citables.hypergeometric(4, 9, 62),
        ),
        (
            "--distribution poisson --methods feldman_cousins",
            "--background 0.25,7.5 --x-max 4",
            "--background 0,0.25,1.25,7.5 --x-max 9",
            lambda: citables.poisson(8, method="feldman_cousins", background=7.5),
        ),
        (
            "--methods bayes",
            "--prior-a 2 --prior-b 3 --n 5",
            "--prior-a 2,3 --prior-b 2,3 --n 4-6 --performance",
            lambda: citables.binomial(2, 5, method="bayes", prior_a=3, prior_b=2),
        ),
    ],
)
def test_tables_with_keys_are_added_to_and_looked_up(run, monkeypatch, flags, first, then, ask):
    run(f"generate {flags} {first} --jobs 1 --out T")
    for folder in ("T", "whole"):
        run(f"generate {flags} {then} --jobs 1 --out {folder}")
    assert contents(Path("T")) == contents(Path("whole"))
    assert run("verify T --all --prove --jobs 1").splitlines()[-1].startswith("same bytes")
    without = ask()
    monkeypatch.setenv("CITABLES_PATH", os.path.abspath("T"))
    assert (without.source, ask().source, list(ask())) == ("computed", "table", list(without))


def test_a_folder_of_the_first_release_verifies_and_is_added_to(run):
    shutil.copytree(FORMAT_1, "T")
    assert run("verify T --all --prove --jobs 1").splitlines()[-1].startswith("same values")
    run("generate --methods lco,probit --n 77 --jobs 1 --out T")
    run("verify T --jobs 1")
    assert Path("T/poisson/garwood.parquet").read_bytes() == (FORMAT_1 / "poisson/garwood.parquet").read_bytes()
    old, new = (pd.read_parquet(folder / "binomial/lco.parquet") for folder in (FORMAT_1, Path("T")))
    np.testing.assert_allclose(new[new.n != 77], old, rtol=1e-10)
