"""Writing a sheet as Parquet. Parquet input keeps its types. In any other, counts are numbers and the rest text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from citables_tools._files.contents.cells import Cell, as_text
from citables_tools._files.sheets.output_table import Extended, are_whole, as_read
from citables_tools._files.sheets.sheet import Report

#: A schema, and the arrays of each batch with the rows that they hold.
_Arrays = tuple[pa.Schema, Iterator[tuple[slice, list[pa.Array]]]]


def _kept(extended: Extended, report: Report) -> _Arrays:
    assert extended.sheet.typed is not None
    schema, batches = extended.sheet.typed
    return schema, extended.parts(((batch.num_rows, batch.columns) for batch in batches()), report)


def _converted(extended: Extended, report: Report) -> _Arrays:
    own = extended.own_names
    names = [
        name if name and name not in own[:at] else f"{name}_column_{at + 1}".lstrip("_") for at, name in enumerate(own)
    ]
    numeric = {at: counts for at, counts in extended.read.items() if at not in extended.worded}
    kinds = [pa.string()] * len(names)
    for at, counts in numeric.items():
        kinds[at] = pa.int64() if are_whole(counts) else pa.float64()

    def array(at: int, part: slice, cells: Sequence[Cell]) -> pa.Array:
        if at in numeric:
            return pa.array(numeric[at][part], from_pandas=True).cast(kinds[at])
        if at in extended.read:
            return pa.array(list(map(as_text, as_read(extended.read[at][part], cells))), kinds[at])
        texts = cells if extended.sheet.separator else [None if cell is None else as_text(cell) for cell in cells]
        return pa.array(texts, kinds[at])

    batches = extended.own_batches(report)
    arrays = ((part, [array(at, part, cells) for at, cells in enumerate(columns)]) for part, columns in batches)
    return pa.schema(zip(names, kinds, strict=True)), arrays


def write_parquet(path: Path, extended: Extended, report: Report) -> None:
    schema, batches = _kept(extended, report) if extended.sheet.typed else _converted(extended, report)
    for name, (values, whole) in extended.added.items():
        schema = schema.append(pa.field(name, pa.int64() if whole else pa.from_numpy_dtype(values.dtype)))
    with pq.ParquetWriter(path, schema) as writer:
        for part, arrays in batches:
            added = (pa.array(values[part].copy(), from_pandas=True) for values, _ in extended.added.values())
            writer.write_batch(pa.RecordBatch.from_arrays([*arrays, *added], schema=schema))
