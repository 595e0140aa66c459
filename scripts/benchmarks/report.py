"""A measured figure beside its target, as a row of Markdown."""

from collections.abc import Sequence
from typing import NamedTuple

from benchmarks.targets import MEMORY, SPEED


def _figure(value: float, digits: int) -> str:
    """Rounded to some significant digits, and with no exponent."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,f}".rstrip("0").rstrip(".")


def _duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{_figure(seconds * scale, 3 if seconds >= 100 else 2)} {unit}"


def _marked(text: str, met: bool) -> str:
    return text if met else f"**{text}**"


class Speed(NamedTuple):
    """Our time for some work, and the time of what it is held against."""

    work: str
    against: str
    ours: float
    theirs: float

    @property
    def met(self) -> bool:
        target = SPEED[self.work]
        return target is None or self.ours / self.theirs <= target

    def cells(self) -> list[str]:
        ratio, target = _marked(_figure(self.ours / self.theirs, 2), self.met), SPEED[self.work]
        return [self.work, _duration(self.ours), self.against, ratio, "none" if target is None else _figure(target, 3)]


class Memory(NamedTuple):
    work: str
    amount: float
    unit: str

    @property
    def met(self) -> bool:
        return self.amount <= MEMORY[self.work]

    def cells(self) -> list[str]:
        amount = _marked(f"{_figure(self.amount, 3)} {self.unit}", self.met)
        return [self.work, amount, f"{MEMORY[self.work]:g} {self.unit}"]


Result = Speed | Memory

_HEADERS = {Speed: ["work", "time", "against", "ratio", "target"], Memory: ["work", "peak memory", "target"]}


def print_section(heading: str, results: Sequence[Result]) -> None:
    print(f"## {heading}\n")
    for kind, header in _HEADERS.items():
        if rows := [result.cells() for result in results if isinstance(result, kind)]:
            for cells in (header, ["---"] * len(header), *rows):
                print(f"| {' | '.join(cells)} |")
            print(flush=True)
