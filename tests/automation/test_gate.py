"""Holding arrivals. The records are simulated, and each fault is planted."""

import pandas as pd
import pytest

import rarerain
from rarerain._arrivals import deciding
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import Sweep, sweep_inbox
from rarerain._automation import approvals
from tests.support import configure, maxima_frame, published, query, readings_frames, simulated_rain, write


def drop(store, **frames):
    for name, frame in frames.items():
        write(inbox_of(store) / f"{name}.csv", frame.to_csv(index=False))
    return sweep_inbox(store)


def times(frame, factor):
    return frame.assign(depth_mm=(frame.depth_mm * factor).round(2))


def account(store, name):
    return " ".join((inbox_of(store) / "held" / f"{name}.csv.account.txt").read_text().split())


def files_of(store):
    return {path: path.read_bytes() for path in store.root.rglob("*") if path.is_file() and "inbox" not in path.parts}


@pytest.mark.slow
def test_a_year_in_tenths_is_held_unseen_while_other_files_load(tended, network):
    before = files_of(tended)
    assert drop(tended, tenths=times(network[2], 10)) == Sweep(held=["tenths.csv"])
    assert files_of(tended) == before
    assert "as if the unit were tenths of a millimetre" in account(tended, "tenths")
    assert drop(tended, good=network[2]) == Sweep(loaded=["good.csv"])


@pytest.mark.slow
def test_the_account_gives_the_moves_that_a_refit_then_makes(tended, network, command):
    drop(tended, tenths=times(network[2], 10))
    told = account(tended, "tenths")
    before = files_of(tended)
    dry = command("load", inbox_of(tended) / "held" / "tenths.csv", "--dry-run").stdout
    assert (told.partition(" No query")[0] in " ".join(dry.split()), files_of(tended)) == (True, before)
    assert command("approve", "tenths.csv", "--reason", "checked", "--by", "the duty engineer").exit_code == 0
    rarerain.refit()
    [(site, old, new)] = query(
        "select site_id, old_depth_mm, new_depth_mm from design_rainfall_changes where return_period in (2, 100) "
        "order by abs(change_percent) desc limit 1"
    )
    assert f"{site}: the 100-year depth of 24 h, from {old:.1f} mm to {new:.1f} mm" in told
    assert query("select file_name, decision, decided_by, reason, load_ids from arrival_decisions") == [
        ("tenths.csv", "approved", "the duty engineer", "checked", [3])
    ]
    assert (list((inbox_of(tended) / "held").iterdir()), (inbox_of(tended) / "loaded/tenths.csv").exists()) == (
        [],
        True,
    )


@pytest.mark.slow
def test_a_rejection_is_recorded_and_the_same_content_is_not_held_again(tended, network, command):
    before = published()
    assert drop(tended, a=times(network[2], 10), b=times(network[2], 10)) == Sweep(held=["a.csv"], rejected=["b.csv"])
    assert command("reject", "inbox/held/a.csv", "--reason", "tenths").exit_code == 0
    configure(inbox={"hold": False})
    assert drop(tended, c=times(network[2], 10)) == Sweep(rejected=["c.csv"])
    assert "was rejected by" in (inbox_of(tended) / "rejected" / "c.csv.reason.txt").read_text()
    assert (rarerain.refit().curves_fitted, published()) == (0, before)
    assert query("select decision, reason from arrival_decisions") == [("rejected", "tenths")]
    assert "not waiting" in command("approve", "a.csv").output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda gauges, past, year: times(year, 1 / 25.4), "as if the unit were inches"),
        (lambda gauges, past, year: past.query("water_year == 2019").assign(water_year=2020), "repeat of 2019"),
        (lambda gauges, past, year: times(past, 1.3), "typically to 1.3 times"),
        (lambda gauges, *_: gauges.assign(latitude=gauges.longitude, longitude=gauges.latitude), "changed places"),
        (lambda gauges, past, year: times(year, 0), "zeros stand for missing"),
        (lambda gauges, past, year: times(year, 1 / 4), "exceptionally dry year"),
        (lambda gauges, past, year: year.assign(depth_mm=9999), "code or a placeholder"),
        (lambda gauges, past, year: year.assign(depth_mm=50), "code or a placeholder"),
        (lambda gauges, past, year: year.assign(water_year=2202), "has not begun"),
    ],
    ids=["inches", "repeat", "revision", "swapped", "zeros", "quarter", "codes", "constant", "future"],
)
def test_other_faults_of_a_whole_file_are_held_with_their_cause(tended, network, fault, cause):
    assert drop(tended, sent=fault(*network)) == Sweep(held=["sent.csv"])
    assert cause in account(tended, "sent")


def test_a_great_storm_may_be_held_but_is_not_blamed(tended, network):
    storm = network[2].copy()
    storm.iloc[:8, 3] = range(400, 440, 5)
    assert drop(tended, storm=storm) == Sweep(held=["storm.csv"])
    told = account(tended, "storm")
    assert "may well be real" in told
    assert not any(word in told.lower() for word in ("error", "wrong", "mistake", "fault "))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "factor", "is_held"),
    [({"hold_change_percent": 0.01}, 1, True), ({"hold_change_percent": 1e4}, 10, True), ({"hold": False}, 10, False)],
)
def test_the_settings_decide(tended, network, rule, factor, is_held):
    configure(inbox=rule)
    assert bool(drop(tended, year=times(network[2], factor)).held) == is_held


@pytest.mark.slow
def test_approval_does_not_undo_a_correction_that_came_meanwhile(tended, network):
    drop(tended, tenths=times(network[2], 10))
    drop(tended, corrected=network[2])
    with pytest.raises(rarerain.InputError, match=r"came after it was held, in corrected\.csv"):
        rarerain.approve("tenths.csv")
    assert query("select count(*) from arrival_decisions") == [(0,)]
    assert rarerain.approve("tenths.csv", overwrite=True)[0].rows_revised == len(network[2])


def test_a_held_file_that_was_edited_cannot_be_approved_on_its_old_account(tended, network):
    drop(tended, tenths=times(network[2], 10))
    write(inbox_of(tended) / "held" / "tenths.csv", times(network[2], 20).to_csv(index=False))
    with pytest.raises(rarerain.InputError, match="changed since"):
        rarerain.approve("tenths.csv")


def test_a_decision_cut_short_is_finished_and_not_made_twice(tended, network, monkeypatch, command):
    drop(tended, tenths=times(network[2], 10))
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(deciding, "free_name", lambda *given: 1 / 0)
        rarerain.approve("tenths.csv")
    assert command("status").exit_code == 0
    assert sweep_inbox(tended) == Sweep()
    assert (inbox_of(tended) / "loaded" / "tenths.csv").exists()
    assert query("select count(*) from arrival_decisions") == [(1,)]


@pytest.mark.slow
def test_held_readings_leave_no_file_and_keep_their_profile_under_another_name(tended):
    places = [42.5, 42.6, 42.7], [-73.5, -73.6, -73.7]
    gauges, readings = readings_frames(*places, simulated_rain(*places, 13 * 365 + 3))
    is_new = readings.date >= "1996-10-01"
    rarerain.load(gauges, readings[~is_new])
    other = write("year.csv", "gauge_id,date,catch\nR00,1984-10-01,0\n")
    rarerain.load(other, column={"depth": "catch"}, units="mm", save_as="own", for_files="year.csv", step_hours=24)
    series = sorted(tended.series.iterdir())
    for factor in (10, 11):
        [name] = drop(tended, year=times(readings[is_new], factor).rename(columns={"depth_mm": "catch"})).held
    assert (name != "year.csv", sorted(tended.series.iterdir())) == (True, series)
    assert rarerain.approve(name)[0].rows_added == is_new.sum()


def test_a_file_that_moves_nothing_passes(tended):
    sites = pd.DataFrame({"site_id": ["dam"], "latitude": [42.5], "longitude": [-73.5]})
    assert drop(tended, sites=sites).loaded == ["sites.csv"]
    assert "Pass." in rarerain.load(maxima_frame(("SIM00001", 2020, 24, 60)), dry_run=True)[0].account


def test_maxima_that_would_lose_the_sliding_factor_wait_for_a_profile(tended, network, command):
    assert command("declare", "--load", 2, "--step-hours", 24).exit_code == 0
    assert drop(tended, year=network[2]) == Sweep(held=["year.csv"])
    assert "Save a profile with --step-hours" in account(tended, "year")
    write(tended.profiles_path, '[daily]\nfiles = ["year*"]\nstep_hours = 24\n')
    (inbox_of(tended) / "held" / "year.csv").rename(inbox_of(tended) / "year.csv")
    assert sweep_inbox(tended) == Sweep(loaded=["year.csv"])


def test_the_request_in_airflow_keeps_its_lines_and_names_stay_text(tended, network):
    from markdown_it import MarkdownIt

    drop(tended, **{"[a](b) *c* <i>": times(network[2], 10)})
    [run] = approvals.runs_to_start()
    page = MarkdownIt().render(approvals.begin(run["conf"]["hold_id"])["body"])
    assert "<li>[a](b) *c* &lt;i&gt;.csv: maxima" in page
    assert page.index("<li>The unit.</li>") < page.index("<strong>Contents")


def test_a_new_store_has_its_inbox(tended):
    assert (tended.root / "inbox").is_dir()
    (tended.root / "inbox").rmdir()
    write(tended.root / "inbox", "a file that was moved here")
    with pytest.raises(rarerain.StoreError, match="is a file, but the inbox is a folder"):
        sweep_inbox(tended)
