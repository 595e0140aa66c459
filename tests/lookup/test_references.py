"""references.bib, held to the declarations and the manual, and `citables cite`."""

import inspect
import re
import unicodedata
from pathlib import Path

import pytest

import citables
import citables_tools
from citables._references import work_of, works
from citables_generator import METHODS

ROOT = Path(__file__).parent.parent.parent


def test_the_whole_file_is_read():
    text = (ROOT / "lookup/citables/references.bib").read_text("utf-8")
    assert len({work.key for work in works()}) == text.count("\n@")
    assert sum(len(work.fields) for work in works()) == text.count(" = {")
    assert all(re.fullmatch(r"10\.\d{4,5}/\S+", work.fields["doi"]) for work in works() if "doi" in work.fields)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: f"{method.distribution.name}-{method.name}")
def test_every_declaration_cites_one_entry(method):
    fitting = [work for work in works() if work.citation == method.citation]
    fitting = [work for work in fitting if work.fields.get("keywords") in (None, method.distribution.name)]
    assert fitting == [work_of(method)]


def folded(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def test_every_work_that_the_manual_or_the_source_cites_is_there():
    known = {(name, work.fields["year"]) for work in works() for name in re.findall(r"\w+", folded(work.citation))}
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    paths += [path for folder in ("generator", "lookup", "scripts") for path in (ROOT / folder).rglob("*.py")]
    citation = r"([A-Z][a-z][a-zA-Z]+)(?:\s+et\s+al\.)?\s+(?:\((\d{4})[,)]|(\d{4})\))"
    cited = {(name, a or b) for path in paths for name, a, b in re.findall(citation, folded(path.read_text("utf-8")))}
    assert len(cited) > 40
    assert cited - known == set()


def in_a_docstring(work):
    """A work as docstrings cite it: with initials, and with a DOI only in place of pages."""
    field, people = work._plain, []
    for person in field("author").split(" and "):
        surname, _, given = person.partition(", ")
        people.append(f"{surname}, " + " ".join(f"{name[0]}." for name in given.split()))
    authors = " and ".join(filter(None, (", ".join(people[:-1]), people[-1])))
    place = f"{field('journal') or field('booktitle')} {field('volume')}".strip() or field("publisher")
    place = f"{place}, {field('pages')}." if field("pages") else place and f"{place}."
    doi = f"doi:{field('doi')}" if field("doi") and not field("pages") else ""
    return " ".join(filter(None, (f"{authors} ({field('year')}).", f"{field('title')}.", place, doi)))


def test_docstrings_cite_as_the_file_does():
    known, cited = tuple(map(in_a_docstring, works())), []
    for package in (citables, citables_tools):
        for name in package.__all__:
            text = inspect.getdoc(getattr(package, name))
            if section := re.search(r"^References\n-+\n(.*?)\n\nExamples", text, re.M | re.S):
                cited += [" ".join(paragraph.split()) for paragraph in section[1].split("\n\n")]
    assert len(cited) > 20
    assert [each for each in cited if not each.startswith(known)] == []


def test_a_reference_as_its_paper_gives_it(run):
    paper, program = run("cite LCO").split("\n\n")
    assert paper == (
        "Schilling, Mark F. and Doi, Jimmy A. (2014). A coverage probability approach to finding an optimal binomial "
        "confidence procedure. The American Statistician 68(3), 133–145. doi:10.1080/00031305.2014.899274"
    )
    assert paper == citables.methods("binomial")[0].reference
    assert f"data version {citables.provenance()[0]['data_version']}" in program
    assert "For poisson, hypergeometric the source is another" in run.err
    assert run("cite") == program


def test_the_distribution_decides_between_namesakes(run):
    assert "single proportion" in run("cite wilson_cc")
    assert "difference between independent proportions" in run("cite wald --distribution difference")
    assert run("cite --distribution poisson").startswith("Garwood")
    assert "did you mean garwood" in run("cite garwod", status=2)
    assert "did you mean wilson?" in run("cite wilsn", status=2)


def test_several_methods_give_each_work_once(run):
    keys = re.findall(r"@\w+\{(\w+),", run("cite lco lco_adjusted --bibtex wilson,lco"))
    assert keys == ["schilling2014", "wilson1927", "citables"]
    assert "did you mean garwood" in run("cite lco garwod", status=2)


def test_a_side_cites_the_method_that_answers(run):
    for method in citables.methods():
        line = f"cite {method.name} --distribution {method.distribution} --side upper"
        if not (method.strict or method.equal_tailed):
            assert "needs a method with equal tails" in run(line, status=2)
        elif method.distribution in ("binomial", "poisson"):
            name = getattr(citables, method.distribution)(3, 20, method=method.name, side="upper").method
            (answering,) = (each for each in citables.methods(method.distribution) if each.name == name)
            assert run(line).startswith(answering.reference)
    assert run("cite lco --side lower").startswith("Clopper")
    assert "that of clopper_pearson" in run.err
    assert "--side needs a METHOD" in run("cite --side upper", status=2)
    assert "unknown side" in run("cite --side left", status=2)


def test_it_says_how_a_method_stands_to_its_source(run):
    assert "adapts the idea of Sterne (1954)" in run("cite sterne --distribution poisson")
    assert "adapts" not in run("cite sterne")
    assert "\n% The method probit" in run("cite probit --bibtex")
    assert "Byrne and Kabaila (2005), as Guan (2011) reports it" in run("cite wald_cc --distribution poisson")


@pytest.mark.parametrize("style", ["apalike", "plainnat"])
def test_an_author_year_style_sets_every_entry(run, typeset, style):
    printed = run("cite lco probit --bibtex")
    others = [work.bibtex for work in works() if work.bibtex not in printed]
    items = typeset("\n".join([printed, *others]), style)
    assert items.count(r"\bibitem") == len(works()) + 1
    assert re.search(r"The citables developers\}(, |\()2026", items)
