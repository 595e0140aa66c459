"""The tails of the negative binomial, from those of the binomial. It is no `Family`, since it has only these."""

from __future__ import annotations

from citables_generator._distributions.families import Binomial
from citables_generator._numerics.numbers import Reals


class NegativeBinomial:
    """t is log(mean/r). k successes before the rth failure is k within k + r − 1 trials."""

    def __init__(self, r: Reals) -> None:
        self.r = r

    def __getitem__(self, rows: object) -> NegativeBinomial:
        return self if isinstance(self.r, (int, float)) else NegativeBinomial(self.r[rows])

    def above(self, k: Reals, t: Reals) -> Reals:
        return Binomial(k + self.r - 1).above(k, t)

    def below(self, k: Reals, t: Reals) -> Reals:
        return Binomial(k + self.r).below(k, t)

    def slope(self, k: Reals, t: Reals) -> Reals:
        return Binomial(k + self.r - 1).slope(k, t)
