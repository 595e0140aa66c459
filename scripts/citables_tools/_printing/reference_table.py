"""Reference tables for print: one method's rounded limits, with a caption that says what they are."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import citables
from citables import InputError
from citables._door import match_name, not_installed, procedure, refuse_pairs
from citables_generator import Distribution, replacing
from citables_tools._common.option import Option
from citables_tools._common.ranges import read_levels
from citables_tools._common.which_distribution import distribution_for
from citables_tools._files.formats.delimited.writing import write_delimited
from citables_tools._files.writing import save_table
from citables_tools._printing.latex import as_latex
from citables_tools._printing.layout import ENDS, TableLayout, as_markdown, as_plain_text, label
from citables_tools._printing.one_count import OneCount
from citables_tools._printing.request import Place, TableRequest
from citables_tools._printing.rounding import Rounding
from citables_tools._printing.two_counts import TwoCounts

if TYPE_CHECKING:
    import pandas as pd

_FORMATS = {name: name for name in ("text", "markdown", "latex", "csv", "xlsx")}
_FORMATS |= {"txt": "text", "md": "markdown", "tex": "latex"}
_MOST_LEVELS_NAMED = 12


def format_for(path: Path | None, named: str | None) -> str:
    """The format that is named, or else the one of the file's extension."""
    kind = match_name(named or (path.suffix[1:] if path else "text"), _FORMATS, "format")
    if kind == "xlsx" and path is None:
        raise InputError(f"xlsx needs a file: give {Option('out', 'NAME.xlsx')}")
    if kind == "xlsx" and path and path.suffix.lower() != ".xlsx":
        raise InputError(f"xlsx cannot be saved as {path}: end the name in .xlsx")
    return kind


def _groups(distribution: Distribution) -> list[str]:
    if distribution.bounded:
        return ["The first group has x of n, and the second x2 of n2."]
    return ["The first group has x events, and the second x2.", "Multiply by the second's exposure over the first's."]


class ReferenceTable:
    """What `reference_table` returns. `print` shows it, and so does a notebook.

    Its methods give the table in each format. CSV, xlsx and the DataFrame have no caption, so each of their rows
    gives its level, method and data version.

    Examples
    --------
    >>> from citables_tools import reference_table
    >>> print(reference_table(2, method="wilson", digits=2))
    Confidence limits for a binomial proportion at 95%.
    ...
    n  x  95% lower  95% upper
    2  0       0.00       0.66
    2  1       0.09       0.91
    2  2       0.34       1.00
    """

    def __init__(
        self, request: TableRequest, limits: dict[Place, tuple[str, str]], *, matrix: bool, percent: bool
    ) -> None:
        self._request, self._limits, self._matrix, self._percent = request, limits, matrix, percent
        self._fixed = {name: values[0] for name, values in request.keys.items() if len(values) == 1}
        name, folders = f"{request.distribution.name}/{request.first.name}", citables.provenance()
        versions = {folder["data_version"] for folder in folders if name in folder["tables"] or folder is folders[-1]}
        self._version = " and ".join(sorted(versions))

    def _layout(self) -> TableLayout:
        request, side = self._request, self._request.first.side
        varying = [axis for axis in request.axes[1:] if axis not in self._fixed]
        if not self._matrix:
            return TableLayout(self._limits, request.axes, varying, "level", matrix=False, ends=ENDS)
        listed = [name for name in request.keys if name not in self._fixed]
        if request.distribution.bounded or request.distribution.compares:
            # The last count goes across, and the sample sizes go down.
            across = request.axes[-1]
        else:
            # The counts go down. Across goes the last parameter that has several values, or else r, or else the level.
            across = ["level", *varying[:-1], *listed][-1]
        levels = ["level"] if len(request.procedures) > 1 else []
        down = [axis for axis in (*levels, *varying) if axis != across]
        return TableLayout(
            self._limits, request.axes, down, across, matrix=True, ends=ENDS if side == "both" else [side]
        )

    def _caption(self) -> list[str]:
        first, distribution = self._request.first, self._request.distribution
        kind = "Confidence limits" if first.side == "both" else f"One-sided {first.side} confidence bounds"
        levels = [label("level", chosen.level) for chosen in self._request.procedures]
        at = ", ".join(levels) if len(levels) <= _MOST_LEVELS_NAMED else f"{len(levels)} levels"
        whole = f" of the {distribution.ceiling}" if isinstance(distribution.ceiling, str) else ""
        units = f", in per cent{whole}," if self._percent else ""
        less = f", less the {distribution.less}," if distribution.less in self._request.keys else ""
        settings = [f"{name} = {label(name, value)}" for name, value in self._fixed.items()]
        is_rounded = self._percent or not distribution.whole_limits
        rounded = ", and limits are rounded outward to keep it so" if is_rounded else ""
        return [
            f"{kind} for {distribution.limits_for}{less}{units} at {at}.",
            *(_groups(distribution) if distribution.compares else ()),
            f"Method: {', '.join([first.name, *settings])}, after {first.method.citation}.",
            f"Coverage is guaranteed{rounded}." if first.method.strict else "Coverage is not guaranteed.",
            f"From citables, data version {self._version}.",
        ]

    def _columns(self, number: Callable[[str], object]) -> dict[str, list[object]]:
        request, first = self._request, self._request.first
        if self._matrix:
            layout = self._layout()
            places, axes = list(layout.rows), layout.down
            limits = {
                f"{layout.across}={label(layout.across, column)} {end}": [
                    number(row[column][at]) if column in row else None for row in layout.rows.values()
                ]
                for column in layout.columns
                for at, end in enumerate(layout.ends)
            }
        else:
            places, axes = list(self._limits), request.axes
            limits = {end: [number(pair[at]) for pair in self._limits.values()] for at, end in enumerate(ENDS)}
        stub: dict[str, list[object]] = {
            axis: [place[at] for place in places] for at, axis in enumerate(axes) if axis not in self._fixed
        }
        constants: dict[str, object] = {"level": first.level} if len(request.procedures) == 1 else {}
        constants |= {"unit": "percent"} if self._percent else {}
        # The contrasts of two groups have the same columns, and share names of methods.
        constants |= {"distribution": request.distribution.name} if request.distribution.compares else {}
        constants |= {"method": first.name, **self._fixed, "side": first.side, "data_version": self._version}
        return stub | limits | {name: [value] * len(places) for name, value in constants.items()}

    def _lines(self, write: Callable[[TableLayout, Sequence[str]], Iterable[str]]) -> str:
        return "".join(f"{line}\n" for line in write(self._layout(), self._caption()))

    def to_text(self) -> str:
        """The table as plain text.

        Returns
        -------
        str
            The caption, a blank line, and aligned columns.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> reference_table(2, method="wilson", digits=2).to_text().splitlines()[-1]
        '2  2       0.34       1.00'
        """
        return self._lines(as_plain_text)

    def to_markdown(self) -> str:
        """The table as Markdown.

        Returns
        -------
        str
            The caption as a paragraph, and a pipe table.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> reference_table(2, method="wilson", digits=2).to_markdown().splitlines()[-1]
        '| 2 | 2 | 0.34 | 1.00 |'
        """
        return self._lines(as_markdown)

    def to_latex(self) -> str:
        r"""The table as LaTeX.

        Returns
        -------
        str
            A whole document, which needs the packages booktabs, longtable and geometry.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> print(reference_table(2, method="wilson", digits=2).to_latex())
        \documentclass{article}
        ...
        2 & 2 & 0.34 & 1.00 \\
        ...
        """
        return self._lines(as_latex)

    def to_csv(self) -> str:
        """The table as CSV.

        Returns
        -------
        str
            A header, and a row for each level and cell, or for each row of a matrix.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> reference_table(2, method="wilson").to_csv().splitlines()[0]
        'level,n,x,lower,upper,method,side,data_version'
        """
        columns, text = self._columns(str), io.StringIO(newline="")
        write_delimited(text, list(columns), [list(columns.values())])
        return text.getvalue()

    def to_frame(self) -> pd.DataFrame:
        """The table as a DataFrame.

        Returns
        -------
        pandas.DataFrame
            The columns of `to_csv`. The limits are numbers, rounded as they are printed.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> reference_table(2, method="wilson", digits=2).to_frame().upper.tolist()
        [0.66, 0.91, 1.0]
        """
        try:
            import pandas as pd
        except ImportError as error:
            raise not_installed(error, "to_frame") from None
        return pd.DataFrame(self._columns(self._number))

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the table to a file. If that fails, no partial file is left.

        Parameters
        ----------
        path : str or path
            The file. One that exists is replaced.
        format : {"text", "csv", "markdown", "latex", "xlsx"}, optional
            By default the format of the extension: .txt, .csv, .md, .tex or .xlsx.

        Examples
        --------
        >>> from citables_tools import reference_table
        >>> reference_table("1-20", levels=[0.9, 0.95]).save("limits.tex")
        """
        path = Path(path)
        if (kind := format_for(path, format)) == "xlsx":
            columns = self._columns(self._number)
            save_table(path, list(columns), [list(columns.values())])
            return
        content = written_as(self, kind).encode()
        with replacing(path) as temporary:
            temporary.write_bytes(content)

    @staticmethod
    def _number(text: str) -> float:
        return int(text) if text.isdigit() else float(text)

    def __repr__(self) -> str:
        return self.to_text().rstrip("\n")

    _repr_markdown_ = to_markdown


def written_as(table: ReferenceTable, kind: str) -> str:
    writers = {"text": table.to_text, "markdown": table.to_markdown, "latex": table.to_latex, "csv": table.to_csv}
    return writers[kind]()


def reference_table(
    n: int | str | Sequence[int] | None = None,
    x: int | str | Sequence[int] | None = None,
    *,
    distribution: str | None = None,
    method: str | None = None,
    levels: float | str | Sequence[float | str] | None = None,
    side: str = "both",
    digits: int | None = None,
    matrix: bool = False,
    percent: bool = False,
    progress: Callable[[float, float], None] | None = None,
    **parameters: float | str | Sequence[float] | None,
) -> ReferenceTable:
    """A table of one method's limits, for print.

    The limits of a strict method are rounded outward, so that the printed limits keep its guarantee of coverage.

    Parameters
    ----------
    n, x : int, list, range, or text such as "1-30,50"
        The trials or sample sizes (r for the negative binomial, none for the Poisson), and the counts, which for
        a bounded count are by default all of them.
    distribution : str
        By default the binomial, unless the method or the parameters belong to another.
    method : str
        By default the distribution's default method. `citables.methods` lists them all.
    levels : float, str or list
        By default 0.95. ``level`` or ``alpha`` can be given in its place.
    side : {"both", "lower", "upper"}
        As for `citables.binomial`.
    digits : int
        Decimal places, up to 12. By default 4; 2 for a matrix of means; 1 in per cent, or more if need be.
    matrix : bool
        Put n down and x across; or, for an unbounded count, x down and the backgrounds (or r) across.
    percent : bool
        Give a proportion, or a share of the population, in per cent.
    progress : callable
        Is called with the work done and the total.
    **parameters
        The ``population``, and those of the method, such as ``background``. Each may be a list. For two
        groups, ``n2`` and ``x2`` are the sizes and counts of the second.

    Returns
    -------
    ReferenceTable
        It can be printed, saved, or turned into text, Markdown, LaTeX, CSV or a DataFrame.

    Examples
    --------
    >>> print(reference_table([25, 50], range(3), side="upper", matrix=True, percent=True))
    One-sided upper confidence bounds for a binomial proportion, in per cent, at 95%.
    ...
    n \\ x     0     1     2
       25  11.3  17.7  23.2
       50   5.9   9.2  12.1
    """
    given: dict[str, object] = {name: value for name, value in parameters.items() if value is not None}
    if levels is not None and "level" in given:
        raise InputError("level and levels are both given: leave one out")
    wanted = read_levels(given.pop("level", levels), given.pop("alpha", None))
    declared = distribution_for(distribution, [method], n, given)
    refuse_pairs(declared)
    procedures = [procedure(declared.name, method, level, side) for level in wanted]
    request = (TwoCounts if declared.compares else OneCount)(procedures, n, x, given)
    rounding = Rounding(request, digits, percent, matrix)
    return ReferenceTable(request, rounding.texts(request.answers(progress)), matrix=matrix, percent=percent)
