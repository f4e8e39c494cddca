"""Elementary operations, written so that loops over them vectorise.

A loop that calls the C library's exp or log runs one element at a time. Those here are plain arithmetic,
and good to a few units in the last place.
"""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, vector_kernel

# The compiler's vectorised loops take up to this many elements in one turn.
_LANES = 32

# A float's bits are a sign, a power of two to which 1023 has been added, and 52 bits of fraction.
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))

_LN2 = math.log(2)
# ln 2 in two parts. The first ends in zero bits, so its multiples are exact.
_LN2_HIGH, _LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10

# Coefficients from the highest power down, for Horner's rule: of exp(r) in r, and of 2 atanh(z) / z in z squared.
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, -1, -1))
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))


@inline_kernel
def exp(x: float) -> float:
    """e to the power of a finite x, held between exp(-700) and exp(700).

    With x = n ln 2 + r, for a whole n and a small r, it is 2 to the n times the Taylor series of exp(r).
    """
    x = min(max(x, -700.0), 700.0)
    twos = np.rint(x * (1 / _LN2))
    rest = (x - twos * _LN2_HIGH) - twos * _LN2_LOW
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * rest + coefficient
    # More processors can vectorise a conversion to 32 bits than one to 64.
    bits_of_power = (np.int64(np.int32(twos)) + _EXPONENT_BIAS) << _FRACTION_BITS
    return series * np.int64(bits_of_power).view(np.float64)


@inline_kernel
def log(x: float) -> float:
    """The natural logarithm of a finite x of at least 1e-307.

    The bits of x give it as 2 to the n times m, with m between the square roots of 1/2 and 2. Then ln x is
    n ln 2 + 2 atanh(z), where z = (m - 1) / (m + 1) is small.
    """
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> _FRACTION_BITS
    near_one = np.int64(bits - (twos << _FRACTION_BITS)).view(np.float64)
    z = (near_one - 1) / (near_one + 1)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (z * z) + coefficient
    return np.int32(twos) * _LN2 + z * series


@inline_kernel
def whole_log2(x: float) -> int:
    """The logarithm to base 2 of an x of 1 or more, rounded down. It is read from the bits of x."""
    return int(np.float64(x).view(np.int64) >> _FRACTION_BITS) - _EXPONENT_BIAS


@vector_kernel
def rank_by_counting(values: Floats, count: int, ranks: Ints) -> None:
    """Fill `ranks` with how many of the first `count` values are smaller than each. Tied values share a rank.

    For samples as short as gauge records, this is faster than a sort. Both arrays must be `padded`, and the padding
    of `values` is overwritten with infinity. Each pass compares all the values with four of them.
    """
    for i in range(len(values)):
        values[i], ranks[i] = values[i] if i < count else math.inf, 0
    for start in range(0, count, 4):
        first, second, third, fourth = values[start], values[start + 1], values[start + 2], values[start + 3]
        for i in range(len(values)):
            value = values[i]
            ranks[i] += int(first < value) + int(second < value) + int(third < value) + int(fourth < value)


@inline_kernel
def padded(count: int) -> int:
    """`count` rounded up to whole vectors, so that a loop of that length never ends one element at a time."""
    return (count + _LANES - 1) // _LANES * _LANES
