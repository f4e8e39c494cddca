"""The design report: one HTML file that needs nothing else, and prints well."""

import base64
import json
import logging
import os
import shlex
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from rarerain._advice import years_text
from rarerain._answers.catchment import catchment_table
from rarerain._answers.climate import over_a_life, risk_table, usual_life, what_gauges_say
from rarerain._answers.place import PlaceTable, Row
from rarerain._answers.storms import DesignStorms
from rarerain._answers.transposition import JoinedTable
from rarerain._errors import ArgumentError, RarerainError
from rarerain._files import checked_target, write_text
from rarerain._functions.connection import connect_to
from rarerain._plots.drawing import draw, rendered
from rarerain._plots.subject import FACTOR_OPTIONS, Subject
from rarerain._plots.transposition import chosen_model, joined_curve
from rarerain._readers.official import read_official
from rarerain._registry import WITH_NETWORKS
from rarerain._settings import Settings
from rarerain._sql import rows, run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._terms import UNITS
from rarerain._terms.typed import as_list, for_sql, terms_for
from rarerain._terms.warming import WARMING_ARGUMENTS, Warming, arguments_of
from rarerain._version import VERSION
from rarerain._wording import duration_text

_TEMPLATES = Environment(loader=PackageLoader("rarerain._outputs", "."), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters |= {
    "duration": duration_text,
    "quoted": shlex.quote,
    "plain": "{:,.10g}".format,
}
_CAPTIONS = {
    "ddf": "Design depths with their confidence bands.",
    "idf": "The same as intensities.",
    "storm": "The design storm. The command rarerain hyetograph writes it for a model.",
    "warming": "The point depth against the year. The band joins the ranges of the scenario and of the rate.",
    "growth": "The growth curve, with the points that it is fitted to, or else the nearest gauge's maxima.",
    "networks": "The networks of gauges. Each wider one decides rarer storms.",
    "reduction": "Areal reduction factors by each estimator.",
    "transposition": "The curves of the gauges and of the store's newest storm model, and how they are joined.",
    "methods": "Every method at this place. Their spread is a doubt beyond the limits of any one.",
}
_DURATIONS_SIDE_BY_SIDE = 5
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
    anchor: str | os.PathLike[str] | None = None,
    anchor_years: float = 100,
    return_periods: Iterable[float | str] = (),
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
    """Write the report for a place, or for a catchment and its centroid, and return its path.

    `duration_hours` chooses the duration of its figures. `anchor` names an official table, as for `compare`: its
    depths replace ours up to `anchor_years`, and rarer ones are scaled to join them.

    The terms, the pattern, the reduction and the warming are as for `hyetograph`. The storm and the risk are those of
    the return period nearest to 100 years. `life` is the first and last year of that risk, and by default the next 50.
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
    subject.rarities = as_list(return_periods)
    subject.terms = terms_for(subject.rarities, units, intensity, rarity)
    subject.anchor = (read_official(anchor), anchor_years) if anchor else None
    if catchment_id is None and None in (latitude, longitude):
        raise ArgumentError("A report needs a latitude and longitude (--lat and --lon), or a catchment (--catchment).")
    if catchment_id is None and (reduction or region):
        raise ArgumentError("Only a catchment's report takes a reduction or a region.")
    if catchment_id is not None:
        if (latitude, longitude, anchor) != (None, None, None):
            raise ArgumentError("A catchment's report takes no latitude, longitude or anchor.")
        subject.options["catchment_id"] = catchment_id
        subject.latitude, subject.longitude = subject.catchment["latitude"], subject.catchment["longitude"]
    caution = _OTHER_SETTINGS if snapshot and _settings_written_with(opened) != opened.settings else ""
    if caution:
        logging.getLogger("rarerain").warning(caution)
    write_text(target, report_html(opened, subject, title, caution, life))
    return target


def report_html(
    snapshot: Snapshot, subject: Subject, title: str = "", caution: str = "", life: tuple[int, int] | None = None
) -> str:
    table, settings, connection = subject.table, snapshot.settings, subject.connection
    shown = round(subject.hours * 60) / 60
    if shown not in table.by_duration:
        subject.table = table = subject.table_with(
            durations_hours=sorted([*table.by_duration, shown]), return_periods=for_sql(subject.rarities)
        )
    headlines = [row for row in table.by_duration.get(shown, []) if row["depth_mm"]]
    if subject.duration_hours and not headlines:
        raise RarerainError("\n".join([f"There is no estimate for {duration_text(shown)}.", *table.warnings]))
    place = {
        "latitude": subject.latitude,
        "longitude": subject.longitude,
        "duration_hours": subject.hours,
        "as_of": subject.as_of,
    }
    compared = subject.working("compare_methods", return_periods=[10, 100, 1000])
    storms, why_no_storm = _storms(subject)
    asked = {"return_period": subject.chief_rarity, "method": subject.method, "as_of": subject.as_of}
    risk = risk_table(
        connection,
        (*subject.place, subject.hours),
        life or usual_life(),
        subject.terms,
        **asked,
        **over_a_life(subject.warming),
    )
    left_out = {"networks": subject.method not in WITH_NETWORKS, "storm": not storms}
    left_out |= dict.fromkeys(("reduction", "transposition"), subject.as_of is not None)  # They use every year.
    figures, catchment_id = dict[str, Any](), subject.options.get("catchment_id")
    for kind in _CAPTIONS:
        if not left_out.get(kind):
            with suppress(RarerainError):  # Such as the points of a duration that is interpolated.
                figures[kind] = {
                    "caption": _CAPTIONS[kind],
                    "svg": base64.b64encode(rendered(draw(kind, subject), "svg")).decode(),
                }
    return _TEMPLATES.get_template("report.html").render(
        title=title,
        caution=caution,
        subject=subject,
        terms=subject.terms,
        storms=storms,
        why_no_storm=why_no_storm,
        flags=_flags(subject) + f" --life {risk.life[0]} {risk.life[1]}",
        risk=risk,
        gauges_say=what_gauges_say(connection, *subject.place, subject.hours, subject.as_of),
        table=table,
        catchment=catchment_id
        and catchment_table(
            connection,
            catchment_id,
            subject.terms,
            method=subject.named_method,
            limits=True,
            as_of=subject.as_of,
            return_periods=for_sql(subject.rarities),
            **subject.chosen(*FACTOR_OPTIONS, *WARMING_ARGUMENTS),
        ),
        rarest=catchment_id and subject.as_of is None and _rarest(subject),
        headlines=[row for row in headlines if row["return_period"] in (10, 100, 1000)] or headlines[-3:],
        blocks=_side_by_side(table),
        unadjusted=_side_by_side(table.unadjusted),
        figures=figures,
        compared=compared,
        gauges=rows(run(connection, "queries/nearest_gauges", **place, mm_per_unit=UNITS[subject.terms.units])),
        loads=rows(connection.execute("from loads where withdrawn_at is null order by load_id")),
        decisions=rows(run(connection, "queries/decisions")),
        findings=[
            {
                "gauge": found["gauge_id"],
                "years": years_text(found),
                "state": found["state"],
                "why": f"{found['flag'].capitalize()}. {found['detail']}",
            }
            for found in table.cautions.findings
        ],
        simulated=connection.execute("from gauges where starts_with(name, 'Simulated gauge') limit 1").fetchall(),
        year=settings.year.description,
        settings={
            name: asdict(getattr(settings, name))
            for name in (
                *dict.fromkeys(row["method"] for row in table.rows),
                settings.demanding_section(table.method),
                "estimates",
                "index",
                "sliding",
                "limits",
                "year",
                "series",
                *["catchments"] * bool(catchment_id),
            )
        },
        snapshot=snapshot,
        version=VERSION,
        written=datetime.now(UTC),
    )


def _side_by_side(table: PlaceTable) -> list[dict[float, list[Row]]]:
    curves = list(table.by_duration.items())
    return [dict(curves[at : at + _DURATIONS_SIDE_BY_SIDE]) for at in range(0, len(curves), _DURATIONS_SIDE_BY_SIDE)]


def _rarest(subject: Subject) -> JoinedTable | None:
    with suppress(RarerainError):  # The store has no storm model.
        model = chosen_model(subject)
        curve = joined_curve(subject, model, limits=True)
        if any(row["transposition_mm"] for row in curve):
            return JoinedTable(
                model, curve, subject.query("from storm_model_check(?)", model["name"]), subject.terms.as_depth
            )
    return None


def _storms(subject: Subject) -> tuple[DesignStorms | None, str]:
    """The storm, or why there is none. One that the user described must be made."""
    try:
        return subject.storms, ""
    except RarerainError as refusal:
        if subject.chosen("pattern", "step_minutes", "peak_at"):
            raise
        return None, str(refusal)


def _flags(subject: Subject) -> str:
    """For the choices that the template does not write itself."""
    chosen = subject.chosen("pattern", "step_minutes", "peak_at", *FACTOR_OPTIONS)
    pairs = [*(("return_period", one) for one in subject.rarities), *chosen.items()]
    words = (f" --{name.replace('_', '-')} {shlex.quote(str(value))}" for name, value in pairs)
    return "".join(words) + (subject.warming.flags if subject.warming else "") + subject.terms.flags


def _settings_written_with(snapshot: Snapshot) -> Settings:
    """But for those of refits, which bear on no report."""
    written = json.loads(scalar(snapshot.connection, "select json from snapshot.internal.settings"))
    return replace(Settings().changed(written), refit=snapshot.settings.refit)
