"""Data as scripts. A page opened from a disk may load those, but may not fetch files."""

import base64
import json


def script(call: str, *arguments: object) -> bytes:
    return f"citables.{call}({', '.join(json.dumps(value, separators=(',', ':')) for value in arguments)});\n".encode()


def loadable(name: str, value: object) -> tuple[str, bytes]:
    """The file from which `citables.load(name)` gets a value."""
    return f"site/{name}.js", script("receive", name, value)


def as_text(content: bytes) -> str:
    return base64.b64encode(content).decode()


def bytes_in(loadable_script: bytes) -> bytes:
    """What `as_text` put into a loadable file. Other content raises ValueError, or gives other bytes."""
    *_, text, _ = loadable_script.rsplit(b'"', 2)
    return base64.b64decode(text)
