"""The negative-binomial distribution and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._catalogue.parameters import SHIFT
from citables_generator._catalogue.sources import GUAN
from citables_generator._distributions import null as p_values
from citables_generator._methods import moved_score as formulas
from citables_generator._methods._shared.assemble import mean_formula
from citables_generator._methods.cmc import cmc

DISTRIBUTION = Distribution(
    "negative_binomial",
    title="Negative binomial",
    limits_for="a negative-binomial mean",
    symbol="mean",
    summary="limits for the mean: X successes before the Rth failure",
    example="7 5",
    arguments=(Quantity("x", "successes", whole=True), Quantity("r", "failures", whole=True, low=1)),
    default_method="equal_tailed",
    default_test="equal_tailed",
    null=p_values.negative_binomial_null,
    size="r",
)

_Method = partial(Method, DISTRIBUTION)

# fmt: off
METHODS = (
    _Method("equal_tailed", "Equal-tailed exact", formulas.negative_binomial_exact,
            "exact, with equal tails", "Clopper and Pearson (1934)",
            strict=True, recommended=True, equal_tailed=True, aliases=("exact",), test=p_values.central, cost=5),
    _Method("score", "Score", mean_formula(formulas.negative_binomial_score), "score interval; needs r > z^2", GUAN,
            equal_tailed=True, least_n=formulas.least_r, test=p_values.score, cost=0.1),
    _Method("moved_score", "Moved score", mean_formula(formulas.negative_binomial_moved_score),
            "score, moved toward 0; needs r > 2cz^2", GUAN,
            recommended=True, equal_tailed=True, takes=(SHIFT,), least_n=formulas.least_r, cost=0.1),
    _Method("cmc", "Conditional minimal cardinality", cmc, "shorter than equal tails, most of all for a small r",
            "Doi, Holladay and Schilling (2024)", strict=True, recommended=True, max_count=10**5, cost=450),
)
# fmt: on
