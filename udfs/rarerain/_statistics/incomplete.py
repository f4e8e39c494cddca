"""Records that hold the large storms of incomplete years, without bias.

Such a storm was found by watching for longer than the one year that it fills, as a historical flood is. So the
values as large as it are ranked among all the years watched, and the rest share out the years that remain
(after Hirsch and Stedinger 1987).
"""

from collections.abc import Iterator

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.moments.sample import ranked_moments, row_moments
from rarerain._statistics.records import Records


def plotting_variates(records: Records) -> Iterator[tuple[int, Floats]]:
    """Yield each gauge that has such storms, with the Gumbel variates of its ascending maxima.

    They are Gringorten's, for ranks within the years watched.
    """
    for gauge, body, tail, years in _parted(records):
        spread = (np.arange(len(body)) + 0.5) * (years - len(tail)) / max(len(body), 1) + 0.5
        ranks = np.concatenate([spread, years - np.arange(len(tail))[::-1]])
        yield gauge, -np.log(-np.log((ranks - 0.44) / (years + 0.12)))


def record_moments(records: Records, eta: int) -> Floats:
    """Give each gauge's first four LH-moments in mm, from its filled record where it has such storms."""
    moments = row_moments(records.ranked_mm, records.lengths, eta)
    for gauge, filled in filled_records(records):
        moments[gauge] = ranked_moments(filled, eta)
    return moments


def filled_records(records: Records) -> Iterator[tuple[int, Floats]]:
    """Yield each gauge that has such storms, with an ascending sample in mm that is as long as the years watched.

    The lesser maxima are stretched by interpolation to fill the years that the larger ones leave.
    """
    for gauge, body, tail, years in _parted(records):
        if len(body):
            count = max(round(years) - len(tail), len(body))
            filled = np.interp((np.arange(count) + 0.5) * len(body) / count - 0.5, np.arange(len(body)), body)
            yield gauge, np.concatenate([filled, tail])


def _parted(records: Records) -> Iterator[tuple[int, Floats, Floats, float]]:
    """Yield each such gauge, its maxima below the least of those storms, the rest of them, and the years watched."""
    if records.stands_for_years is None:
        return
    for gauge in np.flatnonzero((records.stands_for_years > 0).any(axis=1)).tolist():
        storms, ranked = records.stands_for_years[gauge] > 0, records.ranked_mm[gauge, : records.lengths[gauge]]
        split = np.searchsorted(ranked, records.depths_mm[gauge, storms].min())
        years = len(ranked) + (records.stands_for_years[gauge, storms] - 1).sum()
        yield gauge, ranked[:split], ranked[split:], float(years)
