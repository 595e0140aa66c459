"""`annotate` and `tally` for DataFrames. A frame is one more kind of sheet, so the commands' rules hold for it."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from citables import InputError
from citables._door import DEFAULT_LEVEL, is_array, level_of, read_level
from citables_tools._common.text import DECIMAL_MARKS
from citables_tools._counts.annotate import annotated
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.asked.question import Pooling, Question, Settings
from citables_tools._counts.asked.roles import quantities
from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.cells.columns import Columns, read_columns
from citables_tools._counts.tally import tallied
from citables_tools._files.contents.names import plain
from citables_tools._files.formats.dataframe import headings_of, read_frame, widened
from citables_tools._files.selection import selected
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.output_table import Extended
from citables_tools._files.sheets.request import Condition, Layout

Level = float | str


class _Unstated(str):
    """A default that can be told from the same text given by the caller."""


_USUAL_CONTRAST = _Unstated("difference")


def _name(label: object) -> str:
    return "/".join(headings_of(label))


def _several(values: Any) -> list[Any]:
    return [] if values is None else list(values) if is_array(values) or isinstance(values, set) else [values]


def _levels(level: object, alpha: object) -> list[float]:
    if alpha is not None and level is DEFAULT_LEVEL:
        levels = [level_of(DEFAULT_LEVEL, each) for each in _several(alpha)]
    else:
        levels = [read_level(each) if alpha is None else level_of(each, alpha) for each in _several(level)]
    if not levels:
        raise InputError("level is empty: give one such as 0.95")
    return list(dict.fromkeys(levels))


def _given(named: dict[str, object], others: dict[str, object]) -> dict[str, str]:
    """The text of each keyword that names a column or gives a number. `others` are those that no signature lists."""
    if unknown := sorted(others.keys() - quantities().keys()):
        raise InputError(f"there is no argument or parameter {unknown[0]}: choose from {', '.join(quantities())}")
    given = {name: value for name, value in (named | others).items() if value is not None}
    for name, value in given.items():
        if not isinstance(value, str | tuple | numbers.Number) and is_array(value):
            raise InputError(f"{name} must name a column of the frame, or be one number: add it with frame.assign")
    return {name: _name(widened(value)) for name, value in given.items()}


def _marks(given: object) -> list[object]:
    return [None if pd.isna(mark) is True else widened(mark) for mark in _several(given)]


def _layout(where: object, rows: object, missing: object, zero: object, decimal: str | None) -> Layout:
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    if not all(isinstance(text, str) for text in (*_several(where), *_several(rows))):
        raise InputError("where and rows take text, such as where='arm!=A' or rows='1-4', which counts from 1")
    return Layout(
        where=[Condition.parse(text) for text in _several(where)],
        rows=Lines.parse("rows", ",".join(_several(rows))) if _several(rows) else None,
        missing=_marks(missing),
        zero=_marks(zero),
        decimal_mark=decimal and DECIMAL_MARKS[decimal],
    )


def _with_index(frame: pd.DataFrame, asked_for: Sequence[Hashable]) -> pd.DataFrame:
    """The frame with the named levels of its index as its last columns, since ids and dates are often kept there.

    A level whose name could be taken for a column's is added only if it is asked for.
    """
    own: list[Hashable] = list(frame.columns)
    names: list[Any] = list(frame.index.names)
    taken = {plain(heading) for label in own for heading in headings_of(label)}
    added = {}
    for name in names:
        is_free = name is not None and name not in own and names.count(name) == 1
        if is_free and (name in asked_for or plain(name) not in taken):
            added[str(name)] = frame.index.get_level_values(name)
    return frame.assign(**added) if added else frame


def _columns(frame: pd.DataFrame, request: ColumnsAsked, index_places: Collection[int] = ()) -> Columns:
    sheet = read_frame(frame)
    sheet.places, sheet.index_places = sheet.header.locate(request), index_places
    return read_columns(selected(sheet, request), request)


def _positions(columns: Columns) -> Indices:
    """Where each of the rows that were read stands in the frame."""
    return np.asarray(columns.source.lines, np.intp) - 1


def _labels(frame: pd.DataFrame, given: object) -> list[Any]:
    """One column or several. A tuple is one, if the frame has such a column."""
    own: list[Hashable] = list(frame.columns)
    return [given] if isinstance(given, tuple) and given in own else _several(given)


def _check(frame: object) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__module__}.{type(frame).__name__}")


def _with_added(frame: pd.DataFrame, table: Extended) -> pd.DataFrame:
    added: dict[str, Any] = {}
    for name, (values, whole) in table.added.items():
        if whole:
            added[name] = pd.Series(values).astype("Int64").array if pd.isna(values).any() else values.astype("int64")
        else:
            added[name] = values.copy()
    if frame.columns.nlevels == 1:
        return frame.assign(**added)
    labels = [(name, *[""] * (frame.columns.nlevels - 1)) for name in added]
    new = pd.DataFrame(added, index=frame.index)
    new.columns = pd.MultiIndex.from_tuples(labels, names=frame.columns.names)
    return pd.concat([frame, new], axis=1)


def annotate(
    frame: pd.DataFrame,
    x: Hashable = None,
    n: Hashable = None,
    *,
    failures: Hashable = None,
    percent: Hashable = None,
    proportion: Hashable = None,
    x2: Hashable = None,
    n2: Hashable = None,
    failures2: Hashable = None,
    exposure2: Hashable = None,
    contrast: str | None = None,
    per: float | None = None,
    level: Level | Sequence[Level] = DEFAULT_LEVEL,
    method: str | None = None,
    side: str = "both",
    where: str | Sequence[str] | None = None,
    rows: str | None = None,
    missing: object = None,
    zero: object = None,
    decimal: str | None = None,
    **others: object,
) -> pd.DataFrame:
    """A copy of a frame of counts, with an estimate and limits for each row.

    Parameters
    ----------
    frame : DataFrame
    x, failures : column name
        Successes or events; and failures, in place of n.
    percent, proportion : column name
        x as a rounded share of n. Just one whole count must give each figure.
    n, **others : column name or number
        What goes with x decides the distribution: ``n``, ``exposure``, ``r``, or ``n`` and ``population``.
        The method's parameters, such as ``background``, are given likewise. ``alpha`` and ``seed`` are numbers.
    x2, n2, failures2, exposure2 : column name
        A second, independent group in the same row, which the first is set against. n2 and exposure2 can be numbers.
    contrast : {"difference", "ratio", "odds_ratio", "rate_ratio"}
        How two groups are compared. The default is the difference, or with exposures the rate ratio.
    per : float
        Multiplies a proportion, a rate or a difference.
    level : float, or a list of them
        Each of several gets its own columns, such as ``lower_90`` and ``upper_90``.
    method, side : str
        As for `citables.binomial`. The default method is that of the distribution, or of the contrast.
    where : str, or a list of them
        ``"arm=A"`` keeps only the rows that have that value, and ``"arm!=A"`` leaves them out.
    rows : str
        The rows to read, counting from 1, such as ``"1-4,7"``. `tally` drops none of these as a total.
    missing : value, or a list of them
        What stands for no count, besides the usual marks. Such a row has NaN for its limits, with one warning.
    zero : value, or a list of them
        What stands for a count of 0, or for a failure, such as ``"-"``. ``"blank"`` is an empty or missing cell.
    decimal : {".", ","}
        The decimal mark of numbers that are held as text, if they do not show it.

    Returns
    -------
    DataFrame
        The frame's columns, and then ``estimate``, ``lower``, ``upper``, ``level`` and ``method``.

    Examples
    --------
    >>> import pandas as pd
    >>> sites = pd.DataFrame({"site": ["Lyon", "Oslo"], "cured": [3, 41], "treated": [20, 41]})
    >>> annotate(sites, x="cured", n="treated").round(4)
       site  cured  treated  estimate   lower   upper  level method
    0  Lyon      3       20      0.15  0.0422  0.3722   0.95    lco
    1  Oslo     41       41      1.00  0.9182  1.0000   0.95    lco
    """
    _check(frame)
    settings = Settings(
        _levels(level, others.pop("alpha", None)), method, side, per, others.pop("seed", None), contrast
    )
    first: dict[str, object] = {"x": x, "n": n, "failures": failures, "percent": percent, "proportion": proportion}
    second = {"x2": x2, "n2": n2, "failures2": failures2, "exposure2": exposure2}
    question = Question(_given(first | second, others), settings)
    columns = _columns(frame, question.request(_layout(where, rows, missing, zero, decimal)))
    table, account = annotated(columns, question)
    account.warn()
    return _with_added(frame if len(columns.source) == len(frame) else frame.iloc[_positions(columns)], table)


def tally(
    frame: pd.DataFrame,
    outcome: Hashable = None,
    by: Hashable | Iterable[Hashable] = None,
    *,
    success: object = None,
    id: Hashable | Iterable[Hashable] = None,
    repeats: str | None = None,
    frequency: Hashable = None,
    versus: Any = None,
    outcome2: Hashable = None,
    contrast: str = _USUAL_CONTRAST,
    x: Hashable = None,
    n: Hashable = None,
    failures: Hashable = None,
    percent: Hashable = None,
    proportion: Hashable = None,
    per: float | None = None,
    level: Level | Sequence[Level] = DEFAULT_LEVEL,
    method: str | None = None,
    side: str = "both",
    where: str | Sequence[str] | None = None,
    rows: str | None = None,
    missing: object = None,
    zero: object = None,
    decimal: str | None = None,
    **others: object,
) -> pd.DataFrame:
    """Count outcomes, or add up counts, and give a row with x, n and limits for each group.

    Each row is taken for a new, independent trial, unless `id`, `frequency` or `outcome2` says otherwise.

    Parameters
    ----------
    frame : DataFrame
    outcome : column name
        One outcome in each row. Missing ones are left out of n, with a warning. Without it, give counts.
    by : column name, or a list of them
        Levels of the index will do too. Groups come in the order that they first appear. Without it, there is one.
    success : value, or a list of them
        The outcomes to count, unless they are coded as 1/0, true/false, yes/no or Y/N.
    id : column name, or a list of them
        The columns, or levels of the index, that name the unit: a patient, or a question. A unit that comes twice in
        a group is an error, unless `repeats` is given.
    repeats : {"any", "all", "each"}
        A unit counts once, as a success if any, or all, of its rows are. Or else each row is a trial of its own.
    frequency : column name
        How many like outcomes each row stands for. It must be whole, and cannot be a survey weight.
    versus : value
        Set each other value of the last `by` column against this one, whose counts are added as x2 and n2.
    outcome2 : column name
        Each row is a pair, and this is its second outcome. The limits are for the first proportion less the second.
    contrast : {"difference", "ratio", "odds_ratio", "rate_ratio", "paired_difference"}
        With an exposure, the default and only one is the rate ratio. ``"paired_difference"``, with `id` and `versus`,
        is for groups that have the same units. The others are for independent groups.
    x, n, failures, percent, proportion, per, level, method, side, where, rows, missing, zero, decimal, **others
        As for `annotate`.

    Returns
    -------
    DataFrame
        The `by` columns, ``x``, ``n`` and the limits. A comparison has ``x2`` and ``n2`` too, and a paired one
        ``first_only`` and ``second_only``. ``attrs["summary"]`` says what was counted, and what was added across.

    Examples
    --------
    >>> import pandas as pd
    >>> subjects = pd.DataFrame({"arm": ["drug", "drug", "drug", "control"], "cured": [True, False, True, False]})
    >>> tally(subjects, outcome="cured", by="arm").round(4)
           arm  x  n  estimate   lower  upper  level method
    0     drug  2  3    0.6667  0.1354  0.983   0.95    lco
    1  control  0  1    0.0000  0.0000  0.950   0.95    lco
    >>> tries = pd.DataFrame({"task": [1, 1, 2, 2], "passed": [0, 1, 0, 0]})
    >>> tally(tries, outcome="passed", id="task", repeats="any")[["x", "n"]]
       x  n
    0  1  2
    """
    _check(frame)
    groups, ids, width = _labels(frame, by), _labels(frame, id), len(frame.columns)
    frame = _with_index(frame, [*groups, *ids])
    # Where nothing is compared, the default contrast may be spelled out and still ask for nothing.
    unstated = contrast is _USUAL_CONTRAST or (versus is None and outcome2 is None and contrast == _USUAL_CONTRAST)
    levels = _levels(level, others.pop("alpha", None))
    settings = Settings(levels, method, side, per, others.pop("seed", None), None if unstated else contrast)
    pooling = Pooling(
        list(map(_name, groups)), _several(success), versus, list(dict.fromkeys(map(_name, ids))), repeats
    )
    counts: dict[str, object] = {"x": x, "n": n, "failures": failures, "percent": percent, "proportion": proportion}
    outcomes = {"outcome": outcome, "outcome2": outcome2, "frequency": frequency}
    question = Question(_given(counts | outcomes, others), settings, pooling)
    request = question.request(_layout(where, rows, missing, zero, decimal))
    columns = _columns(frame, request, index_places=range(width, len(frame.columns)))
    table, first_rows, account = tallied(columns, question)
    account.warn()
    labels = frame.iloc[_positions(columns)[first_rows], [columns.labels[name].place for name in pooling.by]]
    result = _with_added(labels.reset_index(drop=True), table)
    result.attrs = {**result.attrs, "summary": account.summary()}
    return result
