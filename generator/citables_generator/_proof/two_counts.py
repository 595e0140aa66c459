"""Proof that stored limits for a difference of two proportions cover at the level for every (p1, p2).

It shares no code with the solver and has no tolerance. Let the lower limits L never fall with x and never rise with
x2. The outcomes whose L is above a true difference are then R(v) = {y: L(y) ≥ v}, for the least stored v above it,
and the chance of R(v) only grows as p1 − p2 rises to v. So it is enough that P(R(v)) ≤ α/2 all along the line
p1 − p2 = v, for each stored v. The upper limits are the lower limits of the failures, negated.

On that line P(R(v)) is a polynomial, which is nowhere above its largest Bernstein coefficient. The coefficients are
found in doubles, with a bound on their rounding. What that leaves open is decided in whole numbers.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
#: Sets of outcomes, as truths at [..., x, x2].
_Sets = NDArray[np.bool_]

#: After this many halvings, doubles have nothing more to tell.
_MOST_HALVINGS = 26
#: The sets are taken in blocks whose matrices hold about this many numbers.
_BLOCK = 2**19


def _binomial_rows(most: int, success: _Floats, failure: _Floats) -> _Floats:
    """P(Binomial(m, success) = k) at [row, m, k], by Pascal's rule: 3m roundings, if each chance came with one."""
    table = np.zeros((most + 1, most + 1, success.size))
    table[0, 0] = 1
    for m in range(most):
        table[m + 1, : m + 1] = table[m, : m + 1] * failure
        table[m + 1, 1 : m + 2] += table[m, : m + 1] * success
    return np.ascontiguousarray(table.transpose(2, 0, 1))


def _shares(n: int, n2: int) -> _Floats:
    """C(n, i) C(n2, j)/C(n + n2, i + j) at [i, j], rounded once."""
    first, second, both = ([comb(size, k) for k in range(size + 1)] for size in (n, n2, n + n2))
    return np.array([[first[i] * second[j] / both[i + j] for j in range(n2 + 1)] for i in range(n + 1)])


def _coefficients(sets: _Sets, gaps: _Floats, shares: _Floats) -> _Floats:
    """The Bernstein coefficients of each set's chance at p1 = gap + (1 − gap)t and p2 = (1 − gap)t.

    With N = n + n2, a term has 3N roundings from the binomials, N + 2 from the products of matrices, 2 from its share
    and at most N from the last sum.
    """
    n, n2 = shares.shape[0] - 1, shares.shape[1] - 1
    binomials = _binomial_rows(max(n, n2), 1 - gaps, gaps)
    # P(i + Binomial(n − i, gap) = x) at [i, x], and P(Binomial(j, 1 − gap) = x2) at [j, x2].
    first = np.ascontiguousarray(binomials[:, n::-1, n::-1])
    second = binomials[:, : n2 + 1, : n2 + 1]
    terms = first @ sets.astype(float) @ second.transpose(0, 2, 1) * shares
    coefficients = np.zeros((gaps.size, n + n2 + 1))
    for i in range(n + 1):
        coefficients[:, i : i + n2 + 1] += terms[:, i]
    return coefficients


def _left_open(coefficients: _Floats, halving: _Floats, tail: Fraction) -> list[int]:
    """The rows whose polynomials doubles cannot show to be at most `tail` on [0, 1].

    No term is negative, so after r roundings, in any order, a result is at least 1 − r 2^−53 of the truth. No factor
    is above 1, so all that underflow can lose is far below one more rounding of `tail`.
    """
    degree = coefficients.shape[1] - 1
    # Those of the coefficients, and 4 for underflow and for the bound itself.
    roundings = 5 * degree + 4 + 4
    pieces, owner, left_open = coefficients, np.arange(len(coefficients)), set[int]()
    for _ in range(_MOST_HALVINGS):
        bound = float(tail) * (1 - roundings * 2.0**-53)
        # The first and last coefficients are values of the polynomial, which no halving will lower.
        stuck = np.maximum(pieces[:, 0], pieces[:, -1]) > bound
        left_open.update(owner[stuck].tolist())
        going = (pieces.max(axis=1) > bound) & ~np.isin(owner, owner[stuck])
        pieces, owner = pieces[going], owner[going]
        if not owner.size:
            break
        # Turning the right half round does not change its greatest value.
        pieces, owner = np.vstack([pieces, pieces[:, ::-1]]) @ halving.T, np.tile(owner, 2)
        roundings += 2 * degree + 1
    return sorted(left_open.union(owner.tolist()))


def _is_never_negative(polynomial: fmpz_poly) -> bool:
    """Whether it is at least 0 for all s ≥ 0, by Descartes' rule of signs on ever smaller ranges."""
    # A squared factor does not change the sign, and without any the search must end (Vincent's theorem).
    constant, factors = polynomial.factor_squarefree()
    simple = fmpz_poly([constant])
    for factor, power in factors:
        simple *= factor ** (power % 2)
    pending, shift = [simple], fmpz_poly([1, 1])
    while pending:
        terms = pending.pop().coeffs()
        if all(term >= 0 for term in terms):
            continue
        if terms[0] < 0 or terms[-1] < 0:
            return False
        # s ≥ 1, and 1/s ≥ 1. Doubling s then makes each a true half of the range of t.
        for half in (terms, terms[::-1]):
            shifted = fmpz_poly(half)(shift).coeffs()
            pending.append(fmpz_poly([term << k for k, term in enumerate(shifted)]))
    return True


def _is_exactly_within(outcomes: _Sets, gap: float, tail: Fraction) -> bool:
    """Whether the chance of a set is at most `tail` all along p1 − p2 = gap, in whole numbers.

    With s = t/(1 − t) and gap = g/d, each of p1, q1, p2 and q2 is linear in s, over d(1 + s).
    """
    (n, n2), (g, d) = (size - 1 for size in outcomes.shape), gap.as_integer_ratio()
    p1, q1, p2, q2 = fmpz_poly([g, d]), fmpz_poly([d - g]), fmpz_poly([0, d - g]), fmpz_poly([d, g])
    second = [comb(n2, x2) * p2**x2 * q2 ** (n2 - x2) for x2 in range(n2 + 1)]
    chance, row_chance, previous = fmpz_poly(), fmpz_poly(), np.full(n2 + 1, False)
    for x in range(n, -1, -1):
        for x2 in np.flatnonzero(outcomes[x] != previous):
            row_chance += second[x2] if outcomes[x, x2] else -second[x2]
        previous = outcomes[x]
        # Horner's rule in p1.
        chance = chance * p1 + comb(n, x) * q1 ** (n - x) * row_chance
    return _is_never_negative(tail.numerator * fmpz_poly([d, d]) ** (n + n2) - tail.denominator * chance)


def _too_high(lower: _Floats, tail: Fraction) -> Iterator[float]:
    """The stored v at which P(R(v)) exceeds `tail` somewhere on p1 − p2 = v."""
    n, n2 = lower.shape[0] - 1, lower.shape[1] - 1
    shares, half = _shares(n, n2), np.array([0.5])
    # De Casteljau's rule for the left half. Halves are exact factors, so an entry has at most N roundings.
    (halving,) = _binomial_rows(n + n2, half, half)
    values, size = np.unique(lower[lower > -1]), max(1, _BLOCK // (max(n, n2) + 1) ** 2)
    for start in range(0, values.size, size):
        block = values[start : start + size]
        sets, gaps = lower >= block[:, None, None], np.abs(block)
        # Counting failures turns a negative difference into a positive one.
        sets[block < 0] = sets[block < 0, ::-1, ::-1]
        for row in _left_open(_coefficients(sets, gaps, shares), halving, tail):
            if not _is_exactly_within(sets[row], float(gaps[row]), tail):
                yield float(block[row])


def _cell(place: NDArray[np.intp]) -> str:
    return f"x = {place[0]}, x2 = {place[1]}"


def _disorder(limits: _Floats, name: str) -> str | None:
    for axis, wrong, step in ((0, np.less, "falls as x rises"), (1, np.greater, "rises with x2")):
        for place in np.argwhere(wrong(np.diff(limits, axis=axis), 0)):
            return f"the {name} limit {step} after {_cell(place)}, and the proof needs them in order"
    return None


def _failure(limits: _Floats, name: str, value: float, tail: Fraction) -> str:
    side, near = ("above", "below") if name == "lower" else ("below", "above")
    return (
        f"the interval lies {side} p1 − p2 with a chance of more than {float(tail)!r} just {near} {value!r}: "
        f"see the {name} limit of {_cell(np.argwhere(limits == value)[0])}"
    )


def disprove_difference(n: int, n2: int, level: float, lower: Sequence[float], upper: Sequence[float]) -> str | None:
    """Where limits fail to keep each tail within half of 1 − level, or None if they are proved.

    They are in order of x and then of x2. The level is the decimal that it prints as.
    """
    if not len(lower) == len(upper) == (n + 1) * (n2 + 1):
        return f"it does not have the {(n + 1) * (n2 + 1)} cells of {n} against {n2}"
    lowers, uppers = (np.array(limits, float).reshape(n + 1, n2 + 1) for limits in (lower, upper))
    for place in np.argwhere(~((lowers >= -1) & (lowers <= uppers) & (uppers <= 1))):
        return f"the limits of {_cell(place)} are out of order or out of range"
    if disorder := _disorder(lowers, "lower") or _disorder(uppers, "upper"):
        return disorder
    tail, mirrored = (1 - Fraction(repr(float(level)))) / 2, -uppers[::-1, ::-1]
    with np.errstate(under="ignore"):
        for value in _too_high(lowers, tail):
            return _failure(lowers, "lower", value, tail)
        if not np.array_equal(mirrored, lowers):
            for value in _too_high(mirrored, tail):
                return _failure(uppers, "upper", 0.0 - value, tail)
    return None
