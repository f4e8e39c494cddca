"""Gridded rainfall in CF NetCDF files, read a few steps at a time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rarerain._errors import InputError
from rarerain._readers.cf import LEAST_FILL, clock_of, moments_of, named_as_rain, numbers_of, opened, said, unit_of_rain
from rarerain._readers.job import Job
from rarerain._readers.options import ReadOptions
from rarerain._readers.source import Source
from rarerain._settings import YearSettings
from rarerain._statistics.arrays import Floats
from rarerain._wording import duration_text

Window = tuple[slice, slice]

_MINUTE = np.timedelta64(60, "s")
_NAMES = {"latitude": ("lat", "latitude", "xlat"), "longitude": ("lon", "long", "longitude", "xlong")}
_DEGREES = {"latitude": r"degrees?_?n(orth)?", "longitude": r"degrees?_?e(ast)?"}
_METRES = {"m": 1, "metre": 1, "meter": 1, "km": 1000, "kilometre": 1000, "kilometer": 1000}
# Packing and forecast models leave dry cells a hair below zero. Anything lower is a code for no data.
_LEAST_MM = -0.005


@dataclass(frozen=True)
class _File:
    source: Source
    job: Job
    variable: str
    axes: tuple[str, ...]
    """The dimensions of time, rows and columns."""
    ends: Any
    span_minutes: int | None
    fills_with_zero: bool
    mm_per_unit: float
    per_seconds: int | None


class RainGrids:
    """Files of one grid, as one series of equal steps. A step that no file holds is missing."""

    def __init__(
        self, paths: Sequence[Path], variable: str | None, units: str | None, absent_is_dry: bool = False
    ) -> None:
        self._absent_mm = 0.0 if absent_is_dry else np.nan
        self._files: list[_File] = []
        for source in map(Source.of_file, paths):
            job = Job(source.name, ReadOptions(units=units or ""), YearSettings())
            with opened(source, job) as dataset:
                file, latitude, longitude = _described(dataset, source, job, variable)
            if file.fills_with_zero and not absent_is_dry:
                raise job.error(
                    "its fill value is 0, so dry cells look missing. If they are dry, give --absent-is-dry."
                )
            if not self._files:
                self.latitude, self.longitude = latitude, longitude
            elif latitude.shape != self.latitude.shape or not np.allclose(
                [latitude, longitude], [self.latitude, self.longitude], rtol=0, atol=1e-3
            ):
                raise job.error(f"its cells are not those of {self._files[0].job.name}. Give files of one grid.")
            self._files.append(file)
        self.step_minutes = self._step_minutes()
        self.start = min(file.ends.min() for file in self._files) - self.step_minutes * _MINUTE
        self._steps = [self._steps_of(file) for file in self._files]
        self._spans = np.array([(steps.min(), steps.max()) for steps in self._steps])
        self.steps = int(self._spans.max()) + 1
        self.held = np.isin(np.arange(self.steps), np.concatenate(self._steps)) | absent_is_dry
        self.impossible_values = self.invalid_values = 0
        """How many of those read were above the world record or the file's valid range, and so taken as missing."""

    @property
    def name(self) -> str:
        """For messages: the first file, and how many more there are."""
        return self._files[0].job.name + f" and {len(self._files) - 1:,} more" * (len(self._files) > 1)

    def read(self, first: int, end: int, window: Window) -> Floats:
        """The depths in mm of a range of steps, with NaN for what is missing."""
        rain_mm = np.full((end - first, *self.latitude[window].shape), self._absent_mm)
        for number in np.flatnonzero((self._spans[:, 0] < end) & (self._spans[:, 1] >= first)):
            file, steps = self._files[number], self._steps[number]
            wanted = np.flatnonzero((steps >= first) & (steps < end))
            with self._variable(file) as variable:
                for run in np.split(wanted, np.flatnonzero(np.diff(wanted) > 1) + 1) if len(wanted) else ():
                    rain_mm[steps[run] - first] = self._values(file, variable, (slice(run[0], run[-1] + 1), *window))
        # Well above the envelope of the world's greatest falls, 422 mm times the hours to the power 0.475.
        impossible = rain_mm > 550 * (self.step_minutes / 60) ** 0.475
        self.impossible_values += int(np.count_nonzero(rain_mm[impossible] < LEAST_FILL))
        rain_mm[impossible | (rain_mm < _LEAST_MM)] = np.nan
        return np.maximum(rain_mm, 0, out=rain_mm)

    @contextmanager
    def _variable(self, file: _File) -> Iterator[Any]:
        with opened(file.source, file.job) as dataset:
            yield dataset.variables[file.variable]

    def _values(self, file: _File, variable: Any, parts: tuple[slice, ...]) -> Floats:
        part_of = dict(zip(file.axes, parts, strict=True))
        kept = [axis for axis in variable.dimensions if axis in part_of]
        index = tuple(part_of.get(axis, 0) for axis in variable.dimensions)
        values = numbers_of(variable[index])
        if file.fills_with_zero:
            values = np.nan_to_num(values)
        self.invalid_values += _above_valid_range(variable, index)
        values = values.transpose([kept.index(axis) for axis in file.axes if axis in kept])
        return values * (file.mm_per_unit * (60 * self.step_minutes / file.per_seconds if file.per_seconds else 1))

    def _step_minutes(self) -> int:
        ends, spans = np.sort(np.concatenate([file.ends for file in self._files])), set[int]()
        gaps = np.round(np.diff(ends) / _MINUTE).astype(np.int64)
        if (gaps == 0).any():
            twice = ends[1:][gaps == 0][0]
            names = [file.job.name for file in self._files if twice in file.ends]
            raise InputError(
                f"{' and '.join(names[:2])}: the time {twice.astype('datetime64[m]')} comes twice. Keep one."
            )
        if not (spans := {file.span_minutes for file in self._files if file.span_minutes}) and not len(gaps):
            raise InputError(f"{self.name}: it holds one time and no bounds, so its step is unknown. Give more files.")
        if len(spans) > 1:
            raise InputError(f"{self.name}: the files have different steps. Give files of one step.")
        values, counts = np.unique(gaps, return_counts=True)
        return spans.pop() if spans else int(values[counts.argmax()])

    def _steps_of(self, file: _File) -> Any:
        steps, over = np.divmod(np.round((file.ends - self.start) / _MINUTE).astype(np.int64), self.step_minutes)
        if over.any():
            raise file.job.error(
                f"its times are not all in steps of {duration_text(self.step_minutes / 60)}: see "
                f"{file.ends[over > 0][0].astype('datetime64[m]')}. Give rain of equal steps that do not overlap."
            )
        return steps - 1


def _described(dataset: Any, source: Source, job: Job, name: str | None) -> tuple[_File, Floats, Floats]:
    variables = dataset.variables
    grids = [one for one in variables.values() if one.ndim >= 2]
    found = [name] if name else named_as_rain(grids)
    if len(found) != 1 or found[0] not in variables:
        fault = (
            f"there is no variable {name}"
            if name
            else f"{'several grids are' if found else 'no grid is'} named as rainfall"
        )
        raise job.error(f"{fault}. Choose with --variable among: {', '.join(one.name for one in grids) or 'none'}.")
    rain = variables[found[0]]
    for attribute in ("scale_factor", "add_offset"):
        float(getattr(rain, attribute, 0))  # The library would leave a faulty one out, with a mere warning.
    time = _time_of(rain, variables, job)
    across = tuple(axis for axis, size in zip(rain.dimensions, rain.shape, strict=True) if size > 1)
    across = tuple(axis for axis in across if axis not in time.dimensions)
    if len(across) != 2:
        raise job.error(
            f"{rain.name} has the dimensions {', '.join(rain.dimensions)}, but a grid has time, rows and columns alone."
        )
    ends, span_minutes = moments_of(numbers_of(time[...]).ravel(), time, job), None
    if (bounds := variables.get(said(time, "bounds"))) is not None:
        starts, ends = np.sort(
            moments_of(numbers_of(bounds[...]).ravel(), clock_of(bounds, time), job).reshape(-1, 2)
        ).T
        spans = np.unique(np.round((ends - starts) / _MINUTE))
        if len(spans) > 1:
            raise job.error(f"the bounds in {bounds.name} are of different lengths. Give the rain of equal steps.")
        span_minutes = int(np.nan_to_num(spans.sum())) or None
    if not len(ends) or np.isnat(ends).any():
        raise job.error(f"{time.name} is empty or has blank times. Check that the file was saved whole.")
    axes = (*(time.dimensions or ("",)), *across)
    if job.options.units and said(rain, "units") not in ("", job.options.units):
        raise job.error(f"it gives its own unit, {said(rain, 'units')[:30]!r}. Leave out --units, or correct the file.")
    fills_with_zero = 0 in _fill_values(rain) and not float(getattr(rain, "add_offset", 0))
    file = _File(source, job, rain.name, axes, ends, span_minutes, fills_with_zero, *unit_of_rain(rain, job))
    return file, *_coordinates(rain, variables, across, job)


def _fill_values(rain: Any) -> list[Any]:
    return [value for name in ("_FillValue", "missing_value") for value in np.ravel(getattr(rain, name, []))]


def _above_valid_range(rain: Any, index: tuple[slice | int, ...]) -> int:
    """The library masks these without a word."""
    if not len(highest := np.ravel(getattr(rain, "valid_range", getattr(rain, "valid_max", [])))):
        return 0
    rain.set_auto_maskandscale(False)
    stored = rain[index]
    rain.set_auto_maskandscale(True)
    return int(np.sum((stored > highest[-1]) & (stored < LEAST_FILL) & ~np.isin(stored, _fill_values(rain))))


def _time_of(rain: Any, variables: Any, job: Job) -> Any:
    times = [
        one
        for one in variables.values()
        if one.ndim <= 1
        and set(one.dimensions) <= set(rain.dimensions)
        and " since " in said(one, "units")
        and said(one, "standard_name") != "forecast_reference_time"
    ]
    if not times:
        raise job.error(
            f"{rain.name} has no time axis, in units such as `hours since 2000-01-01`. Storms are found in a series of "
            "steps, so a map of totals will not do."
        )
    return max(times, key=lambda one: (one.size, one.ndim, one.name == "time"))


def _coordinates(rain: Any, variables: Any, across: tuple[str, ...], job: Job) -> tuple[Floats, Floats]:
    """Of the cells' centres, with a row for each of the first of `across`."""
    shape = tuple(rain.shape[rain.dimensions.index(axis)] for axis in across)
    fitting = [one for one in variables.values() if one.ndim and set(one.dimensions) <= set(across)]

    def spread(variable: Any) -> Floats:
        values = numbers_of(variable[...])
        return np.broadcast_to(
            np.atleast_2d(values).T if variable.dimensions[0] == across[values.ndim - 1] else values, shape
        )

    def in_degrees(role: str) -> list[Any]:
        return [
            one
            for one in fitting
            if said(one, "standard_name") == role
            or re.fullmatch(_DEGREES[role], said(one, "units").lower())
            or one.name.lower() in _NAMES[role]
        ]

    if all(found := [in_degrees("latitude"), in_degrees("longitude")]):
        latitude, longitude = (spread(ones[0]) for ones in found)
    else:
        latitude, longitude = _unprojected(variables.get(said(rain, "grid_mapping")), fitting, spread, job)
    if not (
        np.all(np.abs(latitude) <= 90) and np.all(np.abs(longitude) <= 360) and np.ptp(latitude) * np.ptp(longitude)
    ):
        raise job.error("some of its cells have no latitude and longitude in degrees. Cut it down to those that have.")
    return latitude.copy(), (longitude + 180) % 360 - 180


def _unprojected(mapping: Any, fitting: list[Any], spread: Any, job: Job) -> tuple[Floats, Floats]:
    import pyproj

    names = (("projection_x_coordinate", "grid_longitude", "x"), ("projection_y_coordinate", "grid_latitude", "y"))
    axes = [[one for one in fitting if {said(one, "standard_name"), one.name.lower()} & set(own)] for own in names]
    if mapping is None or not all(axes):
        raise job.error("it has neither latitude and longitude, nor x and y with a grid_mapping. Add one or the other.")
    try:
        system = pyproj.CRS.from_cf({name: mapping.getncattr(name) for name in mapping.ncattrs()})
        to_degrees = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except (pyproj.exceptions.ProjError, KeyError) as error:
        raise job.error(f"its grid_mapping is not understood ({error}). Add latitude and longitude.") from None
    metres = _METRES.get(said(axes[0][0], "units").lower().removesuffix("s"))
    scale = metres / system.axis_info[0].unit_conversion_factor if metres and system.is_projected else 1
    longitude, latitude = to_degrees.transform(*(scale * spread(ones[0]) for ones in axes))
    return latitude, longitude
