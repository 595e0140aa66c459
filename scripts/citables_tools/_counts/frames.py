"""`annotate` and `tally` for DataFrames. A frame is one more kind of sheet, so the commands' rules hold for it."""

from __future__ import annotations

import numbers
import re
import shlex
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from citables import InputError
from citables._door import DEFAULT_LEVEL, is_array, level_of, read_level
from citables_tools._common.text import DECIMAL_MARKS
from citables_tools._counts.annotate import Answer, annotated
from citables_tools._counts.columns import Columns
from citables_tools._counts.group_sums import group_sums
from citables_tools._counts.question import Question, quantities
from citables_tools._counts.tally import tallied
from citables_tools._counts.versus import read_versus
from citables_tools._files.dataframe import headings_of, read_frame
from citables_tools._files.request import Layout, Request

Level = float | str


class _Unstated(str):
    """A default that can be told from the same text given by the caller."""


_USUAL_CONTRAST = _Unstated("difference")
_FLAG = re.compile(r"(?<![\w'-])--([a-z]+(?:-[a-z])?)\b")
#: A flag and its value, as `typed_flag` writes them.
_WITH_TEXT = re.compile(r"""--(zero|missing)[ =](?=\S)(?!with |names |and )((?:'[^']*'|"'"|[\w@%+=./-])+)""")


def _as_keywords(message: object) -> str:
    """The shared code speaks of flags."""
    text = _WITH_TEXT.sub(lambda found: f"{found[1]}={shlex.split(found[2])[0]!r}", str(message))
    return _FLAG.sub(lambda found: found[1].replace("-", "_") + "=", text)


@contextmanager
def _in_python_terms() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_as_keywords(error)) from None


def _name(label: object) -> str:
    return "/".join(headings_of(label))


def _several(values: Any) -> list[Any]:
    return [] if values is None else list(values) if is_array(values) or isinstance(values, set) else [values]


def _question(
    roles: dict[str, object], level: object, method: str | None, side: str, per: object, others: dict[str, object]
) -> Question:
    alpha, seed = others.pop("alpha", None), others.pop("seed", None)
    if unknown := sorted(others.keys() - quantities().keys()):
        raise InputError(f"there is no argument or parameter {unknown[0]}: choose from {', '.join(quantities())}")
    if alpha is not None and level is DEFAULT_LEVEL:
        levels = [level_of(DEFAULT_LEVEL, each) for each in _several(alpha)]
    else:
        levels = [read_level(each) if alpha is None else level_of(each, alpha) for each in _several(level)]
    if not levels:
        raise InputError("level is empty: give one such as 0.95")
    given = {name: value for name, value in (roles | others).items() if value is not None}
    for name, value in given.items():
        if not isinstance(value, str | tuple | numbers.Number) and is_array(value):
            raise InputError(f"{name} must name a column of the frame, or be one number: add it with frame.assign")
    texts = {name: _name(value) for name, value in given.items()}
    return Question(texts, list(dict.fromkeys(levels)), method, side, per, seed)


def _layout(decimal: str | None, missing: object, zero: object) -> Layout:
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    zeros = [None if pd.isna(mark) is True else mark for mark in _several(zero)]
    return Layout(decimal_mark=decimal and DECIMAL_MARKS[decimal], missing=_several(missing), zero=zeros)


def _columns(frame: pd.DataFrame, request: Request) -> Columns:
    sheet = read_frame(frame)
    sheet.places = sheet.header.locate(request)
    return Columns(sheet, request)


def _check(frame: object) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__module__}.{type(frame).__name__}")


def _with_added(frame: pd.DataFrame, result: Answer) -> pd.DataFrame:
    for message in result.warnings:
        warnings.warn(_as_keywords(message), stacklevel=3)
    added: dict[str, Any] = {}
    for name, (values, whole) in result.table.added.items():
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
    per: float | None = None,
    level: Level | Sequence[Level] = DEFAULT_LEVEL,
    method: str | None = None,
    side: str = "both",
    missing: object = None,
    zero: object = None,
    decimal: str | None = None,
    **others: object,
) -> pd.DataFrame:
    """A copy of a frame of counts, with an estimate and limits for each row.

    Parameters
    ----------
    x, failures : column name
        Successes or events; and failures, in place of n.
    percent, proportion : column name
        x as a rounded share of n. Just one whole count must give each figure.
    n, **others : column name or number
        What goes with x decides the distribution: ``n``, ``exposure``, ``r``, or ``n`` and ``population``.
        The method's parameters, such as ``background``, are given likewise. ``alpha`` and ``seed`` are numbers.
    per : float
        Multiplies a proportion or a rate.
    level : float, or a list of them
        Each of several gets its own columns, such as ``lower_90`` and ``upper_90``.
    method, side : str
        As for `citables.binomial`. The default method is the distribution's.
    missing : value, or a list of them
        What stands for no count, besides the usual marks. Such a row has NaN for its limits, with one warning.
    zero : value, or a list of them
        What stands for a count of 0, or for a failure, such as ``"-"``. ``"blank"`` is an empty or missing cell.
    decimal : {".", ","}
        The decimal mark of numbers that are held as text, if they do not show it.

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
    roles: dict[str, object] = {"x": x, "n": n, "failures": failures, "percent": percent, "proportion": proportion}
    with _in_python_terms():
        question = _question(roles, level, method, side, per, others)
        result = annotated(_columns(frame, question.request(_layout(decimal, missing, zero))), question)
    return _with_added(frame, result)


def tally(
    frame: pd.DataFrame,
    outcome: Hashable = None,
    by: Hashable | Iterable[Hashable] = None,
    *,
    success: object = None,
    versus: Any = None,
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
    missing: object = None,
    zero: object = None,
    decimal: str | None = None,
    **others: object,
) -> pd.DataFrame:
    """Count outcomes, or add up counts, and give a row with x, n and limits for each group.

    Parameters
    ----------
    outcome : column name
        One outcome in each row. Missing ones are left out of n, with a warning. Without it, give counts as for
        `annotate`, which explains the other arguments.
    by : column name, or a list of them
        Levels of the index will do too. Groups come in the order that they first appear. Without it, there is one.
    success : value, or a list of them
        The outcomes to count, unless they are coded as 1/0, true/false or yes/no.
    versus : value
        Set each other value of the last ``by`` column against this one, whose counts are added as x2 and n2. The groups
        must be independent: paired data, such as two models on the same questions, and strata need other methods.
    contrast : {"difference", "ratio", "odds_ratio", "rate_ratio"}
        With an exposure, the default and only one is the rate ratio. ``method`` is then one of the contrast's.

    Examples
    --------
    >>> import pandas as pd
    >>> subjects = pd.DataFrame({"arm": ["drug", "drug", "drug", "control"], "cured": [True, False, True, False]})
    >>> tally(subjects, outcome="cured", by="arm").round(4)
           arm  x  n  estimate   lower  upper  level method
    0     drug  2  3    0.6667  0.1354  0.983   0.95    lco
    1  control  0  1    0.0000  0.0000  0.950   0.95    lco
    """
    _check(frame)
    own: list[Hashable] = list(frame.columns)
    labels: list[Any] = [by] if isinstance(by, tuple) and by in own else _several(by)
    if in_index := [label for label in labels if label in frame.index.names and label not in own]:
        frame = frame.assign(**{str(label): frame.index.get_level_values(label) for label in in_index})
    roles: dict[str, object] = {"x": x, "n": n, "failures": failures, "percent": percent, "proportion": proportion}
    names = list(map(_name, labels))
    with _in_python_terms():
        question = _question(roles | {"outcome": outcome}, level, method if versus is None else None, side, per, others)
        # Without a group to compare with, the default may be spelled out and still ask for nothing.
        unstated = contrast is _USUAL_CONTRAST or (versus is None and contrast == _USUAL_CONTRAST)
        comparison = read_versus(question, names, versus, None if unstated else contrast, method)
        columns = _columns(frame, question.request(_layout(decimal, missing, zero), names))
        summed = group_sums(columns, question, names, _several(success))
        result = tallied(summed, question, comparison)
    places = [columns.sheet.places[name] for name in names]
    return _with_added(frame.iloc[summed.groups.first, places].reset_index(drop=True), result)
