"""Confidence intervals for counts: a proportion, a rate, a negative-binomial mean, a lot, two groups, or pairs.

Answers come from the shipped tables, and from the folders in CITABLES_PATH, with the standard library alone.
A cell that no table has is computed.
"""

from citables._analysis import coverage, expected_length, min_coverage, performance, sterne_set, y_star
from citables._answers import Interval, MethodInfo, Performance
from citables._comparisons import difference, odds_ratio, paired_difference, rate_ratio, ratio
from citables._errors import (
    CitablesError,
    CitablesWarning,
    GuessWarning,
    InputError,
    LeftOutWarning,
    MissingDependencyError,
    TableError,
)
from citables._intervals import binomial, hypergeometric, negative_binomial, poisson
from citables._listing import methods, provenance
from citables._p_values import p_value

__version__ = "1.4.0"

__all__ = ["CitablesError", "InputError", "MissingDependencyError", "TableError"]
__all__ += ["CitablesWarning", "GuessWarning", "LeftOutWarning"]
__all__ += ["Interval", "binomial", "hypergeometric", "negative_binomial", "p_value", "poisson"]
__all__ += ["difference", "odds_ratio", "paired_difference", "rate_ratio", "ratio"]
__all__ += ["Performance", "coverage", "expected_length", "min_coverage", "performance", "sterne_set", "y_star"]
__all__ += ["MethodInfo", "methods", "provenance"]
