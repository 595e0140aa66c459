"""Each remedy that a message of `tally` offers is pasted back, and must give the count that was worked out by hand."""

import re
from typing import NamedTuple

import pandas as pd
import pytest

from made_files import stata, workbook

COUNTS = "--x x --n n"
#: A flag with a value. The words that follow a bare flag in a sentence are no values.
FLAG_WITH_A_VALUE = re.compile(r"--[a-z0-9]+[ =](?!or |with |instead|takes |names |counts |applies |does )\S")


def lines(text):
    return text.replace(" ", "\n").replace("~", " ") + "\n"


class Case(NamedTuple):
    content: str | bytes
    flags: str
    #: The counts as they first come, or None if the command stops.
    present: list | None
    #: What each remedy gives. "A with B" adds both, and "A in place of B" and "A instead" take something away.
    remedies: dict


def hide_row_3(sheet):
    sheet.row_dimensions[3].hidden = True


TRIES = lines("run_id,problem,ok a,p,1 b,p,0 c,q,1 d,q,1 e,r,0 f,r,0")
WARDS = lines("ward,id,ok A,1,1 A,2,0 A,3,0 B,1,0 B,2,1 B,3,1")
ANY_ALL_EACH = "--repeats any", "--repeats all", "--repeats each"
EYES = lines("twin,eye,ok u,L,1 v,L,1 w,L,1 x,L,0 x,R,0 w,R,1 v,R,0 u,R,0")
BLOCKS = lines("by,x,n Age,301,18020 Age,1195,6950 Sex,702,13400 Sex,797,11590 City,1500,25000")
PLACES = {"a": (12, 410), "b": (7, 233), "c": (31, 507), "d": (4, 98), "ac": (43, 917), "bd": (11, 331)}
YEARS = "year,w,x,n\n" + "".join(f"y{k},{w},{x * k},{n * k}\n" for w, (x, n) in PLACES.items() for k in (1, 2, 4))

CASES = {
    "a result or no value": Case(
        lines("pain Mild None None Severe"),
        "--outcome pain --success Mild,Severe",
        [(2, 4)],
        {"--zero None": [(2, 4)], "--missing None": [(2, 2)]},
    ),
    "the only result is not offered as missing": Case(
        lines("w,pain a,None b,None"), "--outcome pain --success Mild", [(0, 2)], {"--zero None": [(0, 2)]}
    ),
    "a success with a mark": Case(
        lines("r CR CR* PD"),
        "--outcome r --success CR",
        [(1, 3)],
        {"--zero 'CR*'": [(1, 3)], "--success 'CR*'": [(2, 3)]},
    ),
    "a success in two cases": Case(
        lines("r CR cr PD"), "--outcome r --success CR", [(2, 3)], {"--success CR --success cr": [(2, 3)]}
    ),
    "the header again": Case(
        lines("w,r a,up b,down W,R c,up"),
        "--outcome r --success up",
        [(2, 4)],
        {"--zero R": [(2, 4)], "--missing R": [(2, 3)]},
    ),
    "a label against its code": Case(
        stata(pd.DataFrame({"y": [0, 1, 1]}), value_labels={"y": {0: "Yes", 1: "No"}}),
        "--outcome y",
        [(1, 3)],
        {"--success Yes": [(1, 3)]},
    ),
    "a count with a label": Case(
        stata(pd.DataFrame({"x": [3, 99], "n": [100, 200]}), value_labels={"x": {99: "Refused"}}),
        COUNTS,
        [(102, 300)],
        {"--missing Refused": [(3, 100)]},
    ),
    "a blank outcome": Case(lines("w,y a,Y b, c,"), "--outcome y", [(1, 1)], {"--zero blank": [(1, 3)]}),
    "blank lines": Case("y\n1\n\n0\n", "--outcome y", [(1, 2)], {"--zero blank": [(1, 3)]}),
    "a dash for a count": Case(lines("w,x,n a,3,10 b,-,25"), COUNTS, [(3, 10)], {"--zero -": [(3, 35)]}),
    "words for a count": Case(
        lines("w,x,n a,3,10 b,nil,25 c,1,7"), COUNTS, None, {"--missing nil": [(4, 17)], "--zero nil": [(4, 42)]}
    ),
    "a code that is an exposure too": Case(
        lines("dead,t 1,8 0,8 8,2 1,3"),
        "--outcome dead --exposure t --missing 8",
        [(1, 3)],
        {"--where 'dead!=8' in place of --missing 8": [(2, 19)]},
    ),
    "one of two codes is an exposure too": Case(
        lines("dead,t 1,8 99,8 8,2 1,3"),
        "--outcome dead --exposure t --missing 8,99",
        [(1, 3)],
        {"--where 'dead!=8' with --missing 99 in place of the present --missing": [(2, 11)]},
    ),
    "a code that is an n too": Case(
        lines("x,n 99,120 5,99 2,30"),
        f"{COUNTS} --missing 99",
        [(2, 30)],
        {"--where 'x!=99' in place of --missing 99": [(7, 129)]},
    ),
    "a code that only an exposure has": Case(
        lines("dead,t 1,8 0,3"),
        "--outcome dead --exposure t --missing 8",
        [(0, 3)],
        {"leave out --missing 8": [(1, 11)]},
    ),
    "a decimal mark": Case(
        "x\tt\n3\t1,250\n",
        "--x x --exposure t",
        None,
        {"--decimal point": [(3, 1250)], "--decimal comma": [(3, 1.25)]},
    ),
    "a row that may be more of the header": Case(
        lines("w,x,n ,cases,10 a,3,10"),
        f"{COUNTS} --header 1",
        None,
        {"--header 1-2": [(3, 10)], "--missing cases": [(3, 10)], "--zero cases": [(3, 20)]},
    ),
    "a blank group": Case(
        lines("arm,y a,1 ,0 a,0"),
        "--outcome y --by arm",
        [("a", 1, 2), ("", 0, 1)],
        {"--where 'arm!=blank'": [("a", 1, 2)]},
    ),
    "every group blank": Case(lines("arm,y ,1 ,0"), "--outcome y --by arm", [("", 1, 2)], {}),
    "a value in two cases": Case(
        lines("arm,y Drug,1 DRUG,0 sham,1"),
        "--outcome y --where arm=drug",
        [(1, 2)],
        {"--where arm=Drug --where arm=DRUG in place of --where arm=drug": [(1, 2)]},
    ),
    "a value in another case": Case(
        lines("arm,y Drug,1 DRUG,0 sham,1"), "--outcome y --where arm=Drug", [(1, 1)], {"--where arm=DRUG": [(1, 2)]}
    ),
    "a blank id": Case(lines("q,y 1,1 ,0 2,0"), "--outcome y --id q", None, {"--where 'q!=blank'": [(1, 2)]}),
    "every id blank": Case(lines("q,y ,1 ,0"), "--outcome y --id q", None, {}),
    "ids that may be none": Case(
        lines("q,y 1,1 NA,0 NA,0 null,0"),
        "--outcome y --id q --repeats any",
        [(1, 3)],
        {"--where 'q!=NA' --where 'q!=null'": [(1, 1)]},
    ),
    "a unit repeats": Case(
        TRIES,
        "--outcome ok",
        [(3, 6)],
        {
            f"--id problem with {way}": [count]
            for way, count in zip(ANY_ALL_EACH, [(2, 3), (1, 3), (3, 6)], strict=True)
        },
    ),
    "a stated unit repeats": Case(
        TRIES,
        "--outcome ok --id problem",
        None,
        {way: [count] for way, count in zip(ANY_ALL_EACH, [(2, 3), (1, 3), (3, 6)], strict=True)},
    ),
    "a unit of counts repeats": Case(
        lines("task,x,n a,1,5 a,2,9 b,0,4"), COUNTS, [(3, 18)], {"--id task with --repeats each": [(3, 18)]}
    ),
    "ids start again": Case(
        WARDS,
        "--outcome ok",
        [(3, 6)],
        {"--id ward,id": [(3, 6)]}
        | {f"--id id with {way}": [count] for way, count in zip(ANY_ALL_EACH, [(3, 3), (0, 3), (3, 6)], strict=True)},
    ),
    "stated ids start again": Case(
        WARDS.replace("ward", '"ward, floor"'),
        "--outcome ok --id id",
        None,
        {"""--id '"ward, floor",id'""": [(3, 6)]}
        | {way: [count] for way, count in zip(ANY_ALL_EACH, [(3, 3), (0, 3), (3, 6)], strict=True)},
    ),
    "pairs": Case(
        EYES + "y,R,1\n",
        "--outcome ok --by eye --versus L",
        [("R", 2, 5)],
        {"--id twin with --contrast paired-difference": [("R", 1, 4)], "--id eye,twin": [("R", 2, 5)]},
    ),
    "pairs with several tries": Case(
        lines("task,m,ok 1,a,1 1,a,0 2,a,0 2,a,0 1,b,0 2,b,1"),
        "--outcome ok --by m --versus b --repeats each",
        [("a", 1, 4)],
        {"--id task with --contrast paired-difference and --repeats any": [("a", 1, 2)], "--id m,task": [("a", 1, 4)]},
    ),
    "frequencies": Case(
        lines(",sex,ill,Freq 1,F,Yes,12 2,M,Yes,7 3,F,No,88 4,M,No,93"),
        "--outcome ill",
        [(2, 4)],
        {"--frequency Freq": [(19, 200)], "--repeats each": [(2, 4)]},
    ),
    "a total that is left out": Case(lines("w,x,n a,1,4 b,2,5 Total,3,9"), COUNTS, [(3, 9)], {"--rows 2-4": [(6, 18)]}),
    "a total that does not add up": Case(
        lines("w,x,n a,1,4 b,2,5 Total,3,11"), COUNTS, None, {"--where 'w!=Total'": [(3, 9)], "--rows 2-4": [(6, 20)]}
    ),
    "a mean beside a total": Case(
        lines("w,x,n a,1,4 b,3,6 Total,4,10 Mean,2,5"),
        COUNTS,
        None,
        {"--where 'w!=Total' --where 'w!=Mean'": [(4, 10)], "--rows 2-3,5": [(6, 15)]},
    ),
    "a label like a total's": Case(
        lines("w,x,n a,1,4 b,2,5 All,9,12"),
        COUNTS,
        [(12, 21)],
        {"--rows 2-4": [(12, 21)], "--where 'w!=All'": [(3, 9)]},
    ),
    "a summary among outcomes": Case(
        lines("w,y a,1 b,0 Total,1"), "--outcome y", [(2, 3)], {"--rows 2-4": [(2, 3)], "--where 'w!=Total'": [(1, 2)]}
    ),
    "a label that rows share": Case(
        lines("w,x,n a,1,4 Mean,2,7 b,3,8 Mean,1,9"),
        COUNTS,
        [(7, 28)],
        {"--rows 2-5": [(7, 28)], "--where 'w!=Mean'": [(4, 12)]},
    ),
    "a total over withheld parts": Case(
        lines("w,x,n a,17,38 b,*,* c,7,24 Total,30,82"),
        COUNTS,
        None,
        {"--where w=Total": [(30, 82)], "--rows 2-5": [(54, 144)]},
    ),
    "a total by any name": Case(
        lines("w,x,n a,12,400 b,7,200 Wales,19,600"), COUNTS, [(38, 1200)], {"--where 'w!=Wales'": [(19, 600)]}
    ),
    "a total with no name, among stated rows": Case(
        lines("x,n 12,400 7,200 19,600 5,77"), f"{COUNTS} --rows 2-4", [(38, 1200)], {"--rows 2-3 instead": [(19, 600)]}
    ),
    "a category of totals": Case(
        lines("w,sex,x,n A,m,1,4 B,m,2,5 A,f,1,6 B,f,3,7 A,T,2,10 B,T,5,12"),
        COUNTS,
        [(14, 44)],
        {"--where 'sex!=T'": [(7, 22)]},
    ),
    "two breakdowns": Case(
        lines("x,n 24,300 30,380 14,200 31,320 9,160"), COUNTS, [(108, 1360)], {"--rows 2-3": [(54, 680)]}
    ),
    "two breakdowns in a long table": Case(
        YEARS, COUNTS, [(756, 17472)], {"--where 'w!=ac' --where 'w!=bd'": [(378, 8736)]}
    ),
    "breakdowns that nearly agree": Case(BLOCKS, COUNTS, [(4495, 74960)], {"--where by=City": [(1500, 25000)]}),
    "years among the counts": Case(
        "w,x,n\na,3,10\nb,4,20\n\nc,2024,2025\nd,1,5\n",
        COUNTS,
        [(2032, 2060)],
        {"--where 'w!=c'": [(8, 35)], "--rows 2-6": [(2032, 2060)]},
    ),
    "a hidden row": Case(
        workbook([["x", "n"], [1, 4], [2, 9], [5, 20]], change=hide_row_3),
        COUNTS,
        [(8, 33)],
        {"--rows 2,4-": [(6, 24)]},
    ),
}


def following(flags, remedy):
    added, _, removed = remedy.removeprefix("leave out").partition(" in place of ")
    if remedy.startswith("leave out"):
        return flags.replace(added, "")
    if removed.startswith("the present"):
        flags = re.sub(r"--missing \S+", "", flags)
    if remedy.endswith(" instead"):
        flags = re.sub(r"--rows \S+", "", flags)
    return " ".join([flags.replace(removed, ""), re.sub(" (with|and) | instead", " ", added)])


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_every_remedy_gives_the_right_count(on_file, sums, run, case):
    if case.present is None:
        said = on_file("tally", case.content, case.flags, status=2)
    else:
        assert sums(case.content, case.flags) == case.present
        said = run.err
    assert said

    untried = said
    for remedy, right in case.remedies.items():
        for flag in re.findall(r"""--\w+ (?:'[^']*'|\S+)""", remedy.partition(" in place of --where")[0]):
            assert flag in said
            untried = untried.replace(flag, "")
        assert sums(case.content, following(case.flags, remedy)) == right, remedy
    assert not FLAG_WITH_A_VALUE.search(untried)


@pytest.mark.parametrize("name", ["a unit repeats", "ids start again", "pairs", "frequencies", "a success with a mark"])
def test_a_doubt_that_is_settled_does_not_come_again(sums, run, name):
    case = CASES[name]
    for remedy in case.remedies:
        sums(case.content, following(case.flags, remedy))
        assert "give --" not in run.err, remedy
