"""The arguments that table functions on a store have in common."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from rarerain._arrow import argument
from rarerain._errors import ArgumentError, check_length
from rarerain._estimation.arguments import check_place, check_year, whole_minutes
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.fitter import Fitter
from rarerain._methods.each_duration import EachDuration
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.arrays import Floats
from rarerain._statistics.records import Places
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._terms.typed import Rarities, typed_hours, typed_rarities

_DESCRIPTOR_LIMITS = {"elevation_m": (-450, 8850), "mean_annual_mm": (1, 15000)}


@dataclass(frozen=True)
class Question:
    """A place and perhaps a duration, asked of one method. NaN stands for NULL."""

    estimator: Estimator
    basis: Basis
    latitude: float
    longitude: float
    duration_hours: float

    @classmethod
    def parse(
        cls,
        session: str,
        method: str | None,
        latitude: Any,
        longitude: Any,
        duration_hours: Any = None,
        as_of: Any = None,
        **chosen: Any,
    ) -> Self:
        """Check a table function's arguments, and find the estimator of its session.

        Arguments in `chosen` that are not NULL replace the method's settings.
        """
        owner = session_of(session)
        settings = owner.snapshot.settings
        descriptors = _descriptors({name: chosen.pop(name, None) for name in _DESCRIPTOR_LIMITS})
        method = settings.method_or_default(method)
        section = getattr(settings, method).changed({k: v for k, v in chosen.items() if v is not None})
        year = check_year(None if as_of is None else number(as_of, "as_of"))
        question = cls(
            owner.estimator,
            Basis(method, replace(settings, **{method: section}), year, descriptors),
            number(latitude, "latitude"),
            number(longitude, "longitude"),
            float(whole_minutes(number(duration_hours, "duration_hours"))) / 60,
        )
        check_place(question.latitude, question.longitude)
        return question

    @property
    def place(self) -> Floats:
        """The place as a unit vector."""
        return unit_vectors(np.array([self.latitude]), np.array([self.longitude]))[0]

    @property
    def places(self) -> Places:
        """The place with its descriptors, as a method's `fit` takes it."""
        return self.estimator.archive.places(
            np.array([self.latitude]), np.array([self.longitude]), dict(self.basis.descriptors)
        )

    @property
    def minutes(self) -> int:
        """The duration in whole minutes, by which records are known."""
        return round(self.duration_hours * 60)

    def fitter(self) -> Fitter | None:
        """The method's fitter.

        None if the duration is not held or an argument is NULL.
        """
        if math.isnan(self.latitude + self.longitude + self.duration_hours):
            return None
        fitter = self.estimator.fitter(self.basis)
        return fitter if fitter and self.minutes in fitter.records else None

    def fit(self) -> np.void:
        """The fit at this place and duration. Call it only if there is a `fitter`."""
        fitter = self.fitter()
        assert fitter, "the caller has checked"
        return fitter.fits(np.array([self.latitude]), np.array([self.longitude]))[0, fitter.column(self.minutes)]

    def prepared_method(self) -> Any:
        """The growth curves of this duration, for a method that fits each alone."""
        fitter = self.fitter()
        return fitter.method.growth[self.minutes] if fitter and isinstance(fitter.method, EachDuration) else None


def number(value: Any, name: str) -> float:
    """An argument as a finite number, or NaN for NULL. Anything else is refused by `name`."""
    if value is None:
        return math.nan
    try:
        if not isinstance(value, bool) and math.isfinite(float(value)):
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ArgumentError(f"{name} must be a number, not {value!r}.")


def positive(value: Any, name: str) -> float:
    """An argument as a number above 0. NULL is refused too."""
    if not number(value, name) > 0:
        raise ArgumentError(f"{name} must be a number above 0, not {value!r}.")
    return number(value, name)


def positives(column: Any, name: str) -> Floats:
    """A batch of numbers above 0, with NaN for NULL."""
    values = argument(column, name)
    for wrong in values[(values <= 0) | np.isinf(values)][:1]:
        positive(float(wrong), name)
    return values


def true_or_false(value: Any, name: str) -> bool:
    """An argument that must be a boolean. NULL is refused."""
    if not isinstance(value, bool):
        raise ArgumentError(f"{name} must be true or false, not {value!r}.")
    return value


def numbers(values: Any, name: str) -> list[float]:
    """An argument as a list of numbers, which is empty for NULL."""
    return [number(value, name) for value in _listed(values, name)]


def durations(values: Any) -> list[float]:
    """In hours, from numbers or from text such as `15min`."""
    return [typed_hours(value, "durations_hours") for value in _listed(values, "durations_hours")]


def rarities(values: Any) -> Rarities:
    """From return periods, or from text such as `1%` or `2EY`."""
    return typed_rarities(_listed(values, "return_periods"))


def _listed(values: Any, name: str) -> list[Any]:
    """NULL is an empty list."""
    if isinstance(values, list):
        check_length(len(values), name)
    if not isinstance(values, list | None) or None in (values or []):
        raise ArgumentError(f"{name} must be a list of numbers such as [6, 24], not {values!r}.")
    return values or []


def whole(value: Any, name: str, low: int, high: int) -> int:
    """An argument as a whole number from `low` to `high`. NULL is refused."""
    if not low <= number(value, name) <= high or number(value, name) % 1:
        raise ArgumentError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}.")
    return int(number(value, name))


def simulation_choices(count: Any, seed: Any, name: str = "simulations", most: int = 100_000) -> tuple[int, int]:
    """The checked number of simulations, which is at least 20, and their seed."""
    return whole(count, name, 20, most), whole(seed, "seed", 0, 2**32)


def _descriptors(given: dict[str, Any]) -> tuple[tuple[str, float], ...]:
    found = {name: number(value, name) for name, value in given.items() if value is not None}
    for name, value in found.items():
        low, high = _DESCRIPTOR_LIMITS[name]
        if not low <= value <= high:
            raise ArgumentError(f"{name} must be from {low} to {high}, not {value:g}.")
    return tuple(found.items())
