"""The declarations, the mathematics, and the building and checking of tables. Internal: use `citables`.

This is the package's one door. Beyond the declarations, each name is imported on first use, since most of them need
NumPy or pyarrow.
"""

from typing import TYPE_CHECKING

from citables_generator._catalogue import DISTRIBUTIONS, METHODS, OF_ONE_COUNT, PARAMETERS, find
from citables_generator._catalogue.distribution import Distribution, Quantity
from citables_generator._catalogue.method import Method
from citables_generator._format import FIGURES, FORMAT_VERSION, PAGE_ROWS, TooNewError, unsealed
from citables_generator._lazy import imported_on_use

__version__ = "1.4.0"

if TYPE_CHECKING:
    from citables_generator._atomic import replacing
    from citables_generator._distributions.families_precise import chance_of_at_most
    from citables_generator._format.entries import Footer, Maker, Manifest, MethodEntry, RunEntry, TableEntry
    from citables_generator._numerics.numbers import Reals
    from citables_generator._performance.figures import (
        coverage,
        expected_length,
        figures,
        min_coverage,
        sterne_pieces,
        y_star,
    )
    from citables_generator._performance.laws import chances
    from citables_generator._tables.build import build, size_of
    from citables_generator._tables.errors import FolderError, WorkerError
    from citables_generator._tables.grid import FIGURED, PERFORMANCE, Grid, Layout, Run, union
    from citables_generator._tables.manifest import (
        MANIFEST,
        SUMS,
        checksum_lines,
        grid_of,
        manifest_files,
        read_manifest,
    )
    from citables_generator._tables.provenance import made_by, maker_of, package_files
    from citables_generator._tables.report import DIFFERENT, VERDICTS, Report
    from citables_generator._tables.sums import Change, other_changes
    from citables_generator._tables.verify import verify
    from citables_generator._tables.workers import pool
else:
    _OFFERED = {
        "_atomic": ["replacing"],
        "_distributions.families_precise": ["chance_of_at_most"],
        "_format.entries": ["Footer", "Maker", "Manifest", "MethodEntry", "RunEntry", "TableEntry"],
        "_performance.figures": [
            "coverage",
            "expected_length",
            "figures",
            "min_coverage",
            "sterne_pieces",
            "y_star",
        ],
        "_performance.laws": ["chances"],
        "_tables.build": ["build", "size_of"],
        "_tables.report": ["DIFFERENT", "VERDICTS", "Report"],
        "_tables.errors": ["FolderError", "WorkerError"],
        "_tables.grid": ["FIGURED", "PERFORMANCE", "Grid", "Layout", "Run", "union"],
        "_tables.manifest": ["MANIFEST", "SUMS", "checksum_lines", "grid_of", "manifest_files", "read_manifest"],
        "_tables.provenance": ["made_by", "maker_of", "package_files"],
        "_tables.sums": ["Change", "other_changes"],
        "_tables.verify": ["verify"],
        "_tables.workers": ["pool"],
    }
    __getattr__ = imported_on_use(__name__, _OFFERED)
