"""Which column of a table holds what: as the user says with --column, or else as the headings do."""

import re

from rarerain._readers.cells import Rows
from rarerain._readers.headings import Heading
from rarerain._readers.job import Job
from rarerain._readers.units import MINUTES_PER_UNIT, hemisphere_of
from rarerain._readers.vocabulary import name_key

CHOSEN = -1
"""The rank of a heading whose role the user gave."""

DATING_ROLES = frozenset({"year", "date", "time", "ends_at"})
_NO_PERIOD_OF_MAXIMA = ("duration", "date", "time", "ends_at", "month")
_WITH_DATE = "[0-9]{4}[-/.]|[-/. ][0-9]{4}"
_WITH_CLOCK = "[0-9]:[0-9]{2}"
# A role that the user gives takes the place of these too.
_RIVALS = {"date": ("ends_at",), "time": ("ends_at",), "depth": ("tips",), "tips": ("depth",)}


def with_chosen_roles(headings: list[Heading], job: Job, line: int | None) -> list[Heading]:
    """A name that this file lacks may be meant for another of the same command."""
    chosen = {}
    for role, name in job.options.columns:
        if (position := _column_named(name, headings, job, line)) is not None:
            chosen[position] = role
            job.columns_found.add(name)
    taken = {other for role in chosen.values() for other in (role, *_RIVALS.get(role, ()))}
    return [
        heading._replace(role=chosen[at], rank=CHOSEN)
        if at in chosen
        else heading._replace(role="ignore" if heading.role in taken else heading.role)
        for at, heading in enumerate(headings)
    ]


def _column_named(name: str, headings: list[Heading], job: Job, line: int | None) -> int | None:
    found = [at for at, heading in enumerate(headings) if heading.cell == name] or [
        at for at, heading in enumerate(headings) if name_key(name) in map(name_key, (heading.cell, heading.text))
    ]
    if len(found) > 1:
        raise job.error(f"{len(found)} columns are headed {name!r}. Give --column the number of one, from 1.", line)
    if not found and re.fullmatch("[0-9]{1,4}", name) and 0 < int(name) <= len(headings):
        return int(name) - 1
    return found[0] if found else None


def without_extremes_of_weather(headings: list[Heading]) -> list[Heading]:
    """Beside Min, in a table of days, Max is a temperature."""
    roles = {heading.role for heading in headings}
    if (
        not any(one.is_called("min", "minimum") for one in headings)
        or "duration" in roles
        or roles.isdisjoint({"date", "day"})
    ):
        return headings
    return [
        one.without_role()
        if one.is_called("max", "maximum") and one.rank != CHOSEN and not one.names_depth_unit
        else one
        for one in headings
    ]


def without_stray_axes(headings: list[Heading], job: Job) -> list[Heading]:
    """X and Y are coordinates only of something that is named, and that has no better. Else they are as any column."""
    roles = {heading.role for heading in headings}
    are_needed = {"easting", "northing"} <= roles and not roles.isdisjoint({"gauge_id", "site_id", "id", "name"})
    if are_needed and "latitude" not in roles and (job.options.crs or roles.isdisjoint(DATING_ROLES)):
        return headings
    return [
        heading.without_role() if heading.role in ("easting", "northing") and heading.rank != CHOSEN else heading
        for heading in headings
    ]


def positions_of(headings: list[Heading], data: Rows, job: Job, line: int | None) -> dict[str, int]:
    """The column of each role."""
    positions = _best_named(headings, job, line)
    if "gauge_id" not in positions:
        stand_ins = ["id"] if "site_id" not in positions else []
        if positions.keys() & {"depth", "year", "date", "time"} and (
            "depth" in positions or "latitude" not in positions
        ):
            stand_ins += ["site_id", "name"]
        if role := next((role for role in stand_ins if role in positions), None):
            positions["gauge_id"] = positions.pop(role)
    positions.pop("id", None)
    if "tips" in positions and "depth" in positions:
        del positions["tips"]
    # Where each measure has a quality column, that of the rain comes next after it.
    after_depth = positions.get("depth", len(headings)) + 1
    if after_depth < len(headings) and headings[after_depth].role == "quality":
        own, held = headings[after_depth], headings[positions["quality"]]
        positions["quality"] = after_depth if own.rank == held.rank else positions["quality"]
    if "span" in positions and "year" in positions and positions.keys().isdisjoint(_NO_PERIOD_OF_MAXIMA):
        period = headings[positions["span"]]
        if period.is_called("period") and period.unit in MINUTES_PER_UNIT:
            positions["duration"] = positions.pop("span")
    _find_hemispheres(positions, headings, data)
    if "date" in positions:
        _prefer_time_stamps(positions, headings, data)
    elif "day" in positions and "year" in positions and "month" not in positions and _passes_31(data, positions["day"]):
        positions.setdefault("day_of_year", positions.pop("day"))
    return positions


def _best_named(headings: list[Heading], job: Job, line: int | None) -> dict[str, int]:
    positions: dict[str, int] = {}
    has_minimum = any(heading.is_called("min", "minimum") for heading in headings)
    for position, heading in sorted(enumerate(headings), key=lambda pair: (pair[1].rank, pair[1].unit != "mm")):
        role = heading.role
        if role in ("latitude", "longitude") and heading.unit in ("minutes", "seconds"):
            role = f"{role} {heading.unit}"
        if role is None or role == "ignore" or (role in positions and (role == "quality" or heading.rank == CHOSEN)):
            continue
        held = headings[positions.setdefault(role, position)]
        same_name = held.rank == heading.rank and held.unit == heading.unit
        # Two different measures of rain leave real doubt, unless one has the standard name.
        settled = held.cell.lower() == "depth_mm" or (has_minimum and heading.is_called("max", "maximum"))
        rival_depth = role == "depth" and held.rank != heading.rank and not settled
        if positions[role] != position and (same_name or rival_depth) and held.is_foreign == heading.is_foreign:
            names = [held.cell, heading.cell] if held.cell != heading.cell else [positions[role] + 1, position + 1]
            raise job.error(
                f"the columns {held.text!r} and {heading.text!r} may mean the same. Choose one with --column.",
                line,
                fixes=[{"column": [f"{role}={name}"]} for name in names],
            )
    return positions


def _prefer_time_stamps(positions: dict[str, int], headings: list[Heading], data: Rows) -> None:
    """Beside a column of dates, one of whole time stamps tells apart the readings of a day."""
    if "time" in positions:
        if data.matches(positions["time"], f"({_WITH_DATE}).*{_WITH_CLOCK}").any():
            positions["date"] = positions.pop("time")
        return
    stamped = [at for at, heading in enumerate(headings) if heading.role == "date" and at != positions["date"]]
    if stamped and data.matches(stamped[0], _WITH_CLOCK).any() and "duration" not in positions:
        ids = data.column(positions["gauge_id"]).to_pylist() if "gauge_id" in positions else [""] * len(data)
        days, stamps = (
            len(set(zip(ids, data.column(at).to_pylist(), strict=True))) for at in (positions["date"], stamped[0])
        )
        if stamps > 1.5 * days:
            positions["date"] = stamped[0]


def _find_hemispheres(positions: dict[str, int], headings: list[Heading], data: Rows) -> None:
    """A column of nothing but N and S, or E and W, gives the sign of the coordinate."""
    for role, letters in (("latitude", "ns"), ("longitude", "ew")):
        for at, heading in enumerate(headings[:100] if role in positions else ()):
            is_likely = abs(at - positions[role]) == 1 or re.search("(?i)hemis|^(lat|lon|n.?s$|e.?w$)", heading.text)
            if is_likely and at not in positions.values() and heading.role != "ignore":
                texts = [text for text in data.distinct(at) if text]
                if texts and all(hemisphere_of(text) in list(letters) and text.isalpha() for text in texts):
                    positions.setdefault(f"{role} side", at)


def _passes_31(data: Rows, position: int) -> bool:
    return any(re.fullmatch("[0-9]{2,3}", text) and int(text) > 31 for text in data.distinct(position))
