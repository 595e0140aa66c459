"""Workbooks, read and written, against openpyxl and the XML itself."""

import csv
import datetime
import errno
import io
import os
import random
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from citables_tools._files.writing import save_table

ANNOTATE = "annotate in.xlsx --x k --n m"
SHARED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"


def book_with(rows="", strings="", prologue=""):
    """A workbook with a header and one row, and then whatever XML is given."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["w", "k", "m"])
    book.active.append(["A", 1, 4])
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile("in.xlsx", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("</sheetData>", f"{rows}</sheetData>")
            if strings and name.endswith("workbook.xml.rels"):
                text = text.replace("</Rel", f'<Relationship Id="s" Type="{SHARED}" Target="strings.xml"/></Rel')
            new.writestr(name, prologue + text if name.endswith("sheet1.xml") else text)
        new.writestr("xl/strings.xml", f"<sst>{strings}</sst>")


def table(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def test_the_same_doubles_come_back(tmp_path):
    draw = random.Random(1)
    values = [draw.random() * 10 ** draw.randrange(-30, 30) for _ in range(500)]
    save_table(tmp_path / "t.xlsx", ["v"], [[values]])
    assert [float(row[0]) for row in list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.values)[1:]] == values


def test_other_types_come_back(tmp_path):
    day, span = datetime.datetime(2026, 3, 1, 12, 30), datetime.timedelta(hours=30)
    cells = [True, 7, day, day.time(), span, None, " =1+1 <&> "]
    save_table(tmp_path / "t.xlsx", list("abcdefghi"), [[[cell] for cell in [*cells, 10**17 + 1, float("inf")]]])
    assert list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.values)[1] == (*cells, str(10**17 + 1), "inf")


def test_any_text_is_valid_and_comes_back(run):
    texts = ["a\ufffeb\uffff", "bell\x07", "_x000D_", "_x005F_x000D_", "_x0041\x01", "one\r\ntwo\rthree", "𝒳"]
    with Path("in.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["w", "k", "m"], *([text, 1, 4] for text in texts)])
    run("annotate in.csv --x k --n m -o in.xlsx")
    with zipfile.ZipFile("in.xlsx") as package:
        parts = {name: ElementTree.fromstring(package.read(name)) for name in package.namelist()}
    written = [row.find(".//{*}t").text for row in parts["xl/worksheets/sheet1.xml"].findall(".//{*}row")[1:]]
    # ECMA-376 Part 1, §22.9.2.19.
    assert [re.sub("_x([0-9A-F]{4})_", lambda found: chr(int(found[1], 16)), text) for text in written] == texts
    assert [row[0] for row in table(run(ANNOTATE))[1:]] == texts


def test_shared_text_formulas_and_errors(run):
    strings = "<si><r><t>one_x000D_</t></r><r><t>_x005F_x000D_ _xD835__xDCB3_</t></r><rPh><t>sound</t></rPh></si>"
    rows = (
        '<row><c t="s"><v>0</v></c><c><f>1+1</f><v>2.0000000000000004</v></c><c><v>4</v></c></row>'
        '<row><c t="str"><f>A1</f><v>B</v></c><c t="e"><v>#DIV/0!</v></c><c><v>4</v></c></row>'
        '<row r="7"><c t="inlineStr"><is><t>Source: made up</t></is></c></row>'
    )
    book_with(rows, strings)
    found = [row[:4] for row in table(run(ANNOTATE))[2:]]
    assert found == [["one\r_x000D_ 𝒳", "2", "4", "0.5"], ["B", "#DIV/0!", "4", ""]]


def test_a_merged_label_belongs_to_all_its_rows_but_a_merged_count_does_not(run):
    book = openpyxl.Workbook()
    for row in (["arm", "k", "m"], ["new", 1, 4], [None, 2, 5], ["old", 3, 6], [None, 1, None], [None, 0, 2]):
        book.active.append(row)
    for cells in ("A2:A3", "A4:A5", "C4:C5"):
        book.active.merge_cells(cells)
    book.save("in.xlsx")
    found = table(run("tally in.xlsx --x k --n m --by arm"))
    assert [row[:3] for row in found[1:]] == [["new", "3", "9"], ["old", "3", "6"], ["", "0", "2"]]


@pytest.mark.parametrize("saved", ["<v/>", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_no_count(run, saved):
    """openpyxl saves no value, and XlsxWriter 0. Both ask for the workbook to be calculated when it is opened."""
    book_with(f'<row><c r="B3"><f>1+1</f>{saved}</c><c><v>4</v></c></row>')
    assert table(run(ANNOTATE))[2][:4] == ["", "", "4", ""]
    assert "row 3 has a formula that was never calculated" in run.err


def test_another_kind_of_zip_is_named(run):
    with zipfile.ZipFile("in.xlsx", "w") as package:
        package.writestr("counts.csv", "k,m")
    assert "not a workbook" in run(ANNOTATE, status=2)


def test_formats_that_change_a_number(run):
    book = openpyxl.Workbook()
    book.epoch = MAC_EPOCH
    for row in (["day", "pct", "m"], [datetime.date(2026, 3, 1), 0.625, 80], [None, 0.625, 8000]):
        book.active.append(row)
    book.active["B2"].number_format = "0.0%"
    book.save("in.xlsx")
    run("annotate in.xlsx --percent pct --n m -o out.xlsx")
    out = openpyxl.load_workbook("out.xlsx").active
    assert [row[:4] for row in out.values][1:] == [
        (datetime.datetime(2026, 3, 1), 0.625, 80, 50),
        (None, 0.625, 8000, 50),
    ]
    assert (out["B2"].number_format, out["B3"].number_format) == ("0.00%", "General")


@pytest.mark.parametrize(("far", "width"), [('<c r="XFD{0}"/>', 8), ('<c r="XFD{0}"><v>1</v></c>', 9)])
def test_far_cells_and_empty_rows_cost_nothing(run, far, width):
    row = '<row r="{0}"><c r="B{0}"><v>1</v></c><c r="C{0}"><v>4</v></c>' + far + "</row>"
    book_with("".join(map(row.format, range(3, 2003))) + "<row/>" * 20_000 + '<row r="1048576"/>')
    found = table(run(ANNOTATE))
    assert (len(found), len(found[-1])) == (2002, width)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ({"rows": " " * 31_000_000}, "times its size"),
        ({"strings": " " * 31_000_000}, "times its size"),
        ({"rows": '<row r="1048577"/>'}, "over 1,048,576 rows"),
        ({"rows": '<row><c r="XFE3"/></row>'}, "over 16,384 columns"),
        ({"prologue": '<!DOCTYPE a [<!ENTITY b "c">]>'}, "XML entities"),
        ({"rows": "<row>"}, "not a sound xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_no_spreadsheet_writes_is_refused(run, content, named):
    book_with(**content)
    assert named in run(ANNOTATE, status=2)


@pytest.mark.parametrize("room", [0, 1000, 6000])
def test_a_full_disk_is_one_line_and_leaves_nothing(run, room):
    resource = pytest.importorskip("resource")
    Path("in.csv").write_text("k,m\n" + "".join(f"{k},400\n" for k in range(400)))
    run("annotate in.csv --x k --n m")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        error = run("annotate in.csv --x k --n m -o out.xlsx", status=2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert error == f"citables: out.xlsx: {os.strerror(errno.EFBIG)}\n"
    assert [path.name for path in Path().iterdir()] == ["in.csv"]
