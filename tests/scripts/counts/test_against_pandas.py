"""Drawn combinations of the options of `tally` and `annotate`, against a few plain lines of pandas.

Each case draws a table and its options from its own seed. It goes through one format, in batches of a few rows.
"""

import importlib
import io
import pkgutil
import random
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

import citables
import citables_tools
from citables_tools import _files
from made_files import FORMATS

SOURCES = ["frame", *FORMATS]
LENGTH = 48
OUTCOME, PAIR = {"outcome": "ok"}, {"outcome": "ok", "outcome2": "ok2"}
COUNTS = [{"x": "cured", "n": "treated"}, {"x": "cured", "failures": "failed"}, {"x": "cured", "exposure": "years"}]
ROWS_AS = [
    OUTCOME,
    OUTCOME | {"exposure": "years"},
    OUTCOME | {"frequency": "times"},
    OUTCOME | {"id": "who"},
    OUTCOME | {"id": "who", "contrast": "paired-difference"},
    PAIR,
    PAIR | {"frequency": "times"},
    PAIR | {"id": "who"},
    *COUNTS,
]


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    names = [found.name for found in pkgutil.walk_packages(_files.__path__, f"{_files.__name__}.")]
    for module in list(map(importlib.import_module, names)):
        for name, size in (("BATCH_ROWS", 7), ("_BATCH_ROWS", 7), ("_MOST_BATCH_CELLS", 80)):
            if hasattr(module, name):
                monkeypatch.setattr(module, name, size)


def drawn_table(draw):
    def column(*values):
        return draw.choices(values, k=LENGTH)

    gap = [None] if draw.random() < 0.7 else []
    table = pd.DataFrame(
        {
            "site": column("Ash", "Elm"),
            "stage": column("I", "II"),
            "dose": column(1, 10, 100),
            "who": column("1", " 1", "2", "7", " 7", "10"),
            "ok": column(*[0, 1] * 4, 2, 9, *gap),
            "ok2": column(*[0, 1] * 4, 2, *gap),
            "times": column(0, 1, 2, 3, 9, 40, *gap),
            "cured": column(*range(10, 30), *gap),
            "failed": column(*range(100, 900)),
            "years": column(0.25, 1.5, 3, 12, 70, *gap),
        }
    )
    return table.assign(treated=table.failed + 30)


def drawn_selection(draw):
    where = draw.choice([[], [], ["site=Elm"], ["stage!=I"], ["dose=10", "dose=1"], ["dose!=100", "site!=Ash"]])
    first = draw.randrange(1, 12)
    rows = draw.choice([None, None, [(first, first + 15), (first + 20, LENGTH)]])
    return {"where": where, "rows": rows}


def selected(table, options):
    """The rows that --where and --rows keep. The index counts from 0, and `rows` from 1."""
    kept = pd.Series(True, table.index)
    if options["rows"]:
        kept &= table.index.isin(at for first, last in options["rows"] for at in range(first - 1, last))
    for name in table:
        wanted, unwanted = (re.findall(rf"\b{name}{sign}(\w+)", " ".join(options["where"])) for sign in ("=", "!="))
        texts = table[name].astype(str)
        kept &= (texts.isin(wanted) | (not wanted)) & ~texts.isin(unwanted)
    return table[kept]


def drawn_tally(draw, table):
    options = draw.choice(ROWS_AS) | drawn_selection(draw)
    options["by"] = draw.sample(["site", "stage", "dose"], draw.randrange("contrast" in options, 4))
    if "outcome" in options:
        options |= draw.choice([{"success": "1"}, {"success": "1,2", "missing": "9"}, {"zero": "2", "missing": "9"}])
    if "id" in options:
        options["repeats"] = draw.choice(["any", "all"] if "contrast" in options else ["any", "all", "each"])
    if options["by"] and "outcome2" not in options and ("contrast" in options or draw.random() < 0.6):
        arms = sorted(set(selected(table, options)[options["by"][-1]].tolist()))
        if len(arms) < 2:
            return drawn_tally(draw, table)
        options["versus"] = draw.choice(arms)
        if "exposure" not in options:
            options.setdefault("contrast", draw.choice(["difference", "ratio", "odds-ratio"]))
    return options


def as_numbers(table, options):
    """Each row's x and n, its second outcome, and how many times it counts. NaN is a missing value."""
    meaning = {0: 0, 1: 1, 2: int(options.get("success") == "1,2")} | ({} if "missing" in options else {9: 0})
    x = table.cured if "x" in options else table.ok.map(meaning)
    n = x + table.failed if "failures" in options else table.get(options.get("n") or options.get("exposure"), 1)
    second = table.ok2.map(meaning) if "outcome2" in options else 0
    times = table.times if "frequency" in options else 1
    return table.assign(x=x, n=n, second=second, times=times, who=table.who.str.strip(), everyone=0)


def paired_sums(pairs, by):
    counts = pd.DataFrame({"x": pairs.x, "n": 1, "x2": pairs.second, "n2": 1})
    counts = counts.assign(first_only=pairs.x > pairs.second, second_only=pairs.x < pairs.second)
    return counts.mul(pairs.times, axis=0).join(pairs[by]).groupby(by, as_index=False).sum()


def tally_by_pandas(table, options):
    """The counts for each group, the rows that count, and how many units lack a partner."""
    rows, by = as_numbers(selected(table, options), options), ["everyone", *options["by"]]
    used = trials = rows.dropna(subset=["x", "n", "second", "times"])
    if options.get("repeats") in ("any", "all"):
        units = used.groupby([*by, "who"], as_index=False)[["x", "n", "second", "times"]]
        trials = units.max() if options["repeats"] == "any" else units.min()
    if "outcome2" in options:
        sums = paired_sums(trials, by)
    else:
        sums = trials[["x", "n"]].mul(trials.times, axis=0).join(trials[by]).groupby(by, as_index=False).sum()
    groups = rows[by].drop_duplicates()
    sums = groups.merge(sums, how="left").fillna(0)
    if "versus" not in options:
        return sums, used, 0

    *strata, arm = by
    compared = groups[groups[arm] != options["versus"]]
    if options.get("contrast") != "paired-difference":
        references = sums[sums[arm] == options["versus"]].drop(columns=arm).rename(columns={"x": "x2", "n": "n2"})
        used = used.reset_index().merge(compared[strata].drop_duplicates()).set_index("index")
        return compared.merge(sums).merge(references, how="left"), used, 0

    references = trials[trials[arm] == options["versus"]][[*strata, "who", "x"]].rename(columns={"x": "second"})
    own = trials[trials[arm] != options["versus"]].drop(columns="second")
    either = own.merge(references.merge(compared), how="outer")
    pairs = either.dropna()
    lone_references = either[either.x.isna()].drop_duplicates([*strata, "who"])
    in_pairs = pd.concat([pairs, pairs.assign(**{arm: options["versus"]})])[[*by, "who"]].drop_duplicates()
    used = used.reset_index().merge(in_pairs).set_index("index")
    sums = compared.merge(paired_sums(pairs, by), how="left").fillna(0)
    return sums, used, either.second.isna().sum() + len(lone_references)


def numbers_in(text):
    """The numbers in a list such as 2-4,7."""
    runs = [list(map(int, run.split("-"))) for run in text.split(",")]
    return {number for run in runs for number in range(run[0], run[-1] + 1)}


class Asked:
    """What citables gives: its table, its line of summary, its warnings, and for a file the rows that it left out."""

    def __init__(self, command, table, options, source, run):
        first_line = 1 if source == "frame" else FORMATS[source][1]
        spans = [f"{first + first_line - 1}-{last + first_line - 1}" for first, last in options["rows"] or ()]
        given = {name: value for name, value in (options | {"rows": ",".join(spans)}).items() if value}
        if source == "frame":
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                self.table = getattr(citables_tools, command)(table, **given).reset_index(drop=True)
            self.summary, self.left_out = self.table.attrs.get("summary"), None
            self.warnings = "\n".join(str(each.message) for each in caught)
            return
        Path("in").write_bytes(FORMATS[source][0](table))
        lists = {name: value if isinstance(value, list) else [value] for name, value in given.items()}
        flags = [f"--{name}={value}" for name, values in lists.items() for value in values]
        exactly = dict.fromkeys(["lower", "upper"], lambda text: float(text or "nan"))
        self.table = pd.read_csv(io.StringIO(run(f"{command} in --explain", *flags)), converters=exactly)
        self.summary = re.search(r"^  ((counted|gave limits) .*)", run.err, re.M)[1]
        self.warnings = "\n".join(re.findall("warning: (.*)", run.err))
        lines = re.findall(r"^  (?:left out|not counted), .*: \w+ ([\d,-]+)$", run.err, re.M)
        self.left_out = sorted(line - first_line for text in lines for line in numbers_in(text))


def assert_same(found, right):
    pd.testing.assert_frame_equal(found[list(right)], right.reset_index(drop=True), check_dtype=False, check_exact=True)


def assert_limits(found, counts, options):
    """`counts` has x and n, and any second group, for each row that was found."""
    if "first_only" in counts:
        function, names = citables.paired_difference, ["first_only", "second_only", "n"]
    elif "x2" in counts:
        contrast = "rate_ratio" if "exposure" in options else options["contrast"].replace("-", "_")
        function, names = getattr(citables, contrast), ["x", "n", "x2", "n2"]
    else:
        function, names = citables.poisson if "exposure" in options else citables.binomial, ["x", "n"]
    observed = (counts.notna().all(axis=1) & (counts.n > 0) & (counts.get("n2", 1) > 0)).to_numpy()
    assert found.lower.notna().tolist() == observed.tolist()
    if observed.any():
        right = function(*(counts[name].to_numpy(float)[observed] for name in names))
        assert (found.lower[observed].tolist(), found.upper[observed].tolist()) == tuple(map(list, right))


@pytest.mark.parametrize("seed", range(240))
def test_tally(run, seed):
    draw = random.Random(seed)
    table = drawn_table(draw)
    options = drawn_tally(draw, table)
    sums, used, unpaired = tally_by_pandas(table, options)
    found = Asked("tally", table, options, SOURCES[seed % len(SOURCES)], run)

    assert_same(found.table, sums.drop(columns="everyone"))
    assert_limits(found.table, sums, options)
    assert found.summary.startswith(f"counted {len(used)} of {LENGTH} rows")
    assert ("once for each 'who'" in found.summary) == (options.get("repeats") in ("any", "all"))
    is_one_trial = "outcome" in options and not {"frequency", "outcome2"} & set(options)
    is_one_trial &= options.get("repeats") in (None, "each")
    assert ("each taken as one independent trial" in found.summary) == is_one_trial
    if "x" in options or "frequency" in options:
        for name in ("site", "stage"):
            differs = (used.groupby(["everyone", *options["by"]])[name].nunique() > 1).any()
            assert (f"'{name}'" in found.summary.partition("added up across")[2]) == differs
    assert found.left_out in (None, sorted(set(table.index) - set(used.index)))

    rows = as_numbers(selected(table, options), options)
    lacking = rows[["x", "n", "second", "times"]].isna().any(axis=1).sum()
    assert (
        re.findall(r"(\d+) of (\d+) rows have a missing", found.warnings) == [(f"{lacking}", f"{len(rows)}")][:lacking]
    )
    assert re.findall(r"only one of two groups \((\d+)\)", found.warnings) == [f"{unpaired}"][:unpaired]


@pytest.mark.parametrize("seed", range(48))
def test_annotate(run, seed):
    draw = random.Random(seed)
    table = drawn_table(draw).assign(others=lambda table: table.failed % 50)
    options = draw.choice(COUNTS) | drawn_selection(draw)
    rows = as_numbers(selected(table, options), options)
    counts = rows[["x", "n"]]
    if draw.random() < 0.5:
        second = {"exposure2": "dose"} if "exposure" in options else {"n2": "60", "contrast": "ratio"}
        options |= {"x2": "others"} | second
        counts = counts.assign(x2=rows.others, n2=rows.dose if "exposure" in options else 60)
    found = Asked("annotate", table, options, SOURCES[seed % len(SOURCES)], run)

    assert_same(found.table, rows[["site", "dose", "cured", "failed"]])
    assert_limits(found.table, counts, options)
    used = counts.dropna()
    assert found.summary in (None, f"gave limits for {len(used)} of {LENGTH} rows")
    assert found.left_out in (None, sorted(set(table.index) - set(used.index)))
    assert (f"{len(rows) - len(used)} of {len(rows)} rows lack a count" in found.warnings) == (len(used) < len(rows))
