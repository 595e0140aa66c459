"""Writing a depositor's text in BibTeX and in Markdown, so that it is shown as it was typed."""

import re
import unicodedata

from citables_tools._folders.description import Author

# BibTeX counts braces even after a backslash, so they too are written as words.
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_"}
    | {
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
#: What Markdown could take for markup within a line. An underscore inside a word is none.
_MARKUP = re.compile(r"[\\`*\[\]|~]|(?<![^\W_])_|_(?![^\W_])|#(?=#*$)")


def in_latex(text: str) -> str:
    # pdfLaTeX knows a letter with its accent only as one character.
    return unicodedata.normalize("NFC", text).translate(_LATEX)


def kept_whole(text: str) -> str:
    """In braces, so that BibTeX neither divides it nor changes its case. It would do so after a leading backslash."""
    latex = in_latex(text)
    return "{{}" + latex + "}" if latex.startswith("\\") else "{" + latex + "}"


def _given_name(word: str) -> str:
    """Many styles cut a given name to its first byte, unless its initial is in braces after a command."""
    initial = re.match(r"[\W\d_]*\w?", word)
    assert initial
    if word.lower() != "and" and re.fullmatch("[A-Za-z]", initial[0]):
        return in_latex(word)
    return rf"{{\relax {in_latex(initial[0])}}}{in_latex(word[initial.end() :])}"


def bibtex_name(author: Author) -> str:
    if not author.given:
        return kept_whole(author.family)
    is_one_word = re.fullmatch(r"[^\W_]+(?:['-][^\W_]+)*", author.family) and author.family.lower() != "and"
    family = in_latex(author.family) if is_one_word else kept_whole(author.family)
    given = re.sub(r"[^ -]+", lambda word: _given_name(word[0]), unicodedata.normalize("NFC", author.given))
    return f"{family}, {given}"


def in_markdown(text: str) -> str:
    """For text that does not start a line. Only what could be markup is escaped, since the file is also read raw."""
    text = _MARKUP.sub(r"\\\g<0>", text)
    text = re.sub(r"&(?=#?\w+;)", "&amp;", text).replace("<", "&lt;")
    # Some sites set what lies between two dollar signs as mathematics.
    return text.replace("$", r"\$") if text.count("$") > 1 else text
