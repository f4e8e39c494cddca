"""Climate factors, what the gauges say of them, and the risk over a design life."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, to_arrow
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_depth, check_return_period, whole_minutes
from rarerain._estimation.climate.allowances import Allowance, rates_at, warmed
from rarerain._estimation.climate.risk import DesignLife
from rarerain._estimation.climate.sensitivity import region_of, sensitivity_of
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._sql_functions.question import Question, number, positive, simulation_choices
from rarerain._statistics.arrays import Floats, Ints
from rarerain._status import Status
from rarerain._terms.typed import typed_hours, typed_rarity
from rarerain._terms.warming import Warming, checked_kelvin, checked_year, typed_rates

_LONGEST_LIFE_YEARS = 1000


def climate_factor(duration_hours: pa.Array, warming_k: pa.Array, rates: pa.Array) -> Columns:
    """The factor (1 + a / 100) ** warming_k, for a rate a in per cent a kelvin (ARR 4.2, book 1, chapter 6)."""
    hours, kelvin = whole_minutes(argument(duration_hours, "duration_hours")) / 60, _kelvins(warming_k)
    factors = np.full(len(hours), np.nan)
    for (text,), rows in alike_rows(rates):
        if (own := typed_rates(text)) == "local":
            raise ArgumentError("Local rates need a place. Give them to design_estimate, whose result has the factor.")
        factors[rows] = np.exp(kelvin[rows] * rates_at(own, hours[rows])[0]) + 0 * hours[rows]
    return {"value": factors}


class BatchAllowances:
    """The allowances that the rows of one batch ask for. Each row may have its own."""

    def __init__(
        self, warming_k: pa.Array, scenario: pa.Array, year: pa.Array, rates: pa.Array, percent: pa.Array
    ) -> None:
        self._kelvin, self._years = _kelvins(warming_k), argument(year, "year")
        for one in np.unique(self._years[~np.isnan(self._years)]):
            checked_year(one, "year")
        kinds = (to_arrow(np.isnan(values), "boolean") for values in (self._kelvin, self._years))
        self._groups, self._found = list[tuple[Warming, Ints]](), dict[str, Any]()
        for (name, rate, uplift, no_kelvin, no_year), rows in alike_rows(scenario, rates, percent, *kinds):
            kelvin, when = None if no_kelvin else self._kelvin[rows[0]], None if no_year else self._years[rows[0]]
            if warming := Warming.asked(kelvin, name, when, rate, uplift):
                self._groups.append((warming, rows))

    def find(self, rows: Ints, estimator: Estimator, basis: Basis, asked: Asked, depth_mm: Floats) -> None:
        """For the rows of the batch that share a method, whose questions and depths these are."""
        for warming, members in self._groups:
            both, at, _ = np.intersect1d(rows, members, assume_unique=True, return_indices=True)
            amounts = np.nan_to_num(self._years if warming.scenario else self._kelvin)[both]
            for name, values in (
                Allowance(estimator, basis, warming).columns(asked.where(at), depth_mm[at], amounts).items()
            ):
                self._found.setdefault(name, np.full(len(self._years), np.nan, values.dtype))[both] = values

    def applied_to(self, estimates: Columns) -> Columns:
        """The estimates with the factors found so far. Rows that asked for no warming are left as they are."""
        if not self._found:
            return estimates
        is_warmed, found = ~np.isnan(self._found["climate_factor"]), warmed(estimates, self._found)
        return (
            found
            | {name: np.where(is_warmed, found[name], values) for name, values in estimates.items()}
            | {"unadjusted_mm": np.where(is_warmed, estimates["depth_mm"], np.nan)}
        )


def _kelvins(column: pa.Array) -> Floats:
    """A batch, in which NULL is allowed."""
    values = argument(column, "warming_k")
    if len(given := values[~np.isnan(values)]):
        checked_kelvin(given.min())
        checked_kelvin(given.max())
    return values


def climate_sensitivity(
    duration_hours: Any, radius_km: Any, level: Any, resamples: Any, seed: Any, **arguments: Any
) -> Columns:
    """One row: the change in the nearby gauges' maxima, in per cent for each kelvin of global warming."""
    question = Question.parse(method=None, duration_hours=_hours(duration_hours), **arguments)
    chosen = question.basis.settings.limits.changed({} if level is None else {"level": level})
    radius, draws = positive(radius_km, "radius_km"), simulation_choices(resamples, seed, "resamples", 9999)
    if math.isnan(question.latitude + question.longitude + question.duration_hours):
        return _rows([{"status": Status.MISSING_ARGUMENT}])
    archive = question.estimator.archive
    if question.minutes not in archive.minutes:
        return _rows([{"status": Status.NO_MAXIMA_OF_DURATION}])
    region = region_of(archive.records(question.minutes, question.basis.as_of), question.place, radius)
    return _rows(
        [sensitivity_of(archive.warming, region, chosen.level, *draws) if region else {"status": Status.TOO_FEW_YEARS}]
    )


def design_life_risk(
    duration_hours: Any,
    first_year: Any,
    last_year: Any,
    return_period: Any,
    depth_mm: Any,
    chance: Any,
    **arguments: Any,
) -> Columns:
    """For each climate, the chance that a depth in mm is passed at least once in a span of years.

    It is 1 less the product over those years of (1 - 1 / T), where T is the depth's return period in that year.
    """
    years = np.arange(checked_year(first_year, "first_year"), checked_year(last_year, "last_year") + 1)
    if not 0 < len(years) <= _LONGEST_LIFE_YEARS:
        raise ArgumentError(f"last_year must be first_year or later, and within {_LONGEST_LIFE_YEARS:,} years of it.")
    allowance = {name: arguments.pop(name) for name in ("warming_k", "scenario", "rates", "allowance_percent")}
    question = Question.parse(duration_hours=_hours(duration_hours), **arguments)
    place = question.latitude, question.longitude, question.duration_hours
    life = DesignLife(
        question.estimator, question.basis, place, years, *_what_is_given(return_period, depth_mm, chance)
    )
    series, climates = question.estimator.archive.warming, dict[str, Warming | None]({"no warming": None})
    unusable: list[dict[str, Any]] = []
    if (allowance["warming_k"], allowance["allowance_percent"]) != (None, None):
        warming = Warming.asked(**allowance, year=None if allowance["scenario"] is None else last_year)
        climates["the allowance" if allowance["warming_k"] is None else f"{allowance['warming_k']:+g} K"] = warming
    elif allowance["scenario"] is not None:
        name = series.scenario(str(allowance["scenario"]), years).name
        climates[name] = Warming.asked(None, name, last_year, allowance["rates"])
    else:
        typed_rates(allowance["rates"])
        for one in (one for one in series.scenarios.values() if one.years[0] <= years[0] <= one.years[-1]):
            if series.gap_at_join(one):
                unusable.append({"climate": one.name, "status": Status.OTHER_BASELINE})
            else:
                climates[one.name] = Warming.asked(None, one.name, last_year, allowance["rates"])
    return _rows([*({"climate": name, **life.row(warming)} for name, warming in climates.items()), *unusable])


def _what_is_given(return_period: Any, depth_mm: Any, chance: Any) -> tuple[float, float, float]:
    if [return_period, depth_mm, chance].count(None) != 2:
        raise ArgumentError("Give one of return_period, depth_mm and chance.")
    years = math.nan if return_period is None else typed_rarity(return_period).return_period
    check_return_period(years)
    check_depth(depth := number(depth_mm, "depth_mm"))
    if chance is not None and not 0 < number(chance, "chance") < 1:
        raise ArgumentError(f"chance must be between 0 and 1, such as 0.1 for 10%, not {chance}.")
    return years, depth, number(chance, "chance")


def _hours(duration: Any) -> float | None:
    return None if duration is None else typed_hours(duration)


def _rows(found: list[dict[str, Any]]) -> Columns:
    names = dict.fromkeys(name for row in found for name in row)
    is_text = {name: name in ("climate", "climate_source", "verdict") for name in names}
    return {
        name: np.array([row.get(name, np.nan) for row in found], object if is_text[name] else None) for name in names
    }
