"""A store's settings: what each one means, its default and its limits. `_store.settings_file` reads them."""

import json
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Self

from rarerain._errors import ArgumentError
from rarerain._registry import ALL_METHODS, METHODS, check_method
from rarerain._settings.catchments import CatchmentSettings
from rarerain._settings.methods import (
    AnchoredSettings,
    CrcForgeSettings,
    ForgexSettings,
    IndexSettings,
    LhMomentSettings,
    LhRegressionSettings,
    LocalForgexSettings,
    SchaeferSettings,
    SmoothSettings,
)
from rarerain._settings.section import Section, setting
from rarerain._terms.warming import Warming
from rarerain._wording import MONTHS

DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

# A gauge is arid if this share of its years have no rain. Fewer zeros do no harm in a sample, and are seldom real.
ARID_SHARE = 0.15

# Limits are not given where they cannot be trusted: beyond this return period...
LONGEST_LIMITS_YEARS = 10_000
# ...and, if they come from resampling, beyond this many times the independent record.
LIMITS_TIMES_REACH = 100


@dataclass(frozen=True)
class StoreSettings(Section):
    """The store itself."""

    keep_snapshots: int = setting(5, "How many published snapshots to keep.", 2, 100_000)
    lock_wait_seconds: float = setting(600.0, "How long a writer waits for another to finish.", 0, 1e6)


@dataclass(frozen=True)
class YearSettings(Section):
    """The one definition of the year that all maxima in the store share."""

    start_month: int = setting(10, "The month that the year starts in. 1 gives calendar years.", 1, 12)
    named_by: str = setting("end", "Whether a year takes the number of its start or its end.", choices=("start", "end"))
    season_first_month: int = setting(0, "With season_last_month, the months to take maxima from. 0 means all.", 0, 12)
    season_last_month: int = setting(0, "The season must lie within one year.", 0, 12)

    def __post_init__(self) -> None:
        if bool(self.season_first_month) != bool(self.season_last_month):
            raise ArgumentError("year.season_first_month and year.season_last_month must be set together.")
        if not self.season:
            raise ArgumentError(
                f"The season runs over the start of the year, in {MONTHS[self.start_month]}. "
                "Set year.start_month to a month outside the season, or to its first."
            )

    @property
    def season(self) -> range:
        """The months that count, numbered from 0 at the start of the year."""
        if not self.season_first_month:
            return range(12)
        return range(
            (self.season_first_month - self.start_month) % 12, (self.season_last_month - self.start_month) % 12 + 1
        )

    @property
    def months(self) -> list[int]:
        """The same by the calendar."""
        return [(self.start_month - 1 + month) % 12 + 1 for month in self.season]

    @property
    def season_days(self) -> float:
        """On average."""
        return sum(DAYS_IN_MONTH[month - 1] for month in self.months) + 0.25 * (2 in self.months)

    @property
    def name_offset(self) -> int:
        """A year's name, less the calendar year that it starts in."""
        return int(self.named_by == "end" and self.start_month > 1)

    @property
    def description(self) -> str:
        """The same for any two definitions that give the same maxima."""
        text = f"years from {MONTHS[self.start_month]}, named by their {self.named_by}"
        season = f", {MONTHS[self.season_first_month]} to {MONTHS[self.season_last_month]} only"
        return ("calendar years" if self.start_month == 1 else text) + (season if len(self.season) < 12 else "")

    def days_of(self, year: int) -> tuple[date, date]:
        """The first and the last."""
        if not 1000 <= year <= 9998:
            raise ArgumentError(f"water_year must be a year such as 1990, not {year}.")
        first = date(year - self.name_offset, self.start_month, 1)
        return first, first.replace(year=first.year + 1) - timedelta(days=1)

    def year_of(self, day: date) -> int:
        """The name of the water year that a day falls in."""
        return day.year - (day.month < self.start_month) + self.name_offset


@dataclass(frozen=True)
class SeriesSettings(Section):
    """Annual maxima from readings."""

    durations_hours: tuple[float, ...] = setting(
        (1.0, 2.0, 3.0, 6.0, 12.0, 24.0, 48.0, 72.0, 96.0, 192.0),
        "Each is derived where it is a whole number of readings.",
        1 / 120,
        192,
    )
    below_an_hour: bool = setting(
        True, "If those start at 1 hour, finer readings also give their own step, and 5, 10, 15 and 30 minutes."
    )
    completeness: str = setting(
        "whole_year",
        "Whether min_share applies to the whole_year or to each_month.",
        choices=("whole_year", "each_month"),
    )
    min_share: float = setting(0.9, "The share of the calendar that readings must cover.", 0, 1)
    keep_large_storms: bool = setting(True, "Keep the maximum of an incomplete year if it reaches...")
    large_storm_quantile: float = setting(
        0.9, "...this quantile of the gauge's complete years, given five or more.", 0, 1
    )

    @property
    def starts_at_own_step(self) -> bool:
        """Whether readings finer than an hour also give maxima of durations under an hour."""
        return self.below_an_hour and min(self.durations_hours) == 1

    @property
    def minutes_derived(self) -> list[int]:
        """The durations that any readings give if their step fits, in order."""
        shorter = (5, 10, 15, 30) if self.starts_at_own_step else ()
        return sorted({*shorter, *(round(hours * 60) for hours in self.durations_hours)})


@dataclass(frozen=True)
class FetchSettings(Section):
    """What the rarerain_fetch DAG downloads from GHCN-Daily."""

    latitude: float = setting(0.0, "The centre.", -90, 90)
    longitude: float = setting(0.0, "The centre.", -180, 180)
    radius_km: float = setting(0.0, "0 fetches nothing.", 0, 5000)
    mirror: str = setting("", "A URL to use in place of NOAA's own.")


@dataclass(frozen=True)
class EstimateSettings(Section):
    """What a table of design rainfall holds."""

    method: str = setting("forgex", "The method that is used wherever none is named.", choices=tuple(ALL_METHODS))
    durations_hours: tuple[float, ...] = setting((), "Empty means every duration that is held.", 1 / 120, 366 * 24)
    return_periods: tuple[float, ...] = setting(
        (2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0), "In years.", 1.001, 1e9
    )
    across_durations: str = setting(
        "least_change",
        "How the papers' methods make durations agree: by the least_change, or by one fitted family of curves.",
        choices=("least_change", "fitted"),
    )


@dataclass(frozen=True)
class SlidingSettings(Section):
    """Maxima from fixed reading times miss part of each storm. Those whose step is known are scaled up."""

    factors: str = setting(
        "handbook",
        "The Flood Estimation handbook's, the Australian bureau's, or none.",
        choices=("handbook", "bureau", "none"),
    )


@dataclass(frozen=True)
class LimitSettings(Section):
    """Confidence limits. All methods but smooth find them by resampling whole years."""

    level: float = setting(0.9, "How often the limits should hold the truth.", 0.001, 0.999)
    resamples: int = setting(199, "Each costs about as much as the estimate itself.", 19, 9999)
    seed: int = setting(0, "For the resamples.", 0, 2**62)
    stored_for: tuple[str, ...] = setting(
        ("site",),
        "The kinds of site that refits give limits for: any of site, gauge, grid, catchment.",
        choices=("site", "gauge", "grid", "catchment"),
        may_be_empty=True,
    )
    stored_for_ids: tuple[str, ...] = setting((), "Further sites, by id.")


@dataclass(frozen=True)
class RefitSettings(Section):
    """What `rarerain refit` keeps in design_rainfall."""

    methods: tuple[str, ...] = setting(
        (), f"Any of {', '.join(ALL_METHODS)}. Empty means estimates.method.", choices=tuple(ALL_METHODS)
    )
    gauges_are_sites: bool = setting(True, "Whether every gauge is a site, beside your own sites and grids.")
    shard_sites: int = setting(20_000, "How many sites one task fits.", 1, 200_000)
    warming: str = setting(
        "",
        'An allowance for warming in all stored results and feeds: kelvin above the records, as in "2 K", a scenario '
        'and a year, as in "SSP2-4.5 2080", or a flat uplift, as in "40%". Empty means none.',
    )
    rates: str = setting(
        "arr", 'For that: arr, clausius_clapeyron, local, or your own per cent a kelvin, as in "1h=15,24h=8".'
    )

    def __post_init__(self) -> None:
        try:
            Warming.in_words(self.warming, self.rates)
        except ArgumentError as error:
            raise ArgumentError(f"refit.warming or refit.rates: {error}") from None

    @property
    def allowance(self) -> Warming | None:
        """What `warming` and `rates` ask for, or None if stored results carry no warming."""
        return Warming.in_words(self.warming, self.rates)


@dataclass(frozen=True)
class InboxSettings(Section):
    """Loading and refitting under Airflow."""

    folder: str = setting("inbox", "Where files are dropped. A relative path starts at the store.")
    settle_seconds: float = setting(60.0, "A file has arrived once it has not changed for this long.", 0, 1e6)
    hold: bool = setting(
        True, "Whether an arrival that raises grave doubts, or moves estimates far, waits for approval."
    )
    hold_change_percent: float = setting(
        10.0, "Far is a change of more than this in a 2-year or 100-year depth...", 0, 1e9
    )
    hold_share: float = setting(0.1, "...at this share or more of the sites within 200 km of what it changes.", 0, 1)
    new_year_share: float = setting(
        0.5, "A new year alone is not refitted until this share of the usual gauges has reported it...", 0, 1
    )
    new_year_wait_days: float = setting(60.0, "...or until it has waited this long.", 0, 1e4)

    def path_in(self, store: Path) -> Path:
        """The inbox of the store in that folder. An absolute `folder` is taken as it is."""
        return store / Path(self.folder or "inbox").expanduser()


@dataclass(frozen=True)
class AlertSettings(Section):
    """When a store that runs under Airflow needs attention. 0 turns an alert off."""

    stale_hours: float = setting(6.0, "Estimates may be stale for this long.", 0, 1e6)
    overdue_days: float = setting(180.0, "A water year is overdue if no gauge has it this long after its end.", 0, 1e5)
    rejected_days: float = setting(7.0, "A refused file counts for this long, unless you remove it sooner.", 0, 1e5)


@dataclass(frozen=True)
class Settings:
    """Every section, by its name in the file. A method's section has the method's name."""

    store: StoreSettings = field(default_factory=StoreSettings)
    year: YearSettings = field(default_factory=YearSettings)
    series: SeriesSettings = field(default_factory=SeriesSettings)
    estimates: EstimateSettings = field(default_factory=EstimateSettings)
    sliding: SlidingSettings = field(default_factory=SlidingSettings)
    limits: LimitSettings = field(default_factory=LimitSettings)
    catchments: CatchmentSettings = field(default_factory=CatchmentSettings)
    refit: RefitSettings = field(default_factory=RefitSettings)
    inbox: InboxSettings = field(default_factory=InboxSettings)
    alerts: AlertSettings = field(default_factory=AlertSettings)
    fetch: FetchSettings = field(default_factory=FetchSettings)
    index: IndexSettings = field(default_factory=IndexSettings)
    forgex: ForgexSettings = field(default_factory=ForgexSettings)
    forgex_local: LocalForgexSettings = field(default_factory=LocalForgexSettings)
    lh_moments: LhMomentSettings = field(default_factory=LhMomentSettings)
    lh_regression: LhRegressionSettings = field(default_factory=LhRegressionSettings)
    crc_forge: CrcForgeSettings = field(default_factory=CrcForgeSettings)
    schaefer: SchaeferSettings = field(default_factory=SchaeferSettings)
    smooth: SmoothSettings = field(default_factory=SmoothSettings)
    anchored: AnchoredSettings = field(default_factory=AnchoredSettings)

    @property
    def methods_refitted(self) -> list[str]:
        """Those of `refit.methods` in order of name, or else the default method alone."""
        return sorted(set(self.refit.methods)) or [self.estimates.method]

    @property
    def method_stored(self) -> str:
        """The one whose stored curves are read if none is named."""
        return self.estimates.method if self.estimates.method in self.methods_refitted else self.methods_refitted[0]

    @property
    def methods_compared(self) -> list[str]:
        """An anchored curve is made of others, so it is shown beside them only in a store that uses it."""
        return list(dict.fromkeys([*METHODS, self.estimates.method, *self.methods_refitted]))

    def method_or_default(self, method: str | None) -> str:
        """The method that was asked for, once checked, or `estimates.method` if none was."""
        return check_method(self.estimates.method if method is None else method)

    def demanding_section(self, method: str) -> str:
        """The one that says how long a method's records must be."""
        return self.anchored.rare_method if method == "anchored" else method

    def bearing_on(self, method: str) -> tuple[Section, ...]:
        """The sections that a method's estimates depend on."""
        own = [getattr(self, name) for name in dict.fromkeys((method, self.demanding_section(method)))]
        return *own, self.index, self.sliding, replace(self.estimates, method=method)

    def derivation_json(self) -> str:
        """The sections that maxima are derived with."""
        return json.dumps({"year": asdict(self.year), "series": asdict(self.series)})

    def as_json(self) -> str:
        """Without the mirror, whose address may hold a password."""
        return json.dumps(asdict(replace(self, fetch=replace(self.fetch, mirror=""))))

    def changed(self, sections: dict[str, Any]) -> Self:
        """A copy with some values replaced, each checked. They are given by section, and then by name."""
        known = [entry.name for entry in fields(self)]
        for name, values in sections.items():
            if name not in known or not isinstance(values, dict):
                raise ArgumentError(f"{name} is not a section. Settings belong under [{'], ['.join(known)}].")
        return replace(
            self,
            **{name: getattr(self, name).changed(values, f"{name}.") for name, values in sections.items()},
        )
