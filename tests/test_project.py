"""The project as a whole: which way imports run, what the packages hold, and the light installs."""

import ast
import hashlib
import json
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import citables
import citables_generator
from folders import contents

ROOT = Path(__file__).parent.parent
SHIPPED = ROOT / "data/citables_data"


def imports(package, *, eager):
    """The libraries that each module imports: at any time, or as soon as it is imported itself."""
    for path in next(ROOT.glob(f"*/{package}")).rglob("*.py"):
        tree = ast.parse(path.read_text())
        for node in tree.body if eager else ast.walk(tree):
            names = [node.module] if isinstance(node, ast.ImportFrom) else []
            names += [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            yield from ((path.name, name.split(".")[0]) for name in names)


def beyond_the_standard_library(package, *, eager=False):
    return {
        (file, name) for file, name in imports(package, eager=eager) if name not in {package, *sys.stdlib_module_names}
    }


def test_imports_run_one_way():
    assert not list(imports("citables_data", eager=False))
    generator = {name for _, name in beyond_the_standard_library("citables_generator")}
    assert generator == {"numpy", "scipy", "pyarrow", "joblib", "distributed", "flint"}
    lookup = {name for _, name in beyond_the_standard_library("citables")}
    assert lookup == {"citables_data", "citables_generator", "numpy", "pandas"}
    assert beyond_the_standard_library("citables", eager=True) == {
        ("_tables.py", "citables_data"),
        ("_ndarrays.py", "numpy"),
    }


@pytest.mark.parametrize(
    ("query", "unwanted"),
    [
        ("3, 20", {"numpy", "citables_generator", "hashlib"}),
        ("3, 2000", {"pandas", "pyarrow", "joblib", "scipy.stats", "scipy.optimize"}),
    ],
)
def test_a_query_imports_only_what_it_needs(query, unwanted):
    program = f"import sys, citables; citables.binomial({query}); print(*sys.modules)"
    assert not unwanted & set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_one_version_and_one_licence():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert citables.__version__ == citables_generator.__version__ == version
    assert f"version: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert (ROOT / "LICENSE").read_bytes() == (ROOT / "scripts/citables_tools/_archive/LICENSE").read_bytes()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-d", folder], cwd=ROOT, check=True)
    return folder


def test_the_sdist_holds_the_tables(built):
    with tarfile.open(next(built.glob("*.tar.gz"))) as sdist:
        names = {name.partition("data/citables_data/")[2] for name in sdist.getnames()}
    assert {name for name in contents(SHIPPED) if "__pycache__" not in name} <= names


EVERY_CELL = """
import array, hashlib, json, sys
sys.path.insert(0, sys.argv[1])
import citables
digests = {}
for method in citables.methods():
    ask, values = getattr(citables, method.distribution), array.array("d")
    for run in method.tabulated:
        for n in range(run["n"][0], run["n"][1] + 1):
            for x in range((n if run["x_max"] is None else run["x_max"]) + 1):
                values.extend(ask(x, n, level=run["level"], method=method.name, **run["parameters"]))
    digests[f"{method.distribution}/{method.name}"] = hashlib.sha256(values).hexdigest()
assert citables.binomial([1, 2], 5).upper[1] == citables.binomial(2, 5).upper
assert citables.performance(20).source == "table"
print(json.dumps(digests))
"""


@pytest.mark.parametrize("kind", ["wheel", "pyz"])
def test_bare_python_answers_every_shipped_cell_as_pyarrow_reads_it(kind, built, run):
    if kind == "wheel":
        zipfile.ZipFile(next(built.glob("*.whl"))).extractall("light")
    else:
        run("archive -o light.pyz")
    (place,) = Path().iterdir()
    before = contents(Path())
    bare = [sys.executable, "-I", "-S", "-B"]
    found = json.loads(subprocess.check_output([*bare, "-c", EVERY_CELL, place]))
    assert len(found) == 48
    for name, digest in found.items():
        limits = pq.read_table(SHIPPED / f"{name}.parquet").to_pandas()[["lower", "upper"]]
        assert hashlib.sha256(limits.to_numpy().tobytes()).hexdigest() == digest
    assert contents(Path()) == before


def test_the_single_file_runs_the_light_commands_and_explains_the_rest(run):
    run("archive -o citables.pyz")

    def bare(line):
        return subprocess.run(
            [sys.executable, "-I", "-S", "citables.pyz", *line.split()], capture_output=True, text=True
        )

    for line in ("binomial 3 20", "compare 20", "methods", "table --n 5 --format csv", "survival 1 2 3"):
        assert bare(line).stdout == run(line)
    miss = bare("binomial 3 2000")
    assert miss.returncode == 2
    assert all(part in miss.stderr for part in ("n 1 to 500 at 0.95", "pip install ."))
    for line in ("generate --out T", "verify", "plot length 5 -o f.png", "annotate f --x a --n b", "archive -o a.zip"):
        assert "is not installed" in bare(line).stderr
        assert bare(f"{line.split()[0]} --help").returncode == 0
