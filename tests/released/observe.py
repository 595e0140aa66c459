"""What a program can see of citables: names, signatures, flags and results.

Run at a release, `python tests/released/observe.py` records them in VERSION.json, which is never changed again.
Further calls, evaluated by that release's own code, go in VERSION-TOPIC.json.
"""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd

import citables
import citables_tools
from citables_tools._cli import main

PACKAGES = {"citables": citables, "citables_tools": citables_tools}
COUNTS = "site,cured,lost,treated,years\nLyon,3,17,20,2.5\nPorto,1250,3550,4800,900\n"
CALLS = [
    "citables.binomial(x=3, n=20, level='90%', method='Clopper-Pearson', side='upper').to_dict()",
    "citables.binomial(3.0, np.int8(20), level=95, method='stevens', seed=1).to_dict()",
    "citables.binomial([3, 77], [20, 812], method='moved_score', c=0.3).to_dict()",
    "citables.binomial(np.array([[3], [4]]), [20, 812]).error_bars()",
    "citables.binomial(pd.Series([3, 4], list('ab')), pd.Series([812, 20], list('ba'))).to_frame().to_dict()",
    "citables.binomial(pd.DataFrame([[1, 2], [3, 4]]), 20).upper",
    "list(citables.poisson(x=7, exposure=2000, side='lower'))",
    "list(citables.negative_binomial(x=7, r=40))",
    "vars(citables.performance(n=20, level=0.97, method='moved_score', c=0.4))",
    "citables.coverage(at=[0.1, 0.5], n=20, level=0.9, method='wilson', distribution='binomial')",
    "citables.coverage(3, 5, distribution='negative-binomial')",
    "citables.min_coverage(low=0, high=30, distribution='poisson', method='moved_score', c=0.45)",
    "citables.expected_length(p=0.3, n=20, level=0.9, method='blaker')",
    "citables.sterne_set(x=0, n=20, level=0.9)",
    "citables.y_star(n=20, level=0.95)",
    "dict.fromkeys(vars(citables.methods(distribution='poisson')[0]))",
    "dict.fromkeys(citables.provenance()[0])",
    "[issubclass(citables.InputError, ValueError), issubclass(citables.MissingDependencyError, ImportError)]",
    "citables_tools.trials_for_rate(rate=0.95, failures=1, level=0.9)",
    "vars(citables_tools.trials_for_width(width=0.3, p=0.2, level=0.9, method='wilson'))",
    "citables_tools.survival(times=[16, 23, 23, 94], level=0.9, method='wilson', side='lower').to_frame().to_dict()",
    "list(citables_tools.survival([16, 23, 38]).at(time=20))",
    "citables.binomial([True, False, False], alpha=0.1)[1]",
    "citables.binomial(3, 20, method='bayes', prior_a=2, prior_b=0.5).to_dict()",
    "citables.poisson(5, 2, method='feldman_cousins', background=3.3).to_dict()",
    "citables.p_value(x=7, n=2, null=1.5, method='sterne', distribution='poisson', side='both')",
    "citables.coverage([3, 9], 10, distribution='hypergeometric', population=40)",
    "citables_tools.survival([2, 5, 8], events=[1, 0, 1]).end",
    "citables_tools.annotate(pd.DataFrame({'a': [3]}), x='a', exposure=20, per=100).to_dict('list')",
    "citables_tools.tally(pd.DataFrame({'a': [1, 0, 1], 'b': list('uuv')}), outcome='a', by='b').to_dict('list')",
    "[vars(row) for row in citables_tools.compare(20, methods=['lco', 'wilson'])]",
    "citables_tools.reference_table(25, x='0-1', side='upper', percent=True).to_frame().upper.tolist()",
    "citables.paired_difference([1, 1, 0, 1], [0, 1, 0, 0], side='lower').to_dict()",
    "[issubclass(each, citables.CitablesWarning) for each in (citables.GuessWarning, citables.LeftOutWarning)]",
    "citables_tools.tally(pd.DataFrame({'a': [1, 0], 'b': 7}), 'a', id='b', repeats='all').to_dict('list')",
    "citables_tools.tally(pd.DataFrame({'a': [1, 0], 'b': 0}), 'a', outcome2='b', rows='1-2').to_dict('list')",
    "dict.fromkeys(citables_tools.tally(pd.DataFrame({'a': [1, 0]}), 'a', where='a=1').attrs)",
    "citables_tools.tally(pd.DataFrame({'a': list('YNY'), 'b': [0, '0', 5]}), 'a', by='b').n.tolist()",
    "citables.binomial(['Y', 'N', 'N']).estimate",
]
LINES = [
    "binomial 3 20 --level 90% --method blaker --json",
    "binomial 3 20 --method shortest_randomized --y 0.3 --json",
    "poisson 7 --exposure 2000 --side upper --json",
    "negative-binomial 7 40 --method moved_score --c 0.4 --json",
    "compare 20 --methods lco,wilson --level 0.9 --json",
    "plan --rate 95% --failures 1 --json",
    "plan --width 0.3 --p 0.2 --method wilson --json",
    "survival 16 23 38 --at 20 --json",
    "survival counts.csv --column years --json",
    "annotate counts.csv --x cured --n treated --level 90 --level 95",
    "annotate counts.csv --x cured --failures lost --method stevens --seed 1",
    "annotate counts.csv --x cured --exposure years --per 1000 --side upper",
    "table --n 2-3 --levels 90,95 --digits 3 --format csv",
    "table --distribution poisson --x 0-2 --format csv",
    "binomial 3/20 --alpha 0.1 --null 40 --per 100 --json",
    "hypergeometric 3 20 100 --json",
    "tally counts.csv --x cured --n treated",
    "difference 41/70 25/68 --json",
    "rate-ratio 41 28010 15 19017 --side lower --json",
    "table --method chan_zhang --n 3 --n2 2 --x2 1 --format csv",
    "table --n 25,50 --x 0-1 --side upper --matrix --percent --format csv",
    "paired-difference 12 3 80 --method bonett_price --json",
    "tally counts.csv --outcome site --success Lyon --frequency treated --id site",
    "annotate counts.csv --x cured --n treated --x2 lost --n2 5000 --contrast odds-ratio",
]


COMPARING = "difference", "ratio", "odds_ratio", "rate_ratio"


def method_calls():
    """Each spelling of each method, in the tables and beyond them."""
    for method in citables.methods():
        draw = ", y=0.3" if method.randomized else ""
        rest = {"hypergeometric": ", 200", "paired_difference": ", 200"}.get(
            method.distribution, ", 4, 9" if method.distribution in COMPARING else ""
        )
        for name in (method.name, *method.aliases):
            for cell in (f"7, 20{rest}", f"41, 130{rest}, level=0.93"):
                yield f"citables.{method.distribution}({cell}, method={name!r}{draw}).to_dict()"


def evaluate(call):
    result = eval(call, {"np": np, "pd": pd, **PACKAGES})
    return json.loads(json.dumps(result, default=lambda array: array.tolist()))


def printed(line):
    out = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        assert main(line.split()) == 0
    out.seek(0)
    return out.read()


def output(line):
    """A command's JSON or CSV, as data. It runs in the current folder."""
    Path("counts.csv").write_text(COUNTS)
    text = printed(line)
    if "--json" in line:
        return json.loads(text)
    return pd.read_csv(io.StringIO(text)).drop(columns="data_version", errors="ignore").to_dict("list")


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed(f"{command} --help"))))


def commands():
    return re.findall(r"^    ([a-z-]+)\s", printed("--help"), re.M)


def signature(name):
    """A function's parameters as name: [position or None, default], and the public attributes of a class."""
    package, _, member = name.partition(".")
    thing = getattr(PACKAGES[package], member)
    if inspect.isclass(thing):
        names = {*dir(thing), *(name for kind in thing.__mro__ for name in inspect.get_annotations(kind))}
        return dict.fromkeys(sorted(name for name in names if not name.startswith("_")))
    return {
        name: [at if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else None]
        + ([] if parameter.default is parameter.empty else [parameter.default])
        for at, (name, parameter) in enumerate(inspect.signature(thing).parameters.items())
    }


def record():
    names = [f"{package}.{name}" for package in PACKAGES for name in PACKAGES[package].__all__]
    return {
        "signatures": {name: signature(name) for name in names},
        "flags": {command: flags(command) for command in commands()},
        "calls": {call: evaluate(call) for call in (*CALLS, *method_calls())},
        "lines": {line: output(line) for line in LINES},
    }


if __name__ == "__main__":
    import tempfile

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        sections = record()
    parts = (
        f'"{section}": {{\n' + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        for section, entries in sections.items()
    )
    with Path(__file__).with_name(f"{citables.__version__}.json").open("x") as file:
        file.write("{\n" + "\n},\n".join(parts) + "\n}\n}\n")
