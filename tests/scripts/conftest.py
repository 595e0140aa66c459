import csv
import io
import shlex
import zipfile
from functools import partial
from pathlib import Path

import pytest

from citables_tools._cli import main

GRID = """
levels = [0.9, 0.95]
[[block]]
methods = ["lco", "wilson", "moved_score"]
n = "1-21"
performance = true
[[block]]
methods = ["lco"]
n = "120"
[[block]]
methods = ["stevens", "shortest_randomized"]
n = "20"
y = [0.25, 0.5]
[[block]]
distribution = "poisson"
methods = ["garwood", "score"]
x_max = 40
[[block]]
distribution = "negative_binomial"
n = "4-5"
x_max = 30
[[block]]
methods = ["bayes"]
n = "20"
prior_a = [1, 2]
prior_b = [1, 0.5]
[[block]]
distribution = "poisson"
methods = ["feldman_cousins", "kraft_burrows_nousek"]
background = [0, 3.5]
x_max = 25
[[block]]
distribution = "hypergeometric"
population = [12, 100]
n = "1-20"
[[block]]
distribution = "hypergeometric"
methods = ["equal_tailed"]
population = 123456789
n = "20"
[[block]]
methods = ["clopper_pearson"]
n = "20"
performance = true
[[block]]
distribution = "difference"
methods = ["chan_zhang", "newcombe"]
n = "4, 6"
[[block]]
distribution = "ratio"
methods = ["koopman"]
n = "4, 6"
[[block]]
distribution = "odds_ratio"
methods = ["conditional"]
n = "4, 6"
[[block]]
distribution = "rate_ratio"
methods = ["conditional"]
x_max = 8
"""


@pytest.fixture(scope="session")
def archived(tmp_path_factory):
    """A folder with small tables in T, their archive a.zip, and that unpacked in A."""
    folder = tmp_path_factory.mktemp("archived")
    (folder / "grid.toml").write_text(GRID)
    assert main(["generate", "--grid", f"{folder}/grid.toml", "--out", f"{folder}/T", "--jobs", "1"]) == 0
    assert main(["archive", f"{folder}/T", "-o", f"{folder}/a.zip", "--jobs", "1"]) == 0
    with zipfile.ZipFile(folder / "a.zip") as packed:
        packed.extractall(folder / "A")
    return folder


@pytest.fixture
def on_file(run):
    """Runs a command on a file with some content. Gives the rows that it prints, or its complaint."""

    def call(command, content, flags="--x cured --n treated", status=0):
        Path("in.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        output = run(f"{command} in.csv", *shlex.split(flags), status=status)
        return output if status else list(csv.DictReader(io.StringIO(output, newline="")))

    return call


@pytest.fixture
def sums(on_file):
    """Runs `tally` on a file with some content. Gives each group's labels, x and n."""

    def call(content, flags="--x cured --n treated"):
        rows = on_file("tally", content, flags)
        return [(*list(row.values())[: list(row).index("x")], int(row["x"]), float(row["n"])) for row in rows]

    return call


@pytest.fixture
def annotate(on_file):
    return partial(on_file, "annotate")
