"""The interval functions for two independent groups, and for pairs. __init__.pyi has their types."""

from __future__ import annotations

from typing import Any

from citables._answers import Interval
from citables._intervals import interval
from citables._p_values import no_test_for_pairs
from citables._query import DEFAULT_LEVEL


def difference(
    x1: Any,
    n1: Any,
    x2: Any,
    n2: Any,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "miettinen_nurminen",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for p1 − p2, the difference of two independent proportions.

    For two outcomes on the same subjects, use `paired_difference`. The limits do not adjust for strata.

    Parameters
    ----------
    x1, n1 : int, list, array or Series
        The successes and trials of the first group.
    x2, n2 : int, list, array or Series
        The successes and trials of the second group.
    method : str
        A name from ``methods("difference")``. The default is a score interval. ``"chan_zhang"`` guarantees coverage.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        Limits between −1 and 1. The estimate is x1/n1 − x2/n2.

    References
    ----------
    Miettinen, O. and Nurminen, M. (1985). Comparative analysis of two rates. Statistics in Medicine 4, 213–226.

    Chan, I. S. F. and Zhang, Z. (1999). Test-based exact confidence intervals for the difference of two binomial
    proportions. Biometrics 55, 1202–1209.

    Examples
    --------
    >>> [round(limit, 4) for limit in difference(56, 70, 48, 80)]
    [0.0528, 0.3382]
    """
    return interval("difference", {"x1": x1, "n1": n1, "x2": x2, "n2": n2}, level, method, side, parameters)


def ratio(
    x1: Any,
    n1: Any,
    x2: Any,
    n2: Any,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "miettinen_nurminen",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for p1/p2, the relative risk of two independent groups.

    Parameters
    ----------
    x1, n1 : int, list, array or Series
        The successes and trials of the first group.
    x2, n2 : int, list, array or Series
        The successes and trials of the second group.
    method : str
        A name from ``methods("ratio")``. The default is a score interval.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        The upper limit is infinite if x2 is 0. The estimate is x1/n1 over x2/n2, and is NaN if both counts are 0.

    References
    ----------
    Miettinen, O. and Nurminen, M. (1985). Comparative analysis of two rates. Statistics in Medicine 4, 213–226.

    Examples
    --------
    >>> ratio(10, 20, 5, 20).estimate
    2.0
    >>> ratio(3, 20, 0, 20).upper
    inf
    """
    return interval("ratio", {"x1": x1, "n1": n1, "x2": x2, "n2": n2}, level, method, side, parameters)


def odds_ratio(
    x1: Any,
    n1: Any,
    x2: Any,
    n2: Any,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "conditional",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for the odds of success in one group over those in another, independent group.

    Parameters
    ----------
    x1, n1 : int, list, array or Series
        The successes and trials of the first group.
    x2, n2 : int, list, array or Series
        The successes and trials of the second group. Both n1 and n2 count all trials, not the failures.
    method : str
        A name from ``methods("odds_ratio")``. The default, ``"conditional"``, is exact given the table's margins.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        The estimate is the sample odds ratio, x1(n2 − x2) over x2(n1 − x1), and not the conditional one.

    References
    ----------
    Cornfield, J. (1956). A statistical problem arising from retrospective studies. Proceedings of the Third Berkeley
    Symposium on Mathematical Statistics and Probability 4, 135–148.

    Examples
    --------
    >>> [round(limit, 4) for limit in odds_ratio(3, 4, 1, 4)]
    [0.2117, 626.2435]
    """
    return interval("odds_ratio", {"x1": x1, "n1": n1, "x2": x2, "n2": n2}, level, method, side, parameters)


def rate_ratio(
    x1: Any,
    exposure1: Any,
    x2: Any,
    exposure2: Any,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "conditional",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for the ratio of two independent Poisson rates.

    Parameters
    ----------
    x1, x2 : int, list, array or Series
        The events in each group.
    exposure1, exposure2 : float, list, array or Series
        The exposure of each group, in the same unit.
    method : str
        A name from ``methods("rate_ratio")``. The default, ``"conditional"``, is exact given the total of events.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        The limits for the first rate over the second. The estimate is x1/exposure1 over x2/exposure2.

    References
    ----------
    Przyborowski, J. and Wilenski, H. (1940). Homogeneity of results in testing samples from Poisson series: With an
    application to testing clover seed for dodder. Biometrika 31, 313–323.

    Examples
    --------
    >>> [round(limit, 4) for limit in rate_ratio(11, 800, 21, 3011)]
    [0.8584, 4.2773]
    """
    groups = {"x1": x1, "exposure1": exposure1, "x2": x2, "exposure2": exposure2}
    return interval("rate_ratio", groups, level, method, side, parameters)


def paired_difference(
    first_only: Any,
    second_only: Any,
    pairs: Any = None,
    *,
    level: Any = DEFAULT_LEVEL,
    method: str = "tango",
    side: str = "both",
    **parameters: Any,
) -> Interval:
    """Confidence limits for the first proportion less the second, when both are measured on the same pairs.

    A pair is two outcomes that belong together, such as those of two models on one question, or of one patient before
    and after. The pairs must be independent of each other.

    Parameters
    ----------
    first_only, second_only : int, list, array or Series
        The number of pairs in which only the first outcome is a success, and the number in which only the second is.
        These are not the totals of successes, which also count the pairs with two.
    pairs : int, list, array or Series
        The number of all pairs, those whose outcomes agree included. If it is left out, the first two arguments are
        vectors of outcomes of one length: 1/0, true/false, yes/no or Y/N. Two Series are paired by their labels. A pair
        with a missing outcome is left out, with a `LeftOutWarning`.
    method : {"tango", "bonett_price", "wald"}
        The default is a score interval. None of them guarantees coverage.
    level, side, **parameters
        As for `binomial`.

    Returns
    -------
    Interval
        Limits between −1 and 1. The estimate is (first_only − second_only)/pairs.

    Raises
    ------
    InputError
        If first_only + second_only is more than pairs, or two vectors of outcomes differ in length or in labels.

    References
    ----------
    Tango, T. (1998). Equivalence test and confidence interval for the difference in proportions for the paired-sample
    design. Statistics in Medicine 17, 891–908.

    Bonett, D. G. and Price, R. M. (2012). Adjusted Wald confidence interval for a difference of binomial proportions
    based on paired data. Journal of Educational and Behavioral Statistics 37, 479–488.

    Examples
    --------
    Of 161 questions, only the new model answers 16, and only the old one answers 6.

    >>> [round(limit, 4) for limit in paired_difference(16, 6, 161)]
    [0.0054, 0.124]
    >>> new, old = [1, 1, 1, 0, 1], [1, 0, 0, 0, 1]
    >>> paired_difference(new, old).estimate
    0.4
    """
    if pairs is None:
        from citables._arrays.reading import count_pairs

        first_only, second_only, pairs = count_pairs(first_only, second_only)
    counts = {"first_only": first_only, "second_only": second_only, "pairs": pairs}
    if "null" in parameters:
        raise no_test_for_pairs(counts, parameters["null"], side)
    return interval("paired_difference", counts, level, method, side, parameters)
