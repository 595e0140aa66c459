"""What is built on the lookup: count files, planning, survival curves, printed tables and plots."""

import importlib
from typing import Any

# Each public name and its module, which is imported on first use so that the command starts quickly.
_EXPORTS = {
    "Plan": "_planning",
    "SurvivalCurve": "_survival",
    "plot_coverage": "_plots",
    "plot_expected_length": "_plots",
    "plot_intervals": "_plots",
    "plot_survival": "_plots",
    "survival": "_survival",
    "trials_for_rate": "_planning",
    "trials_for_width": "_planning",
}

__all__ = list(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_EXPORTS[name]}"), name)


def __dir__() -> list[str]:
    return __all__
