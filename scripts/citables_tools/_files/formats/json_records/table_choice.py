"""Which table in a JSON object has the requested columns. If several have, the user must choose."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from citables import GuessWarning, InputError, LeftOutWarning
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._files.contents.names import listed, plain, quoted
from citables_tools._files.formats.json_records.parsing import EXAMPLE, Record
from citables_tools._files.formats.json_records.tables import Form, Headings, Path, Table, name_of, tables_in
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request

_MOST_TABLES_SHOWN, _MOST_COLUMNS_SHOWN = 8, 60
#: Tables within the records of a list are sought in this many of them. Such a table is read only if --sheet names it,
#: so the search serves only to offer it. To search every record of a long log would take longer than all else.
_MOST_RECORDS_SEARCHED = 100


class _Candidate(NamedTuple):
    table: Table
    #: For each requested name, the columns that it fits.
    fits: list[list[Headings]]

    @property
    def columns(self) -> list[Headings]:
        return list(dict.fromkeys(column for columns in self.fits for column in columns))

    def rank(self) -> tuple[int, ...]:
        """The likeliest table has the most names, lies in no list, has several rows, and has the most values."""
        table = self.table
        return sum(map(bool, self.fits)), not table.is_in_list, len(table.records) > 1, table.filled.total()

    def is_firm(self, counts_blanks: bool) -> bool:
        """Whether it is a table in its own right, and not just another view of a table within it or around it.

        Take {"results": {"t1": {"ok": 1}, "t2": {"ok": 0}}}. The table is "results". The whole file can be viewed as
        one record too, but then two columns fit `ok`, so that view is not firm.

        In {"t1": {"score": {"ok": 1}}, "t2": …} the table is the whole file. "t1" can be viewed as records by name
        too, but then just one record has `ok`, so that view is not firm either.
        """
        table = self.table
        if table.form in (Form.LIST, Form.COLUMNS):
            return True
        if any(len(columns) > 1 for columns in self.fits):
            return False
        if table.form is Form.RECORD:
            return table.of_lists.isdisjoint(self.columns)
        return len(table.records) > 1 and (counts_blanks or all(table.filled[column] > 1 for column in self.columns))


def _spelled(name: str) -> str:
    """A path in any case and spacing, with slashes or full stops between its steps."""
    return re.sub("[./]+", "/", plain(name)).strip("/")


def _enters_a_late_record(path: Path) -> bool:
    """Whether a path ends at a key of a record that is far down the outermost list, as samples/500/events does."""
    kinds = list(map(type, path))
    return kinds[-2:] == [int, str] and kinds.count(int) == 1 and int(path[-2]) >= _MOST_RECORDS_SEARCHED


def _candidates(document: Record, names: Sequence[str], given: str | None, is_short: bool) -> list[_Candidate]:
    """The tables at the path that was given, or else all that are worth showing. The likeliest comes first."""

    @lru_cache(maxsize=1000)
    def fits(columns: tuple[Headings, ...]) -> list[list[Headings]]:
        header = Header(columns)
        return [[columns[at] for at in header.fitting(name)] for name in names]

    def is_wanted(path: Path) -> bool:
        if given is None:
            return not _enters_a_late_record(path)
        return _spelled(given).startswith(_spelled(name_of(path)))

    tables = tables_in(document, is_wanted, is_short=is_short)
    if given is not None:
        alike = [table for table in tables if _spelled(table.name) == _spelled(given)]
        tables = iter([table for table in alike if table.name == given] or alike)
    found = (_Candidate(table, fits(tuple(table.filled))) for table in tables)
    # A long list may have a small table in each record. Those are kept only if they have a requested column.
    kept = [each for each in found if given or any(each.fits) or not each.table.is_in_list]
    return sorted(kept, key=_Candidate.rank, reverse=True)


def _shown(candidates: Sequence[_Candidate], *, all_columns: bool) -> str:
    """A line for each table, with all its columns or just those that fit."""
    lines = []
    for at, candidate in enumerate(candidates[:_MOST_TABLES_SHOWN]):
        table, most = candidate.table, _MOST_TABLES_SHOWN if at else _MOST_COLUMNS_SHOWN
        names = ["/".join(column) for column in (table.filled if all_columns else candidate.columns)]
        size = "1 row" if len(table.records) == 1 else f"{len(table.records):,} rows"
        whole = "" if table.path else f"the whole file, as {table.form.value}: "
        lines.append(f"\n  {Option('sheet', table.name)} ({whole}{size}){' has ' * bool(names)}{listed(names, most)}")
    return "".join(lines) + "\n  ..." * (len(candidates) > _MOST_TABLES_SHOWN)


def _without_views(fitting: Sequence[_Candidate], request: Request) -> list[_Candidate]:
    """Without each table that is not firm, if it lies within or around one that is."""
    is_firm = [each.is_firm(request.layout.is_zero(None)) for each in fitting]
    firm_paths = {each.table.path for each, firm in zip(fitting, is_firm, strict=True) if firm}
    around_firm = {path[:length] for path in firm_paths for length in range(len(path) + 1)}

    def overlaps(path: Path) -> bool:
        return path in around_firm or any(path[:length] in firm_paths for length in range(len(path)))

    kept = [each for each, firm in zip(fitting, is_firm, strict=True) if firm or not overlaps(each.table.path)]
    # If nothing is firm, the view of the whole file as one record adds nothing to the others.
    return kept if firm_paths else [each for each in kept if each.table.form is not Form.RECORD] or kept


def _is_row_of_counts(table: Table, request: Request) -> bool:
    """Whether it is what one line of JSON Lines could be: counts, with no list of records beside them."""
    if table.form is not Form.RECORD or request.outcomes:
        return False
    values = table.records[0].values()
    has_records = any(isinstance(value, list) and value and isinstance(value[0], (dict, list)) for value in values)
    return not has_records and not all(isinstance(value, (dict, list)) for value in values)


def _one_of(fitting: Sequence[_Candidate], request: Request) -> Table:
    if len(fitting) == 1:
        return fitting[0].table
    if row := next((each for each in fitting if _is_row_of_counts(each.table, request)), None):
        doubt = "the file is read as one record, though those columns are within it too"
        others = [each for each in fitting if each.table.path]
        remedy = f"give one of these:{_shown(others, all_columns=False)}" if others else "save it as a list of records"
        warn(GuessWarning(f"{doubt}: to read the table within it, {remedy}"))
        return row.table
    if len({each.table.name for each in fitting}) == 1:
        forms = " or as ".join(each.table.form.value for each in fitting)
        remedy = f'save a list such as [{EXAMPLE}, ...], as pandas does with orient="records"'
        raise InputError(f"the table {quoted(fitting[0].table.name)} can be read as {forms}: {remedy}")
    choices = _shown(fitting, all_columns=False)
    number = len(fitting) if len(fitting) <= _MOST_TABLES_SHOWN else "many"
    raise InputError(f"{number} tables in it have those columns, so give one of these:{choices}")


def _check_not_fragments(fitting: Sequence[_Candidate], candidates: Sequence[_Candidate]) -> None:
    """Stop if the columns are only within single records of a longer list, as a log has the events of each sample.

    The user more likely wants that list, under another column's name.
    """
    lists = {
        each.table.path: each for each in candidates if each.table.form is Form.LIST and len(each.table.records) > 1
    }
    around: dict[Path, _Candidate] = {}
    for path in (each.table.path for each in fitting):
        outer = next((path[:length] for length in range(len(path)) if path[:length] in lists), None)
        if outer is None:
            return
        around[outer] = lists[outer]
    raise InputError(
        "those columns are only within single records of a list. To read a whole list, name its own columns:"
        f"{_shown(list(around.values()), all_columns=True)}\nTo read the table within just one record, give its path:"
        f"{_shown(fitting, all_columns=False)}"
    )


def _check_records(table: Table) -> None:
    here = f"in the table {quoted(table.name)}"
    if table.form is Form.LIST and table.strays:
        raise InputError(f"{here}, item {int(table.strays[0]) + 1} is not a record such as {EXAMPLE}: remove it")
    if table.form is Form.KEYED:
        ((key, uses),) = Counter(next(iter(record.values())) for record in table.records).most_common(1)
        if uses > 1:
            raise InputError(f"{here}, {uses} records are called {quoted(key)}: rename or remove all but one")
    if table.strays:
        warn(LeftOutWarning(f"{here}, what is not a record is left out: {listed(table.strays)}"))


def choose_table(document: Record, request: Request, *, is_short: bool) -> Table:
    """A document that `is_short` may also be one record."""
    layout = request.layout
    names = list(dict.fromkeys(request.named)) if layout.has_header and layout.header is None else []
    candidates = _candidates(document, names, layout.sheet, is_short)
    if not candidates:
        if layout.sheet is None or not (candidates := _candidates(document, names, None, is_short)):
            raise InputError(f"it has no records such as {EXAMPLE}: save one for each row")
        choices = _shown(candidates, all_columns=False)
        raise InputError(f"there is no table {quoted(layout.sheet)}, so give one of these:{choices}")
    if fitting := _without_views([each for each in candidates if all(each.fits)], request):
        if layout.sheet is None:
            _check_not_fragments(fitting, candidates)
        table = _one_of(fitting, request)
    elif len(candidates) == 1:
        # Its header will say which column is absent.
        table = candidates[0].table
    else:
        choices = _shown(candidates, all_columns=True)
        absent = f"all the columns {listed(names)}" if len(names) > 1 else f"the column {listed(names)}"
        raise InputError(f"no table in it has {absent}, so name the columns of one of these:{choices}")
    _check_records(table)
    return table
