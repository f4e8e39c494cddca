"""A design depth against the year, in each scenario of warming."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rarerain._errors import ArgumentError
from rarerain._explained_results.place import Row
from rarerain._plots.style import INK, colour, marker
from rarerain._plots.subject import Subject
from rarerain._registry import title_of
from rarerain._sql import plain_errors
from rarerain._statistics.climate.series import SCENARIOS
from rarerain._terms.typed import typed_rarity
from rarerain._terms.warming import scenario_key, typed_rates


def by_scenario(axes: Axes, subject: Subject) -> None:
    """Draw one design depth against the year in each scenario, with the range of the scenario chosen."""
    terms, years = subject.terms, typed_rarity(subject.chief_rarity).return_period
    subject.curve([years])  # It refuses a place with no estimate.
    spans = {name: tuple(one.years[[0, -1]]) for name, one in SCENARIOS.items()}
    spans |= {row["scenario"]: (row["first_year"], row["last_year"]) for row in subject.rows_of("scenario_spans")}
    curves: dict[str, list[Row]] = {}
    for name, (first, last) in spans.items():
        with suppress(ArgumentError):  # One that does not meet the observed series.
            curves[name] = _by_year(subject, years, name, np.linspace(first, last, 86).tolist())
    asked = scenario_key(subject.options.get("scenario") or "SSP2-4.5")
    banded = next((name for name in curves if scenario_key(name) == asked), None)
    if not curves or (not banded and "scenario" in subject.options):
        _by_year(subject, years, subject.options.get("scenario", "SSP2-4.5"), [2050])  # It says what is wrong.
    for number, (name, rows) in enumerate(sorted(curves.items(), key=lambda one: -one[1][-1]["depth_mm"])):
        when, plain, factor, lower, upper = (
            np.array([row[column] for row in rows], float)
            for column in ("year", "unadjusted_mm", "climate_factor", "climate_factor_lower", "climate_factor_upper")
        )
        plain, tint = terms.value(plain, subject.hours), colour((1, 4, 2, 0, 5, 3, 7, 6)[number % 8])
        look: dict[str, Any] = {"marker": marker(number), "ms": 4, "markevery": [-6], "lw": 1.7}
        axes.plot(when, plain * factor, color=tint, label=f" {name}{', with its range' * (name == banded)}", **look)
        if name == banded:
            axes.fill_between(when, plain * lower, plain * upper, color=tint, alpha=0.13, lw=0)
    axes.axhline(plain[0], color=INK, lw=1.2, ls="--", label=f" The records, centred on {rows[0]['record_year']:.0f}")
    axes.set(xlabel="Year", ylabel=terms.axis_label, xmargin=0)
    axes.set_title(f"The {terms.rarity_adjective(years)}, {subject.where}, by {title_of(subject.method)}")
    axes.legend(
        loc="upper left",
        title=f"With {rows[0]['climate_source'].partition(', with ')[2]}",
        alignment="left",
        title_fontsize=8.5,
    )


def _by_year(subject: Subject, return_period: float, scenario: str, years: list[float]) -> list[Row]:
    rates = None if (own := subject.options.get("rates")) is None else str(typed_rates(own))
    with plain_errors():
        return subject.rows_of(
            "depths_by_year",
            latitude=subject.place[0],
            longitude=subject.place[1],
            hours=subject.hours,
            return_period=return_period,
            method=subject.method,
            as_of=subject.as_of,
            scenario=scenario,
            rates=rates,
            years=years,
        )
