"""Faults planted in real daily readings: how many the checks find, above all of those that move a design depth.

A fault's effect is the change in the 100-year depth at its gauge, of one day or of four, with no check made at all.
It is found if the load sets aside or doubts something new at that gauge, in the years that were spoilt.
"""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import rarerain
from benchmarks.harness import Figure
from benchmarks.networks import DATA, new_folder
from rarerain._estimation.archive import Archive
from rarerain._estimation.fitter import Fitter
from rarerain._estimation.influence import Place
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

YEARS = {
    "florida_daily": {},
    "colorado_daily": {"start_month": 1, "season_first_month": 4, "season_last_month": 10},
}
ROUNDS = {"florida_daily": 20, "colorado_daily": 60}
SHARE_OF_GAUGES = 0.2
UNITS = [10, 25.4, 100 / 25.4, 1 / 10, 1 / 25.4]

Record = pd.DataFrame
"""One gauge's depth_mm, quality and water_year, by date."""
Random = np.random.Generator


def some_days(record: Record, random: Random, most: int) -> pd.Index:
    return record.index[random.choice(len(record), random.integers(2, most), replace=False)]


def some_years(record: Record, random: Random, least: int, most: int) -> pd.Series:
    """A run of whole years, from one that is nearly complete."""
    days = record.water_year.value_counts()
    first = random.choice(days[days >= 0.9 * days.max()].index.sort_values())
    return record.water_year.between(first, first + random.integers(least, most + 1) - 1)


def with_depths(record: Record, where: object, depths: object) -> Record:
    record = record.copy()
    record.loc[where, "depth_mm"] = depths
    return record


def missing_code(record: Record, random: Random) -> Record:
    code = random.choice([99, 99.9, 999, 999.9, 9999, 888.8, 9.99 * 25.4, random.integers(150, 1500)])
    return with_depths(record, some_days(record, random, 80), round(code, 3))


def impossible_depth(record: Record, random: Random) -> Record:
    return with_depths(record, some_days(record, random, 3)[:1], round(random.uniform(1900, 9000), 1))


def marked(record: Record, random: Random, mark: str) -> Record:
    days = some_days(record, random, 10)
    spoilt = with_depths(record, days, (record.depth_mm.max() * random.uniform(0.7, 2, len(days))).round(1))
    spoilt.loc[days, "quality"] = mark
    return spoilt


def zero_months(record: Record, random: Random) -> Record:
    months = record.index.to_period("M")
    unread = months.unique()[random.random(months.nunique()) < random.uniform(0.05, 0.5)]
    return with_depths(record, months.isin(unread), 0.0)


def zero_years(record: Record, random: Random) -> Record:
    return with_depths(record, some_years(record, random, 1, 12), 0.0)


def weekend_totals(record: Record, random: Random) -> Record:
    booked_on, unread = random.integers(7), random.integers(1, 4)
    days_to_go = (booked_on - record.index.day_of_week) % 7
    read_on = record.index + pd.to_timedelta(np.where(days_to_go <= unread, days_to_go, 0), "D")
    booked = record.depth_mm.groupby(read_on).sum().reindex(record.index, fill_value=0).round(3)
    years = some_years(record, random, 5, 80)
    return with_depths(record, years, booked[years])


def stuck_value(record: Record, random: Random) -> Record:
    wet = np.flatnonzero(record.depth_mm >= record.depth_mm[record.depth_mm > 0].quantile(random.uniform(0.5, 0.999)))
    first = random.choice(wet)
    return with_depths(record, record.index[first : first + random.integers(4, 40)], record.depth_mm.iloc[first])


def other_unit(record: Record, random: Random, most_years: int | None) -> Record:
    where = some_years(record, random, 1, most_years) if most_years else record.water_year > 0
    return with_depths(record, where, (record.depth_mm[where] * random.choice(UNITS)).round(2))


def running_totals(record: Record, random: Random) -> Record:
    years = some_years(record, random, 1, 40)
    totals = record.depth_mm.groupby(record.index.to_period(random.choice(["W", "M", "Y"]))).cumsum().round(3)
    return with_depths(record, years, totals[years])


def slipped_decimal(record: Record, random: Random) -> Record:
    day = random.choice(record.depth_mm.nlargest(10 * record.water_year.nunique()).index)
    return with_depths(record, [day], round(10 * record.depth_mm[day], 3))


# Each kind of fault, how it is planted, and the flags that name it rightly.
FAULTS: dict[str, tuple[Callable[[Record, Random], Record], set[str]]] = {
    "missing code": (missing_code, {"missing code", "repeated value"}),
    "impossible depth": (impossible_depth, {"above the world record"}),
    "marked as bad": (partial(marked, mark="bad"), {"marked as bad"}),
    "marked as suspect": (partial(marked, mark="suspect"), {"marked as suspect"}),
    "months of zeros": (zero_months, {"false zeros"}),
    "years of zeros": (zero_years, {"false zeros"}),
    "weekend totals": (weekend_totals, {"weekend totals"}),
    "stuck value": (stuck_value, {"stuck value"}),
    "a gauge in another unit": (partial(other_unit, most_years=None), {"unit slip"}),
    "a year in another unit": (partial(other_unit, most_years=1), {"unit slip"}),
    "a file of years in another unit": (partial(other_unit, most_years=10), {"unit slip"}),
    "running totals": (running_totals, {"running totals"}),
    "slipped decimal point": (slipped_decimal, {"above neighbours", "above its record", "unit slip"}),
}
_FOUND = (
    "select gauge_id, water_year, reason from set_aside union select gauge_id, water_year, flag from quality_flags "
    "union select gauge_id, unnest([_rarerain_year_of(first_day), _rarerain_year_of(last_day)]), flag "
    "from doubted_readings"
)


@dataclass(frozen=True)
class Outcome:
    kind: str
    gauge_id: str
    effect: float
    """The ratio of the two depths, the greater over the lesser."""
    flags: frozenset[str]
    """Those that it raised."""

    @property
    def is_found(self) -> bool:
        return bool(self.flags)


class Network:
    def __init__(self, folder: Path) -> None:
        self.gauges, self.year = pd.read_csv(folder / "gauges.csv"), YEARS[folder.name]
        readings = pd.read_csv(folder / "daily.csv.gz", parse_dates=["date"], index_col="date")
        starts_early = (readings.index.month >= 10) & ("start_month" not in self.year)
        readings = readings.assign(quality="", water_year=readings.index.year + starts_early)
        self.records = dict(iter(readings.groupby("gauge_id")))
        store, self.found_before = self.load({})
        self.snapshot = open_snapshot(Store.at(store))
        self.archive = Archive(self.snapshot)
        daily = self.archive.records(1440)
        self.long_records = daily.gauge_ids[daily.lengths >= 15]

    def load(self, spoilt: dict[str, Record]) -> tuple[Path, set[tuple[str, int | None, str]]]:
        """Running totals are let in, so that they hide no other fault. Left to itself, `load` would refuse most."""
        store, path = rarerain.init(new_folder(), {"year": self.year}), new_folder() / "readings.parquet"
        pd.concat((self.records | spoilt).values()).drop(columns="water_year").reset_index().to_parquet(path)
        rarerain.load(self.gauges, path, store=store, cumulative=False)
        shutil.rmtree(path.parent)
        return store, set(rarerain.connect(store).execute(_FOUND).fetchall())

    def effect(self, gauge_id: str, spoilt: Record) -> float:
        ratios = [
            self._depth(gauge_id, spoilt, days) / self._depth(gauge_id, self.records[gauge_id], days) for days in (1, 4)
        ]
        return float(np.exp(np.abs(np.log(np.nan_to_num(ratios, nan=1e9))).max()))

    def _depth(self, gauge_id: str, record: Record, days: int) -> float:
        """With the gauge's maxima taken plainly from these readings, in the years that it has."""
        held, settings = self.archive.records(1440 * days), self.snapshot.settings
        [row] = np.flatnonzero(held.gauge_ids == gauge_id)
        maxima = record.depth_mm.rolling(f"{days}D").sum().groupby(record.water_year).max().reindex(held.years)
        depths = held.depths_mm.copy()
        depths[row] = maxima.to_numpy() * held.sliding_factors[row]
        records = replace(held, depths_mm=depths, flagged=None)
        fitter = Fitter("forgex", {1440 * days: records}, settings, partial(self.archive.places, given={}))
        return Place(fitter, held.latitude[row], held.longitude[row]).depth_without(
            1440 * days, np.zeros(depths.shape, bool), 100
        )

    def trial(self, seed: int, count: int) -> Iterator[Outcome]:
        """Spoil some gauges at once, each in its own way, so that neighbours are sometimes wrong too."""
        random = np.random.default_rng(seed)
        kinds = np.resize(np.roll(list(FAULTS), -seed * count), count)
        planted = dict(zip(random.choice(self.long_records, count, replace=False), kinds, strict=True))
        spoilt = {gauge_id: FAULTS[kind][0](self.records[gauge_id], random) for gauge_id, kind in planted.items()}
        store, found = self.load(spoilt)
        shutil.rmtree(store)
        for gauge_id, record in spoilt.items():
            years = {None, *record.water_year[record.depth_mm != self.records[gauge_id].depth_mm]}
            flags = {flag for gauge, year, flag in found - self.found_before if gauge == gauge_id and year in years}
            yield Outcome(str(planted[gauge_id]), gauge_id, self.effect(gauge_id, record), frozenset(flags))


def share_found(what: str, outcomes: list[Outcome], **target: float) -> Figure:
    grave = [outcome.is_found for outcome in outcomes if outcome.effect >= 1.1]
    named = sum(bool(outcome.flags & FAULTS[outcome.kind][1]) for outcome in outcomes)
    everything = (
        f"of all {len(outcomes)}, {sum(outcome.is_found for outcome in outcomes)} found and {named} named rightly"
    )
    return Figure(
        f"{what}, of the faults that move a 100-year depth by 10%",
        [100 * np.mean(grave) if grave else np.nan],
        "% found",
        detail=f"{sum(grave)} of {len(grave)}; {everything}",
        **target,
    )


def run() -> Iterator[Figure]:
    outcomes: list[Outcome] = []
    for name, rounds in ROUNDS.items():
        if not (DATA / name).is_dir():
            print(f"(The readings of {name} are absent, so no faults are planted in them.)")
            continue
        network = Network(DATA / name)
        count = round(SHARE_OF_GAUGES * len(network.long_records))
        found = [outcome for seed in range(rounds) for outcome in network.trial(seed, count)]
        yield share_found(name, found, at_least=95)
        outcomes += found
    for kind in FAULTS if outcomes else ():
        yield share_found(kind.capitalize(), [outcome for outcome in outcomes if outcome.kind == kind])
