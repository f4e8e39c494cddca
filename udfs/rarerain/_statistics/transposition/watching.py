"""What a network of gauges sees of storms.

Each gauge stands for the ground that is nearest to it, up to 25 km away. A gauge is as likely to lie on any part of a
storm as on another, so on average these cells hold the true area above each depth. A smooth surface through the gauges
does not: it rises to the wettest total at one point alone, and so leaves out nearly all of the heaviest rain.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import least_squares

from rarerain._statistics.arrays import Flags, Floats

WATCHED_KM = 25
# Wilson and Foufoula-Georgiou (1990) fit storms of 8 inches or more as far out as the isohyet of 3.
_EDGE_SHARE = 3 / 8
_FEWEST_CELLS, _MOST_AREAS = 3, 24


class Ground(NamedTuple):
    """The ground on which a catalogue's storms could have been seen, in small parts."""

    latitude: Floats
    longitude: Floats
    area_km2: Floats
    watched_share: Floats
    """Of the catalogue's years."""

    @property
    def watched_km2(self) -> Floats:
        """The area of each part, times the share of the years in which it was watched."""
        return self.area_km2 * self.watched_share

    def where(self, chosen: Flags) -> "Ground":
        """Give the chosen parts alone."""
        return Ground(*(column[chosen] for column in self))


def cell_areas_km2(gauges_km: Floats) -> Floats:
    """Give the area that is nearest to each gauge and within 25 km of it. Gauges at one spot share theirs."""
    spots, spot_of, sharing = np.unique(gauges_km.round(2), axis=0, return_inverse=True, return_counts=True)
    cells = shapely.buffer(shapely.points(spots), WATCHED_KM, quad_segs=6)
    if len(spots) > 1:
        frame = shapely.box(*shapely.total_bounds(cells))
        nearest = shapely.voronoi_polygons(shapely.multipoints(spots), extend_to=frame, ordered=True)
        cells = shapely.intersection(shapely.make_valid(shapely.get_parts(nearest)), cells)
    return (shapely.area(cells) / sharing)[spot_of.ravel()]


def depth_area_of_cells(areas_km2: Floats, totals_mm: Floats) -> tuple[Floats, Floats]:
    """Give the areas in km2 of the wettest cells together, and the mean depth in mm over each.

    They run to the first cell beyond the storm's edge, and to three cells at least. Many are thinned to a few.
    """
    order = np.argsort(-totals_mm, kind="stable")
    enclosed, volumes = (np.cumsum(one[order]) for one in (areas_km2, areas_km2 * totals_mm))
    count = min(max(int(np.sum(totals_mm >= _EDGE_SHARE * totals_mm.max())) + 1, _FEWEST_CELLS), len(order))
    kept = np.unique(np.geomspace(1, count, _MOST_AREAS).round().astype(np.int64)) - 1
    return enclosed[kept], np.minimum.accumulate(np.minimum(volumes / enclosed, totals_mm.max()))[kept]


def fit_cells(areas_km2: Floats, depths_mm: Floats) -> tuple[float, float, float]:
    """Fit the centre depth in mm, k and n of d = d0 exp(-k A^n) to an area of 0 and those of `depth_area_of_cells`.

    The fit is to the depths themselves, and not to their logs, so that the wettest cell counts: the area near the
    centre decides every rare depth. The peak between the gauges is not guessed at. The cells hold its rain on average
    already, and in simulation adding it made rare depths up to half as large again.
    """
    centre_mm, areas, shares = depths_mm[0], areas_km2[1:], depths_mm[1:] / depths_mm[0]
    if len(areas) < _FEWEST_CELLS:
        return centre_mm, math.nan, math.nan
    weights = np.sqrt(np.diff(areas_km2) / areas)  # Each doubling of the area counts alike.

    def misfit(trial: Floats) -> Floats:
        """Give the weighted errors in the share of the centre depth, for ln(k A^n) at the widest area and n."""
        return weights * (np.exp(-np.exp(trial[0]) * (areas / areas[-1]) ** trial[1]) - shares)

    log_decay, n = least_squares(misfit, [-1, 0.6], bounds=([-5, 0.1], [3, 1.5])).x
    return centre_mm, math.exp(log_decay) / areas[-1] ** n, n
