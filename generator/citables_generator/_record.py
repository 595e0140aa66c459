"""Typed records that cost nothing to import."""

if TYPE_CHECKING:
    from typing import dataclass_transform
else:
    dataclass_transform = lambda **_: lambda kind: kind  # noqa: E731


@dataclass_transform(frozen_default=True)
class Record:
    """To a type checker, a frozen dataclass. Importing `dataclasses` takes longer than a whole light query."""

    def __init__(self, *values: object, **named: object) -> None:
        vars(self).update(zip(type(self).__annotations__, values), **named)  # noqa: B905 (the rest have defaults)

    def fields(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in type(self).__annotations__}
