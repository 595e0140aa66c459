"""The examples in the README, the docs and the docstrings do what they show.

A page's blocks run in order in an empty folder. `console` blocks are commands with their standard output, where
`...` stands for anything; `pycon` blocks are doctests; a block with a title is a file. `sh` blocks are not run.
"""

import doctest
import re
import subprocess
from pathlib import Path

import pytest

import citables
import citables_tools
from citables_generator import METHODS
from citables_tools._cli import commands

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PUBLIC = [getattr(package, name) for package in (citables, citables_tools) for name in package.__all__]


def run_doctest(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_and_links(page, tmp_path, monkeypatch, program):
    monkeypatch.chdir(tmp_path)
    if page.name == "format.md":
        # Its examples only read, and do so in the root of a clone.
        monkeypatch.chdir(ROOT)
    text, names = page.read_text("utf-8"), {}
    for kind, title, body in re.findall(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', text, re.M):
        if title:
            Path(title).write_text(body, "utf-8")
        elif kind == "pycon":
            run_doctest(body, names)
        elif kind == "console":
            for command, shown in (example.split("\n", 1) for example in re.split(r"^\$ ", body, flags=re.M)[1:]):
                output = subprocess.check_output([program("sh"), "-c", command], encoding="utf-8")
                assert doctest.OutputChecker().check_output(shown or "...", output, FLAGS), f"{command}\n{output}"
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()


@pytest.mark.parametrize("folder", ["data", "data/citables_data"])
def test_the_tables_are_read_without_citables(folder, monkeypatch):
    monkeypatch.chdir(ROOT / folder)
    text = Path("README.md").read_text("utf-8")
    blocks = re.findall(r"^```(\w+)\n((?s:.*?))^```", text, re.M)
    assert blocks
    for kind, body in blocks:
        assert "import citables" not in body
        if kind == "pycon":
            run_doctest(body, {})
        else:
            exec(body, {})
    assert all(Path(link).exists() for link in re.findall(r"\]\(([^)#]+)", text))


@pytest.mark.parametrize("function", [f for f in PUBLIC if ">>>" in f.__doc__], ids=lambda f: f.__name__)
def test_docstrings(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_doctest(function.__doc__, {function.__name__: function})


def test_everything_public_is_in_the_manual():
    def manual(page):
        return (ROOT / "docs" / page).read_text("utf-8")

    assert [thing for thing in PUBLIC if f"`{thing.__name__}" not in manual("api.md")] == []
    assert [name for name in commands() if f"`{name}" not in manual("command.md")] == []
    of_one_count, of_two = manual("methods.md").split("## Two groups")
    for method in METHODS:
        assert f"`{method.name}`" in (of_two.split("\n## ")[0] if method.distribution.compares else of_one_count)
