"""The package's errors."""

from __future__ import annotations

import sys

_EXTRAS = {"matplotlib": "plots", "dask": "cluster", "distributed": "cluster", "flint": "proof"}


class CitablesError(Exception):
    """The base of every error that citables raises."""


class InputError(CitablesError, ValueError):
    """An argument that cannot be answered. The message names it, its value and the remedy."""


class TableError(CitablesError):
    """A table or manifest that is missing, damaged or too new. The message names the file."""


class MissingDependencyError(CitablesError, ImportError):
    """The work needs a library that is not installed."""


def not_installed(error: ImportError, work: str) -> MissingDependencyError:
    if sys.version_info < (3, 11):  # noqa: UP036 (citables.pyz starts on 3.9)
        # What failed may be a name that its standard library lacks, and pip would refuse such a Python anyway.
        return MissingDependencyError(
            f"{work} needs Python 3.11 or later, which is not installed here. "
            "Run `pip install .` in the citables folder with one."
        )
    library = (error.name or "a library").partition(".")[0]
    target = f'".[{_EXTRAS[library]}]"' if library in _EXTRAS else "."
    return MissingDependencyError(
        f"{work} needs {library}, which is not installed. "
        f"Run `pip install {target}` in the citables folder, without --no-deps."
    )
