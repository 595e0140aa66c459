"""What the page knows before it loads any values: the declarations, and which cells the tables hold."""

from citables import InputError
from citables._door import Procedure, reference_of
from citables_generator import DISTRIBUTIONS, METHODS, PARAMETERS, Manifest, Method


def _bound(method: Method, side: str) -> dict[str, str]:
    """What the lookup does when asked for this method's one-sided bound: which method it uses, or why it refuses."""
    try:
        return {"method": Procedure("", method.distribution.name, method.name, 0.95, side).name}
    except InputError as error:
        return {"refusal": str(error)}


def _method(method: Method) -> dict[str, object]:
    bounds = {side: _bound(method, side) for side in ("lower", "upper")}
    return {**method.describe(), "reference": reference_of(method), "bounds": bounds}


def catalogue(manifest: Manifest) -> dict[str, object]:
    """The declarations come from the code that the page runs. They are not the manifest's, which may be older."""
    return {
        "distributions": [distribution.describe() for distribution in DISTRIBUTIONS.values()],
        "parameters": [parameter.describe() for parameter in PARAMETERS.values()],
        "methods": [_method(method) for method in METHODS],
        "version": manifest["data_version"],
        "tables": {name: {"file": entry["file"], "grid": entry["grid"]} for name, entry in manifest["tables"].items()},
    }
