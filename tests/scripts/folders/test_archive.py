"""The archive, as someone who downloads it would use it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from importlib import metadata, resources
from pathlib import Path

import jsonschema
import pytest
import yaml
from packaging.specifiers import SpecifierSet

import citables
from citables_generator import grid_of, package_files, read_manifest
from citables_generator._tables import provenance
from citables_tools import archive
from citables_tools._folders.archive import documents
from citables_tools._folders.archive.example import example
from citables_tools._folders.page.pyodide import SHA256, read_pyodide
from folders import contents


@pytest.mark.parametrize("kind", ["archived", "archived_tables_only"])
def test_it_checks_and_works_unpacked(request, kind, run, program, monkeypatch):
    unpacked = request.getfixturevalue(kind) / "A"
    checked = subprocess.check_output([program("sha256sum"), "-c", "SHA256SUMS"], cwd=unpacked, text=True)
    assert checked.count(": OK") == len(contents(unpacked)) - 1
    assert run("verify --jobs 1", unpacked).splitlines()[-1].startswith("same bytes")
    monkeypatch.setenv("CITABLES_PATH", str(unpacked))
    assert citables.binomial(3, 120, level=0.9).source == "table"
    assert f"scipy=={metadata.version('scipy')}\n" in (unpacked / "requirements.txt").read_text("utf-8")
    assert "@article{garwood1936," in (unpacked / "references.bib").read_text("utf-8")
    assert "| `poisson/garwood` | Garwood, F. (1936). Fiducial limits" in (unpacked / "README.md").read_text("utf-8")
    assert "def lco_lower_limit(" in (unpacked / "source/citables_generator/_methods/lco.py").read_text("utf-8")


@pytest.fixture(scope="module")
def archived_tables_only(archived, tmp_path_factory):
    """A folder with a.zip, the archive of the same tables without the page or citables.pyz, and that unpacked in A."""
    folder = tmp_path_factory.mktemp("tables_only")
    with zipfile.ZipFile(archive(archived / "T", folder / "a.zip", tables_only=True, jobs=1)) as packed:
        packed.extractall(folder / "A")
    return folder


def test_tables_only_is_within_a_tenth_of_the_tables_and_the_source(run):
    run("generate --methods wilson --n 1-400 --jobs 1 --out T")
    run("archive T -o a.zip --tables-only --jobs 1")
    source = [
        file for package in ("citables", "citables_generator", "citables_tools") for _, file in package_files(package)
    ]
    needed = sum(file.stat().st_size for file in [*source, Path("T/binomial/wilson.parquet")])
    assert needed < Path("a.zip").stat().st_size <= 1.1 * needed


def test_tables_only_has_no_page_or_pyz_and_speaks_of_none(archived, archived_tables_only):
    files, tables = contents(archived_tables_only / "A"), contents(archived / "T")
    del tables["SHA256SUMS"]
    assert tables.items() <= files.items()
    source = {name: content for name, content in files.items() if name.startswith("source/")}
    assert not any(name.endswith(".parquet") for name in source)
    others = {"README.md", "CITATION.cff", "LICENSE", "datapackage.json", "requirements.txt", "grid.toml"}
    others |= {"references.bib", ".gitattributes"}
    assert files.keys() - tables.keys() - source.keys() == {*others, "SHA256SUMS"}
    assert [name for name in others if re.search(rb"\.pyz|index\.html|site/", files[name])] == []


def test_the_source_of_tables_only_answers_in_a_bare_python(archived_tables_only):
    def answer(**variables):
        command = [sys.executable, "-I", "-S", "-B", "source", "binomial", "3", "20"]
        return subprocess.check_output(command, cwd=archived_tables_only / "A", env=os.environ | variables, text=True)

    looked_up, computed = answer(CITABLES_PATH="."), answer()
    assert "lco (table)" in looked_up
    assert "lco (computed)" in computed
    assert looked_up.splitlines()[0] == computed.splitlines()[0] == "95% interval  0.0421694 to 0.372203"


@pytest.mark.parametrize(
    ("line", "cause"), [("-o a.pyz", "write a .zip"), ("-o a.zip --pyodide .", "--pyodide is for")]
)
def test_tables_only_is_refused_with_what_it_leaves_out(run, line, cause):
    complaint = run(f"archive --tables-only {line}", status=2)
    assert cause in complaint
    assert "--tables-only leaves out" in complaint
    assert not any(Path().iterdir())


@pytest.mark.parametrize("kind", ["archived", "archived_with_pyodide", "archived_tables_only"])
def test_its_readme_rebuilds_it_identically(request, kind, tmp_path, program):
    archived = request.getfixturevalue(kind)
    folder = shutil.copytree(archived / "A", tmp_path / "A")
    lines = [line.strip() for line in (folder / "README.md").read_text("utf-8").splitlines() if line.startswith("    ")]
    commands = [line for line in lines if re.search(r"python (citables.pyz|source) ", line)]
    assert len(commands) == 3
    subprocess.run([program("sh"), "-c", " && ".join(commands)], cwd=folder, check=True)
    assert (folder / "rebuilt.zip").read_bytes() == (archived / "a.zip").read_bytes()


def test_the_example_for_any_table_is_a_cell_of_it(archived, run, monkeypatch):
    # With no shipped tables, only the folder's own can answer.
    monkeypatch.setattr("citables._tables.SHIPPED", str(archived / "T"))
    monkeypatch.setenv("CITABLES_PATH", str(archived / "T") + os.pathsep)
    for name, runs in grid_of(read_manifest(archived / "T")).items():
        for each in (runs[0], runs[-1]):
            found = json.loads(run(example({name: [each]}), "--json"))
            answer = found[0] if name.startswith("performance") else found
            assert (answer["source"], answer["method"]) == ("table", name.partition("/")[2])
    assert "binomial 3 120 --method lco --level 0.95" in (archived / "A/README.md").read_text("utf-8")


def test_its_readme_names_a_python_that_can_install_its_libraries(archived):
    least = re.search(r"need Python (3\.\d+) or later", (archived / "A/README.md").read_text("utf-8"))[1]
    for line in (archived / "A/requirements.txt").read_text("utf-8").splitlines():
        assert least in SpecifierSet(metadata.metadata(line.partition("==")[0])["Requires-Python"])


def test_its_readme_explains_n_for_every_distribution(archived):
    (row,) = (line for line in (archived / "A/README.md").read_text("utf-8").splitlines() if line.startswith("| `n` |"))
    assert "`difference`, `odds_ratio`, `ratio`: trials in group 1" in row
    assert "`poisson`, `rate_ratio`: always 1" in row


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


@pytest.mark.parametrize("name", ["a.zip", "a.pyz"])
def test_damaged_tables_are_not_archived(run, name):
    run("generate --methods lco --n 5 --jobs 1 --out T")
    Path("T/binomial/lco.parquet").write_bytes(b"")
    run(f"archive T -o {name} --jobs 1", status=1)
    assert "lco.parquet" in run.err
    assert [path.name for path in Path().iterdir()] == ["T"]


def test_only_an_archive_with_pyodide_has_it_and_its_licences(archived, archived_with_pyodide):
    files = contents(archived_with_pyodide / "A")
    assert files["site/pyodide/LICENSE.txt"].startswith(b"Mozilla Public License Version 2.0")
    assert b"PYTHON SOFTWARE FOUNDATION LICENSE" in files["site/pyodide/NOTICES.txt"]
    assert b"Pyodide 314.0.8" in files["README.md"]
    assert not any("pyodide" in name for name in contents(archived / "A"))
    assert b"yodide" not in (archived / "A/README.md").read_bytes()
    # The shipped tables alone are larger than this.
    assert len(files["site/runtime/sources.js"]) < 2e6


def test_the_notices_name_each_module_of_pyodides_python_that_has_its_own_licence(pyodide, archived_with_pyodide):
    notices = (archived_with_pyodide / "A/site/pyodide/NOTICES.txt").read_text("utf-8")
    terms = rb"Permission +(is|to) +(hereby|use)|Apache License|Redistribution and use|SPDX-License|MIT license"
    with zipfile.ZipFile(pyodide / "python_stdlib.zip") as library:
        modules = {re.split(r"[/.]", name)[0] for name in library.namelist() if re.search(terms, library.read(name))}
    assert "tarfile" in modules
    assert [module for module in sorted(modules) if not re.search(rf"\b{module}\b", notices)] == []


def test_pyodide_is_the_same_from_a_tgz(pyodide, tmp_path):
    with tarfile.open(tmp_path / "pyodide.tgz", "w:gz", compresslevel=1) as packed:
        packed.add(pyodide, "package")
    assert read_pyodide(tmp_path / "pyodide.tgz") == {name: (pyodide / name).read_bytes() for name in SHA256}


def test_one_changed_byte_of_pyodide_is_refused(pyodide, run):
    with (shutil.copytree(pyodide, Path("changed")) / "python_stdlib.zip").open("ab") as file:
        file.write(b" ")
    assert "its python_stdlib.zip is of another version" in run("archive -o a.zip --pyodide changed", status=2)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("absent", "no such file or folder"),
        (".", "it has no pyodide.mjs"),
        ("other", "its pyodide.mjs is of another version"),
        ("other.tgz", "its pyodide.mjs is of another version"),
        ("cut.tgz", "damaged"),
        ("site", "damaged"),
        ("other/pyodide.mjs", "no folder or .tgz"),
    ],
)
def test_another_pyodide_is_refused_before_any_work(run, path, cause):
    for name in ("other/pyodide.mjs", "site/pyodide.mjs.js"):
        Path(name).parent.mkdir()
        Path(name).write_text("export const version = 1;")
    with tarfile.open("other.tgz", "w:gz") as packed:
        packed.add("other", "package")
    Path("cut.tgz").write_bytes(Path("other.tgz").read_bytes()[:100])
    # This folder holds no tables, which would be the complaint if it were read first.
    complaint = run("archive . -o a.zip --pyodide", path, status=2)
    assert cause in complaint
    assert "`npm pack pyodide@314.0.8`" in complaint
    assert not Path("a.zip").exists()


@pytest.mark.parametrize(
    "line", ["-o a.tar", "-o none/a.zip", ". -o a.zip", ". -o a.pyz", "-o a.pyz --pyodide .", "-o a.zip --pyodide="]
)
def test_mistakes(run, line):
    assert run(f"archive {line}", status=2).startswith("citables: ")
