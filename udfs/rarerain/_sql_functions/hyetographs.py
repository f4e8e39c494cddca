"""Design storms, for a place or a catchment."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_return_period, check_year, whole_minutes
from rarerain._estimation.climate.allowances import bends_of
from rarerain._estimation.estimator import Basis
from rarerain._estimation.hyetographs import StormMaker, Storms
from rarerain._estimation.patterns import ShapesFor, observed, published
from rarerain._estimation.storm_depths import at_places, durations_by_step, durations_within, over_catchment
from rarerain._readers.patterns import pattern_of_lists, read_pattern
from rarerain._settings.catchments import FROM_READINGS
from rarerain._sql import scalar
from rarerain._sql_functions.catchments import catchment_of
from rarerain._sql_functions.question import number
from rarerain._sql_functions.sessions import Session, session_of
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._status import Status
from rarerain._terms.storms import MOST_STEPS, OBSERVED, OWN_CURVE, PATTERNS, pattern_named, patterns_that_serve
from rarerain._terms.typed import typed_hours, typed_rarity
from rarerain._terms.warming import Warming
from rarerain._wording import duration_text


def hyetograph(
    options: pa.Array, latitude: pa.Array, longitude: pa.Array, rarity: pa.Array
) -> Iterator[tuple[Ints, Columns]]:
    """Design storms, as the depth in mm of each step.

    It yields rows of the batch, with a storm for each. An ensemble gives a row several storms.
    """
    north, east = argument(latitude, "latitude"), argument(longitude, "longitude")
    texts, rarity_of = rarity.to_pylist(), cache(typed_rarity)
    years = np.array([np.nan if text is None else rarity_of(text).return_period for text in texts])
    is_frequent = np.array([text is not None and rarity_of(text).is_frequent for text in texts])
    check_return_period(years)
    for (named,), alike in alike_rows(options):
        for from_peaks in np.unique(is_frequent[alike]):
            rows = alike[is_frequent[alike] == from_peaks]
            for storms in _storms(north[rows], east[rows], years[rows], bool(from_peaks), **json.loads(named)):
                lists = {"depths_mm": storms.depths_mm, "fallen_mm": storms.depths_mm.cumsum(axis=1)}
                yield rows[storms.rows], lists | storms.about


def _storms(
    latitude: Floats,
    longitude: Floats,
    years: Floats,
    from_peaks: bool,
    *,
    session: str,
    threads: int,
    reads_files: bool,
    duration_hours: Any,
    pattern: Any,
    step_minutes: Any,
    method: Any,
    as_of: Any,
    peak_at: Any,
    catchment_id: Any,
    **others: Any,
) -> Iterator[Storms]:
    warming = Warming.taken_from(others)
    owner, pattern = session_of(session), pattern_named(pattern)
    settings, estimator = owner.snapshot.settings, owner.estimator
    basis = Basis(
        settings.method_or_default(method), settings, check_year(None if as_of is None else number(as_of, "as_of"))
    )
    if duration_hours is None or (catchment_id is not None and np.isnan(years).all()):
        yield Storms(np.arange(len(years)), np.full((len(years), 1), np.nan), {"status": Status.MISSING_ARGUMENT})
        return
    minutes = int(whole_minutes(typed_hours(duration_hours)))
    step, peak = _step(step_minutes, minutes), _peak(peak_at, pattern)
    durations = durations_within
    if catchment_id is None:
        if any(value is not None for value in others.values()):
            raise ArgumentError("Only a catchment takes a reduction or a region. Give its catchment_id.")
        depths_for = at_places(estimator, basis, latitude, longitude, from_peaks, warming, threads)
    else:
        if not np.isnan([latitude, longitude]).all():
            raise ArgumentError("Give a catchment_id with NULL for the latitude and longitude, or a place without one.")
        catchment = catchment_of(session, catchment_id, as_of, **others)
        if pattern in OWN_CURVE and catchment.settings.reduction not in FROM_READINGS:
            durations = durations_by_step
        depths_for = over_catchment(estimator, basis, catchment, from_peaks, warming)
        latitude, longitude = (np.full(len(years), degrees) for degrees in catchment.centroid)
    held = estimator.archive.minutes
    bends = [bend for bend in bends_of(warming) if held and held[0] < bend < minutes]
    maker = StormMaker(np.union1d(durations(held, minutes, step), bends), depths_for, years, step)
    if pattern in OWN_CURVE:
        _refuse_short_steps(pattern, held, minutes, step)
        made = maker.nested(pattern, peak)
    else:
        shapes_for, places = (
            _shapes_for(pattern, minutes, owner, basis.as_of, reads_files),
            unit_vectors(latitude, longitude),
        )
        is_whole = ~np.isnan(latitude + longitude + years)
        made = maker.shaped(
            [shapes_for(*asked) if whole else () for whole, *asked in zip(is_whole, places, years, strict=True)]
        )
    yield from (storms._replace(about={"member": 1, "method": basis.method} | storms.about) for storms in made)


def _shapes_for(pattern: Any, minutes: int, owner: Session, as_of: int | None, reads_files: bool) -> ShapesFor:
    if pattern in OBSERVED:
        return observed(pattern, minutes, owner.estimator.archive.bursts, as_of)
    if pattern in PATTERNS:
        return published(pattern, minutes)
    if isinstance(pattern, list):
        own = pattern_of_lists(pattern)
    else:
        with owner.snapshot.connection.cursor() as connection:
            if not (reads_files and scalar(connection, "select current_setting('enable_external_access')")):
                raise ArgumentError("This connection may not read files. Give the pattern as a list of its steps.")
        own = read_pattern(Path(pattern))
    return lambda place, return_period: own.shapes(minutes, return_period)


def _step(value: Any, minutes: int) -> int | None:
    if value is None:
        return None
    step = number(value, "step_minutes")
    if step > 0 and minutes / step > MOST_STEPS:
        raise ArgumentError(
            f"step_minutes of {step:g} makes {minutes / step:,.0f} steps, over the limit of {MOST_STEPS:,}. "
            "Choose a longer step."
        )
    if step < 1 or step % 1:
        raise ArgumentError(f"step_minutes must be a whole number of minutes from 1 up, not {step:g}.")
    if minutes % step:
        divisors = [one for one in range(1, minutes + 1) if not minutes % one]
        near = sorted(sorted(divisors, key=lambda one: abs(np.log(one / step)))[:2])
        raise ArgumentError(
            f"step_minutes of {step:g} does not divide the duration of {duration_text(minutes / 60)}. "
            f"Choose one that does, such as {' or '.join(map(str, near))}."
        )
    return int(step)


def _peak(value: Any, pattern: Any) -> float | None:
    if value is None:
        return None
    if pattern not in OWN_CURVE:
        raise ArgumentError(f"Only {', '.join(OWN_CURVE)} take peak_at. Any other pattern has a peak of its own.")
    if not 0 <= (share := number(value, "peak_at")) <= 1:
        raise ArgumentError(f"peak_at must be a share of the duration, from 0 to 1, not {share:g}.")
    return share


def _refuse_short_steps(pattern: str, held: list[int], minutes: int, step: int | None) -> None:
    """Durations are never extrapolated. A storm that is itself too short or too long gets a status instead."""
    if held and held[0] <= minutes <= held[-1] and (step or minutes / 2) < held[0]:
        longer = f" Or give a step of {held[0]} minutes or more." * (minutes >= 2 * held[0])
        raise ArgumentError(
            f"{pattern} needs a depth for each step{f' of {step} min' * bool(step)}, but the store holds no duration "
            f"shorter than {duration_text(held[0] / 60)}. {patterns_that_serve(minutes)}{longer}"
        )
