"""After a change to a declaration: python scripts/run.py python scripts/declare.py

It writes the declarations into the shipped manifest, and builds any table of the core grid that is not there at all,
as for a new method. No table is computed again.
"""

from pathlib import Path

import citables_data
from citables_generator import build, read_manifest
from citables_tools._folders.grids import read_grid


def declare(folder: Path) -> list[str]:
    """Returns the names of the new tables."""
    held = read_manifest(folder)["tables"]
    missing = {name: runs for name, runs in read_grid("core").items() if name not in held}
    return build(missing, folder)


if __name__ == "__main__":
    new_tables = declare(Path(citables_data.__file__).parent)
    print(f"The manifest has today's declarations. New tables: {', '.join(new_tables) or 'none'}")
