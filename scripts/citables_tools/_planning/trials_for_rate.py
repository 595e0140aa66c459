"""How many trials a claim needs."""

from __future__ import annotations

from fractions import Fraction

import citables
from citables import InputError
from citables._door import procedure, read_count, read_level, read_number
from citables_generator import chance_of_at_most


def trials_for_rate(rate: float, failures: int = 0, *, level: float | str = 0.95) -> int:
    """The least n that shows a rate of success of at least `rate`, if no more than `failures` trials fail.

    It is shown when the exact one-sided lower bound (Clopper–Pearson) is `rate` or more. That bound rises
    with n, so every larger n shows it too.

    Examples
    --------
    >>> trials_for_rate(0.95), trials_for_rate(0.95, 1), trials_for_rate(0.99)
    (59, 93, 299)
    """
    failing = 1 - Fraction(f"{read_number('rate', rate, 0, 1):.15g}")
    failures, level = read_count("failures", failures), read_level(level)
    most = procedure("binomial", "clopper_pearson").method.max_count
    if not 0 < failing < 1:
        raise InputError(f"rate must lie between 0 and 1, not {rate}: no number of trials shows that")

    def shows(n: int) -> bool:
        # The bound on the rate of failure keeps the digits that one near 1 would lose.
        bound = Fraction(citables.binomial(failures, n, level=level, side="upper").upper)
        # It lies a hair outside the true bound, which can even equal the rate. Then the tail itself decides.
        if failing < bound < failing * Fraction("1.000000000001"):
            return Fraction(chance_of_at_most(failures, n, failing)) <= 1 - Fraction(repr(level))
        return bound <= failing

    if failures >= most or not shows(most):
        raise InputError(f"that needs more than {most:,} trials, which is the limit: lower the rate")
    too_few, enough = failures, most
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if shows(middle) else (middle, enough)
    return enough
