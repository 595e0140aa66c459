"""The parts of a JSON object that can be read as a table, each named by its path, such as run/items."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import chain
from typing import Any

from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import free_name, plain
from citables_tools._files.formats.json_records.parsing import Record, Repeated, record_of

#: A column's key, after the keys of the objects that it lies within.
Headings = tuple[str, ...]
#: The keys and list positions that lead to a value.
Path = tuple[str | int, ...]
#: An object that lies deeper than this in a record is one cell.
MOST_DEPTH = 20
#: More keys than this are not the names of columns. They name rows, or things such as a log's attachments.
_MOST_KEYS = 1000
_CONTAINERS = {dict, list, Repeated}


class Form(Enum):
    LIST = "a list of records"
    KEYED = "records by name"
    COLUMNS = "columns by name"
    RECORD = "one record"


def name_of(path: Path) -> str:
    return "/".join(map(str, path)) or "."


class Table:
    """`strays` are the keys, or positions, of what stands among the records and is not one."""

    def __init__(self, path: Path, form: Form, records: Sequence[Record], strays: Sequence[str | int] = ()) -> None:
        self.path, self.form, self.records, self.strays = path, form, records, strays
        #: For each column, how many records have a value in it.
        self.filled: Counter[Headings] = Counter()
        #: The columns of objects that have too many different keys to be split into a column for each.
        self.unsplit: set[Headings] = set()
        #: The columns that hold a list.
        self.of_lists: set[Headings] = set()
        self._count(records, ())

    @property
    def name(self) -> str:
        return name_of(self.path)

    @property
    def is_in_list(self) -> bool:
        return int in map(type, self.path)

    def _count(self, records: Sequence[Record], above: Headings) -> None:
        columns = defaultdict(list)
        for record in records:
            for key, value in record.items():
                columns[key].append(value)
        for key, values in columns.items():
            headings, kinds = (*above, key), list(map(type, values))
            objects = [value for value in values if type(value) is dict] if len(headings) < MOST_DEPTH else []
            if objects and self.form is not Form.RECORD and _has_too_many_keys(objects):
                self.unsplit.add(headings)
                objects = []
            if objects:
                self._count(objects, headings)
            # A key whose values are all objects is only a heading over their keys, and no column.
            if (filled := len(values) - len(objects) - kinds.count(type(None))) or not any(objects):
                self.filled[headings] = filled
            if list in kinds or Repeated in kinds:
                self.of_lists.add(headings)


def _has_too_many_keys(objects: Sequence[Record]) -> bool:
    return len(set(chain.from_iterable(objects))) > _MOST_KEYS


def _with_keys(keys: Sequence[Cell], records: Sequence[Record]) -> list[Record]:
    """The records with their keys as a first column, which is `key`, or `key_2` if they have that already."""
    name = free_name("key", set(map(plain, set(chain.from_iterable(records)))))
    return [{name: key, **record} for key, record in zip(keys, records, strict=True)]


def _rows_of(names: Sequence[Cell], rows: Iterable[Sequence[Cell]]) -> list[Record]:
    texts = list(map(str, names))
    return [record_of(list(zip(texts, row, strict=True))) for row in rows]


def _listed(path: Path, items: list[Any]) -> Iterator[Table]:
    """[{"ok": true}, {"ok": false}]. A null is a record with no values."""
    if dict in map(type, items):
        strays = [at for at, item in enumerate(items) if item is not None and type(item) is not dict]
        yield Table(path, Form.LIST, [item if type(item) is dict else {} for item in items], strays)


def _keyed(path: Path, members: dict[str, Any]) -> Iterator[Table]:
    """{"t1": {"ok": true}, "t2": {"ok": false}}, in which most members must be records."""
    keys, records, strays = [], [], []
    for key, value in members.items():
        for each in value if type(value) is Repeated else [value]:
            if each is None or type(each) is dict:
                keys.append(key)
                records.append(each or {})
            else:
                strays.append(key)
    if sum(map(bool, records)) > len(strays) and not _has_too_many_keys(records):
        yield Table(path, Form.KEYED, _with_keys(keys, records), strays)


def _split(path: Path, members: dict[str, Any]) -> Table | None:
    """{"columns": ["ok"], "index": [0, 1], "data": [[true], [false]]}, which is pandas' orient="split"."""
    names, rows, index = members.get("columns"), members.get("data"), members.get("index")
    if type(names) is not list or type(rows) is not list or not rows:
        return None
    if any(type(row) is not list or len(row) != len(names) for row in rows):
        return None
    records = _rows_of(names, rows)
    has_index = type(index) is list and len(index) == len(rows)
    return Table(path, Form.LIST, _with_keys(members["index"], records) if has_index else records)


def _by_columns(path: Path, members: dict[str, Any]) -> Iterator[Table]:
    """{"ok": [true, false]}, with a table for each length of list; or {"ok": {"0": true, "1": false}}, as in pandas."""
    if len(members) > _MOST_KEYS:
        return
    by_length: dict[int, dict[str, list[Cell]]] = defaultdict(dict)
    for key, value in members.items():
        if type(value) is list and value and _CONTAINERS.isdisjoint(map(type, value)):
            by_length[len(value)][key] = value
    for lists in by_length.values():
        yield Table(path, Form.COLUMNS, _rows_of(list(lists), zip(*lists.values(), strict=True)))
    first = next(iter(members.values()), None)
    if type(first) is not dict or not first:
        return
    # Deeper in a file, {"accuracy": {"value": 1, "stderr": 0}} is not a column of two rows, so rows must be numbered.
    are_rows = all(map(str.isdigit, first)) or (not path and dict not in map(type, first.values()))
    if are_rows and all(type(value) is dict and value.keys() == first.keys() for value in members.values()):
        rows = ([column[key] for column in members.values()] for key in first)
        yield Table(path, Form.COLUMNS, _with_keys(list(first), _rows_of(list(members), rows)))


def tables_in(document: Record, is_wanted: Callable[[Path], bool], *, is_short: bool) -> Iterator[Table]:
    """The tables at the wanted paths, outermost first. A document that `is_short` may also be one record."""
    if is_short:
        yield Table((), Form.RECORD, [document])
    waiting: deque[tuple[Path, Any]] = deque([((), document)])
    while waiting:
        path, value = waiting.popleft()
        if type(value) is list:
            yield from _listed(path, value)
        elif type(value) is dict:
            if table := _split(path, value):
                yield table
                continue
            yield from _keyed(path, value)
            yield from _by_columns(path, value)
        for step, inner in value.items() if type(value) is dict else enumerate(value):
            # A table holds records or columns, so a list or object that holds only plain values is passed over.
            if type(inner) in _CONTAINERS and _has_containers(inner) and is_wanted((*path, step)):
                waiting.append(((*path, step), inner))


def _has_containers(value: Any) -> bool:
    return not _CONTAINERS.isdisjoint(map(type, value.values() if type(value) is dict else value))
