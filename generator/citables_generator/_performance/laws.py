"""Each distribution as the study of a procedure needs it: the chance of each count, and the coverage of limits."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from citables_generator._catalogue import binomial, hypergeometric, negative_binomial, poisson
from citables_generator._catalogue.distribution import Distribution
from citables_generator._coverage.finite_lot import FiniteCoverage
from citables_generator._coverage.piecewise import Coverage, Tails, logit
from citables_generator._distributions.families import POISSON, Binomial, NegativeBinomial
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.arrays import Floats, exp, log

_NEGLIGIBLE = 1e-17


class Law(ABC):
    """A distribution at one n and one value of each key."""

    of: ClassVar[Distribution]

    def __init__(self, n: int, keys: dict[str, float]) -> None:
        self.n, self.keys = n, keys

    @abstractmethod
    def chances(self, x: Floats, at: Floats) -> Floats:
        """P(X = x) at true values, which broadcast against x."""

    @abstractmethod
    def coverage(self, limits: Callable[[Floats], Limits], highest: float, ordered: bool) -> Coverage | FiniteCoverage:
        """The coverage function of a procedure, valid for true values up to `highest`."""


class BinomialLaw(Law):
    of = binomial.DISTRIBUTION

    def chances(self, x: Floats, at: Floats) -> Floats:
        from scipy.stats import binom

        return np.asarray(binom.pmf(x, self.n, at))

    def coverage(self, limits: Callable[[Floats], Limits], highest: float = 1, ordered: bool = True) -> Coverage:
        return Coverage(Binomial(float(self.n)), logit, *limits(np.arange(self.n + 1.0)))


class _Unbounded(Law):
    @abstractmethod
    def tails(self) -> Tails:
        """With t = log(mean/n)."""

    @property
    def background(self) -> float:
        """What the mean has besides the true value."""
        return self.keys.get(self.of.less or "", 0.0)

    def coverage(self, limits: Callable[[Floats], Limits], highest: float, ordered: bool) -> Coverage:
        def natural(at: Floats) -> Floats:
            return log((at + self.background) / self.n)

        # Go on to a count that is too large to cover, or too unlikely to matter, by steps that start at about
        # a Poisson standard deviation.
        last = np.array([math.ceil(highest + self.background) + 16.0])
        step = np.sqrt(last)
        while self.tails().above(last, natural(np.array([highest]))) > _NEGLIGIBLE:
            if ordered and limits(last)[0] > highest:
                break
            last, step = np.ceil(last + step), 1.25 * step
        # Counts far below a background never matter, so they borrow the limits of the first that does.
        counts = np.arange(last.item() + 1)
        first = int(np.count_nonzero(self.tails().below(counts, natural(0 * counts)) < _NEGLIGIBLE))
        lower, upper = (np.pad(ends, (first, 0), "edge") for ends in limits(counts[first:]))
        return Coverage(self.tails(), natural, lower, upper)


class _PoissonLaw(_Unbounded):
    of = poisson.DISTRIBUTION

    def tails(self) -> Tails:
        return POISSON

    def chances(self, x: Floats, at: Floats) -> Floats:
        from scipy import stats

        return np.asarray(stats.poisson.pmf(x, at + self.background))


class _NegativeBinomialLaw(_Unbounded):
    of = negative_binomial.DISTRIBUTION

    def tails(self) -> Tails:
        return NegativeBinomial(self.n)

    def chances(self, x: Floats, at: Floats) -> Floats:
        from scipy.stats import nbinom

        return np.asarray(nbinom.pmf(x, self.n, self.n / (self.n + at)))


class _HypergeometricLaw(Law):
    of = hypergeometric.DISTRIBUTION

    def chances(self, x: Floats, at: Floats) -> Floats:
        from scipy.stats import hypergeom

        # Its pmf factorises the population for every element, which takes thousands of times as long.
        return exp(hypergeom.logpmf(x, self.keys["population"], at, self.n))

    def coverage(self, limits: Callable[[Floats], Limits], highest: float, ordered: bool) -> FiniteCoverage:
        return FiniteCoverage(int(self.keys["population"]), *limits(np.arange(self.n + 1.0)), int(highest))


_LAWS = BinomialLaw, _PoissonLaw, _NegativeBinomialLaw, _HypergeometricLaw


def law_of(of: Distribution, n: int, keys: dict[str, float]) -> Law:
    (law,) = (kind(n, keys) for kind in _LAWS if kind.of.name == of.name)
    return law
