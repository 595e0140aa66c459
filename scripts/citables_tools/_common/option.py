"""An option that a message names or advises. The command shows it as a flag, and Python as a keyword."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

#: A message does not spell out a value that is longer than this.
_LONGEST_VALUE = 200
_shown_as_flags = ContextVar("shown_as_flags", default=False)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@contextmanager
def shown_as_flags() -> Iterator[None]:
    """The command does all its work within this."""
    token = _shown_as_flags.set(True)
    try:
        yield
    finally:
        _shown_as_flags.reset(token)


class Option(NamedTuple):
    """An option, with the value to give it if the message has one. A list of values repeats the flag.

    As text it can be pasted back: `Option("zero", "-")` is `--zero -` in the command, and `zero='-'` in Python.
    """

    name: str
    value: object = None

    @classmethod
    def columns(cls, name: str, columns: Sequence[str]) -> Option:
        """An option such as --id, to which the command gives its columns as one line of CSV."""
        if not _shown_as_flags.get():
            return cls(name, list(columns))
        fields = ('"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text for text in columns)
        return cls(name, ",".join(fields))

    def __str__(self) -> str:
        as_flag = _shown_as_flags.get()
        alone = flag(self.name) if as_flag else f"{self.name}="
        if self.value is None:
            return alone
        values = self.value if isinstance(self.value, list) else [self.value]
        texts = [" ".join(str(value).split()) for value in values]
        if max(map(len, texts)) > _LONGEST_VALUE:
            return f"{alone} with that text"
        if as_flag:
            return " ".join(alone + _for_a_shell(text) for text in texts)
        literals = [value if isinstance(value, (int, float)) else texts[at] for at, value in enumerate(values)]
        return alone + repr(literals if len(literals) > 1 else literals[0])


def _for_a_shell(text: str) -> str:
    """A value such as -9 is joined to its flag by =, since on its own it would pass for another flag."""
    import shlex

    return ("=" if text.startswith("-") and text != "-" else " ") + shlex.quote(text)
