"""`citables archive`: pack tables into a ZIP, or write the single-file citables.pyz."""

from __future__ import annotations

import argparse

from citables_tools._cli import folder_options
from citables_tools._common.progress import say
from citables_tools._folders.archive import UnsoundTablesError, archive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    folder_options.add_folder(parser)
    parser.add_argument(
        "-o", "--out", required=True, help="NAME.zip for the archive, or NAME.pyz for a program that holds the tables"
    )
    parser.add_argument("--title", metavar="TEXT", help="the archive's title")
    meaning = 'an author, as "Family, Given", or an organisation without a comma; repeat it for each'
    parser.add_argument("--author", metavar="NAME", action="append", help=meaning)
    parser.add_argument("--doi", help="the DOI that the repository has reserved, such as 10.5281/zenodo.1234567")
    parser.add_argument("--year", help="the year of publication")
    meaning = "the npm package of the pinned Pyodide, as a folder or a .tgz: the page then computes what no table has"
    parser.add_argument("--pyodide", metavar="PATH", help=meaning)
    parser.add_argument("--tables-only", action="store_true", help="leave out the web page and citables.pyz")
    folder_options.add_jobs(parser)
    parser.epilog = (
        'example: citables archive tables -o tables.zip --author "Family, Given" --year 2026\n'
        "example: citables archive tables -o tables.pyz"
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        written = archive(
            arguments.folder,
            arguments.out,
            title=arguments.title,
            author=arguments.author,
            doi=arguments.doi,
            year=arguments.year,
            pyodide=arguments.pyodide,
            tables_only=arguments.tables_only,
            jobs=arguments.jobs,
            progress=True,
        )
    except UnsoundTablesError as error:
        say(f"citables: {error}")
        return 1
    print(f"{written}: {written.stat().st_size / 1e6:,.1f} MB" if written.is_file() else f"{written}: written")
    return 0
