"""The sections of a Stata file, as Stata's `help dta` lays them out for each format."""

from __future__ import annotations

import io
import re
from typing import IO, Literal, NamedTuple

from citables import InputError
from citables_tools._files.formats.shared.data_sets import STRAY_ENDING, take
from citables_tools._files.sheets.sheet import check_length

_FORMATS = 102, 103, 104, 105, 108, 110, 111, 113, 114, 115, 117, 118, 119
#: The type of a variable that points to a long text (strL). The other types are named as NumPy names them.
LONG_TEXT = "V8"
#: The types of number, and their codes before format 111, before format 117, and since.
_NUMBERS = "i1", "i2", "i4", "f4", "f8"
_EARLY_TYPES = dict(zip(b"bilfd", _NUMBERS, strict=True))
_MIDDLE_TYPES = dict(zip(range(251, 256), _NUMBERS, strict=True))
_LATE_TYPES = dict(zip(range(65530, 65525, -1), _NUMBERS, strict=True)) | {32768: LONG_TEXT}
_LONGEST_TEXT = 2045
_NAME = re.compile(rb"[^\x00-\x1f]+")
#: Labels can share their bytes, so a small file can stand for a vast text. This is the most that sharing may add.
_MOST_SHARED_BYTES = 10**7
#: The bytes that a pointer to a long text gives to the number of a variable. The rest of its 8 go to that of a row.
_POINTER_SPLIT = {117: 4, 118: 2, 119: 3}


class LongText(NamedTuple):
    content: bytes
    #: Whether it is marked as any bytes, and not as text.
    is_binary: bool


def until_nul(stored: bytes) -> bytes:
    """A text ends at its first zero byte. What follows that is left over from something else."""
    return stored.partition(b"\0")[0]


class Sections:
    """What a file says of its variables, where its rows are, and the labels and long texts that follow them."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.byte_order: Literal["little", "big"] = "little"
        self._end, self._label_bytes = file.seek(0, io.SEEK_END), 0
        file.seek(0)
        if file.read(1) == b"<":
            self._read_tagged()
        else:
            self._read_untagged()
        if not self.types:
            raise InputError("it has no columns")
        check_length(self.length)
        self._check_rows_end()

    def _check_rows_end(self) -> None:
        rows_end = self.rows_start + self.length * self._row_size()
        self._file.seek(min(rows_end, self._end))
        if self.format >= 117 and self._file.read(7) != b"</data>":
            raise self._wrong_length()
        if rows_end > self._end:
            raise ValueError("it is cut short")

    def _wrong_length(self) -> ValueError:
        return ValueError(f"its rows do not end after the {self.length:,} that it states")

    def _row_size(self, variables: int | None = None) -> int:
        """The bytes in a row, or in its first few variables."""
        return sum(int(kind[1:]) for kind in self.types[:variables])

    def _integer(self, size: int, *, signed: bool = False) -> int:
        return int.from_bytes(take(self._file, size), self.byte_order, signed=signed)

    def _texts(self, count: int, size: int) -> list[bytes]:
        return [until_nul(take(self._file, size)) for _ in range(count)]

    def _pass(self, tags: bytes) -> None:
        if take(self._file, len(tags)) != tags:
            raise ValueError(f"it lacks {tags.decode()}")

    def _is_next(self, tag: bytes) -> bool:
        """Whether a tag comes next. As many bytes are read either way."""
        return take(self._file, len(tag)) == tag

    def _set_format(self, number: int) -> None:
        if number not in _FORMATS:
            remedy = "save it as CSV, or in Stata by `saveold, version(14)`"
            raise InputError(f"it is a Stata file of format {number}, which is not read: {remedy}")
        self.format = number
        self._name_size = 9 if number < 110 else 33 if number < 118 else 129

    def _type(self, code: int) -> str:
        numbers = _EARLY_TYPES if self.format < 111 else _MIDDLE_TYPES if self.format < 117 else _LATE_TYPES
        if code in numbers:
            return numbers[code]
        width = code - 127 if self.format < 111 else code
        if not 0 < width <= _LONGEST_TEXT:
            raise ValueError("a variable has no known type")
        return f"S{width}"

    def _read_untagged(self) -> None:
        """Before format 117, the sections follow one another with nothing to mark them."""
        file = self._file
        file.seek(0)
        number, order, _, _ = take(file, 4)
        self._set_format(number)
        self.byte_order = "big" if order == 1 else "little"
        count, self.length = self._integer(2), self._integer(2 if number == 102 else 4)
        label_size, stamp_size = 32 if number < 108 else 81, 0 if number < 105 else 18
        take(file, label_size + stamp_size)
        self.types = list(map(self._type, take(file, count)))
        self.names = self._texts(count, self._name_size)
        take(file, 2 * (count + 1))  # The order of sorting.
        self.display_formats = self._texts(count, 7 if number < 105 else 12 if number < 114 else 49)
        self.label_names = self._texts(count, self._name_size)
        take(file, count * label_size)
        # Each note has a kind and a size. The last has the kind 0.
        has_notes = number >= 105
        while has_notes:
            has_notes = self._integer(1) != 0
            take(file, self._integer(2 if number < 110 else 4))
        self.rows_start = file.tell()
        self._labels_start = self.rows_start + self.length * self._row_size()

    def _read_tagged(self) -> None:
        """From format 117, each section stands between tags, and a map says where it starts."""
        file = self._file
        self._pass(b"stata_dta><header><release>")
        self._set_format(number := int(take(file, 3)))
        self._pass(b"</release><byteorder>")
        self.byte_order = "big" if self._is_next(b"MSF") else "little"
        self._pass(b"</byteorder><K>")
        count = self._integer(4 if number == 119 else 2)
        self._pass(b"</K><N>")
        self.length = self._integer(4 if number == 117 else 8)
        self._pass(b"</N><label>")
        take(file, self._integer(1 if number == 117 else 2))
        self._pass(b"</label><timestamp>")
        take(file, self._integer(1))
        self._pass(b"</timestamp></header><map>")
        starts = [self._integer(8) for _ in range(14)]

        def go_to(section: int, tag: bytes) -> int:
            file.seek(starts[section])
            self._pass(tag)
            return file.tell()

        go_to(2, b"<variable_types>")
        self.types = [self._type(self._integer(2)) for _ in range(count)]
        go_to(3, b"<varnames>")
        self.names = self._texts(count, self._name_size)
        go_to(5, b"<formats>")
        self.display_formats = self._texts(count, 49 if number == 117 else 57)
        go_to(6, b"<value_label_names>")
        self.label_names = self._texts(count, self._name_size)
        self.rows_start = go_to(9, b"<data>")
        self._long_texts_start = go_to(10, b"<strls>")
        self._labels_start = go_to(11, b"<value_labels>")

    def labels(self) -> dict[bytes, dict[int, bytes]]:
        """Each set of labels by its name, with the label of each code."""
        self._file.seek(self._labels_start)
        is_tagged, sets = self.format >= 117, {}
        while self._is_next(b"<lbl>") if is_tagged else not self._is_at_end():
            name, labels = self._early_labels() if self.format < 108 else self._later_labels()
            sets[name] = labels
            if is_tagged:
                self._pass(b"</lbl>")
            elif not _NAME.fullmatch(name):
                # With no tag to end them, rows beyond the stated number show only by not being labels.
                raise self._wrong_length()
        return sets

    def _is_at_end(self) -> bool:
        """Whether nothing is left, or only a stray line end."""
        start = self._file.tell()
        rest = self._file.read(8)
        self._file.seek(start)
        return bool(STRAY_ENDING.fullmatch(rest))

    def _early_labels(self) -> tuple[bytes, dict[int, bytes]]:
        count, (name,) = self._integer(2), self._texts(1, self._name_size + 1)
        codes = [self._integer(2, signed=True) for _ in range(count)]
        return name, dict(zip(codes, self._texts(count, 8), strict=True))

    def _later_labels(self) -> tuple[bytes, dict[int, bytes]]:
        self._integer(4)  # The size of the set.
        (name,) = self._texts(1, self._name_size + 3)
        count, size = self._integer(4), self._integer(4)
        starts = [self._integer(4) for _ in range(count)]
        codes = [self._integer(4, signed=True) for _ in range(count)]
        texts = take(self._file, size) + b"\0"
        labels = {}
        for code, at in zip(codes, starts, strict=True):
            labels[code] = texts[at : texts.index(0, at)]
            self._label_bytes += len(labels[code])
            if self._label_bytes > self._end + _MOST_SHARED_BYTES:
                raise ValueError("its value labels overlap")
        return name, labels

    def long_texts(self) -> dict[bytes, LongText]:
        """Each long text, by the 8 bytes that point to it: the numbers of a variable and a row that have it."""
        self._file.seek(self._long_texts_start)
        texts = {}
        while self._is_next(b"GSO"):
            cell = self._integer(4), self._integer(4 if self.format == 117 else 8)
            is_binary = self._integer(1) == 129
            texts[cell] = LongText(take(self._file, self._integer(4)), is_binary)
        split = _POINTER_SPLIT[self.format]
        if self.format == 119 and texts and self._points_as_format_118(*next(iter(texts))):
            split = _POINTER_SPLIT[118]
        pointed_to = {self._pointer(*cell, split): text for cell, text in texts.items()}
        return {bytes(8): LongText(b"", is_binary=False)} | pointed_to

    def _pointer(self, variable: int, row: int, split: int) -> bytes:
        return variable.to_bytes(split, self.byte_order) + row.to_bytes(8 - split, self.byte_order)

    def _points_as_format_118(self, variable: int, row: int) -> bool:
        """R's haven keeps the older pointers in format 119. The cell that a text is named for shows which are used."""
        split = _POINTER_SPLIT[118]
        if not (0 < variable < 256**split and 0 < row <= self.length):
            return False
        self._file.seek(self.rows_start + (row - 1) * self._row_size() + self._row_size(variable - 1))
        return take(self._file, 8) == self._pointer(variable, row, split)
