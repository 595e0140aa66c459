"""What a user would write with pandas and statsmodels in place of `citables annotate` and `citables tally`."""

import pandas as pd
from statsmodels.stats.proportion import proportion_confint


def _read(path: str) -> pd.DataFrame:
    if path.endswith(".jsonl"):
        return pd.read_json(path, lines=True)
    return pd.read_stata(path) if path.endswith(".dta") else pd.read_csv(path)


def _save_with_limits(counts: pd.DataFrame, out: str) -> None:
    counts["estimate"] = counts["x"] / counts["n"]
    counts["lower"], counts["upper"] = proportion_confint(counts["x"], counts["n"], method="beta")
    counts.to_csv(out, index=False)


def _by_site(subjects: pd.DataFrame) -> pd.DataFrame:
    return subjects.groupby("site")["cured"].agg(x="sum", n="count").reset_index()


def annotate(path: str, out: str) -> None:
    _save_with_limits(_read(path), out)


def tally(path: str, out: str) -> None:
    _save_with_limits(_by_site(_read(path)), out)


def tally_units(path: str, out: str) -> None:
    """A subject is cured if any of its rows says so."""
    subjects = _read(path).groupby(["site", "id"])["cured"].max().reset_index()
    _save_with_limits(_by_site(subjects), out)
