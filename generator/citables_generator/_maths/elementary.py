"""Elementary functions that give the same bits on every processor.

NumPy chooses its `exp` and `log` by the vector instructions it finds, and the choices differ in the last
place. `scipy.special` always calls the C library, so tables built on two machines agree byte for byte.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats: TypeAlias = NDArray[np.float64]
Rows: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def exp(value: Floats | float) -> Floats:
    return np.asarray(special.inv_boxcox(value, 0.0))


def log(value: Floats | float) -> Floats:
    return np.asarray(special.boxcox(value, 0.0))


def log1p(value: Floats | float) -> Floats:
    return np.asarray(special.boxcox1p(value, 0.0))


def z_of(alpha: float) -> float:
    """The normal 1 − α/2 quantile."""
    return abs(float(special.ndtri(alpha / 2)))


def log1p_gap(v: Floats) -> Floats:
    """v − log(1 + v), without the cancellation near 0."""
    s = v / (2 + v)
    series = np.zeros_like(s)
    for odd in range(21, 1, -2):
        series = (series + 1 / odd) * s * s
    return np.where(np.abs(v) < 0.25, s * (v - 2 * series), v - log1p(v))


def _stirling_series(a: Floats) -> Floats:
    w = 1 / (a * a)
    return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - w / 1188) * w) * w) * w) / a


def mean_log(first: Floats, count: Floats) -> Floats:
    """The mean of log k over `count` whole numbers from `first` on.

    A difference of log-gammas would lose eight digits at 10^7, so Stirling's series is differenced instead.
    """
    end = first + count
    rest = (first - 0.5) * log1p(count / first) + (_stirling_series(end) - _stirling_series(first))
    mean = log(end) - 1 + rest / count
    small = first < 16
    if small.any():
        mean[small] = (special.gammaln(end[small]) - special.gammaln(first[small])) / count[small]
    return mean


def ragged(first: Floats | Rows, count: Floats | Rows) -> tuple[Rows, Floats]:
    """The ranges first … first + count − 1 laid end to end, as (which range, value)."""
    sizes = count.astype(np.intp)
    owner = np.repeat(np.arange(sizes.size), sizes)
    return owner, (first[owner] + (np.arange(owner.size) - (np.cumsum(sizes) - sizes)[owner])).astype(float)
