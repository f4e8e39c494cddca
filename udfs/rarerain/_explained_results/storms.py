"""A set of design storms, with what a reader must know about them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError, RarerainError, check_length
from rarerain._explained_results.catchment import catchment_table
from rarerain._explained_results.climate import allowance_notes, factor_range
from rarerain._explained_results.notices import Notice
from rarerain._explained_results.place import Row, place_table, stand_in_in_plain_words
from rarerain._registry import FALLBACK, title_of
from rarerain._sql import Connection, call_table, plain_errors, rows, run, scalar
from rarerain._statistics.arrays import Floats
from rarerain._status import MEANINGS, Status
from rarerain._terms import Terms
from rarerain._terms.storms import MUCH_RARER, OWN_CURVE, PATTERNS, STRETCHED, pattern_named, patterns_that_serve
from rarerain._terms.typed import for_sql, typed_hours, typed_rarity
from rarerain._terms.warming import WARMED_COLUMNS, Warming, arguments_of
from rarerain._wording import duration_text, listed

MOST_STEPS_IN_A_SET = 1_000_000
_RAREST_QUOTED_YEARS = 10_000


@dataclass(frozen=True)
class Storm:
    """One design storm. `depths_mm` holds the rain of each of its equal steps."""

    name: str
    """Such as 24h_100y. It is safe as the name of a file or of a series in a model."""
    duration_hours: float
    return_period: float
    member: int
    source: str | None
    step_minutes: int
    depths_mm: Floats
    status: str
    extrapolated: bool
    burst_minutes: int | None
    burst_mm: float | None
    allowance: Row
    """The columns of `hyetograph` that tell of warming. It is empty if there is none."""

    @property
    def depth_mm(self) -> float:
        return float(self.depths_mm.sum())

    @property
    def ends_minutes(self) -> list[int]:
        return [self.step_minutes * (step + 1) for step in range(len(self.depths_mm))]


@dataclass(frozen=True)
class DesignStorms:
    """One storm for each duration, rarity and member of an ensemble."""

    storms: list[Storm]
    where: str
    pattern: str
    method: str
    terms: Terms
    notes: list[str]
    warnings: list[str]

    @property
    def rows(self) -> list[Row]:
        """One for each step. Inches stand beside the millimetres if they were asked for."""
        return [row for storm in self.storms for row in self._rows_of(storm)]

    @property
    def ensembles(self) -> list[list[Storm]]:
        """The storms of each duration and rarity."""
        return [list(same) for _, same in groupby(self.storms, lambda one: (one.duration_hours, one.return_period))]

    def title(self, storm: Storm) -> str:
        return f"{self.terms.rarity_adjective(storm.return_period)} storm of {duration_text(storm.duration_hours)}"

    def allowance_text(self, storm: Storm) -> str:
        """Empty without warming."""
        if not (own := storm.allowance):
            return ""
        plain, ends = f"{self.terms.as_depth.text(own['unadjusted_mm'])} {self.terms.units}", factor_range(own)
        return f"{plain} times {own['climate_factor']:.3f}" + f" ({ends})" * bool(ends)

    def _rows_of(self, storm: Storm) -> Iterator[Row]:
        about = {name: getattr(storm, name) for name in ("status", "duration_hours", "return_period", "member")}
        steps = zip(storm.ends_minutes, storm.depths_mm.tolist(), storm.depths_mm.cumsum().tolist(), strict=True)
        for ends, depth, fallen in steps:
            in_mm = {"depth_mm": depth, "cumulative_mm": fallen, "intensity_mm_h": 60 * depth / storm.step_minutes}
            shown = {
                name.replace("_mm", f"_{self.terms.units}"): self.terms.as_depth.value(mm) for name, mm in in_mm.items()
            }
            yield {"ends_minutes": ends, **in_mm, **shown, **about, "storm": storm.name, **storm.allowance}


@dataclass(frozen=True)
class StormQuestion:
    """Of a place, or else of a catchment."""

    latitude: float | None
    longitude: float | None
    durations: Sequence[Any]
    rarities: Sequence[Any]
    pattern: Any = OWN_CURVE[0]
    step_minutes: float | None = None
    peak_at: float | None = None
    method: str | None = None
    as_of: int | None = None
    catchment_id: str | None = None
    reduction: str | None = None
    region: str | None = None
    warming: Warming | None = None
    most_steps: int = MOST_STEPS_IN_A_SET

    def __post_init__(self) -> None:
        if [self.latitude, self.longitude].count(None) != (0 if self.catchment_id is None else 2):
            raise ArgumentError("A storm needs a latitude and longitude (--lat and --lon), or else a catchment.")
        if not self.durations or not self.rarities:
            raise ArgumentError("A storm needs a duration and a return period.")
        check_length(len(self.durations) * len(self.rarities), "That set of storms")

    @property
    def where(self) -> str:
        return f"at {self.latitude}, {self.longitude}" if self.catchment_id is None else f"over {self.catchment_id}"


class _NoStormError(RarerainError):
    """One that another method might give."""

    def __init__(self, message: str, status: str) -> None:
        super().__init__(message)
        self.status = status


def design_storms(connection: Connection, question: StormQuestion, terms: Terms) -> DesignStorms:
    """All the storms or none. If no method is named and the default cannot give them all, `smooth` stands in."""
    with plain_errors():
        question = replace(question, pattern=pattern_named(question.pattern))
        method, prefaces = question.method or scalar(connection, "select _rarerain_method()"), list[str]()
        try:
            storms = _storms(connection, question, terms)
        except _NoStormError as refusal:
            if question.method is not None or method == FALLBACK:
                raise
            storms = _storms(connection, replace(question, method=FALLBACK), terms)
            text = f"{method} cannot give this here ({refusal.status}), so the depths are by {FALLBACK}."
            plain, gap = stand_in_in_plain_words(method), _gap_from_table(connection, question, storms, terms, method)
            prefaces, method = [Notice(text + gap, f"For the design storm: {plain}{gap}", topic="storm")], FALLBACK
        question = replace(question, method=method)
        notes, warnings = _of_depths(connection, question, storms, terms)
        warnings = [*prefaces, *warnings, *_bursts(connection, question, storms, terms)]
    pattern = question.pattern if question.pattern in PATTERNS else "own"
    return DesignStorms(storms, question.where, pattern, method, terms, notes, warnings)


def _storms(connection: Connection, question: StormQuestion, terms: Terms) -> list[Storm]:
    named = ("pattern", "step_minutes", "peak_at", "method", "as_of", "catchment_id", "reduction", "region")
    choices = {name: getattr(question, name) for name in named} | arguments_of(question.warming)
    rarities = dict(sorted({typed_rarity(text).return_period: text for text in question.rarities}.items()))
    durations = sorted({round(60 * typed_hours(one)) / 60 or typed_hours(one) for one in question.durations})
    storms, steps = dict[str, Storm](), 0
    for hours, (years, text) in product(durations, rarities.items()):
        found = rows(
            call_table(connection, "hyetograph", question.latitude, question.longitude, hours, text, **choices)
        )
        if found[0]["depth_mm"] is None:
            raise _refusal(question, hours, terms.rarity_adjective(years), found[0]["status"])
        if (steps := steps + len(found)) > question.most_steps:
            raise ArgumentError(
                f"That is over the limit of {question.most_steps:,} steps in all. Ask for fewer at once."
            )
        for member, group in groupby(found, lambda row: row["member"]):
            own, name = list(group), _name(hours, terms.rarity_text(years, "{:.10g}y"))
            name += f"_{member:02}" * (found[-1]["member"] > 1)
            name += f"_{len(storms) + 1}" * (name in storms)
            about = {key: own[0][key] for key in ("source", "status", "extrapolated", "burst_minutes", "burst_mm")}
            about["allowance"] = {key: own[0][key] for key in WARMED_COLUMNS if own[0]["climate_factor"]}
            depths_mm = np.array([row["depth_mm"] for row in own])
            storms[name] = Storm(
                name, hours, years, member, step_minutes=own[0]["ends_minutes"], depths_mm=depths_mm, **about
            )
    return list(storms.values())


def _gap_from_table(
    connection: Connection, question: StormQuestion, storms: list[Storm], terms: Terms, method: str
) -> str:
    """The default may lack only the short durations inside a storm, and still give the table another total."""
    try:
        own = _storms(connection, replace(question, pattern=STRETCHED[0], step_minutes=None, peak_at=None), terms)
    except RarerainError:
        return ""
    totals = {(one.duration_hours, one.return_period): one.depth_mm for one in own}
    pairs = [(one, totals[one.duration_hours, one.return_period]) for one in storms]
    storm, table_mm = max(pairs, key=lambda pair: abs(pair[0].depth_mm - pair[1]) / (pair[1] or 1))
    ours, theirs = (f"{terms.as_depth.text(mm)} {terms.units}" for mm in (storm.depth_mm, table_mm))
    return (
        f" The {terms.rarity_adjective(storm.return_period)} storm of {duration_text(storm.duration_hours)} therefore "
        f"has {ours}, where {title_of(method)} gives {theirs}. A pattern with a shape of its own keeps that total."
    )


def _name(hours: float, rarity: str) -> str:
    words = f"{duration_text(hours).replace('days', 'd')}_{rarity.replace('% AEP', 'pc').replace('.', 'p')}"
    return re.sub(r"\W", "", words)


def _refusal(question: StormQuestion, hours: float, rarity: str, status: str) -> RarerainError:
    serve = f" {patterns_that_serve(round(60 * hours))}" * (status == Status.STEP_TOO_SHORT.label)
    if question.pattern in OWN_CURVE and status in (Status.OUTSIDE_FORMULA.label, Status.TOO_FEW_READINGS.label):
        serve = f" {question.pattern} needs a factor for every duration down to its step. "
        serve += patterns_that_serve(round(60 * hours))
    return _NoStormError(
        f"There is no {rarity} storm of {duration_text(hours)} {question.where}: {status}. {MEANINGS[status]}{serve}",
        status,
    )


def _of_depths(
    connection: Connection, question: StormQuestion, storms: list[Storm], terms: Terms
) -> tuple[list[str], list[str]]:
    """The notes and warnings of the table that the storms are made from."""
    held, hours = [minutes for (minutes,) in run(connection, "queries/minutes_held").fetchall()], set[float]()
    for storm in storms:
        shortest = storm.step_minutes if question.pattern in OWN_CURVE else round(60 * storm.duration_hours)
        hours |= {
            minutes / 60 for minutes in (shortest, *held) if shortest / 60 <= minutes / 60 <= storm.duration_hours
        }
        hours.add(storm.duration_hours)
    asked = {"durations_hours": sorted(hours), "return_periods": for_sql(question.rarities), "method": question.method}
    asked |= arguments_of(question.warming)
    if question.catchment_id is None:
        assert question.latitude is not None and question.longitude is not None
        table = place_table(
            connection,
            question.latitude,
            question.longitude,
            terms.as_depth,
            as_of=question.as_of,
            limits=False,
            **asked,
        )
        notes, warnings = [*allowance_notes(table.rows), *table.frequent_notes], table.warnings
    else:
        over = catchment_table(
            connection,
            question.catchment_id,
            terms.as_depth,
            reduction=question.reduction,
            region=question.region,
            as_of=question.as_of,
            **asked,
        )
        notes, warnings = [over.source, *allowance_notes(over.rows), *over.frequent_notes], over.warnings
    if any(storm.extrapolated for storm in storms):
        notes.insert(0, "* extrapolated: a depth in the storm lies outside the return periods that the data support.")
    if question.pattern not in OWN_CURVE and any(storm.step_minutes < held[0] for storm in storms):
        notes.append(
            f"The store holds no duration under {duration_text(held[0] / 60)}, so nothing shows how rare the shorter "
            "bursts of this shape are here."
        )
    return notes, warnings


def _bursts(connection: Connection, question: StormQuestion, storms: list[Storm], terms: Terms) -> Iterator[str]:
    """One warning for each duration, which quotes the worst burst."""
    for hours, group in groupby((storm for storm in storms if storm.burst_mm), lambda storm: storm.duration_hours):
        with_bursts = [(_burst_years(connection, question, storm), storm) for storm in group]
        years, worst = max(with_bursts, key=lambda pair: pair[0] / pair[1].return_period)
        assert worst.burst_mm and worst.burst_minutes
        rarity = f"over {MUCH_RARER} times as rare as the storm"
        if years:
            rounded = float(f"{min(years, _RAREST_QUOTED_YEARS):.2g}") if years > 10 else round(years, 2)
            rarity = (
                f"{'beyond' if years > _RAREST_QUOTED_YEARS else 'about'} the {terms.rarity_adjective(rounded)} depth"
            )
        wettest = f"wettest {duration_text(worst.burst_minutes / 60)}"
        effect = (
            f"has {terms.as_depth.text(worst.burst_mm)} {terms.units}, which is {rarity} here. "
            "A catchment that responds that fast gets a rarer flood than was asked for."
        )
        yield Notice.at(
            [hours],
            f"{listed([storm.name for _, storm in with_bursts], 4)} hold{'s' * (len(with_bursts) == 1)} a much rarer "
            f"burst. The {wettest} of {worst.name} {effect}",
            f"The shape of the design storm holds a much rarer burst. Its {wettest} {effect}",
            topic="storm",
        )


def _burst_years(connection: Connection, question: StormQuestion, storm: Storm) -> float:
    """The return period of its burst. It is 0 for a catchment, a warmed or a frequent storm, which have no inverse."""
    if question.catchment_id is not None or question.warming or storm.return_period < 2:
        return 0
    burst = question.latitude, question.longitude, (storm.burst_minutes or 0) / 60, storm.burst_mm
    return (
        scalar(connection, "select storm_return_period(?, ?, ?, ?, ?, ?)", *burst, question.method, question.as_of)
        or 1e9
    )
