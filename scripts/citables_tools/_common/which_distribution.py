"""Which distribution a table or a plot is of."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from citables import InputError
from citables._door import procedure, read_distribution, store
from citables_generator import DISTRIBUTIONS, Distribution


def _name_in(of: Distribution, method: object) -> str | None:
    """What a distribution calls a method, if it has it."""
    try:
        return procedure(of.name, method).name
    except InputError:
        return None


def _takes(of: Distribution, name: str) -> bool:
    return name in (*of.keys, *of.counts[1:]) or any(
        name in each.parameters for each in store().methods if each.distribution == of.name
    )


def _check_keys(of: Distribution, given: Collection[str]) -> None:
    """A second group is like the first unless it is given, but any other key has no default."""
    for key in () if of.compares else of.keys:
        if key not in given:
            raise InputError(f"the {of.name} distribution needs its {key}: give --{key}")
    for owner in DISTRIBUTIONS.values():
        for key in (*owner.keys, *owner.counts[1:]):
            if key in given and not _takes(of, key):
                raise InputError(f"--{key} is for the {owner.name} distribution: name that one, or leave it out")


def distribution_for(named: str | None, methods: Sequence[object], n: object, given: Collection[str]) -> Distribution:
    """The distribution that is named; or else the first declared that has the methods, and takes what is given."""
    declared = list(DISTRIBUTIONS.values())
    if named is None:
        wanted = [name for name in given if any(_takes(of, name) for of in declared)]
        able = [of for of in declared if all(_takes(of, name) for name in wanted)] or declared
        able = [of for of in able if all(_name_in(of, method) for method in methods)] or able[:1]
        # Without an n, a name that is the Poisson's own and only an alias for the binomial means the Poisson.
        typed = [str(method).lower().replace("-", "_") for method in methods]
        owning = [of for of in able if n is None and [_name_in(of, method) for method in methods] == typed]
        of = (owning or able)[0]
    else:
        of = read_distribution(named)
    _check_keys(of, given)
    return of
