"""Files of a million rows: the command beside a script of pandas and statsmodels, each in a process of its own."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.measuring import beside
from benchmarks.processes import PEAK, command, python
from benchmarks.report import Memory, Result

_FORMATS = {"csv": "CSV", "jsonl": "JSON Lines", "dta": "Stata"}
_SCRIPT = Path(__file__).resolve().with_name("pandas_script.py")


class Job(NamedTuple):
    name: str
    frame: pd.DataFrame
    #: Our command, without its files or its method.
    line: str
    #: The function of pandas_script.py that does the same.
    peer: str


def jobs(rows: int) -> list[Job]:
    rng = np.random.default_rng(0)
    ids, n = np.arange(rows), rng.integers(1, 5001, rows)
    counts = pd.DataFrame({"id": ids, "x": rng.integers(0, n + 1), "n": n})
    subjects = pd.DataFrame({"id": ids, "site": n % 50, "cured": rng.integers(0, 2, rows)})
    # Each subject has four rows, all at one site.
    first_rows = ids % (rows // 4)
    repeated = subjects.assign(id=first_rows, site=n[first_rows] % 50)
    tally = "tally --outcome cured --by site"
    return [
        Job("`annotate`", counts, "annotate --x x --n n", "annotate"),
        Job("`tally`", subjects, tally, "tally"),
        Job("`tally --repeats any`", repeated, f"{tally} --id id --repeats any", "tally_units"),
    ]


def check_agreement(ours: Path, theirs: Path) -> None:
    """Times can be compared only if both did the same work. Our file has more columns, and its own order of groups."""
    expected = pd.read_csv(theirs)
    found = pd.read_csv(ours)[expected.columns].sort_values(expected.columns[0], ignore_index=True)
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-9, atol=0)


def write(frame: pd.DataFrame, path: Path) -> None:
    if path.suffix == ".jsonl":
        frame.to_json(path, orient="records", lines=True)
    elif path.suffix == ".dta":
        frame.to_stata(path, write_index=False)
    else:
        frame.to_csv(path, index=False)


def _measure(job: Job, extension: str, scratch: str) -> Iterator[Result]:
    work, file = f"{job.name}, {_FORMATS[extension]}", f"in.{extension}"
    write(job.frame, Path(scratch, file))
    # This is the exact method that statsmodels has too.
    ours = command(*job.line.split(), file, "--method", "clopper_pearson", "-o", "ours.csv")
    theirs = f"import runpy; runpy.run_path({str(_SCRIPT)!r})[{job.peer!r}]({file!r}, 'theirs.csv')"
    peaks = []

    def run_ours() -> None:
        peaks.append(int(python(f"{ours}; {PEAK}", scratch)) * 1024 / 1e6)

    # The first round may have bytecode to compile.
    yield beside(work, run_ours, "the script", partial(python, theirs, scratch), rounds=2)
    check_agreement(Path(scratch, "ours.csv"), Path(scratch, "theirs.csv"))
    yield Memory(work, peaks[-1], "MB")


def files(scratch: str) -> Iterator[Result]:
    for job in jobs(10**6):
        for extension in _FORMATS:
            yield from _measure(job, extension, scratch)
