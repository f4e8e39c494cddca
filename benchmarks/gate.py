"""How often the inbox holds a true year, and what trying an arrival costs."""

from collections.abc import Iterator
from pathlib import Path

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import DATA, continent, copy_of, new_folder, real_store
from benchmarks.refits import revision
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import sweep_inbox
from rarerain._loading.load import load_inputs
from rarerain._store.folder import Store

YEARS = 20
MAXIMA = "select gauge_id, water_year, duration_hours, depth_mm from annual_maxima where water_year"
# The readings as they were sent, with those that the checks set aside.
READINGS = "from read_csv($files) where year(date + interval 3 month)"


def replay(name: str) -> Figure:
    """Drop each of the last years in the inbox. One that is held is approved, as it is true."""
    whole, store, held = rarerain.connect(real_store(name)), Store(new_folder()), []
    [(last,)] = whole.sql("select max(water_year) from annual_maxima").fetchall()
    files = [str(path) for path in (DATA / name).glob("daily.*")]

    def records(years: str) -> object:
        return (
            whole.sql(f"{READINGS} {years}", params={"files": files}) if files else whole.sql(f"{MAXIMA} {years}")
        ).df()

    rarerain.init(store.root, {"inbox": {"settle_seconds": 0}})
    # The source says that a day with no row was not measured.
    profile = {"absent_is_dry": False, "save_as": "years", "for_files": "*.csv"} if files else {}
    rarerain.load(DATA / name / "gauges.csv", records(f"<= {last - YEARS}"), store=store.root, **profile)
    for year in range(last - YEARS + 1, last + 1):
        records(f"= {year}").to_csv(inbox_of(store) / f"{year}.csv", index=False)
        sweep = sweep_inbox(store)
        assert not sweep.rejected
        for file in sweep.held:
            print((inbox_of(store) / "held" / f"{file}.account.txt").read_text())
            rarerain.approve(file, store=store.root)
            held.append(file)
    return Figure(f"Of the last {YEARS} years of {name}, held", [len(held)], "years", at_most=2, detail=" ".join(held))


def cost(what: str, store: Path) -> Figure:
    rarerain.refit(store)

    def load_and_refit(gated: bool) -> float:
        revised = revision(store)
        return seconds(lambda: (load_inputs([revised], Store(store), "unattended", gated=gated), rarerain.refit(store)))

    gated, plain = in_turns(lambda: load_and_refit(True), lambda: load_and_refit(False))
    return ratio(
        f"One revised gauge of {what} through the gate, against without", gated, plain, "times as long", at_most=2
    )


def run() -> Iterator[Figure]:
    if DATA.is_dir():
        yield from map(replay, ("us_northeast", "florida_daily"))
        yield cost("us_northeast", copy_of(real_store("us_northeast")))
    yield cost("the continent", copy_of(continent()))
