"""`annotate` and `tally` on DataFrames."""

import io

import numpy as np
import pandas as pd
import pytest

import citables
from citables import InputError
from citables_tools import annotate, tally


@pytest.fixture
def sites():
    return pd.DataFrame({"cured": [3, 77], "treated": [20, 812], "years": [0.1 + 0.2, 900.0]}, index=["b", "b"])


def test_a_copy_gains_the_columns_of_the_command(sites, run):
    before = sites.copy()
    found = annotate(sites, x="cured", n="treated", level=[0.9, "99%"], side="upper", per=100)
    pd.testing.assert_frame_equal(sites, before)
    pd.testing.assert_frame_equal(found[sites.columns], sites)
    sites.to_csv("in.csv", index=False)
    printed = run("annotate in.csv --x cured --n treated --level 90,99 --side upper --per 100")
    expected = pd.read_csv(io.StringIO(printed), converters=dict.fromkeys(found.select_dtypes(float), float))
    assert found.to_dict("list") == expected.to_dict("list")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"n": 100, "alpha": 0.1}, lambda f: citables.binomial(f.cured, 100, level=0.9)),
        ({"failures": "treated"}, lambda f: citables.binomial(f.cured, f.cured + f.treated)),
        ({"exposure": "years"}, lambda f: citables.poisson(f.cured, f.years)),
        ({"r": np.int64(5)}, lambda f: citables.negative_binomial(f.cured, 5)),
        ({"n": "treated", "population": 1e3}, lambda f: citables.hypergeometric(f.cured, f.treated, 1000)),
        (
            {"n": "treated", "method": "bayes", "prior_a": "years", "prior_b": 2},
            lambda f: citables.binomial(f.cured, f.treated, method="bayes", prior_a=f.years, prior_b=2),
        ),
        (
            {"n": "treated", "method": "stevens", "seed": 4},
            lambda f: citables.binomial(f.cured, f.treated, method="stevens", seed=4),
        ),
    ],
)
def test_the_same_doubles_as_the_lookup(sites, given, expected):
    names = ["estimate", "lower", "upper"]
    assert annotate(sites, "cured", **given)[names].to_dict("list") == expected(sites).to_frame()[names].to_dict("list")


@pytest.mark.parametrize("kind", [float, "float32", "Int8", "Float32", object, "string", "category", "int64[pyarrow]"])
def test_any_type_of_column_with_its_nulls(kind):
    frame = pd.DataFrame({0: pd.array([3, None], "Int64"), 1: 20}).astype({0: kind})
    with pytest.warns(UserWarning, match="no limits for index 1") as caught:
        found = annotate(frame, 0, 1, population=50)
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert found.upper.tolist() == [citables.hypergeometric(3, 20, 50).upper, pd.NA]


@pytest.mark.parametrize("kind", [float, "float32"])
def test_percentages_that_have_lost_their_zeros(kind):
    frame = pd.DataFrame({"pct": [25.0, 72.58, 0.0], "n": [400, 124, 300]}).astype({"pct": kind})
    assert annotate(frame, percent="pct", n="n").x.tolist() == [100, 90, 0]


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"x": "treated", "n": "cured"}, "index b: x = 20 is impossible"),
        ({"x": "cured"}, "with x=, give one of these: n=; failures=; exposure=; r=; n= and population="),
        ({"x": "healed", "n": 5}, "no column 'healed'"),
        ({"x": "cured", "n": pd.Series([1, 2])}, "must name a column"),
        ({"x": "cured", "n": True}, "no column 'True'"),
        ({"x": "cured", "n": 99, "exposur": 1}, "no argument or parameter exposur"),
        ({"x": "cured", "n": 99, "level": []}, "level is empty"),
        ({"x": "cured", "n": 99, "level": 0.8, "alpha": 0.1}, "disagree"),
    ],
)
def test_refusals(sites, given, named):
    with pytest.raises(InputError, match=named):
        annotate(sites, **given)


def test_only_a_frame_will_do():
    with pytest.raises(InputError, match="pandas DataFrame"):
        tally({"cured": [1]}, "cured")


def test_a_tally_is_that_of_pandas():
    random = np.random.default_rng(5)
    frame = pd.DataFrame(
        {
            "arm": pd.Categorical(random.choice(["new", "old"], 500)),
            "dose": random.choice([0.5, 2, np.nan], 500),
            "cured": random.random(500) < 0.3,
        }
    )
    expected = frame.groupby(["arm", "dose"], sort=False, dropna=False, observed=True).cured.agg(x="sum", n="size")
    for given in (frame, frame.set_index("arm")):
        with pytest.warns(UserWarning, match="'dose' is blank"):
            found = tally(given, outcome="cured", by=["arm", "dose"])
        pd.testing.assert_frame_equal(found.iloc[:, :4], expected.reset_index(), check_categorical=False)
    assert tally(found, x="x", n="n").iloc[0, :2].tolist() == [frame.cured.sum(), 500]


def test_other_codings_are_named_in_pythons_terms():
    frame = pd.DataFrame({"grade": [1, 2, 2, 3, -99]})
    with pytest.raises(InputError, match="give success="):
        tally(frame, "grade")
    with pytest.warns(UserWarning, match="index 4"):
        assert tally(frame, "grade", success=[2, 3], missing=-99).iloc[0, :2].tolist() == [3, 4]


@pytest.mark.parametrize("kind", [float, str])
def test_the_error_of_a_float_is_no_digit_of_a_percentage(kind):
    frame = pd.DataFrame({"p": (pd.Series([0.07, 0.62]) * 100).astype(kind), "n": [100, 5000]})
    frame.loc[1, "p"] = kind(62)
    with pytest.raises(InputError, match="every count from 3075 to 3125"):
        annotate(frame, percent="p", n="n")
    assert annotate(frame[:1], percent="p", n="n").x.tolist() == [7]


@pytest.mark.parametrize("kind", ["category", "Sparse[float32]", "float32[pyarrow]"])
def test_a_float32_proportion_in_any_wrapping(kind):
    frame = pd.DataFrame({"p": pd.Series([0.713, 0.625], dtype="float32").astype(kind), "n": 80})
    assert annotate(frame, proportion="p", n="n").x.tolist() == [57, 50]


@pytest.mark.filterwarnings("error")
def test_columns_with_several_levels():
    labels = pd.MultiIndex.from_tuples([("ward", ""), ("cured", 2026), ("cured", 2025), ("treated", "all")])
    frame = pd.DataFrame([["A", 3, 1, 20], ["A", 5, 2, 40]], columns=labels, index=[7, 7])
    for x in (("cured", 2026), "cured/2026"):
        found = annotate(frame, x=x, n="treated")
        pd.testing.assert_frame_equal(found.iloc[:, :4], frame)
        assert found["estimate"].tolist() == [0.15, 0.125]
    assert tally(frame, x=("cured", 2025), n="all", by="ward").iloc[0, :3].tolist() == ["A", 3, 60]
    with pytest.raises(InputError, match="'cured/2025'"):
        annotate(frame, x="cured", n="treated")


def test_zero():
    frame = pd.DataFrame({"flag": ["Y", None, "", np.nan], "k": ["-", "2", "–", None], "n": 10})
    with pytest.warns(UserWarning, match="give zero='blank'"):
        tally(frame[["flag"]], "flag", success="Y")
    for zero in ("blank", "", np.nan):
        assert tally(frame, "flag", success="Y", zero=zero).iloc[0, :2].tolist() == [1, 4]
    with pytest.warns(UserWarning, match="give zero='-' or zero='–' or zero='blank'"):
        annotate(frame, "k", "n")
    assert annotate(frame, "k", "n", zero=["-", "–", "blank"]).estimate.tolist() == [0, 0.2, 0, 0]
