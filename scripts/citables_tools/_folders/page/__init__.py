"""The archive's web page. Its data are the tables' own doubles, in small scripts that it loads on demand.

They are scripts because a page opened from a disk may load those, but may not fetch files.
"""

import base64
import html
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from importlib import resources
from pathlib import Path

import numpy as np

from citables._door import Table
from citables_generator import PAGE_ROWS, Layout, Manifest, Run, grid_of

#: A procedure with more rows than this is too much for a browser, and is left to the command.
_MOST_ROWS = 20_001
_ASSETS = "style.css", "digits.js", "data.js", "coverage.js", "form.js", "plot.js", "page.js"


def _block(layout: Layout, run: Run) -> str:
    """The name of the script that holds a procedure. Small n go ten to a script. data.js has the same rule."""
    of, n = layout.method.of, run.first
    keys = [dict(run.parameters)[name] for name in of.keys]
    return "-".join(map(str, (of.name, run.level, *keys, n if n > 100 else n - (n - 1) % 10)))


def _script(call: str, *arguments: object) -> bytes:
    return f"citables.{call}({', '.join(json.dumps(value, separators=(',', ':')) for value in arguments)});\n".encode()


def _procedures(manifest: Manifest) -> Iterator[tuple[Layout, Run, int]]:
    """Each n of each run, with the row at which it starts."""
    for name, runs in grid_of(manifest).items():
        row = 0
        for run in runs:
            for n in range(run.first, run.last + 1):
                one = replace(run, first=n, last=n)
                if one.rows <= _MOST_ROWS:
                    yield Layout(name), one, row
                row += one.rows


def site_files(folder: Path, manifest: Manifest, citation: str) -> Iterator[tuple[str, bytes]]:
    """The page and all that it loads, by name within the archive."""
    page = resources.files(__name__)
    yield (
        "index.html",
        page.joinpath("index.html").read_text("utf-8").replace("{citation}", html.escape(citation)).encode(),
    )
    for asset in _ASSETS:
        yield f"site/{asset}", page.joinpath(asset).read_bytes()

    blocks = defaultdict(list)
    for layout, run, row in _procedures(manifest):
        blocks[_block(layout, run)].append((layout, run, row))
    tables = {name: {"file": entry["file"], "grid": entry["grid"]} for name, entry in manifest["tables"].items()}
    index: dict[str, object] = {kind: manifest[kind] for kind in ("distributions", "parameters", "methods")}
    index |= {"version": manifest["data_version"], "tables": tables, "blocks": sorted(blocks)}
    yield "site/index.js", _script("describe", index)

    opened = {name: Table(str(folder / entry["file"]), name) for name, entry in manifest["tables"].items()}
    decode = lru_cache(maxsize=1024)(Table.decode)

    def values(name: str, column: str, start: int, count: int) -> str:
        first, last = start // PAGE_ROWS, (start + count - 1) // PAGE_ROWS
        rows = np.concatenate([decode(opened[name], column, number) for number in range(first, last + 1)])
        return base64.b64encode(rows[start % PAGE_ROWS :][:count].astype("<f8").tobytes()).decode()

    for name in sorted(blocks):
        entries = [
            {"table": layout.name, "n": run.first, "parameters": dict(run.parameters)}
            | {"columns": {column: values(layout.name, column, row, run.rows) for column in layout.values}}
            for layout, run, row in blocks[name]
        ]
        yield f"site/data/{name}.js", _script("receive", name, entries)
