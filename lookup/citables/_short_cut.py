"""The usual query, a tabulated proportion, in a third of the time of the four steps.

The limits of every x are taken from the table once for each n. A cell that a table has needs no checks.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from citables._answers import Terms
from citables._query.procedure import procedure
from citables._tables.table import look_up_all_x

#: This bounds what is remembered, at 16 MB.
MOST_TRIALS = 1000


@lru_cache(maxsize=1024)
def limits_of_every_x(folders: str, method: str, level: float, n: int) -> tuple[Sequence[float], Terms] | None:
    """lower(0), upper(0), lower(1), …, if a table has them and the method has nothing more to report.

    `folders` is the search path, on which that depends.
    """
    chosen = procedure("binomial", method, level)
    limits = None if chosen.method.details else look_up_all_x(chosen.runs, chosen.columns, n)
    return (limits, chosen.terms) if limits else None
