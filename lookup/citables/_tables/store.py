"""The table folders in use: what they declare, what they hold, and where it came from."""

from __future__ import annotations

import os
from functools import lru_cache
from types import SimpleNamespace

from citables._answers import MethodInfo
from citables._query.arguments import match_name
from citables._tables.table import SHIPPED, Run, Table, read_manifest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from citables_generator import Distribution as Distribution
    from citables_generator import Quantity as Quantity
else:
    # A manifest has all of their fields, so a lookup need not load the generator.
    Distribution = Quantity = SimpleNamespace

# Asking `os.environ` for a name that is not set takes a third of a warm lookup; the dict behind it answers at once.
_environment = getattr(os.environ, "_data", os.environ)
_PATH_KEY: Any = "CITABLES_PATH" if _environment is os.environ else os.environ.encodekey("CITABLES_PATH")


class Store:
    """The folders that one value of CITABLES_PATH names, and then the shipped one."""

    def __init__(self, search_path: str | bytes | None) -> None:
        listed = filter(None, os.fsdecode(search_path or "").split(os.pathsep))
        folders = *(os.path.abspath(os.path.expanduser(name)) for name in listed), SHIPPED
        self.manifests = {folder: read_manifest(folder) for folder in folders}
        self._open = lru_cache(maxsize=None)(Table)
        self.methods = [MethodInfo(**entry) for entry in self._declared("methods")]
        self.parameters = {entry["name"]: Quantity(**entry) for entry in self._declared("parameters")}
        self.distributions = {
            entry["name"]: Distribution(**entry | {"arguments": tuple(Quantity(**q) for q in entry["arguments"])})
            for entry in self._declared("distributions")
        }

    def _declared(self, kind: str) -> list[dict[str, Any]]:
        """The shipped declarations, which match the installed generator, and any others that the folders have."""
        entries: dict[object, dict[str, Any]] = {}
        for manifest in (self.manifests[SHIPPED], *self.manifests.values()):
            for entry in manifest.get(kind, ()):
                entries.setdefault((entry.get("distribution"), entry["name"]), entry)
        return list(entries.values())

    def distribution(self, text: object) -> Distribution:
        return self.distributions[match_name(text, {name: name for name in self.distributions}, "distribution")]

    def grid(self, name: str) -> list[dict[str, Any]]:
        """What the manifests say is tabulated under a name such as `binomial/lco`."""
        listings = [manifest["tables"].get(name) for manifest in self.manifests.values()]
        return [run for listing in listings if listing for run in listing["grid"]]

    def runs(self, name: str, level: float) -> list[Run]:
        """The runs at a level, in the order of search. Only files that have the level are opened."""
        found = []
        for folder, manifest in self.manifests.items():
            listing = manifest["tables"].get(name)
            if listing and any(run["level"] == level for run in listing["grid"]):
                found += self._open(os.path.join(folder, *listing["file"].split("/")), name).runs.get(level, [])
        return found


_store_for = lru_cache(maxsize=4)(Store)


def store() -> Store:
    return _store_for(_environment.get(_PATH_KEY))


def methods(distribution: str | None = None) -> list[MethodInfo]:
    """The catalogue, whole or for one distribution.

    Examples
    --------
    >>> [method.name for method in methods("negative_binomial") if method.strict and method.equal_tailed]
    ['equal_tailed']
    """
    from copy import deepcopy

    tables = store()
    wanted = tables.distributions if distribution is None else [tables.distribution(distribution).name]
    chosen = (method for method in tables.methods if method.distribution in wanted)
    return deepcopy([MethodInfo(**vars(m), tabulated=tables.grid(f"{m.distribution}/{m.name}")) for m in chosen])


def provenance() -> list[dict[str, Any]]:
    """How the tables in use were made: one record for each folder, in the order they are searched.

    A record has ``folder``, ``format_version``, ``data_version``, ``generator``, ``libraries`` and ``tables``.
    """
    from copy import deepcopy

    kept, manifests = ("format_version", "data_version", "generator", "libraries", "tables"), store().manifests
    return deepcopy([{"folder": folder} | {key: manifests[folder][key] for key in kept} for folder in manifests])
