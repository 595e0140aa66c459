"""A Parquet file as a sheet, with each value as its writer meant it."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from citables_tools._files.contents.cells import Cell
from citables_tools._files.formats.shared.broken_files import damage_reported
from citables_tools._files.formats.shared.field_text import FieldDecoder
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import Batch, Sheet, Typed, check_length, check_size

_BATCH_ROWS = 1 << 16
#: The milliseconds either side of 1970 that a timestamp in nanoseconds can hold.
_REACH_OF_NANOSECONDS = 2**63 // 10**6
#: DuckDB and PostgreSQL store an infinite date or time as the greatest integer.
_GREATEST_INTEGERS = 2**31 - 1, 2**63 - 1


def _check_text_size(path: Path, schema: pq.ParquetSchema) -> None:
    """Check the size of the texts as they will be unpacked. Parquet stores a repeated text only once."""
    names = [column.path for column in schema if column.physical_type == "BYTE_ARRAY" and column.path == column.name]
    size = 0
    with pq.ParquetFile(path, read_dictionary=names) as file:
        for batch in file.iter_batches(1 << 20, columns=names) if names else ():
            for column in (column for column in batch.columns if hasattr(column, "dictionary")):
                size += pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
            check_size(size)


def _int96_unit(path: Path, schema: pq.ParquetSchema) -> str:
    """Spark's old timestamps reach to the year 9999, and would wrap round if they were read in nanoseconds."""
    names = [column.path for column in schema if column.physical_type == "INT96" and column.path == column.name]
    with pq.ParquetFile(path, coerce_int96_timestamp_unit="ms") as file:
        for batch in file.iter_batches(columns=names) if names else ():
            farthest = (pc.max(pc.abs(column.cast("int64"))).as_py() or 0 for column in batch.columns)
            if max(farthest) >= _REACH_OF_NANOSECONDS:
                return "us"
    return "ns"


def _with_index(typed: Typed, length: int) -> Typed:
    """Add a named index as a column. pandas stores an index of evenly spaced numbers only as its start and step."""
    notes = typed.schema.pandas_metadata or {}
    (index, *others) = notes.get("index_columns") or [None]
    if others or not isinstance(index, dict) or index.get("name") is None or str(index["name"]) in typed.schema.names:
        return typed
    name, numbers = str(index["name"]), range(index["start"], index["stop"], index["step"])
    if len(numbers) != length:
        return typed
    column = {"name": name, "field_name": name, "pandas_type": "int64", "numpy_type": "int64", "metadata": None}
    notes |= {"index_columns": [name], "columns": [*notes["columns"], column]}
    metadata = typed.schema.metadata | {b"pandas": json.dumps(notes)}
    schema = typed.schema.append(pa.field(name, pa.int64())).with_metadata(metadata)

    def batches() -> Iterator[pa.RecordBatch]:
        done = 0
        for batch in typed.batches():
            part = numbers[done : done + batch.num_rows]
            done += batch.num_rows
            yield pa.RecordBatch.from_arrays([*batch.columns, pa.array(part, pa.int64())], schema=schema)

    return Typed(schema, batches)


def _awkward_cell(scalar: pa.Scalar, decode: Callable[[bytes], str]) -> Cell:
    """A value as Python's own, even if it is or holds something that pyarrow does not convert."""
    with suppress(OverflowError, ValueError):
        return scalar.as_py()
    if isinstance(scalar, pa.StringScalar):
        return decode(scalar.as_buffer().to_pybytes())
    if isinstance(scalar, pa.ListScalar):
        return [_awkward_cell(item, decode) for item in scalar.values]
    if isinstance(scalar, pa.StructScalar):
        # Two fields may have one name.
        return [(field.name, _awkward_cell(scalar[at], decode)) for at, field in enumerate(scalar.type)]
    if pa.types.is_temporal(scalar.type):
        return _far_date(scalar)
    # What is left wraps another value, as an entry of a dictionary or an extension type does.
    return _awkward_cell(scalar.value, decode)


def _far_date(scalar: pa.Scalar) -> str:
    """A date outside Python's years of 1 to 9999, as text."""
    if abs(scalar.value) in _GREATEST_INTEGERS:
        return "infinity" if scalar.value > 0 else "-infinity"
    return str(pa.repeat(scalar, 1).to_numpy(zero_copy_only=False)[0])


def _cells(column: pa.Array, decode: Callable[[bytes], str]) -> list[Cell]:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if getattr(column.type, "extension_name", "").startswith("pandas."):
        values = column.type.to_pandas_dtype().__from_arrow__(column)
        return [None if absent else str(value) for value, absent in zip(values, values.isna(), strict=True)]
    if column.type == pa.float32():
        # The nearest float32 to 0.1 is 0.10000000149, and its shortest digits give back the 0.1 that was typed.
        # A whole number is kept as it is stored, since the shortest digits of 134217728 are those of 134217730.
        is_whole = pc.equal(column, pc.floor(column))
        column = pc.if_else(is_whole, column.cast("double"), column.cast("string").cast("double"))
    elif column.type in (pa.binary(), pa.large_binary()):
        # Older writers do not mark text as such.
        with suppress(pa.ArrowInvalid):
            column = column.cast("large_string")
    try:
        return list(column.to_pylist())
    except (OverflowError, ValueError):
        return [_awkward_cell(scalar, decode) for scalar in column]


def read_parquet(path: Path, request: Request, stack: ExitStack) -> Sheet:
    with pq.ParquetFile(path) as file:
        metadata, stored = file.metadata, file.schema
        names_of_types = [(field.metadata or {}).get(b"ARROW:extension:name", b"") for field in file.schema_arrow]
    check_length(metadata.num_rows)
    check_size(sum(metadata.row_group(at).total_byte_size for at in range(metadata.num_row_groups)))
    _check_text_size(path, stored)
    if any(name.startswith(b"pandas.") for name in names_of_types):
        import pandas as pd

        # pandas registers its types with pyarrow when it first converts a period. Until then, 2024-01 is read as 648.
        pa.array(pd.PeriodIndex([], freq="M").array)
    file = stack.enter_context(pq.ParquetFile(path, coerce_int96_timestamp_unit=_int96_unit(path, stored)))

    def stored_batches() -> Iterator[pa.RecordBatch]:
        with damage_reported("Parquet"):
            yield from file.iter_batches(_BATCH_ROWS)

    typed = _with_index(Typed(file.schema_arrow, stored_batches), metadata.num_rows)
    decoder = FieldDecoder(request, [name.encode() for name in typed.schema.names], is_utf8=True)

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        done = 0
        with damage_reported("Parquet"):
            for batch in typed.batches():
                columns: list[Sequence[Cell]] = [_cells(batch.column(at), partial(decoder.decode, at)) for at in places]
                yield range(done + 1, done + batch.num_rows + 1), columns
                done += batch.num_rows

    return Sheet("a Parquet file", decoder.header, batches, metadata.num_rows, typed=typed, line_word="row")
