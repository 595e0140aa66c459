"""The cells of an xlsx file (ECMA-376), streamed from its XML.

openpyxl's own reader builds every empty cell up to the last, and loses the escapes in shared text.
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from citables import InputError
from citables_tools._files.encoding import check_size
from citables_tools._files.sheet import Report, unreported
from citables_tools._files.xlsx.writing import MOST_XLSX_COLUMNS, MOST_XLSX_ROWS, Percentage, unescaped

#: A row's number, and its cells that are not blank, by column.
Row = tuple[int, dict[int, Any]]
#: Real sheets pack to between a fifth and a thirtieth of their size. Small parts may do as they like.
_MOST_PACKING, _SMALL_PART = 150, 3 * 10**7
_column_number = lru_cache(maxsize=None)(column_index_from_string)


def _refuse_doctype(*_: object) -> None:
    raise ValueError("it declares XML entities")


class Book:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self._package = package
        check_size(sum(part.file_size for part in package.infolist()))
        if "_rels/.rels" not in package.namelist():
            raise InputError("it is a ZIP or OpenDocument file, not a workbook: unpack it, or save it as xlsx or CSV")
        (main,) = [path for kind, path in self._links("").values() if kind == "officeDocument"]
        links, elements = self._links(main), self._elements(main)
        parts = dict(links.values())
        #: The part that holds each worksheet, by its title.
        self.sheets = {
            unescaped(found["name"]): links[found["id"]][1]
            for tag, found in elements
            if tag == "sheet" and links.get(found.get("id", ""), ("",))[0] == "worksheet"
        }
        from_1904 = any(found.get("date1904") in ("1", "true") for _, found in elements)
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        # A program that cannot calculate saves 0 for each formula, and asks the next reader to do it.
        self._uncalculated = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in elements)
        #: Of the sheet last read to its end: its merged ranges, and by column the first row that has a formula
        #: without a value.
        self.merged: list[str] = []
        self.unsaved: dict[int, int] = {}
        self._formats = self._number_formats(parts["styles"]) if "styles" in parts else {}
        self._strings = self._shared_strings(parts["sharedStrings"]) if "sharedStrings" in parts else []

    def _feed(self, name: str, parser: expat.XMLParserType) -> Iterator[float]:
        """Parses a part a piece at a time, and gives the share that is done after each."""
        part = self._package.getinfo(name)
        if part.file_size > max(_SMALL_PART, _MOST_PACKING * part.compress_size):
            raise InputError(f"its part {name} unpacks to over {_MOST_PACKING} times its size, as no real sheet does")
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, _refuse_doctype
        with self._package.open(part) as file:
            while piece := file.read(1 << 18):
                parser.Parse(piece, False)
                yield file.tell() / part.file_size
        parser.Parse(b"", True)
        yield 1

    def _elements(self, name: str) -> list[tuple[str, dict[str, str]]]:
        """The tags and attributes of a small part, without their namespaces."""
        elements: list[tuple[str, dict[str, str]]] = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            elements.append((_local(tag), {_local(key): value for key, value in attributes.items()}))

        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        for _ in self._feed(name, parser):
            if len(elements) > MOST_XLSX_ROWS:
                raise ValueError(f"its part {name} is far too long")
        return elements

    def _links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to."""
        folder, file = posixpath.split(name)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", f"{file}.rels"))
            if tag == "Relationship"
        }

    def _number_formats(self, name: str) -> dict[str, Callable[[Any], object]]:
        """For each style that changes what a number means, the reading of it."""
        codes, used, section = dict(BUILTIN_FORMATS), [], ""
        for tag, found in self._elements(name):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(found["numFmtId"])] = found["formatCode"]
            elif (section, tag) == ("cellXfs", "xf"):
                used.append(int(found.get("numFmtId", 0)))
        readings = {number: self._reading(codes.get(number, "")) for number in set(used)}
        return {str(style): reading for style, number in enumerate(used) if (reading := readings[number])}

    def _reading(self, code: str) -> Callable[[Any], object] | None:
        def dated(number: float) -> object:
            try:
                return from_excel(number, self._epoch, timedelta=is_timedelta_format(code))
            except (OverflowError, ValueError):
                return number

        if is_date_format(code):
            return dated
        if re.fullmatch("00+", code):
            # 7 in the format 000 is the text 007 that its owner sees.
            return lambda number: f"{number:0{len(code)}d}" if isinstance(number, int) else number
        return Percentage if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code) else None

    def _shared_strings(self, name: str) -> list[str]:
        reader = _Strings()
        for _ in self._feed(name, reader.parser):
            pass
        return reader.strings

    def _value(self, text: str, attributes: dict[str, str]) -> object:
        kind = attributes.get("t", "n")
        if kind == "n":
            number = int(text) if text.lstrip("-").isdigit() else float(text)
            reading = self._formats.get(attributes.get("s", "0"))
            return reading(number) if reading else number
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        return from_ISO8601(text) if kind == "d" else unescaped(text)

    def rows(self, title: str, report: Report = unreported) -> Iterator[Row]:
        """The rows that are not blank. A formula gives its saved value."""
        reader = _Cells(self._value, self._uncalculated)
        for share in self._feed(self.sheets[title], reader.parser):
            yield from reader.rows
            reader.rows.clear()
            check_size(reader.characters)
            report(share)
        self.merged, self.unsaved = reader.merged, reader.unsaved


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Reader:
    """Gathers the text of values, without that of formulas and phonetic guides."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self._pieces: list[str] = []
        self._phonetic = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            self._start(_local(tag), attributes)
        elif tag in ("v", "t") and not self._phonetic:
            self.parser.CharacterDataHandler = self._pieces.append
        elif tag == "rPh":
            self._phonetic = True

    def _end(self, tag: str) -> None:
        if ":" in tag:
            self._end(_local(tag))
        elif tag in ("v", "t"):
            self.parser.CharacterDataHandler = None
        elif tag == "rPh":
            self._phonetic = False

    def _text(self) -> str:
        text = "".join(self._pieces)
        self._pieces.clear()
        return text


class _Strings(_Reader):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def _end(self, tag: str) -> None:
        if tag == "si":
            self.strings.append(unescaped(self._text()))
        else:
            super()._end(tag)


class _Cells(_Reader):
    def __init__(self, value: Callable[[str, dict[str, str]], object], uncalculated: bool) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.merged: list[str] = []
        self.unsaved: dict[int, int] = {}
        self._no_values, self._has_formula = ("", "0") if uncalculated else ("",), False
        #: Shared text counts each time that it is used.
        self.characters = 0
        self._value, self._row, self._column = value, 0, 0
        self._cells: dict[int, object] = {}
        self._attributes: dict[str, str] = {}

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._attributes, address = attributes, attributes.get("r")
            self._column = _column_number(address.rstrip("0123456789")) if address else self._column + 1
            if self._column > MOST_XLSX_COLUMNS:
                raise ValueError(f"it has over {MOST_XLSX_COLUMNS:,} columns")
        elif tag == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
            if self._row > MOST_XLSX_ROWS:
                raise ValueError(f"it has over {MOST_XLSX_ROWS:,} rows")
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
        else:
            super()._start(tag, attributes)

    def _end(self, tag: str) -> None:
        if tag == "c":
            if self._has_formula:
                self._has_formula = False
                if "".join(self._pieces) in self._no_values and self._attributes.get("t", "n") == "n":
                    self.unsaved.setdefault(self._column - 1, self._row)
                    self._pieces.clear()
            if self._pieces and (text := self._text()).strip():
                value = self._value(text, self._attributes)
                if isinstance(value, str):
                    self.characters += len(value)
                if not isinstance(value, str) or value.strip():
                    self._cells[self._column - 1] = value
        elif tag != "row":
            super()._end(tag)
        elif self._cells:
            self.rows.append((self._row, self._cells))
            self._cells = {}
