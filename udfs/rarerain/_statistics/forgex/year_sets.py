"""Sets of up to 64 years, each held in one whole number whose bit i is set if year i is in the set.

`first & second` is then the years that two sets share, and 0 is the empty set. A longer record takes several sets,
one for each block of 64 years.
"""

import numpy as np

from rarerain._statistics.arrays import Flags, Ints
from rarerain._statistics.compiled import inline_kernel
from rarerain._statistics.elementary import whole_log2

YEARS_PER_BLOCK = 64


def year_sets(reported: Flags) -> Ints:
    """From a table of gauges by years, a table of gauges by blocks."""
    gauges, years = reported.shape
    whole_blocks = np.zeros((gauges, years + -years % YEARS_PER_BLOCK), np.bool_)
    whole_blocks[:, :years] = reported
    return np.packbits(whole_blocks, axis=1, bitorder="little").view("<i8")


@inline_kernel
def split_earliest(years: int) -> tuple[int, int]:
    """The set of the earliest year alone, and the set of the rest. Both are empty if `years` is."""
    rest = years & (years - 1)  # Taking 1 away clears the lowest set bit, and changes none above it.
    return years ^ rest, rest


@inline_kernel
def only_year(years: int) -> int:
    """The year, from 0 to 63, in a set of one."""
    return whole_log2(abs(float(years)))  # The last year's bit is the number's sign.
