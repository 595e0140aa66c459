"""A command for each distribution, such as `citables binomial`: one interval, with what it guarantees."""

from __future__ import annotations

import argparse
import math
from decimal import ROUND_FLOOR, Decimal

import citables
from citables import Interval
from citables._door import (
    Procedure,
    ask,
    procedure,
    read_cell,
    read_distribution,
    read_number,
    read_value,
    read_whole,
    refuse_two_counts,
    tabulated_figures,
)
from citables_generator import Distribution
from citables_tools._cli import interval_counts, options
from citables_tools._common.text import (
    coverage_percent,
    digits_needed,
    distinct_limits,
    percent,
    scaled,
    significant,
)

#: The estimate and the two limits, exactly as they stand after any --per.
_Values = tuple[Decimal, Decimal, Decimal]


def _is_quick(arguments: argparse.Namespace) -> bool:
    """Whether the answer comes at once, as a light method's does, so that no thread need show progress."""
    return procedure(arguments.distribution.name, arguments.method, arguments.level, arguments.side).method.light


def add_arguments(parser: argparse.ArgumentParser) -> None:
    distribution = read_distribution(parser.get_default("command"))
    parser.set_defaults(distribution=distribution, per=None, null=None, is_quick=_is_quick)
    parser.epilog = f"example: {parser.prog} {distribution.example}"
    interval_counts.add_counts(parser, distribution)
    options.add_level(parser)
    parser.add_argument("--method", help=f"one of `citables methods` (default: {distribution.default_method})")
    options.add_side(parser)
    if distribution.over or distribution.name in ("difference", "paired_difference"):
        parser.add_argument("--per", type=options.number, help="give the results per 100, or 100000, or the like")
    if distribution.default_test:
        units = ", in the units of any --per" if distribution.over else ""
        meaning = f"also test this value{units}; the default method is then {distribution.default_test}"
        parser.add_argument("--null", type=options.number, help=meaning)
    options.add_json(parser)
    if distribution.compares:
        other = "independent groups, use `difference`" if distribution.is_paired else "pairs, see `paired-difference`"
        parser.description = f"{distribution.summary}. For {other}. Nothing adjusts for strata."
        # It is taken only to be refused with a reason.
        parser.add_argument("--null", type=options.number, help=argparse.SUPPRESS)
    else:
        options.add_parameters(parser)


def _p_value(chosen: Procedure, cell: dict[str, object], null: Decimal, per: Decimal | None) -> float:
    distribution = chosen.distribution
    most = distribution.ceiling if isinstance(distribution.ceiling, float) else 1e100
    read_number("--null", null, 0, most * float(per or 1))
    x, size = (read_value(chosen, name, value) for name, value in cell.items())
    value = float(null / (per or 1))
    chance = citables.p_value(x, size, null=value, method=chosen.name, distribution=distribution.name, side=chosen.side)
    return float(chance)


def _coverage_figures(chosen: Procedure, cell: dict[str, object], answer: Interval) -> dict[str, float]:
    """A proportion's least and mean coverage, if a table has them. Schilling and Doi (2014, §7) ask for both."""
    distribution = chosen.distribution
    if distribution.ceiling != 1 or distribution.compares or not distribution.size or answer.side != "both":
        return {}
    fields = answer.to_dict()
    parameters = {} if chosen.method.randomized else {name: fields[name] for name in chosen.keys}
    figures = tabulated_figures(chosen, read_whole(chosen, distribution.size, cell[distribution.size]), parameters)
    return {name: figures[name] for name in ("min_coverage", "mean_coverage")} if figures else {}


def _guarantee(chosen: Procedure, answer: Interval) -> str:
    level = percent(answer.level)
    if answer.strict:
        return f"guaranteed, at least {level}"
    if answer.working_level is not None:
        floor = significant(scaled(answer.working_level, 100), 6, ROUND_FLOOR)
        return f"not guaranteed at {level}, but never below the working level, {floor}%"
    if chosen.method.randomized and chosen.method.equal_tailed:
        # A randomised tail is uniform, so each limit misses exactly as often as it may: Stevens (1950).
        return f"not guaranteed for a given y; exactly {level} over x and a uniform y together"
    return "not guaranteed"


def _limit_rows(answer: Interval, values: _Values, per: Decimal | None, whole: bool) -> list[tuple[str, str]]:
    estimate, *limits = values
    lower, upper = (f"{limit:f}" for limit in limits) if whole else distinct_limits(*limits, outward=answer.strict)
    kind = "interval" if answer.side == "both" else f"{answer.side} bound"
    shown = {"lower": lower, "upper": upper}.get(answer.side, f"{lower} to {upper}")
    units = f" per {significant(per, 15)}" if per else ""
    digits = max(digits_needed(*limits), len(upper) if whole else 0)
    centre = "undefined (0/0)" if estimate.is_nan() else significant(estimate, digits) + units
    return [(f"{percent(answer.level)} {kind}", shown + units), ("estimate", centre)]


def _test_row(answer: Interval, null: Decimal, p_value: float) -> tuple[str, str]:
    alternative = {"lower": "above", "upper": "below"}.get(answer.side, "other than")
    shown = significant(p_value) if p_value >= 1e-300 else "below 1e-300"
    return "p-value", f"{shown} (null {significant(null, 15)}, against values {alternative} it)"


def _floats(values: _Values, outward: bool) -> dict[str, float]:
    estimate, lower, upper = map(float, values)
    if outward and lower > values[1]:
        lower = math.nextafter(lower, -math.inf)
    if outward and upper < values[2]:
        upper = math.nextafter(upper, math.inf)
    return {"estimate": estimate, "lower": lower, "upper": upper}


def run(arguments: argparse.Namespace) -> int:
    distribution: Distribution = arguments.distribution
    cell, per, null = interval_counts.read_counts(distribution, arguments), arguments.per, arguments.null
    if null is not None:
        if distribution.is_paired:
            # The function's own refusal names McNemar's test, with these counts.
            citables.paired_difference(*cell.values(), side=arguments.side, null=null)
        refuse_two_counts(distribution, "p-values")
    if per is not None:
        read_number("--per", per, 1e-100, 1e100)
    method = distribution.default_test if arguments.method is None and null is not None else arguments.method
    chosen = procedure(distribution.name, method, arguments.level, arguments.side)
    test = {} if null is None else {"null": float(null), "p_value": _p_value(chosen, cell, null, per)}
    answer = ask(chosen, cell, options.parameters(arguments))
    figures, fields = _coverage_figures(chosen, cell, answer), answer.to_dict()
    # With --per, limits that count the members of a population become a share of it.
    ceiling = distribution.ceiling
    among = read_value(chosen, ceiling, cell[ceiling]) if per and isinstance(ceiling, str) else 1
    estimate, lower, upper = (scaled(value, per or 1, among) for value in (answer.estimate, *answer))
    values = estimate, lower, upper
    if arguments.json:
        rescaled = _floats(values, answer.strict) | {"per": float(per)} if per else {}
        options.print_json(fields | rescaled | test | figures)
        return 0

    rows = _limit_rows(answer, values, per, whole=distribution.whole_limits and not per)
    rows += [_test_row(answer, null, test["p_value"])] if test else []
    rows.append(("method", f"{answer.method} ({answer.source})"))
    rows += [(name, repr(fields[name])) for name in chosen.method.parameters]
    rows += [(name, significant(fields[name])) for name in chosen.method.details if name != "working_level"]
    rows.append(("coverage", _guarantee(chosen, answer)))
    if figures:
        least, mean = (coverage_percent(figure, answer.level) for figure in figures.values())
        averaged = ", averaged over y" if chosen.method.randomized else ""
        rows.append(("", f"minimum {least}%, mean {mean}% over all p{averaged}"))
    if distribution.compares:
        rows.append(("taken as", interval_counts.in_words(distribution, read_cell(chosen, cell))))
    options.print_columns(rows, "<<")
    return 0
