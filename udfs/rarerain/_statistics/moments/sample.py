"""Sample LH-moments (Wang 1997). With eta = 0 they are Hosking's L-moments."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import inline_kernel, kernel, vector_kernel
from rarerain._statistics.elementary import padded, rank_by_counting

MAX_ETA = 4
_LONGEST_RANKED_BY_COUNTING = 160


@inline_kernel
def from_expected_maxima(e: int, m1: float, m2: float, m3: float, m4: float) -> tuple[float, float, float, float]:
    """Give the first four LH-moments from the expected largest of e + 1 to e + 4 values (Wang 1997)."""
    return (
        m1,
        (e + 2) / 2 * (m2 - m1),
        (e + 3) / 6 * ((e + 4) * (m3 - m2) - (e + 2) * (m2 - m1)),
        (e + 4)
        / 24
        * ((e + 6) * (e + 5) * (m4 - m3) - 2 * (e + 5) * (e + 3) * (m3 - m2) + (e + 3) * (e + 2) * (m2 - m1)),
    )


@vector_kernel
def ranked_moments(ascending: Floats, eta: int) -> tuple[float, float, float, float]:
    """Give the LH-moments l1 to l4 of a sorted sample, in its unit. l_r is NaN with fewer than eta + r values.

    The i-th smallest of n values is the largest in a share C(i - 1, m - 1) / C(n, m) of the subsets of m.
    """
    n = len(ascending)
    if n <= eta:
        return math.nan, math.nan, math.nan, math.nan
    top = ascending[n - 1]  # Measuring from here makes the higher moments of equal values exactly zero.
    s1 = s2 = s3 = s4 = 0.0
    for below in range(n):
        term = ascending[below] - top
        for k in range(MAX_ETA):
            term *= below - k if k < eta else 1
        s1 += term
        s2 += term * (below - eta)
        s3 += term * (below - eta) * (below - eta - 1)
        s4 += term * (below - eta) * (below - eta - 1) * (below - eta - 2)
    ways = 1.0
    for k in range(eta + 1):
        ways *= n - k
    spare = n - eta - 1
    l1, l2, l3, l4 = from_expected_maxima(
        eta,
        (eta + 1) * s1 / ways,
        (eta + 2) * s2 / (ways * spare),
        (eta + 3) * s3 / (ways * spare * (spare - 1)),
        (eta + 4) * s4 / (ways * spare * (spare - 1) * (spare - 2)),
    )
    return (
        l1 + top,
        l2 if spare > 0 else math.nan,
        l3 if spare > 1 else math.nan,
        l4 if spare > 2 else math.nan,
    )


@kernel
def row_moments(ranked: Floats, lengths: Ints, eta: int) -> Floats:
    """Give l1 to l4 of each row of sorted, padded samples, in their unit."""
    moments = np.empty((len(lengths), 4))
    for row, length in enumerate(lengths):
        moments[row, 0], moments[row, 1], moments[row, 2], moments[row, 3] = ranked_moments(ranked[row, :length], eta)
    return moments


@kernel
def group_moments(values: Floats, offsets: Ints, etas: Ints) -> tuple[Ints, Floats]:
    """Give the count and l1 to l4 of each unsorted group, skipping NaN. An infinite value makes l1 infinite.

    Group g is `values[offsets[g] : offsets[g + 1]]`.
    """
    counts, moments = np.zeros(len(etas), np.int64), np.full((len(etas), 4), np.nan)
    longest = 0
    for group in range(len(etas)):
        longest = max(longest, offsets[group + 1] - offsets[group])
    present, ascending = np.empty(padded(longest)), np.empty(padded(longest))
    ranks = np.empty(padded(longest), np.int64)
    for group in range(len(etas)):
        n = infinite = 0
        for value in values[offsets[group] : offsets[group + 1]]:
            present[n] = value
            n += not math.isnan(value)
            infinite += math.isinf(value)
        counts[group] = n
        if infinite:
            moments[group, 0] = np.inf
            continue
        if n <= _LONGEST_RANKED_BY_COUNTING:
            _sort_by_counting(present[: padded(n)], n, ranks, ascending)
        else:
            present[:n].sort()
            present, ascending = ascending, present
        l1, l2, l3, l4 = ranked_moments(ascending[:n], etas[group])
        moments[group, 0], moments[group, 1], moments[group, 2], moments[group, 3] = l1, l2, l3, l4
    return counts, moments


@vector_kernel
def _sort_by_counting(values: Floats, count: int, ranks: Ints, out: Floats) -> None:
    """Sort the first `count` values into `out`, by counting how many lie below each."""
    rank_by_counting(values, count, ranks)
    for i in range(len(values)):
        out[i] = -math.inf
    for i in range(count):
        out[ranks[i]] = values[i]
    largest = -math.inf
    for i in range(count):  # Ties left gaps after their first place.
        out[i] = largest = max(out[i], largest)
