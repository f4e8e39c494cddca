import json

import pandas as pd
import pytest

import rarerain
from rarerain import _registry as registry
from rarerain._automation import tasks
from tests.support import configure, maxima_frame, published, query, write


def revise(depth_mm=250, gauge_id="SIM00001"):
    return rarerain.load(maxima_frame((gauge_id, 2020, 24, depth_mm)))[0].load_id


def test_a_refit_gives_every_site_the_numbers_that_sql_gives(store):
    assert query("select count(*), count(distinct site_id) from design_rainfall") == [(150 * 2 * 2, 150)]
    fresh = "design_estimate(latitude, longitude, duration_hours, return_period)"
    assert query(
        f"select bool_and(depth_mm is not distinct from {fresh}.depth_mm and status = {fresh}.status) from "
        "design_rainfall"
    ) == [(True,)]


@pytest.mark.slow
def test_nothing_changed_fits_nothing_and_stores_nothing(store, wide):
    rarerain.load(wide.annual_maxima.slice(0, 50))
    configure(store={"keep_snapshots": 9}, lh_moments={"eta": 1})
    report = rarerain.refit()
    assert (report.curves_fitted, report.curves_kept, report.estimates_changed) == (0, 300, 0)
    assert query("select count(*) from design_rainfall_history") == [(600,)]


@pytest.mark.slow
def test_a_revision_refits_its_neighbourhood_and_is_named_as_the_cause(store, command):
    near, far = revise(), revise(gauge_id=query("select arg_max(gauge_id, latitude) from gauges")[0][0])
    stale = json.loads(command("status", "--format", "json").stdout)[0]["curves_stale"]
    assert 0 < rarerain.refit().curves_fitted == stale < 75
    changes = "from design_rainfall_changes where site_id = 'SIM00001' and duration_hours = 24 and return_period = 100"
    [(old, new, percent, reason, loads)] = query(
        f"select old_depth_mm, new_depth_mm, change_percent, reason, load_ids {changes}"
    )
    assert (percent, reason, loads) == (pytest.approx(100 * (new / old - 1)), "records changed", [near])
    assert percent > 1
    assert query("select count(*) > 0 from design_rainfall_changes where load_ids = [?]", far) == [(True,)]
    assert query("select count(*) - 600 from design_rainfall_history") == query(
        "select count(*) from design_rainfall_changes"
    )


@pytest.mark.slow
def test_withdrawing_a_load_restores_what_it_replaced(store, command):
    before, bad = published(), revise()
    rarerain.refit()
    assert command("withdraw", bad, "--reason", "inches").exit_code == 0
    rarerain.refit()
    assert published() == before
    assert query("select distinct load_ids from design_rainfall_changes where refit_id = 3") == [([bad],)]
    assert query("select withdrawn_because from loads where withdrawn_at is not null") == [("inches",)]
    assert "no load 99" in command("withdraw", 99).stderr
    assert revise() == bad + 1


def test_a_value_that_a_later_load_repeated_survives_a_withdrawal(store):
    first = revise()
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 250), ("SIM00002", 2021, 24, 5)))
    rarerain.withdraw(first)
    assert query("select max(depth_mm) from annual_maxima where gauge_id = 'SIM00001' and water_year = 2020") == [
        (250,)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("load_id", [1, 2])
def test_withdrawing_all_gauges_or_all_maxima_leaves_no_estimate_standing(store, load_id):
    rarerain.withdraw(load_id)
    assert rarerain.refit().estimates_changed == 600
    assert (published(), len(pd.read_csv(store.feeds / "design_rainfall.csv"))) == ([], 0)


@pytest.mark.slow
def test_a_new_version_of_a_method_refits_its_curves_alone(store, monkeypatch):
    configure(refit={"methods": ["forgex", "lh_moments"]})
    assert rarerain.refit().curves_kept == 300
    monkeypatch.setitem(registry.ALL_METHODS, "forgex", registry.METHODS["forgex"]._replace(version=99))
    report = rarerain.refit()
    assert (report.curves_fitted, report.curves_kept, report.estimates_changed) == (300, 300, 0)


@pytest.mark.slow
def test_sites_are_gauges_own_sites_and_grids_as_the_settings_say(store, command):
    rarerain.load(write("sites.csv", "site_id,latitude,longitude\ndam,42.6,-73.7\n"))
    assert "6 sites" in command("grid", "strait", "--bbox", -17, 179, -16, -179, "--spacing-degrees", 1).stdout
    configure(refit={"gauges_are_sites": False})
    rarerain.refit()
    assert query("select list(distinct longitude order by longitude) from design_rainfall") == [
        ([-179, -73.7, 179, 180],)
    ]
    assert query("select kind, count(*) from sites group by all order by all") == [("grid", 6), ("site", 1)]
    replaced = rarerain.add_grid("strait", 0, 0, 0.95, 0.95, spacing_km=11.1195)
    assert query("select count(*) from sites") == [(101,)]
    assert rarerain.add_grid("strait", 0, 0, 0.95, 0.95, spacing_km=11.1195).load_id == replaced.load_id


@pytest.mark.parametrize(
    ("box", "spacing", "message"),
    [
        ((5, 0, 1, 1), {"spacing_km": 1}, "south, west"),
        ((0, 0, 1, 1), {}, "either"),
        ((0, 0, 50, 50), {"spacing_km": 0.01}, "limit"),
    ],
)
def test_a_wrong_grid_is_refused(box, spacing, message):
    with pytest.raises(rarerain.ArgumentError, match=message):
        rarerain.add_grid("g", *box, **spacing)


@pytest.mark.slow
def test_feeds_hold_the_results_and_keep_text_as_text(store):
    rarerain.load(write("named.csv", "gauge_id,name,latitude,longitude\n@1,=cmd(),42.6,-73.7\n"))
    revise()
    rarerain.refit()
    for name, view in {
        "design_rainfall": "design_rainfall",
        "changes": "design_rainfall_changes",
        "gauges": "gauges",
    }.items():
        csv, parquet = pd.read_csv(store.feeds / f"{name}.csv"), pd.read_parquet(store.feeds / f"{name}.parquet")
        assert list(csv) == list(parquet)
        assert [(len(csv), pytest.approx(csv.longitude.sum()))] == query(f"select count(*), sum(longitude) from {view}")
    assert (csv.name[0], csv.gauge_id[0], parquet.name[0]) == ("'=cmd()", "'@1", "=cmd()")


def test_a_refit_works_in_a_folder_that_looks_like_a_pattern(store):
    moved = store.root.rename(store.root.with_name("method=x [1]*'"))
    assert rarerain.refit(moved, full=True).estimates_changed == 0


@pytest.mark.slow
def test_a_load_during_a_refit_waits_for_the_next_even_if_snapshots_are_pruned(store):
    configure(store={"keep_snapshots": 2})
    revise()
    shards = tasks.plan_refit()
    late = [revise(depth, "SIM00002") for depth in (201, 202, 203)]
    for shard in shards:
        tasks.fit_shard(**shard)
    tasks.commit_refit(shards[0]["plan_id"])
    assert rarerain.refit().curves_fitted > 0
    assert query("select distinct load_ids from design_rainfall_changes where refit_id = 3") == [(late,)]
    assert rarerain.refit(full=True).estimates_changed == 0


@pytest.mark.slow
def test_every_task_can_be_run_twice(store):
    revise()
    shards = tasks.plan_refit(full=True)
    assert (len(shards), tasks.plan_refit(full=True)) == (3, shards)
    with pytest.raises(rarerain.StoreError, match="lacks"):
        tasks.commit_refit(shards[0]["plan_id"])
    for shard in shards * 2:
        tasks.fit_shard(**shard)
    report = tasks.commit_refit(shards[0]["plan_id"])
    (store.feeds / "changes.csv").unlink()
    tasks.fit_shard(**shards[0])
    assert tasks.commit_refit(shards[0]["plan_id"]) == report
    assert (query("select count(*) from refits"), (store.feeds / "changes.csv").exists()) == ([(2,)], True)
    assert list(store.plans.iterdir()) == []


@pytest.mark.slow
def test_an_overtaken_plan_never_puts_back_older_results(store):
    revise()
    [shard] = tasks.plan_refit()
    tasks.fit_shard(**shard)
    revise(20)
    rarerain.refit()
    newest = published()
    assert tasks.commit_refit(shard["plan_id"])["estimates_changed"] == 0
    assert published() == newest


def report_2021(gauges):
    rarerain.load(maxima_frame(*[(f"SIM{number:05d}", 2021, 24, 60) for number in range(1, gauges + 1)]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "release",
    [
        lambda: report_2021(100),
        revise,
        lambda: configure(inbox={"new_year_share": 0}),
        lambda: configure(inbox={"new_year_wait_days": 0}),
        lambda: configure(forgex={"radius_km": 150}),
    ],
    ids=["enough gauges", "a revision", "a lower share", "a long wait", "a new setting"],
)
def test_a_thin_new_year_is_put_off_until(store, command, release):
    report_2021(5)
    assert (tasks.has_news("first"), tasks.has_news("first"), tasks.has_news("second")) == (True, True, False)
    assert tasks.plan_refit() == []
    assert "only 5 of the usual" in command("status").stdout
    release()
    assert tasks.has_news("third")
    assert tasks.plan_refit()


def test_a_refit_that_never_came_is_asked_for_again(store, monkeypatch):
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 150)))
    assert (tasks.has_news("first"), tasks.has_news("second")) == (True, False)
    monkeypatch.setattr(tasks, "_REMIND_SECONDS", -60)
    assert tasks.has_news("third")


def test_a_user_s_own_files_in_the_store_are_never_cleared_away(store):
    names = "series/2011-rain.csv", "plans/1-spillway/a.dwg", "work/notes.txt", "feeds/my.partial.csv"
    own = [write(store.root / name, "mine") for name in names]
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 150)))
    rarerain.refit()
    assert all(path.exists() for path in own)


def test_a_refit_by_hand_uses_a_thin_year(store, command):
    report_2021(1)
    assert json.loads(command("refit", "--format", "json").stdout)[0]["estimates_changed"] > 0
    assert not tasks.has_news("any")


def test_a_replay_ends_at_the_present_estimate(analyst):
    replay = analyst.sql("select as_of, depth_mm from estimate_replay(42.65, -73.75, 24, 100)").fetchall()
    assert [year for year, _ in replay] == list(range(1951, 2021))
    assert (replay[0][1], replay[-1][1]) == (
        None,
        *analyst.execute("select design_depth(42.65, -73.75, 24, 100)").fetchall()[0],
    )
