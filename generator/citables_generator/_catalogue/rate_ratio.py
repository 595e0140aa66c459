"""The ratio of two independent Poisson rates, and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._numerics.numbers import Reals, divide


def _estimate(x1: Reals, exposure1: Reals, x2: Reals, exposure2: Reals) -> Reals:
    return divide(x1 / exposure1, x2 / exposure2)


def _ratio_of_rates(ratio_of_means: Reals, exposure1: Reals, exposure2: Reals, **_: Reals) -> Reals:
    return ratio_of_means * (exposure2 / exposure1)


DISTRIBUTION = Distribution(
    "rate_ratio",
    title="Rate ratio",
    limits_for="a ratio of two rates",
    symbol="pair of rates",
    summary="limits for the rate of X1 events in an exposure over that of X2, from two independent groups",
    example="41/28010 15/19017",
    arguments=(
        Quantity("x1", "events in group 1", whole=True, counted_in="exposure1"),
        Quantity("exposure1", "exposure of group 1", low=1e-100, high=1e100),
        Quantity("x2", "events in group 2", whole=True, counted_in="exposure2"),
        Quantity("exposure2", "exposure of group 2", low=1e-100, high=1e100),
    ),
    estimate=_estimate,
    default_method="conditional",
    rescale=_ratio_of_rates,
)

_Method = partial(Method, DISTRIBUTION, equal_tailed=True, symmetric=False, max_count=10**9)

# fmt: off
METHODS = (
    _Method("conditional", "Conditional exact", "conditional.rate_ratio",
            "Clopper-Pearson for one count, given the total", "Przyborowski and Wilenski (1940)",
            strict=True, recommended=True, aliases=("exact", "poisson_test"), cost=4),
    _Method("mid_p", "Conditional mid-P", "mid_p.rate_ratio",
            "mid-P for one count, given the total", "Lancaster (1961)",
            recommended=True, cost=8, adapts=True),
    _Method("score", "Score", "score.rate_ratio",
            "Wilson for one count, given the total", "Graham, Mengersen and Morton (2003)",
            aliases=("wilson",), cost=0.3),
)
# fmt: on
