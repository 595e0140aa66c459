"""The Poisson distribution and its methods."""

from functools import partial

from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._catalogue.parameters import BACKGROUND, SHIFT
from citables_generator._catalogue.sources import FELDMAN_COUSINS, GUAN
from citables_generator._numerics.numbers import Reals


def _estimate(x: Reals, exposure: Reals, background: Reals = 0.0, **_: Reals) -> Reals:
    signal = abs(x - background) * (x > background)
    return signal / exposure


def _rate(mean: Reals, exposure: Reals, **_: Reals) -> Reals:
    return mean / exposure


DISTRIBUTION = Distribution(
    "poisson",
    title="Poisson",
    limits_for="a Poisson mean",
    symbol="mean",
    summary="limits for a rate: X events in an exposure",
    example="7 2000 --per 100000",
    arguments=(
        Quantity("x", "events", whole=True, counted_in="exposure"),
        Quantity("exposure", "exposure", low=1e-100, high=1e100, default=1),
    ),
    estimate=_estimate,
    default_method="garwood",
    default_test="garwood",
    rescale=_rate,
    less="background",
    over="exposure",
    hints={
        "root_n": "use wald. astropy's root-n is that at one sigma, a level of 0.682689492137086",
        "root_n_0": "use wald. astropy's root-n-0 is that at one sigma, but for 0 to 1 at x = 0",
        "pearson": "use score. astropy's pearson is that at one sigma, a level of 0.682689492137086",
        "sherpagehrels": "citables lacks it. The nearest is garwood, whose upper limit at one sigma it approximates",
    },
)

_Method = partial(Method, DISTRIBUTION)
_Formula = partial(_Method, equal_tailed=True, cost=0.1)
_Signal = partial(_Method, takes=(BACKGROUND,), max_count=10**5)

# fmt: off
METHODS = (
    _Method("garwood", "Garwood", "garwood.poisson",
            "exact, with equal tails", "Garwood (1936)",
            strict=True, recommended=True, equal_tailed=True, aliases=("exact", "exact_c", "frequentist_confidence"),
            test="clopper_pearson.p_value", cost=4),
    _Method("blaker", "Blaker", "blaker.poisson",
            "nested across levels, nearly the shortest", "Blaker (2000)",
            strict=True, recommended=True, max_count=10**7, test="blaker.p_value", cost=10),
    _Method("lco", "Length/coverage optimal", "lco.poisson",
            "least length, with the highest coverage", "Schilling and Holladay (2017)",
            strict=True, recommended=True, cost=5),
    _Method("crow_gardner", "Crow–Gardner", "crow.poisson",
            "least length, free points earliest", "Crow and Gardner (1959)",
            strict=True, light=False, max_count=10**7, cost=15),
    _Method("kabaila_byrne", "Kabaila–Byrne", "kabaila_byrne.poisson",
            "least length, free points latest", "Kabaila and Byrne (2001)",
            strict=True, light=False, max_count=10**7, cost=15),
    _Formula("score", "Score", "score.poisson",
             "score interval", GUAN, test="score.p_value"),
    _Formula("moved_score", "Moved score", "moved_score.poisson",
             "score, moved toward 0", GUAN, recommended=True, takes=(SHIFT,)),
    _Method("mid_p", "Mid-P", "mid_p.poisson",
            "exact tails, counting half of the observed term", "Lancaster (1961)",
            recommended=True, equal_tailed=True, aliases=("midp_c",), test="mid_p.p_value", cost=6),
    _Method("jeffreys", "Jeffreys", "jeffreys.poisson",
            "posterior quantiles under the Jeffreys prior", "Brown, Cai and DasGupta (2003)",
            equal_tailed=True, aliases=("jeff",), cost=4),
    _Formula("wald", "Wald", "wald.poisson",
             "textbook normal interval; poor coverage", "Barker (2002)", aliases=("normal",)),
    _Formula("wald_cc", "Wald with continuity correction", "wald.poisson_cc",
             "Wald with continuity correction", "Byrne and Kabaila (2005)", reported_by=GUAN),
    _Formula("byar", "Byar", "byar.poisson",
             "cube-root approximation to Garwood", "Breslow and Day (1987)"),
    _Formula("molenaar", "Molenaar", "molenaar.poisson",
             "skew-corrected approximation to Garwood", "Molenaar (1970)", ordered=False),
    _Formula("bartlett", "Bartlett", "bartlett.poisson",
             "square-root transform", "Bartlett (1936)"),
    _Formula("anscombe", "Anscombe", "anscombe.poisson",
             "square root of x + 3/8", "Anscombe (1948)"),
    _Formula("freeman_tukey", "Freeman–Tukey", "freeman_tukey.poisson",
             "sum of the roots of x and x + 1", "Freeman and Tukey (1950)"),
    _Formula("hald", "Hald", "hald.poisson",
             "square root of x - 1/2", "Hald (1952)", ordered=False),
    _Method("sterne", "Sterne", "sterne.poisson",
            "hull of the set of the minimum-likelihood test", "Sterne (1954)",
            strict=True, max_count=10**7, aliases=("minlike",), test="sterne.p_value", cost=5, adapts=True),
    _Method("likelihood_ratio", "Likelihood ratio", "likelihood_ratio.poisson",
            "deviance at most z^2", "Brown, Cai and DasGupta (2003)",
            equal_tailed=True, aliases=("lik", "lr", "lrt"), cost=2),
    _Formula("scas", "Skewness-corrected score", "scas.poisson",
             "score, corrected for skewness", "Laud (2017)"),
    _Signal("feldman_cousins", "Feldman–Cousins", "feldman_cousins.poisson",
            "a signal over a background, as in the printed tables", FELDMAN_COUSINS,
            strict=True, recommended=True, cost=15),
    _Signal("feldman_cousins_plain", "Feldman–Cousins, plain", "feldman_cousins.poisson_plain",
            "the same, but its upper limit can rise with the background", FELDMAN_COUSINS, strict=True, cost=10),
    _Signal("kraft_burrows_nousek", "Kraft–Burrows–Nousek", "kraft_burrows_nousek.poisson",
            "highest posterior density of a signal over a background", "Kraft, Burrows and Nousek (1991)", cost=10),
)
# fmt: on
