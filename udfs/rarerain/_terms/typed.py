"""Durations and rarities as a user gives them in any argument: a number, or text such as `15min` or `1%`."""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from rarerain._errors import ArgumentError
from rarerain._terms import Terms, per_year
from rarerain._terms.labels import hours_of, return_period_of

MOST_A_YEAR = 12


class Rarity(NamedTuple):
    """A rarity as it was asked for, with its return period in years on the annual-maximum scale."""

    return_period: float
    is_frequent: bool
    """Whether it was given as an AEP or EY more frequent than the 2-year storm. A plain return period never is."""


class Rarities(NamedTuple):
    """Return periods in years, and those among them that are `Rarity.is_frequent`."""

    return_periods: list[float]
    frequent: list[float]


def plain_number(value: Any) -> float | None:
    """A finite number, or a fraction such as 5/60."""
    top, slash, bottom = str(value).partition("/")
    try:
        number = float(top) / float(bottom if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None


def typed_hours(value: Any, name: str = "duration_hours") -> float:
    """A duration in hours, from a number or from text such as `15min`. A refusal names the argument `name`."""
    if (hours := plain_number(value)) is not None:
        return hours
    try:
        return hours_of(re.sub(r"(?<=[\d ])m$", "min", str(value)), "")
    except ValueError:
        raise ArgumentError(
            f"{name} must be a number of hours, or a duration from a minute to a year such as 15min, 6h or 3d, "
            f"not {value!r}."
        ) from None


def typed_rarity(value: Any, name: str = "return_period") -> Rarity:
    """A rarity from a number of years, or from text such as `1%`, `1 in 100` or `2EY`."""
    years = plain_number(value)
    if years is not None and not str(value).startswith("1/"):
        return Rarity(years, False)
    try:
        years = return_period_of(str(value), "", False)
    except ValueError:
        years = None
    if years is None or per_year(years) > MOST_A_YEAR + 1e-6:
        raise ArgumentError(
            f"{name} must be a number of years above 1, an AEP such as 1%, or up to {MOST_A_YEAR} exceedances a year "
            f"such as 2EY, not {value!r}."
        )
    return Rarity(years, years < 2 and not re.search(r"\d[ _-]*y", str(value).lower()))


def typed_rarities(values: Iterable[Any], name: str = "return_periods") -> Rarities:
    """`typed_rarity` for a list, in the same order."""
    found = [typed_rarity(value, name) for value in values]
    return Rarities([one.return_period for one in found], [one.return_period for one in found if one.is_frequent])


def for_sql(values: Iterable[Any]) -> list[Any]:
    """A list in SQL has one type, so numbers become text if any of the values is."""
    listed = list(values)
    return list(map(str, listed)) if any(isinstance(value, str) for value in listed) else listed


def terms_for(rarities: Iterable[Any], units: str = "mm", intensity: bool = False, rarity: str | None = None) -> Terms:
    """Unless a scale is chosen, rarities are shown as they were asked for."""
    return Terms(units, intensity, rarity or ("aep" if any("%" in str(value) for value in rarities) else "years"))


def as_list(values: Any) -> list[Any]:
    """One value or several, as Python's own numbers or text."""
    listed = [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
    return [one.item() if hasattr(one, "item") else one for one in listed]
