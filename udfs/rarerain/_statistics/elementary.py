"""Elementary operations, written so that loops over them vectorise.

A loop that calls the C library's exp or log runs one element at a time. Those here are plain arithmetic,
and good to a few units in the last place.
"""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, vector_kernel

_LANES = 32

_LN2 = math.log(2)
_LN2_HIGH, _LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, -1, -1))
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))


@inline_kernel
def exp(x: float) -> float:
    """For finite x. The result is held between exp(-700) and exp(700)."""
    x = min(max(x, -700.0), 700.0)
    twos = np.rint(x * (1 / _LN2))
    rest = (x - twos * _LN2_HIGH) - twos * _LN2_LOW
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * rest + coefficient
    return series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64)


@inline_kernel
def log(x: float) -> float:
    """For positive, normal x."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> 52
    near_one = np.int64(bits - (twos << 52)).view(np.float64)
    z = (near_one - 1) / (near_one + 1)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (z * z) + coefficient
    return np.int32(twos) * _LN2 + z * series


@inline_kernel
def count_smaller(values: Floats, value: float) -> int:
    """For samples as short as gauge records, ranking by this beats a sort."""
    smaller = 0
    for i in range(len(values)):
        smaller += values[i] < value
    return smaller


@vector_kernel
def rank_by_counting(values: Floats, count: int, ranks: Ints) -> None:
    """`count_smaller` for each of the first `count` values. Both arrays are `padded`."""
    for i in range(len(values)):
        values[i], ranks[i] = values[i] if i < count else math.inf, 0
    for first in range(0, count, 4):
        a, b, c, d = values[first], values[first + 1], values[first + 2], values[first + 3]
        for i in range(len(values)):
            ranks[i] += int(a < values[i]) + int(b < values[i]) + int(c < values[i]) + int(d < values[i])


@inline_kernel
def padded(count: int) -> int:
    """A length of whole vectors, so that a loop over it never ends one element at a time."""
    return (count + _LANES - 1) // _LANES * _LANES
