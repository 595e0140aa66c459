"""Building tables: plan what is missing, compute it in parallel, assemble the files, publish them together."""

import hashlib
import shutil
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from citables_generator._atomic import replacing
from citables_generator._tables.errors import FolderError
from citables_generator._tables.folder import WORK, Existing, finish_publishing, locked, publish, survey
from citables_generator._tables.grid import Columns, Grid, Layout, Run, cut, union
from citables_generator._tables.parquet import GROUP_ROWS, RowStream, read_batches, write_table
from citables_generator._tables.provenance import made_by
from citables_generator._tables.tasks import Task, run_task, split
from citables_generator._tables.workers import pool

MOST_ROWS = 10**9
_TASK_SECONDS = 0.5
# joblib keeps results until they are collected, so work is handed out in waves of at most this many rows.
_WAVE_ROWS = 1 << 21
_BYTES_PER_ROW = 13


def size_of(grid: Grid) -> tuple[int, int, float]:
    """Rows, and roughly the bytes and the seconds of one core."""
    tasks = [Task(Layout(name), run) for name, runs in grid.items() for run in runs]
    rows = sum(task.run.rows for task in tasks)
    return rows, _BYTES_PER_ROW * rows, sum(task.seconds for task in tasks)


def _work_file(folder: Path, content: object, suffix: str) -> Path:
    """Named for its content and its maker, so that a resumed build finds just what it would make itself."""
    return folder / WORK / (hashlib.sha256(repr((content, made_by())).encode()).hexdigest()[:32] + suffix)


def _is_whole(part: Path) -> bool:
    try:
        with zipfile.ZipFile(part) as content:
            return content.testzip() is None
    except (OSError, zipfile.BadZipFile):
        return False


@dataclass(frozen=True)
class _Plan:
    """One table to be written."""

    folder: Path
    layout: Layout
    runs: list[Run]
    #: The runs of the table now in the folder, if its rows can be used again.
    reusable: list[Run]

    @property
    def staged(self) -> Path:
        return _work_file(self.folder, (self.layout, self.runs), ".staged")

    def _steps(self) -> Iterator[tuple[int, list[Task]]]:
        """In row order: a number of old rows, and the tasks that take their place, if any do."""
        for piece, holding in cut([*self.runs, *self.reusable]):
            old = [replace(run, first=piece.first, last=piece.last) for run in holding if run in self.reusable]
            tasks = [] if piece in old else list(split(self.layout, [piece], _TASK_SECONDS))
            yield old[0].rows if old else 0, tasks

    def tasks(self) -> list[Task]:
        return [task for _, tasks in self._steps() for task in tasks]

    def _batches(self) -> Iterator[Columns]:
        old = RowStream(read_batches(self.folder / self.layout.file))
        for rows, tasks in self._steps():
            for start in range(0, rows, GROUP_ROWS):
                batch = old.take(min(GROUP_ROWS, rows - start))
                if not tasks:
                    yield batch
            for task in tasks:
                with np.load(_work_file(self.folder, task, ".npz")) as part:
                    columns = task.run.keys() | dict(part)
                yield {name: columns[name] for name in self.layout.columns}

    def assemble(self) -> None:
        with replacing(self.staged) as temporary:
            write_table(temporary, self.layout, self.runs, self._batches())
        for task in self.tasks():
            _work_file(self.folder, task, ".npz").unlink()


def _plans(folder: Path, grid: Grid, found: dict[str, Existing]) -> Iterator[_Plan]:
    """Tables that are asked for and not yet whole, and any that are damaged."""
    for name in dict.fromkeys([*grid, *(name for name in found if not found[name].sound)]):
        if not Layout(name).is_known:
            raise FolderError(f"{folder / Layout(name).file} is damaged, and only a newer citables can rebuild it")
        old = found.get(name, Existing([], sound=False))
        runs = union([*grid.get(name, []), *old.runs])
        if not (old.current and runs == old.runs):
            yield _Plan(folder, Layout(name), runs, old.runs if old.current else [])


def _waves(tasks: list[Task]) -> Iterator[list[Task]]:
    """Each wave starts with its longest tasks, so that no worker is left with one at the end."""
    total = np.cumsum([task.run.rows for task in tasks]) // _WAVE_ROWS
    for wave in np.unique(total):
        yield sorted((tasks[at] for at in np.flatnonzero(total == wave)), key=lambda task: -task.seconds)


def _carry_out(plans: list[_Plan], parallel: Any, progress: Callable[[float, float], None]) -> None:
    folder, by_layout = plans[0].folder, {plan.layout: plan for plan in plans}
    tasks = [task for plan in plans for task in plan.tasks() if not _is_whole(_work_file(folder, task, ".npz"))]
    waiting = Counter(task.layout for task in tasks)
    done, total = 0.0, sum(task.seconds for task in tasks) + 1e-3
    # pyarrow compresses without the interpreter's lock, so a thread assembles tables while others are computed.
    assembler = ThreadPoolExecutor(1)
    try:
        assembled = [assembler.submit(plan.assemble) for plan in plans if not waiting[plan.layout]]
        for wave in _waves(tasks):
            for task, columns in parallel(joblib.delayed(run_task)(task, made_by()) for task in wave):
                with replacing(_work_file(folder, task, ".npz")) as temporary, temporary.open("wb") as file:
                    np.savez(file, **columns)
                waiting[task.layout] -= 1
                if not waiting[task.layout]:
                    assembled.append(assembler.submit(by_layout[task.layout].assemble))
                for future in assembled:
                    if future.done():
                        future.result()
                done += task.seconds
                progress(done, total)
        for future in assembled:
            future.result()
    finally:
        assembler.shutdown(cancel_futures=True)
    progress(total, total)


def build(
    grid: Grid,
    folder: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> list[str]:
    """Add a grid to a folder, and return the names of the tables written. Running it again resumes it."""
    rows, size, _ = size_of(grid)
    if rows > MOST_ROWS:
        raise FolderError(f"the grid has {rows:,} rows, past the limit of {MOST_ROWS:,}: narrow it")
    with pool(jobs, scheduler) as parallel:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            finish_publishing(folder)
            earlier, found = survey(folder, grid)
            if not found and not (folder / WORK).exists() and size > shutil.disk_usage(folder).free:
                raise FolderError(f"{folder} has no room for about {size / 1e6:,.0f} MB: choose another disk")
            plans = list(_plans(folder, grid, found))
            (folder / WORK).mkdir(exist_ok=True)
            for unfinished in (folder / WORK).glob(".*.tmp"):
                unfinished.unlink()
            if unstaged := [plan for plan in plans if not plan.staged.exists()]:
                _carry_out(unstaged, parallel, progress)
            staged = {plan.layout.name: plan.staged for plan in plans}
            publish(folder, [name for name in found if name not in staged], staged, earlier)
    return list(staged)
