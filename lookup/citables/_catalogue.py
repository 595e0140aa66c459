"""What there is, and where it came from."""

from __future__ import annotations

import json

from citables._answers import MethodInfo
from citables._query import read_distribution
from citables._tables import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _copy(content: Any) -> Any:
    return json.loads(json.dumps(content))


def methods(distribution: str | None = None) -> list[MethodInfo]:
    """The catalogue, whole or for one distribution.

    Examples
    --------
    >>> [method.name for method in methods("negative_binomial") if method.strict]
    ['equal_tailed']
    """
    tables = store()
    wanted = None if distribution is None else read_distribution(distribution)
    return [
        MethodInfo(**_copy(entry | {"tabulated": tables.grid(f"{of}/{name}")}))
        for (of, name), entry in tables.catalogue.items()
        if wanted in (None, of)
    ]


def provenance() -> list[dict[str, Any]]:
    """How the tables in use were made: one record for each folder, in the order they are searched.

    A record has ``folder``, ``format_version``, ``data_version``, ``generator``, ``libraries`` and ``tables``.
    """
    kept = "format_version", "data_version", "generator", "libraries", "tables"
    return [
        {"folder": folder} | _copy({key: manifest[key] for key in kept})
        for folder, manifest in store().manifests.items()
    ]
