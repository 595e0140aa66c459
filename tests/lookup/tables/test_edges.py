"""Each cell is read from its own row, and a cell just past a table, a run or a key is computed.

The tables here have their row numbers for values, so a neighbour's row cannot pass for the right one. What each cell
should give comes from the file's own key columns, as pyarrow reads them.
"""

import os
from functools import cache

import numpy as np
import pyarrow.parquet as pq
import pytest

import citables
from citables._tables import Place, look_up, look_up_all_x, store
from citables_generator import FIGURES, PAGE_ROWS, Layout, Run, manifest_files
from citables_generator._tables.parquet import GROUP_ROWS, write_table

#: No shipped table has this level.
LEVEL = 0.97
TWO_GROUPS = [Run(LEVEL, (("n2", 2),), 3, 4, None, x2_max=2), Run(LEVEL, (("n2", 3),), 6, 6, None, x2_max=3)]
GRID = {
    "binomial/wald": [
        Run(0.96, (), 2, 4, None),
        Run(LEVEL, (), 3, 130, None),
        Run(LEVEL, (), 133, 134, None),
        Run(LEVEL, (), 1000, 1001, None),
        Run(0.98, (), 2, 4, None),
    ],
    "binomial/shortest_clopper_pearson": [Run(LEVEL, (), 2, 3, None)],
    "poisson/wald": [Run(LEVEL, (), 1, 1, GROUP_ROWS + PAGE_ROWS + 1), Run(0.98, (), 1, 1, 3)],
    "negative_binomial/moved_score": [Run(LEVEL, (("c", 0.25),), 8, 10, 5), Run(LEVEL, (("c", 0.5),), 9, 12, 2)],
    "hypergeometric/equal_tailed": [Run(LEVEL, (("population", size),), 2, 4, None) for size in (6, 8)],
    "difference/wald": TWO_GROUPS,
    "ratio/katz": TWO_GROUPS,
    "rate_ratio/score": [Run(LEVEL, (), 1, 1, 4, x2_max=2), Run(0.98, (), 1, 1, 1, x2_max=1)],
}


def write_folder(folder, grid, first_value=0):
    for name, runs in grid.items():
        layout, keys = Layout(name), [run.keys() for run in runs]
        rows = {column: np.concatenate([part[column] for part in keys]) for column in keys[0]}
        numbers = first_value + 10.0 * np.arange(rows["n"].size)
        rows |= {column: numbers + at + 1 for at, column in enumerate(layout.values)}
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_table(folder / layout.file, layout, runs, [rows])
    for file, content in manifest_files({name: folder / Layout(name).file for name in grid}, None).items():
        (folder / file).write_bytes(content)
    return folder


@pytest.fixture(scope="module")
def numbered(tmp_path_factory):
    figures = {"performance/wald": [Run(LEVEL, (), 3, 5, 0), Run(LEVEL, (), 7, 8, 0)]}
    return write_folder(tmp_path_factory.mktemp("numbered"), GRID | figures)


@pytest.fixture
def folder(numbered, monkeypatch):
    monkeypatch.setenv("CITABLES_PATH", str(numbered))
    return numbered


def is_possible(layout, cell):
    """Whether a cell may be asked for at all."""
    distribution, n = layout.method.distribution, cell["n"]
    bounds = [(1, n, cell.get("population", np.inf) if distribution.size else 1), (1, cell.get("n2", 1), np.inf)]
    bounds += [(0, cell["x"], n if distribution.bounded else np.inf), (0, cell.get("x2", 0), cell.get("n2", np.inf))]
    return all(low <= value <= high for low, value, high in bounds)


def swapped(cell):
    return {"n": cell["n2"], "x": cell["x2"], "n2": cell["n"], "x2": cell["x"]}


def cells_about_the_edges(layout, table):
    """The cells at the ends of each page and of each n, or all of a small table; and those one step from them."""
    keys = [column for column in layout.columns if column not in ("level", *layout.values)]
    at, x = np.arange(len(table)), table["x"].to_numpy()
    is_edge = ((at + 1) % PAGE_ROWS < 2) | (x == 0) | (np.roll(x, -1) == 0) | (len(table) < 1000)
    edges = table.filter(is_edge).select(keys).to_pylist()
    steps = [(key, way * (0.125 if key == "c" else 1)) for key in keys for way in (-1, 0, 1)]
    cells = [cell | {key: cell[key] + step} for cell in edges for key, step in steps]
    if "n2" in keys:
        cells += [swapped(cell) for cell in cells]
    return list({tuple(cell.values()): cell for cell in cells if is_possible(layout, cell)}.values())


@cache
def cases(folder, name):
    """The cells about a table's edges, each with its source and its values."""
    layout, table = Layout(name), pq.read_table(folder / Layout(name).file)
    columns = {column: table[column].to_numpy() for column in layout.columns}

    def stored(cell):
        rows = np.flatnonzero(np.all([columns[key] == value for key, value in (cell | {"level": LEVEL}).items()], 0))
        return [columns[column][row] for row in rows for column in layout.values]

    def expected(cell):
        if values := stored(cell):
            return "table", values
        if name.startswith("difference") and (values := stored(swapped(cell))):
            return "table", [-values[1], -values[0]]
        return "computed", list(layout.method.cell(level=LEVEL, **cell))

    return [(cell, *expected(cell)) for cell in cells_about_the_edges(layout, table)]


def ask(name, cell):
    """The source and the values, for one cell or for arrays of them."""
    method, given = Layout(name).method, dict(cell)
    x, n = given.pop("x"), given.pop("n")
    if method.distribution.name == "rate_ratio":
        given["exposure2"] = 1
    answer = getattr(citables, method.distribution.name)(x, n, **given, level=LEVEL, method=method.name)
    return answer.source, [getattr(answer, column) for column in Layout(name).values]


def assert_arrays_give(name, chosen):
    cells, sources, values = zip(*chosen, strict=True)
    found_sources, found = ask(name, {key: np.array([cell[key] for cell in cells]) for key in cells[0]})
    assert tuple(found_sources) == sources
    np.testing.assert_array_equal(np.transpose(found), values)


@pytest.mark.parametrize("name", GRID)
def test_one_cell_at_a_time(folder, name):
    assert {source for _, source, _ in cases(folder, name)} == {"table", "computed"}
    for cell, source, values in cases(folder, name):
        assert ask(name, cell) == (source, values), cell
        # Floats pass by the binomial's short cut.
        assert ask(name, cell | {"x": float(cell["x"])}) == (source, values), cell


@pytest.mark.parametrize("name", GRID)
def test_arrays(folder, name):
    every = cases(folder, name)
    tabulated = [case for case in every if case[1] == "table"]
    # These batches use all of the pages, skip some, start on a late one, and lie in one run or in none.
    for batch in (every, every[::-1], tabulated, tabulated[::11], tabulated[-2:], tabulated[:: len(tabulated) - 1]):
        assert_arrays_give(name, batch)
    assert_arrays_give(name, [case for case in every if case[1] == "computed"])
    for case in every[:: len(every) // 8]:
        assert_arrays_give(name, [case])


@pytest.mark.filterwarnings("ignore::citables.LeftOutWarning")
def test_a_missing_element_moves_no_other(folder):
    answer = citables.binomial(np.array([np.nan, 0, 1]), np.array([np.nan, 3, 2]), level=LEVEL, method="wald")
    assert answer.source.tolist() == ["missing", "table", "computed"]
    # Twelve rows at another level come first.
    np.testing.assert_equal(answer.lower, [np.nan, 121, citables.binomial(1, 2, level=LEVEL, method="wald").lower])
    assert citables.binomial(np.array([np.nan]), 3, level=LEVEL, method="wald").source.tolist() == ["missing"]


def test_figures_of_performance(folder):
    rows = {row["n"]: row for row in pq.read_table(folder / "performance/wald.parquet").to_pylist()}
    for n in range(2, 10):
        found = vars(citables.performance(n, level=LEVEL, method="wald"))
        assert found["source"] == ("table" if n in rows else "computed")
        assert n not in rows or all(found[figure] == rows[n][figure] for figure in FIGURES)


def test_the_first_folder_that_has_a_cell_answers(tmp_path, monkeypatch):
    first = write_folder(tmp_path / "A", {"binomial/wald": [Run(LEVEL, (), 2, 2, None)]})
    second = write_folder(tmp_path / "B", {"binomial/wald": [Run(LEVEL, (), 1, 3, None)]}, first_value=1000)
    for folders, lower in (((first, second), [1001, 1, 1051]), ((second, first), [1001, 1021, 1051])):
        monkeypatch.setenv("CITABLES_PATH", os.pathsep.join(map(str, folders)))
        assert [citables.binomial(0, n, level=LEVEL, method="wald").lower for n in (1, 2, 3)] == lower
        assert citables.binomial(0, np.arange(1, 4), level=LEVEL, method="wald").lower.tolist() == lower


@pytest.mark.parametrize(("x", "n"), [(-1, 5), (6, 5), (True, 5), (1, True), (0, 0)])
def test_the_short_cut_takes_no_impossible_cell(folder, x, n):
    with pytest.raises(citables.InputError):
        citables.binomial(x, n, level=LEVEL, method="wald")


def test_the_short_cut_gives_what_the_full_path_does(folder):
    for terms in ({}, {"side": "lower"}, {"side": "Upper"}, {"alpha": 0.02}):
        chosen = {"method": "wald"} | (terms if "alpha" in terms else terms | {"level": LEVEL})
        assert citables.binomial(3, 4, **chosen) == citables.binomial(3.0, 4, **chosen)


@pytest.mark.parametrize("level", [0.96, LEVEL, 0.98])
def test_the_short_cut_reads_every_row_of_an_n_and_no_other(folder, level):
    """A fault here can hide, since the full path answers when the short cut finds nothing."""
    table = pq.read_table(folder / "binomial/wald.parquet").to_pandas()
    runs = store().runs("binomial/wald", level)
    for n, rows in table[table["level"] == level].groupby("n"):
        assert list(look_up_all_x(runs, ("lower", "upper"), n)) == rows[["lower", "upper"]].to_numpy().ravel().tolist()


@pytest.mark.parametrize("rows_before", range(PAGE_ROWS - 5, PAGE_ROWS + 2))
def test_the_short_cut_at_the_edge_of_a_page(tmp_path, monkeypatch, rows_before):
    """The four rows of n = 3 cross from one page to the next, a row at a time."""
    filler = Run(0.96, (), rows_before - 1, rows_before - 1, None)
    write_folder(tmp_path, {"binomial/wald": [filler, Run(LEVEL, (), 3, 3, None)]})
    monkeypatch.setenv("CITABLES_PATH", str(tmp_path))
    monkeypatch.delattr("citables._intervals.interval")
    stored = pq.read_table(tmp_path / "binomial/wald.parquet").to_pylist()[rows_before:]
    found = [list(citables.binomial(x, 3, level=LEVEL, method="wald")) for x in range(4)]
    assert found == [[row["lower"], row["upper"]] for row in stored]


@pytest.mark.parametrize(("x", "n"), [(0, 3), (1, 3), (3, 3), (500, 1000), (1000, 1000)])
def test_the_usual_query_takes_the_short_cut(folder, monkeypatch, x, n):
    by_the_full_path = citables.binomial(float(x), n, level=LEVEL, method="wald")
    monkeypatch.delattr("citables._intervals.interval")
    assert citables.binomial(x, n, level=LEVEL, method="wald") == by_the_full_path


@pytest.mark.parametrize(
    ("name", "keys"), [("binomial/wald", {"c": 0.5}), ("negative_binomial/moved_score", {"y": 0.5})]
)
def test_a_run_with_other_keys_than_the_query_does_not_hold_it(folder, name, keys):
    """Another version of citables may have given the method other parameters."""
    runs = store().runs(name, LEVEL)
    assert runs
    assert look_up(runs, ("lower", "upper"), Place(1, 9, keys)) is None


def test_the_short_cut_refuses_a_list_of_levels():
    with pytest.raises(citables.InputError, match="level must be one number"):
        citables.binomial(3, 20, level=[0.9, 0.95])


def test_a_table_is_not_opened_for_a_level_that_it_lacks(tmp_path, monkeypatch):
    write_folder(tmp_path, {"binomial/wald": [Run(LEVEL, (), 2, 2, None)]})
    (tmp_path / "binomial/wald.parquet").unlink()
    monkeypatch.setenv("CITABLES_PATH", str(tmp_path))
    for level in (0.969, 0.971):
        assert citables.binomial(1, 2, level=level, method="wald").source == "computed"
