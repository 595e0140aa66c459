"""The tests that agree with the intervals."""

from __future__ import annotations

from typing import Any

from citables._answering import p_value_of
from citables._errors import InputError
from citables._query import (
    Given,
    Procedure,
    is_array,
    procedure,
    read_cell,
    read_count,
    read_distribution,
    read_number,
    refuse_two_counts,
)

_NOT_FOR_PAIRS = "p-values are for one count only, not for a difference of paired proportions"


def _mcnemars_test(first_only: object, second_only: object, side: str) -> str:
    """How to make McNemar's exact test, which is the binomial test of the pairs that disagree."""
    keyword, flag = ("", "") if side == "both" else (f', side="{side}"', f" --side {side}")
    terms = f'null=0.5, method="clopper_pearson"{keyword}'
    if is_array(first_only) or is_array(second_only):
        return f"McNemar's exact test is `citables.p_value(first_only, numpy.add(first_only, second_only), {terms})`"
    x = read_count("first_only", first_only)
    n = x + read_count("second_only", second_only)
    if n == 0:
        return "no pair disagrees, so McNemar's exact test has the p-value 1"
    return (
        f"McNemar's exact test is `citables binomial {x} {n} --null 0.5 --method clopper_pearson{flag}`, "
        f"or in Python `citables.p_value({x}, {n}, {terms})`"
    )


def no_test_for_pairs(counts: Given, null: object, side: object) -> InputError:
    """The refusal of a null value for a paired difference."""
    chosen = procedure("paired_difference", side=side)
    if not any(map(is_array, counts.values())):
        # Impossible counts get their own refusal, and no test.
        read_cell(chosen, counts)
    test = _mcnemars_test(counts["first_only"], counts["second_only"], chosen.side)
    if is_array(null) or read_number("null", null, -1e100, 1e100) != 0:
        return InputError(f"{_NOT_FOR_PAIRS}: use its interval. Only for a null of 0, {test}")
    return InputError(f"{_NOT_FOR_PAIRS}: {test}")


def _read_test(distribution: object, method: object, side: object) -> Procedure:
    distribution = read_distribution(distribution)
    refuse_two_counts(distribution, "p-values")
    # A test has no level, but a procedure needs one. At 0.5 every n has an interval, so no n is refused.
    chosen = procedure(distribution.name, method or distribution.default_test, 0.5, side)
    if chosen.method.test is None:
        able = " or ".join(each.name for each in chosen.siblings if each.test)
        raise InputError(f"no p-value matches the {distribution.title} {chosen.name}: use {able or 'the interval'}")
    return chosen


def p_value(
    x: Any, n: Any = 1, *, null: Any, method: str | None = None, distribution: str = "binomial", side: str = "both"
) -> Any:
    """The p-value of the test that agrees with a method's interval.

    It is at most α if `null` is outside the interval at level 1 − α, unless `null` is within rounding of a limit.

    Parameters
    ----------
    x : int, list, array or Series
        The successes or the events.
    n : int or float, list, array or Series
        The trials. It is the exposure for the Poisson, and r for the negative binomial.
    null : float, list, array or Series
        The proportion, rate or mean to test.
    method : str, optional
        A method whose `MethodInfo` says ``has_p_value``. The default is ``"blaker"`` for the binomial, since no test
        matches ``"lco"``, and otherwise the interval's default.
    distribution : {"binomial", "poisson", "negative_binomial"}
    side : {"both", "lower", "upper"}
        ``"lower"`` goes with a lower bound, so its alternative is a true value above `null`.

    Returns
    -------
    float, list, array or Series
        The p-value, in the form that the arguments had.

    References
    ----------
    Blaker, H. (2000). Confidence curves and improved exact confidence intervals for discrete distributions. Canadian
    Journal of Statistics 28, 783–798.

    Examples
    --------
    >>> round(p_value(3, 20, null=0.5, method="clopper_pearson"), 6)
    0.002577
    """
    if read_distribution(distribution).is_paired:
        # Here n could as well be all the pairs, so the message says how it takes the two numbers.
        test = _mcnemars_test(x, n, procedure(distribution, side=side).side)
        taken = "If x and n are first_only and second_only, the pairs with just one success, and the null is 0"
        raise InputError(f"{_NOT_FOR_PAIRS}: use its interval. {taken}, {test}")
    chosen = _read_test(distribution, method, side)
    given = {"x": x, chosen.extents[0]: n, "null": null}
    if not any(map(is_array, given.values())):
        return p_value_of(chosen, read_cell(chosen, given))
    from citables._arrays.reading import read_cells

    return read_cells(chosen, given, None).p_values()
