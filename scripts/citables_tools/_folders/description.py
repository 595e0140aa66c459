"""What a depositor says about an archive: its title, authors, DOI and year, and the file that carries them.

The file lets an archive be rebuilt with none of that text on a command line. It lies beside the archive's grid.toml,
`generate` copies it to the tables that it builds from that grid, and `archive` reads it there. It holds a digest of the
grid, so that other tables never get the archive's name and DOI.
"""

from __future__ import annotations

import hashlib
import json
import operator
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, SupportsIndex
from urllib.parse import unquote

from citables import CitablesWarning, GuessWarning, InputError
from citables._door import warn
from citables_generator import replacing
from citables_tools._common.option import Option

if TYPE_CHECKING:
    from citables_generator import Grid

DESCRIPTION_FILE = "citables-archive.json"
_LINE_BREAK = re.compile(r"[\t\n\v\f\r\x85\u2028\u2029]")
_RESOLVER = re.compile(r"(https?://)?(dx\.|www\.)?doi\.org/", re.IGNORECASE)
# BibTeX has no way to hold a brace, a backslash or a quote in a DOI.
# A last stop or comma belongs to some sentence, and a last slash to some address.
_DOI = re.compile(r'10\.[0-9]{4,9}(\.[0-9]+)*/[^\s{}\\"]*[^\s{}\\".,;/]')


class Author(NamedTuple):
    """A person, or an organisation, whose whole name is `family`."""

    family: str
    given: str = ""

    @classmethod
    def named(cls, text: str) -> Author:
        """One comma divides a person's name. A comma at the end keeps whole a name that has another."""
        if text.count(",") != 1:
            return cls(text.removesuffix(",").strip())
        family, given = text.split(",")
        return cls(family.strip(), given.strip())

    def __str__(self) -> str:
        return f"{self.family}, {self.given}" if self.given else self.family


class Description(NamedTuple):
    """Each field has the name of its option, and is empty if that was not given."""

    title: str | None = None
    author: tuple[str, ...] = ()
    doi: str | None = None
    year: int | None = None

    @property
    def given(self) -> list[str]:
        """The names of the fields that are not empty."""
        return [name for name, value in self._asdict().items() if value]


def _read_text(name: str, value: object) -> str:
    """Text on one line. Nothing else about it is changed."""
    if not isinstance(value, str):
        raise InputError(f"{Option(name)} must be text, not {value!r}")
    text = " ".join(filter(None, map(str.strip, _LINE_BREAK.split(value))))
    if not text:
        raise InputError(f"{Option(name)} is empty: give some text, or leave it out")
    for character in text:
        if unicodedata.category(character) == "Cs":
            raise InputError(f"{Option(name)} has bytes that are not text in this system's encoding: type it again")
        if unicodedata.category(character) == "Cc" or character in "\ufffe\uffff":
            raise InputError(f"{Option(name)} has the control character U+{ord(character):04X}: take it out")
    return text


def _read_author(value: object) -> str:
    text = _read_text("author", value)
    if text.startswith(",") or (text.endswith(",") and text.count(",") == 1):
        remedy = 'write "Family, Given", or one name without a comma'
        raise InputError(f"{Option('author')} {text!r} has nothing on one side of its comma: {remedy}")
    return text


def _read_authors(value: object) -> tuple[str, ...]:
    if value is None:
        return ()
    if isinstance(value, Sequence) and not isinstance(value, (str, bytes)):
        return tuple(map(_read_author, value))
    return (_read_author(value),)


def _read_doi(value: object) -> str:
    text = _read_text("doi", value)
    doi = re.sub(r"(?i)^doi(:\s*|\s+)", "", text)
    if resolver := _RESOLVER.match(doi):
        # A query or a fragment is no part of the DOI. Bytes that are not UTF-8 stay unprintable, and so are refused.
        path = re.split("[?#]", doi[resolver.end() :])[0]
        doi = unquote(path, errors="surrogateescape")
    if not (_DOI.fullmatch(doi) and doi.isprintable()):
        remedy = "write it like 10.5281/zenodo.1234567, or as its address at https://doi.org/"
        raise InputError(f"{Option('doi')} {text!r} is not a DOI: {remedy}")
    return doi


def _read_year(value: object) -> int:
    digits = str(operator.index(value)) if isinstance(value, SupportsIndex) and not isinstance(value, bool) else value
    if not (isinstance(digits, str) and re.fullmatch(r"[12][0-9]{3}", digits.strip())):
        raise InputError(f"{Option('year')} must be a year of four digits, such as 2026, not {value!r}")
    return int(digits)


def read_description(title: object, author: object, doi: object, year: object) -> Description:
    return Description(
        None if title is None else _read_text("title", title),
        _read_authors(author),
        None if doi is None else _read_doi(doi),
        None if year is None else _read_year(year),
    )


def warn_of_lists(description: Description) -> None:
    """A name with several commas may be several people."""
    for name in description.author:
        if name.count(",") > 1 and not name.endswith(","):
            people = f'For people, give each as "Family, Given" with {Option("author")}'
            kept = "To keep it whole without this warning, end it with a comma"
            warn(GuessWarning(f"{name!r} has several commas, so it is taken as one organisation. {people}. {kept}"))


def _digest(grid: Grid) -> str:
    from citables_tools._folders.grids import to_toml

    return hashlib.sha256(to_toml(grid).encode()).hexdigest()


def description_file(description: Description, grid: Grid) -> bytes:
    content = {name: getattr(description, name) for name in description.given} | {"grid_sha256": _digest(grid)}
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def _stored(path: Path, grid: Grid) -> Description | None:
    """The description in a file, or None if it is of another grid."""
    try:
        content = json.loads(path.read_bytes())
        if content["grid_sha256"] != _digest(grid):
            return None
        return read_description(*map(content.get, Description._fields))
    except (ValueError, LookupError, TypeError, RecursionError):
        remedy = "take it from the archive again, or delete it and give the title, authors, DOI and year anew"
        raise InputError(f"{path} is damaged: {remedy}") from None


def stored_beside(grid_file: Path, grid: Grid) -> Description | None:
    """The description of the archive whose grid this is, if it has one."""
    path = grid_file.with_name(DESCRIPTION_FILE)
    return _stored(path, grid) if path.is_file() else None


def store_description(description: Description, grid: Grid, folder: Path) -> None:
    with replacing(folder / DESCRIPTION_FILE) as temporary:
        temporary.write_bytes(description_file(description, grid))


def with_stored(asked: Description, folder: Path, grid: Grid) -> Description:
    """What was asked for, with the folder's own description for the rest."""
    path = folder / DESCRIPTION_FILE
    if not path.is_file():
        return asked
    stored = _stored(path, grid)
    if stored is None:
        warn(CitablesWarning(f"{path} describes an archive of other tables than these, so it is not used"))
        return asked
    kept = [name for name in stored.given if name not in asked.given]
    if kept and asked.given:
        warn(GuessWarning(f"the archive keeps what {path} has for {', '.join(kept)}: delete that file to start afresh"))
    return asked._replace(**{name: getattr(stored, name) for name in kept})
