"""What --explain says of how a file was read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from citables_tools._common.option import Option
from citables_tools._counts.account.rows import Account
from citables_tools._files.contents.names import by_position, listed, quoted
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.sheet import Sheet


def _at(sheet: Sheet, lines: Lines) -> str:
    return f"{sheet.line_word}{'s' * (len(lines) > 1)} {lines}"


def _column(sheet: Sheet, name: str) -> str:
    if (at := sheet.places.get(name)) is None:
        return f"the number {name}"
    position, heading = by_position(sheet.header.numbers[at]), sheet.header.names[at]
    return position if heading in ("", position) else f"{position}, {quoted(heading)}"


def explanation(account: Account, names: Mapping[str, list[str]]) -> Iterator[str]:
    """`names` has what the user gave for each option that can name a column."""
    source = account.source
    sheet, layout = source.sheet, source.layout
    yield f"{sheet.source}: {sheet.kind}"
    if sheet.header.lines:
        yield f"  header: {_at(sheet, sheet.header.lines)}, as {'found' if layout.header is None else 'stated'}"
    else:
        yield f"  header: {'the names that the format keeps' if layout.has_header else 'none'}"
    for option, given in {**names, "where": list(dict.fromkeys(source.request.filters))}.items():
        yield from (f"  {Option(option)}: {_column(sheet, name)}" for name in given)
    for taken_for, cells in account.meanings.items():
        yield f"  {taken_for}: {listed(cells, 20) or 'none'}"
    uncounted = {why: Lines(map(source.lines.__getitem__, rows)) for why, rows in account.rows_left_out().items()}
    yield f"  read: {_at(sheet, Lines(source.lines)) if len(source) else 'no rows'}"
    left_out = [(why, lines) for why, lines in (sheet.left_out.no_rows | sheet.left_out.unwanted).items() if lines]
    for why, lines in sorted(left_out, key=lambda each: each[1].first):
        yield f"  left out, {why}: {_at(sheet, lines)}"
    for why, lines in sorted(uncounted.items(), key=lambda each: each[1].first):
        yield f"  not counted, {why}: {_at(sheet, lines)}"
