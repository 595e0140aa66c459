"""The archive's web page. It looks a cell up in the tables' own doubles, and with Pyodide computes any other."""

import html
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from citables_generator import Manifest
from citables_tools._folders.page.blocks import block_files, blocks_of
from citables_tools._folders.page.catalogue import catalogue
from citables_tools._folders.page.data_scripts import script
from citables_tools._folders.page.pyodide import Pyodide
from citables_tools._folders.page.runtime import runtime_files


def _own_files(citation: str) -> Iterator[tuple[str, bytes]]:
    page = resources.files(__name__)
    yield "index.html", (page / "index.html").read_text("utf-8").replace("{citation}", html.escape(citation)).encode()
    for file in sorted((page / "site").iterdir(), key=lambda file: file.name):
        if not file.name.startswith("."):
            yield f"site/{file.name}", file.read_bytes()


def site_files(folder: Path, manifest: Manifest, citation: str, pyodide: Pyodide | None) -> Iterator[tuple[str, bytes]]:
    """The page and all that it loads, by name within the archive."""
    yield from _own_files(citation)
    blocks = blocks_of(manifest)
    index = catalogue(manifest) | {"blocks": sorted(blocks), "runtime": pyodide is not None}
    yield "site/index.js", script("describe", index)
    yield from block_files(folder, manifest, blocks)
    if pyodide:
        yield from runtime_files(pyodide)
