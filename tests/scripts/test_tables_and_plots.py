"""`citables table` and the pictures."""

import io
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import citables
import citables_tools
from oracles import exact_infimum


@pytest.mark.parametrize("digits", [2, 5])
def test_a_printed_strict_table_is_still_strict(run, digits):
    frame = pd.read_csv(io.StringIO(run(f"table --n 1-20 --levels 0.9,0.95 --digits {digits} --format csv")), dtype=str)
    for (level, _), rows in frame.groupby(["level", "n"]):
        assert exact_infimum(*([Fraction(text) for text in rows[end]] for end in ("lower", "upper"))) >= Fraction(level)
    exact = citables.binomial(frame.x[:230].astype(int), frame.n[:230].astype(int), level=0.9)
    assert (exact.lower - frame.lower[:230].astype(float)).between(0, 10.0**-digits).all()


def test_an_approximate_table_is_rounded_to_nearest(run):
    assert run("table --n 7 --x 3 --method wilson --digits 3").split()[-2:] == ["0.158", "0.750"]


@pytest.mark.parametrize("name", ["t.txt", "t.csv", "t.md", "t.tex", "t.xlsx"])
def test_every_format_says_its_method_level_and_version(run, name):
    run(f"table --n 20 --method blaker --level 0.98 -o {name}")
    text = (
        pd.read_excel(name, dtype=str, engine="openpyxl").to_csv() if name.endswith("xlsx") else Path(name).read_text()
    )
    upper = f"{np.ceil(citables.binomial(3, 20, level=0.98, method='blaker').upper * 1e4) / 1e4:g}"
    assert all(part in text for part in ("blaker", "98", citables.provenance()[-1]["data_version"], upper))


@pytest.mark.parametrize(
    "flags",
    [
        "--n 1-12 --method shortest_randomized --levels 0.8,0.9,0.95,0.98,0.99",
        "--distribution poisson --x 0-5 --side lower",
        "--distribution negative-binomial --n 4,5 --x 0-3 --method moved_score",
    ],
)
def test_latex_compiles(run, program, flags):
    run(f"table {flags} -o t.tex")
    subprocess.run([program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "t.tex"], check=True)
    assert Path("t.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("table", "--n"),
        ("table --distribution poisson", "--x"),
        ("table --n 5 --x 9", "above every n"),
        ("table --n 1-100000", "1,000,000 intervals"),
        ("table --n 5 --digits 0", "--digits"),
        ("table --n 5 --format xlsx", "-o"),
        ("table --n 5 -o t.doc", "format"),
        ("plot coverage 20 -o c.doc", ".png"),
        ("plot coverage -o c.png", "n must be"),
        ("plot coverage 100000 -o c.png", "10,000"),
        ("plot coverage 500 --acceptance-curves -o c.png", "too many"),
        ("plot intervals --distribution poisson -o c.png", "plot coverage"),
    ],
)
def test_mistakes(run, line, named):
    assert named in run(line, status=2)
    assert not list(Path().iterdir())


@pytest.fixture
def axes():
    return Figure().add_subplot()


def pieces(line):
    points = line.get_xydata()
    return [piece[~np.isnan(piece[:, 0])] for piece in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))[:-1]]


def test_coverage_is_drawn_with_its_true_jumps(axes):
    assert citables_tools.plot_coverage(20, method=["wilson", "lco"], acceptance_curves=True, ax=axes) is axes
    wilson, lco, nominal, behind = axes.lines
    lower, upper = citables.binomial(np.arange(21), 20, method="wilson")
    assert len(pieces(wilson)) == 41
    for piece in pieces(wilson):
        covering = np.flatnonzero((lower < piece[2, 0]) & (piece[2, 0] < upper))
        np.testing.assert_allclose(
            piece[:, 1], stats.binom.pmf(covering, 20, np.maximum(piece[:, :1], 1e-200)).sum(axis=1), atol=1e-12
        )
    assert np.nanmin(wilson.get_ydata()) == pytest.approx(0.8366, abs=5e-5)
    assert np.nanmin(lco.get_ydata()) >= nominal.get_ydata()[0] == 0.95
    assert len(pieces(behind)) >= 41


def test_poisson_coverage(axes):
    citables_tools.plot_coverage(distribution="poisson", method="score", max_mean=10, ax=axes)
    assert np.nanmin(axes.lines[0].get_ydata()) == pytest.approx(0.8382, abs=5e-5)  # Guan (2011), Table 1.


def test_intervals_length_and_survival(axes):
    (bars,) = citables_tools.plot_intervals(5, ax=axes).collections
    assert [bar[:, 0].tolist() for bar in bars.get_segments()] == [list(citables.binomial(x, 5)) for x in range(6)]
    line = citables_tools.plot_expected_length(20).lines[0]
    assert np.trapezoid(line.get_ydata(), line.get_xdata()) == pytest.approx(
        citables.performance(20).average_length, abs=1e-5
    )
    line = citables_tools.plot_survival(citables_tools.survival([1, 1, 3, 4])).lines[0]
    assert list(line.get_ydata()) == [1, 0.5, 0.25, 0, 0]


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("plot coverage 3 --distribution negative-binomial --max-mean 5 --acceptance-curves -o f.png", b"\x89PNG"),
        ("plot coverage 6 --methods stevens,wald -o f.svg", b"<?xml"),
        ("plot intervals 6 -o f.pdf", b"%PDF"),
        ("plot length 6 -o f.png", b"\x89PNG"),
        ("survival 1 2 3 -o f.png", b"\x89PNG"),
    ],
)
def test_pictures_are_saved(run, line, start):
    run(line)
    assert Path(line.split()[-1]).read_bytes().startswith(start)
