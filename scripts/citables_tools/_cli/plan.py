"""`citables plan`: the number of trials that a claim or a width needs."""

from __future__ import annotations

import argparse
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import citables
import citables_tools
from citables._door import procedure, read_count, read_level, warn
from citables_tools._cli import options
from citables_tools._common.option import flag
from citables_tools._common.progress import PATIENCE, Progress
from citables_tools._common.ranges import read_share
from citables_tools._common.text import distinct_limits, percent, significant

if TYPE_CHECKING:
    from citables_tools._planning.degenerate import Degeneracy
    from citables_tools._planning.trials_for_width import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: citables plan --rate 95% --failures 1"
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--rate", help="show a rate of success of at least this, such as 0.95 or 95%%")
    goal.add_argument("--width", help="keep the full width, upper - lower, within this")
    parser.add_argument("--failures", type=options.number, help="with --rate: failures to allow for (default: 0)")
    parser.add_argument(
        "--population", type=options.number, help="with --rate: show that more than that share of this lot is good"
    )
    parser.add_argument("--p", help="with --width: plan for the expected width at this proportion")
    parser.add_argument("--method", help="with --width (default: lco)")
    options.add_level(parser)
    options.add_json(parser)
    options.add_parameters(parser)


def _for_rate(arguments: argparse.Namespace, level: float) -> tuple[dict[str, object], str]:
    rate, failures = arguments.rate, read_count("failures", arguments.failures or 0)
    n = citables_tools.trials_for_rate(rate, failures, level=level)
    answer = citables.binomial(n - failures, n, level=level, side="lower")
    # The true bound is at least the rate, though rounding it outward may take it below.
    bound = max(Decimal(distinct_limits(*answer, outward=True)[0]), Decimal(f"{rate:.15g}"))
    claim = f"{n - failures} of {n} has the {percent(level)} lower bound {bound:f} ({answer.method})"
    fields = {"n": n, "failures": failures, "lower": max(answer.lower, rate), "method": answer.method}
    return fields, f"n = {n}\nThis is the least n: {claim}."


def _for_lot(arguments: argparse.Namespace, level: float) -> tuple[dict[str, object], str]:
    rate, failures = arguments.rate, read_count("failures", arguments.failures or 0)
    population = read_count("population", arguments.population, least=1)
    n = citables_tools.trials_for_rate(rate, failures, level=level, population=population)
    answer = citables.hypergeometric(n - failures, n, population, level=level, side="lower")
    shown = f"at least {answer.lower} of the {population} are good, which is more than {percent(rate)}"
    fields = {"n": n, "failures": failures, "population": population, "lower": answer.lower, "method": answer.method}
    claim = f"{n - failures} good of {n} shows that {shown} ({answer.method}, {percent(level)})"
    return fields, f"n = {n}\nThis is the least n: {claim}."


def _warn_of_a_low_rate(rate: float) -> None:
    """An auditor's "rate" is often that of the errors, and a plan for so few successes would be far too small."""
    if rate < 0.5:
        meant = 1 - Fraction(repr(rate))
        advice = f"for under {percent(rate)} of failures, give --rate {float(meant)}"
        warn(citables.GuessWarning(f"--rate is the share of successes: {advice}"))


def _steadiness(plan: Plan) -> str:
    later = []
    if plan.steady_n > plan.n:
        later.append(f"Width does not fall steadily: n = {plan.steady_n - 1} misses the target.")
    if plan.checked_to >= plan.steady_n:
        later.append(f"Every n from {plan.steady_n} meets it, as far as was checked: up to {plan.checked_to}.")
    return " ".join(later)


def _width_lines(plan: Plan, what: str, target: float, terms: str) -> list[str]:
    least = f"This is the least n whose {what} is within {target}: it is {significant(plan.width)} wide ({terms})."
    return [f"n = {plan.n}", least, _steadiness(plan)]


def _degenerate_lines(plan: Plan, degenerate: Degeneracy, what: str, target: float, terms: str) -> list[str]:
    """The least n is of no use, so it does not lead."""
    if degenerate.sound_n is None:
        return [f"No n can be advised ({terms}).", f"{degenerate}."]
    advice = f"This is the n to use: its {what} is within {target} ({terms})."
    return [f"n = {degenerate.sound_n}", advice, f"{degenerate.cause}.", _steadiness(plan)]


def _for_width(arguments: argparse.Namespace, level: float) -> tuple[dict[str, object], str]:
    # This needs NumPy, which a plan for a rate does without.
    from citables_tools._planning.trials_for_width import plan_and_degeneracy

    method, given = procedure("binomial", arguments.method or None).name, options.parameters(arguments)
    progress = Progress("planning", delay=PATIENCE)
    plan, degenerate = plan_and_degeneracy(arguments.width, arguments.p, level, method, progress, given)
    what = "widest interval" if arguments.p is None else f"expected interval at p = {arguments.p}"
    terms = f"{method}, {percent(level)}"
    if degenerate is None:
        lines = _width_lines(plan, what, arguments.width, terms)
    else:
        lines = _degenerate_lines(plan, degenerate, what, arguments.width, terms)
        if arguments.json:
            # The fields are those of a `Plan`, which has no place for this.
            warn(citables.CitablesWarning(str(degenerate)))
    return vars(plan) | {"method": method}, "\n".join(lines).rstrip()


def run(arguments: argparse.Namespace) -> int:
    by_rate = arguments.rate is not None
    for name in ("p", "method", *options.parameters(arguments)) if by_rate else ("failures", "population"):
        if getattr(arguments, name) is not None:
            other = "--width" if by_rate else "--rate"
            raise citables.InputError(f"{flag(name)} goes with {other}: leave it out")
    for name in ("rate", "width", "p"):
        setattr(arguments, name, read_share(flag(name), getattr(arguments, name)))
    level = read_level(arguments.level)
    if by_rate:
        fields, text = (_for_rate if arguments.population is None else _for_lot)(arguments, level)
        _warn_of_a_low_rate(arguments.rate)
    else:
        fields, text = _for_width(arguments, level)
    if arguments.json:
        options.print_json(fields | {"level": level})
    else:
        print(text)
    return 0
