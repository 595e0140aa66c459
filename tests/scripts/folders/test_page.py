"""The archive's page in real Chromium, from a disk and from a static server."""

import functools
import http.server
import threading
from urllib.parse import urlencode

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import citables
from citables_tools._common.text import distinct_limits

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser, archived):
    page, errors = browser.new_page(), []
    page.requests = []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: page.requests.append(request.url))
    page.open = lambda query="": page.goto((archived / "A/index.html").as_uri() + query)
    yield page
    page.close()
    assert not errors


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
        ["Length/coverage optimal\xa0★"],
        "Coverage not guaranteed",
    )
    assert others[:2] == ["Wilson score\xa0★", "Shortest randomised"]


def test_over_a_background_only_methods_that_allow_for_it_are_compared(page):
    page.open("#distribution=poisson&x=7&method=feldman_cousins")
    expect(page.locator("#methods")).to_contain_text("garwood")
    page.select_option("[name=background]", "3.5")
    expect(page.locator("#question")).to_contain_text("background = 3.5 (estimate 3.5)")
    assert [row[0].split()[-1] for row in cells(page, "methods")] == ["feldman_cousins", "kraft_burrows_nousek"]


@pytest.mark.parametrize(
    "link",
    ["distribution=poisson&x=7&background=3.5", "distribution=poisson&x=7&exposure=2", "x=3&n=20&population=100"],
)
def test_a_link_is_not_answered_without_a_quantity_that_it_gives(page, link):
    page.open(f"#{link}")
    expect(page.locator("#interval")).to_contain_text(f"The link gives {link.split('&')[-1].replace('=', ' = ')}")
    expect(page.locator("#details")).to_be_hidden()


def test_every_distribution_opens_on_an_answer(page):
    page.open()
    for name, asked in (("poisson", "x = 3 ("), ("negative_binomial", "r = 5"), ("hypergeometric", "population = 100")):
        page.select_option("#distribution", name)
        expect(page.locator("#question")).to_contain_text(asked)


def test_a_minimum_coverage_is_never_rounded_up_to_the_level(page):
    page.open()
    assert page.evaluate("[0.94996, 0.95, 0.6827].map(share => citables.share(share, true))") == [
        "94.99%",
        "95.00%",
        "68.27%",
    ]


def test_by_keyboard_alone_with_data_on_demand(page):
    page.open()
    expect(page.locator("#guarantee")).to_contain_text("Minimum 95.00%, mean 96.66%")
    assert sum("/data/" in url for url in page.requests) == 1
    for keys in ("", "5", "9", "90", "w"):
        page.keyboard.press("Tab")
        page.keyboard.type(keys)
    expect(page.locator("#interval")).to_have_text(
        " to ".join(printed(citables.binomial(5, 9, level=0.9, method="wilson")))
    )
    assert "x=5&n=9&level=0.9&method=wilson" in page.url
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
        return citables.coverage(of, n, procedure, top).flat();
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


def test_a_phone_and_a_printer(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.open("#x=3&n=120")
    expect(page.locator("#whole")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    page.emulate_media(media="print")
    expect(page.locator("form")).to_be_hidden()
    assert page.eval_on_selector(".tall", "box => box.scrollHeight <= box.clientHeight")


def test_as_a_static_site_with_working_links(page, archived):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=archived / "A")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/?x=2&n=9")
        expect(page.locator("#interval")).to_have_text(" to ".join(printed(citables.binomial(2, 9))))
        server.shutdown()
    links = page.eval_on_selector_all(
        "section:last-of-type a:not([download])", "all => all.map(a => a.getAttribute('href'))"
    )
    files = [link for link in links if not link.startswith("#")]
    assert "binomial/lco.parquet" in files
    assert all((archived / "A" / link).is_file() for link in files)
    expect(page.locator("#citation")).to_contain_text("Data version")
