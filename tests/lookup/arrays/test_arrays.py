"""Lists, arrays and Series: each element is its scalar answer."""

import copy
import pickle
from array import array
from collections import UserDict, deque
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import citables
from citables import InputError, binomial, negative_binomial, poisson
from citables_generator._catalogue.method import Method

KINDS = pytest.mark.parametrize("kind", [list, np.array, pd.Series])


@KINDS
@pytest.mark.parametrize("side", ["both", "lower", "upper"])
@pytest.mark.parametrize(
    ("ask", "sizes", "terms"),
    [
        (binomial, [20, 500, 501, 10**6, 41], {}),
        (binomial, [20, 500, 31, 10**6, 41], {"method": "stevens", "y": 0.3}),
        (poisson, [1, 0.5, 7e9, 2, 3], {"method": "moved_score"}),
        (negative_binomial, [1, 30, 31, 5, 30], {}),
    ],
)
def test_elements_equal_scalar_answers(kind, ask, sizes, terms, side):
    counts = [3, 500, 0, 1250, 41]
    found = ask(kind(counts), kind(sizes), side=side, **terms).to_frame().to_dict("records")
    assert found == [ask(x, size, side=side, **terms).to_dict() for x, size in zip(counts, sizes, strict=True)]
    assert side != "both" or {row["source"] for row in found} == {"table", "computed"}


@KINDS
def test_details_and_draws_are_per_element(kind):
    answer = binomial(kind([3, 3, 17]), 20, method="shortest_randomized", seed=5)
    assert len(set(answer.y)) == 3
    assert answer.y[0] == binomial(3, 20, method="shortest_randomized", seed=5).y
    again = binomial(17, 20, method="shortest_randomized", y=answer.y[2])
    assert (answer.lower[2], answer.gamma1[2]) == (again.lower, again.gamma1)
    assert list(binomial(3, 20, method="stevens", y=kind([0.3, 0.35])).source) == ["table", "computed"]


def test_shapes_and_types():
    assert type(binomial(range(3), (5,)).lower) is list
    assert binomial([], 5).lower == []
    assert binomial(np.array([], int), 5).lower.shape == (0,)
    grid = binomial(np.arange(3)[:, None], [10, 2000])
    assert (grid.lower.shape, grid.upper[2, 1]) == ((3, 2), binomial(2, 2000).upper)
    assert binomial([[1], [2]], 5).lower.shape == (2, 1)
    assert binomial(np.array([200], np.uint8), np.array([255], np.uint8)).lower[0] == binomial(200, 255).lower
    counts = np.array([1.0, np.nan])
    with pytest.warns(UserWarning, match="1 of 2"):
        binomial(counts, np.array([0.0, 5.0])[::-1])
    assert counts[0] == 1


def test_series_keep_their_index_and_pair_by_label():
    x, n = pd.Series([3, 0], index=["a", "b"]), pd.Series([18, 20], index=["b", "a"])
    frame = binomial(x, n).to_frame()
    assert frame.index.tolist() == ["a", "b"]
    assert frame.loc["a", "upper"] == binomial(3, 20).upper
    with pytest.raises(InputError, match="index of n"):
        binomial(x, pd.Series([18, 20]))


@pytest.mark.parametrize(
    "x",
    [
        [3, None, 0, float("nan")],
        np.array([3, np.nan, 0, np.nan]),
        np.ma.array([3, 99, 0, 99], mask=[0, 1, 0, 1]),
        pd.Series([3, pd.NA, 0, pd.NA], dtype="Int64"),
        pd.Series([3, pd.NA, 0, None], dtype=object),
    ],
)
def test_missing_values_and_no_trials_give_nan_and_one_warning(x):
    with pytest.warns(UserWarning, match="3 of 4") as warned:
        answer = binomial(x, [20, 12, 0, 0], side="lower")
    assert [warning.filename for warning in warned] == [__file__]
    assert list(answer.source) == ["table", "missing", "missing", "missing"]
    assert np.isnan([answer.lower, answer.upper, answer.estimate]).tolist() == [[False, True, True, True]] * 3


@KINDS
@pytest.mark.parametrize(
    ("ask", "x", "size"),
    [
        (binomial, 21, 20),
        (binomial, 2.5, 20),
        (binomial, -1, 20),
        (binomial, 1, 0),
        (binomial, 1, 20.5),
        (binomial, np.nan, -3),
        (binomial, np.inf, 20),
        (binomial, 1, 10**12 + 1),
        (poisson, 1, 0),
        (poisson, 1, -0.5),
        (negative_binomial, 1, 0.5),
    ],
)
def test_an_impossible_count_names_its_position(kind, ask, x, size):
    with pytest.raises(InputError, match="position 2"):
        ask(kind([1, 1, x]), kind([5, 5, size]))


@pytest.mark.parametrize("x", [[1, True], np.array([True, False]), ["1", "2"], pd.Series(["1", "2"]), [1, [2, 3]]])
def test_booleans_and_text_are_not_counts(x):
    with pytest.raises(InputError, match="position"):
        binomial(x, 5)


@KINDS
def test_lengths_must_match(kind):
    with pytest.raises(InputError, match=r"x.*2.*n.*3"):
        binomial(kind([1, 2]), kind([5, 5, 5]))


@KINDS
def test_misses_are_computed_in_one_call(kind, monkeypatch):
    calls, compute = [], Method.compute
    monkeypatch.setattr(Method, "compute", lambda self, x, *rest: calls.append(len(x)) or compute(self, x, *rest))
    binomial(kind([1, 2, 3, 4] * 50), kind([20, 600, 700, 800] * 50))
    assert calls == [150]


@KINDS
def test_error_bars(kind):
    one = binomial(3, 20)
    assert one.error_bars() == [[0.15 - one.lower], [one.upper - 0.15]]
    assert np.array(binomial(kind([3, 0, 1]), 20).error_bars())[:, :1].tolist() == one.error_bars()
    assert np.min(citables.binomial(kind([0, 0]), 20, method="stevens", y=0.999).error_bars()) == 0


@pytest.mark.parametrize(
    "kind",
    [pl.Series, pa.array, lambda x: pa.chunked_array([x[:1], x[1:]]), lambda x: pd.array(x, "Int64"), pd.Index],
)
def test_other_libraries_arrays_with_their_nulls(kind):
    with pytest.warns(UserWarning, match="1 of 3"):
        answer = binomial(kind([3, None, 77]), kind([20, 20, 812]))
    np.testing.assert_equal(answer.upper, np.array([binomial(3, 20).upper, np.nan, binomial(77, 812).upper]))


@pytest.mark.parametrize("x", [array("i", [3, 4]), deque([3, 4]), memoryview(array("d", [3, 4]))])
def test_the_standard_librarys_arrays(x):
    assert binomial(x, 20).lower.tolist() == binomial([3, 4], 20).lower


def test_a_long_list_is_a_short_one_repeated():
    for ask, rest in ((binomial, [812]), (citables.hypergeometric, [20, 777])):
        assert repr(ask([3, 4] * 100, *rest).upper) == repr(ask([3, 4], *rest).upper * 100)


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize("outcomes", [[True, False, False], [1, 0, 0], [1.0, 0.0, 0.0], ["Yes", "no", "NO"]])
def test_one_vector_of_outcomes(kind, outcomes):
    assert binomial(kind(outcomes), level=0.9) == binomial(1, 3, level=0.9)
    with pytest.warns(UserWarning, match="1 of 4.*left out of n"):
        assert binomial(kind([*outcomes, None])) == binomial(1, 3)


@pytest.mark.parametrize(
    ("x", "cause"),
    [(3, "n is missing"), ([3, 20], "it has 3, 20"), ([], "no outcomes"), (np.eye(2), "flat"), (["R"], "it has 'R'")],
)
def test_what_is_not_outcomes(x, cause):
    with pytest.raises(InputError, match=cause):
        binomial(x)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("narrow", [np.float32, np.float16])
def test_narrow_floats_are_read_as_they_are_alone(narrow):
    assert poisson(np.array([3], narrow), np.array([0.1], narrow)).upper[0] == poisson(3, 0.1).upper
    with pytest.raises(InputError, match="exposure must be"):
        poisson([3], np.array([np.inf], narrow))


def test_the_keys_of_a_mapping_are_not_counts():
    with pytest.raises(InputError, match="x must be a whole number"):
        binomial(UserDict({0: 3, 1: 4}), 20)


@KINDS
@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda answer: pickle.loads(pickle.dumps(answer))])
def test_an_answer_is_copied_whole_before_any_field_is_read(kind, again):
    found = again(binomial(kind([3, 77]), [20, 812]))
    assert (list(found.source), list(found.estimate)) == (["table", "computed"], [3 / 20, 77 / 812])
    assert found == binomial(kind([3, 77]), [20, 812])


def test_a_pickle_that_names_the_released_module_of_labels_opens():
    answer = binomial(pd.DataFrame({"a": [3, 4]}, index=["u", "v"]), 20)
    now = pickle.dumps(answer, protocol=0)
    released = now.replace(b"citables._arrays.labels", b"citables._labels")
    assert released != now
    assert b"citables._arrays" not in released
    assert list(pickle.loads(released).to_frame().index) == [("u", "a"), ("v", "a")]


def test_fields_can_be_changed():
    answer = binomial(np.array([3, 77]), 812)
    answer.source[0], answer.estimate[0] = "mine", 0.5
    assert (answer.source[0], answer.estimate[0]) == ("mine", 0.5)
    answer.source, answer.estimate = "ours", 0.25
    assert answer.to_dict().items() >= {"source": "ours", "estimate": 0.25}.items()


@pytest.mark.parametrize(
    "method",
    [method for method in citables.methods() if method.light and method.distribution != "hypergeometric"],
    ids=lambda method: f"{method.distribution}-{method.name}",
)
def test_each_array_of_an_answer_is_its_own(method):
    x, n, ask = np.array([0.0, 3, 600]), np.full(3, 812.0), getattr(citables, method.distribution)
    cell = (x, n) if method.distribution in ("binomial", "poisson", "negative_binomial") else (x, n, n - 1, n)
    cell = (x, n - 700, n) if method.distribution == "paired_difference" else cell
    expected, answer = (ask(*cell, method=method.name, level=0.93) for _ in range(2))
    estimates = expected.estimate.tolist()
    for column in (x, n, *(getattr(answer, name) for name in method.parameters)):
        column[:] = 1
    assert answer.estimate.tolist() == estimates
    fields = [field for field in answer.to_dict().values() if isinstance(field, np.ndarray)]
    assert all(field.flags.writeable for field in fields)
    assert not any(np.shares_memory(*pair) for pair in combinations([x, n, *fields], 2))


@pytest.mark.parametrize(
    ("x", "n", "cause"), [(10**13, 20, "too large"), (10**13, np.nan, "too large"), (-1, 20, "whole")]
)
@pytest.mark.parametrize("kind", [list, np.array])
def test_one_bad_count_among_many_is_found(kind, x, n, cause):
    with pytest.raises(InputError, match=f"at position 200: x.*{cause}"):
        binomial(kind([3] * 200 + [x]), kind([20] * 200 + [n]))


def test_more_closed_forms_than_go_in_one_batch():
    n = 300_000
    answer = binomial(np.arange(n + 1), n, method="wilson")
    for x in (0, n // 2, 2**18 - 1, 2**18, n):
        assert (answer.lower[x], answer.upper[x]) == tuple(binomial(x, n, method="wilson"))
