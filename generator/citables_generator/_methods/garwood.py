"""Garwood (1936): the exact equal-tailed limits for a Poisson mean."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods.clopper_pearson import exact_lower_limit

poisson = assemble.poisson(exact_lower_limit)
