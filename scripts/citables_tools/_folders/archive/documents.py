"""What an archive says about itself. It follows from the manifest and the citation, and nothing is made up."""

import json
import re
from collections.abc import Iterable, Iterator
from importlib import metadata, resources

from citables._door import reference_of, works_of
from citables_generator import Layout, Manifest, TableEntry, grid_of
from citables_tools._folders.archive.citation import Citation
from citables_tools._folders.archive.escaping import in_markdown
from citables_tools._folders.archive.example import example
from citables_tools._folders.page.pyodide import VERSION

_LEAST_PYTHON = 3, 11
_TABLES_ONLY_NOTE = """
`source/` is the source of citables, and Python runs it as it is. It has no tables of its own, so without
`CITABLES_PATH` it computes each interval.
"""
_PAGE_NOTE = """
You can also open `index.html`, and look intervals up in a browser.

`citables.pyz` is the whole of citables in one file. Without `CITABLES_PATH` it uses the tables that it carries, which
may not be these. `source/` is a readable copy of its generator.
"""
_PYODIDE_NOTE = f"""
The page computes what no table has by running citables in the browser, on Pyodide {VERSION}. That is in
`site/pyodide`, with its own licence, the Mozilla Public License 2.0, and the notices of what it bundles.
"""
_COLUMNS = {
    "level": "two-sided confidence level",
    "x": "the count observed",
    "x2": "the count observed in the second group; x and n are those of the first",
    "gamma1": "the probability that a shortest interval puts in its lower tail",
    "working_level": "the level at which adjusted LCO is strict, and so the least that it covers",
    "average_length": "mean length of the n + 1 intervals",
    "min_coverage": "infimum of coverage over p",
    "mean_coverage": "coverage averaged over p",
    "deficit": "area between the level and the coverage that falls short of it",
    "rmse": "root mean square of coverage less the level",
    "smoothness": "least ratio of a step of the lower limits to the step before it",
}


def licence() -> bytes:
    return resources.files(__package__).joinpath("LICENSE").read_bytes()


def _meanings(layout: Layout) -> dict[str, str]:
    """What each column of a table holds."""
    distribution = layout.method.distribution
    size = next(
        (argument.meaning for argument in distribution.arguments if argument.name == distribution.size), "always 1"
    )
    limits = {"lower": f"lower limit for {distribution.limits_for}", "upper": "upper limit"}
    known = _COLUMNS | {"n": size} | limits | {key.name: key.meaning for key in layout.method.keys}
    return {column: known.get(column, column) for column in layout.columns}


def _column_rows(tables: Iterable[str]) -> str:
    """A Markdown row for each column. Where its meaning differs between distributions, each is named."""
    users: dict[str, dict[str, set[str]]] = {}
    for layout in sorted(map(Layout, tables), key=lambda layout: layout.is_performance):
        for column, meaning in _meanings(layout).items():
            users.setdefault(column, {}).setdefault(meaning, set()).add(f"`{layout.method.distribution.name}`")
    rows = []
    for column, meanings in users.items():
        named = [f"{', '.join(sorted(names))}: {meaning}" for meaning, names in meanings.items()]
        rows.append(f"| `{column}` | {'; '.join(named if len(meanings) > 1 else meanings)} |")
    return "\n".join(rows)


def _source_rows(tables: Iterable[str]) -> str:
    """A Markdown row for each source, with the tables that it is the source of."""
    users: dict[str, list[str]] = {}
    for name in tables:
        users.setdefault(reference_of(Layout(name).method), []).append(f"`{name}`")
    return "\n".join(f"| {', '.join(names)} | {in_markdown(text)} |" for text, names in users.items())


def _bibliography(tables: Iterable[str], citation: Citation) -> str:
    sources = {work.bibtex for name in tables for work in works_of(Layout(name).method)}
    return "\n\n".join([citation.work.bibtex, citation.software.bibtex, *sorted(sources)]) + "\n"


def _least_python(libraries: Iterable[str]) -> str:
    """The oldest Python that can install these libraries, at the versions that are installed here."""
    needs = " ".join(metadata.metadata(name)["Requires-Python"] or "" for name in libraries)
    bounds = [(int(major), int(minor)) for major, minor in re.findall(r">=\s*(\d+)\.(\d+)", needs)]
    return "{}.{}".format(*max([_LEAST_PYTHON, *bounds]))


def _resource(name: str, entry: TableEntry) -> dict[str, object]:
    layout = Layout(name)
    fields = [
        {"name": column, "type": "integer" if column in layout.integers else "number", "description": meaning}
        for column, meaning in _meanings(layout).items()
    ]
    # `bytes` is left out, because the frictionless validator miscounts it for Parquet.
    return {
        "name": name.replace("/", "-"),
        "type": "table",
        "path": entry["file"],
        "format": "parquet",
        "mediatype": "application/vnd.apache.parquet",
        "hash": f"sha256:{entry['sha256']}",
        "schema": {"fields": fields},
    }


def _readme(manifest: Manifest, citation: Citation, has_pyodide: bool, tables_only: bool) -> str:
    if tables_only:
        program, contents, flags = "source", _TABLES_ONLY_NOTE, " --tables-only"
    elif has_pyodide:
        program, contents, flags = "citables.pyz", _PAGE_NOTE + _PYODIDE_NOTE, " --pyodide site/pyodide"
    else:
        program, contents, flags = "citables.pyz", _PAGE_NOTE, ""
    template = resources.files(__package__).joinpath("README.template").read_text("utf-8")
    return template.format(
        version=manifest["data_version"],
        rows=sum(entry["rows"] for entry in manifest["tables"].values()),
        tables=len(manifest["tables"]),
        title=in_markdown(citation.title),
        citation=in_markdown(citation.text),
        software=citation.software.text,
        example=example(grid_of(manifest)),
        columns=_column_rows(manifest["tables"]),
        sources=_source_rows(manifest["tables"]),
        python=_least_python(manifest["libraries"]),
        program=program,
        contents=contents,
        flags=flags,
    )


def describe(
    manifest: Manifest, citation: Citation, *, has_pyodide: bool, tables_only: bool
) -> Iterator[tuple[str, bytes]]:
    """Each document's name and content."""
    package = {
        "$schema": "https://datapackage.org/profiles/2.0/datapackage.json",
        "name": "citables",
        **citation.package_fields,
        "licenses": [{"name": "MIT"}],
        "resources": [_resource(name, entry) for name, entry in manifest["tables"].items()],
    }
    texts = {
        "README.md": _readme(manifest, citation, has_pyodide, tables_only),
        "requirements.txt": "".join(f"{name}=={pinned}\n" for name, pinned in manifest["libraries"].items()),
        "references.bib": _bibliography(manifest["tables"], citation),
        "CITATION.cff": citation.cff,
        "datapackage.json": json.dumps(package, indent=1) + "\n",
        ".gitattributes": "# The checksums cover every byte, so git must not change line ends.\n* -text\n",
    }
    yield from ((name, text.encode()) for name, text in texts.items())
    yield "LICENSE", licence()
