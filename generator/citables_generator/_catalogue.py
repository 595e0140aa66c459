"""Every method, declared once. A manifest carries these declarations to the lookup."""

from functools import partial

from citables_generator._maths import binomial_formulas, inverted, mean_formulas, minimal, shortest, tails
from citables_generator._maths.adjusted import lco_adjusted
from citables_generator._maths.assemble import (
    binomial,
    binomial_formula,
    mean_formula,
    poisson,
    whole_binomial,
)
from citables_generator._maths.casella import blyth_still_casella
from citables_generator._maths.rmse import rmse
from citables_generator._maths.rmse_smooth import rmse_smooth
from citables_generator._method import Method

_SCHILLING_DOI = "Schilling and Doi (2014)"
_FENG = "Feng, Leemis and Sasinowska (2022)"
_BROWN = "Brown, Cai and DasGupta (2001)"
_ZIELINSKI = "Zieliński (2017)"
_GUAN = "Guan (2011)"

_Binomial = partial(Method, "binomial")
_Poisson = partial(Method, "poisson")
_NegativeBinomial = partial(Method, "negative_binomial")
_outward = partial(binomial, outward=True)

# fmt: off
METHODS = (
    _Binomial("lco", _outward(minimal.lco), "least total length, with the highest coverage", _SCHILLING_DOI,
              strict=True, max_count=10**7, cost=4),
    _Binomial("crow", _outward(minimal.outermost), "least total length, free points far from 1/2", "Crow (1956)",
              strict=True, max_count=10**7, cost=10),
    _Binomial("blyth_still", _outward(minimal.midway), "least total length, free points midway",
              "Blyth and Still (1983)", strict=True, max_count=10**7, cost=10),
    _Binomial("blyth_still_casella", whole_binomial(blyth_still_casella, outward=True),
              "Clopper-Pearson refined, as in StatXact", "Casella (1986)",
              strict=True, max_count=10**5, whole=True, cost=25),
    _Binomial("sterne", _outward(inverted.sterne), "hull of the set of the minimum-likelihood test",
              "Sterne (1954)", strict=True, max_count=10**7, aliases=("binom_test",), cost=4),
    _Binomial("blaker", _outward(inverted.blaker), "nested across levels, nearly the shortest", "Blaker (2000)",
              strict=True, max_count=10**7, cost=8),
    _Binomial("clopper_pearson", _outward(tails.exact), "exact, with equal tails", "Clopper and Pearson (1934)",
              strict=True, equal_tailed=True, aliases=("beta", "exact"), cost=3),
    _Binomial("lco_adjusted", whole_binomial(lco_adjusted, outward=True), "LCO with mean coverage at the level",
              _SCHILLING_DOI, max_count=10**5, details=("working_level",), whole=True, cost=80),
    _Binomial("rmse", whole_binomial(rmse), "coverage nearest the level in mean square", _FENG,
              max_count=1000, whole=True, cost=1500),
    _Binomial("rmse_smooth", whole_binomial(rmse_smooth), "near the least RMSE, with smooth limits", _FENG,
              max_count=10**5, whole=True, cost=60),
    _Binomial("shortest_clopper_pearson", shortest.shortest_clopper_pearson,
              "Clopper-Pearson with the tails split for least length", _ZIELINSKI,
              symmetric=False, details=("gamma1",), cost=15),
    _Binomial("shortest_randomized", shortest.shortest_randomized, "randomised, tails split for least length",
              _ZIELINSKI, ordered=False, symmetric=False, parameters={"y": None}, details=("gamma1",), cost=25),
    _Binomial("stevens", shortest.stevens, "randomised, with coverage equal to the level", "Stevens (1950)",
              equal_tailed=True, symmetric=False, parameters={"y": None}, cost=8),
    _Binomial("mid_p", binomial(tails.mid_p), "exact tails, counting half of the observed term",
              "Lancaster (1961)", equal_tailed=True, cost=4),
    _Binomial("wilson", binomial_formula(binomial_formulas.wilson), "score interval", "Wilson (1927)",
              equal_tailed=True, cost=0.2),
    _Binomial("wilson_cc", binomial_formula(binomial_formulas.wilson_cc), "score with continuity correction",
              "Newcombe (1998)", equal_tailed=True, aliases=("wilsoncc",), cost=0.2),
    _Binomial("wilson_modified", binomial_formula(binomial_formulas.wilson_modified),
              "score, with Poisson limits for the smallest counts", _BROWN, cost=0.2),
    _Binomial("moved_score", binomial_formula(binomial_formulas.moved_score), "score, moved toward the ends",
              _GUAN, equal_tailed=True, parameters={"c": 0.46}, cost=0.2),
    _Binomial("jeffreys", binomial(tails.jeffreys), "posterior quantiles under the Jeffreys prior", _BROWN,
              equal_tailed=True, cost=3),
    _Binomial("jeffreys_modified", binomial(tails.jeffreys_modified), "Jeffreys, widened near the ends", _BROWN,
              equal_tailed=True, cost=3),
    _Binomial("hpd", shortest.highest_density, "highest posterior density under the Jeffreys prior", _BROWN,
              cost=15),
    _Binomial("agresti_coull", binomial_formula(binomial_formulas.agresti_coull), "adjusted Wald",
              "Agresti and Coull (1998)", equal_tailed=True, cost=0.2),
    _Binomial("arcsine", binomial_formula(binomial_formulas.arcsine), "variance-stabilised", _FENG,
              equal_tailed=True, cost=0.3),
    _Binomial("kim_jang", binomial_formula(binomial_formulas.kim_jang), "generalised Agresti-Coull",
              "Kim and Jang (2021)", equal_tailed=True, min_n=2, cost=0.2),
    _Binomial("logit", binomial(binomial_formulas.logit), "Wald on the log odds", _BROWN,
              equal_tailed=True, ordered=False, cost=0.3),
    _Binomial("likelihood_ratio", binomial(binomial_formulas.likelihood_ratio), "deviance at most z^2", _BROWN,
              equal_tailed=True, cost=2),
    _Binomial("wald", binomial_formula(binomial_formulas.wald), "textbook normal interval; poor coverage", _BROWN,
              equal_tailed=True, aliases=("normal",), cost=0.2),
    _Binomial("wald_cc", binomial_formula(binomial_formulas.wald_cc), "Wald with continuity correction",
              "Newcombe (1998)", equal_tailed=True, cost=0.2),

    _Poisson("garwood", poisson(tails.exact), "exact, with equal tails", "Garwood (1936)",
             strict=True, equal_tailed=True, aliases=("exact", "exact_c"), cost=4),
    _Poisson("blaker", poisson(inverted.blaker), "nested across levels, nearly the shortest", "Blaker (2000)",
             strict=True, max_count=10**7, cost=10),
    _Poisson("lco", poisson(minimal.lco), "least length, with the highest coverage", _SCHILLING_DOI,
             strict=True, max_count=10**7, cost=5),
    _Poisson("crow_gardner", poisson(minimal.outermost), "least length, free points earliest",
             "Crow and Gardner (1959)", strict=True, max_count=10**7, cost=15),
    _Poisson("kabaila_byrne", poisson(minimal.innermost), "least length, free points latest",
             "Kabaila and Byrne (2001)", strict=True, max_count=10**7, cost=15),
    _Poisson("score", mean_formula(mean_formulas.score), "score interval", _GUAN, equal_tailed=True, cost=0.1),
    _Poisson("moved_score", mean_formula(mean_formulas.moved_score), "score, moved toward 0", _GUAN,
             equal_tailed=True, parameters={"c": 0.46}, cost=0.1),
    _Poisson("mid_p", poisson(tails.mid_p), "exact tails, counting half of the observed term", "Lancaster (1961)",
             equal_tailed=True, aliases=("midp_c",), cost=6),
    _Poisson("jeffreys", poisson(tails.jeffreys), "posterior quantiles under the Jeffreys prior",
             "Brown, Cai and DasGupta (2003)", equal_tailed=True, aliases=("jeff",), cost=4),
    _Poisson("wald", mean_formula(mean_formulas.wald), "textbook normal interval; poor coverage", _GUAN,
             equal_tailed=True, aliases=("normal",), cost=0.1),
    _Poisson("wald_cc", mean_formula(mean_formulas.wald_cc), "Wald with continuity correction", _GUAN,
             equal_tailed=True, cost=0.1),
    _Poisson("byar", mean_formula(mean_formulas.byar), "cube-root approximation to Garwood",
             "Breslow and Day (1987)", equal_tailed=True, cost=0.1),
    _Poisson("molenaar", mean_formula(mean_formulas.molenaar), "skew-corrected approximation to Garwood",
             "Molenaar (1970)", equal_tailed=True, ordered=False, cost=0.1),
    _Poisson("bartlett", mean_formula(mean_formulas.bartlett), "square-root transform", "Bartlett (1936)",
             equal_tailed=True, cost=0.1),
    _Poisson("anscombe", mean_formula(mean_formulas.anscombe), "square root of x + 3/8", "Anscombe (1948)",
             equal_tailed=True, cost=0.1),
    _Poisson("freeman_tukey", mean_formula(mean_formulas.freeman_tukey), "sum of the roots of x and x + 1",
             "Freeman and Tukey (1950)", equal_tailed=True, cost=0.1),
    _Poisson("hald", mean_formula(mean_formulas.hald), "square root of x - 1/2", "Hald (1952)",
             equal_tailed=True, ordered=False, cost=0.1),

    _NegativeBinomial("equal_tailed", mean_formulas.negative_binomial_exact, "exact, with equal tails", _GUAN,
                      strict=True, equal_tailed=True, aliases=("exact",), cost=5),
    _NegativeBinomial("score", mean_formula(mean_formulas.negative_binomial_score), "score interval; needs r > z^2",
                      _GUAN, equal_tailed=True, least_n=mean_formulas.least_r, cost=0.1),
    _NegativeBinomial("moved_score", mean_formula(mean_formulas.negative_binomial_moved_score),
                      "score, moved toward 0; needs r > 2cz^2", _GUAN,
                      equal_tailed=True, parameters={"c": 0.46}, least_n=mean_formulas.least_r, cost=0.1),
)
# fmt: on

_BY_NAME = {(method.distribution, method.name): method for method in METHODS}


def find(distribution: str, name: str) -> Method:
    return _BY_NAME[distribution, name]
