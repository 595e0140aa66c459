"""`citables cite`: the full references of some methods' sources, and that of citables."""

from __future__ import annotations

import argparse
from contextlib import suppress

import citables
from citables._door import citables_itself, match_name, procedure, remark_on, work_of, works_of
from citables_generator import DISTRIBUTIONS, Method
from citables_tools._cli import options
from citables_tools._cli.standard_output import print_document
from citables_tools._common.progress import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: citables cite lco wilson --bibtex\nexample: citables cite lco --side upper"
    parser.set_defaults(takes_a_list=True)
    meaning = "any of `citables methods` (default: that of any --distribution, or else just citables is cited)"
    parser.add_argument("methods", metavar="METHOD", nargs="*", help=meaning)
    options.add_distribution(parser, "the first of these that has the method")
    meaning = "both (default), or lower or upper to cite the method that gives a one-sided bound"
    parser.add_argument("--side", default="both", help=meaning)
    parser.add_argument("--bibtex", action="store_true", help="print BibTeX entries")


def _namesakes(text: str) -> list[Method]:
    """Each distribution's method of that name. Those for which it is only an alias come last."""
    found = []
    for name in DISTRIBUTIONS:
        with suppress(citables.InputError):
            found.append(procedure(name, text).method)
    if not found:
        methods = citables.methods()
        # One distribution's name can be another's alias, as wilson is, and it must then stand for itself.
        aliases = {alias: method.name for method in reversed(methods) for alias in method.aliases}
        # No distribution has it, so this raises, with advice that draws on all their names.
        match_name(text, aliases | {method.name: method.name for method in methods}, "method")
    return sorted(found, key=lambda method: method.name != text.lower().replace("-", "_"))


def _answering(method: Method, side: str) -> Method:
    return procedure(method.distribution.name, method.name, side=side).method


def _choose(name: str | None, distribution: str | None, side: str) -> tuple[Method, list[str]]:
    """The method that answers to a name, and what to tell the user about that choice."""
    asked, *namesakes = _namesakes(name) if name and distribution is None else [procedure(distribution, name).method]
    method, notes = _answering(asked, side), []
    if method is not asked:
        notes.append(f"a one-sided bound of {asked.name} is that of {method.name}, so its source is cited")
    others = []
    for namesake in namesakes:
        # A namesake that has no such bound cannot have been meant.
        with suppress(citables.InputError):
            if work_of(_answering(namesake, side)) != work_of(method):
                others.append(namesake.distribution.name)
    if others:
        taken = f"this is the {asked.distribution.name} {asked.name}"
        notes.append(f"{taken}. For {', '.join(others)} the source is another: give --distribution")
    return method, notes


def _names(arguments: argparse.Namespace) -> list[str | None]:
    """The names that were given, apart or between commas. None stands for the distribution's default."""
    names: list[str | None] = [name for word in arguments.methods for name in word.split(",") if name.strip()]
    if arguments.methods and not names:
        raise citables.InputError("METHOD is empty: give one of `citables methods`")
    if names or arguments.distribution is not None:
        return names or [None]
    if procedure("binomial", side=arguments.side).side != "both":
        raise citables.InputError("--side needs a METHOD or a --distribution, as in `citables cite lco --side upper`")
    return []


def run(arguments: argparse.Namespace) -> int:
    chosen = [_choose(name, arguments.distribution, arguments.side) for name in _names(arguments)]
    methods = [method for method, _ in chosen]
    # Folders in CITABLES_PATH may be of other data versions than the shipped one, so all are named.
    data_versions = " and ".join(dict.fromkeys(folder["data_version"] for folder in citables.provenance()))
    works = [*(work for method in methods for work in works_of(method)), citables_itself(data_versions)]
    remarks = [remark for remark in map(remark_on, methods) if remark]
    if arguments.bibtex:
        paragraphs = [*(work.bibtex for work in works), *(f"% {remark}" for remark in remarks)]
        print_document("\n\n".join(dict.fromkeys(paragraphs)) + "\n")
    else:
        print("\n\n".join(dict.fromkeys([*(work.text for work in works), *remarks])))
    for note in dict.fromkeys(note for _, notes in chosen for note in notes):
        say(f"citables: {note}")
    return 0
