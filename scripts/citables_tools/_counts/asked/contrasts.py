"""Which contrast compares two groups' counts."""

from __future__ import annotations

from citables import InputError
from citables._door import match_name
from citables_generator import DISTRIBUTIONS, Distribution
from citables_tools._common.option import Option

PAIRED = "paired_difference"
#: For independent groups of each distribution, the contrast that each name stands for. The first is the default.
_INDEPENDENT = {
    "binomial": {"difference": "difference", "ratio": "ratio", "odds_ratio": "odds_ratio"},
    "poisson": {"rate_ratio": "rate_ratio", "ratio": "rate_ratio"},
}


def _offered(distribution: Distribution, option: str) -> dict[str, str]:
    if option == "outcome2":
        return {PAIRED: PAIRED}
    if distribution.name not in _INDEPENDENT:
        raise InputError(f"{Option(option)} compares proportions or rates, not {distribution.limits_for}")
    may_be_paired = option == "versus" and distribution.bounded
    return _INDEPENDENT[distribution.name] | ({PAIRED: PAIRED} if may_be_paired else {})


def _refusal(name: str, distribution: Distribution, option: str, offered: dict[str, str]) -> InputError:
    if option == "outcome2":
        cause = f"is for independent groups, but {Option(option)} makes each row a pair"
    elif name == PAIRED and option == "x2":
        cause = f"needs each unit's outcomes, which `tally` takes; with {Option(option)} the groups are independent"
    elif distribution.per:
        cause = f"needs {Option('n')} or {Option('outcome')}, without {Option('exposure')}"
    else:
        cause = f"needs {Option('exposure')}"
    if name == PAIRED:
        # The other contrasts would give a wrong interval for pairs, so none is offered in its place.
        return InputError(f"the contrast {name} {cause}")
    return InputError(f"the contrast {name} {cause}: for these counts, choose from {', '.join(offered)}")


def read_contrast(distribution: Distribution, text: object, option: str) -> Distribution:
    """`distribution` is that of each group. `option` is what gave the second group: versus, x2 or outcome2."""
    offered = _offered(distribution, option)
    if text is None:
        return DISTRIBUTIONS[next(iter(offered.values()))]
    name = match_name(text, {each.name: each.name for each in DISTRIBUTIONS.values() if each.compares}, "contrast")
    if name not in offered:
        raise _refusal(name, distribution, option, offered)
    return DISTRIBUTIONS[offered[name]]
