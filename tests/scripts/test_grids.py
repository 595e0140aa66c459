"""Grids from flags, names and files."""

from pathlib import Path

import pytest

from citables_generator._tables.grid import Run
from citables_tools._grids import read_grid, to_toml

GRID = """# Prüfung
levels = [0.9, "95%"]
[[block]]
methods = ["Clopper-Pearson"]
n = "1-3, 4, 9"
[[block]]
distribution = "poisson"
methods = "moved_score"
levels = 0.99
c = [0.45]
x_max = 7
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_grid_file_however_it_is_saved(tmp_path, encoding, newline):
    (tmp_path / "grid.toml").write_text(GRID, encoding, newline=newline)
    assert read_grid(str(tmp_path / "grid.toml")) == {
        "binomial/clopper_pearson": [Run(g, (), *n, None) for g in (0.9, 0.95) for n in ((1, 4), (9, 9))],
        "poisson/moved_score": [Run(0.99, (("c", 0.45),), 1, 1, 7)],
    }


@pytest.mark.parametrize("name", ["core", "full"])
def test_a_grid_is_written_as_it_is_read(tmp_path, name):
    (tmp_path / "grid.toml").write_text(to_toml(read_grid(name)))
    assert read_grid(str(tmp_path / "grid.toml")) == read_grid(name)


def test_part_of_a_named_grid(run):
    run("generate --distribution poisson --methods wald,score --jobs 1 --out T")
    assert "12,012 rows in 2 tables" in run.err


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--methods lko --n 5", "did you mean lco"),
        ("--n 300-1", "1-300"),
        ("--n 0-5", "1 or more"),
        ("--n 1-1,000", "comma"),
        ("--n five", "1-30,50"),
        ("--n 5 --levels 0.05", "did you mean 0.95"),
        ("--levels 0.97", "no n"),
        ("--methods rmse --n 1-2000", "rmse goes up to 1,000"),
        ("--methods wald --n 1-1000000", "500,001,500,000 rows"),
        ("--methods kim_jang --n 1", "no cells"),
        ("--distribution negative-binomial --n 5", "--x-max"),
        ("--distribution poisson --x-max 5 --performance", "binomial only"),
        ("--grid ful", "core, full"),
        ("--grid core --n 5", "one or the other"),
        ("--n 5 --jobs 0", "jobs"),
    ],
)
def test_a_mistyped_grid_is_refused_before_any_work(run, flags, named):
    assert named in run(f"generate --out T {flags}", status=2)
    assert not Path("T").exists()


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('n = "1-5"\nlevls = [0.9]', "did you mean levels"),
        ("n = 1-5", "line 1"),
        ('[block]\nn = "1-5"', "[[block]]"),
        ("n = 5\nmethods = []", "empty"),
        ('n = 5\nmethods = "lco"\ny = 0.5', "none of the methods takes y"),
        ('n = 5\nperformance = "no"', "true or false"),
    ],
)
def test_a_mistyped_file(run, text, named):
    Path("g.toml").write_text(text)
    assert named in run("generate --out T --grid g.toml", status=2)
