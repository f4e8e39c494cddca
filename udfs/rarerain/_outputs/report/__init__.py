"""The design report: one HTML file that needs nothing else, and prints on A4 or Letter."""

import json
import logging
import os
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from rarerain._errors import ArgumentError
from rarerain._explained_results.climate import usual_life
from rarerain._explained_results.design import chance_in_words, year_in_words
from rarerain._explained_results.official import summary_of
from rarerain._files import checked_target, write_text
from rarerain._geography import CREDIT
from rarerain._outputs.report.contents import Contents
from rarerain._outputs.report.figures import figures_of
from rarerain._plots.look import STYLESHEET
from rarerain._plots.subject import Subject
from rarerain._readers.official import read_official
from rarerain._settings import Settings
from rarerain._sql import scalar
from rarerain._sql_functions.connection import connect_to
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._terms.storms import pattern_title
from rarerain._terms.typed import as_list, terms_for
from rarerain._terms.warming import Warming, arguments_of
from rarerain._version import VERSION
from rarerain._wording import counted, duration_text, share_text

_TEMPLATES = Environment(loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters |= {
    "chance": chance_in_words,
    "counted": counted,
    "duration": duration_text,
    "heading": lambda text: text[:1].upper() + text[1:],
    "pattern": pattern_title,
    "plain": "{:,.10g}".format,
    "share": share_text,
    "summary": summary_of,
}
_OTHER_SETTINGS = (
    "The settings have changed since this snapshot was written, and today's were used. "
    "To reproduce an earlier report, put back those that it lists."
)


def report(
    latitude: float | None = None,
    longitude: float | None = None,
    path: str | os.PathLike[str] = "rarerain-report.html",
    *,
    catchment_id: str | None = None,
    method: str | None = None,
    duration_hours: float | str | None = None,
    as_of: int | None = None,
    title: str = "",
    snapshot: int | None = None,
    official: str | os.PathLike[str] | None = None,
    anchor: str | os.PathLike[str] | None = None,
    anchor_years: float = 100,
    return_periods: Iterable[float | str] = (),
    lead_with: float | str | None = None,
    units: str = "mm",
    intensity: bool = False,
    rarity: str | None = None,
    pattern: str | os.PathLike[str] | None = None,
    step_minutes: float | None = None,
    peak_at: float | None = None,
    reduction: str | None = None,
    region: str | None = None,
    warming_k: float | None = None,
    scenario: str | None = None,
    year: int | None = None,
    rates: Any = None,
    allowance_percent: Any = None,
    life: tuple[int, int] | None = None,
    store: StorePath = None,
) -> Path:
    """Write a design report for a place or a catchment, as one HTML file that prints on A4 or Letter paper.

    Its first page gives the design depth with its limits, a map and every warning. The tables and curves, a design
    storm, the other methods, warming, the data and the command that reproduces it follow.

    - `latitude` and `longitude` give the place in decimal degrees. For a catchment, give `catchment_id` instead, with
      `reduction` and `region` as for `estimate`.
    - `path` names the file, which must end in .html, and `title` heads it.
    - `duration_hours` is the duration that it leads with, in hours or as text such as "6h". By default that is the one
      held that is nearest to a day.
    - `return_periods` are those of its tables, in years or as text such as "1%". `lead_with` is that of the first page,
      the storm and the risk, and by default is the one in the tables that is nearest to 100 years.
    - `method` names the regional method, and `as_of` is the last water year of the records to use.
    - `units`, `intensity` and `rarity` choose what is shown, and `pattern`, `step_minutes` and `peak_at` shape the
      storm, all as for `hyetograph`.
    - `warming_k`, `scenario`, `year`, `rates` and `allowance_percent` allow for warming, as for `estimate`. `life` is
      the first and last year of the works, and by default the next 50.
    - `official` names a table, as for `compare`, to set beside ours. `anchor` names one whose depths replace ours up to
      `anchor_years`, with rarer ones scaled to join them.
    - `store` is the store's folder, as for `connect`, and `snapshot` is the number of an earlier snapshot to use.

    Returns the path of the file.

    Raises `ArgumentError` for a wrong argument, `InputError` if an official table cannot be read, and `StoreError` if
    the store cannot be opened. Raises `RarerainError` if there is no estimate, and then writes nothing.

    Example:
        >>> rarerain.report(42.65, -73.75, "mill-dam.html", title="Mill Dam", method="smooth").name
        'mill-dam.html'
    """
    target, opened = checked_target(path, ".html", ".htm"), open_snapshot(Store.at(store), snapshot)
    chosen = {
        "pattern": pattern,
        "step_minutes": step_minutes,
        "peak_at": peak_at,
        "reduction": reduction,
        "region": region,
    }
    options = {name: value for name, value in chosen.items() if value is not None}
    options |= arguments_of(Warming.asked(warming_k, scenario, year, rates, allowance_percent))
    subject = Subject(connect_to(opened), latitude, longitude, duration_hours, method, as_of, options)
    subject.rarities, subject.lead_rarity = as_list(return_periods), lead_with
    subject.terms = terms_for([*subject.rarities, lead_with], units, intensity, rarity)
    subject.anchor = (read_official(anchor), anchor_years) if anchor else None
    if catchment_id is None and None in (latitude, longitude):
        raise ArgumentError("A report needs a latitude and longitude (--lat and --lon), or a catchment (--catchment).")
    if catchment_id is None and (reduction or region):
        raise ArgumentError("Only a catchment's report takes a reduction or a region.")
    if catchment_id is not None:
        if (latitude, longitude, anchor, official) != (None,) * 4:
            raise ArgumentError("A catchment's report takes no latitude, longitude, anchor or official table.")
        subject.move_to_catchment(catchment_id)
    caution = _OTHER_SETTINGS if snapshot and _settings_written_with(opened) != opened.settings else ""
    if caution:
        logging.getLogger("rarerain").warning(caution)
    table = read_official(official) if official else None
    write_text(target, report_html(Contents(opened, subject, title, caution, life or usual_life(), table)))
    return target


def report_html(contents: Contents) -> str:
    """The whole file, with its figures inside it."""
    design = contents.design
    return _TEMPLATES.get_template("report.html").render(
        report=contents,
        design=design,
        table=design.point,
        catchment=design.catchment,
        subject=contents.subject,
        terms=design.terms,
        year=year_in_words(design.year),
        warnings=contents.warnings,
        gauges_say=contents.gauges_say,
        figures=figures_of(contents),
        look=STYLESHEET.read_text("utf-8"),
        credit=CREDIT,
        version=VERSION,
        written=datetime.now(UTC),
    )


def _settings_written_with(snapshot: Snapshot) -> Settings:
    """But for those of refits, which bear on no report."""
    written = json.loads(scalar(snapshot.connection, "select json from snapshot.internal.settings"))
    return replace(Settings().changed(written), refit=snapshot.settings.refit)
