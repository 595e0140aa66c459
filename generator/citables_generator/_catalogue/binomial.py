"""The binomial distribution and its methods."""

from functools import partial

from citables_generator import _methods as maths
from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method, OnArrays
from citables_generator._catalogue.parameters import DRAW, PRIOR_A, PRIOR_B, SHIFT
from citables_generator._catalogue.sources import BROWN, FELDMAN_COUSINS, FENG, GUAN, SCHILLING_DOI
from citables_generator._distributions import null as p_values
from citables_generator._distributions import tails
from citables_generator._methods import likelihood_ratio as likelihood
from citables_generator._methods import sterne as inverted
from citables_generator._methods import wilson as formulas
from citables_generator._methods._shared import ranked_limits as ranked
from citables_generator._methods._shared.assemble import binomial, binomial_formula
from citables_generator._methods.lco import lco_lower_limit

DISTRIBUTION = Distribution(
    "binomial",
    title="Binomial",
    limits_for="a binomial proportion",
    symbol="p",
    summary="limits for a proportion: X successes in N trials",
    example="3 20",
    arguments=(Quantity("x", "successes", whole=True, at_most="n"), Quantity("n", "trials", whole=True, low=1)),
    default_method="lco",
    default_test="blaker",
    null=p_values.binomial_null,
    size="n",
    over="n",
    ceiling=1.0,
    hints={
        "prop_test": "use wilson_cc. R's prop.test is the same but for x = n/2, where it drops the correction",
        "profile": "use likelihood_ratio, which R's profile approximates with a spline",
        "witting": "use stevens, which is the randomised interval with exact tails",
        "feldman_cousins": "that is for the Poisson distribution. For a proportion, use exact_likelihood_ratio",
        "pratt": "use clopper_pearson, which Pratt's formula approximates",
    },
)

_Method = partial(Method, DISTRIBUTION)
_outward = partial(binomial, outward=True)

# fmt: off
METHODS = (
    _Method("lco", "Length/coverage optimal", _outward(lco_lower_limit),
            "least total length, with the highest coverage", SCHILLING_DOI,
            strict=True, recommended=True, cost=3),
    _Method("crow", "Crow", OnArrays(lambda: _outward(maths.least_length.outermost)),
            "least total length, free points far from 1/2", "Crow (1956)", strict=True, max_count=10**7, cost=10),
    _Method("blyth_still", "Blyth–Still", OnArrays(lambda: _outward(maths.least_length.midway)),
            "least total length, free points midway", "Blyth and Still (1983)", strict=True, max_count=10**7, cost=10),
    _Method("blyth_still_casella", "Blyth–Still–Casella",
            OnArrays(lambda: maths.whole_procedures.binomial(maths.blyth_still_casella.blyth_still_casella, outward=True)),
            "Clopper-Pearson refined, as in StatXact", "Casella (1986)",
            strict=True, max_count=10**5, whole=True, cost=25),
    _Method("sterne", "Sterne", _outward(inverted.sterne),
            "hull of the set of the minimum-likelihood test", "Sterne (1954)",
            strict=True, max_count=10**7, aliases=("binom_test", "minlike"), test=p_values.sterne, cost=4),
    _Method("blaker", "Blaker", _outward(inverted.blaker),
            "nested across levels, nearly the shortest", "Blaker (2000)",
            strict=True, recommended=True, max_count=10**7, test=p_values.blaker, cost=8),
    _Method("clopper_pearson", "Clopper–Pearson", _outward(tails.exact),
            "exact, with equal tails", "Clopper and Pearson (1934)",
            strict=True, recommended=True, equal_tailed=True, aliases=("beta", "exact", "cp"),
            test=p_values.central, cost=2),
    _Method("lco_adjusted", "Adjusted length/coverage optimal",
            OnArrays(lambda: maths.whole_procedures.binomial(maths.lco_adjusted.lco_adjusted, outward=True)),
            "LCO with mean coverage at the level", SCHILLING_DOI,
            recommended=True, max_count=10**5, details=("working_level",), whole=True, cost=80),
    _Method("rmse", "Least RMSE",
            OnArrays(lambda: maths.whole_procedures.binomial(maths.rmse.rmse)),
            "coverage nearest the level in mean square", FENG, max_count=1000, whole=True, cost=1500),
    _Method("rmse_smooth", "Least RMSE, smoothed",
            OnArrays(lambda: maths.whole_procedures.binomial(maths.rmse_smooth.rmse_smooth)),
            "near the least RMSE, with smooth limits", FENG, max_count=10**5, whole=True, cost=60),
    _Method("shortest_clopper_pearson", "Shortest Clopper–Pearson",
            OnArrays(lambda: maths.split_tails.shortest_clopper_pearson),
            "Clopper-Pearson with the tails split for least length", "Zieliński (2010)",
            symmetric=False, max_count=10**9, details=("gamma1",), cost=15),
    _Method("shortest_randomized", "Shortest randomised",
            OnArrays(lambda: maths.split_tails.shortest_randomized),
            "randomised, tails split for least length", "Zieliński (2017)",
            ordered=False, symmetric=False, max_count=10**9, takes=(DRAW,), details=("gamma1",), cost=25),
    _Method("stevens", "Stevens' randomised",
            OnArrays(lambda: maths.split_tails.stevens),
            "randomised, with coverage equal to the level", "Stevens (1950)",
            equal_tailed=True, symmetric=False, max_count=10**9, takes=(DRAW,), cost=8),
    _Method("mid_p", "Mid-P", binomial(tails.mid_p),
            "exact tails, counting half of the observed term", "Lancaster (1961)",
            recommended=True, equal_tailed=True, test=p_values.mid_p, cost=4),
    _Method("wilson", "Wilson score", binomial_formula(formulas.wilson), "score interval", "Wilson (1927)",
            recommended=True, equal_tailed=True, aliases=("score",), test=p_values.score, cost=0.2),
    _Method("wilson_cc", "Wilson with continuity correction", binomial_formula(formulas.wilson_cc),
            "score with continuity correction", "Newcombe (1998)",
            equal_tailed=True, aliases=("wilsoncc", "score_cc"), cost=0.2),
    _Method("wilson_modified", "Modified Wilson", binomial_formula(formulas.wilson_modified),
            "score, with Poisson limits for the smallest counts", BROWN, aliases=("modified_wilson",), cost=0.2),
    _Method("moved_score", "Moved score", binomial_formula(formulas.moved_score), "score, moved toward the ends", GUAN,
            equal_tailed=True, takes=(SHIFT,), cost=0.2),
    _Method("jeffreys", "Jeffreys", binomial(tails.jeffreys), "posterior quantiles under the Jeffreys prior", BROWN,
            equal_tailed=True, cost=3),
    _Method("jeffreys_modified", "Modified Jeffreys", binomial(tails.jeffreys_modified),
            "Jeffreys, widened near the ends", BROWN, equal_tailed=True, aliases=("modified_jeffreys",), cost=3),
    _Method("hpd", "Highest posterior density",
            OnArrays(lambda: maths.split_tails.highest_density),
            "highest posterior density under the Jeffreys prior", BROWN, max_count=10**9, cost=15),
    _Method("agresti_coull", "Agresti–Coull", binomial_formula(formulas.agresti_coull),
            "adjusted Wald", "Agresti and Coull (1998)", equal_tailed=True, aliases=("ac",), cost=0.2),
    _Method("arcsine", "Arcsine", binomial_formula(formulas.arcsine), "variance-stabilised", FENG,
            equal_tailed=True, cost=0.3),
    _Method("kim_jang", "Kim–Jang", binomial_formula(formulas.kim_jang),
            "generalised Agresti-Coull", "Kim and Jang (2021)", equal_tailed=True, min_n=2, cost=0.2),
    _Method("logit", "Logit", binomial(formulas.logit), "Wald on the log odds", BROWN,
            equal_tailed=True, ordered=False, cost=0.3),
    _Method("likelihood_ratio", "Likelihood ratio", binomial(likelihood.binomial_ratio),
            "deviance at most z^2", BROWN,
            equal_tailed=True, aliases=("lik", "lr", "lrt"), cost=2),
    _Method("wald", "Wald", binomial_formula(formulas.wald), "textbook normal interval; poor coverage", BROWN,
            equal_tailed=True, aliases=("normal", "asymptotic"), cost=0.2),
    _Method("wald_cc", "Wald with continuity correction", binomial_formula(formulas.wald_cc),
            "Wald with continuity correction", "Newcombe (1998)", equal_tailed=True, cost=0.2),
    _Method("plus_four", "Plus four", binomial_formula(formulas.plus_four, closes_ends=False),
            "Wald after adding two successes and two failures", "Agresti and Caffo (2000)",
            equal_tailed=True, aliases=("add4",), cost=0.2),
    _Method("bayes", "Bayesian, with a beta prior", likelihood.bayes,
            "posterior quantiles under a beta prior, by default flat", BROWN,
            equal_tailed=True, symmetric=False, aliases=("flat",), takes=(PRIOR_A, PRIOR_B), cost=4),
    _Method("cloglog", "Complementary log-log", formulas.cloglog, "Wald on log(-log p), as for survival curves",
            "Kalbfleisch and Prentice (1980)", equal_tailed=True, ordered=False, symmetric=False, cost=0.3),
    _Method("probit", "Probit", binomial_formula(formulas.probit), "Wald on the normal deviate of p", "Bliss (1934)",
            equal_tailed=True, ordered=False, cost=0.5),
    _Method("scas", "Skewness-corrected score", binomial_formula(formulas.scas), "score, corrected for skewness",
            "Laud (2017)", equal_tailed=True, cost=0.3),
    _Method("exact_likelihood_ratio", "Exact likelihood ratio", _outward(ranked.exact_likelihood_ratio),
            "counts ranked by likelihood ratio: Feldman-Cousins for a proportion", FELDMAN_COUSINS,
            strict=True, max_count=10**7, cost=6),
)
# fmt: on
