"""The project as a whole: what the packages hold, and the light installs."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import venv
import zipfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest
import yaml

import citables
import citables_generator
import citables_tools
from citables._references import YEAR
from folders import contents

ROOT = Path(__file__).parent.parent
SHIPPED = ROOT / "data/citables_data"


@pytest.mark.parametrize(
    ("query", "unwanted"),
    [
        ("3, 20", {"numpy", "citables_generator._methods", "hashlib", "dataclasses"}),
        ("3, 2000", {"pandas", "pyarrow", "joblib", "scipy.stats", "scipy.optimize"}),
    ],
)
def test_a_query_imports_only_what_it_needs(query, unwanted):
    program = f"import sys, citables; citables.binomial({query}); print(*sys.modules)"
    assert not unwanted & set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_one_version_and_one_licence():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert citables.__version__ == citables_generator.__version__ == version
    assert f"version: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["preferred-citation"]
    assert (cited["version"], cited["year"]) == (version, YEAR)
    assert (ROOT / "LICENSE").read_bytes() == (ROOT / "scripts/citables_tools/_folders/archive/LICENSE").read_bytes()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-d", folder], cwd=ROOT, check=True)
    return folder


def shipped_files():
    return {name: content for name, content in contents(SHIPPED).items() if "__pycache__" not in name}


def test_the_sdist_holds_the_tables(built):
    with tarfile.open(next(built.glob("*.tar.gz"))) as sdist:
        names = {name.partition("data/citables_data/")[2] for name in sdist.getnames()}
    assert shipped_files().keys() <= names


def test_the_wheel_installs_with_no_index_as_the_readme_says(built, tmp_path):
    (line,) = re.findall(r"`(pip install --no-index [^`]+)`", (ROOT / "README.md").read_text("utf-8"))
    (wheel,) = built.glob("*.whl")
    *words, name = line.split()
    assert wheel.match(name)
    venv.create(tmp_path / "env")
    pip = [sys.executable, "-m", "pip", "--isolated", "--python", tmp_path / "env"]
    subprocess.run([*pip, *words[1:], "--no-compile", wheel], check=True, cwd=tmp_path)
    answer = subprocess.check_output([tmp_path / "env/bin/citables", "binomial", "3", "20"], cwd=tmp_path, text=True)
    assert "0.0421694 to 0.372203" in answer
    assert "lco (table)" in answer


@pytest.fixture(scope="module")
def light(built):
    """The two light installs, by kind: what `pip install --no-deps` unpacks, and the single file."""
    with zipfile.ZipFile(next(built.glob("*.whl"))) as wheel:
        wheel.extractall(built / "unpacked")
    return {"wheel": built / "unpacked", "pyz": citables_tools.archive(out=built / "citables.pyz")}


@pytest.fixture(scope="module")
def python_3_9():
    """The oldest Python that citables.pyz promises, from PATH or from pyenv."""
    versions = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    for path in filter(None, (shutil.which("python3.9"), *versions.glob("3.9.*/bin/python"))):
        if subprocess.run([path, "--version"], capture_output=True).stdout.startswith(b"Python 3.9"):
            return path
    pytest.skip("Python 3.9 is not installed")


@pytest.fixture(params=["wheel", "pyz", "pyz on 3.9"])
def bare(request, light):
    """Runs a command line, or a program, in a light install with nothing but the standard library."""
    kind, _, older = request.param.partition(" on ")
    python = [request.getfixturevalue("python_3_9") if older else sys.executable, "-I", "-S", "-B", "-X", "utf8"]

    def call(line="", program="import runpy; runpy.run_module('citables', run_name='__main__')"):
        start = ["-c", f"import sys; sys.path.insert(0, {str(light[kind])!r})\n{program}"]
        words = [*python, *([light[kind]] if line and kind == "pyz" else start), *line.split()]
        return subprocess.run(words, capture_output=True, encoding="utf-8")

    return call


EVERY_CELL = """
import array, hashlib, json, citables
digests = {}
for method in (method for method in citables.methods() if method.tabulated):
    ask, values = getattr(citables, method.distribution), array.array("d")
    for run in method.tabulated:
        for n in range(run["n"][0], run["n"][1] + 1):
            for x in range((n if run["x_max"] is None else run["x_max"]) + 1):
                terms = {"level": run["level"], "method": method.name, **run["parameters"]}
                for second in [{"x2": x2} for x2 in range(run["x2_max"] + 1)] if "x2_max" in run else [{}]:
                    values.extend(ask(x, n, **terms, **second))
    digests[f"{method.distribution}/{method.name}"] = hashlib.sha256(values).hexdigest()
assert citables.performance(20).source == "table"
print(json.dumps(digests))
"""


@pytest.mark.parametrize("bare", ["wheel"], indirect=True)
def test_bare_python_answers_every_shipped_cell_as_pyarrow_reads_it(bare, light):
    before = contents(light["wheel"])
    found = json.loads(bare(program=EVERY_CELL).stdout)
    assert len(found) == len(list(SHIPPED.glob("*/*.parquet"))) - len(list(SHIPPED.glob("performance/*")))
    for name, digest in found.items():
        limits = pq.read_table(SHIPPED / f"{name}.parquet").to_pandas()[["lower", "upper"]]
        assert hashlib.sha256(limits.to_numpy().tobytes()).hexdigest() == digest
    assert contents(light["wheel"]) == before


def test_the_single_file_holds_the_same_tables(light):
    with zipfile.ZipFile(light["pyz"]) as packed:
        assert all(packed.read(f"citables_data/{name}") == content for name, content in shipped_files().items())


def test_the_single_file_can_hold_other_tables(run, python_3_9):
    run("generate --methods rmse,wilson --n 12,150 --levels 0.93 --jobs 1 --out T")
    run("archive T -o own.pyz --jobs 1")
    assert Path("own.pyz").stat().st_size < sum(map(len, contents(Path("T")).values())) + 2e6
    stored = pq.read_table("T/binomial/rmse.parquet").to_pandas().query("n == 12 and x == 3")
    shutil.rmtree("T")

    def answer(line):
        return json.loads(subprocess.check_output([python_3_9, "-I", "-S", "own.pyz", *line.split(), "--json"]))

    found = answer("binomial 3 12 --method rmse --level 0.93")
    assert (found["source"], found["lower"], found["upper"]) == ("table", stored.lower.item(), stored.upper.item())
    assert answer("binomial 3 20")["source"] == "computed"
    assert b"same bytes: " in subprocess.check_output([sys.executable, "own.pyz", "verify", "--jobs", "1"])


def test_bare_python_computes_what_no_table_has(bare):
    program = """
import json, citables
answers = [
    citables.binomial(77, 812),
    citables.binomial(0, 299, side="upper"),
    citables.binomial([3, 77], [20, 812], level=0.6827, method="blaker"),
    citables.poisson([1234, 5], 2.5),
    citables.negative_binomial(500, 40),
    citables.hypergeometric(3, 200, 54321),
    citables.difference([41, 0], 70, 25, 68),
    citables.odds_ratio(41, 70, 25, 68),
    citables.rate_ratio(41, 28010, 15, 19017),
]
limits = [limit for answer in answers for end in answer for limit in (end if isinstance(end, list) else [end])]
print(json.dumps(limits))
"""
    full = subprocess.check_output([sys.executable, "-c", program])
    found = json.loads(bare(program=program).stdout)
    assert found == pytest.approx(json.loads(full), rel=1e-10, abs=0)
    assert found[3] == pytest.approx(1 - 0.05 ** (1 / 299), rel=1e-10)


LIGHT_LINES = [
    "binomial 3 20",
    "binomial 77 812",
    "binomial 0 299 --side upper",
    "difference 3/12 20/30 --method chan_zhang",
    "ratio 41/70 25/68",
    "table --distribution odds-ratio --n 2",
    "compare 20",
    "methods",
    "cite lco --bibtex",
    "table --n 5,601 --format csv --digits 6",
    "survival 1 2 3 --level 0.6827",
    "plan --rate 0.01",
]


def test_bare_python_runs_the_light_commands(bare, run):
    for line in LIGHT_LINES:
        assert bare(line).stdout == run(line), line
    assert bare("table --n 2 -o light.csv").returncode == 0
    run("table --n 2 -o full.csv")
    assert Path("light.csv").read_bytes() == Path("full.csv").read_bytes()


def test_bare_python_says_what_to_install_for_the_rest(bare, run):
    heavy = "generate --out T", "verify", "plot length 5 -o f.png", "archive -o a.zip", "plan --width 0.1"
    for line in ("binomial 77 812 --method rmse", *heavy):
        refusal = bare(line)
        assert (refusal.returncode, refusal.stderr.count("\n")) == (2, 1), refusal.stderr
        assert "is not installed" in refusal.stderr
        assert "pip install" in refusal.stderr
    assert not any(Path().iterdir())


@pytest.mark.parametrize("bare", ["pyz on 3.9"], indirect=True)
def test_the_oldest_python_is_told_that_a_heavy_method_needs_a_later_one(bare):
    assert "needs Python 3.11" in bare("difference 4/70 2/16 --method chan_zhang").stderr


@pytest.mark.parametrize("bare", ["pyz on 3.9"], indirect=True)
def test_every_command_has_its_help_on_the_oldest_python(bare):
    program = "from citables_tools import _cli\nfor name in _cli.commands(): _cli.parser_for(name).format_help()"
    assert bare(program=program).stderr == ""
