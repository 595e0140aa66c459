"""citables beside statsmodels, SciPy and astropy, in one run: python scripts/benchmark.py [--builds]

Every figure is a ratio of best times. With --builds it also times the core grid, on one job and on two, and
files of a million rows. It exits 1 if a target is missed. Peak memory is read from /proc, so it needs Linux.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
import venv
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from astropy.stats import binom_conf_interval
from scipy.stats import binom, binomtest
from statsmodels.stats.proportion import proportion_confint

import citables
import citables_tools
from citables import _computing
from citables_generator import find
from citables_generator._methods._shared import best_sets
from citables_generator._methods._shared import whole_procedures as whole
from citables_tools._cli.options import print_columns

_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


class Result(NamedTuple):
    work: str
    value: float
    unit: str
    at_most: float = np.inf
    at_least: float = 0.0

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def row(self) -> list[str]:
        target = f"<= {self.at_most:g}" if self.at_most < np.inf else f">= {self.at_least:g}" * (self.at_least > 0)
        return [self.work, f"{self.value:.3g}", self.unit, target, "" if self.met else "MISSED"]


def _best(*works: Callable[[], object], rounds: int = 7) -> list[float]:
    """The best time of each. They take turns, so that a slow spell of the machine falls on all alike."""
    once = [timeit.timeit(work, number=2) / 2 for work in works]
    counts = [max(1, int(0.03 / seconds)) for seconds in once]
    times = [[timeit.timeit(w, number=n) / n for w, n in zip(works, counts, strict=True)] for _ in range(rounds)]
    return list(np.min(times, axis=0))


def _lookups() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 501, 10**6)
    x = rng.integers(0, n + 1)
    cells = list(zip(x[:200].tolist(), n[:200].tolist(), strict=True))
    peers: dict[str, Callable[[int, int], object]] = {
        "statsmodels' beta": lambda k, size: proportion_confint(k, size, method="beta"),
        "SciPy's exact": lambda k, size: binomtest(k, size).proportion_ci(),
        "astropy's Wilson": lambda k, size: binom_conf_interval(k, size, 0.95),
    }

    def each(ask: Callable[[int, int], object]) -> None:
        for k, size in cells:
            ask(k, size)

    ours, *theirs = _best(partial(each, citables.binomial), *(partial(each, ask) for ask in peers.values()), rounds=5)
    for name, seconds, target in zip(peers, theirs, (50, 0, 0), strict=True):
        yield Result("one lookup, warm", seconds / ours, f"times as fast as {name}", at_least=target)
    ours, beta = _best(lambda: citables.binomial(x, n), lambda: proportion_confint(x, n, method="beta"), rounds=2)
    yield Result("a million tabulated pairs", beta / ours, "times as fast as statsmodels' beta", at_least=15)


def _afresh(work: Callable[..., object], *values: object, **named: object) -> Callable[[], object]:
    """Work that nothing is remembered for."""

    def run() -> object:
        for remembered in (_computing._remembered, whole.solved, best_sets._procedure):
            remembered.cache_clear()
        return work(*values, **named)

    return run


def _off_the_grid() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    sizes = np.exp(rng.uniform(np.log(501), np.log(10**6), 230_000)).astype(int)
    pairs = np.unique([rng.binomial(sizes, rng.beta(0.7, 2, sizes.size)), sizes], axis=1)
    x, n = np.ascontiguousarray(rng.permutation(pairs, axis=1)[:, :200_000])
    cells = list(zip(x[:300].tolist(), n[:300].tolist(), strict=True))

    def each(ask: Callable[..., object], method: str) -> None:
        for k, size in cells:
            ask(k, size, method=method)

    cases = ("clopper_pearson", "beta", 0.7, 0.7), ("lco", "beta", 1, 1), ("wilson", "wilson", 0.2, 1.5)
    for method, peer, most_alone, most_together in cases:
        ours, theirs = _best(_afresh(each, citables.binomial, method), partial(each, proportion_confint, peer))
        yield Result(f"{method}, one computed cell", ours / theirs, f"of statsmodels' {peer}", at_most=most_alone)
        works = _afresh(citables.binomial, x, n, method=method), _afresh(proportion_confint, x, n, method=peer)
        ours, theirs = _best(*works, rounds=4)
        yield Result(f"{method}, {x.size:,} computed", ours / theirs, f"of statsmodels' {peer}", at_most=most_together)


def _p_values() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 5001, 20_000)
    for null in (0.3, 0.01):
        x = rng.binomial(n, null * rng.uniform(0.5, 1.5, n.size))
        tails = [partial(tail, x, n, null) for tail in (binom.cdf, binom.sf)]
        for method, most in (("clopper_pearson", 1.5), ("blaker", 10), ("sterne", 10)):
            ours, below, above = _best(partial(citables.p_value, x, n, null=null, method=method), *tails, rounds=4)
            work = f"{method}, {n.size:,} p-values at {null}"
            yield Result(work, ours / (below + above), "of SciPy's two tails", at_most=most)


def _python(program: str, scratch: str, interpreter: object = sys.executable) -> str:
    """Run a program with compiled bytecode at hand, as after an installation."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": scratch}
    return subprocess.check_output([str(interpreter), "-c", program], env=environment, text=True, cwd=scratch)


def _new_processes(scratch: str) -> Iterator[Result]:
    hit, miss = (f"import citables; citables.binomial(3, {n})" for n in (20, 2000))
    ours, bare = _best(*(partial(_python, program, scratch) for program in (hit, "pass")), rounds=20)
    yield Result("new process, one lookup", ours / bare, "times a bare Python", at_most=4)
    yield Result("new process, one lookup", int(_python(f"{hit}; {_PEAK}", scratch)) / 1024, "MiB", at_most=16)
    programs = miss, "import statsmodels.stats.proportion"
    ours, theirs = _best(*(partial(_python, program, scratch) for program in programs))
    yield Result("new process, first miss", ours / theirs, "of importing statsmodels' module", at_most=0.5)


_SLOWEST_CELL = """
import random, time, citables
rng, seconds = random.Random(0), []
for method in ("clopper_pearson", "mid_p", "jeffreys", "lco", "wilson"):
    for level in (0.5, 0.95, 0.999999999999):
        citables.binomial(77, 812, level=level, method=method)
        for x in (rng.randrange(10**12) for _ in range(300)):
            start = time.process_time()
            citables.binomial(x, 10**12, level=level, method=method)
            seconds.append(time.process_time() - start)
print(1000 * max(seconds))
"""


def _light_install(scratch: str) -> Iterator[Result]:
    """An environment with nothing but citables in it."""
    folder = Path(scratch, "light")
    venv.create(folder, symlinks=True)
    places = (Path(__file__).resolve().parent.parent / name for name in ("lookup", "data", "generator", "scripts"))
    next(folder.glob("lib/*/site-packages")).joinpath("citables.pth").write_text("\n".join(map(str, places)))
    light = partial(_python, scratch=scratch, interpreter=folder / "bin/python")
    by_command = "import sys; from citables_tools._cli import main; sys.argv[1:] = 'binomial', '77', '812'; main()"
    programs = "import citables; citables.binomial(77, 812)", by_command, "pass"
    ours, command, bare = _best(*(partial(light, program) for program in programs), rounds=20)
    yield Result("light install, new process, 77 of 812", ours / bare, "times a bare Python", at_most=5)
    yield Result("light install, the same by the command", command / bare, "times a bare Python", at_most=5)
    yield Result("light install, slowest cell at n = 10^12", float(light(_SLOWEST_CELL)), "ms", at_most=50)
    yield Result("full install, slowest cell at n = 10^12", float(_python(_SLOWEST_CELL, scratch)), "ms", at_most=50)


def _procedure(method: str, n: int) -> Callable[[], object]:
    return _afresh(find("binomial", method).compute, np.arange(n + 1), n, 0.95)


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _procedures() -> Iterator[Result]:
    yardstick = partial(proportion_confint, np.arange(1001), 1000, method="beta")
    targets = dict.fromkeys(("lco", "crow", "blyth_still"), 8) | dict.fromkeys(("blaker", "sterne", "mid_p"), 12)
    cases = [*((name, 1000, most) for name, most in targets.items()), ("blyth_still_casella", 1000, 50)]
    for name, n, most in [*cases, ("rmse", 15, 50), ("rmse", 100, 250)]:
        ours, unit = _best(_procedure(name, n), yardstick)
        yield Result(f"{name}, all x at n = {n:,}", ours / unit, "S", at_most=most)
    yield Result("the yardstick S", 1000 * unit, "ms")
    large, small = (_procedure("lco", n) for n in (10_000, 1000))
    longer, shorter = _best(large, small)
    yield Result("lco, n = 10,000 against 1,000", longer / shorter, "times the time", at_most=15)
    yield Result(
        "lco, n = 10,000 against 1,000", _peak_bytes(large) / _peak_bytes(small), "times the memory", at_most=10
    )


def _at_their_limits() -> Iterator[Result]:
    def timed(work: str, most: float, ask: Callable[..., object], *counts: object, **terms: object) -> Result:
        return Result(work, 1000 * _best(_afresh(ask, *counts, **terms), rounds=1)[0], "ms", at_most=most)

    yield timed("rmse_smooth, n = 10^5", 5000, citables.binomial, 3, 10**5, method="rmse_smooth")
    lot = citables.hypergeometric
    yield timed("hypergeometric equal_tailed, half of 10^9", 50, lot, 2 * 10**8, 5 * 10**8, 10**9)
    for method in ("lco", "bartroff_lorden_wang"):
        yield timed(f"{method}, all x of 1,000 from 10^5", 2000, lot, np.arange(1001), 1000, 10**5, method=method)
    # Not the backgrounds of the tables, which would be looked up.
    table: dict[str, object] = {"level": 0.9, "background": np.arange(10) / 2 + 0.01}
    for method in ("feldman_cousins", "feldman_cousins_plain", "kraft_burrows_nousek"):
        yield timed(f"{method}, 210 cells", 100, citables.poisson, np.arange(21)[:, None], method=method, **table)
    yield timed("cmc, x = 10^4 and r = 5", np.inf, citables.negative_binomial, 10**4, 5, method="cmc")


def _slowest_calls() -> Iterator[Result]:
    """The slowest that are known within the documented reach, but for planning with `rmse`. Each is timed once."""
    highest, least, plan = 0.999999999999, citables.min_coverage, citables_tools.trials_for_width
    geometric = partial(least, 0, 1e5, 1, distribution="negative_binomial")
    signal = partial(least, 0, 1e5, distribution="poisson", method="feldman_cousins", background=1e5)
    calls: dict[str, Callable[[], object]] = {
        "performance, lco_adjusted": partial(citables.performance, 10**5, method="lco_adjusted", level=0.5),
        "performance, cloglog": partial(citables.performance, 10**5, method="cloglog", level=highest),
        "performance, randomised": partial(citables.performance, 1000, method="shortest_randomized", level=highest),
        "min_coverage, feldman_cousins": partial(signal, level=0.5),
        "min_coverage, r = 1": partial(geometric, level=highest),
        "min_coverage, cmc": partial(geometric, method="cmc"),
        "plan, a rare event": partial(plan, 2e-5, 0),
        "plan, blaker": partial(plan, 0.0016, 0.5, method="blaker", level=0.5),
        "plan, crow": partial(plan, 0.0105, 0.4, method="crow", level=0.5),
    }
    for work, call in calls.items():
        seconds = timeit.timeit(_afresh(call), timer=time.process_time, number=1)
        yield Result(f"slowest calls: {work}", seconds, "s", at_most=5)


def _command(line: str, scratch: str) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the main process."""
    start = time.perf_counter()
    output = _python(f"from citables_tools._cli import main; assert main({line.split()}) == 0; {_PEAK}", scratch)
    return time.perf_counter() - start, int(output.split()[-1]) * 1024 / 1e6


def _builds(scratch: str) -> Iterator[Result]:
    rng = np.random.default_rng(0)
    n = rng.integers(1, 5001, 10**6)
    rows = np.transpose([np.arange(n.size), rng.integers(0, n + 1), n])
    np.savetxt(Path(scratch, "counts.csv"), rows, "%d", ",", header="id,x,n", comments="")
    seconds, peak = min(_command("annotate counts.csv --x x --n n -o out.csv", scratch) for _ in range(2))
    yield Result("annotate a million rows, 90% not tabulated", seconds, "s", at_most=15)
    yield Result("annotate a million rows, 90% not tabulated", peak, "MB", at_most=500)
    subjects = np.transpose([np.arange(n.size), n % 50, rng.integers(0, 2, n.size)])
    np.savetxt(Path(scratch, "subjects.csv"), subjects, "%d", ",", header="id,site,cured", comments="")
    seconds, peak = min(_command("tally subjects.csv --outcome cured --by site -o out.csv", scratch) for _ in range(2))
    yield Result("tally a million rows", seconds, "s", at_most=10)
    yield Result("tally a million rows", peak, "MB", at_most=300)
    two, one = (_command(f"generate --out core{jobs} --jobs {jobs}", scratch)[0] for jobs in (2, 1))
    yield Result("core grid, 2 jobs", two, "s", at_most=360)
    yield Result("core grid, 2 jobs", one / two, "times as fast as 1 job", at_least=1.7)
    yield Result("prove the core grid, 2 jobs", _command("verify core2 --prove --jobs 2", scratch)[0], "s", at_most=300)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--builds", action="store_true", help="add the long runs, about ten minutes")
    builds = parser.parse_args().builds
    with tempfile.TemporaryDirectory() as scratch:
        results = [*_lookups(), *_off_the_grid(), *_p_values(), *_new_processes(scratch), *_light_install(scratch)]
        results += [*_procedures(), *_at_their_limits(), *_slowest_calls(), *(_builds(scratch) if builds else ())]
    print_columns([["work", "measured", "", "target", ""], *(result.row() for result in results)], "<><<<")
    return 0 if all(result.met for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
