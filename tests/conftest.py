import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from citables_tools._cli import main

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True)
def _only_the_shipped_tables(monkeypatch):
    monkeypatch.delenv("CITABLES_PATH", raising=False)
    # A slow machine must not put a line of progress into a test's standard error.
    monkeypatch.setattr("citables_tools._common.progress.PATIENCE", 3600)
    monkeypatch.setenv("MPLBACKEND", "agg")
    # So that `citables` and `python` in a subprocess are those under test.
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command line in an empty folder. Gives its output, or its complaint if it exits 2."""
    monkeypatch.chdir(tmp_path)

    def call(line, *more, status=0):
        try:
            found = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            found = stop.code
        out, err = capsys.readouterr()
        # The line that every tally gives is kept apart from the warnings.
        account = re.search(r"citables: counted (.*)\n", err)
        call.err, call.counted = (err.replace(account[0], ""), account[1]) if account else (err, None)
        assert found == status, out + call.err
        assert not (status == 2 and out)
        assert "citables: unexpected" not in call.err
        return call.err if status == 2 else out

    return call


@pytest.fixture(scope="session")
def program():
    """Finds a program that only some tests need. CI installs them all, so there nothing is skipped."""

    def find(*names):
        path = next(filter(None, map(shutil.which, names)), None)
        assert path or not os.environ.get("CI"), f"{names[0]} is not installed"
        return path or pytest.skip(f"{names[0]} is not installed")

    return find


@pytest.fixture
def typeset(program, tmp_path):
    """Cites every entry of some BibTeX with natbib, in a style. Gives the list of references as BibTeX wrote it."""

    def call(entries, style):
        (tmp_path / "all.bib").write_text(entries, "utf-8")
        citations = " ".join(rf"\citet{{{key}}}" for key in re.findall(r"^@\w+\{(.+),$", entries, re.M))
        body = rf"{citations}\bibliographystyle{{{style}}}\bibliography{{all}}"
        head = r"\documentclass{article}\usepackage{natbib}"
        (tmp_path / "a.tex").write_text(rf"{head}\begin{{document}}{body}\end{{document}}")
        latex = [program("pdflatex"), "-halt-on-error", "-draftmode", "a"]
        for words in (latex, [program("bibtex"), "a"], latex, latex):
            done = subprocess.run(words, capture_output=True, text=True, errors="replace", cwd=tmp_path)
            assert done.returncode == 0, done.stdout[-1000:]
        assert "undefined" not in done.stdout
        return " ".join((tmp_path / "a.bbl").read_text("utf-8").split())

    return call
