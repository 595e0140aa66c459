"""How an archive cites itself: in words, in BibTeX, in CITATION.cff and in a data package."""

import hashlib
import json
import re
from urllib.parse import quote

from citables._door import AUTHOR, TITLE, YEAR, Work, citables_itself
from citables_generator import Manifest
from citables_tools._folders.archive.escaping import bibtex_name, in_latex, kept_whole
from citables_tools._folders.description import Author, Description

#: The DOIs that the `doi` key of a CITATION.cff may have. Any other is given by its address.
_CFF_DOI = re.compile(r"10\.\d{4,9}(\.\d+)?/[A-Za-z0-9:/_;.()\[\]-]+")


def _sentence(text: str) -> str:
    return text if text[-1] in ".?!" else f"{text}."


def _present(fields: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value}


def _cff_author(author: Author) -> dict[str, str]:
    return {"family-names": author.family, "given-names": author.given} if author.given else {"name": author.family}


def _contributor(author: Author) -> dict[str, str]:
    names = {"givenName": author.given, "familyName": author.family} if author.given else {}
    return {"title": str(author), **names}


class Citation:
    """An archive that nobody has described is cited as a work of citables. No other gets a year that was not given."""

    def __init__(self, manifest: Manifest, description: Description) -> None:
        self.title = description.title or TITLE
        self.authors = [Author.named(name) for name in description.author or [AUTHOR]]
        self.doi = description.doi
        self.year = description.year if description.given else YEAR
        self.version = manifest["data_version"]
        #: A short digest of the tables. It tells apart two archives of one data version that hold different grids.
        digests = "".join(entry["sha256"] for entry in manifest["tables"].values())
        self.identity = hashlib.sha256(digests.encode()).hexdigest()[:12]
        self.software = citables_itself(self.version)
        self._software_version = manifest["generator"]["version"]

    @property
    def _address(self) -> str | None:
        return self.doi and f"https://doi.org/{quote(self.doi, safe='/:;()')}"

    @property
    def _edition(self) -> str:
        return f"Data version {self.version}, table set {self.identity}"

    @property
    def text(self) -> str:
        authors = "; ".join(map(str, self.authors))
        sentences = f"{authors} ({self.year})" if self.year else authors, self.title, self._edition
        return " ".join(map(_sentence, sentences)) + (f" doi:{self.doi}" if self.doi else "")

    @property
    def work(self) -> Work:
        fields = {
            "author": " and ".join(map(bibtex_name, self.authors)),
            "title": kept_whole(self.title),
            # An author-year style stops at an entry that has no year.
            "year": str(self.year or "n.d."),
            "note": self._edition,
        }
        if self.doi:
            # The standard styles do not print the `doi` of such an entry.
            fields |= {"note": f"{self._edition}, doi:{in_latex(self.doi)}", "doi": self.doi}
        return Work("misc", f"tables-{self.identity}", fields)

    @property
    def cff(self) -> str:
        locator = {"doi": self.doi} if _CFF_DOI.fullmatch(self.doi or "") else {"url": self._address}
        authors = [_cff_author(author) for author in self.authors]
        named = _present({"title": self.title, "authors": authors, "version": self.version, **locator})
        software = {"title": TITLE, "authors": [{"name": AUTHOR}], "version": self._software_version, "year": YEAR}
        content = {
            "cff-version": "1.2.0",
            "message": "If you use these tables, please cite them, and the paper of the method that you use.",
            "type": "dataset",
            **named,
            "license": "MIT",
            "identifiers": [{"type": "other", "value": self.identity, "description": "table set"}],
            # The format has a year only here. Its `date-released` would need a day.
            "preferred-citation": _present({"type": "data", **named, "year": self.year}),
            "references": [{"type": "software", **software}],
        }
        # JSON values are valid YAML, so long as no character is written as a pair of surrogates.
        return "".join(f"{key}: {json.dumps(value, ensure_ascii=False)}\n" for key, value in content.items())

    @property
    def package_fields(self) -> dict[str, object]:
        """Its part of datapackage.json."""
        fields: dict[str, object] = {
            "id": self._address,
            "title": self.title,
            "version": self.version,
            "contributors": [_contributor(author) for author in self.authors],
            "citation": self.text,
            "sources": [{"title": TITLE, "version": self._software_version}],
        }
        return _present(fields)
