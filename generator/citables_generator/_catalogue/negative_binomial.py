"""The negative-binomial distribution and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._catalogue.parameters import SHIFT
from citables_generator._catalogue.sources import GUAN
from citables_generator._numerics.numbers import Reals


def _estimate(x: Reals, **_: Reals) -> Reals:
    return 1.0 * x


DISTRIBUTION = Distribution(
    "negative_binomial",
    title="Negative binomial",
    limits_for="a negative-binomial mean",
    symbol="mean",
    summary="limits for the mean: X successes before the Rth failure",
    example="7 5",
    arguments=(Quantity("x", "successes", whole=True, counted_in="r"), Quantity("r", "failures", whole=True, low=1)),
    estimate=_estimate,
    default_method="equal_tailed",
    default_test="equal_tailed",
    size="r",
)

_Method = partial(Method, DISTRIBUTION)

# fmt: off
METHODS = (
    _Method("equal_tailed", "Equal-tailed exact", "equal_tailed.negative_binomial",
            "exact, with equal tails", "Clopper and Pearson (1934)",
            strict=True, recommended=True, equal_tailed=True, aliases=("exact",), test="clopper_pearson.p_value",
            cost=5, adapts=True),
    _Method("score", "Score", "score.negative_binomial",
            "score interval; needs r > z^2", GUAN,
            equal_tailed=True, least_n="moved_score.least_r", test="score.p_value", cost=0.1),
    _Method("moved_score", "Moved score", "moved_score.negative_binomial",
            "score, moved toward 0; needs r > 2cz^2", GUAN,
            recommended=True, equal_tailed=True, takes=(SHIFT,), least_n="moved_score.least_r", cost=0.1),
    _Method("cmc", "Conditional minimal cardinality", "cmc.negative_binomial",
            "shorter than equal tails, most of all for a small r", "Doi, Holladay and Schilling (2024)",
            strict=True, recommended=True, max_count=10**5, cost=450, accepts="cmc.acceptance_set"),
)
# fmt: on
