"""What the doubts about the data mean for the table at one place."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rarerain._advice import INCOMPLETE_YEARS, plain_flag, undeclared_advice, years_text
from rarerain._explained_results.notices import Notice
from rarerain._sql import Connection, rows, run
from rarerain._status import Status
from rarerain._terms import Terms
from rarerain._wording import duration_text, joined, listed

Row = dict[str, Any]

# A doubt that moves a depth by less than this is a note, and not a warning.
_WORTH_A_WARNING = 1.03
# A storm or a gauge carries the tail if it lifts a depth by more than this.
_CARRIES_THE_TAIL = 1.2
_RAREST_QUOTED_YEARS = 1000
_MOST_POINTS_NAMED = 3

UNDECLARED_IN_PLAIN_WORDS = (
    "It is not recorded how often some of the gauges were read. If they were read at fixed times, such as once a day, "
    "the depths are up to 14% too low, because fixed times split storms."
)


@dataclass(frozen=True)
class Cautions:
    """The doubts about the data near one place, and what each does to its depths."""

    table: list[Row]
    """The rows of `ddf_table`, with their influence."""
    findings: list[Row]
    """What is set aside or doubted in the region, nearest first."""
    flagged_points: list[Row]
    undeclared_load: Row | None
    terms: Terms

    @classmethod
    def read(cls, connection: Connection, table: list[Row], as_of: int | None, terms: Terms) -> "Cautions":
        place = {**table[0], "as_of": as_of, "radius_km": max(row["radius_km"] or 200 for row in table)}
        flagged = {row["duration_hours"]: row for row in table if row["flagged_points"]}
        points = [
            point | {"duration_hours": hours}
            for hours, row in flagged.items()
            for point in rows(run(connection, "queries/doubts", **row, as_of=as_of))
        ]
        lacks_steps = any(row["undeclared_share"] for row in table)
        undeclared = rows(run(connection, "queries/undeclared_near", **place)) if lacks_steps else []
        findings = rows(run(connection, "queries/findings_near", **place))
        return cls(table, findings, points, next(iter(undeclared), None), terms)

    @property
    def warnings(self) -> list[str]:
        """Look up the findings within the region of a table."""
        cost = [self._cost] if self._cost and self._is_costly else []
        return [*self._undeclared_step(), *cost, *self._flagged_points(), *self._carried_tail(), *self._gappy_gauge()]

    @property
    def notes(self) -> list[str]:
        notes: list[str] = [self._cost] if self._cost and not self._is_costly else []
        if aside := self._kinds("set aside"):
            plain = "Some values in this region cannot be rain, and were left out."
            notes.append(Notice(f"Values in this region were set aside as not rain: {aside}.", plain))
        if chance := max(row["dry_year_chance"] or 0 for row in self.table):
            notes += [f"About {chance:.0%} of years have no rain here, which the depths allow for."] * (chance >= 0.005)
        return notes

    @cached_property
    def _doubted(self) -> list[Row]:
        return [row for row in self.table if row["without_doubted_mm"] or row["status"] == Status.LEANS_ON_DOUBTS.label]

    @property
    def _is_costly(self) -> bool:
        return any(_apart(row, "without_doubted_mm") >= _WORTH_A_WARNING for row in self._doubted)

    @cached_property
    def _cost(self) -> str:
        if not self._doubted:
            return ""
        causes = f"In doubt: {kinds}." if (kinds := self._kinds("doubted")) else ""
        if not self._is_costly:
            most = max(_apart(row, "without_doubted_mm") for row in self._doubted) - 1
            most = max(most, 0.001)
            return Notice(
                f"Leaving out the doubted values in reach moves no depth by more than {most:.1%}. {causes}".strip(),
                f"Some readings are in doubt, but leaving them out moves no depth by more than {most:.1%}.",
            )
        costly = [row for row in self._doubted if _apart(row, "without_doubted_mm") >= _WORTH_A_WARNING]
        change = _change(costly, "without_doubted_mm", self.terms)
        return Notice.at(
            _hours(costly),
            f"without the doubted values, {change}. {causes}".strip(),
            f"Some readings are in doubt, and were used. Without them, {change}.",
            topic="doubted values",
        )

    def _undeclared_step(self) -> Iterator[str]:
        if load := self.undeclared_load:
            lacking = [row for row in self.table if row["undeclared_share"]]
            share = max(row["undeclared_share"] for row in lacking)
            some = "" if share == 1 else f"{max(share, 0.01):.0%} of "
            advice = undeclared_advice(load)
            text = f"no step (step_hours) is declared for {some}the maxima. {advice}"
            yield Notice.at(_hours(lacking), text, UNDECLARED_IN_PLAIN_WORDS)

    def _flagged_points(self) -> Iterator[str]:
        """One sentence for each gauge, however many durations it shows at."""
        by_gauge: dict[str, list[Row]] = {}
        for point in sorted(self.flagged_points, key=lambda point: point["rank"]):
            by_gauge.setdefault(point["gauge_id"], []).append(point)
        for gauge_id, points in list(by_gauge.items())[:_MOST_POINTS_NAMED]:
            top = min(points, key=lambda point: (point["rank"], abs(math.log(point["duration_hours"] / 24))))
            at = f" at {duration_text(top['duration_hours'])}" * (len(points) > 1)
            value = f"{top['water_year']} value of gauge {gauge_id}"
            yield Notice.at(
                _hours(points),
                f"the {value} ranks {top['rank']} among the points behind this estimate{at}, and is flagged "
                f"({top['flags']}). {top['detail']}",
                f"The {value} is one of the largest behind the estimate, and is in doubt: "
                f"{joined([plain_flag(flag) for flag in top['flags'].split(', ')])}.",
            )

    def _carried_tail(self) -> Iterator[str]:
        """A gauge is named only where its storms together do more than the top storm. A doubt speaks for itself."""
        trusted = [row for row in self.table if row["depth_mm"] and row["status"] != Status.LEANS_ON_DOUBTS.label]
        for kind, words in (("storm", "the storm of {}"), ("gauge", "the largest storms of gauge {}")):
            column = f"without_top_{kind}_mm"
            carried = [
                row
                for row in trusted
                if row[column]
                and row["depth_mm"] > _CARRIES_THE_TAIL * row[column]
                and (kind == "storm" or 1.05 * row[column] < (row["without_top_storm_mm"] or math.inf))
            ]
            if carried:
                name = words.format(_quoted(carried, column)[f"top_{kind}"])
                effect = (
                    f"Without {name}, {_change(carried, column, self.terms)}. That is no reason to leave it out, but "
                    "the rare depths are less sure than they look."
                )
                yield Notice.at(
                    _hours(carried),
                    f"one {kind} carries the tail. {effect}",
                    f"The rarest depths rest on one {kind}. {effect}",
                    topic=name,
                )

    def _gappy_gauge(self) -> Iterator[str]:
        for gappy in [row for row in self.findings if row["state"] == "left out" and row["is_nearest"] is not False][
            :1
        ]:
            gauge = f"{gappy['gauge_id']}, {gappy['km']:.0f} km away, counts for little"
            yield Notice.at(
                _hours(self.table),
                f"gauge {gauge}. {gappy['detail']} {INCOMPLETE_YEARS}",
                f"Gauge {gauge}, because many of its years have gaps and were left out.",
            )

    def _kinds(self, state: str) -> str:
        gauges: dict[str, list[str]] = {}
        for finding in self.findings:
            if finding["state"] == state:
                gauges.setdefault(finding["flag"], []).append(f"{finding['gauge_id']} ({years_text(finding)})")
        return "; ".join(f"{flag} at {listed(names, 2)}" for flag, names in gauges.items())


def _apart(row: Row, column: str) -> float:
    """The greater of the depth and another over the lesser."""
    low, high = sorted([row["depth_mm"] or 0, row[column] or 0])
    return high / low if low else math.inf


def _quoted(table: list[Row], column: str) -> Row:
    """The row that differs most, of those that are not too rare to mean much."""
    usual = [row for row in table if row["return_period"] <= _RAREST_QUOTED_YEARS] or table
    return max(usual, key=lambda row: (_apart(row, column), -abs(math.log(row["return_period"] / 100))))


def _change(table: list[Row], column: str, terms: Terms) -> str:
    row = _quoted(table, column)
    rarity = terms.rarity_adjective(row["return_period"])
    depth = f"the {rarity} {terms.quantity} for {duration_text(row['duration_hours'])}"
    if row[column] is None:
        return f"there is no estimate of {depth}"
    return f"{depth} is {terms.cell(row, column)} {terms.unit}, not {terms.cell(row)}"


def _hours(table: list[Row]) -> set[float]:
    return {row["duration_hours"] for row in table}
