"""The climate factor of each depth asked for, and depths with that factor applied."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._estimation.climate.sensitivity import arr_rates, local_slope
from rarerain._estimation.duration_curves import DurationCurves
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._estimation.fitter import Fitter
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.climate.factors import behind_places, drawn_towards, lifts, log_factors, log_rates
from rarerain._statistics.climate.published import ARR_HOURS, CLAUSIUS_CLAPEYRON_PERCENT_PER_K
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._terms.warming import FACTOR_COLUMNS, ByDuration, Warming

_ROWS_AT_A_TIME = 2**15
_RATE_WORDS = {
    "arr": "the rates of ARR 4.2",
    "clausius_clapeyron": f"the Clausius-Clapeyron rate of {CLAUSIUS_CLAPEYRON_PERCENT_PER_K}% a kelvin",
    "local": "the gauges' own rates, drawn towards those of ARR 4.2",
}


def rates_at(rates: str | ByDuration, hours: Floats) -> Floats:
    """The rate ln(1 + a / 100) at each duration, for a in per cent a kelvin.

    The rows are the centre and the two ends of the range, which differ only for ARR's rates.
    """
    if rates in ("arr", "local"):
        return arr_rates(hours)
    own = rates if isinstance(rates, ByDuration) else ByDuration((24,), (CLAUSIUS_CLAPEYRON_PERCENT_PER_K,))
    return np.tile(log_rates(*own, hours), (3, 1))


def bends_of(warming: Warming | None) -> list[int]:
    """The durations in minutes between which the log factor runs straight."""
    own = warming and (warming.allowance_percent or warming.rates)
    hours = own.hours if isinstance(own, ByDuration) else ARR_HOURS if own in ("arr", "local") else ()
    return [round(60 * one) for one in hours]


def knots_of(held: Ints, warming: Warming | None) -> Ints:
    """The durations held and the bends among them, in minutes."""
    return np.union1d(held, np.clip(bends_of(warming), held[0], held[-1])).astype(np.int64)


def warmed(columns: Mapping[str, Any], allowance: Mapping[str, Any]) -> dict[str, Any]:
    """Every depth among the columns times the factor, with the factor's own columns and the unadjusted depth."""
    factor = allowance["climate_factor"]
    scaled = {name: values * factor for name, values in columns.items() if name.endswith("_mm")}
    return {**columns, **scaled, **allowance, "unadjusted_mm": columns["depth_mm"]}


@dataclass(frozen=True)
class Allowance:
    """The climate factors of one allowance: (1 + a / 100) ** K, for K kelvin (ARR 4.2, book 1, chapter 6).

    For a scenario, K is its warming in the year, less that which the records already hold. A factor is raised where the
    warmed durations would otherwise disagree.
    """

    estimator: Estimator
    basis: Basis
    warming: Warming

    def columns(
        self, asked: Asked, depth_mm: Floats, amounts: Floats | None = None, counted: Flags | None = None
    ) -> dict[str, Any]:
        """The factor with its range, the warming in kelvin, the records' mean year and the source in words.

        For the rows that have a depth. `amounts` gives each its own warming_k or year.

        Those `counted` in readings lie on no curve, so they are not made to agree across durations.
        """
        warming, found = self.warming, np.full((len(FACTOR_COLUMNS), len(depth_mm)), np.nan)
        amounts = np.full(len(depth_mm), warming.year or warming.warming_k or 0.0) if amounts is None else amounts
        distinct, of_row = np.unique(amounts, return_inverse=True)
        sources, answered = np.array([*map(self.source, distinct)], object), np.flatnonzero(~np.isnan(depth_mm))
        for start in range(0, len(answered), _ROWS_AT_A_TIME):
            rows = answered[start : start + _ROWS_AT_A_TIME]
            found[:, rows] = self._factors(
                asked.where(rows), amounts[rows], True if counted is None else ~counted[rows]
            )
        return dict(zip(FACTOR_COLUMNS, found, strict=True)) | {
            "climate_source": np.broadcast_to(sources, len(depth_mm)) if len(sources) == 1 else sources[of_row]
        }

    @cached_property
    def _fitter(self) -> Fitter:
        fitter = self.estimator.fitter(self.basis)
        assert fitter, "there is a depth"
        return fitter

    @cached_property
    def _knots(self) -> Floats:
        """In minutes."""
        return knots_of(self._fitter.minutes, self.warming).astype(float)

    def source(self, amount: float | None) -> str:
        """In words, for one warming_k or year, or for a scenario as a whole."""
        warming = self.warming
        if warming.allowance_percent:
            return f"an allowance of {warming.allowance_percent.in_words}"
        rates = (
            f"your own rate a kelvin, of {warming.rates.in_words}"
            if isinstance(warming.rates, ByDuration)
            else _RATE_WORDS[warming.rates]
        )
        if warming.scenario is None:
            return f"a rise of {amount:g} K, with {rates}"
        series = self.estimator.archive.warming
        scenario = series.scenario(warming.scenario, np.array([amount] if amount else []))
        return f"{scenario.name}{f' in {amount:.0f}' if amount else ''} ({series.origin_of(scenario)}), with {rates}"

    def _factors(self, asked: Asked, amounts: Floats, on_curve: Flags | bool) -> list[Floats]:
        places, of_row = np.unique(asked.latitude + 1j * asked.longitude, return_inverse=True)
        vectors, minutes = unit_vectors(places.real.copy(), places.imag.copy()), np.rint(60 * asked.duration_hours)
        rates, centred_on = self._rates(vectors, of_row), np.full((1, 1), np.nan)
        kelvin = np.broadcast_to(1.0 if self.warming.allowance_percent else amounts[:, None], (3, len(amounts), 1))
        if self.warming.scenario is not None:
            own_k, centred_on = self._of_records(vectors)[:, of_row]
            kelvin = (
                self.estimator.archive.warming.scenario(self.warming.scenario, amounts).at(amounts)[:, :, None] - own_k
            )
        at_asked = _Between(self._knots, minutes)
        centre, spans = kelvin[0] * rates[0], np.log(self._knots)
        lift = np.zeros(len(minutes))
        if len(spans) > 1:
            fitter = self._fitter
            curves = DurationCurves(
                fitter.method, fitter.minutes, fitter.fits(asked.latitude, asked.longitude), minutes
            )
            depths = np.log(curves.consistent_mm(variate_of(asked.return_period)))
            lift = on_curve * lifts(depths, np.log(fitter.minutes), centre, spans, np.log(minutes))
        logs = log_factors(at_asked(kelvin), at_asked(rates))
        factor, lower, upper = np.exp(logs - logs[0] + at_asked(centre) + lift)
        ends = [np.where(upper > lower, end, np.nan) for end in (lower, upper)]
        return [
            factor,
            *ends,
            at_asked(kelvin[0]) * (np.nan if self.warming.allowance_percent else 1),
            at_asked(centred_on),
        ]

    def _rates(self, places: Floats, of_row: Any) -> Floats:
        """By end of the range, row and knot. There is one row if all places share it."""
        rates = rates_at(self.warming.allowance_percent or self.warming.rates, self._knots / 60)[:, None]
        if self.warming.rates != "local":
            return rates
        series, fitter = self.estimator.archive.warming, self._fitter
        slopes = np.array([[local_slope(series, held, place) for held in fitter.records.values()] for place in places])
        return drawn_towards(rates, *self._at_knots(slopes.transpose(2, 0, 1), fills_gaps=False))[:, of_row]

    def _of_records(self, places: Floats) -> Floats:
        """By place and knot: the warming that the records behind the index already hold, and their mean year."""
        series, means = self.estimator.archive.warming, []
        for minutes in self._fitter.minutes:
            records = self._fitter.method.index(minutes).records
            if not len(records.lengths):
                means.append(np.full((2, len(places)), np.nan))
                continue
            own = (
                np.array([series.of_water_years(records.years), records.years])
                @ ~np.isnan(records.depths_mm.T)
                / records.lengths
            )
            means.append(
                behind_places(records.locations, records.lengths, own, places, self.basis.settings.index.radius_km)
            )
        return self._at_knots(np.stack(means, axis=2), fills_gaps=True)

    def _at_knots(self, values: Floats, fills_gaps: bool) -> Floats:
        """From the durations held, on the last axis. A gap may take the value of the next duration that has one."""
        for column in [*range(values.shape[2] - 2, -1, -1)] * fills_gaps:
            values[..., column] = np.where(np.isnan(values[..., column]), values[..., column + 1], values[..., column])
        for column in [*range(1, values.shape[2])] * fills_gaps:
            values[..., column] = np.where(np.isnan(values[..., column]), values[..., column - 1], values[..., column])
        where = _Between(self._fitter.minutes.astype(float), self._knots)
        return values[..., where.below] * (1 - where.share) + values[..., where.above] * where.share


class _Between:
    """Straight lines against the log duration."""

    def __init__(self, knots: Floats, minutes: Floats) -> None:
        position = np.interp(np.log(minutes), np.log(knots), np.arange(len(knots)))
        self.below, self.above, self.share = np.floor(position).astype(int), np.ceil(position).astype(int), position % 1
        self._shape = len(minutes), len(knots)

    def __call__(self, values: Floats) -> Floats:
        """Each row's value at its own duration. The last two axes are the rows and the knots."""
        values, rows = np.broadcast_to(values, (*values.shape[:-2], *self._shape)), np.arange(len(self.share))
        return values[..., rows, self.below] * (1 - self.share) + values[..., rows, self.above] * self.share
