"""What a column's name suggests that it holds."""

from __future__ import annotations

import re

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_UNIT = (
    r"patient|u?subj|subject|participant|person|respondent|individual|volunteer|student|pupil|user|customer"
    r"|animal|mouse|specimen|device|question|task|problem|item|prompt|doc|document|example|instance"
)
#: These name a unit only before a word such as id. Alone, `case` is more often a status, and `sample` one try.
_UNIT_WITH_ID = rf"{_UNIT}|p|q|pat|pt|case|record|sample|pair"
_NUMBER = r"no|nr|num|number|name|code|key|index|idx|uid|uuid"
#: "id" is a word of its own in doc_id and patientID. In USUBJID it is not, so the stems are listed.
_ID = re.compile(rf"id( .*)?|(.* )?((u|uu|gu|{_UNIT_WITH_ID})?id|identifier)")
_NAMED_FOR_A_UNIT = re.compile(rf"(.* )?({_UNIT_WITH_ID}) ?id|id ({_UNIT_WITH_ID})|({_UNIT})( ?({_NUMBER}))?")
_ROW_NUMBER = re.compile(r"n|num|number")
_FREQUENCY = re.compile(rf"freq|frequency|frequencies|counts?|count star|nn|{_ROW_NUMBER.pattern}")
_SITE = re.compile(r".*\b(site|cent(re|er)|clinic|hospital|school|study|suite|dataset|benchmark|batch)(id)?\b.*")
#: The words for what tells a unit's own rows apart.
_OCCASION = re.compile(
    r".*\b(attempt|try|epoch|rep|repeat|repetition|replicate|run|round|seed|sample|trial|iteration"
    r"|a?visit(n|num)?|\w*seq|time|timepoint|period|date|day|week|month|phase|wave|session"
    r"|eye|ear|side|model|rater|reader|judge)\b.*"
)


def _words(name: str) -> str:
    return " ".join(_WORD.findall(name)).lower()


def is_like_an_id(name: str) -> bool:
    """Such as id, site_id and USUBJID."""
    return bool(_ID.fullmatch(_words(name)))


def is_for_a_unit(name: str) -> bool:
    """Such as patient, task_id and USUBJID, but not site_id or patient_age. A nested key goes by its last part too."""
    return any(_NAMED_FOR_A_UNIT.fullmatch(_words(text)) for text in (name, name.rpartition("/")[2]))


def is_for_frequencies(name: str) -> bool:
    return bool(_FREQUENCY.fullmatch(_words(name)))


def may_be_for_row_numbers(name: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(_words(name)))


def is_for_a_site(name: str) -> bool:
    """Such as site, centre and suite."""
    return bool(_SITE.fullmatch(_words(name)))


def is_for_an_occasion(name: str) -> bool:
    """Such as attempt, visit and eye."""
    return bool(_OCCASION.fullmatch(_words(name)))
