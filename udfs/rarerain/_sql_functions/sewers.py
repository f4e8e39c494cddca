"""What a series of rain does to a sewer."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, by_row, groups_of
from rarerain._errors import ArgumentError
from rarerain._sql_functions.question import number, positive
from rarerain._statistics.arrays import Floats
from rarerain._statistics.overflows import Sewer, water_balance
from rarerain._status import Status

_HOURS_A_YEAR = 8766
_MOST_STEPS = 50_000_000
_GREATEST = {"runoff_coefficient": 1, "rise_hours": 48}


def sewer_overflows(rows: pa.Array, arguments: pa.Array) -> Columns:
    """The water balance of a sewer in mm, and its overflows a year, for each series (Witter 1984, section 2.5.3)."""
    return by_row(map(_overflows, groups_of(rows, 2), map(json.loads, arguments.to_pylist())))


def _overflows(table: Floats, given: dict[str, Any]) -> dict[str, Any]:
    hours = positive(given.pop("step_hours"), "step_hours")
    sizes = {name: number(value, name) for name, value in given.items()}
    for name, value in sizes.items():
        if value < 0 or value > _GREATEST.get(name, 1e6):
            raise ArgumentError(f"{name} must be from 0 to {_GREATEST.get(name, 1e6):,.0f}, not {value:g}.")
    if np.isnan(sum(sizes.values())) or len(table) < 2:
        return {"status": Status.TOO_FEW_VALUES if len(table) < 2 else Status.MISSING_ARGUMENT}
    if 0 < sizes["dry_weather_mm_h"] >= sizes["pump_mm_h"]:
        raise ArgumentError(
            "pump_mm_h must be above dry_weather_mm_h, which it carries too, or the sewer never empties."
        )
    seconds, depths_mm = table.T
    steps = (seconds - seconds[0]) / (3600 * hours)
    if np.abs(steps - steps.round()).max() > 0.01 or np.diff(steps).min().round() != 1 or steps[-1] > _MOST_STEPS:
        raise ArgumentError(
            f"The times must be those of one gauge, {hours:g} h apart but for gaps. Group by gauge_id, choose one step "
            "with `where step_hours = 1`, and give any other step as step_hours."
        )
    if depths_mm.min() < 0:
        raise ArgumentError(f"depth_mm must not be negative, but one is {depths_mm.min():g}.")
    rain_mm = np.zeros(round(steps[-1]) + 1)  # The sewer drains through a gap, which counts towards no year.
    rain_mm[steps.round().astype(np.int64)] = depths_mm
    sewer = Sewer(
        sizes["storage_mm"],
        hours * sizes["pump_mm_h"],
        hours * sizes["dry_weather_mm_h"],
        sizes["runoff_coefficient"],
        sizes["depression_mm"],
        hours / 24 * sizes["evaporation_mm_day"],
        sizes["rise_hours"] / hours,
    )
    found, years = water_balance(rain_mm, sewer), len(table) * hours / _HOURS_A_YEAR
    is_whole = years >= 0.9 and len(table) >= 0.8 * len(rain_mm)
    yearly = {"overflows_per_year": found["overflows"] / years, "overflow_mm_per_year": found["overflow_mm"] / years}
    return found | yearly | {"years": years, "status": Status.OK if is_whole else Status.PART_OF_YEARS}
