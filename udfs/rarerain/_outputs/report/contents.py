"""What a report says. Each part is worked out once, when the template or a figure first asks for it."""

import math
import shlex
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from rarerain._errors import RarerainError
from rarerain._explained_results.catchment import catchment_table
from rarerain._explained_results.climate import RiskTable, over_a_life, risk_table, usual_life, what_gauges_say
from rarerain._explained_results.design import Design, holds_simulated_gauges
from rarerain._explained_results.evidence import in_words
from rarerain._explained_results.notices import Notice, as_notice, plain_status, remark_on
from rarerain._explained_results.official import Comparison, beside_official
from rarerain._explained_results.place import PlaceTable, Row
from rarerain._explained_results.storms import DesignStorms
from rarerain._explained_results.transposition import JoinedTable
from rarerain._plots.subject import FACTOR_OPTIONS, Subject
from rarerain._plots.transposition import chosen_model, joined_curve, newest_model
from rarerain._readers.official import OfficialTable
from rarerain._registry import ALL_METHODS, FALLBACK
from rarerain._sql import rows, run
from rarerain._store.reading import Snapshot
from rarerain._terms.typed import for_sql, typed_rarity
from rarerain._terms.warming import WARMING_ARGUMENTS
from rarerain._wording import duration_text

_STORM_OPTIONS = "pattern", "step_minutes", "peak_at"
_USUAL_PERIODS, _MOST_ON_THE_FIRST_PAGE = (2, 10, 50, 100, 200, 1000), 6
_COMPARED_PERIODS = (10, 100, 1000)
_LETTERS_A_LINE = 85
_STORM_NOT_ANCHORED = (
    "The design storm is from the gauges alone, and is not joined to the official depths. Its total can differ from "
    "the depth on this page."
)
_SETTINGS_SHOWN = "estimates", "index", "sliding", "limits", "year", "series"


@dataclass
class Contents:
    """The parts of one report. `caution` is a warning about the report itself, such as changed settings."""

    snapshot: Snapshot
    subject: Subject
    title: str = ""
    caution: str = ""
    life: tuple[int, int] = field(default_factory=usual_life)
    official_table: OfficialTable | None = None

    @cached_property
    def design(self) -> Design:
        """The tables that it leads with."""
        subject, point = self.subject, self._point_table()
        over = None
        if "catchment_id" in subject.options:
            over = catchment_table(
                subject.connection,
                subject.options["catchment_id"],
                subject.terms,
                method=subject.named_method,
                limits=True,
                as_of=subject.as_of,
                durations_hours=list(point.by_duration),
                return_periods=for_sql(subject.rarities),
                **subject.chosen(*FACTOR_OPTIONS, *WARMING_ARGUMENTS),
            )
        return Design(point, over, self.snapshot.settings.year, holds_simulated_gauges(subject.connection))

    @cached_property
    def chief(self) -> Row:
        """The row that the report leads with."""
        return self.design.nearest_row(self.subject.hours, typed_rarity(self.subject.chief_rarity).return_period)

    @property
    def first_rows(self) -> list[Row]:
        """Those of the chief duration that the first page has room for."""
        own = self.design.by_duration[self.chief["duration_hours"]]
        if len(own) <= _MOST_ON_THE_FIRST_PAGE:
            return own
        usual = [row for row in own if row is self.chief or row["return_period"] in _USUAL_PERIODS]
        return usual if len(usual) > 2 else own[:: math.ceil(len(own) / _MOST_ON_THE_FIRST_PAGE)]

    @cached_property
    def warnings(self) -> list[Notice]:
        """Of every part."""
        parts = self.storms, self.rarest, self.risk, self.official
        others = [self.caution, self._rarest[1], *(warning for part in parts if part for warning in part.warnings)]
        if self.design.methods == [FALLBACK]:  # The table has said that it stands in.
            others = [text for text in others if f"are by {FALLBACK}." not in text]
        if self.subject.anchor:  # The other parts are not anchored, so their tables' warnings quote other depths.
            others = [one for one in map(as_notice, others) if not one.hours or one.topic == "storm"]
            others += [_STORM_NOT_ANCHORED] * bool(self.storms)
        return self.design.warnings(self.chief, filter(None, others))

    @property
    def crowding(self) -> str:
        """How much the first page must shrink in print to hold every warning, judged by their lines."""
        texts = [*(warning.plain for warning in self.warnings), self.design.method_in_words, self.title * 2]
        lines = sum(math.ceil(len(text) / _LETTERS_A_LINE) for text in texts) + 4 * bool(self.design.catchment)
        return "" if lines <= 10 else "crowded" if lines <= 20 else "packed"

    @cached_property
    def support(self) -> Row:
        """The row of the point table that tells what lies behind the chief duration."""
        return self.design.point.by_duration[self.chief["duration_hours"]][-1]

    @property
    def storms(self) -> DesignStorms | None:
        return self._storms[0]

    @property
    def why_no_storm(self) -> str:
        return self._storms[1]

    @property
    def rarest(self) -> JoinedTable | None:
        return self._rarest[0]

    @cached_property
    def risk(self) -> RiskTable:
        """The chance that the chief depth at the point is exceeded during the design life."""
        subject = self.subject
        asked = {"return_period": subject.chief_rarity, "method": subject.method, "as_of": subject.as_of}
        where = *subject.place, subject.hours
        return risk_table(subject.connection, where, self.life, subject.terms, **asked, **over_a_life(subject.warming))

    @cached_property
    def gauges_say(self) -> str:
        return what_gauges_say(self.subject.connection, *self.subject.place, self.subject.hours, self.subject.as_of)

    @cached_property
    def official(self) -> Comparison | None:
        """A table that is anchored to is also compared with."""
        subject = self.subject
        table = self.official_table or (subject.anchor[0] if subject.anchor else None)
        if table is None:
            return None
        return beside_official(
            subject.connection, table, *subject.place, method=subject.named_method, as_of=subject.as_of
        )

    @property
    def official_rows(self) -> list[Row]:
        """Those of the duration nearest to the report's."""
        found = self.official.rows if self.official else []
        hours = min(
            (row["duration_hours"] for row in found), key=lambda one: abs(math.log(one / self.subject.hours)), default=0
        )
        return [row for row in found if row["duration_hours"] == hours]

    @cached_property
    def methods(self) -> list[dict[str, Any]]:
        """Each method's depths at a few return periods, or why it has none."""
        listed = []
        for name in self.snapshot.settings.methods_compared:
            own = [row for row in self.subject.by_every_method if row["method"] == name]
            own = [row for row in own if row["return_period"] in _COMPARED_PERIODS]
            remark = remark_on(own[1]["status"])
            listed.append({"name": name, "title": ALL_METHODS[name].title, "rows": own, "remark": remark})
        return listed

    @property
    def findings(self) -> list[dict[str, str]]:
        """What the checks found in the region, nearest first."""
        return [
            {"gauge": found["gauge_id"], "distance": f"{found['km']:.0f} km", **in_words(found)}
            for found in self.design.point.cautions.findings
        ]

    @cached_property
    def decisions(self) -> list[Row]:
        return rows(run(self.subject.connection, "queries/decisions"))

    @cached_property
    def loads(self) -> list[Row]:
        return self.subject.query("from loads where withdrawn_at is null order by load_id")

    @property
    def settings(self) -> dict[str, dict[str, Any]]:
        """The sections that bear on this report."""
        settings, point = self.snapshot.settings, self.design.point
        names = [
            *(row["method"] for row in point.rows),
            *map(settings.demanding_section, point.methods),
            *_SETTINGS_SHOWN,
        ]
        return {name: asdict(getattr(settings, name)) for name in names + ["catchments"] * bool(self.design.catchment)}

    @property
    def command(self) -> str:
        """That which writes this report again."""
        subject, point = self.subject, self.design.point
        options: list[tuple[str, Any]] = [("lat", subject.latitude), ("lon", subject.longitude)]
        if self.design.catchment:
            options = [("catchment", subject.options["catchment_id"])]
        # Naming a method rules out a stand-in, so the default is named only if nothing had one.
        used = {*point.methods, *self.design.methods, self.storms.method if self.storms else subject.method}
        if used == {subject.method} and (subject.named_method or not point.prefaces):
            options.append(("method", subject.method))
        options += [("duration", f"{subject.hours:g}"), ("title", self.title or None), ("as_of", subject.as_of)]
        if self.official_table:
            options.append(("official", self.official_table.file_name))
        if subject.anchor:
            options += [("anchor", subject.anchor[0].file_name), ("anchor_years", f"{subject.anchor[1]:g}")]
        options += [("return_period", str(one).removesuffix(".0")) for one in subject.rarities]
        options += [("lead_with", subject.lead_rarity)] * (subject.lead_rarity not in (None, 100))
        options += subject.chosen(*_STORM_OPTIONS, *FACTOR_OPTIONS).items()
        words = (f" --{name.replace('_', '-')} {shlex.quote(str(one))}" for name, one in options if one is not None)
        flags = "".join(words) + (subject.warming.flags if subject.warming else "") + subject.terms.flags
        return f"rarerain report{flags} --life {self.life[0]} {self.life[1]} --snapshot {self.snapshot.number}"

    def _point_table(self) -> PlaceTable:
        """With the report's own duration and return period, even if the settings leave them out."""
        subject, hours = self.subject, round(self.subject.hours * 60) / 60
        listed = subject.rarities or list(self.snapshot.settings.estimates.return_periods)
        periods = [typed_rarity(one).return_period for one in listed]
        if subject.lead_rarity is not None and typed_rarity(subject.lead_rarity).return_period not in periods:
            subject.rarities = [*listed, subject.lead_rarity]
        if hours not in subject.table.by_duration:
            durations = sorted([*subject.table.by_duration, hours])
            subject.table = subject.table_with(durations_hours=durations, return_periods=for_sql(subject.rarities))
        if subject.duration_hours and not any(row["depth_mm"] for row in subject.table.by_duration.get(hours, [])):
            raise RarerainError(
                "\n".join([f"There is no estimate for {duration_text(hours)}.", *subject.table.warnings])
            )
        return subject.table

    @cached_property
    def _storms(self) -> tuple[DesignStorms | None, str]:
        """The storm, or why there is none. One that the user described must be made."""
        try:
            return self.subject.storms, ""
        except RarerainError as refusal:
            if self.subject.chosen(*_STORM_OPTIONS):
                raise
            return None, str(refusal)

    @cached_property
    def _rarest(self) -> tuple[JoinedTable | None, str]:
        """The curve joined to the store's storm model, or why a model that it has gives none. It uses every year."""
        subject = self.subject
        if not self.design.catchment or subject.as_of is not None or newest_model(subject) is None:
            return None, ""
        try:
            model = chosen_model(subject)
            curve = joined_curve(subject, model, limits=True)
        except RarerainError as refusal:
            return None, f"The rarest storms are left out of this report. {refusal}"
        if not any(row["transposition_mm"] for row in curve):
            return None, f"The rarest storms are left out of this report. {plain_status(curve[-1]['status'])}"
        counts = subject.query("from storm_model_check(?)", model["name"])
        return JoinedTable(model, curve, counts, subject.terms.as_depth), ""
