import functools
import http.server
import os
import threading
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from citables_tools import archive
from citables_tools._common.text import distinct_limits

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# No name resolves, so nothing but a test's own server can be reached.
NO_NETWORK = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
TEXT_OF_CELLS = "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"


@pytest.fixture(scope="session")
def pyodide():
    """The npm package, where .ci/run installs it. There nothing is skipped."""
    folder = Path(__file__).parents[3] / "node_modules/pyodide"
    assert folder.is_dir() or not os.environ.get("CI"), "Pyodide is not installed"
    return folder if folder.is_dir() else pytest.skip("Pyodide is not installed: see .ci/run")


@pytest.fixture(scope="session")
def archived_with_pyodide(pyodide, archived, tmp_path_factory):
    """A folder with a.zip, the archive of the same tables with Pyodide and a description, and that unpacked in A."""
    folder = tmp_path_factory.mktemp("with_pyodide")
    described = {"title": 'Für "95%"', "author": "Family, Given", "doi": "10.5281/zenodo.1234567", "year": 2031}
    with zipfile.ZipFile(archive(archived / "T", folder / "a.zip", pyodide=pyodide, jobs=1, **described)) as packed:
        packed.extractall(folder / "A")
    return folder


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET + NO_NETWORK)


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        """Standard error is for the command's complaints."""


@contextmanager
def serving(folder):
    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def open_site(browser):
    """Gives a tab for an unpacked archive, on a disk or served. It may raise no error, and ask for nothing else."""
    tabs, errors = [], []

    def new_tab(folder, served=False):
        page = browser.new_page(offline=not served)
        page.home = servers.enter_context(serving(folder)) if served else folder.as_uri()
        page.requests = []
        page.on("pageerror", lambda error: errors.append(error))
        page.context.on("request", lambda request: page.requests.append(request.url))
        page.open = lambda query="": page.goto(f"{page.home}/index.html{query}")
        page.cells = lambda table: page.eval_on_selector_all(f"#{table} tbody tr:has(td)", TEXT_OF_CELLS)
        tabs.append(page)
        return page

    with ExitStack() as servers:
        yield new_tab
        for page in tabs:
            page.close()
    assert not errors
    for page in tabs:
        assert [url for url in page.requests if not url.startswith((f"{page.home}/", "data:", "blob:"))] == []


@pytest.fixture
def page(open_site, archived):
    """A tab for the archive without Pyodide."""
    return open_site(archived / "A")


@pytest.fixture
def printed():
    """Gives an answer's two limits as the command prints them."""

    def limits(answer):
        whole = isinstance(answer.lower, int)
        return list(map(str, answer) if whole else distinct_limits(*answer, outward=answer.strict))

    return limits
