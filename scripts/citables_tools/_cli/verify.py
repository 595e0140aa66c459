"""`citables verify`: check a table folder, and prove the coverage of its strict methods."""

from __future__ import annotations

import argparse
from decimal import ROUND_FLOOR

from citables_tools._cli import folder_options
from citables_tools._common.text import aligned, significant
from citables_tools._folders.changes import meaning_of
from citables_tools._folders.verify import Verification, table_faults, verify

_MEANINGS = {
    "same bytes": "this installation writes the very same files",
    "same values": "another version or tool wrote the files, and the values agree to 1e-10",
    "different": "do not use these tables; download them again, or rebuild them with `citables generate`",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    folder_options.add_folder(parser)
    parser.add_argument("--all", action="store_true", help="compute every cell again, not a sample")
    parser.add_argument("--prove", action="store_true", help="prove the coverage of every strict method")
    folder_options.add_jobs(parser)
    parser.epilog = "example: citables verify tables --prove"


def _meaning(found: Verification) -> str:
    if found.faults and not table_faults(found):
        return meaning_of(found._changes)
    sampled = found.ok and any(table.recomputed < table.rows for table in found.tables)
    caveat = ", to judge by a sample (--all takes every cell)" if sampled else ""
    return _MEANINGS[found.verdict] + caveat


def run(arguments: argparse.Namespace) -> int:
    found = verify(
        arguments.folder, everything=arguments.all, prove=arguments.prove, jobs=arguments.jobs, progress=True
    )
    rows = []
    for table in found.tables:
        reach = "" if table.proved_to is None else f" up to {significant(table.proved_to, 4, ROUND_FLOOR)}"
        proof = f"{table.proved:,} procedures proved for every {table.symbol}{reach}"
        recomputed = f"{table.recomputed:,} of {table.rows:,} rows recomputed"
        rows.append((table.name, table.verdict, recomputed, proof if table.proved and not table.faults else ""))
    for line in aligned(rows, "<<><") if rows else ():
        print(line)
    for fault in found.faults:
        print(f"FAULT {fault}")
    print(f"{found.verdict}: {_meaning(found)}")
    return 0 if found.ok else 1
