"""Columns of outcomes: which cells are successes, which failures, and which missing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from citables import CitablesWarning, GuessWarning, InputError
from citables._door import read_outcome
from citables_tools._common.option import Option
from citables_tools._common.recipes import not_a_column
from citables_tools._counts.account.rows import Account
from citables_tools._counts.account.source import Source
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_values import values_in
from citables_tools._counts.cells.marks import split_at_commas
from citables_tools._counts.cells.scores import refuse_scores
from citables_tools._files.contents.cells import Labelled, stored
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.contents.numbers import is_withheld
from citables_tools._files.contents.values import alike, canonical, shown, uniform, unmarked, visible
from citables_tools._files.sheets.value_labels import values_named

#: Among counts these mean that a value is not given, but they are also results: None, NR (no response), <50.
_MAY_BE_A_RESULT = re.compile(r"none|n\.?[dpr]\.?|([<>≤≥(]|less|fewer).*")
_MINUS, _PLUS = re.compile("[-–—]+"), re.compile(r"\d?\++|\+/?-")
#: What --explain calls the outcomes 0 and 1: for `tally` with --success, and for `survival` with --ended.
_MEANINGS = {"success": ("failures", "successes"), "ended": ("censored", "ended")}
_MOST_KEPT, _MOST_ADVISED = 100, 10
#: Whether each text is a success. One that is not there is missing.
_Meaning = dict[str, bool | None]
_Reading = tuple[_Meaning, list[CitablesWarning]]


class _Outcomes:
    """One column, whose cells are compared by their `canonical` texts. `option` is the one that names the successes."""

    def __init__(self, column: Column, option: str) -> None:
        self.column, self._marks, self._option = column, column.marks, option
        self.written = {canonical(cell): cell for cell in column.cells if cell is not None}
        #: The texts that neither --missing nor --zero names.
        self._unnamed = [text for text in self.written if not self._marks.is_mark(text)]
        #: Those of them that are not one of the usual marks for no value, such as NA.
        self._results = [text for text in self._unnamed if not is_withheld(str(stored(self.written[text])))]
        self.found = f"the column {column.name!r} has {self._listed([text for text in self._unnamed if text], 20)}"

    def _listed(self, texts: Sequence[str], most: int = 10) -> str:
        return listed([self.written[text] for text in texts], most)

    def _given_to(self, option: str, texts: Sequence[str]) -> Option:
        return Option(option, [self.written[text] for text in texts[:_MOST_ADVISED]])

    def _doubt(self, texts: Sequence[str], what: str) -> GuessWarning:
        return GuessWarning(f"{self._listed(texts)} in {self.column.name!r} {what}")

    def _doubts_of_results(self, texts: Sequence[str], meaning: _Meaning, otherwise: str) -> Iterator[GuessWarning]:
        """For texts that are taken for results, but may be what `otherwise` says."""
        if not texts:
            return
        readings = []
        if not any(map(meaning.get, texts)):
            readings.append(f"if it is one, give {self._given_to('zero', texts)}")
        if len(texts) < len(meaning.keys() & self.written.keys()) or self._marks.zero:
            readings.append(f"if it {otherwise}, give {self._given_to('missing', texts)}")
        yield self._doubt(texts, f"is taken for a result: {'; '.join(readings) or 'no row has any other'}")

    def by_usual_coding(self) -> _Reading:
        """1/0, true/false, yes/no or Y/N. Labelled values may be coded so by their labels, or else by their codes."""
        option, cells = Option(self._option), {text: self.written[text] for text in self._results}
        labels = {text: cell.label if isinstance(cell, Labelled) else cell for text, cell in cells.items()}
        absent = [text for text, label in labels.items() if is_withheld(str(label))]
        by_label = {text: read_outcome(canonical(label)) for text, label in labels.items() if text not in absent}
        by_code = {text: read_outcome(canonical(stored(cell))) for text, cell in cells.items()}
        labels_fit, codes_fit = (None not in map(meaning.get, by_label) for meaning in (by_label, by_code))
        if not (labels_fit or codes_fit):
            if self._option == "success":
                refuse_scores(self.column)
            remedy = f"give {option} with the value to count, and {Option('missing')} with any that stands for no value"
            raise InputError(f"{self.found}, not just 1/0, true/false or yes/no (or Y/N): {remedy}")
        agree = by_label.items() <= by_code.items()
        meaning = by_label if labels_fit and not agree else by_code
        doubts: list[CitablesWarning] = []
        if codes_fit and not agree and (counted := [text for text in meaning if meaning[text]]):
            why = "by its label and not its code" if labels_fit else "since its code is 1"
            remedy = f"if it should be, give {self._given_to(self._option, counted)}; if not, give another value"
            doubts.append(self._doubt(counted, f"is counted, {why}: {remedy}"))
        doubtful = [text for text in absent if meaning.get(text) is not None]
        return meaning, [*doubts, *self._doubts_of_results(doubtful, meaning, "stands for no value")]

    def _doubtful(self) -> list[str]:
        """The results that could also stand for no value. A code that has a label is a result, whatever the label."""
        absent = {text: self.written[text] for text in self._unnamed if is_withheld(text)}
        return [
            text
            for text, cell in absent.items()
            if (text in self._results if isinstance(cell, Labelled) else _MAY_BE_A_RESULT.fullmatch(text))
        ]

    def failures(self, wanted: Sequence[str], signed: bool) -> list[str]:
        """Every result but the wanted ones. Beside a +, or where results are `signed`, a dash is one of them."""
        signed = signed or any("+" in text for text in self.written)
        dashes = [text for text in self._unnamed if signed and _MINUS.fullmatch(text)]
        return [text for text in dict.fromkeys((*self._results, *self._doubtful(), *dashes)) if text not in wanted]

    def by_successes(self, wanted: Sequence[str], signed: bool) -> _Reading:
        option, zero, name = Option(self._option), Option("zero"), self.column.name
        if any(map(self._marks.is_zero, wanted)):
            raise InputError(f"a value is given for both {option} and {zero}, which means its opposite: choose one")
        meaning: _Meaning = {**dict.fromkeys(self.failures(wanted, signed), False), **dict.fromkeys(wanted, True)}
        doubts: list[CitablesWarning] = []
        if "0" in wanted and any(map(self._marks.is_zero, self.column.cells)):
            remedy = f"if it should be, give it to {option} instead"
            doubts.append(GuessWarning(f"what {zero} names is not counted, though 0 is: {remedy}"))
        others = {text: self.written[text] for text in self._results if text not in wanted}
        usual = {read_outcome(text) for text in wanted} - {None}
        bare = {text: unmarked(cell) for text, cell in others.items()}
        if twins := [text for text in others if read_outcome(bare[text]) in usual or bare[text] in wanted]:
            keep, add = self._given_to("zero", twins), self._given_to(self._option, twins)
            doubts.append(self._doubt(twins, f"is not counted: if that is right, give {keep}; if not, add {add}"))
        headings = [text for text, cell in others.items() if text == canonical(name) and cell != name]
        doubts += self._doubts_of_results(headings, meaning, "is the header again")
        doubtful = [text for text in self._doubtful() if text not in wanted]
        return meaning, [*doubts, *self._doubts_of_results(doubtful, meaning, "stands for no value")]


def _check_found(source: Source, outcomes: Sequence[_Outcomes], wanted: Sequence[list[str]], option: str) -> list[str]:
    """What to say of successes that a column lacks.

    A column may have no success at all. But if it has several other results, the value was more likely mistyped.
    """
    is_found = any(text in each.written for each, texts in zip(outcomes, wanted, strict=True) for text in texts)
    doubts = []
    for each, texts in zip(outcomes, wanted, strict=True):
        if absent := [text for text in texts if text not in each.written]:
            lacking = f"{each.found}, and no {', '.join(map(quoted, absent))}"
            columns = [text for text in absent if set(source.sheet.header.fitting(text)) - {each.column.place}]
            remedy = not_a_column(columns[0]) if columns and option == "success" else ""
            if not is_found and len(each.failures(absent, _is_signed(outcomes, ()))) > 1:
                raise InputError(f"{lacking}: {remedy or f'give {Option(option)} with one of those'}")
            doubts.append(f"{lacking}: {remedy}" if remedy else lacking)
    return doubts


def _is_signed(outcomes: Sequence[_Outcomes], wanted: Sequence[str]) -> bool:
    """Whether results are written as + and −. One column of a pair may have no + of its own."""
    return any(map(_PLUS.fullmatch, chain(wanted, *(each.written for each in outcomes))))


def _doubts_of_case(pooled: Sequence[Sequence[str]], given: Sequence[object], option: str) -> Iterator[GuessWarning]:
    """A and a may be different results. Yes and YES are not."""
    typed = set(map(uniform, given))
    for spellings in pooled:
        cases = list(dict.fromkeys(map(uniform, spellings)))
        if len(cases) > 1 and read_outcome(cases[0]) is None and not typed >= set(cases):
            remedy = f"if they are one result, give {Option(option, cases)}; if not, spell them apart"
            yield GuessWarning(f"{Option(option)} counts each of {listed(cases)}, whatever its case: {remedy}")


def _spellings(column: Column, texts: Sequence[str]) -> list[list[str]]:
    """Where a column has several spellings of one of some texts, those spellings."""
    return alike(dict.fromkeys(visible(cell) for cell in column.cells if canonical(cell) in texts), canonical)


def _by_successes(
    source: Source, outcomes: Sequence[_Outcomes], successes: Sequence[object], option: str
) -> tuple[list[_Meaning], list[CitablesWarning]]:
    given = split_at_commas(successes, chain.from_iterable(each.column.cells for each in outcomes))
    named = [chain.from_iterable(values_named(source.sheet, each.column.place, option, given)) for each in outcomes]
    wanted = [list(map(canonical, cells)) for cells in named]
    meanings, doubts = [], list(map(CitablesWarning, _check_found(source, outcomes, wanted, option)))
    for each, texts in zip(outcomes, wanted, strict=True):
        meaning, own_doubts = each.by_successes(texts, _is_signed(outcomes, texts))
        meanings.append(meaning)
        doubts += [*own_doubts, *_doubts_of_case(_spellings(each.column, texts), given, option)]
    return meanings, doubts


def _by_usual_coding(outcomes: Sequence[_Outcomes]) -> tuple[list[_Meaning], list[CitablesWarning]]:
    readings = [each.by_usual_coding() for each in outcomes]
    return [meaning for meaning, _ in readings], [doubt for _, doubts in readings for doubt in doubts]


def _examples(columns: Sequence[Column], values: Sequence[Sequence[float]], outcome: int) -> list[str]:
    """For --explain: the first of the cells that are a failure, 0, or a success, 1."""
    cells = zip(chain.from_iterable(column.cells for column in columns), chain.from_iterable(values), strict=True)
    return list(dict.fromkeys(islice((shown(cell) for cell, value in cells if value == outcome), _MOST_KEPT)))


def _values(column: Column, meaning: _Meaning) -> Sequence[float]:
    return values_in(column, lambda cell: meaning.get(canonical(cell))).of_cell


def read_outcomes(
    source: Source, columns: Sequence[Column], successes: Sequence[object], option: str = "success"
) -> tuple[list[Sequence[float]], Account]:
    """For each column, 1, 0 or NaN for each of its distinct cells. `option` is the one that names the successes."""
    outcomes = [_Outcomes(column, option) for column in columns]
    meanings, doubts = _by_successes(source, outcomes, successes, option) if successes else _by_usual_coding(outcomes)
    values, pooled = [], []
    for column, meaning in zip(columns, meanings, strict=True):
        values.append(_values(column, meaning))
        named = [text for text in meaning if meaning[text]] if successes else []
        pooled += _spellings(column, [*named, *column.marks.missing, *column.marks.zero])
    examples = {taken_for: _examples(columns, values, outcome) for outcome, taken_for in enumerate(_MEANINGS[option])}
    return values, Account(source, doubts=doubts, meanings=examples, pooled=pooled)
