"""Confidence intervals for a binomial proportion, a Poisson rate and a negative-binomial mean.

Answers come from the shipped tables, and from the folders in CITABLES_PATH, with the standard library alone.
A cell that no table has is computed.
"""

from citables._analysis import coverage, expected_length, min_coverage, performance, sterne_set, y_star
from citables._answers import Interval, MethodInfo, Performance
from citables._catalogue import methods, provenance
from citables._errors import CitablesError, InputError, MissingDependencyError, TableError
from citables._lookup import binomial, negative_binomial, poisson

__version__ = "1.0.0"

__all__ = [
    "CitablesError",
    "InputError",
    "Interval",
    "MethodInfo",
    "MissingDependencyError",
    "Performance",
    "TableError",
    "binomial",
    "coverage",
    "expected_length",
    "methods",
    "min_coverage",
    "negative_binomial",
    "performance",
    "poisson",
    "provenance",
    "sterne_set",
    "y_star",
]
