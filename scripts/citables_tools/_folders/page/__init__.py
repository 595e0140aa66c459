"""The archive's web page. It looks a cell up in the tables' own doubles, and with Pyodide computes any other."""

import html
import re
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from citables._door import TITLE
from citables_generator import Manifest
from citables_tools._folders.page.blocks import block_files, blocks_of
from citables_tools._folders.page.catalogue import catalogue
from citables_tools._folders.page.data_scripts import script
from citables_tools._folders.page.pyodide import Pyodide
from citables_tools._folders.page.runtime import runtime_files

_HEADING = "citables <small>confidence intervals for counts</small>"


class Wording(NamedTuple):
    """What the page says of its archive, as plain text."""

    title: str | None
    citation: str
    software: str


def _filled(template: str, wording: Wording) -> str:
    parts = {
        "title": html.escape(wording.title or TITLE),
        "heading": html.escape(wording.title) if wording.title else _HEADING,
        "citation": html.escape(wording.citation),
        "software": html.escape(wording.software),
    }
    # One pass, since a title may itself hold a word in braces.
    return re.sub(r"\{(\w+)\}", lambda place: parts[place[1]], template)


def _own_files(wording: Wording) -> Iterator[tuple[str, bytes]]:
    page = resources.files(__name__)
    yield "index.html", _filled((page / "index.html").read_text("utf-8"), wording).encode()
    for file in sorted((page / "site").iterdir(), key=lambda file: file.name):
        if not file.name.startswith("."):
            yield f"site/{file.name}", file.read_bytes()


def site_files(
    folder: Path, manifest: Manifest, wording: Wording, pyodide: Pyodide | None
) -> Iterator[tuple[str, bytes]]:
    """The page and all that it loads, by name within the archive."""
    yield from _own_files(wording)
    blocks = blocks_of(manifest)
    index = catalogue(manifest) | {"blocks": sorted(blocks), "runtime": pyodide is not None}
    yield "site/index.js", script("describe", index)
    yield from block_files(folder, manifest, blocks)
    if pyodide:
        yield from runtime_files(pyodide)
