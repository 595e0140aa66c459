"""What every kind of file is read into: a header, and rows that can be gone through more than once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from citables import InputError
from citables_tools._files.contents.cells import Cell
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.lines import Lines

if TYPE_CHECKING:
    import pyarrow as pa

#: The line numbers of some rows, and the columns that were asked for.
Batch = tuple[Sequence[int], list[Sequence[Cell]]]
#: Is called with the share of some work that is done.
Report = Callable[[float], None]
#: Small batches stay in the processor's cache.
BATCH_ROWS = 4096
#: How many lines of titles may stand above a table, and of notes below it.
MOST_PREAMBLE = 1000
MOST_BYTES = 2 * 10**9
MOST_ROWS = 10**7
#: For the formats that do not store their empty cells, in which a small file can stand for a vast table.
MOST_CELLS = 10**8
#: The reason that `LeftOut` gives for a row that the user's --rows does not name.
OUTSIDE_ROWS = "outside --rows"
_MOST_NAMED = 10


def unreported(_: float) -> None:
    """The `Report` of work that nobody watches."""


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"it holds more than the limit of {MOST_BYTES // 10**9} GB: split it")


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"it has over {MOST_ROWS:,} rows, which is the limit: split it")


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        size = f"{columns:,} columns and {rows:,} rows"
        raise InputError(f"its {size} are past the limit of {MOST_CELLS:,} cells: remove some, or save it as CSV")


class LeftOut:
    """The lines that are not read as rows, by the reason for it."""

    def __init__(self) -> None:
        #: Titles, comments, notes and the like.
        self.no_rows: dict[str, Lines] = defaultdict(Lines)
        #: Rows that the user did not ask for.
        self.unwanted: dict[str, Lines] = defaultdict(Lines)


class Typed(NamedTuple):
    """A Parquet file's own form of the same rows, so that its types can be kept."""

    schema: pa.Schema
    batches: Callable[[], Iterator[pa.RecordBatch]]

    def with_only(self, places: Sequence[int]) -> Typed:
        """Some of the columns, without any notes on the table that they came from."""
        schema = self.schema.empty_table().select(places).schema.remove_metadata()
        return Typed(schema, lambda: (batch.select(places) for batch in self.batches()))


@dataclass
class Sheet:
    #: What was read, in a few words.
    kind: str
    header: Header
    #: Goes through the rows, without the blank ones, for the columns at the given places.
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    #: About the number of the last line.
    extent: int
    #: The place of each requested column, from 0, by the name that the user gave it.
    places: dict[str, int] = field(default_factory=dict)
    left_out: LeftOut = field(default_factory=LeftOut)
    #: The separator of a text file, which hints at its decimal mark. Other files have typed cells.
    separator: str | None = None
    #: Whether it began with a byte-order mark.
    has_bom: bool = False
    #: Whether it has been parsed whole already, so that to go through it again is quick.
    spooled: bool = False
    #: Whether it comes from a statistical package.
    is_data_set: bool = False
    #: For a column whose codes have labels, the cell that shows each code.
    coded_values: Callable[[int], dict[Cell, Cell]] | None = None
    #: The columns that are levels of a DataFrame's index. Totals are not sought among their labels.
    index_places: Collection[int] = ()
    #: The rows that a spreadsheet does not show.
    hidden: Collection[int] = ()
    typed: Typed | None = None
    #: Each set of spellings that --where took for one value, where rows are taken together.
    pooled: Sequence[Sequence[str]] = ()
    #: The path of the table, if it is only one part of a JSON object.
    json_path: str = ""
    #: What messages call the sheet, and one of its lines. `label` gives a DataFrame's own name for a line.
    source: str = "the file"
    line_word: str = "line"
    label: Callable[[int], object] | None = None

    def where(self, lines: Sequence[int]) -> str:
        labels = (str(self.label(line) if self.label else line) for line in lines[:_MOST_NAMED])
        return f"{self.line_word} {', '.join(labels)}{', ...' * (len(lines) > _MOST_NAMED)}"
