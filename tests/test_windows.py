"""What Windows does differently, as far as it can be imitated on any system."""

import errno
import io
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import citables
from citables_generator import replacing
from citables_tools._cli import main

ROOT = Path(__file__).parent.parent


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no checkout")
def test_a_clone_that_converts_line_ends_has_the_same_bytes(program, tmp_path):
    def git(*words):
        identity = "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
        subprocess.run([program("git"), *identity, *words], cwd=tmp_path, check=True, capture_output=True)

    files = "LICENSE", ".ci/run", "scripts/run", "lookup/citables/__init__.py", "generator/citables_generator/_lazy.py"
    files += "data/citables_data/SHA256SUMS", "tests/data/format1/manifest.json", ".gitattributes"
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, tmp_path / name)
    git("init")
    git("add", ".")
    git("commit", "-m", "A sample")
    git("clone", "-c", "core.autocrlf=true", ".", "clone")
    for name in files:
        assert (tmp_path / "clone" / name).read_bytes() == (ROOT / name).read_bytes().replace(b"\r\n", b"\n"), name


class ClosedPipe(io.RawIOBase):
    refuses = True

    def writable(self):
        return True

    def write(self, content):
        if self.refuses:
            raise OSError(errno.EINVAL, "Invalid argument")
        return len(content)


@pytest.mark.parametrize(
    "line",
    ["binomial 3 20", "methods --json", "table --n 1-60", "table --n 1-60 --format csv", "annotate c.csv --x x --n n"],
)
def test_a_closed_pipe_is_an_invalid_argument(run, monkeypatch, line):
    Path("c.csv").write_text("x,n\n" + "3,20\n" * 2000)
    pipe = ClosedPipe()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BufferedWriter(pipe), "cp1252"))
    run(line, status=141)
    assert run.err == ""
    pipe.refuses = False


def test_any_other_invalid_argument_is_reported(run, monkeypatch):
    monkeypatch.setattr(citables, "methods", lambda _: ClosedPipe().write(b""))
    assert run("methods", status=2) == "citables: Invalid argument\n"


def test_a_read_only_target_is_refused_and_nothing_is_left(tmp_path, monkeypatch):
    def unless_read_only(change):
        def attempt(*paths):
            if not os.stat(paths[-1]).st_mode & stat.S_IWUSR:
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            change(*paths)

        return attempt

    target = tmp_path / "limits.csv"
    target.write_bytes(b"old")
    target.chmod(0o444)
    monkeypatch.setattr(os, "replace", unless_read_only(os.replace))
    monkeypatch.setattr(os, "unlink", unless_read_only(os.unlink))
    with pytest.raises(PermissionError) as refusal, replacing(target) as temporary:
        temporary.write_bytes(b"new")
    assert refusal.value.filename == str(target)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"limits.csv": b"old"}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
@pytest.mark.parametrize("kind", ["csv", "markdown", "latex"])
def test_a_redirected_table_is_the_saved_one(tmp_path, monkeypatch, kind, encoding):
    words = ["table", "--n", "2", "--method", "shortest_clopper_pearson", "--format", kind]
    assert main([*words, "-o", str(tmp_path / "saved")]) == 0
    out = io.TextIOWrapper(io.BytesIO(), encoding, newline="\r\n")
    monkeypatch.setattr(sys, "stdout", out)
    assert main(words) == 0
    assert out.buffer.getvalue() == (tmp_path / "saved").read_bytes()
