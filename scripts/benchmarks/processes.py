"""Running a program in a new process, of the full install or the light one."""

import os
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path

#: A last statement for a program, which prints its peak memory in KiB.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def python(program: str, scratch: str, interpreter: object = sys.executable) -> str:
    """Run a program with compiled bytecode at hand, as after an installation. A first run compiles it."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": scratch}
    return subprocess.check_output([str(interpreter), "-c", program], env=environment, text=True, cwd=scratch)


def command(*words: str) -> str:
    """The program that does what `citables` does with these words, and fails if that does."""
    return f"from citables_tools._cli import main; assert main({list(words)}) == 0"


@cache
def light_interpreter(scratch: str) -> Path:
    """The Python of an environment with nothing but citables in it."""
    folder = Path(scratch, "light")
    venv.create(folder, symlinks=True)
    places = (Path(__file__).resolve().parents[2] / name for name in ("lookup", "data", "generator", "scripts"))
    next(folder.glob("lib/*/site-packages")).joinpath("citables.pth").write_text("\n".join(map(str, places)))
    return folder / "bin/python"
