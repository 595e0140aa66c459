"""Building folders: what is written, that it is always the same, and that it survives interruption."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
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
from citables_generator._tables.folder import WORK, locked
from citables_generator._tables.tasks import Task
from folders import contents

SMALL = "generate --methods lco,wilson --n 1-40 --levels 0.9,0.95 --jobs 1 --out"
SLOW = "generate --methods lco,lco_adjusted --n 1-40 --levels 0.9,0.95 --out"


@pytest.fixture
def computed(monkeypatch):
    """The tasks that builds in this process compute."""
    tasks, compute = [], Task.compute
    monkeypatch.setattr(Task, "compute", lambda task: tasks.append(task) or compute(task))
    return tasks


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


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_build_leaves_the_tables_usable_and_resumes(run, stop, computed):
    run(SMALL, "T")
    before = contents(Path("T"))
    process = subprocess.Popen(["citables", *SLOW.split(), "T", "--jobs", "2"], stderr=subprocess.PIPE, text=True)
    while not list(Path("T", WORK).glob("*.npz")):
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(stop)
    # The pipe closes only when the workers have gone too.
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert {name: content for name, content in contents(Path("T")).items() if WORK not in name} == before
    run("verify T --jobs 1")

    computed.clear()
    run(SLOW, "T", "--jobs", 1)
    assert 0 < sum(task.run.rows for task in computed) < 2 * 860
    run(SMALL, "whole")
    run(SLOW, "whole", "--jobs", 2)
    assert contents(Path("T")) == contents(Path("whole"))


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


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(run):
    import distributed

    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **settings) as cluster, distributed.Client(cluster) as client:
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host", "127.0.0.1"]
        worker += ["--nthreads", "1", "--no-nanny", "--no-dashboard"]
        # The workers stand elsewhere, so the relative folder is not theirs to write in.
        Path("elsewhere").mkdir()
        workers = [subprocess.Popen(worker, cwd="elsewhere", stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=60)
            command = ["citables", *SLOW.split(), "T", "--scheduler", cluster.scheduler_address]
            process = subprocess.Popen(command)
            while not list(Path("T", WORK).glob("*.npz")):
                assert process.poll() is None
                time.sleep(0.01)
            assert process.poll() is None
            workers[0].kill()
            assert process.wait(timeout=120) == 0
        finally:
            for one in workers:
                one.kill()
                one.wait()
    run(SLOW, "local", "--jobs", 2)
    assert contents(Path("T")) == contents(Path("local"))
    assert not contents(Path("elsewhere"))


def test_a_worker_with_other_versions_is_refused():
    other = provenance.made_by() | {"libraries": {"numpy": "0.1"}}
    with pytest.raises(building.FolderError, match="install the same everywhere"):
        building.run_task(None, other)
