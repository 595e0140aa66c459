"""Writing one sheet as xlsx (ECMA-376). The libraries for it keep only 16 digits of a double."""

from __future__ import annotations

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from itertools import chain, islice, product
from pathlib import Path
from string import ascii_uppercase

from citables import InputError
from citables_tools._files.contents.cells import Cell, OutputColumn, Percentage, as_text, cells_in

MOST_XLSX_ROWS, MOST_XLSX_COLUMNS = 1_048_576, 16_384
_MOST_TEXT = 32_767
#: A character that XML cannot hold is written _xHHHH_. Text that already looks like that has its first _ escaped.
_ILLEGAL = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_TO_ESCAPE = re.compile(rf"[{_ILLEGAL}]|_(?=x[0-9A-Fa-f]{{4}}[_{_ILLEGAL}])")
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
#: A parser would turn a bare carriage return into a line feed.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


#: Spreadsheets have no dates before 1900, and disagree about those of its first two months.
_FIRST_DATE = datetime.date(1900, 3, 1).toordinal()
_FORMATS = {
    datetime.datetime: "yyyy-mm-dd h:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "h:mm:ss",
    datetime.timedelta: "[hh]:mm:ss",
    Percentage: "0.00%",
}
#: The numbers below this belong to built-in formats.
_FIRST_FORMAT = 164
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"


def _links(**targets: str) -> str:
    links = (f'<Relationship Id="{kind}" Type="{_LINKS}/{kind}" Target="{path}"/>' for kind, path in targets.items())
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _styles() -> str:
    """The plain style, and then one for each of the formats."""
    codes = dict(enumerate(_FORMATS.values(), _FIRST_FORMAT))
    formats = "".join(f'<numFmt numFmtId="{number}" formatCode="{code}"/>' for number, code in codes.items())
    styles = "".join(f'<xf numFmtId="{number}" xfId="0" applyNumberFormat="1"/>' for number in (0, *codes))
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{formats}</numFmts>'
        '<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
        "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
        '<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f"<cellXfs>{styles}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}officedocument.spreadsheetml.styles+xml"/>'
        '<Override PartName="/xl/worksheets/sheet1.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _links(worksheet="worksheets/sheet1.xml", styles="styles.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        '<sheets><sheet name="citables" sheetId="1" r:id="worksheet"/></sheets></workbook>'
    ),
    "xl/styles.xml": _styles(),
}
_SHEET_START = (
    f'{_XML}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><sheetData>'
)


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # An escape is a unit of UTF-16, so two may make one character.
    units = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _cell(address: str, value: Cell) -> str:
    if isinstance(value, bool):
        return f'<c r="{address}" t="b"><v>{value:d}</v></c>'
    # A sheet shows 15 digits, so a longer whole number, such as an identifier, goes in as text.
    if isinstance(value, int) and abs(value) < 10**15:
        return f'<c r="{address}"><v>{value}</v></c>'
    if type(value) is float and math.isfinite(value):
        return f'<c r="{address}"><v>{repr(value).removesuffix(".0")}</v></c>'
    is_too_early = isinstance(value, datetime.date) and value.toordinal() < _FIRST_DATE
    if isinstance(value, tuple(_FORMATS)) and getattr(value, "tzinfo", None) is None and not is_too_early:
        from openpyxl.utils.datetime import to_excel

        style = next(style for style, kind in enumerate(_FORMATS, 1) if isinstance(value, kind))
        return f'<c r="{address}" s="{style}"><v>{value if isinstance(value, float) else to_excel(value)!r}</v></c>'
    if isinstance(value, float) and math.isfinite(value):
        return _cell(address, float(value))
    text = as_text(value)
    if len(text.encode("utf-16-le", "surrogatepass")) > 2 * _MOST_TEXT:
        raise InputError(f"cell {address} has text too long for xlsx: write CSV or Parquet")
    escaped = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text).translate(_ENTITIES)
    # R's openxlsx takes this attribute for part of the text, so it is written only where it is needed.
    padded = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c r="{address}" t="inlineStr"><is><t{padded}>{escaped}</t></is></c>'


def write_xlsx(path: Path, header: Sequence[str], batches: Iterable[Sequence[OutputColumn]]) -> None:
    """Text is always a text cell, so none of it can run as a formula."""
    if len(header) > MOST_XLSX_COLUMNS:
        raise InputError(f"xlsx holds {MOST_XLSX_COLUMNS:,} columns, not {len(header):,}: write CSV or Parquet")
    rows = (row for batch in batches for row in zip(*map(cells_in, batch)))  # noqa: B905 (for Python 3.9)
    spellings = chain.from_iterable(product(ascii_uppercase, repeat=length) for length in (1, 2, 3))
    letters = list(map("".join, islice(spellings, len(header))))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as package:
        for name, content in _PARTS.items():
            package.writestr(name, _XML + content)
        with io.TextIOWrapper(package.open("xl/worksheets/sheet1.xml", "w"), "utf-8", newline="") as sheet:
            size = sheet.write(_SHEET_START)
            for number, row in enumerate(chain([header], rows), start=1):
                cells = [_cell(f"{letters[at]}{number}", cell) for at, cell in enumerate(row) if cell not in (None, "")]
                text = f'<row r="{number}">{"".join(cells)}</row>'
                # A longer part needs the ZIP64 format, which not every spreadsheet opens.
                if number > MOST_XLSX_ROWS or (size := size + len(text.encode())) > zipfile.ZIP64_LIMIT - 100:
                    raise InputError(f"xlsx is full at row {number:,}: write CSV or Parquet")
                sheet.write(text)
            sheet.write("</sheetData></worksheet>")
