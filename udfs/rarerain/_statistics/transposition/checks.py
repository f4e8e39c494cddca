"""Signs that a catalogue is not what its model assumes. Each would change design depths by a quarter or more."""

import numpy as np
import shapely

from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._statistics.transposition.model import Recipe, Storms
from rarerain._status import Status


def catalogue_fault(recipe: Recipe, storms: Storms) -> Status | None:
    """Give the first sign that a catalogue does not suit its recipe, or None. The checks are our own.

    The signs are a threshold far below the least storm, a storm far from all the others, and a region of which the
    storms span less than half of what they should.
    """
    depths, count = storms.centre_mm, len(storms.centre_mm)
    # The least of N exponential values passes this once in 20,000 catalogues.
    if recipe.threshold_mm and count * (depths.min() - recipe.threshold_mm) > 10 * (
        depths.mean() - recipe.threshold_mm
    ):
        return Status.THRESHOLD_TOO_LOW
    if not recipe.region:
        if recipe.ground:  # Its storms lie at gauges, and count only for the ground round those.
            return None
        away = distances_from_middle(storms)
        return Status.STRAY_STORM if away.max() > 4 * np.quantile(away, 0.9, method="lower") + 0.02 else None
    if recipe.centres == "mixed" or (recipe.centres == "uniform" and not recipe.ground):
        hull = shapely.multipoints(recipe.region.project(storms.latitude, storms.longitude)).convex_hull
        usual_share = 1 - 2.7 * np.log(count) / count  # Of a square, within the hull of points spread evenly over it.
        if hull.intersection(recipe.region.shape).area < usual_share / 2 * recipe.region.area_km2:
            return Status.REGION_TOO_WIDE
    return None


def distances_from_middle(storms: Storms) -> Floats:
    """Give each storm's straight distance from the median position of them all, in Earth radii."""
    vectors = unit_vectors(storms.latitude, storms.longitude)
    return np.linalg.norm(vectors - np.median(vectors, axis=0), axis=1)
