"""The design report: one HTML file that needs nothing else, and prints well."""

import base64
import os
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from rarerain._errors import RarerainError
from rarerain._files import checked_target, write_text
from rarerain._functions.connection import connect_to
from rarerain._methods.registry import WITH_NETWORKS
from rarerain._plots.drawing import draw, rendered
from rarerain._plots.subject import Subject
from rarerain._sql import rows, run
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._version import VERSION
from rarerain._wording import duration_text, limits_text

_TEMPLATES = Environment(loader=PackageLoader("rarerain._outputs", "."), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters |= {"duration": duration_text, "limits": limits_text, "plain": "{:,.10g}".format}
_CAPTIONS = {
    "ddf": "Design depths with their confidence bands.",
    "growth": "The growth curve, and any points that it is fitted to.",
    "networks": "The networks of gauges. Each wider one decides rarer storms.",
    "methods": "Every method at this place. Their spread is a doubt beyond the limits of any one.",
}
_DURATIONS_SIDE_BY_SIDE = 5


def report(
    latitude: float,
    longitude: float,
    path: str | os.PathLike[str] = "rarerain-report.html",
    *,
    method: str = "forgex",
    duration_hours: float | None = None,
    as_of: int | None = None,
    title: str = "",
    snapshot: int | None = None,
    store: StorePath = None,
) -> Path:
    """Write the report for a place, and return its path. `duration_hours` chooses the duration of its figures."""
    target, opened = checked_target(path, ".html", ".htm"), open_snapshot(Store.at(store), snapshot)
    write_text(
        target,
        report_html(opened, Subject(connect_to(opened), latitude, longitude, duration_hours, method, as_of), title),
    )
    return target


def report_html(snapshot: Snapshot, subject: Subject, title: str = "") -> str:
    table, settings, connection = subject.table, snapshot.settings, subject.connection
    curves = list(table.by_duration.items())
    shown = min(table.by_duration, key=lambda hours: abs(hours - subject.hours))
    headlines = [row for row in table.by_duration[shown] if row["depth_mm"]]
    place = {
        "latitude": subject.latitude,
        "longitude": subject.longitude,
        "duration_hours": subject.hours,
        "as_of": subject.as_of,
    }
    compared = subject.working("compare_methods", return_periods=[10, 100, 1000])
    figures = dict[str, Any]()
    for kind in _CAPTIONS:
        if kind != "networks" or subject.method in WITH_NETWORKS:
            with suppress(RarerainError):  # Such as the points of a duration that is interpolated.
                figures[kind] = {
                    "caption": _CAPTIONS[kind],
                    "svg": base64.b64encode(rendered(draw(kind, subject), "svg")).decode(),
                }
    return _TEMPLATES.get_template("report.html").render(
        title=title,
        subject=subject,
        table=table,
        headlines=[row for row in headlines if row["return_period"] in (10, 100, 1000)] or headlines[-3:],
        blocks=[
            dict(curves[at : at + _DURATIONS_SIDE_BY_SIDE]) for at in range(0, len(curves), _DURATIONS_SIDE_BY_SIDE)
        ],
        figures=figures,
        compared=compared,
        gauges=rows(run(connection, "queries/nearest_gauges", **place)),
        loads=rows(connection.execute("from loads where withdrawn_at is null order by load_id")),
        exclusions=rows(connection.execute("from exclusions order by all")),
        simulated=connection.execute("from gauges where starts_with(name, 'Simulated gauge') limit 1").fetchall(),
        year=settings.year.description,
        settings={
            name: asdict(getattr(settings, name))
            for name in (subject.method, "index", "sliding", "limits", "year", "series")
        },
        snapshot=snapshot,
        version=VERSION,
        written=datetime.now(UTC),
    )
