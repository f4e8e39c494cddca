"""Whole curves at many places, in a form that plain SQL can read."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rarerain._estimation.climate.allowances import Allowance, knots_of
from rarerain._estimation.duration_curves import DurationCurves
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.durations import between, bracket
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.polylines import straight_pieces
from rarerain._terms.warming import Warming

# They cover these return periods, and any beyond that the settings ask for.
_SHORTEST_YEARS, _LONGEST_YEARS = 1.2, 10_000
_PLACES_AT_A_TIME = 2000


def curve_pieces(
    estimator: Estimator, basis: Basis, latitude: Floats, longitude: Floats, warming: Warming | None
) -> Iterator[dict[str, Any]]:
    """The columns of internal.curve_pieces, with `place` for the site."""
    fitter = estimator.fitter(basis)
    assert fitter, "a store without maxima has nothing to refit"
    periods = *basis.settings.estimates.return_periods, _SHORTEST_YEARS, _LONGEST_YEARS
    knots = knots_of(fitter.minutes, warming)
    for first in range(0, len(latitude), _PLACES_AT_A_TIME):
        place = latitude[first : first + _PLACES_AT_A_TIME], longitude[first : first + _PLACES_AT_A_TIME]
        curves = _Curves(estimator, basis, place, knots, warming)
        for pieces in straight_pieces(curves.depths_mm, len(place[0]), *variate_of([min(periods), max(periods)])):
            minutes = {
                "minutes": knots[pieces.duration],
                "next_minutes": np.append(knots[1:], knots[-1] + 1)[pieces.duration],
            }
            yield pieces._asdict() | minutes | {"place": first + pieces.place}


class _Curves:
    def __init__(
        self, estimator: Estimator, basis: Basis, place: tuple[Floats, Floats], knots: Ints, warming: Warming | None
    ) -> None:
        fitter = estimator.fitter(basis)
        assert fitter
        self._fitter, self._fits, self._knots, self._factors = fitter, fitter.fits(*place), knots, None
        if warming:
            count = len(place[0]) * len(knots)
            north, east = (np.repeat(degrees, len(knots)) for degrees in place)
            asked = Asked(north, east, np.tile(knots / 60, len(place[0])), np.full(count, 100.0))
            found = Allowance(estimator, basis, warming).columns(
                asked, np.ones(count), counted=np.ones(count, np.bool_)
            )
            self._factors = found["climate_factor"].reshape(-1, len(knots))

    def depths_mm(self, places: Ints, variates: Floats) -> Floats:
        """The consistent depths at each place's Gumbel variate, with any warming, and a column for each knot."""
        held, knots = self._fitter.minutes, self._knots
        curves = DurationCurves(self._fitter.method, held, self._fits[places], np.full(len(places), held[0]))
        depths = curves.consistent_mm(variates)
        if len(knots) > len(held) or np.isnan(depths).any():
            has = ~np.isnan(depths)
            depths = np.column_stack([between(depths, bracket(has, held, np.full(len(places), one))) for one in knots])
        if self._factors is None:
            return depths
        warmed = depths * self._factors[places]
        floors = [np.fmax.reduce(warmed * np.minimum(one / knots, 1), axis=1) for one in knots]
        return np.column_stack(floors) + 0 * warmed
