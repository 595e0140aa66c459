"""The binomial and the Poisson behind one interface, in the natural parameter t: logit p, or log λ.

Every algorithm finds lower limits only. An upper limit is a lower limit of the mirrored family, in which
counts run the other way and t changes sign. That makes symmetry exact, and keeps a limit near 1 as precise
as one near 0.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from citables_generator._numerics.incomplete import ENDLESS, beta_tail, gamma_tail, quick_beta_tail
from citables_generator._numerics.numbers import INFINITY, Reals, apply_where, clip, exp, expit, log, maximum, sqrt
from citables_generator._numerics.stirling import beta_density, mean_log

Slopes = tuple[Reals, Reals, Reals]

#: Bounds the relative error of a computed tail near its mean, with room to spare.
TAIL_ERROR = 2.0**-43
# The error grows with the distance from the mean: measured at up to a third of this for each count of the span.
_ERROR_PER_COUNT = 2.0**-47


class Family(ABC):
    """One distribution, or one for each row of the arrays that its methods are given."""

    #: The least count, and the number of trials.
    lowest = 0.0
    n: Reals = INFINITY

    def __getitem__(self, rows: object) -> Family:
        return self

    @abstractmethod
    def mirror(self) -> Family: ...

    def flip(self, k: Reals) -> Reals:
        """The count in the mirrored family."""
        return 0.0 - k

    @abstractmethod
    def above(self, k: Reals, t: Reals) -> Reals:
        """P(X ≥ k)."""

    def below(self, k: Reals, t: Reals) -> Reals:
        """P(X ≤ k)."""
        return self.mirror().above(self.flip(k), -t)

    def miss(self, l: Reals, u: Reals, t: Reals) -> Reals:
        """1 − AC(l, u), as the sum of two tails, so that it is precise however high the level."""
        return self.below(l - 1, t) + self.above(u + 1, t)

    def error(self, l: Reals, u: Reals) -> Reals:
        """A bound on the relative error of `miss`."""
        return TAIL_ERROR + _ERROR_PER_COUNT * (u - l + 1)

    @abstractmethod
    def beta(self, k: Reals, t: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        """a, b, p and 1 − p such that P(X ≥ k) is the incomplete beta function I_p(a, b)."""

    def term(self, k: Reals, t: Reals) -> Reals:
        """P(X = k), for a count that can occur."""
        a, b, p, q = self.beta(k, t)
        return beta_density(a + 1, b, p, q) / ((a + b) * p * q)

    def slope(self, k: Reals, t: Reals) -> Reals:
        """The derivative of P(X ≥ k) in t."""
        return _density(*self.beta(k, t))

    def slopes(self, k: Reals, t: Reals) -> Slopes:
        """Its first three derivatives."""
        a, b, p, q = self.beta(k, t)
        slope, surplus = _density(a, b, p, q), a * q - b * p
        return slope, slope * surplus, slope * (surplus * surplus - (a + b) * p * q)

    def end_slopes(self, l: Reals, u: Reals, t: Reals) -> tuple[Slopes, Slopes]:
        """The `slopes` at the two ends of AC(l, u). The right less the left are those of `miss`."""
        return self.slopes(l, t), self.slopes(u + 1, t)

    @abstractmethod
    def cusp(self, l: Reals, u: Reals) -> Reals:
        """Where AC(l − 1, u − 1) meets AC(l, u): Schilling and Doi (2014), A.2."""

    def peak(self, l: Reals, u: Reals) -> Reals:
        """Where AC(l, u) is highest: Schilling and Doi (2014), A.1."""
        return self.cusp(l, u)

    @abstractmethod
    def guess(self, k: Reals, z: Reals) -> Reals:
        """About where P(X ≥ k) is the normal tail above z."""

    @abstractmethod
    def score(self, k: Reals, z: Reals) -> Reals:
        """Where k − ½ is z standard deviations above the mean."""

    @abstractmethod
    def moments(self, t: Reals) -> tuple[Reals, Reals]:
        """The mean, and the third cumulant over the second."""

    @abstractmethod
    def side(self, l: Reals, u: Reals) -> Reals:
        """Negative where the cusp lies in the half with the small counts, positive in the other, 0 at the centre."""


def _log_ratio_quantile(a: Reals, b: Reals, z: Reals) -> Reals:
    """How far the logit of a beta variable is above log(a/b) at the normal deviate −z: Carter (1947)."""
    over_a, over_b = 1 / (2 * maximum(a, 1.0) - 1), 1 / (2 * maximum(b, 1.0) - 1)
    harmonic, excess = 2 / (over_a + over_b), (z * z - 3) / 6
    skew = (over_b - over_a) * (excess + 5 / 6 - 2 / (3 * harmonic))
    return 2 * (skew - z * sqrt(harmonic + excess) / harmonic)


def _density(a: Reals, b: Reals, p: Reals, q: Reals) -> Reals:
    return apply_where((a > 0) & (b > 0), (a, b, p, q), beta_density, 0.0)


class Binomial(Family):
    """`n` is one number for all rows, or has an entry for each."""

    _beta_tail = staticmethod(beta_tail)

    def __init__(self, n: Reals) -> None:
        self.n = n if getattr(n, "size", 0) != 1 else float(n.item())

    def __getitem__(self, rows: object) -> Binomial:
        return self if type(self.n) is float else type(self)(self.n[rows])

    def mirror(self) -> Binomial:
        return self

    def flip(self, k: Reals) -> Reals:
        return self.n - k

    def _rest(self, k: Reals) -> Reals:
        """P(X ≥ k) is the distribution function of a beta variable with the shapes k and this."""
        return self.n - k + 1

    def above(self, k: Reals, t: Reals) -> Reals:
        rest = self._rest(k)
        return apply_where((k > 0) & (rest > 0), (k, rest, t), self._beta_tail, 1.0 * (k <= 0))

    def beta(self, k: Reals, t: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        return k, self._rest(k), expit(t), expit(-t)

    def cusp(self, l: Reals, u: Reals) -> Reals:
        return mean_log(l, u - l + 1) - mean_log(self.n - u + 1, u - l + 1)

    def peak(self, l: Reals, u: Reals) -> Reals:
        return mean_log(l, u - l + 1) - mean_log(self.n - u, u - l + 1)

    def guess(self, k: Reals, z: Reals) -> Reals:
        rest = maximum(self._rest(k), 0.5)
        return log(k / rest) + _log_ratio_quantile(k, rest, z)

    def score(self, k: Reals, z: Reals) -> Reals:
        hits = clip(k - 0.5, 0.25, self.n - 0.25)
        misses = self.n - hits
        reach = z * z / 2 + z * sqrt(hits * misses / self.n + z * z / 4)
        return log(hits * hits * (self.n + z * z) / (self.n * (hits + reach) * (misses + reach)))

    def moments(self, t: Reals) -> tuple[Reals, Reals]:
        p = expit(t)
        return self.n * p, 1 - 2 * p

    def side(self, l: Reals, u: Reals) -> Reals:
        return l + u - 1 - self.n


class QuickBinomial(Binomial):
    """For p-values. Its tails are as precise, but need not have the last bits that the tables were made with."""

    _beta_tail = staticmethod(quick_beta_tail)


class Beta(Binomial):
    """For quantiles of Beta(k, n). A binomial's trials, k + n − 1, would round a small n away beside a large k."""

    def _rest(self, k: Reals) -> Reals:
        return self.n


class Poisson(Family):
    def mirror(self) -> Family:
        return _MIRRORED_POISSON

    def above(self, k: Reals, t: Reals) -> Reals:
        return apply_where(k > 0, (k, exp(t), True), gamma_tail, 1.0)

    def beta(self, k: Reals, t: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        return k, ENDLESS, exp(t) / ENDLESS, 1.0

    def cusp(self, l: Reals, u: Reals) -> Reals:
        return mean_log(l, u - l + 1)

    def guess(self, k: Reals, z: Reals) -> Reals:
        return log(maximum(k, 0.5)) + _log_ratio_quantile(k, INFINITY, z)

    def score(self, k: Reals, z: Reals) -> Reals:
        return 2 * log(sqrt(maximum(k - 0.5, 0.25) + z * z / 4) - z / 2)

    def moments(self, t: Reals) -> tuple[Reals, Reals]:
        return exp(t), 1.0

    def side(self, l: Reals, u: Reals) -> Reals:
        return -1.0


class _MirroredPoisson(Family):
    """−X, with t = −log λ."""

    lowest = -INFINITY

    def mirror(self) -> Family:
        return POISSON

    def above(self, k: Reals, t: Reals) -> Reals:
        return apply_where(k < 1, (1 - k, exp(-t), False), gamma_tail, 0.0)

    def beta(self, k: Reals, t: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        return ENDLESS, 1 - k, 1.0, exp(-t) / ENDLESS

    def cusp(self, l: Reals, u: Reals) -> Reals:
        # AC(l − 1, u − 1) and AC(l, u) are the Poisson's AC(1 − u, 1 − l) and AC(−u, −l).
        return -POISSON.cusp(1 - u, 1 - l)

    def peak(self, l: Reals, u: Reals) -> Reals:
        return -POISSON.peak(-u, -l)

    def guess(self, k: Reals, z: Reals) -> Reals:
        return -POISSON.guess(1 - k, -z)

    def score(self, k: Reals, z: Reals) -> Reals:
        return -POISSON.score(1 - k, -z)

    def moments(self, t: Reals) -> tuple[Reals, Reals]:
        return -exp(-t), -1.0

    def side(self, l: Reals, u: Reals) -> Reals:
        return 1.0


POISSON, _MIRRORED_POISSON = Poisson(), _MirroredPoisson()
