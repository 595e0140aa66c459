"""The Poisson distribution and its methods."""

from functools import partial

from citables_generator import _methods as maths
from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method, OnArrays
from citables_generator._catalogue.parameters import BACKGROUND, SHIFT
from citables_generator._catalogue.sources import FELDMAN_COUSINS, GUAN
from citables_generator._distributions import null as p_values
from citables_generator._distributions import tails
from citables_generator._methods import feldman_cousins as background
from citables_generator._methods import kraft_burrows_nousek as signal_posterior
from citables_generator._methods import likelihood_ratio as likelihood
from citables_generator._methods import moved_score as formulas
from citables_generator._methods import sterne as inverted
from citables_generator._methods._shared.assemble import mean_formula, poisson
from citables_generator._methods.lco import lco_lower_limit

DISTRIBUTION = Distribution(
    "poisson",
    title="Poisson",
    limits_for="a Poisson mean",
    symbol="mean",
    summary="limits for a rate: X events in an exposure",
    example="7 2000 --per 100000",
    arguments=(
        Quantity("x", "events", whole=True),
        Quantity("exposure", "exposure", low=1e-100, high=1e100, default=1),
    ),
    default_method="garwood",
    default_test="garwood",
    null=p_values.poisson_null,
    per="exposure",
    less="background",
    over="exposure",
    hints={
        "root_n": "use wald. astropy's root-n is that at one sigma, level=0.682689492137086",
        "root_n_0": "use wald. astropy's root-n-0 is that at one sigma, but for 0 to 1 at x = 0",
        "pearson": "use score. astropy's pearson is that at one sigma, level=0.682689492137086",
        "sherpagehrels": "use garwood, whose upper limit at one sigma Gehrels' formula approximates",
    },
)

_Method = partial(Method, DISTRIBUTION)
_Formula = partial(_Method, equal_tailed=True, cost=0.1)
_Signal = partial(_Method, takes=(BACKGROUND,), max_count=10**5)

# fmt: off
METHODS = (
    _Method("garwood", "Garwood", poisson(tails.exact), "exact, with equal tails", "Garwood (1936)",
            strict=True, recommended=True, equal_tailed=True,
            aliases=("exact", "exact_c", "frequentist_confidence"), test=p_values.central, cost=4),
    _Method("blaker", "Blaker", poisson(inverted.blaker), "nested across levels, nearly the shortest", "Blaker (2000)",
            strict=True, recommended=True, max_count=10**7, test=p_values.blaker, cost=10),
    _Method("lco", "Length/coverage optimal", poisson(lco_lower_limit),
            "least length, with the highest coverage", "Schilling and Holladay (2017)",
            strict=True, recommended=True, cost=5),
    _Method("crow_gardner", "Crow–Gardner", OnArrays(lambda: poisson(maths.least_length.outermost)),
            "least length, free points earliest", "Crow and Gardner (1959)", strict=True, max_count=10**7, cost=15),
    _Method("kabaila_byrne", "Kabaila–Byrne", OnArrays(lambda: poisson(maths.least_length.innermost)),
            "least length, free points latest", "Kabaila and Byrne (2001)", strict=True, max_count=10**7, cost=15),
    _Formula("score", "Score", mean_formula(formulas.score), "score interval", GUAN, test=p_values.score),
    _Formula("moved_score", "Moved score", mean_formula(formulas.moved_score), "score, moved toward 0", GUAN,
             recommended=True, takes=(SHIFT,)),
    _Method("mid_p", "Mid-P", poisson(tails.mid_p), "exact tails, counting half of the observed term",
            "Lancaster (1961)", recommended=True, equal_tailed=True, aliases=("midp_c",),
            test=p_values.mid_p, cost=6),
    _Method("jeffreys", "Jeffreys", poisson(tails.jeffreys), "posterior quantiles under the Jeffreys prior",
            "Brown, Cai and DasGupta (2003)", equal_tailed=True, aliases=("jeff",), cost=4),
    _Formula("wald", "Wald", mean_formula(formulas.wald), "textbook normal interval; poor coverage", "Barker (2002)",
             aliases=("normal",)),
    _Formula("wald_cc", "Wald with continuity correction", mean_formula(formulas.wald_cc),
             "Wald with continuity correction", "Barker (2002)"),
    _Formula("byar", "Byar", mean_formula(formulas.byar), "cube-root approximation to Garwood",
             "Breslow and Day (1987)"),
    _Formula("molenaar", "Molenaar", mean_formula(formulas.molenaar), "skew-corrected approximation to Garwood",
             "Molenaar (1970)", ordered=False),
    _Formula("bartlett", "Bartlett", mean_formula(formulas.bartlett), "square-root transform", "Bartlett (1936)"),
    _Formula("anscombe", "Anscombe", mean_formula(formulas.anscombe), "square root of x + 3/8", "Anscombe (1948)"),
    _Formula("freeman_tukey", "Freeman–Tukey", mean_formula(formulas.freeman_tukey),
             "sum of the roots of x and x + 1", "Freeman and Tukey (1950)"),
    _Formula("hald", "Hald", mean_formula(formulas.hald), "square root of x - 1/2", "Hald (1952)", ordered=False),
    _Method("sterne", "Sterne", poisson(inverted.sterne), "hull of the set of the minimum-likelihood test",
            "Sterne (1954)", strict=True, max_count=10**7, aliases=("minlike",), test=p_values.sterne, cost=5),
    _Method("likelihood_ratio", "Likelihood ratio", likelihood.poisson_ratio, "deviance at most z^2",
            "Brown, Cai and DasGupta (2003)", equal_tailed=True, aliases=("lik", "lr", "lrt"), cost=2),
    _Formula("scas", "Skewness-corrected score", mean_formula(formulas.scas), "score, corrected for skewness",
             "Laud (2017)"),
    _Signal("feldman_cousins", "Feldman–Cousins", background.feldman_cousins,
            "a signal over a background, as in the printed tables", FELDMAN_COUSINS,
            strict=True, recommended=True, cost=15),
    _Signal("feldman_cousins_plain", "Feldman–Cousins, plain", background.feldman_cousins_plain,
            "the same, but its upper limit can rise with the background", FELDMAN_COUSINS, strict=True, cost=10),
    _Signal("kraft_burrows_nousek", "Kraft–Burrows–Nousek", signal_posterior.kraft_burrows_nousek,
            "highest posterior density of a signal over a background", "Kraft, Burrows and Nousek (1991)", cost=10),
)
# fmt: on
