"""The most that each row of docs/benchmarks.md may measure, in the order of that page."""

#: Our time over that of the peer, of a bare Python or of S. Each target is about one and a half times the ratio that
#: was measured, so that noise meets it and a regression does not. None is for a ratio that depends on the cores.
SPEED: dict[str, float | None] = {
    # Lookups
    "one lookup": 0.018,
    "one lookup, beside astropy": 0.2,
    "one lookup, beside SciPy": 0.0012,
    "a million lookups, as arrays": 0.05,
    # Computed intervals
    "`clopper_pearson`, one interval": 0.6,
    "`clopper_pearson`, 200,000 as arrays": 0.8,
    "`lco`, one interval": 0.8,
    "`lco`, 200,000 as arrays": 1,
    "`wilson`, one interval": 0.2,
    "`wilson`, 200,000 as arrays": 2.2,
    "`wilson`, 200,000 as arrays, with p uniform": 3,
    # P-values
    "`clopper_pearson`, at a null of 0.3": 1,
    "`blaker`, at a null of 0.3": 4,
    "`sterne`, at a null of 0.3": 2.5,
    "`clopper_pearson`, at a null of 0.01": 1.5,
    "`blaker`, at a null of 0.01": 5,
    "`sterne`, at a null of 0.01": 4,
    # Two groups and pairs
    "a `miettinen_nurminen` difference": 0.033,
    "a `newcombe` difference": 0.15,
    "a `conditional` odds ratio": 0.012,
    "200,000 `miettinen_nurminen` differences": 120,
    "a `tango` paired difference": 1.5,
    "200,000 `tango` paired differences": 2,
    "a `conditional` odds ratio for groups of 10⁷": 15,
    "`chan_zhang`, the slowest of three at 100 against 100": 120,
    "`chan_zhang`, the slowest of three at 500 against 500": 2000,
    # New processes
    "import, and one lookup": 5.5,
    "import, and computing 3 of 2,000": 0.45,
    "light install: import, and computing 77 of 812": 6,
    "light install: `citables binomial 77 812`": 7,
    # Whole procedures
    "`lco`, n = 1,000": 5,
    "`crow`, n = 1,000": 8,
    "`blyth_still`, n = 1,000": 8,
    "`blaker`, n = 1,000": 10,
    "`sterne`, n = 1,000": 6,
    "`mid_p`, n = 1,000": 4,
    "`blyth_still_casella`, n = 1,000": 10,
    "`rmse`, n = 15": 10,
    "`rmse`, n = 100": 30,
    "`rmse_smooth`, n = 100,000": 2500,
    "`lco`, n = 10,000": 5,
    # Large counts
    "the slowest binomial interval at n = 10¹², in the full install": 10,
    "the slowest binomial interval at n = 10¹², in the light install": 15,
    "hypergeometric `equal_tailed`, half of a lot of 10⁹": 10,
    "hypergeometric `lco`, every x for 1,000 of 10⁵": 200,
    "hypergeometric `bartroff_lorden_wang`, every x for 1,000 of 10⁵": 120,
    "`feldman_cousins`, a table of 210 intervals": 7,
    "`feldman_cousins_plain`, a table of 210 intervals": 6,
    "`kraft_burrows_nousek`, a table of 210 intervals": 2.5,
    "`cmc`, x = 10⁴ and r = 5": 0.4,
    # The slowest calls
    "`performance` of `lco_adjusted`": 2000,
    "`performance` of `cloglog`": 2000,
    "`performance` of `shortest_randomized`": 3500,
    "`min_coverage` of `feldman_cousins`": 2500,
    "`min_coverage` of the negative binomial's `equal_tailed`": 2000,
    "`min_coverage` of `cmc`": 100,
    "`coverage` of `cmc` at 1,001 means": 1000,
    "a plan by `lco`, for a rare event": 500,
    "a plan by `blaker`, at p = ½": 2000,
    "a plan by `blaker`, for the widest interval": 3000,
    "a plan by `blaker`, for a rare event": 3000,
    # Plans that try every n
    "`crow`, a width of 0.15": None,
    "`lco_adjusted`, a width of 0.15": None,
    "`rmse`, a width of 0.15": None,
    # The slowest plans
    "`crow`, to its largest n": None,
    "`blyth_still`, to its largest n": None,
    "`lco_adjusted`, to its largest n": None,
    "`rmse_smooth`, to its largest n": None,
    "`rmse`, to its largest n": None,
    # Files
    "`annotate`, CSV": 1.5,
    "`annotate`, JSON Lines": 1.3,
    "`annotate`, Stata": 1,
    "`tally`, CSV": 1.7,
    "`tally`, JSON Lines": 2.2,
    "`tally`, Stata": 1.5,
    "`tally --repeats any`, CSV": 2.4,
    "`tally --repeats any`, JSON Lines": 2.2,
    "`tally --repeats any`, Stata": 1.5,
    # Long runs
    "building the core grid, on 2 jobs": 280_000,
    "proving it, on 2 jobs": 40_000,
    "building it on 2 jobs, beside 1": 0.7,
}

#: Peak memory, in the unit of its row.
MEMORY: dict[str, float] = {
    "import, and one lookup": 16,
    "`lco`, n = 10,000 against 1,000": 10,
    "`annotate`, CSV": 500,
    "`annotate`, JSON Lines": 500,
    "`annotate`, Stata": 500,
    "`tally`, CSV": 300,
    "`tally`, JSON Lines": 300,
    "`tally`, Stata": 300,
    "`tally --repeats any`, CSV": 500,
    "`tally --repeats any`, JSON Lines": 500,
    "`tally --repeats any`, Stata": 500,
}
