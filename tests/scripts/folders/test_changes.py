"""`verify` tells damaged tables from other changes to their folder."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from citables_tools import archive, generate, verify
from folders import contents


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("changes")
    tables = generate(folder / "T", methods="wilson", n="1-9", jobs=1)
    with zipfile.ZipFile(archive(tables, folder / "a.zip", year=2031, tables_only=True, jobs=1)) as packed:
        packed.extractall(folder / "A")
    return folder


@pytest.fixture
def verdict(run, original):
    """Gives the last line of `verify` for A, a copy of the unpacked archive."""
    shutil.copytree(original / "A", "A")
    return lambda: run("verify A --jobs 1", status=1).splitlines()[-1]


def append(name):
    with Path("A", name).open("ab") as file:
        file.write(b" ")


def test_a_changed_description_is_named_and_its_advice_works(verdict, run):
    append("CITATION.cff")
    Path("A/README.md").unlink()
    assert "tables are sound, but the archive's description has changed in CITATION.cff, README.md" in verdict()
    found = verify("A", jobs=1)
    assert (found.ok, len(found.faults), found.tables[0].verdict) == (False, 2, "same bytes")
    run("archive A -o b.zip --tables-only --jobs 1 --author Institute")
    assert "without the changes to CITATION.cff" in run.err
    shutil.unpack_archive("b.zip", "B")
    assert verify("B", jobs=1).ok


def test_a_changed_program_is_not_called_a_description(verdict):
    append("CITATION.cff")
    append("source/__main__.py")
    assert verdict().startswith("different: the archive's program or web page has changed")


@pytest.mark.parametrize("name", ["binomial/wilson.parquet", "manifest.json"])
def test_other_changes_do_not_hide_damage(verdict, name):
    append("CITATION.cff")
    append(name)
    assert "do not use these tables" in verdict()


def test_changed_line_ends_are_named_and_do_not_reach_a_new_archive(verdict, run, original):
    for name, content in contents(Path("A")).items():
        if not name.endswith(".parquet"):
            Path("A", name).write_bytes(content.replace(b"\n", b"\r\n"))
    assert "the tables are sound, but the line ends" in verdict()
    run("archive A -o b.zip --tables-only --jobs 1")
    assert Path("b.zip").read_bytes() == (original / "a.zip").read_bytes()
    append("LICENSE")
    assert "has changed in LICENSE." in verdict()


def test_git_changes_the_line_ends_of_bare_tables_but_not_of_an_archive(run, original, program):
    def git(*words):
        identity = "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
        subprocess.run([program("git"), *identity, *words], check=True, capture_output=True)

    shutil.copytree(original / "A", "A")
    shutil.copytree(original / "T", "T")
    git("init")
    git("add", ".")
    git("commit", "-m", "Tables")
    git("clone", "-c", "core.autocrlf=true", ".", "converted")
    assert verify("converted/A", jobs=1).ok
    output = run("verify converted/T --jobs 1", status=1)
    assert "manifest.json: only its line ends have changed" in output
    assert "`git clone -c core.autocrlf=false`" in output
    git("clone", "-c", "core.autocrlf=false", ".", "kept")
    assert verify("kept/T", jobs=1).ok
