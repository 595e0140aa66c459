"""What `citables_tools` may use of the lookup besides its public names. None of it is promised to users."""

from citables._analysis import most_analysed, tabulated_figures
from citables._errors import not_installed
from citables._intervals import DEFAULT_LEVEL, ask, level_of
from citables._tables.parquet import PAGE_ROWS
from citables._query.procedure import Procedure, procedure
from citables._query.arguments import is_array, is_missing, match_name, read_count, read_level, read_number, read_outcome
from citables._tables.store import Distribution, Quantity, store
from citables._tables.table import SHIPPED, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from citables._arrays.labels import align
    from citables._arrays.columns import suspects
else:

    def __getattr__(name: str) -> object:
        """`align` and `suspects` need NumPy."""
        if name in ("align", "suspects"):
            return vars(__import__("citables._arrays.columns", fromlist=[name]))[name]
        raise AttributeError(f"module {__name__!r} does not offer {name!r}")
