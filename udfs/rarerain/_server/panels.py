"""Each panel of the page, ready to draw. Numbers are worded here, so that the page and the report never differ."""

from typing import Any

from rarerain._explained_results.design import Design, chance_in_words, year_in_words
from rarerain._explained_results.evidence import refit_changes
from rarerain._explained_results.notices import Notice, as_notice, remark_on
from rarerain._explained_results.place import Row
from rarerain._plots.subject import Subject
from rarerain._registry import ALL_METHODS, METHODS, WITH_NETWORKS, title_of
from rarerain._settings import YearSettings
from rarerain._sql import call_table, rows, run
from rarerain._terms import Terms
from rarerain._wording import coordinates_text, duration_text, share_text

Panel = dict[str, Any]

_MOST_YEARS_REPLAYED, _MOST_GAUGES_DRAWN = 20, 600
_PLAIN_REASONS = {"new": "First published", "full refit": "Everything was fitted again"}


def layer(depths: list[tuple[str, float | None]], terms: Terms, hours: float, return_period: float) -> Panel:
    """The value at each gauge, for the colours of the map."""
    return {
        "title": f"{terms.rarity_adjective(return_period)}, {duration_text(hours)} {terms.quantity} ({terms.unit})",
        "unit": terms.unit,
        "values": {gauge_id: terms.text(mm, hours) for gauge_id, mm in depths if mm is not None},
    }


def table(design: Design, hours: float, return_period: float) -> Panel:
    """The headline, the warnings and every cell. The chief cell is the one nearest to the storm asked for."""
    chief, terms = design.nearest_row(hours, return_period), design.terms
    over = design.catchment.catchment if design.catchment else None
    detail = [f"This much rain {chance_in_words(chief['return_period'])}."] * (chief["depth_mm"] is not None)
    if chief["climate_factor"]:
        detail.append(f"It is {terms.cell(chief, 'unadjusted_mm')} {terms.unit} without warming.")
        detail.append(f"The warming is {chief['climate_source']}.")
    if over and chief["depth_mm"]:
        point = f"{terms.cell(chief, 'point_depth_mm')} {terms.unit}"
        detail.append(f"It is {chief['reduction_factor']:.3f} times the mean of {point} at points.")
    where = f" over {over['name'] or over['catchment_id']}" if over else ""
    return {
        "place": design.place,
        "location": design.location,
        "title": f"The {design.storm_in_words(chief)} {terms.quantity}{where}"
        + ", with warming" * bool(chief["climate_factor"]),
        "detail": " ".join(detail),
        "level": f"{100 * design.point.level:g}%",
        "unit": terms.unit,
        "quantities": terms.quantities,
        "unit_in_words": terms.unit_in_words,
        "axis": terms.axis_label,
        "heading": terms.rarity_heading,
        "cells": [_cell(row, terms) | {"is_chief": row is chief} for row in design.rows],
        "warnings": [_warning(notice, hours) for notice in design.warnings(chief)],
        "notes": [*design.notes, design.method_in_words, year_in_words(design.year)],
    }


def storm(subject: Subject) -> Panel:
    """The steps of the design storm, and the running totals of each of its shapes."""
    made, terms = subject.storms, subject.terms
    first = made.storms[0]
    total = f"{terms.as_depth.text(first.depth_mm)} {terms.units}"
    return {
        "summary": f"The {made.title(first)} has {total}, in steps of {duration_text(first.step_minutes / 60)}.",
        "step_minutes": first.step_minutes,
        "axis": terms.axis_label if terms.intensity else f"Depth in each step ({terms.unit})",
        "total_axis": f"Cumulative depth ({terms.units})",
        "steps": terms.value(first.depths_mm, first.step_minutes / 60).tolist(),
        "totals": [terms.as_depth.value(one.depths_mm.cumsum()).tolist() for one in made.storms],
        "notes": made.notes,
        "warnings": [_warning(as_notice(text), subject.hours) for text in made.warnings if _is_of_the_storm(text)],
    }


def working(subject: Subject) -> Panel:
    """The growth curve with its points, and the gauges with their weights."""
    terms, has_networks = subject.terms.as_depth, subject.method in WITH_NETWORKS
    asked = subject.connection, "forgex_points", *subject.place, subject.hours
    points = rows(call_table(*asked, method=subject.method)) if has_networks else []
    y, curve, _ = subject.growth_curve(-0.6, 8.5)
    return {
        "curve": [
            {"x": x, "y": row["growth_factor"], "beyond": row["extrapolated"]}
            for x, row in zip(y.tolist(), curve, strict=True)
            if row["growth_factor"]
        ],
        "points": [
            {name: point[name] for name in ("x", "y", "kind", "network", "gauge_id", "water_year")}
            | {"depth": f"{terms.text(point['depth_mm'])} {terms.unit}"}
            for point in points
        ],
        "count": len(subject.weights),
        "duration": duration_text(subject.weights[0]["duration_hours"]) if subject.weights else "",
        "gauges": [
            {name: row[name] for name in ("gauge_id", "name", "latitude", "longitude", "km", "years", "is_doubted")}
            | {kind: [row[f"{kind}_weight"], share_text(row[f"{kind}_weight"])] for kind in ("index", "growth")}
            for row in subject.weights[:_MOST_GAUGES_DRAWN]
        ],
    }


def comparison(subject: Subject) -> Panel:
    """Each method's curve at the point, without warming."""
    terms, years = subject.terms, subject.chief_rarity
    at_period = {row["method"]: row for row in subject.working("compare_methods", return_periods=[years])}
    return {
        "axis": terms.axis_label,
        "heading": f"{terms.rarity_adjective(years)} {terms.quantity} ({terms.unit})",
        "methods": [
            {
                "title": ALL_METHODS[name].title,
                "number": list(ALL_METHODS).index(name) if name in METHODS else len(METHODS),
                "text": _cell(row, terms)["text"],
                "remark": remark_on(row["status"]),
                "curve": [_cell(own, terms) for own in subject.by_every_method if own["method"] == name],
            }
            for name, row in at_period.items()
        ],
    }


def history(subject: Subject) -> Panel:
    """What the last refits changed nearby, and the estimate as the records grew."""
    terms, years = subject.terms, subject.chief_rarity
    asked: Panel = {"latitude": subject.latitude, "longitude": subject.longitude, "duration_hours": subject.hours}
    asked |= {"return_period": years, "method": subject.method, "most": _MOST_YEARS_REPLAYED}
    replay = [row for row in rows(run(subject.connection, "queries/replay", **asked)) if row["depth_mm"] is not None]
    changes = refit_changes(subject.connection, subject.place, subject.hours, years, subject.method)
    return {
        "axis": terms.axis_label,
        "unit": terms.unit,
        "replay": [{"x": row["as_of"], "y": terms.value(row["depth_mm"], subject.hours)} for row in replay],
        "about": _about_changes(changes, terms),
        "changes": [_change(row, terms) for row in changes],
    }


def gauge(record: Row, terms: Terms, year: YearSettings) -> Panel:
    """One gauge's maxima and doubts."""
    maxima = record["maxima"]
    facts = [coordinates_text(record["latitude"], record["longitude"])] if record["latitude"] is not None else []
    facts += [] if record["elevation_m"] is None else [f"{record['elevation_m']:,.0f} m above sea level"]
    duration = duration_text(maxima[0]["duration_hours"]) if maxima else ""
    return {
        **{name: record[name] for name in ("gauge_id", "name", "latitude", "longitude", "findings")},
        "facts": ", ".join([f"Gauge {record['gauge_id']}", *facts]),
        "about": f"The wettest {duration} of each year, as it was read. {year_in_words(year)}"
        if maxima
        else "This gauge has no yearly maxima.",
        "axis": terms.axis_label,
        "maxima": [
            {"year": row["water_year"], "date": row["occurred_on"], "state": row["state"]}
            | {"value": terms.value(row["depth_mm"]), "text": f"{terms.text(row['depth_mm'])} {terms.unit}"}
            for row in maxima
            if row["depth_mm"] is not None
        ],
        "decisions": [
            {"years": row["years"], "state": row["decision"].capitalize(), "why": row["reason"] or ""}
            for row in record["decisions"]
        ],
    }


def _cell(row: Row, terms: Terms) -> Panel:
    hours = row["duration_hours"]
    return {
        "hours": hours,
        "years": row["return_period"],
        "text": "\u2013" if row["depth_mm"] is None else terms.cell(row) + "*" * bool(row["extrapolated"]),
        "limits": terms.limits_text(row),
        "beyond": row["extrapolated"],
        **{name: terms.value(row[f"{name}_mm"], hours) for name in ("depth", "lower", "upper")},
    }


def _warning(notice: Notice, hours: float) -> Panel:
    advice = "" if notice in notice.plain else str(notice)
    return {"text": notice.plain, "advice": advice, "is_urgent": notice.bears_on(hours)}


def _is_of_the_storm(warning: str) -> bool:
    """The others are those of the table, which the page has shown already."""
    return as_notice(warning).topic == "storm"


def _about_changes(changes: list[Row], terms: Terms) -> str:
    if not changes:
        return "No refit has published an estimate within 50 km of here."
    row = changes[0]
    storm = f"{terms.rarity_adjective(row['return_period'])}, {duration_text(row['duration_hours'])} {terms.quantity}"
    where = "here" if row["km"] < 0.05 else f"{row['km']:.1f} km away, the nearest that is kept fitted"
    return f"The {storm} by {title_of(row['method'])}, without warming, at the site {row['site_id']}, {where}."


def _change(row: Row, terms: Terms) -> Panel:
    new, old = row["depth_mm"], row["old_depth_mm"]
    loads = [
        f"{'the withdrawal of ' * bool(load['was_withdrawn'])}load {load['load_id']} ({load['file_name']})"
        for load in row["loads"]
    ]
    reason = _PLAIN_REASONS.get(row["reason"], row["reason"].capitalize())
    return {
        "refit": f"{row['refit_id']}, on {row['refitted_at']:%Y-%m-%d}",
        "text": "No estimate" if new is None else f"{terms.cell(row)} {terms.unit}",
        "change": f"{new / old - 1:+.1%}" if new is not None and old else "",
        "why": f"{reason} by {', '.join(loads)}" if loads and row["reason"] == "records changed" else reason,
    }
