"""The parts of the benchmark that time nothing: its verdicts, its check of the peer, and its page."""

import re
import sys
from pathlib import Path

import pytest

from benchmarks.report import Memory, Speed, print_section
from benchmarks.targets import MEMORY, SPEED

PAGE = Path(__file__).parents[2] / "docs/benchmarks.md"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark reads /proc")


def test_a_miss_is_in_bold(monkeypatch, capsys):
    for work, target in {"quick": 0.5, "slow": 1200, "free": None}.items():
        monkeypatch.setitem(SPEED, work, target)
    monkeypatch.setitem(MEMORY, "slow", 300)
    results = [Speed("quick", "a peer", 2e-6, 4e-6), Memory("slow", 301, "MB"), Speed("slow", "S", 2.6, 0.002)]
    results.append(Speed("free", "S", 0.02, 0.002))
    print_section("Some work", results)
    assert [result.met for result in results] == [True, False, False, True]
    assert re.findall(r"^\| (?:quick|slow|free).*", capsys.readouterr().out, re.M) == [
        "| quick | 2 µs | a peer | 0.5 | 0.5 |",
        "| slow | 2.6 s | S | **1,300** | 1,200 |",
        "| free | 20 ms | S | 10 | none |",
        "| slow | **301 MB** | 300 MB |",
    ]


@pytest.mark.parametrize(("header", "targets"), [("time | against | ratio", SPEED), ("peak memory", MEMORY)])
def test_the_page_has_the_scripts_targets_in_order(header, targets):
    tables = re.findall(
        rf"^\| work \| {re.escape(header)} \| target \|\n.*\n((?:\|.*\n)+)", PAGE.read_text("utf-8"), re.M
    )
    rows = [line.strip("| ").split(" | ") for table in tables for line in table.splitlines()]
    stated = [(row[0], None if row[-1] == "none" else float(row[-1].split()[0].replace(",", ""))) for row in rows]
    assert stated == list(targets.items())


@on_linux
@pytest.mark.parametrize(("at", "file"), [(0, "in.dta"), (1, "in.csv"), (2, "in.jsonl")])
def test_the_command_and_the_pandas_script_do_the_same_work(run, at, file):
    from benchmarks import files, pandas_script

    job, ours, theirs = files.jobs(2000)[at], Path("ours.csv"), Path("theirs.csv")
    files.write(job.frame, Path(file))
    getattr(pandas_script, job.peer)(file, theirs)
    run(job.line, file, "--method", "clopper_pearson", "-o", ours)
    files.check_agreement(ours, theirs)
    run(job.line, file, "--method", "mid_p", "-o", "other.csv")
    with pytest.raises(AssertionError, match="lower"):
        files.check_agreement(Path("other.csv"), theirs)
