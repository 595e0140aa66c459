"""Holding the archive's page against the command."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from citables_generator import DISTRIBUTIONS

#: Milliseconds. Only a failing test waits so long, unless the machine is very busy.
PATIENCE = 120_000


def link_to(line):
    """The link that asks what a command line does."""
    counts, *flags = line.split(" --")
    distribution, *values = counts.split()
    names = [argument.name for argument in DISTRIBUTIONS[distribution].arguments]
    options = {name.replace("-", "_"): value for name, value in map(str.split, flags)}
    return "#" + urlencode({"distribution": distribution, **dict(zip(names, values, strict=False)), **options})


def expect_the_commands_answer(page, output, source):
    (kind, limits), *rows = (re.split(r"\s\s+", line) for line in output.splitlines())
    printed = dict(rows)
    words = "at least " if "lower" in kind else "at most " if "upper" in kind else ""
    expect(page.locator("#interval")).to_have_text(words + limits, timeout=PATIENCE)
    expect(page.locator("#question")).to_contain_text(f"{kind} for")
    expect(page.locator("#question")).to_contain_text(f"(estimate {printed['estimate']})")
    expect(page.locator("#guarantee")).to_contain_text(f"({printed['method'].split()[0]})")
    promise = "is guaranteed" if printed["coverage"].startswith("guaranteed") else "is not guaranteed"
    expect(page.locator("#guarantee")).to_contain_text(promise)
    expect(page.locator("#source")).to_contain_text(source)
