"""An archive with a depositor's title, authors, DOI and year."""

import html
import json
import re
import shutil
import subprocess
import zipfile
from importlib import resources
from pathlib import Path

import jsonschema
import pytest
import yaml
from markdown_it import MarkdownIt

import citables
from citables_tools import archive, generate, verify
from citables_tools._folders.description import read_description

TITLE = r"""$(touch made) "Für" 95% & <b>more</b> &amp; {citation} } \input *a* _b_ `c` [d](e) ~^| $5: it's #"""
AUTHORS = ['Øst-O\'Fam, Élise-Åsa "Given"', "Research and Development (R&D) [100%]", "Name, Inc.,", "de la X, A and B"]
NAMES = [name.removesuffix(",") for name in AUTHORS]
DOI = "10.5281/zenodo_x.1234567"


def unpacked(path):
    with zipfile.ZipFile(path) as packed:
        packed.extractall(path.with_suffix(""))
    return path.with_suffix("")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("described") / "T", methods="probit", n=7, levels=0.93, jobs=1).folder


def described(tables, name, **more):
    terms = {"title": TITLE, "author": AUTHORS, "doi": f"https://doi.org/{DOI}", "year": 2031, **more}
    return unpacked(archive(tables, tables.with_name(name), jobs=1, **terms))


@pytest.fixture(scope="module")
def whole(tables):
    return described(tables, "whole.zip")


@pytest.fixture(scope="module")
def lean(tables):
    return described(tables, "lean.zip", tables_only=True)


def cff_of(folder):
    return yaml.safe_load((folder / "CITATION.cff").read_text("utf-8"))


def test_it_verifies_and_its_readme_rebuilds_it(lean, tmp_path, program):
    assert verify(lean, jobs=1).verdict == "same bytes"
    folder = shutil.copytree(lean, tmp_path / "A")
    commands = re.findall(r"^    (.*python source .*)", (folder / "README.md").read_text("utf-8"), re.M)
    output = subprocess.check_output([program("sh"), "-c", " && ".join(commands)], cwd=folder, text=True)
    assert "probit (table)" in output
    assert (folder / "rebuilt.zip").read_bytes() == lean.with_suffix(".zip").read_bytes()
    assert not (folder / "made").exists()


def test_text_stays_text_in_yaml_and_json(lean):
    cff = cff_of(lean)
    assert (cff["title"], cff["doi"], cff["preferred-citation"]["year"]) == (TITLE, DOI, 2031)
    assert cff["authors"][:3] == [
        {"family-names": "Øst-O'Fam", "given-names": 'Élise-Åsa "Given"'},
        {"name": AUTHORS[1]},
        {"name": "Name, Inc."},
    ]
    assert cff["references"][0]["version"] == citables.__version__
    package = json.loads((lean / "datapackage.json").read_text("utf-8"))
    schema = json.loads(resources.files("dplib").joinpath("profiles/2.0/datapackage.json").read_text("utf-8"))
    jsonschema.validate(package, schema)
    assert (package["title"], package["id"]) == (TITLE, f"https://doi.org/{DOI}")
    assert [each["title"] for each in package["contributors"]] == NAMES


def test_text_stays_text_in_markdown(lean):
    rendered = MarkdownIt().enable("strikethrough").render((lean / "README.md").read_text("utf-8"))
    assert html.unescape(re.search("<h1>([^<]*)</h1>", rendered)[1]) == TITLE
    line = html.unescape(re.search("<p>To cite: ([^<]*)</p>", rendered)[1])
    assert line.startswith(f"{'; '.join(NAMES)} (2031). {TITLE}. Data version")
    assert line.endswith(f"doi:{DOI}")
    assert "adapts the idea of Bliss (1934)" in rendered


def test_text_stays_text_on_the_page(whole, open_site):
    page = open_site(whole)
    page.open()
    assert page.title() == page.locator("h1").text_content() == TITLE
    assert page.locator("#citation").text_content().startswith(f"{'; '.join(NAMES)} (2031). {TITLE}.")
    assert "The citables developers" in page.locator("#software").text_content()


@pytest.mark.parametrize("style", ["apalike", "plainnat"])
def test_text_stays_text_in_bibtex(lean, typeset, style):
    items = typeset((lean / "references.bib").read_text("utf-8"), style)
    assert items.count(r"\bibitem") == 3
    for kept in (r"""\$(touch made) "Für" 95\% \&""", r"{Research and Development (R\&D) [100\%]}", "2031", "zenodo"):
        assert kept in items


def test_no_year_is_made_up_and_any_character_is_kept(tables, typeset):
    folder = described(tables, "undated.zip", title="a\r\n b", author="Family, Given", year=None, tables_only=True)
    assert "year" not in cff_of(folder)["preferred-citation"]
    assert cff_of(folder)["title"] == "a b"
    assert "Family, G. (n.d.)" in typeset((folder / "references.bib").read_text("utf-8"), "apalike")
    assert cff_of(described(tables, "wide.zip", title="𝛼 表", tables_only=True))["title"] == "𝛼 表"


def test_an_unpacked_archive_keeps_its_description_but_other_tables_do_not_get_it(lean, run):
    shutil.copytree(lean, "A")
    run("archive A -o b.zip --tables-only --jobs 1 --year 2032")
    assert "has for title, author, doi" in run.err
    cited = cff_of(unpacked(Path("b.zip")))["preferred-citation"]
    assert (cited["title"], cited["year"]) == (TITLE, 2032)
    run("generate --methods wald --n 3 --jobs 1 --out A")
    run("archive A -o c.zip --tables-only --jobs 1")
    assert "other tables" in run.err
    assert "doi" not in cff_of(unpacked(Path("c.zip")))


def test_a_list_of_people_in_one_name_is_pointed_out(tables, run):
    run("archive -o a.zip --tables-only --jobs 1", tables, "--author", "Family, A.; Other, B.")
    assert "taken as one organisation" in run.err


@pytest.mark.parametrize(
    "text", ["10.1000/a<b", " doi:10.1000/a<b", "DOI: 10.1000/a<b", "http://dx.doi.org/10.1000%2Fa%3Cb?via=x#top"]
)
def test_the_ways_to_write_a_doi(text):
    assert read_description(None, None, text, None).doi == "10.1000/a<b"


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        *(("doi", text, "is not a DOI") for text in ("zenodo.1", "10.5281/", "10.5/a", "10.5281/a b", "10.5281/a.")),
        ("doi", "https://example.org/10.5281/a", "is not a DOI"),
        ("doi", "https://doi.org/10.5281/a/", "is not a DOI"),
        ("doi", "https://doi.org/10.5281/a%FF", "is not a DOI"),
        *(("year", text, "four digits") for text in ("26", "-2026", "2026.5", "next", "20260", "")),
        ("title", " \n", "is empty"),
        ("title", "a\x1bb", "U+001B"),
        ("author", "caf\udce9", "encoding"),
        ("author", ", Given", "one side of its comma"),
    ],
)
def test_a_bad_value_is_refused_before_any_work(run, option, value, cause):
    complaint = run("archive . -o a.zip", f"--{option}={value}", status=2)
    assert complaint.startswith(f"citables: --{option} ")
    assert cause in complaint
    assert not any(Path().iterdir())


@pytest.mark.parametrize("terms", [{"year": True}, {"year": 2026.5}, {"title": 3}, {"author": [None]}, {"doi": b"10"}])
def test_a_value_of_another_type_is_refused(tables, tmp_path, terms):
    with pytest.raises(citables.InputError, match=f"^{next(iter(terms))}= must be"):
        archive(tables, tmp_path / "a.zip", **terms)


def test_a_program_takes_no_description(run):
    assert "leave out --year, or write a .zip" in run("archive -o a.pyz --year 2026", status=2)
