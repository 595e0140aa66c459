"""The works in references.bib, and which of them a method's author and year stand for."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, cast

from citables_generator import Method, __version__

if TYPE_CHECKING:
    from importlib.machinery import SourceFileLoader

#: How citables itself is cited.
AUTHOR = "The citables developers"
TITLE = "citables: confidence intervals for counts"
#: The year of this release.
YEAR = 2026
#: The file has one field on a line, in braces, so it needs no general parser.
_ENTRY = re.compile(r"^@(\w+)\{(\w+),\n(.*?)^\}", re.MULTILINE | re.DOTALL)
_FIELD = re.compile(r"^  (\w+) = \{(.*)\},$", re.MULTILINE)


def _in_words(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


class Work(NamedTuple):
    """One entry of a BibTeX file."""

    kind: str
    key: str
    fields: dict[str, str]

    def _plain(self, name: str) -> str:
        """A field without its markup, or nothing if the entry lacks it."""
        return re.sub(r"[{}\\]", "", self.fields.get(name, "")).replace("--", "–")

    @property
    def citation(self) -> str:
        """Its authors and year, as a method's declaration gives them."""
        surnames = [name.partition(",")[0] for name in self._plain("author").split(" and ")]
        return f"{_in_words(surnames)} ({self._plain('year')})"

    @property
    def text(self) -> str:
        """The full reference, on one line."""
        field = self._plain
        authors = _in_words(field("author").split(" and "))
        issue = field("volume") + (f"({field('number')})" if field("number") else "")
        place = " ".join(filter(None, (field("journal") or field("booktitle"), issue)))
        sentences = [
            f"{authors} ({field('year')})" if field("year") else authors,
            field("title"),
            ", ".join(filter(None, (place, field("pages")))),
            ", ".join(filter(None, (field("publisher"), field("address"), field("howpublished"), field("note")))),
        ]
        text = " ".join(each if each[-1] in ".?" else f"{each}." for each in sentences if each)
        return f"{text} doi:{field('doi')}" if field("doi") else text

    @property
    def bibtex(self) -> str:
        # LaTeX reads letters with accents from UTF-8, but not this sign.
        lines = (f"  {name} = {{{value}}},\n".replace("≤", r"$\leq$") for name, value in self.fields.items())
        return f"@{self.kind}{{{self.key},\n{''.join(lines)}}}"


@cache
def works() -> list[Work]:
    # The module's loader can read a file beside it even inside citables.pyz.
    loader = cast("SourceFileLoader", __spec__.loader)
    text = loader.get_data(os.path.join(os.path.dirname(__file__), "references.bib")).decode().replace("\r\n", "\n")
    return [Work(kind, key, dict(_FIELD.findall(body))) for kind, key, body in _ENTRY.findall(text)]


@cache
def _by_citation() -> dict[tuple[str, str | None], Work]:
    """Two works with the same authors and year each have the distribution that they treat as a keyword."""
    return {(work.citation, work.fields.get("keywords")): work for work in works()}


def _work(citation: str, method: Method) -> Work:
    found = _by_citation()
    if work := found.get((citation, method.distribution.name)) or found.get((citation, None)):
        return work
    # A method that only a later version's tables declare has no more than its authors and year.
    parts = re.fullmatch(r"(.+) \((\d{4})\)", citation)
    authors, year = parts.groups() if parts else (citation, "n.d.")
    return Work("misc", f"{method.distribution.name}_{method.name}", {"author": f"{{{authors}}}", "year": year})


def work_of(method: Method) -> Work:
    return _work(method.citation, method)


def works_of(method: Method) -> list[Work]:
    """The method's source, and then any work through which that source is known."""
    return [_work(citation, method) for citation in (method.citation, method.reported_by) if citation]


def remark_on(method: Method) -> str:
    """A sentence on how the method stands to its source, or nothing if the source simply defines it."""
    subject = f"The method {method.name} for {method.distribution.limits_for}"
    if method.adapts:
        return f"{subject} adapts the idea of {method.citation}."
    if method.reported_by:
        return f"{subject} is from {method.citation}, as {method.reported_by} reports it."
    return ""


def reference_of(method: Method) -> str:
    """All that there is to cite for a method, on one line."""
    return " ".join(filter(None, [remark_on(method), *(work.text for work in works_of(method))]))


def citables_itself(data_version: str) -> Work:
    note = f"Version {__version__}, data version {data_version}"
    fields = {"author": f"{{{AUTHOR}}}", "title": f"{{{TITLE}}}", "year": str(YEAR), "note": note}
    return Work("misc", "citables", fields)
