"""A folder's files, and the JSON in them, which checks itself."""

from __future__ import annotations

import json
import os
import zlib
from typing import TYPE_CHECKING, cast

import citables_data
from citables._errors import TableError
from citables_generator import FORMAT_VERSION

if TYPE_CHECKING:
    from zipimport import zipimporter

    from citables_generator import Manifest

SHIPPED = os.path.dirname(citables_data.__file__)
#: What reading arbitrary bytes as if they were ours can raise.
FAULTS = ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError, RecursionError, zlib.error


def unreadable(path: str, fault: Exception) -> TableError:
    """Only our own ValueErrors, and the system's errors, say anything that a user could act on."""
    cause = fault if type(fault) is ValueError or isinstance(fault, OSError) else "it is damaged"
    return TableError(
        f"{path} cannot be used: {cause}. Download it again or rebuild it with `citables generate`; "
        "or take its folder out of CITABLES_PATH (reinstall citables, if it is a shipped file)."
    )


def contents(path: str) -> bytes:
    """Of a file on a disk, or of a shipped one inside citables.pyz."""
    if os.path.isfile(path):
        with open(path, "rb") as file:
            return file.read()
    if path.startswith(SHIPPED) and not os.path.isdir(SHIPPED):
        return cast("zipimporter", citables_data.__spec__.loader).get_data(path)
    raise ValueError("there is no such file")


def unseal(text: bytes) -> object:
    """A JSON object whose first value is the CRC-32 of all the text after it."""
    text = text.replace(b"\r\n", b"\n")
    content = json.loads(text)
    if content["format_version"] > FORMAT_VERSION:
        raise ValueError(f"it has format {content['format_version']}, so it needs a newer citables: upgrade")
    _, rest = text.split(content["crc32"].encode(), 1)
    if f"{zlib.crc32(rest):08x}" != content["crc32"]:
        raise ValueError("its metadata fails its checksum")
    return content


def read_manifest(folder: str) -> Manifest:
    path = os.path.join(folder, "manifest.json")
    try:
        if folder != SHIPPED and not os.path.isfile(path):
            raise ValueError("there is no such file, so the folder holds no tables")
        return cast("Manifest", unseal(contents(path)))
    except FAULTS as fault:
        raise unreadable(path, fault) from None
