"""A first answer in a new process, in the full install and in the light one."""

import venv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import PEAK, Result, best, python


def new_processes(scratch: str) -> Iterator[Result]:
    hit, miss = (f"import citables; citables.binomial(3, {n})" for n in (20, 2000))
    ours, bare = best(*(partial(python, program, scratch) for program in (hit, "pass")), rounds=20)
    yield Result("new process, one lookup", ours / bare, "times a bare Python", at_most=4)
    yield Result("new process, one lookup", int(python(f"{hit}; {PEAK}", scratch)) / 1024, "MiB", at_most=16)
    programs = miss, "import statsmodels.stats.proportion"
    ours, theirs = best(*(partial(python, program, scratch) for program in programs))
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


def light_install(scratch: str) -> Iterator[Result]:
    """An environment with nothing but citables in it."""
    folder = Path(scratch, "light")
    venv.create(folder, symlinks=True)
    places = (Path(__file__).resolve().parents[2] / name for name in ("lookup", "data", "generator", "scripts"))
    next(folder.glob("lib/*/site-packages")).joinpath("citables.pth").write_text("\n".join(map(str, places)))
    light = partial(python, scratch=scratch, interpreter=folder / "bin/python")
    by_command = "import sys; from citables_tools._cli import main; sys.argv[1:] = 'binomial', '77', '812'; main()"
    programs = "import citables; citables.binomial(77, 812)", by_command, "pass"
    ours, command, bare = best(*(partial(light, program) for program in programs), rounds=20)
    yield Result("light install, new process, 77 of 812", ours / bare, "times a bare Python", at_most=5)
    yield Result("light install, the same by the command", command / bare, "times a bare Python", at_most=5)
    yield Result("light install, slowest cell at n = 10^12", float(light(_SLOWEST_CELL)), "ms", at_most=50)
    yield Result("full install, slowest cell at n = 10^12", float(python(_SLOWEST_CELL, scratch)), "ms", at_most=50)
