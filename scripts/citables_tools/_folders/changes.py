"""What it means that a file beside the tables has changed, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from citables_tools._folders.description import DESCRIPTION_FILE

if TYPE_CHECKING:
    from citables_generator import Change

#: An archive's other files are programs, or are the page's own copy of the values.
_DOCUMENTS = {
    ".gitattributes",
    "CITATION.cff",
    "LICENSE",
    "README.md",
    "datapackage.json",
    "grid.toml",
    "references.bib",
    "requirements.txt",
    DESCRIPTION_FILE,
}
_LINE_ENDS = (
    "the line ends of text files were changed, as git does with core.autocrlf. "
    "To get the files as they were, clone with `git clone -c core.autocrlf=false`, or unpack the ZIP again"
)
_DESCRIPTION = (
    "the archive's description has changed in {names}. Unpack the ZIP again to undo that, or make an archive with "
    "your own: `citables archive DIR -o NAME.zip` takes --title, --author, --doi and --year"
)
_PROGRAM = "the archive's program or web page has changed, so do not use either: download the archive again"


def fault_of(folder: Path, change: Change) -> str:
    if change.how == "line ends":
        return f"{folder / change.name}: only its line ends have changed"
    cause = "is listed in SHA256SUMS but is not in the folder"
    if change.how == "content":
        cause = "its checksum is not the one in SHA256SUMS"
    role = ". It describes the archive, and holds none of its values" if change.name in _DOCUMENTS else ""
    return f"{folder / change.name}: {cause}{role}"


def meaning_of(changes: Sequence[Change]) -> str:
    """What to tell someone whose tables have no fault, but whose folder has these changes."""
    edited = [change.name for change in changes if change.how != "line ends"]
    if not _DOCUMENTS.issuperset(edited):
        return f"{_PROGRAM}. The Parquet files passed their checks"
    causes = [_DESCRIPTION.format(names=", ".join(edited))] if edited else []
    if len(edited) < len(changes):
        causes.append(_LINE_ENDS)
    return "the tables are sound, but " + ". Also, ".join(causes)
