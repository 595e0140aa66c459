"""Files for the tests, as bytes."""

import io
import math
import struct

import openpyxl


def workbook(rows, merged=(), change=lambda sheet: None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    change(book.active)
    book.save(saved)
    return saved.getvalue()


def delimited(rows):
    return "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows).encode()


def _ibm(number):
    """A sign, a power of 16 and a fraction of 56 bits. A missing number is a full stop and zeros."""
    if not number:
        return (b"." if number is None else b"\0") + bytes(7)
    power = math.floor(math.log2(abs(number)) / 4) + 1
    return bytes([128 * (number < 0) + 64 + power]) + int(abs(number) * 16.0 ** (14 - power)).to_bytes(7, "big")


def _cards(content):
    return content + b" " * (-len(content) % 80)


def _heading(name, numbers="0" * 30):
    return f"HEADER RECORD*******{name:8}HEADER RECORD!!!!!!!{numbers}  ".encode()


def transport(columns, formats=(), encoding="utf-8", text_width=8):
    """A SAS transport file, as SAS Technical Paper TS-140 lays it out."""
    stamp, fields, records, offset = "01JAN26:00:00:00", b"", [], 0
    for number, (name, cells) in enumerate(columns.items(), 1):
        is_text = any(isinstance(cell, str) for cell in cells)
        width, form = text_width if is_text else 8, dict(formats).get(name, "")
        names = f"{name:8}{'':40}{form:8}".encode()
        fields += struct.pack(">4h56s3h2x8s2hl52x", 1 + is_text, 0, width, number, names, 0, 0, 0, b"", 0, 0, offset)
        records.append([(cell or "").encode(encoding).ljust(width) if is_text else _ibm(cell) for cell in cells])
        offset += width
    return b"".join(
        [
            _heading("LIBRARY"),
            f"SAS     SAS     SASLIB  9.4     Linux   {'':24}{stamp}{stamp:80}".encode(),
            _heading("MEMBER", "000000000000000001600000000140"),
            _heading("DSCRPTR"),
            f"SAS     TRIAL   SASDATA 9.4     Linux   {'':24}{stamp}{stamp:80}".encode(),
            _heading("NAMESTR", f"000000{len(columns):04}{'0' * 20}"),
            _cards(fields),
            _heading("OBS"),
            _cards(b"".join(map(b"".join, zip(*records, strict=True)))),
        ]
    )


def stata(frame, **options):
    saved = io.BytesIO()
    frame.to_stata(saved, write_index=False, **options)
    return saved.getvalue()


#: Each format, from a DataFrame, with the number that it gives the first row.
FORMATS = {
    "csv": (lambda frame: frame.to_csv(index=False).encode(), 2),
    "xlsx": (
        lambda frame: workbook([list(frame), *frame.astype(object).where(frame.notna(), None).values.tolist()]),
        2,
    ),
    "parquet": (lambda frame: frame.to_parquet(), 1),
    "jsonl": (lambda frame: frame.to_json(orient="records", lines=True).encode(), 1),
    "json": (lambda frame: frame.to_json(orient="records", indent=2).encode(), 1),
    "xpt": (lambda frame: transport(frame.astype(object).where(frame.notna(), None).to_dict("list")), 1),
    "dta": (lambda frame: stata(frame, version=118), 1),
}
