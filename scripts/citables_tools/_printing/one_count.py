"""The cells that a reference table asks for, and their limits, rounded for print."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Any

from citables import InputError
from citables._door import Procedure, ask, draw_for, read_cell, read_count, read_value, with_defaults
from citables_tools._common.ranges import read_numbers, read_ranges
from citables_tools._common.text import fixed_limits, scaled

MOST_INTERVALS = 1_000_000
_MOST_DIGITS = 12
_MOST_SECONDS = 3600
#: Roughly, for each member of a population, where a method works out the whole procedure.
_MEMBER_SECONDS = 2.5e-6
#: Cells are asked for about this many at a time, so that progress can be shown.
_BATCH = 10_000

#: A cell's value on each of the `Request.axes`.
Place = tuple[float, ...]


def _too_many() -> InputError:
    return InputError(f"that is over {MOST_INTERVALS:,} intervals: narrow it, or use `citables generate`")


def _distinct(ranges: list[range]) -> list[int]:
    if sum(max(0, part.stop - part.start) for part in ranges) > MOST_INTERVALS:
        raise _too_many()
    return list(dict.fromkeys(number for part in ranges for number in part))


class Request:
    """One method's cells at some levels: all of them checked, and none yet computed."""

    def __init__(self, procedures: Sequence[Procedure], n: object, x: object, given: dict[str, Any]) -> None:
        self.procedures, self.first, self.of = procedures, procedures[0], procedures[0].of
        self.keys = self._read_keys(dict(given))
        self.sizes = self._read_sizes(n)
        self.counts = self._read_counts(x)
        self._ordered = sorted(self.counts)
        self._rank = {count: at for at, count in enumerate(self.counts)}
        self.axes = ["level", *self.keys, *([self.of.size] if self.of.size else []), "x"]
        self.runs = len(procedures) * math.prod(map(len, self.keys.values()))
        self.total = self.runs * sum(map(self._number_within, self.sizes))
        if self.total > MOST_INTERVALS:
            raise _too_many()
        if not self.total:
            raise InputError(f"--x {x} is above every n: give counts up to n")
        self._check_work()

    def _read_keys(self, given: dict[str, Any]) -> dict[str, list[float]]:
        keys: dict[str, Sequence[object]] = {
            name: _distinct(read_ranges(f"--{name}", given.pop(name), 1)) for name in self.of.keys
        }
        listed = {name: read_numbers(name, value) for name, value in given.items() if name != "seed"}
        if math.prod(map(len, (*keys.values(), *listed.values()))) > MOST_INTERVALS:
            raise _too_many()
        # The lookup is shown one value as itself, since a one-sided bound allows that only if it is the default.
        shown = {name: values[0] if len(values) == 1 else values for name, values in listed.items()}
        parameters, draw = with_defaults(self.first, given | shown), draw_for(self.first, given)
        for name, value in parameters.items():
            # A randomised method's table is for one draw, which it reports.
            keys[name] = listed.get(name, [draw() if draw and value is None else value])
        return {name: list(dict.fromkeys(read_value(self.first, name, each) for each in keys[name])) for name in keys}

    def _read_sizes(self, n: object) -> list[int]:
        if self.of.size is None:
            if n is not None:
                raise InputError(f"the {self.of.title} has no n: give its counts as --x 0-50")
            return [1]
        if n is None:
            raise InputError("say which rows to print: give --n, such as 1-20")
        ranges = read_ranges("--n", n, 1)
        # The ends of a range stand for all of it. Each n must fit within at least one population.
        for size in (min(part[0] for part in ranges), max(part[-1] for part in ranges)):
            read_cell(self.first, {self.of.size: size} | {name: max(values) for name, values in self.keys.items()})
        return _distinct(ranges)

    def _read_counts(self, x: object) -> list[int]:
        if x is None and not self.of.bounded:
            raise InputError("say which rows to print: give --x, such as 0-50")
        end = max(self.sizes) + 1
        ranges = [range(end)] if x is None else read_ranges("--x", x, 0)
        if self.of.bounded:
            return _distinct([range(part.start, min(part.stop, end)) for part in ranges])
        read_value(self.first, "x", max(part[-1] for part in ranges))
        return _distinct(ranges)

    def _number_within(self, size: int) -> int:
        return bisect_right(self._ordered, size) if self.of.bounded else len(self.counts)

    def _check_work(self) -> None:
        """Some methods work out every x of an n to give one, so that a short table can be a long job."""
        method = self.first.method
        members = sum(self.keys.get(str(self.of.ceiling), ())) * len(self.procedures) * len(self.sizes)
        seconds = self.runs * sum(self.sizes) * method.cost / 1e6 + members * _MEMBER_SECONDS
        if method.whole and seconds > _MOST_SECONDS:
            cause = f"{method.name} needs every x of each n, which would take over an hour"
            raise InputError(f"{cause}: give fewer n, or use `citables generate`")

    def _batches(self, keys: dict[str, float]) -> Iterator[tuple[list[int], list[int]]]:
        """n and x. All the cells of one n, which may share their work, go together."""
        bound = self.first.quantities[self.of.size].at_most if self.of.size else None
        ns: list[int] = []
        xs: list[int] = []
        for size in self.sizes:
            if bound is None or size <= keys[bound]:
                counts = sorted(self._ordered[: self._number_within(size)], key=self._rank.__getitem__)
                ns += [size] * len(counts)
                xs += counts
            if len(xs) >= _BATCH:
                yield ns, xs
                ns, xs = [], []
        if xs:
            yield ns, xs

    def answers(self, progress: Callable[[float, float], None] | None) -> dict[Place, tuple[float, float]]:
        of, found = self.of, {}
        for chosen, values in product(self.procedures, product(*self.keys.values())):
            keys = {name: values[at] for at, name in enumerate(self.keys)}
            parameters = {name: keys[name] for name in chosen.method.parameters}
            for ns, xs in self._batches(keys):
                known = keys | {"x": xs, of.size: ns}
                answer = ask(
                    chosen, {each.name: known.get(each.name, each.default) for each in of.arguments}, parameters
                )
                for at, x in enumerate(xs):
                    cell = (ns[at], x) if of.size else (x,)
                    place = chosen.level, *values, *cell
                    found[place] = answer.lower[at], answer.upper[at]
                if progress and len(found) < self.total:
                    progress(len(found), self.total)
        if progress:
            progress(self.total, self.total)
        return found


@dataclass(frozen=True)
class Rounding:
    """How limits are printed. Digits of None are chosen to suit."""

    request: Request
    digits: int | None
    percent: bool
    matrix: bool

    def __post_init__(self) -> None:
        of = self.request.of
        if self.percent and of.ceiling is None:
            raise InputError(f"--percent is for a share of a whole, which {of.limits_for} is not: leave it out")
        least = 0 if self.percent or of.whole_limits else 1
        if self.digits is not None and (self.digits not in range(least, _MOST_DIGITS + 1) or self.digits is True):
            raise InputError(f"--digits must be from {least} to {_MOST_DIGITS}, not {self.digits}")
        if self.matrix and self.request.runs * len(self.request.sizes) * len(self.request.counts) > 2 * MOST_INTERVALS:
            raise _too_many()

    def _whole(self, place: Place) -> float:
        """What 100% is."""
        ceiling = self.request.of.ceiling
        return place[self.request.axes.index(ceiling)] if isinstance(ceiling, str) else ceiling or 1

    def _places(self, found: dict[Place, tuple[float, float]]) -> int:
        of = self.request.of
        if of.whole_limits and not self.percent:
            return 0
        if self.digits is not None:
            return read_count("digits", self.digits)
        if self.percent:
            # One, as auditors' tables have, or as many as keep the shortest interval from vanishing.
            lengths = ((upper - lower) / self._whole(place) for place, (lower, upper) in found.items() if upper > lower)
            return min(_MOST_DIGITS, max(1, math.ceil(-math.log10(100 * min(lengths, default=1)) - 1e-9)))
        # Two, as Feldman and Cousins (1998) have.
        return 2 if self.matrix and not of.bounded else 4

    def texts(self, found: dict[Place, tuple[float, float]]) -> dict[Place, tuple[str, str]]:
        places, outward = self._places(found), self.request.first.method.strict

        def shown(limit: float, place: Place) -> float | Decimal:
            return scaled(limit, 100, self._whole(place)) if self.percent else limit

        return {
            place: fixed_limits(shown(lower, place), shown(upper, place), places, outward=outward)
            for place, (lower, upper) in found.items()
        }
