"""The options that would let a table load, when its headings do not say enough."""

import re
from contextlib import suppress
from itertools import product
from pathlib import PurePath

from rarerain._errors import Fix
from rarerain._readers.cells import Rows
from rarerain._readers.dates import Dates
from rarerain._readers.header import Header
from rarerain._readers.headings import Heading
from rarerain._readers.job import Job
from rarerain._readers.roles import DATING_ROLES
from rarerain._readers.units import EITHER_UNIT, unit_in_titles

_MOST_FIXES = 4


def suggestions(header: Header, headings: list[Heading], has: set[str], data: Rows, job: Job) -> list[Fix]:
    """`has` are the roles that are settled. A word in capitals stands for what only the user knows."""
    free = {at: heading for at, heading in enumerate(headings) if heading.role is None and heading.text}
    texts = {at: [text for text in data.first(200).distinct(at) if text] for at in list(free)[:50]}
    dates = [at for at in texts if texts[at] and all(map(_is_date, texts[at][:20]))]
    numbers = [at for at in texts if at not in dates and any(re.fullmatch("[0-9.,]+", text) for text in texts[at])]
    words = [at for at in texts if at not in dates + numbers and texts[at]]

    def columns(role: str, candidates: list[int]) -> list[Fix]:
        return [{"column": [f"{role}={name}"]} for name in [free[at].cell for at in candidates] or ["HEADING"]]

    choices = []
    if has.isdisjoint(DATING_ROLES) and not dates:
        choices += [columns(role, []) for role in ("latitude", "longitude") if role not in has]
        choices += [columns("gauge_id", words)] if has.isdisjoint({"gauge_id", "site_id"}) else []
    else:
        rain = [at for at in numbers if not free[at].is_other_weather]
        choices += [columns("date", dates[:1])] if has.isdisjoint(DATING_ROLES) else []
        are_gauges = len(rain) > 1 and not words and has.isdisjoint({"depth", "gauge_id"})
        if are_gauges:
            choices.append([{"column": [f"depth={free[at].cell}" for at in rain]}, *columns("depth", rain)])
        elif "depth" not in has:
            choices.append(columns("depth", rain))
        if "gauge_id" not in has and not are_gauges:
            stem = PurePath(job.name).name.partition(".")[0]
            choices.append(columns("gauge_id", words[:1]) if words else [{"gauge_id": stem or "ID"}])
        choices += [[{"duration_hours": "HOURS"}]] if "needs duration" in has else []
        names_unit = any(one.unit for at, one in enumerate(headings) if one.role in ("depth", "tips") or at in rain)
        if not (
            names_unit or job.options.units or job.options.tip_mm or "unit" in has or unit_in_titles(header.titles)
        ):
            choices.append(list(EITHER_UNIT))
    return [_together(fixes) for fixes in list(product(*choices))[:_MOST_FIXES] if fixes]


def _together(fixes: tuple[Fix, ...]) -> Fix:
    columns = [entry for fix in fixes for entry in fix.get("column", [])]
    return {name: columns if name == "column" else value for fix in fixes for name, value in fix.items()}


def _is_date(text: str) -> bool:
    for order in ("day_first", "month_first"):
        with suppress(ValueError):
            return len(text) > 7 and Dates(order, first_year=1950).moment(text) is not None
    return False
