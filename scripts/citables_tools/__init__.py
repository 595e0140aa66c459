"""What is built on the lookup: every command as a function, and plots."""

from __future__ import annotations

from typing import TYPE_CHECKING

from citables_generator import imported_on_use

# Each module is imported on first use, so that a command loads only what it needs.
_OFFERED = {
    "_folders.archive": ["archive"],
    "_planning.compare": ["compare"],
    "_planning.trials_for_rate": ["trials_for_rate"],
    "_counts.frames": ["annotate", "tally"],
    "_folders.generate": ["Build", "generate"],
    "_planning.trials_for_width": ["Plan", "trials_for_width"],
    "_plots.drawing": ["plot_coverage", "plot_expected_length", "plot_intervals", "plot_survival"],
    "_printing.reference_table": ["ReferenceTable", "reference_table"],
    "_survival": ["SurvivalCurve", "survival"],
    "_folders.verify": ["Verification", "verify"],
}

if TYPE_CHECKING:
    from citables_tools._counts.frames import annotate as annotate
    from citables_tools._counts.frames import tally as tally
    from citables_tools._folders.archive import archive as archive
    from citables_tools._folders.generate import Build as Build
    from citables_tools._folders.generate import generate as generate
    from citables_tools._folders.verify import Verification as Verification
    from citables_tools._folders.verify import verify as verify
    from citables_tools._planning.compare import compare as compare
    from citables_tools._planning.trials_for_rate import trials_for_rate as trials_for_rate
    from citables_tools._planning.trials_for_width import Plan as Plan
    from citables_tools._planning.trials_for_width import trials_for_width as trials_for_width
    from citables_tools._plots.drawing import plot_coverage as plot_coverage
    from citables_tools._plots.drawing import plot_expected_length as plot_expected_length
    from citables_tools._plots.drawing import plot_intervals as plot_intervals
    from citables_tools._plots.drawing import plot_survival as plot_survival
    from citables_tools._printing.reference_table import ReferenceTable as ReferenceTable
    from citables_tools._printing.reference_table import reference_table as reference_table
    from citables_tools._survival import SurvivalCurve as SurvivalCurve
    from citables_tools._survival import survival as survival
else:
    __all__ = sorted(name for names in _OFFERED.values() for name in names)
    __getattr__ = imported_on_use(__name__, _OFFERED)

    def __dir__() -> list[str]:
        return __all__
