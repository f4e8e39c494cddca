"""The account of a load before it is published: what it holds, what it would move, and the likely cause."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Any

from rarerain._errors import RarerainError
from rarerain._loading.ledger import LoadReport
from rarerain._settings import InboxSettings
from rarerain._sql import rows, run, scalar
from rarerain._store.reading import open_file, open_snapshot
from rarerain._store.writing import Draft
from rarerain._wording import counted, duration_text, listed

if TYPE_CHECKING:
    from rarerain._loading.moves import Move

# A fault at this share of an arrival's gauges points at the file, and not at a gauge.
_GRAVE_SHARE = 0.1
# No storm lifts the typical gauge of a file this far over its median, nor a drought this far under.
_BEYOND_WEATHER = 7, 1 / 5
_FAR_FROM_USUAL = 3
_SITES_NAMED = 5
HEADING_WIDTH = 14
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z0-9])")
_CAUSES_OF_DOUBTS = {
    "gauge moved": "The coordinates differ from those held. Check that latitude and longitude have not changed places.",
    "running totals": "The depths look like running totals. A profile with --cumulative would read them so.",
    "duplicate record": "A record repeats that of another gauge, perhaps under a new id.",
    "year in the future": "A year has not begun. Check the dates.",
    "one value throughout": "Every gauge has the same value, which looks like a code or a placeholder.",
    "mostly set aside": "Most of a year's values cannot be rain. If they are codes, a profile with --missing says so.",
    "mostly zero": "Most gauges have no rain all year. Unless there was a drought, the zeros stand for missing values.",
    "repeat": "The values equal those of an earlier year, as if an old file had been sent again under a new date.",
    "no step declared": (
        "Earlier maxima were read at fixed hours and get a sliding factor, but these would get none and so be too low. "
        "Save a profile with --step-hours for such files, and move this one back into the inbox."
    ),
}


@dataclass(frozen=True)
class Account:
    """What a load holds and would move, in words for whoever must decide on it."""

    text: str
    reason_to_hold: str
    """One sentence, or nothing if the load may pass."""


class HeldError(RarerainError):
    """Stops a draft from being published."""

    def __init__(self, account: Account, reports: Sequence[LoadReport], checksums: Sequence[str]) -> None:
        super().__init__(account.reason_to_hold)
        self.account, self.reports, self.checksums = account, reports, checksums


class Accountant:
    """Made before a load's statements are recorded in a draft."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._rule = draft, draft.settings.inbox
        self._had_maxima = scalar(run(draft.connection, "account/before"), "select count(*) from maxima_before") > 0
        self._reports: Sequence[LoadReport] = ()

    def examine(self, reports: Sequence[LoadReport]) -> None:
        """Once they are recorded."""
        connection, self._reports = self._draft.connection, reports
        self._changes = rows(run(connection, "account/changes", load_ids=[report.load_id for report in reports]))[0]
        doubts = rows(run(connection, "account/grave_doubts", slides=self._draft.settings.sliding.factors != "none"))
        self._doubts = [doubt for doubt in doubts if doubt["gauges"] >= _GRAVE_SHARE * self._changes["gauges"]]

    def account(self, path: Path) -> Account:
        """Once the draft is finished, and lies at `path`."""
        moves, rule = self._moves(path), self._rule
        far = [move for move in moves if abs(move.percent) > rule.hold_change_percent]
        reasons = [_doubt_text(doubt, self._changes["gauges"]) for doubt in self._doubts]
        if far and len(far) >= rule.hold_share * len(moves):
            reasons.insert(
                0, f"would move estimates by over {rule.hold_change_percent:g}% at {_share(len(far), len(moves))}"
            )
        reason = " ".join(f"It {one}." for one in reasons)
        paragraphs = {
            "Verdict": [f"{'Hold' if rule.hold else 'Hold, but for inbox.hold'}. {reason}" if reason else "Pass."],
            "Contents": self._contents(),
            "It moves": _moves_text(moves, far, rule),
            "Likely cause": [_likely_cause(self._changes, self._doubts, self._reports)] if reason else [],
        }
        text = "\n".join(
            f"{heading * (not at):{HEADING_WIDTH}}{' '.join(sentence.splitlines())}"
            for heading, lines in paragraphs.items()
            for at, sentence in enumerate(one for line in lines for one in _BETWEEN_SENTENCES.split(line.rstrip()))
        )
        return Account(text, reason if rule.hold else "")

    def _moves(self, path: Path) -> "list[Move]":
        if not self._had_maxima:
            return []
        from rarerain._loading.moves import moves_between

        draft = self._draft
        before = open_snapshot(draft.store, draft.number - 1, draft.settings)
        after = open_file(draft.store, draft.number, draft.settings, path)
        with before.connection, after.connection:
            return moves_between(before, after, any(report.kind == "warming" for report in self._reports))

    def _contents(self) -> list[str]:
        changes, lines = self._changes, []
        for kind in dict.fromkeys(report.kind for report in self._reports):
            own = [report for report in self._reports if report.kind == kind]
            added, revised, aside = (
                sum(getattr(report, f"rows_{what}") for report in own) for what in ("added", "revised", "set_aside")
            )
            names = listed([report.file_name for report in own], 3)
            lines.append(f"{names}: {kind}, with {added:,} added, {revised:,} revised and {aside:,} set aside.")
        if changes["first_year"] is not None:
            years = " to ".join(dict.fromkeys(map(str, (changes["first_year"], changes["last_year"]))))
            lines.append(
                f"Of the annual maxima of {years}, it adds {changes['added']:,}, revises {changes['revised']:,} "
                f"and takes away {changes['removed']:,}."
            )
        return lines


def _share(count: int, tried: int) -> str:
    return f"{count:,} of the {counted(tried, 'site')} tried"


def _doubt_text(doubt: dict[str, Any], gauges: int) -> str:
    where = f"{doubt['gauges']:,} of its {counted(gauges, 'gauge')}, such as {doubt['example']}"
    return f"raises the doubt '{doubt['flag']}' at {where}"


def _moves_text(moves: "list[Move]", far: "list[Move]", rule: InboxSettings) -> list[str]:
    if not any(abs(move.percent) > 1e-6 for move in moves):
        return ["No estimate that the store now gives."]
    lines = [
        f"{_share(len(far), len(moves))} by over {rule.hold_change_percent:g}%. The limit is "
        f"{100 * rule.hold_share:g}% of them. The median site moves by {median(move.percent for move in moves):+.1f}%. "
        "The largest moves are:"
    ]
    for move in moves[:_SITES_NAMED]:
        to = "no estimate" if move.percent == -100 else f"{move.new_mm:.1f} mm ({move.percent:+.1f}%)"
        what = f"{move.return_period:g}-year depth of {duration_text(move.duration_hours)}"
        lines.append(f"  {move.site_id}: the {what}, from {move.old_mm:.1f} mm to {to}")
    return lines


def _likely_cause(changes: dict[str, Any], doubts: list[dict[str, Any]], reports: Sequence[LoadReport]) -> str:
    """Only what no weather could do is put down to a fault. A great storm is named as what it may well be."""
    ratio, flags = changes["typical_ratio"], [doubt["flag"] for doubt in doubts]
    typical = f"The typical value is {ratio or 0:.2g} times its gauge's median"
    if (
        ratio
        and "one value throughout" not in flags
        and changes["gauges_known"] >= 3
        and not _BEYOND_WEATHER[1] < ratio < _BEYOND_WEATHER[0]
    ):
        return f"The unit. {typical}, as if the unit were {changes['unit']}."
    for flag, cause in _CAUSES_OF_DOUBTS.items():
        if any(raised.startswith(flag) for raised in flags):
            return cause
    if changes["removed"] > changes["added"] + changes["revised"]:
        return "It blanks values that the store holds. Check that the file is complete."
    if changes["revised"] > changes["added"] and changes["revised_ratio"]:
        return (
            f"It revises maxima, typically to {changes['revised_ratio']:.2g} times what they were. {_largest(changes)}"
        )
    if ratio and not 1 / _FAR_FROM_USUAL < ratio < _FAR_FROM_USUAL:
        weather = "exceptional storm" if ratio > 1 else "exceptionally dry year"
        return f"Either an {weather}, or a unit of {changes['unit']}. {typical}. {_largest(changes)}"
    if changes["gauges_new"] > changes["gauges_known"]:
        advice = "Check its unit." if flags else "New records may well move estimates so far."
        return f"It brings the records of {counted(changes['gauges_new'], 'gauge')} that had few or none. {advice}"
    if changes["gauges_soaked"]:
        return (
            f"A great storm, which may well be real. {counted(changes['gauges_soaked'], 'gauge')} had over twice the "
            f"median. {_largest(changes)} Check that against the record of the day."
        )
    if flags:
        return "Some values are far from their gauge's usual ones. Check their unit."
    if changes["first_year"] is None:
        return (
            f"It changes the {' and '.join(dict.fromkeys(report.kind for report in reports))} that estimates rest on."
        )
    return f"Nothing in it stands out. Estimates from few or short records move easily. {_largest(changes)}"


def _largest(changes: dict[str, Any]) -> str:
    if not (top := changes["largest"]):
        return ""
    when = f"on {top['occurred_on']}" if top["occurred_on"] else f"in {top['water_year']}"
    return (
        f"The largest is {top['depth_mm']:g} mm in {duration_text(top['duration_minutes'] / 60)} at {top['gauge_id']} "
        f"{when}, against a median of {top['median_mm']:.4g} mm."
    )
