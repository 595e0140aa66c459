"""What declaring a distribution or a parameter says about it. A manifest carries that to everything else."""

from __future__ import annotations

from types import MappingProxyType

from citables_generator._record import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from citables_generator._distributions.null import Null


class Quantity(Record):
    """An argument of a distribution, or a parameter of some methods."""

    name: str
    #: In words, for a label or a line of help.
    meaning: str
    whole: bool = False
    low: float = 0
    #: None leaves it to the method's `max_count`.
    high: float | None = None
    default: float | None = None
    #: The argument that it cannot exceed.
    at_most: str | None = None


class Distribution(Record):
    """A model for a count. Fields that name a quantity are None where it has none."""

    name: str
    title: str
    #: What the limits are for, and its label on an axis.
    limits_for: str
    symbol: str
    #: How its command introduces itself, and counts to show it with.
    summary: str
    example: str
    #: x first, and the rest in the order of a call.
    arguments: tuple[Quantity, ...]
    default_method: str
    #: The method of a p-value that names none.
    default_test: str | None = None
    #: `null(n, value)` is the distribution as a method's `test` needs it.
    null: Callable[[float, float], Null] | None = None
    #: The argument that a table keeps in its column n. Without one, that column is 1.
    size: str | None = None
    #: The argument that a table's limits are divided by.
    per: str | None = None
    #: The estimate is (x − less) × times / over, and never negative.
    less: str | None = None
    times: str | None = None
    over: str | None = None
    #: The greatest value that a limit can have: a number, an argument, or None for no end.
    ceiling: float | str | None = None
    whole_limits: bool = False
    #: Advice for a name that other software gives to something close to one of our methods, but not the same.
    hints: Mapping[str, str] = MappingProxyType({})

    @property
    def bounded(self) -> bool:
        """Whether x stops at n."""
        return self.arguments[0].at_most is not None

    @property
    def keys(self) -> tuple[str, ...]:
        """The arguments that, like a parameter, are fixed within a run of a table and have a column of their own."""
        return tuple(argument.name for argument in self.arguments[1:] if argument.name not in (self.size, self.per))

    def describe(self) -> dict[str, object]:
        """The entry that a manifest carries."""
        entry = {name: value for name, value in self.fields().items() if name != "null"}
        entry |= {"arguments": [argument.fields() for argument in self.arguments], "hints": dict(self.hints)}
        return entry | {"bounded": self.bounded, "keys": self.keys}
