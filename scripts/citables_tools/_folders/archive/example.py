"""The command that an archive's README shows, which its own tables must answer."""

from citables_generator import Grid, Layout, Run
from citables_tools._common.option import flag


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _lookup(layout: Layout, run: Run) -> str:
    method, keys = layout.method, dict(run.parameters)
    distribution = method.distribution
    last_counts = run.last if run.x_max is None else run.x_max, run.x2_max or 0
    counts = {name: min(3, last) for name, last in zip(distribution.counts, last_counts, strict=False)}
    cell: dict[str, float] = {distribution.size or "n": run.last, **counts, **keys}
    # What the cell lacks is an exposure, and the tables are for exposures of 1.
    values = [_number(cell.get(argument.name, 1)) for argument in distribution.arguments]
    parameters = [f"{flag(name)} {_number(keys[name])}" for name in method.parameters]
    options = f"--method {method.name} --level {run.level}"
    return " ".join([distribution.name.replace("_", "-"), *values, options, *parameters])


def _preference(choice: tuple[Layout, Run]) -> tuple[object, ...]:
    """The usual question comes first, and then the largest n, which the shipped tables are the least likely to have."""
    layout, run = choice
    distribution = layout.method.distribution
    is_default = layout.method.name == distribution.default_method
    return not layout.is_performance, distribution.name == "binomial", is_default, run.level == 0.95, run.last


def example(grid: Grid) -> str:
    """The words that follow the program's name."""
    choices = [(Layout(name), run) for name in sorted(grid) for run in grid[name]]
    if choices:
        layout, run = max(choices, key=_preference)
        if not layout.is_performance:
            return _lookup(layout, run)
        # `compare` takes no parameters.
        if dict(run.parameters).items() <= layout.method.parameters.items():
            return f"compare {run.last} --methods {layout.method.name} --level {run.level}"
    return "methods"
