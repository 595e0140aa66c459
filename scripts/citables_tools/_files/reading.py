"""Opening a file of any supported kind, which is known by its content and not its name."""

from __future__ import annotations

import errno
import gzip
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, cast

from citables import InputError
from citables_tools._files.delimited.reading import read_delimited
from citables_tools._files.encoding import Opener, check_size, read_text
from citables_tools._files.sheet import MOST_BYTES, MOST_ROWS, Batch, Report, Request, Sheet, unreported

_GZIP, _XLSX, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"PAR1"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"%PDF": "a PDF",
    _GZIP: "compressed twice",
    b"\xfd7zXZ": "compressed by xz",
    b"\x28\xb5\x2f\xfd": "compressed by zstd",
    b"BZh91AY": "compressed by bzip2",
}
#: Deflate cannot pack anything more tightly.
_MOST_GZIP_PACKING = 1032


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """The libraries raise all sorts for a broken file."""
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise InputError(f"it is not a sound {kind} file ({str(error).strip()}): save it again") from None


def _check_text_size(path: Path, schema: Any) -> None:
    """Parquet keeps a repeated text once, so a small file can stand for a vast one."""
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    names = [column.path for column in schema if column.physical_type == "BYTE_ARRAY" and column.path == column.name]
    size = 0
    with pq.ParquetFile(path, read_dictionary=names) as file:
        for batch in file.iter_batches(1 << 20, columns=names) if names else ():
            for column in (column for column in batch.columns if hasattr(column, "dictionary")):
                size += pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
            check_size(size)


def _read_parquet(path: Path, request: Request, stack: ExitStack) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = stack.enter_context(pq.ParquetFile(path))
    length, header = file.metadata.num_rows, file.schema_arrow.names
    if length > MOST_ROWS:
        raise InputError(f"it has {length:,} rows, past the limit of {MOST_ROWS:,}: split it")
    check_size(sum(file.metadata.row_group(at).total_byte_size for at in range(file.metadata.num_row_groups)))
    _check_text_size(path, file.schema)

    def typed() -> Iterator[Any]:
        with _damage("Parquet"):
            yield from file.iter_batches()

    def cells(column: Any) -> Sequence[Any]:
        # A float32 prints as the decimal it was given, which its conversion to a double does not.
        values: list[Any] = (
            column.cast("string").cast("double") if column.type == pa.float32() else column
        ).to_pylist()
        return values

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        done = 0
        for batch in typed():
            yield range(done + 1, (done := done + batch.num_rows) + 1), [cells(batch.column(at)) for at in places]

    return Sheet(header, request.locate(header), batches, length, place="row", arrow=(file.schema_arrow, typed))


def _copied(stream: IO[bytes], stack: ExitStack) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
    with path.open("wb") as copy:
        while block := stream.read(1 << 20):
            check_size(copy.tell() + len(block))
            copy.write(block)
    return path


def _start(opener: Opener) -> bytes:
    with opener() as file:
        return file.read(8)


def _check_stated_size(packed: Path) -> None:
    """gzip ends with its size modulo 2³². That can be too small, so what is unpacked is counted as well."""
    with packed.open("rb") as file:
        size = file.seek(-4, 2)
        if MOST_BYTES < int.from_bytes(file.read(), "little") < size * _MOST_GZIP_PACKING:
            raise InputError(f"it unpacks to more than the limit of {MOST_BYTES // 10**9} GB, or else is cut short")


def _read(
    path: Path, request: Request, title: str | None, encoding: str | None, stack: ExitStack, report: Report
) -> Sheet:
    check_size(path.stat().st_size)
    opener = cast(Opener, partial(path.open, "rb"))
    if _start(opener).startswith(_GZIP):
        opener = cast(Opener, partial(gzip.open, path))
        with _damage("gzip"):
            if path.stat().st_size > 4:
                _check_stated_size(path)
            if not _start(opener).startswith((_XLSX, _PARQUET, *_OTHER_KINDS)):
                return read_delimited(read_text(opener, encoding), request)
            path = _copied(stack.enter_context(opener()), stack)
    start = _start(opener)
    for mark, kind in _OTHER_KINDS.items():
        if start.startswith(mark):
            raise InputError(f"it is {kind}: save it as CSV, xlsx or Parquet")
    if start.startswith(_XLSX):
        from citables_tools._files.xlsx.reading import read_workbook

        with _damage("xlsx"):
            return read_workbook(path, request, title, stack, report)
    if start.startswith(_PARQUET):
        with _damage("Parquet"):
            return _read_parquet(path, request, stack)
    return read_delimited(read_text(opener, encoding), request)


@contextmanager
def opened(
    source: str, request: Request, *, sheet: str | None, encoding: str | None, report: Report = unreported
) -> Iterator[Sheet]:
    """A file, or standard input for `-`."""
    name, path = "standard input" if source == "-" else source, Path(source)
    with ExitStack() as stack:
        try:
            if source == "-" or not path.is_file():
                # The rows are gone through more than once, which a pipe does not allow.
                path = _copied(sys.stdin.buffer if source == "-" else stack.enter_context(path.open("rb")), stack)
            found = _read(path, request, sheet, encoding, stack, report)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        found.source = name
        yield found
