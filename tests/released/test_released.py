"""A program written against any release keeps working: its names, arguments and flags, and what they give."""

import json
from pathlib import Path

import pytest

from released import observe

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))}


def each(section):
    cases = [
        pytest.param(key, value, id=f"{version} {key}")
        for version, release in RELEASES.items()
        for key, value in release.get(section, {}).items()
    ]
    assert cases
    return pytest.mark.parametrize(("asked", "released"), cases)


def assert_kept(found, released):
    """The same types and values, to the precision that is promised. A record may have gained fields."""
    assert type(found) is type(released)
    if isinstance(released, dict):
        for key, value in released.items():
            assert_kept(found[key], value)
    elif isinstance(released, list):
        for pair in zip(found, released, strict=True):
            assert_kept(*pair)
    else:
        assert found == (pytest.approx(released, rel=1e-10, abs=0) if isinstance(released, float) else released)


@each("signatures")
def test_names_and_arguments(asked, released):
    found = observe.signature(asked)
    for name, entry in found.items():
        assert name in released or entry is None or len(entry) == 2 or name == "parameters", f"{name} is now required"
    for name, entry in released.items():
        assert found[name] == entry or found[name][: len(entry)] == entry


@each("flags")
def test_flags(asked, released):
    assert set(released) <= set(observe.flags(asked))


@each("calls")
def test_calls(asked, released):
    assert_kept(observe.evaluate(asked), released)


@each("lines")
def test_commands(asked, released, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_kept(observe.output(asked), released)
