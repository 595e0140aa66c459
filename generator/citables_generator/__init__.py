"""The mathematics, and the building and checking of tables. Internal: use `citables` or `citables_tools`.

This is the package's one door. Each name is imported on first use, since most of them need NumPy or pyarrow.
"""

__version__ = "1.1.0"

_OFFERED = {
    "_atomic": ["replacing"],
    "_catalogue": ["DISTRIBUTIONS", "METHODS", "PARAMETERS", "find"],
    "_catalogue.distribution": ["Distribution", "Quantity"],
    "_distributions.acceptance_curves_precise": ["chance_of_at_most"],
    "_catalogue.method": ["Method"],
    "_performance.figures": [
        "chances",
        "coverage",
        "expected_length",
        "figures",
        "min_coverage",
        "sterne_pieces",
        "y_star",
    ],
    "_tables.build": ["build", "size_of"],
    "_tables.checks": ["DIFFERENT", "VERDICTS", "Report"],
    "_tables.errors": ["FolderError", "WorkerError"],
    "_tables.grid": ["FIGURED", "PERFORMANCE", "Grid", "Layout", "Run", "union"],
    "_tables.manifest": ["MANIFEST", "SUMS", "checksum_lines", "grid_of", "read_manifest"],
    "_tables.provenance": ["made_by", "maker_of", "package_files"],
    "_tables.verify": ["verify"],
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from citables_generator._atomic import replacing
    from citables_generator._catalogue import DISTRIBUTIONS, METHODS, PARAMETERS, find
    from citables_generator._catalogue.distribution import Distribution, Quantity
    from citables_generator._catalogue.method import Method
    from citables_generator._distributions.acceptance_curves_precise import chance_of_at_most
    from citables_generator._performance.figures import (
        chances,
        coverage,
        expected_length,
        figures,
        min_coverage,
        sterne_pieces,
        y_star,
    )
    from citables_generator._tables.build import build, size_of
    from citables_generator._tables.checks import DIFFERENT, VERDICTS, Report
    from citables_generator._tables.errors import FolderError, WorkerError
    from citables_generator._tables.grid import FIGURED, PERFORMANCE, Grid, Layout, Run, union
    from citables_generator._tables.manifest import MANIFEST, SUMS, checksum_lines, grid_of, read_manifest
    from citables_generator._tables.provenance import made_by, maker_of, package_files
    from citables_generator._tables.verify import verify
else:

    def __getattr__(name: str) -> object:
        for module, names in _OFFERED.items():
            if name in names:
                return getattr(__import__(f"{__name__}.{module}", fromlist=[name]), name)
        raise AttributeError(f"module {__name__!r} does not offer {name!r}")
