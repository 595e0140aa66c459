"""Building the core grid from nothing, and proving it. Both run on several cores, so they are timed by the clock."""

import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from benchmarks.measuring import samples_of_s
from benchmarks.processes import command, python
from benchmarks.report import Result, Speed

_SECONDS_BETWEEN_SAMPLES = 2


def _long_run(work: str, program: str, scratch: str) -> Speed:
    """The machine's speed drifts within minutes, so S is sampled all through the run, for under 1% of one core."""
    samples = []
    start = time.perf_counter()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(python, program, scratch)
        while not running.done():
            samples.append(min(samples_of_s(3)))
            wait([running], timeout=_SECONDS_BETWEEN_SAMPLES)
    running.result()
    return Speed(work, "S", time.perf_counter() - start, statistics.mean(samples))


def core_grid(folder: Path, scratch: str, *, also_on_one_job: bool) -> Iterator[Result]:
    def build(out: Path, jobs: int) -> Speed:
        program = command("generate", "--grid", "core", "--out", str(out), "--jobs", str(jobs))
        return _long_run("building the core grid, on 2 jobs", program, scratch)

    yield (on_two := build(folder, 2))
    yield _long_run("proving it, on 2 jobs", command("verify", str(folder), "--prove", "--jobs", "2"), scratch)
    if also_on_one_job:
        on_one = build(Path(scratch, "core on one job"), 1)
        yield Speed("building it on 2 jobs, beside 1", "1 job", on_two.ours, on_one.ours)
