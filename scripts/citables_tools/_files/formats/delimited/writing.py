"""Writing CSV and TSV that a spreadsheet will open. Text stays text: none of it can run as a formula."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TextIO, cast

from citables_tools._files.contents.cells import OutputColumn, as_text, cells_in

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MAY_RUN = re.compile(r"\s*[=+\-@]|[\t\r]")
_ANY_MAY_RUN = re.compile(f"\\0(?:{_MAY_RUN.pattern})")
_SIGNED_NUMBER = re.compile(r" *[+-]?[\d.,' ]*([eE][+-]?\d+)? ?%? *")


def _guarded(text: str) -> str:
    """Text that a spreadsheet would run gets an apostrophe in front. A number such as -1,5 is left as it is."""
    return "'" + text if _MAY_RUN.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def _digits(numbers: NDArray[np.float64] | NDArray[np.int64]) -> list[str]:
    """The shortest digits that read back exactly, as `repr` gives them, at several times its speed."""
    import pyarrow as pa

    # `pa.array` would import pandas, which takes more memory than a million rows do.
    array = pa.Array.from_buffers(
        pa.from_numpy_dtype(numbers.dtype), len(numbers), [None, pa.py_buffer(numbers.tobytes())]
    )
    texts: list[str] = array.cast(pa.string()).to_pylist()
    return ["" if text.endswith("nan") else text for text in texts] if (numbers != numbers).any() else texts


def _fields(column: OutputColumn, separator: str) -> Sequence[str]:
    """A column as fields of RFC 4180."""
    if not isinstance(column, Sequence) and column.dtype.kind in "fi":
        return _digits(column)
    cells = cells_in(column)
    texts = cast("Sequence[str]", cells) if set(map(type, cells)) == {str} else list(map(as_text, cells))
    # One search of all the text shows that most columns need nothing done.
    joined = "\0" + "\0".join(texts)
    if _ANY_MAY_RUN.search(joined):
        texts = list(map(_guarded, texts))
    if any(mark in joined for mark in (separator, '"', "\r", "\n")):
        special = re.compile(f'[{separator}"\r\n]').search
        texts = ['"' + text.replace('"', '""') + '"' if special(text) else text for text in texts]
    return texts


def write_delimited(
    file: TextIO, header: Sequence[str], batches: Iterable[Sequence[OutputColumn]], separator: str = ","
) -> None:
    """Each batch is made into text a column at a time, which is several times as fast as the csv module."""
    for batch in chain([[[name] for name in header]], batches):
        fields = (_fields(column, separator) for column in batch)
        file.write("\n".join(map(separator.join, zip(*fields))) + "\n")  # noqa: B905 (for Python 3.9)
