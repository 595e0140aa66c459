"""The kind of a file, which is known by its first bytes and not its name."""

from __future__ import annotations

import re
from enum import Enum

from citables import InputError
from citables_tools._files.formats.shared.encoding import start_as_text

#: Enough of a file to show its kind.
START_BYTES = 4096


class Kind(Enum):
    GZIP = "gzip"
    XLSX = "xlsx"
    PARQUET = "Parquet"
    SAS_TRANSPORT = "SAS transport"
    STATA = "Stata"
    JSON = "JSON"
    DELIMITED = "delimited text"


_SIGNATURES = {
    rb"\x1f\x8b": Kind.GZIP,
    rb"PK\x03\x04": Kind.XLSX,
    rb"PAR1": Kind.PARQUET,
    rb"HEADER RECORD\*{7}LIB(RARY|V8) ": Kind.SAS_TRANSPORT,
    # Before Stata 13, a file starts with the number of its format, its byte order and a 1.
    rb"<stata_dta>|[\x66-\x74][\x00-\x02]\x01": Kind.STATA,
}
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"%PDF": "a PDF",
    rb"\xfd7zXZ": "compressed by xz",
    rb"\x28\xb5\x2f\xfd": "compressed by zstd",
    rb"BZh[1-9]1AY": "compressed by bzip2",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]": "an archive of files",
    rb"\x00{12}\xc2\xea\x81\x60": "a SAS data set (sas7bdat)",
    rb"\*\*COMPRESSED\*\*": "a SAS file made by PROC CPORT",
    rb"\$FL[23]@": "an SPSS file",
    rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00": "an R data file",
    rb"ARROW1\x00|FEA1": "an Arrow or Feather file",
    rb"ORC[\x00-\x08\x0a\x11]": "an ORC file",
    rb"Obj\x01": "an Avro file",
    rb"SQLite format 3\x00|.{8}DUCK.\x00": "a database",
    rb"\x89HDF|CDF[\x01\x02]": "an HDF5 or NetCDF file",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "an RTF document",
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)\b", re.IGNORECASE)
#: JSON is known even below a comment or a Markdown fence, so that its reader can name the line at fault.
_JSON = re.compile(r'\s*((```|//|#).*\n\s*)*(\{\s*["}]|\[\s*([\[{"]|\]\s*$|[-\d.,\s]+\]\s*$))')


def not_read(what: str) -> InputError:
    return InputError(f"it is {what}: save it as CSV, xlsx or Parquet")


def kind_of(start: bytes, encoding: str | None) -> Kind:
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, start):
            return kind
    for signature, what in _NOT_READ.items():
        if re.match(signature, start, re.DOTALL):
            raise not_read(what)
    text = start_as_text(start, encoding)
    if _MARKUP.match(text):
        raise not_read("a web page or XML")
    return Kind.JSON if _JSON.match(text) else Kind.DELIMITED
