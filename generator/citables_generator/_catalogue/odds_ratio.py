"""The odds ratio of two independent proportions, and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution
from citables_generator._catalogue.method import Method
from citables_generator._catalogue.parameters import TWO_PROPORTIONS
from citables_generator._catalogue.sources import MIETTINEN_NURMINEN
from citables_generator._numerics.numbers import Reals, divide


def _estimate(x1: Reals, n1: Reals, x2: Reals, n2: Reals) -> Reals:
    return divide(1.0 * x1 * (n2 - x2), 1.0 * x2 * (n1 - x1))


DISTRIBUTION = Distribution(
    "odds_ratio",
    title="Odds ratio",
    limits_for="an odds ratio",
    symbol="(p1, p2)",
    summary="limits for the odds of X1 in N1 over those of X2 in N2, from two independent groups",
    example="41/70 25/68",
    arguments=TWO_PROPORTIONS,
    estimate=_estimate,
    default_method="conditional",
    size="n1",
    hints={
        "cornfield": "use conditional for his exact limits. His approximate ones are close to miettinen_nurminen",
        "logit_adjusted": "citables lacks it. The nearest is woolf, which adds nothing to the counts",
    },
)

_Method = partial(Method, DISTRIBUTION, equal_tailed=True, symmetric=False, max_count=10**9)

# fmt: off
METHODS = (
    _Method("conditional", "Conditional exact", "conditional.odds_ratio",
            "exact given the margins, with equal tails", "Cornfield (1956)",
            strict=True, recommended=True, max_count=10**7, aliases=("exact", "fisher"), cost=200),
    _Method("mid_p", "Conditional mid-P", "mid_p.odds_ratio",
            "conditional tails, counting half of the observed term", "Lancaster (1961)",
            recommended=True, max_count=10**7, cost=200, adapts=True),
    _Method("miettinen_nurminen", "Miettinen–Nurminen", "miettinen_nurminen.odds_ratio",
            "score interval, with the variance times N/(N - 1)", MIETTINEN_NURMINEN,
            ordered=False, aliases=("mn", "score"), cost=0.9),
    _Method("woolf", "Woolf", "woolf.odds_ratio",
            "Wald on the logarithm; says nothing if a cell is 0", "Woolf (1955)",
            ordered=False, aliases=("logit", "sample", "wald"), cost=0.2),
)
# fmt: on
