"""The `citables` command. Each subcommand is a module with `add_arguments(parser)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import codecs
import importlib
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

import citables
from citables._door import match_name, not_installed
from citables_generator import DISTRIBUTIONS
from citables_tools._cli.standard_output import delivered
from citables_tools._common.option import shown_as_flags
from citables_tools._common.progress import say, ticking
from citables_tools._common.text import spell_out

if TYPE_CHECKING:
    from typing import NoReturn

# Only the chosen command's module is imported, so a lookup never waits for NumPy.
_COMMANDS = {
    "compare": "length and coverage of the binomial methods, side by side",
    "methods": "list the methods",
    "cite": "the full references of methods, and that of citables",
    "annotate": "add limits to a file of counts",
    "tally": "count outcomes, or add up counts, for each group, and give the limits",
    "plan": "the number of trials that a claim or a width needs",
    "survival": "a survival curve with pointwise limits",
    "table": "print or save a reference table",
    "plot": "draw coverage, the intervals or expected length",
    "generate": "build tables",
    "verify": "check tables, and prove their coverage",
    "archive": "pack tables into a ZIP to deposit and cite, or into a program of one file",
}


def commands() -> dict[str, str]:
    """Every command's summary: one for each declared distribution, and then the rest."""
    return {name.replace("_", "-"): distribution.summary for name, distribution in DISTRIBUTIONS.items()} | _COMMANDS


class _Help(argparse.HelpFormatter):
    """Leaves an example on one line, to be copied."""

    def __init__(self, prog: str) -> None:
        # Left to itself, argparse imports `shutil` and three compressors to learn the width, even if no help is shown.
        try:
            columns = os.get_terminal_size().columns or 80
        except OSError:
            columns = 80
        super().__init__(prog, width=columns - 2)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("example") else super()._fill_text(text, width, indent)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SystemExit(_complain(f"{message} (see `{self.prog} --help`)"))


def _overview() -> argparse.ArgumentParser:
    parser = _Parser("citables", description="Confidence intervals for counts.", formatter_class=_Help)
    parser.epilog = "example: citables binomial 3 20\nEach command has its own --help."
    parser.add_argument("--version", action="version", version=f"citables {citables.__version__}")
    listing = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in commands().items():
        listing.add_parser(name, help=summary)
    return parser


def parser_for(word: str) -> argparse.ArgumentParser:
    """The parser of the command that a word names."""
    summaries = _COMMANDS if word in _COMMANDS else commands()
    name = match_name(word, {name: name for name in summaries}, "command")
    module = importlib.import_module(f"{__name__}.{name if name in _COMMANDS else 'interval'}")
    parser = _Parser(f"citables {name}", description=summaries[name], formatter_class=_Help, allow_abbrev=False)
    parser.set_defaults(command=name, run=module.run, is_quick=lambda _: False, takes_a_list=False)
    module.add_arguments(parser)
    return parser


@contextmanager
def _long_work(label: str) -> Iterator[None]:
    """Say now and then that work goes on, and keep a harmless fault of joblib's off the screen.

    If Ctrl-C stops joblib's workers before they have been given their tasks, its thread looks for a task that it has
    just dropped. The workers have ended by then.
    """
    import threading

    usual = threading.excepthook

    def report(fault: threading.ExceptHookArgs) -> None:
        if not (fault.exc_type is KeyError and fault.thread and fault.thread.name == "ExecutorManagerThread"):
            usual(fault)

    threading.excepthook = report
    try:
        with ticking(label):
            yield
    finally:
        threading.excepthook = usual


def _run(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if not words or words[0].startswith("-"):
        overview = _overview()
        if words:
            overview.parse_args(words)
            overview.error("the command must come first")
        overview.print_help()
        return 0
    parser = parser_for(words[0])
    # The plain parser would end a list of words at the first flag.
    parse = parser.parse_intermixed_args if parser.get_default("takes_a_list") else parser.parse_args
    arguments = parse(words[1:])
    with nullcontext() if arguments.is_quick(arguments) else _long_work(f"citables {arguments.command}"):
        status: int = arguments.run(arguments)
    return status


def _complain(message: object, status: int = 2) -> int:
    say(f"citables: {message}")
    return status


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    say(f"citables: warning: {message}")


def _cause(error: Exception, command: str) -> object:
    if isinstance(error, citables.CitablesError):
        return error
    if isinstance(error, ModuleNotFoundError):
        return not_installed(error, f"`citables {command}`")
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error
    if isinstance(error, MemoryError):
        return "out of memory: ask for less at once"
    if sys.flags.dev_mode:
        raise error
    detail = " ".join(str(error).split())
    return f"unexpected {type(error).__name__}: {detail} (PYTHONDEVMODE=1 shows where it arose)"


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for a failed check and 2 for bad usage or input."""
    words = list(sys.argv[1:] if argv is None else argv)
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115 (it stands in until the process ends)
    codecs.register_error("spell_out", spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")
    try:
        with delivered(), shown_as_flags(), warnings.catch_warnings():
            # Ours are part of the answer, so PYTHONWARNINGS neither hides them nor makes them errors.
            warnings.simplefilter("default", citables.CitablesWarning)
            warnings.showwarning = _show_warning
            return _run(words)
    except BrokenPipeError:
        # The reader left early, as `head` does.
        return 141
    except KeyboardInterrupt:
        return _complain("interrupted", 130)
    except Exception as error:
        return _complain(_cause(error, " ".join(words[:1])))
