"""Sets of a file's lines or rows, by the numbers that the file gives them."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable

from citables import InputError
from citables_tools._common.option import Option

_NO_END = sys.maxsize
_MOST_SHOWN = 200
_RUN = re.compile(r"\s*([0-9]{1,9})\s*(?:([-–:])\s*([0-9]{1,9})?)?\s*")


class Lines:
    """Runs of numbers in rising order, written as `2-7,9,12-`. Only the last can be without an end."""

    def __init__(self, numbers: Iterable[int] = ()) -> None:
        self.runs: list[range] = []
        for number in numbers:
            self.add(number)

    @classmethod
    def parse(cls, option: str, text: str) -> Lines:
        runs = []
        for part in text.split(","):
            if not (run := _run_in(part)) or run.start < 1:
                raise InputError(f"{Option(option)} takes numbers from 1, such as 5 or 5-7, not {part!r}")
            runs.append(run)
        lines = cls()
        for run in sorted(runs, key=lambda run: run.start):
            lines.add_run(run)
        return lines

    @classmethod
    def starting_at(cls, first: int) -> Lines:
        lines = cls()
        lines.add_run(range(first, _NO_END))
        return lines

    def add(self, number: int) -> None:
        self.add_run(range(number, number + 1))

    def add_run(self, run: range) -> None:
        """Runs must come in rising order. A later pass through the file may add the same ones again, to no effect."""
        if self.runs and run.start <= self.runs[-1].stop:
            self.runs[-1] = range(self.runs[-1].start, max(run.stop, self.runs[-1].stop))
        elif run:
            self.runs.append(run)

    def without(self, numbers: Iterable[int]) -> Lines:
        rest, gaps = Lines(), sorted(numbers)
        for run in self.runs:
            start = run.start
            for gap in filter(run.__contains__, gaps):
                rest.add_run(range(start, gap))
                start = gap + 1
            rest.add_run(range(start, run.stop))
        return rest

    def until(self, last: int) -> Lines:
        lines = Lines()
        for run in self.runs:
            lines.add_run(range(run.start, min(run.stop, last + 1)))
        return lines

    @property
    def first(self) -> int:
        return self.runs[0].start

    @property
    def last(self) -> int:
        return self.runs[-1].stop - 1

    @property
    def has_end(self) -> bool:
        return self.runs[-1].stop != _NO_END

    def __contains__(self, number: int) -> bool:
        return any(number in run for run in self.runs)

    def __len__(self) -> int:
        return sum(map(len, self.runs))

    def __str__(self) -> str:
        return ",".join(map(_written, self.runs[:_MOST_SHOWN])) + ",..." * (len(self.runs) > _MOST_SHOWN)


def _run_in(text: str) -> range | None:
    if not (found := _RUN.fullmatch(text)):
        return None
    first, dash, last = found.groups()
    if not dash:
        return range(int(first), int(first) + 1)
    return range(int(first), int(last) + 1 if last else _NO_END)


def _written(run: range) -> str:
    if run.stop == _NO_END:
        return f"{run.start}-"
    return f"{run.start}-{run[-1]}" if len(run) > 1 else str(run.start)
