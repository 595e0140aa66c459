"""The archive, as someone who downloads it would use it."""

import json
import re
import shutil
import subprocess
import zipfile
from importlib import metadata, resources
from pathlib import Path

import jsonschema
import pytest
import yaml
from packaging.specifiers import SpecifierSet

import citables
from citables_generator._tables import provenance
from citables_tools._folders.archive import documents
from folders import contents


def test_it_checks_and_works_unpacked(archived, run, program, monkeypatch):
    unpacked = archived / "A"
    checked = subprocess.check_output([program("sha256sum"), "-c", "SHA256SUMS"], cwd=unpacked, text=True)
    assert checked.count(": OK") == len(contents(unpacked)) - 1
    assert run("verify --jobs 1", unpacked).splitlines()[-1].startswith("same bytes")
    monkeypatch.setenv("CITABLES_PATH", str(unpacked))
    assert citables.binomial(3, 120, level=0.9).source == "table"
    assert f"scipy=={metadata.version('scipy')}\n" in (unpacked / "requirements.txt").read_text("utf-8")
    assert "def lco_lower_limit(" in (unpacked / "source/citables_generator/_methods/lco.py").read_text("utf-8")


def test_its_readme_rebuilds_it_identically(archived, tmp_path, program):
    folder = shutil.copytree(archived / "A", tmp_path / "A")
    lines = [line.strip() for line in (folder / "README.md").read_text("utf-8").splitlines() if line.startswith("    ")]
    commands = [line for line in lines if "citables.pyz" in line]
    assert len(commands) == 3
    subprocess.run([program("sh"), "-c", " && ".join(commands)], cwd=folder, check=True)
    assert (folder / "rebuilt.zip").read_bytes() == (archived / "a.zip").read_bytes()


def test_its_readme_names_a_python_that_can_install_its_libraries(archived):
    least = re.search(r"need Python (3\.\d+) or later", (archived / "A/README.md").read_text("utf-8"))[1]
    for line in (archived / "A/requirements.txt").read_text("utf-8").splitlines():
        assert least in SpecifierSet(metadata.metadata(line.partition("==")[0])["Requires-Python"])


def test_the_python_that_it_names_follows_the_libraries(monkeypatch):
    needs = {"numpy": ">=3.12", "joblib": ">=3.9", "scipy": "!=3.14.1,>= 3.13.2"}
    monkeypatch.setattr(metadata, "metadata", lambda name: {"Requires-Python": needs[name]})
    assert [documents._least_python(names) for names in (needs, ["joblib"])] == ["3.13", "3.11"]


def test_its_descriptions_are_valid(archived):
    package = json.loads((archived / "A/datapackage.json").read_text("utf-8"))
    schema = json.loads(resources.files("dplib").joinpath("profiles/2.0/datapackage.json").read_text("utf-8"))
    jsonschema.validate(package, schema)
    assert {resource["path"] for resource in package["resources"]} == {n for n in contents(archived / "T") if "/" in n}
    assert not any("bytes" in resource for resource in package["resources"])
    cff = yaml.safe_load((archived / "A/CITATION.cff").read_text("utf-8"))
    assert {"cff-version", "message", "title", "authors"} <= cff.keys()
    assert cff["version"] == provenance.DATA_VERSION


def test_tables_of_other_versions_are_built_again(run, monkeypatch):
    with monkeypatch.context() as older:
        older.setitem(provenance.made_by(), "libraries", {"numpy": "0.1"})
        run("generate --methods lco --n 5 --jobs 1 --out old")
    run("archive old -o old.zip --jobs 1")
    assert "built again" in run.err
    run("generate --methods lco --n 5 --jobs 1 --out new")
    with zipfile.ZipFile("old.zip") as packed:
        assert packed.read("binomial/lco.parquet") == Path("new/binomial/lco.parquet").read_bytes()


def test_damaged_tables_are_not_archived(archived, run):
    shutil.copytree(archived / "T", "T")
    Path("T/binomial/lco.parquet").write_bytes(b"")
    run("archive T -o a.zip --jobs 1", status=1)
    assert "lco.parquet" in run.err
    assert [path.name for path in Path().iterdir()] == ["T"]


@pytest.mark.parametrize(
    "line", ["archive -o a.tar", "archive -o none/a.zip", "archive . -o a.zip", "archive . -o a.pyz"]
)
def test_mistakes(run, line):
    assert run(line, status=2).startswith("citables: ")
