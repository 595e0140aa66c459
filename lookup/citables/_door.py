"""What `citables_tools` may use of the lookup besides its public names. None of it is promised to users."""

from typing import TYPE_CHECKING

from citables._analysis import most_analysed, tabulated_figures
from citables._answering import ready_method
from citables._errors import not_installed, warn
from citables._intervals import ask
from citables._query import (
    DEFAULT_LEVEL,
    Procedure,
    draw_for,
    is_array,
    is_missing,
    level_of,
    match_name,
    procedure,
    read_cell,
    read_count,
    read_distribution,
    read_element,
    read_level,
    read_method,
    read_number,
    read_outcome,
    read_value,
    read_whole,
    refuse_pairs,
    refuse_two_counts,
    with_defaults,
)
from citables._tables import SHIPPED, Table, store
from citables_generator import imported_on_use

if TYPE_CHECKING:
    from citables._arrays.checking import suspects
    from citables._arrays.labels import align
    from citables._references import (
        AUTHOR,
        TITLE,
        YEAR,
        Work,
        citables_itself,
        reference_of,
        remark_on,
        work_of,
        works_of,
    )
else:
    # A lookup needs none of these, and the first two import NumPy.
    _OFFERED = {
        "_arrays.checking": ["suspects"],
        "_arrays.labels": ["align"],
        "_references": [
            "AUTHOR",
            "TITLE",
            "YEAR",
            "Work",
            "citables_itself",
            "reference_of",
            "remark_on",
            "work_of",
            "works_of",
        ],
    }
    __getattr__ = imported_on_use("citables", _OFFERED)
