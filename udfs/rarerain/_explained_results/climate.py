"""What to show of an allowance for warming, and of the risk over a design life."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

from rarerain._explained_results.cautions import Row
from rarerain._explained_results.notices import Notice, plain_status
from rarerain._sql import Connection, call_table, plain_errors, rows, scalar
from rarerain._status import MEANINGS, Status
from rarerain._terms import Terms
from rarerain._terms.warming import Warming, arguments_of
from rarerain._wording import EXTRAPOLATED_NOTE, counted, duration_text, durations_text

USUAL_LIFE_YEARS = 50


def allowance_lines(table: list[Row]) -> list[dict[str, str]]:
    """A line for each duration, with its warming, factor and range. There are none without warming."""
    lines = []
    for hours, own in groupby((row for row in table if row["climate_factor"]), lambda row: row["duration_hours"]):
        row, *others = sorted(own, key=lambda row: row["climate_factor"])
        most = max(others, key=lambda row: row["climate_factor"], default=row)
        raised = f", rising to {most['climate_factor']:.3f}" * (most["climate_factor"] > row["climate_factor"] + 0.0005)
        line = {"duration": duration_text(hours)}
        line |= {"records centred on": f"{row['record_year']:.0f}"} if row["record_year"] else {}
        line |= {"warming since": f"{row['warming_k']:+.2f} K"} if row["warming_k"] is not None else {}
        lines.append(
            line | {"factor": f"{row['climate_factor']:.3f}{raised}", "its range": factor_range(row) or "none given"}
        )
    return lines


def factor_range(row: Row) -> str:
    """The range of a row's climate factor, such as "1.04 to 1.27", or nothing if it has none."""
    return (
        f"{row['climate_factor_lower']:.2f} to {row['climate_factor_upper']:.2f}" if row["climate_factor_lower"] else ""
    )


def allowance_notes(table: list[Row]) -> list[str]:
    """Sentences that say what allowance the depths hold, and anything in it that could surprise."""
    warmed = [row for row in table if row["climate_factor"]]
    if not warmed:
        return []
    notes = [f"The depths allow for warming: {warmed[0]['climate_source']}."]
    if any(row.get("lower_mm") for row in warmed):
        notes.append("Their limits take the same factor, and do not include its range.")
    if any(row["climate_factor"] < 1 and (row["warming_k"] or 0) > 0 for row in warmed):
        notes.append("That rate makes some depths smaller with warming. Check that your guidance allows it.")
    least = {
        hours: min(row["climate_factor"] for row in own)
        for hours, own in groupby(warmed, lambda row: row["duration_hours"])
    }
    if raised := [
        row["duration_hours"] for row in warmed if row["climate_factor"] > 1.001 * least[row["duration_hours"]]
    ]:
        notes.append(
            f"{durations_text(raised)}: the factor is higher at some return periods, so that the durations still agree."
        )
    return notes


def usual_life() -> tuple[int, int]:
    """The first and last years of a design life that starts this year."""
    year = datetime.now(UTC).year
    return year, year + USUAL_LIFE_YEARS - 1


@dataclass(frozen=True)
class RiskTable:
    """The risk over a design life in each climate, ready to show."""

    rows: list[Row]
    """Those of `design_life_risk`."""
    life: tuple[int, int]
    duration_hours: float
    terms: Terms

    @property
    def has_estimate(self) -> bool:
        """Whether any climate has a chance."""
        return any(row["chance"] is not None for row in self.rows)

    @property
    def title(self) -> str:
        """A line that names the duration and the years of the life."""
        years = counted(self.life[1] - self.life[0] + 1, "year")
        span = f"from {self.life[0]} to {self.life[1]} ({years})"
        return f"The chance of more rain in {duration_text(self.duration_hours)}, at least once {span}"

    @property
    def lines(self) -> list[dict[str, str]]:
        """The text of each cell by its heading, for each climate that has a chance."""
        terms = self.terms
        return [
            {
                "climate": row["climate"],
                f"{terms.quantity} ({terms.unit})": terms.text(row["depth_mm"], self.duration_hours)
                + "*" * bool(row["extrapolated"]),
                "chance": _percent(row["chance"]),
                "its range": f"{_percent(row['chance_lower'])} to {_percent(row['chance_upper'])}"
                if row["chance_upper"]
                else "",
                "rarity in the records": _rarity(row["return_period"], terms),
                f"in {self.life[1]}": _rarity(row["final_return_period"], terms),
            }
            for row in self.rows
            if row["chance"] is not None
        ]

    @property
    def notes(self) -> list[str]:
        """Sentences on where the warming comes from, and what the ranges leave out."""
        notes = [EXTRAPOLATED_NOTE] * any(row["extrapolated"] for row in self.rows)
        if sources := [row["climate_source"] for row in self.rows if row["climate_source"]]:
            shared = (
                sources[0]
                if len(sources) == 1
                else f"each scenario year by year, with {sources[0].partition(', with ')[2]}"
            )
            notes.append(
                f"The warming is {shared}. A range is that of the factor, and leaves out the limits of the depth."
            )
        else:
            notes.append("No scenario can be shown. The published ones need a life that starts from 2015 to 2100.")
        return notes

    @property
    def warnings(self) -> list[str]:
        """The meaning of each status, other than ok and extrapolated, that a row has."""
        statuses = dict.fromkeys(row["status"] for row in self.rows if row["status"] not in ("ok", "extrapolated"))
        return [Notice(f"{status}: {MEANINGS[status]}", plain_status(status)) for status in statuses]


def risk_table(
    connection: Connection,
    place_and_hours: tuple[float, float, float],
    life: tuple[int, int],
    terms: Terms,
    **choices: Any,
) -> RiskTable:
    """The risk at a place and duration, from the first to the last year of `life`.

    `choices` are named arguments of `design_life_risk`.
    """
    with plain_errors():
        found = rows(call_table(connection, "design_life_risk", *place_and_hours, *life, **choices))
    return RiskTable(found, life, place_and_hours[2], terms)


def over_a_life(warming: Warming | None) -> dict[str, Any]:
    """The arguments of `design_life_risk` that show an allowance. One scenario is shown among all the others."""
    return {name: value for name, value in arguments_of(warming).items() if name not in ("scenario", "year")}


def what_gauges_say(connection: Connection, latitude: float, longitude: float, hours: float, as_of: int | None) -> str:
    """A paragraph on how the nearby maxima have changed with warming, at the nearest duration held."""
    held = scalar(connection, "select arg_min(duration_hours, abs(ln(duration_hours / ?))) from annual_maxima", hours)
    [row] = rows(call_table(connection, "climate_sensitivity", latitude, longitude, held, as_of=as_of, level=0.9))
    if row["percent_per_k"] is None:
        return f"The gauges here say nothing of the rate. {Status.TOO_FEW_YEARS.meaning}"
    return (
        f"At the {counted(row['gauges'], 'gauge')} within 200 km, the maxima of {duration_text(held)} from "
        f"{row['first_year']} to {row['last_year']} changed by {row['percent_per_k']:+.0f}% for each kelvin of warming "
        f"(90% interval {row['lower']:+.0f} to {row['upper']:+.0f}), where ARR 4.2 gives "
        f"{row['published_percent_per_k']:+.0f}%. "
        f"{row['verdict']} A stable climate would give so strong a regional trend with a chance of "
        f"{_percent(row['stationarity_p'])}. Tested alone at the 5% level, {row['gauges_rising']} of the "
        f"gauges rise and {row['gauges_falling']} fall, where chance gives {0.025 * row['gauges']:.1f} of each."
    )


def _percent(chance: float) -> str:
    return f"{chance:.1%}" if chance >= 0.01 else f"{100 * chance:.2g}%"


def _rarity(years: float | None, terms: Terms) -> str:
    return terms.rarity_text(max(float(f"{years:.3g}"), 1.001)) if years else ""
