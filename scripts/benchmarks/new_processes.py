"""A first answer in a new process, in the full install and in the light one."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measuring import Work, beside
from benchmarks.processes import PEAK, command, light_interpreter, python
from benchmarks.report import Memory, Result


def new_processes(scratch: str) -> Iterator[Result]:
    def full(program: str) -> Work:
        return partial(python, program, scratch)

    def light(program: str) -> Work:
        return partial(python, program, scratch, light_interpreter(scratch))

    cells = "3, 20", "3, 2000", "77, 812"
    looked_up, computed, in_light = (f"import citables; citables.binomial({cell})" for cell in cells)
    bare = "a bare Python"
    yield beside("import, and one lookup", full(looked_up), bare, full("pass"), rounds=20)
    yield Memory("import, and one lookup", int(python(f"{looked_up}; {PEAK}", scratch)) / 1024, "MiB")
    importing = full("import statsmodels.stats.proportion")
    yield beside("import, and computing 3 of 2,000", full(computed), "importing statsmodels", importing, rounds=5)
    yield beside("light install: import, and computing 77 of 812", light(in_light), bare, light("pass"), rounds=20)
    by_command = light(command("binomial", "77", "812"))
    yield beside("light install: `citables binomial 77 812`", by_command, bare, light("pass"), rounds=20)
