"""The parts of an xlsx file (ECMA-376): its sheets, and the styles and text that they share."""

from __future__ import annotations

import posixpath
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601

from citables import InputError
from citables_tools._files.contents.cells import Cell
from citables_tools._files.formats.shared.kinds import not_read
from citables_tools._files.formats.xlsx.cells import Cells, Findings, SharedStrings, StoredRow, local_name
from citables_tools._files.formats.xlsx.number_formats import BUILT_IN, Reading, reading_of
from citables_tools._files.formats.xlsx.writing import MOST_XLSX_ROWS, unescaped
from citables_tools._files.sheets.sheet import Report, check_size, unreported

#: Real sheets pack to between a fifth and a thirtieth of their size. A large part that packs far more is refused.
_MOST_PACKING, _SMALL_PART = 150, 3 * 10**7


def _part_name(path: str) -> str:
    """One spelling of a part's name, since case does not matter in it and some writers use backslashes."""
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    raise ValueError("it declares XML entities")


class Book:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self._package = package
        check_size(sum(part.file_size for part in package.infolist()))
        self._parts = {_part_name(part.filename): part for part in package.infolist()}
        if "_rels/.rels" not in self._parts:
            raise InputError("it is a ZIP or OpenDocument file, not a workbook: unpack it, or save it as xlsx or CSV")
        (main,) = [path for kind, path in self._links("").values() if kind == "officeDocument"]
        if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
            raise not_read("a binary workbook (xlsb)" if main.endswith(".bin") else "a Word or PowerPoint file")
        links, elements = self._links(main), self._elements(main)
        parts = dict(links.values())
        #: The part that holds each worksheet, by its title.
        self.sheets = {
            unescaped(found["name"]): links[found["id"]][1]
            for tag, found in elements
            if tag == "sheet" and links.get(found.get("id", ""), ("",))[0] == "worksheet"
        }
        states = {unescaped(found["name"]): found.get("state") for tag, found in elements if tag == "sheet"}
        self.hidden = {title for title, state in states.items() if state in ("hidden", "veryHidden")}
        from_1904 = any(found.get("date1904") in ("1", "true") for _, found in elements)
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        # A program that cannot calculate saves 0 for each formula, and asks the next reader to do it.
        self._uncalculated = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in elements)
        self._formats = self._number_formats(parts["styles"]) if "styles" in parts else {}
        self._strings = self._shared_strings(parts["sharedStrings"]) if "sharedStrings" in parts else []

    def _feed(self, name: str, parser: expat.XMLParserType) -> Iterator[float]:
        """Parses a part a piece at a time, and gives the share that is done after each."""
        part = self._parts[name]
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
            elements.append((local_name(tag), {local_name(key): value for key, value in attributes.items()}))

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
                _part_name(posixpath.join(folder, link["Target"].replace("\\", "/"))),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", f"{file}.rels"))
            if tag == "Relationship"
        }

    def _number_formats(self, name: str) -> dict[str, Reading]:
        """For each style that changes what a number means, the function that makes a cell of the number."""
        codes, used, section = dict(BUILT_IN), [], ""
        for tag, found in self._elements(name):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(found["numFmtId"])] = found["formatCode"]
            elif (section, tag) == ("cellXfs", "xf"):
                used.append(int(found.get("numFmtId", 0)))
        readings = {number: reading_of(codes.get(number, ""), self._epoch) for number in set(used)}
        return {str(style): reading for style, number in enumerate(used) if (reading := readings[number])}

    def _shared_strings(self, name: str) -> list[str]:
        reader = SharedStrings()
        for _ in self._feed(name, reader.parser):
            pass
        return reader.strings

    def _value(self, text: str, attributes: dict[str, str]) -> Cell:
        kind = attributes.get("t", "n")
        if kind == "n":
            number = int(text) if text.lstrip("-").isdigit() else float(text)
            reading = self._formats.get(attributes.get("s", "0"))
            return reading(number) if reading else number
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        return from_ISO8601(text) if kind == "d" else text

    def rows(self, title: str, findings: Findings, report: Report = unreported) -> Iterator[StoredRow]:
        """The rows that are not blank. A formula gives its saved value."""
        reader = Cells(self._value, self._uncalculated, findings)
        for share in self._feed(self.sheets[title], reader.parser):
            yield from reader.rows
            reader.rows.clear()
            check_size(reader.characters)
            report(share)
