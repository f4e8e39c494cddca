"""Overflows of a combined sewer, by the bookkeeping of the STORM model (Witter 1984, section 2.5.3).

All quantities are in mm over the drained area, and rates are for one step.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import kernel

# The Soil Conservation Service's triangle lasts this many times its rise.
_BASE_OVER_RISE = 2.67


class Sewer(NamedTuple):
    """A combined sewer and its surface. The pump, the dry-weather flow and evaporation are in mm for each step.

    `rise_steps` is the time to the peak of the unit hydrograph, and 0 means that runoff arrives at once.
    """

    storage_mm: float
    pump_mm: float
    dry_weather_mm: float
    runoff_coefficient: float
    depression_mm: float
    evaporation_mm: float
    rise_steps: float


def water_balance(rain_mm: Floats, sewer: Sewer) -> dict[str, float]:
    """Route a regular series of rain through a sewer, and give the number of overflows and the totals in mm.

    Rain and dry-weather flow together equal what is lost, pumped, overflowed and left (Witter 1984, section 2.5.3).
    """
    runoff_mm = sewer.runoff_coefficient * _net_rain(rain_mm, sewer.depression_mm, sewer.evaporation_mm)
    routed_mm = np.convolve(runoff_mm, _unit_hydrograph(sewer.rise_steps))
    inflow_mm = routed_mm[: len(rain_mm)] + sewer.dry_weather_mm
    overflows, overflow_mm, pumped_mm, stored_mm = _through_storage(inflow_mm, sewer.storage_mm, sewer.pump_mm)
    return {
        "overflows": overflows,
        "overflow_mm": overflow_mm,
        "rain_mm": rain_mm.sum(),
        "dry_weather_mm": sewer.dry_weather_mm * len(rain_mm),
        "lost_mm": rain_mm.sum() - runoff_mm.sum(),
        "pumped_mm": pumped_mm,
        "left_mm": stored_mm + routed_mm[len(rain_mm) :].sum(),
    }


def _unit_hydrograph(rise_steps: float) -> Floats:
    """Give the share of a step's runoff that arrives in that step and in each later one, from a triangle."""
    if not rise_steps:
        return np.ones(1)
    base = _BASE_OVER_RISE * rise_steps
    times = np.minimum(np.arange(math.ceil(base) + 1), base)
    rising, falling = times**2 / (rise_steps * base), 1 - (base - times) ** 2 / ((base - rise_steps) * base)
    return np.diff(np.where(times < rise_steps, rising, falling))


@kernel
def _net_rain(rain_mm: Floats, depression_mm: float, evaporation_mm: float) -> Floats:
    """Give the rain in mm that is left after filling the hollows of the surface, which dry out in rainless steps."""
    net_mm, held_mm = np.zeros(len(rain_mm)), 0.0
    for step, depth_mm in enumerate(rain_mm):
        net_mm[step] = max(held_mm + depth_mm - depression_mm, 0.0)
        held_mm = min(held_mm + depth_mm, depression_mm) if depth_mm else max(held_mm - evaporation_mm, 0.0)
    return net_mm


@kernel
def _through_storage(inflow_mm: Floats, storage_mm: float, pump_mm: float) -> tuple[int, float, float, float]:
    """Give the number of overflows, and the mm that overflowed, were pumped and are left in store.

    Spills count as one overflow until the store has emptied.
    """
    overflows, is_spilling = 0, False
    overflow_mm = pumped_mm = stored_mm = 0.0
    for depth_mm in inflow_mm:
        pumped = min(stored_mm + depth_mm, pump_mm)
        stored_mm += depth_mm - pumped
        pumped_mm += pumped
        if stored_mm > storage_mm + 1e-9:
            overflows += not is_spilling
            overflow_mm, stored_mm, is_spilling = overflow_mm + stored_mm - storage_mm, storage_mm, True
        elif stored_mm <= 1e-9:
            is_spilling = False
    return overflows, overflow_mm, pumped_mm, stored_mm
