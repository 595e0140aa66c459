"""Reads the one Parquet profile that the generator writes, with the standard library.

Nothing here is trusted to be right. Sizes are bounded before anything is allocated, and the caller checks
the decoded values against the checksums in the sealed footer. A fault raises ValueError or a kindred error.
"""

from __future__ import annotations

import os
import zlib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PAGE_ROWS = 4096
_MOST_FOOTER_BYTES = 1 << 24
_MOST_HEADER_BYTES = 256
_MOST_PAGE_BYTES = 16 * PAGE_ROWS


class _Thrift:
    """Thrift's compact protocol. A struct becomes a dict from field number to value."""

    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def _byte(self) -> int:
        self.at += 1
        return self.data[self.at - 1]

    def _varint(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self._byte()
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise ValueError("a number in its metadata has no end")

    def _value(self, kind: int, depth: int) -> Any:
        if 4 <= kind <= 6:
            zigzag = self._varint()
            return (zigzag >> 1) ^ -(zigzag & 1)
        if 1 <= kind <= 3:
            return self._byte()
        if kind in (7, 8) and (size := 8 if kind == 7 else self._varint()) <= len(self.data) - self.at:
            self.at += size
            return self.data[self.at - size : self.at]
        if kind in (9, 10) and depth < 16:
            head = self._byte()
            # Every element takes a byte or more, so a false size runs off the end of the data.
            size = self._varint() if head >> 4 == 15 else head >> 4
            return [self._value(head & 15, depth + 1) for _ in range(size)]
        if kind == 12 and depth < 16:
            return self.struct(depth + 1)
        raise ValueError("its metadata is malformed")

    def struct(self, depth: int = 0) -> dict[int, Any]:
        fields, number = {}, 0
        while head := self._byte():
            number = number + (head >> 4) if head >> 4 else self._value(4, depth)
            # A boolean field keeps its value in its type.
            fields[number] = head & 15 == 1 if head & 15 in (1, 2) else self._value(head & 15, depth)
        return fields


class ParquetFile:
    """An open file, or its bytes. Holding the file open keeps it whole while a build replaces it."""

    def __init__(self, source: int | bytes) -> None:
        self._source = source
        size = len(source) if isinstance(source, bytes) else os.fstat(source).st_size
        tail = self._read(size - 8, 8) if size > 12 else b""
        length = int.from_bytes(tail[:4], "little")
        if tail[4:] != b"PAR1" or length > min(size - 12, _MOST_FOOTER_BYTES):
            raise ValueError("it is cut short, or is not Parquet")
        footer = _Thrift(self._read(size - 8 - length, length)).struct()
        self.metadata: dict[bytes, bytes] = {pair[1]: pair.get(2, b"") for pair in footer.get(5, ())}
        #: For each row group, its number of pages and where each column's first page lies.
        self._groups = [
            (-(-group[3] // PAGE_ROWS), {chunk[3][3][0].decode(): chunk[3][9] for chunk in group[1]})
            for group in footer[4]
        ]
        self._offsets: dict[tuple[str, int], int] = {}

    def __del__(self, close: Any = os.close) -> None:
        if isinstance(self._source, int):
            close(self._source)

    def _read(self, offset: int, size: int) -> bytes:
        if isinstance(self._source, bytes):
            return self._source[offset : offset + size]
        return os.pread(self._source, size, offset)

    def _body(self, offset: int) -> tuple[int, int]:
        """Where the page at an offset has its compressed bytes, and how many."""
        header = _Thrift(self._read(offset, _MOST_HEADER_BYTES))
        size = header.struct()[3]
        if not 0 < size <= _MOST_PAGE_BYTES:
            raise ValueError("a page has an impossible size")
        return offset + header.at, size

    def _offset(self, column: str, page: int) -> int:
        first = 0
        for pages, starts in self._groups:
            if page < first + pages:
                offset: int = starts[column]
                for passed in range(first + 1, page + 1):
                    if (column, passed) not in self._offsets:
                        self._offsets[column, passed] = sum(self._body(offset))
                    offset = self._offsets[column, passed]
                return offset
            first += pages
        raise ValueError("it has too few rows")

    def page(self, column: str, page: int) -> bytearray:
        """One page of a gzipped BYTE_STREAM_SPLIT column, as little-endian doubles."""
        body = self._read(*self._body(self._offset(column, page)))
        streams = zlib.decompressobj(wbits=31).decompress(body, 8 * PAGE_ROWS)
        values, rows = bytearray(len(streams)), len(streams) // 8
        for byte in range(8):
            values[byte::8] = streams[byte * rows : (byte + 1) * rows]
        return values
