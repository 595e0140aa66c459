"""The hypergeometric distribution and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._numerics.numbers import Reals


def _estimate(x: Reals, n: Reals, population: Reals) -> Reals:
    return x * population / n


DISTRIBUTION = Distribution(
    "hypergeometric",
    title="Hypergeometric",
    limits_for="the number of successes in a population",
    symbol="M",
    summary="limits for the successes in a population: X in a sample of N, drawn without replacement",
    example="3 20 100",
    arguments=(
        Quantity("x", "successes in the sample", whole=True, at_most="n", counted_in="n"),
        Quantity("n", "sample size", whole=True, low=1, at_most="population"),
        Quantity("population", "population size", whole=True, low=1),
    ),
    estimate=_estimate,
    default_method="equal_tailed",
    size="n",
    over="n",
    ceiling="population",
    whole_limits=True,
)

_Method = partial(Method, DISTRIBUTION, strict=True)

# fmt: off
METHODS = (
    _Method("equal_tailed", "Equal-tailed", "equal_tailed.hypergeometric",
            "exact, with equal tails, as in audit tables", "Konijn (1973)",
            recommended=True, equal_tailed=True, max_count=10**9, aliases=("exact",), cost=10),
    _Method("lco", "Length/coverage optimal", "lco_hypergeometric.hypergeometric",
            "least total size, with the highest coverage", "Schilling and Stanley (2022)",
            recommended=True, symmetric=False, max_count=10**5, whole=True, cost=20),
    _Method("bartroff_lorden_wang", "Bartroff–Lorden–Wang", "bartroff_lorden_wang.hypergeometric",
            "symmetric, and within one point of the least total size", "Bartroff, Lorden and Wang (2022)",
            max_count=10**5, whole=True, cost=15),
)
# fmt: on
