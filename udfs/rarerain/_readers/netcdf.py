"""Station series in NetCDF, in any of the arrangements of the CF conventions' chapter 9."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._errors import InputError, UnrecognisedError
from rarerain._readers import fields, projections
from rarerain._readers.cf import LEAST_FILL, clock_of, moments_of, named_as_rain, numbers_of, opened, said, unit_of_rain
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import parsed_text
from rarerain._readers.quality import Quality
from rarerain._readers.source import Source
from rarerain._readers.units import unit_of
from rarerain._statistics.arrays import Floats, Ints

NAME = "CF NetCDF"
MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
MOST_VALUES = 500_000_000
MOST_STATIONS = 1_000_000
_VALUES_AT_A_TIME = 2**19

_NAMES = {
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
    "easting": ("projection_x_coordinate", "x", "easting"),
    "northing": ("projection_y_coordinate", "y", "northing"),
    "elevation": ("surface_altitude", "height_above_mean_sea_level", "altitude", "elevation", "alt", "elev"),
    "gauge_id": ("timeseries_id", "platform_id", "station_id", "id", "station", "stations", "station_name"),
    "name": ("platform_name", "station_name", "name"),
}


def read(source: Source, job: Job) -> Iterator[Batch]:
    """The stations' places, and then their readings."""
    job.understood["format"], job.line_word = NAME, "value"
    with opened(source, job) as dataset:
        series = _Series(dataset, job)
        yield from series.gauges()
        yield from series.readings()


class _Series:
    def __init__(self, dataset: Any, job: Job) -> None:
        self._dataset, self._job, self._variables = dataset, job, dataset.variables
        self._rain = self._find_rain() if (chosen := self._chosen("depth")) is None else chosen
        self._time = self._find_time() if (chosen := self._chosen("time")) is None else chosen
        if self._rain.size > MOST_VALUES:
            raise job.error(f"it holds more than the limit of {MOST_VALUES:,} values. Split it by station.")
        for name in ("scale_factor", "add_offset"):
            float(getattr(self._rain, name, 0))  # The library would leave a faulty one out, with a mere warning.
        self._station_axis, self._ragged = self._find_stations()
        self._ids = self._find_ids()
        job.understood["columns"] = f"{self._rain.name} as depth, {self._time.name} as time"

    def gauges(self) -> Iterator[Batch]:
        job, count = self._job, len(self._ids)
        is_projected = not self._about("latitude") and bool(job.options.crs)
        axes = [self._about(role) for role in (("easting", "northing") if is_projected else ("longitude", "latitude"))]
        if not all(axes):
            return
        east, north = (numbers_of(axis[0][...]).reshape(count) for axis in axes)
        known = np.flatnonzero(np.isfinite(east) & np.isfinite(north))
        east, north = east[known], north[known]
        if is_projected and len(known):
            east, north = projections.in_degrees(east, north, known + 1, job)
        heights, names = self._about("elevation"), self._about("name")
        metres = numbers_of(heights[0][...]).reshape(count)[known] if heights else None
        yield Batch.of(
            "gauges",
            known + 1,
            gauge_id=self._ids.take(known),
            name=pa.array(map(fields.name_of, self._texts(names[0])), pa.string()).take(known) if names else None,
            latitude=north.round(7),
            longitude=np.where(east > 180, east - 360, east).round(7),
            elevation_m=metres if metres is None or unit_of(said(heights[0], "units")) != "ft" else metres * 0.3048,
            incidental=True,
        )

    def readings(self) -> Iterator[Batch]:
        rain, job = self._rain, self._job
        factor, per_seconds = unit_of_rain(rain, job)
        bounds = self._variables.get(said(self._time, "bounds"))
        job.times_are_exact, job.times_are_utc = bounds is not None, True
        flags, quality, done = self._flags(), Quality(job), 0
        for block in self._blocks():
            values = numbers_of(rain[block]).ravel()
            values = np.where(np.abs(values) < LEAST_FILL, values, np.nan) * factor
            span: Any = round(60 * job.options.step_hours) or None
            if bounds is not None:
                starts, at = (
                    moments_of(self._beside(bounds, block, side), clock_of(bounds, self._time), job) for side in (0, 1)
                )
            else:
                at = moments_of(self._beside(self._time, block), self._time, job)
            known = ~np.isnat(at)  # Stations with fewer times than others are padded.
            if bounds is not None:
                span = np.round((at - starts)[known] / np.timedelta64(1, "m"))
                if not np.all((span >= 1) & (span <= 366 * 1440)):
                    raise job.error(f"the bounds in {bounds.name} do not each span from a minute to a year.")
            values = values[known]
            if per_seconds:
                values = values * (span if span is not None else self._usual_minutes()) * 60 / per_seconds
            yield Batch.of(
                "readings",
                done + 1 + np.flatnonzero(known),
                gauge_id=self._ids.take(self._stations(block)[known]),
                at=at[known],
                span_minutes=span.astype(np.int32) if isinstance(span, np.ndarray) else span,
                depth_mm=values.round(4),
                **(self._marks(flags, quality, block, known) if flags is not None else {}),
            )
            done += len(known)

    def _chosen(self, role: str) -> Any:
        name = next((name for own, name in self._job.options.columns if own == role and name in self._variables), "")
        self._job.columns_found |= {name} - {""}
        return self._variables.get(name)

    def _find_rain(self) -> Any:
        variables = self._variables.values()
        found = named_as_rain(variables)
        if len(found) == 1:
            return self._variables[found[0]]
        names = found or [one.name for one in variables if one.ndim and one.name not in self._dataset.dimensions]
        raise self._job.error(
            f"{'more than one' if found else 'no'} variable is named as rainfall. Choose it with --column.",
            kind=InputError if found else UnrecognisedError,
            fixes=[{"column": [f"depth={name}"]} for name in names[-4:]],
        )

    def _find_time(self) -> Any:
        for variable in sorted(self._variables.values(), key=lambda one: one.name != "time"):
            is_of_rain = variable.ndim and set(variable.dimensions) <= set(self._rain.dimensions)
            if is_of_rain and " since " in said(variable, "units"):
                return variable
        raise self._job.error(f"{self._rain.name} has no times, in units such as `hours since 2000-01-01`.")

    def _find_stations(self) -> tuple[str | None, Any]:
        """The dimension of the stations, and in a ragged file the variable that shares the values among them."""
        axes = self._rain.dimensions
        for variable in self._variables.values():
            if len(axes) == 1 and said(variable, "sample_dimension") == axes[0]:
                return variable.dimensions[0], variable
            if variable.dimensions == axes and said(variable, "instance_dimension"):
                return said(variable, "instance_dimension"), variable
        others = [axis for axis in axes if axis not in self._time.dimensions or self._time.ndim == 2]
        if self._time.ndim == 2:
            described = {
                one.dimensions[0] for one in self._variables.values() if one.ndim == 1 and one.name != one.dimensions[0]
            }
            others = [axis for axis in others if axis in described][:1] or others[:1]
        if len(others) > 1:
            raise self._job.error(
                f"{self._rain.name} is a grid ({', '.join(axes)}), not a series for each station.",
                kind=UnrecognisedError,
            )
        return (others[0] if others else None), None

    def _about(self, role: str) -> list[Any]:
        """The variable that gives something of each station, if there is one."""
        wanted = (self._station_axis,) if self._station_axis else ()
        chosen = self._chosen(role)
        names = (*_NAMES[role], self._station_axis) if role == "gauge_id" else _NAMES[role]
        fitting = [
            one
            for one in self._variables.values()
            if (shape := one.dimensions[:-1] if one.dtype == "S1" else one.dimensions) == wanted
            or (not wanted and len(shape) == 1 and len(self._dataset.dimensions[shape[0]]) == 1)
        ]
        if chosen is not None and any(one is chosen for one in fitting):
            return [chosen]
        labels = [(said(one, "cf_role"), said(one, "standard_name"), one.name.lower()) for one in fitting]
        return [one for name in names for one, own in zip(fitting, labels, strict=True) if name in own][:1]

    def _find_ids(self) -> pa.Array:
        job, count = self._job, len(self._dataset.dimensions[self._station_axis]) if self._station_axis else 1
        if count > MOST_STATIONS:
            raise job.error(f"it holds more than the limit of {MOST_STATIONS:,} stations. Split it.")
        if count == 1 and job.options.gauge_id:
            texts = [job.options.gauge_id]
        elif found := self._about("gauge_id"):
            texts = self._texts(found[0])
        else:
            fix = {"gauge_id": PurePath(job.name).stem} if count == 1 else {"column": ["gauge_id=VARIABLE"]}
            raise job.error(
                "no variable names the stations. Give --gauge-id, or choose one with --column.", fixes=[fix]
            )
        return pa.array(
            [parsed_text(job, None, "a station's id", text, fields.identifier) for text in texts], pa.string()
        )

    def _texts(self, variable: Any) -> list[str]:
        variable.set_auto_chartostring(False)
        values = np.ma.getdata(variable[...])
        if variable.dtype == "S1":
            rows = values.reshape(-1, values.shape[-1] if values.ndim else 1)
            return [row.tobytes().decode(errors="replace").strip("\0 ") for row in rows]
        return [
            str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            for value in values.ravel().tolist()
        ]

    def _blocks(self) -> Iterator[tuple[slice, ...]]:
        shape = (*self._rain.shape, 1)[:2]
        across = max(min(shape[1], _VALUES_AT_A_TIME), 1)
        down = _VALUES_AT_A_TIME // across
        for first in range(0, shape[0], down):
            for second in range(0, shape[1], across):
                block = slice(first, min(first + down, shape[0])), slice(second, min(second + across, shape[1]))
                yield block[: self._rain.ndim]

    def _beside(self, variable: Any, block: tuple[slice, ...], *side: int) -> Floats:
        """A variable's value for each of a block of rain."""
        parts = dict(zip(self._rain.dimensions, block, strict=True))
        own = variable.dimensions[: variable.ndim - len(side)]
        values = numbers_of(variable[(*(parts[axis] for axis in own), *side)])
        return self._spread(values if own == tuple(axis for axis in parts if axis in own) else values.T, own, block)

    def _spread(self, values: Any, axes: tuple[Any, ...], block: tuple[slice, ...]) -> Any:
        sizes = [part.stop - part.start for part in block]
        shape = [size if axis in axes else 1 for axis, size in zip(self._rain.dimensions, sizes, strict=True)]
        return np.broadcast_to(values.reshape(shape), sizes).ravel()

    def _stations(self, block: tuple[slice, ...]) -> Ints:
        if self._ragged is None:
            part = dict(zip(self._rain.dimensions, block, strict=True)).get(self._station_axis, slice(0, 1))
            return self._spread(np.arange(part.start, part.stop), (self._station_axis,), block)
        if said(self._ragged, "sample_dimension"):
            ends = np.cumsum(np.ma.filled(self._ragged[:], 0))
            return np.searchsorted(ends, np.arange(block[0].start, block[0].stop), side="right")
        return np.ma.filled(self._ragged[block], -1).astype(np.int64)

    def _usual_minutes(self) -> float:
        times = np.unique(moments_of(numbers_of(self._time[...]).ravel()[:_VALUES_AT_A_TIME], self._time, self._job))
        gaps, counts = np.unique(np.diff(times[~np.isnat(times)]) / np.timedelta64(1, "m"), return_counts=True)
        if not len(gaps) or counts.max() < 0.9 * counts.sum():
            message = f"{self._rain.name} is a rate. Give the time that each lasted with --step-hours."
            raise self._job.error(message, fixes=[{"step_hours": "HOURS"}])
        return float(gaps[counts.argmax()])

    def _flags(self) -> Any:
        named = (self._variables.get(name) for name in said(self._rain, "ancillary_variables").split())
        return next(
            (one for one in named if hasattr(one, "flag_values") and one.dimensions == self._rain.dimensions), None
        )

    def _marks(self, flags: Any, quality: Quality, block: tuple[slice, ...], known: Any) -> dict[str, Any]:
        codes, words = np.atleast_1d(flags.flag_values).tolist(), said(flags, "flag_meanings").split()
        meanings = {code: quality.meaning_of_words(word.split("_")) for code, word in zip(codes, words, strict=True)}
        values = numbers_of(flags[block]).ravel()[known]
        return {
            name: np.isin(values, [code for code in meanings if meanings[code] == meaning])
            for name, meaning in (("rejected", "bad"), ("suspect", "suspect"))
        }
