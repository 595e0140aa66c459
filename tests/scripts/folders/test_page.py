"""The page of an archive without Pyodide, in real Chromium: what it looks up, and what it says of the rest."""

import math
import random
import shutil
import zipfile
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
import pytest
from playwright.sync_api import expect

import citables
from citables_tools._common.text import digits_needed, distinct_limits, significant
from pages import expect_the_commands_answer, link_to

CONDITIONAL = "--level 0.95 --method conditional"
FORMAT_1 = Path(__file__).parents[2] / "data/format1"


@pytest.fixture
def page(open_site, archived):
    return open_site(archived / "A")


def printed(answer):
    whole = isinstance(answer.lower, int)
    return list(map(str, answer) if whole else distinct_limits(*answer, outward=answer.strict))


def cells(page, table):
    return page.eval_on_selector_all(
        f"#{table} tbody tr:has(td)", "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


@pytest.mark.parametrize(
    ("distribution", "x", "n", "terms"),
    [
        ("binomial", 3, 20, {"method": "lco", "level": 0.9}),
        ("binomial", 21, 21, {"method": "wilson", "level": 0.95}),
        ("binomial", 77, 120, {"method": "lco", "level": 0.95}),
        ("binomial", 4, 20, {"method": "stevens", "level": 0.95, "y": 0.25}),
        ("poisson", 7, 1, {"method": "garwood", "level": 0.95}),
        ("negative_binomial", 7, 5, {"method": "equal_tailed", "level": 0.9}),
        ("negative_binomial", 7, 5, {"method": "cmc", "level": 0.9}),
        ("binomial", 4, 20, {"method": "bayes", "level": 0.95, "prior_a": 2, "prior_b": 0.5}),
        ("poisson", 7, 1, {"method": "feldman_cousins", "level": 0.9, "background": 3.5}),
        ("hypergeometric", 3, 20, {"method": "lco", "level": 0.9, "population": 100}),
        ("hypergeometric", 3, 20, {"method": "equal_tailed", "level": 0.9, "population": 123456789}),
    ],
)
def test_a_link_shows_the_lookups_numbers(page, archived, monkeypatch, distribution, x, n, terms):
    monkeypatch.setenv("CITABLES_PATH", str(archived / "A"))
    ask = getattr(citables, distribution)
    page.open("#" + urlencode({"distribution": distribution, "x": x, "n": n, **terms}))
    expect(page.locator("#interval")).to_have_text(" to ".join(printed(ask(x, n, **terms))))
    expect(page.locator("#guarantee")).to_contain_text(
        "is guaranteed" if ask(x, n, **terms).strict else "not guaranteed"
    )
    whole = cells(page, "whole")
    assert whole == [[str(k), *printed(ask(k, n, **terms))] for k in range(len(whole))]
    takes = {method.name: ["level", "population", *method.parameters] for method in citables.methods(distribution)}
    for named, *shown in cells(page, "methods"):
        name = named.split()[-1]
        assert shown[:2] == printed(ask(x, n, method=name, **{key: terms[key] for key in takes[name] if key in terms}))
    with page.expect_download() as download:
        page.click("#csv")
    frame = pd.read_csv(download.value.path(), converters={"upper": float})
    assert frame.upper.tolist() == ask(frame.x.tolist(), n, **terms).upper


def test_a_link_of_the_first_release_names_its_draw_as_parameter(page):
    page.open("#distribution=binomial&x=4&n=20&level=0.95&method=stevens&parameter=0.25")
    expect(page.locator("#interval")).to_have_text(
        " to ".join(printed(citables.binomial(4, 20, method="stevens", y=0.25)))
    )
    expect(page.locator("#guarantee")).to_contain_text("together it is exactly 95%")
    page.select_option("#method", "shortest_randomized")
    expect(page.locator("#guarantee")).to_contain_text("not guaranteed for a given y, nor over x and y together")


def test_methods_are_grouped_by_guarantee_with_the_recommended_first(page):
    page.open()
    script = "groups => groups.map(group => [group.label, [...group.children].map(option => option.textContent)])"
    (strict, guaranteed), (loose, others) = page.eval_on_selector_all("#method optgroup", script)
    assert (strict, guaranteed, loose) == (
        "Coverage guaranteed",
        ["Length/coverage optimal\xa0★", "Clopper–Pearson\xa0★"],
        "Coverage not guaranteed",
    )
    assert others[:2] == ["Wilson score\xa0★", "Shortest randomised"]


def test_over_a_background_only_methods_that_allow_for_it_are_compared(page):
    page.open("#distribution=poisson&x=7&method=feldman_cousins")
    expect(page.locator("#methods")).to_contain_text("garwood")
    page.fill("#background", "3.5")
    expect(page.locator("#question")).to_contain_text("background = 3.5 (estimate 3.5)")
    assert [row[0].split()[-1] for row in cells(page, "methods")] == ["feldman_cousins", "kraft_burrows_nousek"]


def test_a_link_may_spell_names_with_hyphens_as_the_command_does(page):
    page.open("#distribution=rate-ratio&x1=3&exposure1=2&x2=5&exposure2=7")
    expect(page.locator("#question")).to_contain_text("a ratio of two rates")
    page.open("#x=3&n=20&method=bayes&prior-a=2.5")
    expect(page.locator("#prior_a")).to_have_value("2.5")


def test_a_phone_shows_both_limits_of_each_method_without_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 800})
    page.open("#x=3&n=20&method=lco")
    upper = page.locator("#methods [aria-current] td").nth(2).bounding_box()
    assert upper["x"] + upper["width"] <= 360 - 16


@pytest.mark.parametrize(
    "link",
    [
        "distribution=poisson&x=7&background=3.5",
        "x=3&n=20&exposure=2",
        "x=3&n=20&population=100",
        "x=3&n=20&alpha=0.1",
        "distribution=poisson&x=7&per=1000",
        "distribution=binomial&x1=5",
    ],
)
def test_a_link_is_not_answered_without_a_quantity_that_it_gives(page, link):
    page.open(f"#{link}")
    expect(page.locator("#interval")).to_contain_text(f"The link gives {link.split('&')[-1].replace('=', ' = ')}")
    expect(page.locator("#details")).to_be_hidden()


def test_every_distribution_opens_on_an_answer(page):
    page.open()
    examples = {"poisson": "x = 7, exposure = 1", "negative_binomial": "r = 5", "hypergeometric": "population = 100"}
    examples |= {"difference": "n2 = 6", "ratio": "n2 = 6", "odds_ratio": "n2 = 6", "rate_ratio": "exposure2 = 19017"}
    for name, asked in examples.items():
        page.select_option("#distribution", name)
        expect(page.locator("#question")).to_contain_text(asked)


TABULATED = [
    "binomial 3 20 --side upper",
    "binomial 3 20 --side lower --level 97.5% --method wilson",
    "binomial 0 20 --side lower --level 95",
    "poisson 7 2000",
    "poisson 7 0.3 --side lower",
    "poisson 0 1e9 --side upper --method feldman_cousins",
    "poisson 2 4 --method feldman_cousins --background 3.5",
    "negative_binomial 7 5 --side upper --method cmc",
    "hypergeometric 3 20 100 --side upper --method lco",
    "hypergeometric 3 20 123456789 --side lower",
    "difference 1 6 3 4 --method chan_zhang",
    "difference 3 4 1 6 --method chan_zhang",
    "difference 0 4 5 6 --method chan_zhang --side upper",
    "difference 4 4 0 6 --method newcombe --side lower",
    "ratio 0 6 0 4 --method koopman",
    "ratio 5 6 1 4 --method koopman --level 0.9",
    "odds_ratio 4 4 2 6",
    "odds_ratio 3 4 2 6 --side upper",
    "rate_ratio 7 28010 3 19017",
    "rate_ratio 7 2.5 0 1e12 --side lower",
]


def test_sides_exposures_and_two_counts_have_the_commands_digits(page, run, archived, monkeypatch):
    monkeypatch.setenv("CITABLES_PATH", str(archived / "A"))
    for line in TABULATED:
        page.open(link_to(line))
        expect_the_commands_answer(page, run(line), "Looked up")
        expect(page.locator("#coverage")).to_be_visible(visible=line.startswith("poisson") and "--side" not in line)
        two_counts = "ratio" in line or "difference" in line
        expect(page.get_by_text("Paired data and strata need other methods")).to_be_visible(visible=two_counts)


@pytest.mark.parametrize(("n1", "n2", "side"), [(6, 4, "both"), (4, 6, "both"), (4, 6, "lower")])
def test_the_whole_table_of_a_difference_in_either_order(page, n1, n2, side):
    def ask(x1, x2):
        return citables.difference(x1, n1, x2, n2, method="chan_zhang", side=side)

    page.open(link_to(f"difference 1 {n1} 2 {n2} --method chan_zhang --side {side}"))
    expect(page.locator("#whole [aria-current] td").nth(1)).to_have_text("2")
    pairs, ends = [(x1, x2) for x1 in range(n1 + 1) for x2 in range(n2 + 1)], 2 if side == "both" else 1
    assert cells(page, "whole") == [[*map(str, pair), *printed(ask(*pair))[:ends]] for pair in pairs]
    with page.expect_download() as download:
        page.click("#csv")
    frame = pd.read_csv(download.value.path(), converters={"lower": float, "upper": float})
    expected = [[n1, x1, n2, x2, *ask(x1, x2)] for x1, x2 in pairs]
    assert frame[["n", "x", "n2", "x2", "lower", "upper"]].to_numpy().tolist() == expected


def test_numbers_are_printed_as_by_the_command(page):
    draw = random.Random(1)
    ends = [0.0, 1.0, 0.1, 1 / 1024, 3 / 1024, 0.9999996, 999999.5, 1e-7, 9.999999e-7, 1e-6, 1e15, 1e16, 1e22]
    ends += [draw.random() * 10 ** draw.randint(-30, 30) for _ in range(150)]
    ends += [-end for end in ends if end]
    pairs = [(end, end + abs(end) * share) for end in ends for share in (0, 3e-16, 1e-13, 1e-5, 0.5, 30)]
    pairs += [(end, math.inf) for end in ends]
    script = """pairs => pairs.map(([lower, upper]) => [
        ...[true, false].flatMap((strict) => Object.values(citables.digits.limits({}, { lower, upper }, strict))),
        citables.digits.estimate({}, { estimate: lower, lower, upper }),
    ])"""
    page.open()
    for pair, shown in zip(pairs, page.evaluate(script, [list(pair) for pair in pairs]), strict=True):
        limits = *distinct_limits(*pair, outward=True), *distinct_limits(*pair, outward=False)
        assert shown == [*limits, significant(pair[0], digits_needed(*pair))]


def test_coverage_has_the_digits_of_compare(page, run):
    page.open("#x=3&n=20&method=clopper_pearson")
    expect(page.locator("#guarantee")).to_contain_text("Minimum 95.80%")
    compared = {words[0]: words[3:5] for words in map(str.split, run("compare 20").splitlines()) if words}
    shown = {row[0].split()[-1]: [share.rstrip("%") for share in row[3:]] for row in cells(page, "methods")}
    assert shown["wilson"][0] == "83.66"
    assert all(shown[name] == compared[name] for name in ("lco", "clopper_pearson", "wilson"))


def test_the_tables_of_the_first_release_give_a_working_page(open_site, run):
    run("archive", shutil.copytree(FORMAT_1, "old"), "-o", "old.zip", "--jobs", "1")
    with zipfile.ZipFile("old.zip") as packed:
        packed.extractall("unpacked")
    page = open_site(Path("unpacked").resolve())
    page.open()
    expect(page.locator("#source")).to_contain_text("Looked up")
    page.select_option("#distribution", "difference")
    expect(page.locator("#command")).to_contain_text("citables difference 41 70 25 68")


def test_by_keyboard_alone_with_data_on_demand(page):
    page.open()
    expect(page.locator("#guarantee")).to_contain_text("Minimum 95.00%, mean 96.66%")
    assert sum("/data/" in url for url in page.requests) == 1
    for keys in ("", "5", "9", "90", "", "w"):
        page.keyboard.press("Tab")
        page.keyboard.type(keys)
    expect(page.locator("#interval")).to_have_text(
        " to ".join(printed(citables.binomial(5, 9, level=0.9, method="wilson")))
    )
    assert "x=5&n=9&level=90&side=both&method=wilson" in page.url
    assert all(url.startswith("file:") for url in page.requests)


def test_the_plot_has_the_true_coverage(page):
    page.open("#x=3&n=20&method=wilson")
    expect(page.locator("#plot .curve")).to_be_visible()
    assert page.get_attribute("#plot .curve", "d").count("M") == 41


@pytest.mark.parametrize(
    ("distribution", "method", "n", "top", "keys"),
    [
        ("binomial", "lco", 120, 1, {}),
        ("poisson", "garwood", 1, 10, {}),
        ("poisson", "feldman_cousins", 1, 10, {"background": 3.5}),
        ("negative_binomial", "equal_tailed", 5, 5, {}),
        ("hypergeometric", "lco", 20, 100, {"population": 100}),
    ],
)
def test_the_plots_points_are_the_coverage(page, distribution, method, n, top, keys):
    script = """async ([name, method, n, top, keys]) => {
        const of = citables.index.distributions.find((each) => each.name === name);
        const held = await citables.procedures(name, 0.95, n, of.keys.map((key) => keys[key]));
        const fits = (entry) => JSON.stringify(entry.parameters) === JSON.stringify(keys);
        const procedure = held.find((entry) => entry.table === `${name}/${method}` && fits(entry));
        return citables.coverage(of, procedure, top).flat();
    }"""
    page.open()
    at, drawn = zip(*page.evaluate(script, [distribution, method, n, top, keys]), strict=True)
    assert (at[0], at[-1]) == pytest.approx((0, top), abs=1e-6)
    assert drawn == pytest.approx(citables.coverage(at, n, distribution=distribution, method=method, **keys), abs=1e-11)


@pytest.mark.parametrize(
    ("query", "said", "command"),
    [
        ("x=3&n=500", "Outside", "citables binomial 3 500 --level 0.95 --method lco"),
        ("x=3&n=20&level=0.97", "Outside", "citables binomial 3 20 --level 0.97 --method lco"),
        ("x=3&n=20&method=blaker", "Outside", "citables binomial 3 20 --level 0.95 --method blaker"),
        ("distribution=poisson&x=41", "Outside", "citables poisson 41 --level 0.95 --method garwood"),
        ("x=3&n=20&method=<img src=x>", "Outside", "citables binomial 3 20 --level 0.95 --method ?"),
        (
            "distribution=hypergeometric&x=3&n=20&population=77",
            "Outside",
            "citables hypergeometric 3 20 77 --level 0.95 --method equal_tailed",
        ),
        (
            "x=3&n=20&method=bayes&prior_b=9",
            "Outside",
            "citables binomial 3 20 --level 0.95 --method bayes --prior-a 1 --prior-b 9",
        ),
        ("distribution=hypergeometric&x=3&n=13&population=12", "n cannot be more than population", ""),
        (
            "distribution=rate_ratio&x1=9&exposure1=2.5&x2=1&exposure2=4&side=lower",
            "Outside",
            "citables rate-ratio 9 2.5 1 4 --level 0.95 --side lower --method conditional",
        ),
        (
            "distribution=poisson&x=7&side=upper&method=feldman_cousins&background=3.5",
            "Outside",
            "citables poisson 7 --level 0.95 --side upper --method feldman_cousins --background 3.5",
        ),
        ("distribution=difference&x1=1&n1=6&x2=5&n2=4", "x2 cannot be more than n2", ""),
        ("distribution=rate_ratio&x1=1&x2=9", "Outside", f"citables rate-ratio 1 28010 9 19017 {CONDITIONAL}"),
        ("distribution=poisson&x=7&exposure=0", "exposure must be a number from", ""),
        ("x=3&n=20&level=0.05", "level must be", ""),
        ("x=3&n=20&side=left", "side must be", ""),
        ("x=4&n=20&side=upper&method=shortest_randomized", "needs a method with equal tails", ""),
        ("distribution=normal", "no such distribution", ""),
        ("x=21&n=20", "cannot be more", ""),
        ("x=<b>2.5&n=20", "whole number", ""),
    ],
)
def test_outside_the_grid_no_number_is_shown(page, query, said, command):
    page.open(f"#{query}")
    expect(page.locator("#interval")).to_contain_text(said)
    expect(page.locator("#command")).to_have_text(command)
    expect(page.locator("#details")).to_be_hidden()
    assert page.locator("img, b").count() == 0


@pytest.mark.parametrize(
    ("line", "reach"),
    [
        ("binomial 3 500", "they end at n = 120"),
        ("poisson 41", "they end at x = 40"),
        ("binomial 3 20 --level 0.9 --side upper", "For Clopper–Pearson they have only these levels: 95%, 97.5%."),
        ("hypergeometric 3 20 77 --method lco", "their population is one of 12, 100."),
        ("binomial 3 20 --method blaker", "They do not have the method Blaker"),
    ],
)
def test_a_miss_says_what_the_tables_lack(page, line, reach):
    page.open(link_to(line))
    expect(page.locator("#guarantee")).to_contain_text(reach)


def test_a_phone_and_a_printer(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.open("#x=3&n=120")
    expect(page.locator("#whole")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    page.emulate_media(media="print")
    expect(page.locator("form")).to_be_hidden()
    assert page.eval_on_selector(".tall", "box => box.scrollHeight <= box.clientHeight")


def test_as_a_static_site_with_working_links(open_site, archived):
    page = open_site(archived / "A", served=True)
    page.open("?x=2&n=9")
    expect(page.locator("#interval")).to_have_text(" to ".join(printed(citables.binomial(2, 9))))
    page.click("summary")
    links = page.eval_on_selector_all("a:not([download]):visible", "all => all.map(a => a.getAttribute('href'))")
    files = [link for link in links if not link.startswith("#")]
    assert "binomial/lco.parquet" in files
    assert all((archived / "A" / link).is_file() for link in files)
    expect(page.locator("#citation")).to_contain_text("Data version")
