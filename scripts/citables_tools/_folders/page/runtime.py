"""What the page needs to compute a cell: Pyodide, our own Python, and the worker that runs the one on the other."""

from collections.abc import Iterator
from importlib import resources

from citables_generator import MANIFEST, manifest_files, package_files
from citables_tools._folders.page.data_scripts import as_text, loadable
from citables_tools._folders.page.pyodide import Pyodide

_PAGE = resources.files(__package__)


def _sources() -> dict[str, str]:
    """The light install, with a manifest that lists no table: the page has already looked in its own."""
    packages = "citables", "citables_data", "citables_generator"
    files = {name: file for package in packages for name, file in package_files(package) if name.endswith(".py")}
    files["in_browser.py"] = _PAGE / "in_browser.py"
    sources = {name: file.read_text("utf-8") for name, file in files.items()}
    return sources | {f"citables_data/{MANIFEST}": manifest_files({}, None)[MANIFEST].decode()}


def runtime_files(pyodide: Pyodide) -> Iterator[tuple[str, bytes]]:
    yield loadable("runtime/worker", as_text((_PAGE / "worker.mjs").read_bytes()))
    yield loadable("runtime/sources", _sources())
    for name, content in pyodide.items():
        yield loadable(f"pyodide/{name}", as_text(content))
    for name in ("LICENSE.txt", "NOTICES.txt"):
        yield f"site/pyodide/{name}", (_PAGE / "licences" / name).read_bytes()
