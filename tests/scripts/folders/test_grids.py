"""Grids from flags, names and files."""

from pathlib import Path

import pytest

from citables_generator._tables.grid import Run
from citables_tools._folders.grids import from_blocks, read_grid, to_toml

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


def test_n_stops_at_each_population():
    block = {"distribution": "hypergeometric", "methods": "lco", "population": "2,7"}
    spans = [
        [(run.first, run.last) for run in from_blocks([block | more])["hypergeometric/lco"]]
        for more in ({}, {"n": "3-5"})
    ]
    assert spans == [[(1, 2), (1, 7)], [(3, 5)]]


def test_methods_that_were_not_named_stop_at_their_own_limits():
    with pytest.warns(UserWarning, match="feldman_cousins at 100,000"):
        grid = from_blocks([{"distribution": "poisson", "x_max": 200_000}])
    assert [grid[f"poisson/{name}"][0].x_max for name in ("garwood", "feldman_cousins")] == [200_000, 100_000]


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
        ("--distribution hypergeometric --n 5", "no population"),
        ("--distribution hypergeometric --population 4 --n 5", "above its population"),
        ("--distribution hypergeometric --population 5 --x-max 3", "no meaning"),
        ("--distribution hypergeometric --population 1-1000000000 --n 1", "over 100,000 runs"),
        ("--distribution hypergeometric --population 1-90000 --n 1 --levels 90,95", "over 100,000 runs"),
        ("--distribution hypergeometric --population 1000000", "past the limit"),
        ("--distribution hypergeometric --population 200000 --n 5 --methods lco", "lco goes up to 100,000"),
        ("--distribution hypergeometric --population 10000000000 --n 5", "equal_tailed at 1,000,000,000"),
        ("--population 50 --n 5", "none of the methods takes population"),
        ("--distribution poisson --x-max 5 --background=-1", "background must be a number from 0"),
        ("--distribution poisson --x-max 5 --background some", "background must be a number"),
        ("--methods bayes --n 5 --prior-b 0", "prior_b must be"),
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
