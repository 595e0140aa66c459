"""Cells and sheets of a workbook that are not what they seem."""

import io
import zipfile
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from made_files import workbook

HEADER = ["ward", "cured", "treated"]
ROWS = [HEADER, ["A", 3, 20], ["B", 5, 40], ["C", 9, 10]]


def marked(text, mark, shift="superscript"):
    return CellRichText(text, TextBlock(InlineFont(vertAlign=shift), mark))


def rewritten(content, text=lambda text: text, name=lambda name: name):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w") as new:
        for part in old.namelist():
            entry = zipfile.ZipInfo()
            entry.filename = name(part)
            new.writestr(entry, text(old.read(part).decode()))
    return saved.getvalue()


def with_cured(*cells):
    """A row for each cell of XML, out of 20."""
    rows = "".join(f'<row><c t="inlineStr"><is><t>A</t></is></c>{cell}<c><v>20</v></c></row>' for cell in cells)
    return rewritten(workbook([HEADER]), lambda text: text.replace("</sheetData>", f"{rows}</sheetData>"))


@pytest.mark.parametrize("shift", ["superscript", "subscript"])
def test_a_raised_or_lowered_run_is_no_part_of_a_number(annotate, shift):
    rows = [
        ["ward", marked("cured", "1"), "treated"],
        [marked("CO", "2", shift), marked("17", "2", shift), marked("20", "a")],
    ]
    (row,) = annotate(workbook(rows))
    assert list(row.values())[:4] == ["CO2", "17", "20", "0.85"]


def test_raised_runs_in_labels_and_outcomes(sums):
    rows = [
        ["dose", "died"],
        [marked("10", "3"), marked("Yes", "1")],
        [marked("10", "4"), "Yes"],
        [103, marked("0", "1")],
    ]
    assert sums(workbook(rows), "--outcome died --success yes --by dose") == [
        ("10³", 1, 1),
        ("10⁴", 1, 1),
        ("103", 0, 1),
    ]


def test_what_may_be_a_power_of_ten_is_pointed_out(sums, run):
    assert sums(workbook([HEADER, ["A", 3, marked("10", "5")]])) == [(3, 10)]
    assert "'10⁵'" in run.err


@pytest.mark.parametrize(
    "cell",
    [
        '<c t="inlineStr"><v>9</v><is><t>7</t></is></c>',
        '<c t="inlineStr"><is><t>7</t></is><v>9</v></c>',
        '<c t="inlineStr"><v>7</v></c>',
        "<c><v>7</v><is><t>9</t></is></c>",
    ],
)
def test_a_cell_has_its_value_in_one_place(sums, cell):
    assert sums(with_cured(cell, "<c><v>1</v></c>")) == [(8, 40)]


def test_a_formulas_zero_is_a_count_if_its_column_was_calculated(sums, run, on_file):
    zero, array = "<c><f>1-1</f><v>0</v></c>", '<c><f t="array" ref="B2:B3">C2:C3*0</f><v>0</v></c>'
    assert (sums(with_cured(zero, "<c><f>1+2</f><v>3</v></c>", zero)), run.err) == ([(3, 60)], "")
    assert sums(with_cured(array, "<c><v>3</v></c>")) == [(3, 40)]
    assert sums(with_cured(array, "<c><v>0</v></c>", "<c><v>0</v></c>")) == [(0, 20)]
    assert "row 2 has a formula that was never calculated" in run.err
    assert "never calculated" in on_file("tally", with_cured(zero), "--x cured --n treated --zero blank", status=2)


def test_hidden_rows_and_columns_are_read_with_a_warning(sums, annotate, run):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[4].hidden = sheet.column_dimensions["A"].hidden = True

    content = workbook(ROWS, change=hide)
    assert sums(content) == [(17, 70)]
    assert "2 of 3 rows are hidden in the sheet, but are read (row 3, 4)" in run.err
    assert (sums(content, "--x cured --n treated --rows 2,5-"), run.err) == ([(3, 20)], "")
    assert len(annotate(content)) == 3
    assert "rows are hidden" in run.err
    run("survival in.csv --column treated")
    assert "rows are hidden" in run.err
    sums(content, "--x cured --n treated --by ward")
    assert "the column 'ward' is hidden" in run.err


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_sheet_that_is_shown_goes_before_a_hidden_one(sums, run, state):
    def add_hidden(sheet):
        old = sheet.parent.create_sheet("old")
        old.sheet_state = state
        for row in (HEADER, ["A", 1, 99]):
            old.append(row)

    assert (sums(workbook(ROWS[:2], change=add_hidden)), run.err) == ([(3, 20)], "")
    content = workbook([["Read me"]], change=add_hidden)
    assert sums(content) == [(1, 99)]
    assert "the sheet 'old' is hidden" in run.err
    assert (sums(content, "--x cured --n treated --sheet old"), run.err) == ([(1, 99)], "")


@pytest.mark.parametrize("name", [str.upper, lambda name: name.replace("/", "\\")])
def test_part_names_in_another_case_or_with_backslashes(sums, name):
    assert sums(rewritten(workbook(ROWS), name=name)) == [(17, 70)]


@pytest.mark.parametrize("number", [27, 31, 57, 71])
def test_the_built_in_dates_of_east_asia(annotate, number):
    content = workbook([HEADER, [45292, 3, 20]], change=lambda sheet: setattr(sheet["A2"], "number_format", "0.00"))
    content = rewritten(content, lambda text: text.replace('numFmtId="2"', f'numFmtId="{number}"'))
    assert annotate(content)[0]["ward"] == "2024-01-01"


def test_a_percentage_has_the_digits_that_its_format_shows(annotate):
    def content(n):
        return workbook([["pct", "n"], [0, n]], change=lambda sheet: setattr(sheet["A2"], "number_format", "0.0%"))

    assert annotate(content(900), "--percent pct --n n")[0]["x"] == "0"
    assert "every count from 0 to 1 out of 2600 gives 0.0%" in annotate(content(2600), "--percent pct --n n", status=2)


def test_only_padded_text_is_marked_to_keep_its_spaces(annotate):
    annotate("ward,cured,treated\n A,1,2\nB C,1,2\n", "--x cured --n treated -o out.xlsx")
    with zipfile.ZipFile(Path("out.xlsx")) as package:
        sheet = package.read("xl/worksheets/sheet1.xml").decode()
    assert (sheet.count("xml:space"), sheet.count('<t xml:space="preserve"> A</t>')) == (1, 1)
