"""Confidence limits and their performance.

A module that is written over `numbers` takes floats or arrays, and needs only the standard library for floats.
Those below need NumPy and SciPy, so the catalogue reaches them as attributes, which are imported on first use.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from citables_generator._methods._shared import whole_procedures as _assemble_whole
    from citables_generator._methods._shared import least_length as _least_length
    from citables_generator._methods._shared import split_tails as _shortest_split
    from citables_generator._methods import blyth_still_casella as blyth_still_casella
    from citables_generator._methods import lco_adjusted as lco_adjusted
    from citables_generator._methods import rmse, rmse_smooth
else:

    def __getattr__(name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        shared = name in ("whole_procedures", "least_length", "split_tails")
        return __import__(f"{__name__}{'._shared' * shared}.{name}", fromlist=[name])
