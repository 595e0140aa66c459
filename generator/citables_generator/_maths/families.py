"""The binomial and the Poisson behind one interface, in the natural parameter t: logit p, or log λ.

Every algorithm finds lower limits only. An upper limit is a lower limit of the mirrored family, in which
counts run the other way and t changes sign. That makes symmetry exact, and keeps a limit near 1 as precise
as one near 0.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from citables_generator._maths.elementary import Floats, Mask, Rows, exp, log, log1p, log1p_gap, mean_log

#: Bounds the relative error of a computed tail near its mean, with room to spare.
TAIL_ERROR = 2.0**-43
# The error grows with the distance from the mean: measured at under 2^-50 for each count of the span.
_ERROR_PER_COUNT = 2.0**-47


class Family(ABC):
    """One distribution for each row of the arrays that its methods are given."""

    #: The least count.
    lowest = 0.0

    def __getitem__(self, rows: Rows | Mask) -> Family:
        return self

    @abstractmethod
    def mirror(self) -> Family: ...

    def flip(self, k: Floats) -> Floats:
        """The count in the mirrored family."""
        return -k

    @abstractmethod
    def above(self, k: Floats, t: Floats) -> Floats:
        """P(X ≥ k)."""

    @abstractmethod
    def slope(self, k: Floats, t: Floats) -> Floats:
        """The derivative of P(X ≥ k) in t. Good to six digits: enough to steer a search, and no more."""

    @abstractmethod
    def cusp(self, l: Floats, u: Floats) -> Floats:
        """Where AC(l − 1, u − 1) meets AC(l, u): Schilling and Doi (2014), A.2."""

    def peak(self, l: Floats, u: Floats) -> Floats:
        """Where AC(l, u) is highest: Schilling and Doi (2014), A.1."""
        return self.cusp(l, u)

    @abstractmethod
    def score(self, k: Floats, z: Floats | float) -> Floats:
        """Where k − ½ is z standard deviations above the mean: a first guess at a lower limit."""

    @abstractmethod
    def moments(self, t: Floats) -> tuple[Floats, Floats]:
        """The mean, and the third cumulant over the second."""

    @abstractmethod
    def side(self, l: Floats, u: Floats) -> Floats:
        """−1 where the cusp lies in the half with the small counts, 1 in the other, 0 at the centre."""

    def below(self, k: Floats, t: Floats) -> Floats:
        """P(X ≤ k)."""
        return self.mirror().above(self.flip(k), -t)

    def miss(self, l: Floats, u: Floats, t: Floats) -> Floats:
        """1 − AC(l, u), as the sum of two tails, so that it is precise however high the level."""
        return self.below(l - 1, t) + self.above(u + 1, t)

    def error(self, l: Floats, u: Floats) -> Floats:
        """A bound on the relative error of `miss`. A gamma tail's grows only beyond 40% of the mean."""
        return TAIL_ERROR + _ERROR_PER_COUNT * np.where(u - l > 0.2 * np.abs(l + u), u - l + 1, 0)


def _fewer_than(k: Floats, n: Floats, p: Floats) -> Floats:
    """P(X < k) for a small k, term by term."""
    term, odds, total = exp(n * log1p(-p)), p / (1 - p), np.zeros(k.size)
    for j in range(int(k.max())):
        total += np.where(j < k, term, 0.0)
        term = term * ((n - j) / (j + 1) * odds)
    return total


@dataclass(frozen=True)
class Binomial(Family):
    """`n` has one entry for each row, or one for all."""

    n: Floats

    def __getitem__(self, rows: Rows | Mask) -> Binomial:
        return self if self.n.size == 1 else type(self)(self.n[rows])

    def mirror(self) -> Binomial:
        return self

    def flip(self, k: Floats) -> Floats:
        return self.n - k

    def above(self, k: Floats, t: Floats) -> Floats:
        k, rest, t = np.broadcast_arrays(k, self.n - k + 1, t)
        tail = self._beta(k, rest, t)
        return np.where(k <= 0, 1.0, np.where(rest <= 0, 0.0, tail))

    def _beta(self, a: Floats, b: Floats, t: Floats) -> Floats:
        small = special.expit(-np.abs(t))
        # Both tails must see the same p. Down to 1/64, p is moved (by under 2^-47 of itself) to where 1 − p
        # is exact. Below that, the slower complementary function takes the small side as it is.
        coarse = small >= 1 / 64
        tail = special.betainc(a, b, np.where(t > 0, 1 - small, np.where(coarse, 1 - (1 - small), small)))
        fine = (t > 0) & ~coarse
        if fine.any():
            tail[fine] = special.betaincc(b[fine], a[fine], small[fine])
        # Past the mean of a count under 40, SciPy 1.17 sums terms in a rounded 1 − p, and so loses n ulps.
        few, n = np.where(t > 0, b, a), a + b - 1
        lossy = (few <= 40) & (n > 1024) & ~coarse & (small * (n + 2) > few) & (few == np.floor(few))
        if lossy.any():
            fewer = _fewer_than(few[lossy], n[lossy], small[lossy])
            tail[lossy] = np.where(t[lossy] > 0, fewer, 1 - fewer)
        return np.asarray(tail)

    def slope(self, k: Floats, t: Floats) -> Floats:
        rest = self.n - k + 1
        scale = special.gammaln(self.n + 1) - (special.gammaln(k) + special.gammaln(rest))
        return exp(scale + (k * special.log_expit(t) + rest * special.log_expit(-t)))

    def cusp(self, l: Floats, u: Floats) -> Floats:
        return mean_log(l, u - l + 1) - mean_log(self.n - u + 1, u - l + 1)

    def peak(self, l: Floats, u: Floats) -> Floats:
        return mean_log(l, u - l + 1) - mean_log(self.n - u, u - l + 1)

    def score(self, k: Floats, z: Floats | float) -> Floats:
        hits = np.clip(k - 0.5, 0.25, self.n - 0.25)
        misses = self.n - hits
        reach = z * z / 2 + z * np.sqrt(hits * misses / self.n + z * z / 4)
        return log(hits * hits * (self.n + z * z) / (self.n * (hits + reach) * (misses + reach)))

    def moments(self, t: Floats) -> tuple[Floats, Floats]:
        p = special.expit(t)
        return self.n * p, 1 - 2 * p

    def side(self, l: Floats, u: Floats) -> Floats:
        return np.asarray(np.sign(l + u - 1 - self.n))

    def error(self, l: Floats, u: Floats) -> Floats:
        return TAIL_ERROR + _ERROR_PER_COUNT * (u - l + 1)


class SharpBinomial(Binomial):
    """Tails to full precision at four times the cost, for roots on a nearly flat curve.

    SciPy evaluates `betaincc`, unlike `betainc`, in extended precision where the platform has it. p is
    moved by up to 2^-54 so that 1 − p is exact.
    """

    available = bool(np.finfo(np.longdouble).eps < 1e-18)

    def _beta(self, a: Floats, b: Floats, t: Floats) -> Floats:
        large = 1 - special.expit(-np.abs(t))
        return np.asarray(special.betaincc(b, a, np.where(t > 0, 1 - large, large)))

    def error(self, l: Floats, u: Floats) -> Floats:
        return TAIL_ERROR + _ERROR_PER_COUNT / 1024 * (u - l + 1)


def _gamma_tail(a: Floats, mean: Floats, *, lower: bool) -> Floats:
    """The regularised incomplete gamma function P(a, mean), or its complement.

    More than 4.5 standard deviations below a large a, SciPy 1.17 cuts a series short: P is wrong in the
    fifth digit at a = 10^6 and in the first at 10^8. The uniform expansion of Temme (1979) serves there.
    """
    a, mean = np.broadcast_arrays(a, mean)
    tail = np.asarray(special.gammainc(a, mean) if lower else special.gammaincc(a, mean))
    far = (a > 2e4) & (mean < a - 4 * np.sqrt(a)) & (mean > 0.8 * a)
    if far.any():
        a = a[far]
        gap = log1p_gap((mean[far] - a) / a)
        eta = -np.sqrt(2 * gap)
        c0 = np.polyval([1 / 25515, -139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3], eta)
        c1 = np.polyval([1 / 4860, -77 / 77760, 1 / 378, -1 / 288, -1 / 540], eta)
        c2 = np.polyval([1 / 1296, -139 / 51840, 25 / 6048], eta)
        rest = exp(-a * gap) / np.sqrt(2 * np.pi * a) * (c0 + (c1 + c2 / a) / a)
        small = special.erfc(np.sqrt(a * gap)) / 2 - rest
        tail[far] = small if lower else 1 - small
    return tail


class Poisson(Family):
    def mirror(self) -> Family:
        return _MirroredPoisson()

    def above(self, k: Floats, t: Floats) -> Floats:
        return np.where(k <= 0, 1.0, _gamma_tail(k, exp(t), lower=True))

    def slope(self, k: Floats, t: Floats) -> Floats:
        return exp(k * t - exp(t) - special.gammaln(k))

    def cusp(self, l: Floats, u: Floats) -> Floats:
        return mean_log(l, u - l + 1)

    def score(self, k: Floats, z: Floats | float) -> Floats:
        return 2 * log(np.sqrt(np.maximum(k - 0.5, 0.25) + z * z / 4) - z / 2)

    def moments(self, t: Floats) -> tuple[Floats, Floats]:
        return exp(t), np.ones_like(t)

    def side(self, l: Floats, u: Floats) -> Floats:
        return -np.ones_like(l)


class _MirroredPoisson(Family):
    """−X, with t = −log λ."""

    lowest = -np.inf

    def mirror(self) -> Family:
        return Poisson()

    def above(self, k: Floats, t: Floats) -> Floats:
        return np.where(k >= 1, 0.0, _gamma_tail(1 - k, exp(-t), lower=False))

    def slope(self, k: Floats, t: Floats) -> Floats:
        return Poisson().slope(1 - k, -t)

    def cusp(self, l: Floats, u: Floats) -> Floats:
        # AC(l − 1, u − 1) and AC(l, u) are the Poisson's AC(1 − u, 1 − l) and AC(−u, −l).
        return -Poisson().cusp(1 - u, 1 - l)

    def peak(self, l: Floats, u: Floats) -> Floats:
        return -Poisson().peak(-u, -l)

    def score(self, k: Floats, z: Floats | float) -> Floats:
        return -Poisson().score(1 - k, -z)

    def moments(self, t: Floats) -> tuple[Floats, Floats]:
        return -exp(-t), -np.ones_like(t)

    def side(self, l: Floats, u: Floats) -> Floats:
        return np.ones_like(l)


@dataclass(frozen=True)
class NegativeBinomial:
    """Tails alone, with t = log(mean/r). k successes before the rth failure is k within k + r − 1 trials."""

    r: float

    def above(self, k: Floats, t: Floats) -> Floats:
        return Binomial(k + self.r - 1).above(k, t)

    def below(self, k: Floats, t: Floats) -> Floats:
        return Binomial(k + self.r).below(k, t)

    def slope(self, k: Floats, t: Floats) -> Floats:
        return np.where(k > 0, Binomial(k + self.r - 1).slope(k, t), 0.0)
