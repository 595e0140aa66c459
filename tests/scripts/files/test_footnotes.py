"""Footnote marks on labels and outcomes, which must not change a count in silence."""

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from made_files import workbook


def raised(before, mark, after=""):
    return CellRichText(*filter(None, (before, TextBlock(InlineFont(vertAlign="superscript"), mark), after)))


WARDS = workbook(
    [
        ["ward", "cured", "treated"],
        ["Ash", 1, 10],
        [raised("Ash", "1"), 2, 20],
        [raised("15-24", "2"), raised("-", "4"), 30],
        [raised("Total", "5"), 3, 60],
        [],
        [raised("", "4", " Provisional.")],
    ]
)


def test_a_total_and_a_note_with_raised_marks(sums, annotate):
    assert sums(WARDS, "--x cured --n treated --zero -") == [(3, 60)]
    assert [row["ward"] for row in annotate(WARDS)] == ["Ash", "Ash1", "15-24²", "Total5"]
    assert len(sums(WARDS, "--x cured --n treated --by ward")) == 4


def test_where_points_out_its_value_with_a_mark(sums, run):
    for content, marked in ((WARDS, "Ash1"), ("ward,cured,treated\nAsh,1,10\nAsh†,2,20\nElm,1,9\n", "Ash†")):
        assert sums(content, "--x cured --n treated --where ward=Ash") == [(1, 10)]
        assert f"'{marked}' is not taken for 'Ash'" in run.err
        assert sums(content, f"--x cured --n treated --where ward=Ash --where ward={marked}") == [(3, 30)]
        assert not run.err


def test_a_success_with_a_mark_is_pointed_out(sums, run):
    text = "id,cured\n1,Y\n2,N\n3,Y*\n4,\n"
    assert sums(text, "--outcome cured --success Y --zero blank --explain") == [(1, 4)]
    assert "'Y*' in 'cured' is not counted: if that is right, give --zero 'Y*'; if not, add --success 'Y*'" in run.err
    assert "  failures: 'N', 'Y*', 'blank'\n  successes: 'Y'\n" in run.err
