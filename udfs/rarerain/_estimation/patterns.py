"""The patterns that a storm can take, and the shapes that each gives at a place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.bursts import BurstFinder, Record
from rarerain._statistics.arrays import Floats
from rarerain._statistics.hyetographs.bursts import APART_MINUTES, median_shape, wettest_quarter
from rarerain._statistics.hyetographs.shapes import PUBLISHED, Shape
from rarerain._wording import counted, duration_text

Shapes = tuple[Shape, ...]
ShapesFor = Callable[[Floats, float], Shapes]
"""From a place, as a unit vector, and a return period. Equal shapes are the same objects."""

ENSEMBLE = 10
_FEWEST_STEPS, _FEWEST_OF_A_QUARTILE = 4, 5


def published(name: str, minutes: int) -> ShapesFor:
    """The one published shape of that name, which is the same everywhere. NRCS and NOAA storms must last a day."""
    if name.startswith(("nrcs", "noaa")) and minutes != 1440:
        raise ArgumentError(
            f"{name} is a storm of 24 h, not {duration_text(minutes / 60)}. Ask for that duration, or choose a pattern "
            "that stretches: huff_1 to huff_4, feh_summer or feh_winter."
        )
    return lambda place, return_period: (PUBLISHED[name],)


def observed(name: str, minutes: int, finder: BurstFinder, as_of: int | None) -> ShapesFor:
    """The ten heaviest bursts at the gauges nearby, or the median curve of those that are wettest in one quarter."""

    @cache
    def shapes_of(records: tuple[Record, ...]) -> Shapes:
        heavy = _heavy_storms(finder, records, minutes)
        if name == "observed":
            return tuple(heavy[:ENSEMBLE]) if len(heavy) >= ENSEMBLE else ()
        alike = [shape for shape in heavy if wettest_quarter(shape) == int(name[-1])]
        if len(alike) < _FEWEST_OF_A_QUARTILE:
            return ()
        step = min(record.step_minutes for record in records)
        source = f"the median of the {len(alike)} that are wettest in quarter {name[-1]}, among "
        source += f"{len(heavy)} heavy storms at {counted(len(records), 'gauge')}"
        return (median_shape(alike, minutes // step, source, step),)

    def shapes_at(place: Floats, return_period: float) -> Shapes:
        near = finder.near(place, minutes, _FEWEST_STEPS, as_of)
        return shapes_of(tuple(sorted(near, key=lambda record: record.gauge_id)))

    return shapes_at


@dataclass(frozen=True)
class _Storm:
    rate: float
    """How often a year its gauge has one as heavy."""
    start: int
    shape: Shape


def _heavy_storms(finder: BurstFinder, records: Sequence[Record], minutes: int) -> list[Shape]:
    """Rarest first. A storm that several gauges caught counts once, where it was rarest."""
    storms = []
    for record in records:
        bursts = finder.bursts(record, minutes, trusting=True)
        for rank, (start, readings) in enumerate(zip(bursts.starts, bursts.heavy_readings, strict=False), 1):
            when = str(np.datetime64(int(start), "m")).replace("T", " ")
            source = f"{readings.sum():.1f} mm at gauge {record.gauge_id} from {when}"
            storms.append(
                _Storm(rank / bursts.years, int(start), Shape.of_steps(readings, source, record.step_minutes))
            )
    kept: list[_Storm] = []
    for storm in sorted(storms, key=lambda storm: storm.rate):
        if all(abs(storm.start - other.start) >= max(minutes, APART_MINUTES) for other in kept):
            kept.append(storm)
    return [storm.shape for storm in kept]
