"""Opening a file of any kind that we read. A format's module, and its library, is loaded only when it is needed."""

from __future__ import annotations

import gzip
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, cast

from citables import InputError
from citables_tools._files.formats.delimited.reading import read_delimited
from citables_tools._files.formats.shared.broken_files import damage_reported
from citables_tools._files.formats.shared.encoding import Opener, read_text
from citables_tools._files.formats.shared.kinds import START_BYTES, Kind, kind_of, not_read
from citables_tools._files.selection import selected, with_header_from_rows
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import MOST_BYTES, Report, Sheet, check_size, unreported

#: gzip packs at most this many bytes into one. A stated size beyond that is only the sign of a damaged file.
_MOST_GZIP_PACKING = 1032


def _copied(stream: IO[bytes], stack: ExitStack) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
    with path.open("wb") as copy:
        while block := stream.read(1 << 20):
            check_size(copy.tell() + len(block))
            copy.write(block)
    return path


def _kind(opener: Opener, request: Request) -> Kind:
    with opener() as file:
        return kind_of(file.read(START_BYTES), request.layout.encoding)


def _check_stated_size(packed: Path) -> None:
    """Refuse a gzip file at once if its last bytes state a size past the limit.

    They hold the size only modulo 2³², so the bytes are counted again as they are unpacked.
    """
    with packed.open("rb") as file:
        size = file.seek(-4, 2)
        if MOST_BYTES < int.from_bytes(file.read(), "little") < size * _MOST_GZIP_PACKING:
            raise InputError(f"it unpacks to more than the limit of {MOST_BYTES // 10**9} GB, or else is cut short")


def _read_text(kind: Kind, opener: Opener, request: Request, stack: ExitStack, report: Report) -> Sheet:
    text = read_text(opener, request.layout.encoding, has_lines=kind is Kind.DELIMITED)
    if kind is Kind.DELIMITED:
        return read_delimited(text, request)
    from citables_tools._files.formats.json_records.reading import read_json

    return read_json(text, request, stack, report)


def _read_binary(kind: Kind, path: Path, request: Request, stack: ExitStack, report: Report) -> Sheet:
    if kind is Kind.XLSX:
        from citables_tools._files.formats.xlsx.reading import read_workbook

        return read_workbook(path, request, stack, report)
    if kind is Kind.PARQUET:
        from citables_tools._files.formats.parquet.reading import read_parquet

        return read_parquet(path, request, stack)
    if kind is Kind.SAS_TRANSPORT:
        from citables_tools._files.formats.sas.transport import read_transport

        return read_transport(path, request)
    if kind is Kind.STATA:
        from citables_tools._files.formats.stata.reading import read_stata

        return read_stata(path, request)
    raise not_read("compressed twice")


def _read(path: Path, request: Request, stack: ExitStack, report: Report) -> Sheet:
    check_size(path.stat().st_size)
    opener = cast(Opener, partial(path.open, "rb"))
    if (kind := _kind(opener, request)) is Kind.GZIP:
        opener = cast(Opener, partial(gzip.open, path))
        with damage_reported("gzip"):
            if path.stat().st_size > 4:
                _check_stated_size(path)
            if (kind := _kind(opener, request)) in (Kind.DELIMITED, Kind.JSON):
                return _read_text(kind, opener, request, stack, report)
            path = _copied(stack.enter_context(opener()), stack)
    if kind in (Kind.DELIMITED, Kind.JSON):
        return _read_text(kind, opener, request, stack, report)
    with damage_reported(kind.value):
        return _read_binary(kind, path, request, stack, report)


@contextmanager
def opened(source: str, request: Request, report: Report = unreported) -> Iterator[Sheet]:
    """The requested rows of a file, or of standard input for `-`."""
    name, path = "standard input" if source == "-" else source, Path(source)
    with ExitStack() as stack:
        try:
            if source == "-" or not path.is_file():
                # The rows are gone through more than once, which a pipe does not allow.
                path = _copied(sys.stdin.buffer if source == "-" else stack.enter_context(path.open("rb")), stack)
            sheet = _read(path, request, stack, report)
            if request.layout.header is not None and sheet.header.lines is None:
                sheet = with_header_from_rows(sheet, request.layout.header)
            sheet.source, sheet.places = name, sheet.places or sheet.header.locate(request, groups_were_split=True)
            sheet = selected(sheet, request)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        yield sheet
