"""Frequent depths and learned patterns, against a count in pandas and against simulated truths."""

import numpy as np
import pandas as pd
import pytest

import rarerain
from tests.support import one, readings_frames

GOERLITZ = 51.16, 14.95
RATES = [12, 6, 4, 3, 2, 1]


@pytest.fixture(scope="module")
def goerlitz(real_data, tmp_path_factory):
    """The store, with no sliding factor, and the readings of its complete water years."""
    folder, file = tmp_path_factory.mktemp("goerlitz"), real_data / "goerlitz_hourly" / "hourly.csv.gz"
    rarerain.init(folder, {"sliding": {"factors": "none"}, "estimates": {"method": "smooth"}})
    rarerain.load(
        pd.DataFrame([("DWD01684", *GOERLITZ)], columns=["gauge_id", "latitude", "longitude"]), file, store=folder
    )
    rain = pd.read_csv(file, parse_dates=["time"], index_col="time").depth_mm.asfreq("h")
    rain.index -= pd.Timedelta("1h")  # By the start of each hour.
    years = rain.index.year + (rain.index.month >= 10)
    return folder, rain.where(rain.groupby(years).transform("count") >= 0.9 * 8766)


def peaks_in_pandas(rain, hours, count):
    """Take the wettest window that starts with rain, strike out those within a day or overlapping, and repeat."""
    totals = rain.rolling(hours).sum().shift(1 - hours).round(6)[rain > 0].dropna()
    peaks, apart = {}, pd.Timedelta(hours=max(hours, 24))
    while len(peaks) < count:
        start = totals.idxmax()
        peaks[start] = totals[start]
        totals = totals[abs(totals.index - start) >= apart]
    return pd.Series(peaks)


@pytest.mark.parametrize("hours", [1, 6, 24, 72])
def test_frequent_depths_at_goerlitz_are_passed_as_often_as_pandas_counts(goerlitz, hours):
    store, rain = goerlitz
    years = rain.count() / 8766
    peaks = peaks_in_pandas(rain, hours, 13 * years)
    asked = {"hours": [hours], "rarities": [f"{rate}EY" for rate in RATES]}
    table = (
        rarerain.connect(store)
        .execute("from ddf_table(51.16, 14.95, durations_hours := $hours, return_periods := $rarities)", asked)
        .df()
    )
    assert table.from_peaks.all()
    for rate, depth_mm in zip(RATES, table.depth_mm, strict=True):
        assert (peaks > depth_mm + 1e-9).sum() - 1 <= rate * years <= (peaks >= depth_mm - 1e-9).sum() + 1


@pytest.mark.parametrize("hours", [6, 24])
def test_learned_patterns_at_goerlitz_are_those_that_pandas_finds(goerlitz, hours):
    store, rain = goerlitz
    starts = peaks_in_pandas(rain, hours, round(2 * rain.count() / 8766)).index
    storms = pd.DataFrame([rain[start:].iloc[:hours].to_numpy() for start in starts])
    fallen = storms.cumsum(axis=1).div(storms.sum(axis=1), axis=0)
    made = rarerain.hyetograph(*GOERLITZ, hours, 10, "observed", store=store).storms
    np.testing.assert_allclose([storm.depths_mm.cumsum() / storm.depth_mm for storm in made], fallen[:10])
    assert f"from {starts[0]:%Y-%m-%d %H:%M}" in made[0].source

    in_quarter_hours = storms.to_numpy().repeat(4, axis=1)
    quartiles = in_quarter_hours.reshape(len(storms), 4, hours).sum(axis=2).round(6).argmax(axis=1) + 1
    for quartile, alike in fallen.groupby(quartiles):
        if len(alike) < 5:
            with pytest.raises(rarerain.RarerainError, match="too few observed storms"):
                rarerain.hyetograph(*GOERLITZ, hours, 10, f"observed_{quartile}", store=store)
        else:
            [storm] = rarerain.hyetograph(*GOERLITZ, hours, 10, f"observed_{quartile}", store=store).storms
            np.testing.assert_allclose(storm.depths_mm.cumsum() / storm.depth_mm, alike.median())


def simulated_hours(years, seed):
    """Simulated storms of four hours that fall as 1, 6, 2 and 1: 40 a year, with exponential depths of mean 10 mm."""
    random, days = np.random.default_rng(seed), np.zeros((years * 365 // 2, 48))
    totals = random.exponential(10, len(days)) * (random.random(len(days)) < 40 / 182.625)
    days[:, 10:14] = totals[:, None] * [0.1, 0.6, 0.2, 0.1]
    return days.ravel()


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Two gauges 20 km apart that catch the same simulated storms, the second with half as much again."""
    folder, hours = tmp_path_factory.mktemp("pair"), simulated_hours(30, seed=0)
    rarerain.init(
        folder,
        {"sliding": {"factors": "none"}, "estimates": {"method": "smooth"}, "series": {"durations_hours": [1, 4, 24]}},
    )
    frames = readings_frames([50.0, 50.18], [10.0, 10.0], np.column_stack([hours, 1.5 * hours]), step="h")
    rarerain.load(*frames, store=folder)
    return folder


def frequent_mm(store, latitude, rates=RATES, as_of=None):
    asked = "select list(depth_mm) from ddf_table(?, 10, as_of := ?, durations_hours := [4], return_periods := ?)"
    return np.array(one(rarerain.connect(store), asked, latitude, as_of, [f"{rate}EY" for rate in rates]))


@pytest.mark.slow
def test_frequent_depths_recover_a_simulated_truth_and_follow_the_index_between_gauges(pair):
    truth = 10 * np.log(40 / np.array(RATES))
    assert frequent_mm(pair, 50) == pytest.approx(truth, rel=0.1)
    assert frequent_mm(pair, 50.18) == pytest.approx(1.5 * truth, rel=0.1)
    assert (np.diff([frequent_mm(pair, latitude) for latitude in (50, 50.06, 50.12, 50.18)], axis=0) > 0).all()


def test_a_storm_at_two_gauges_is_one_member_and_its_shape_is_recovered(pair):
    storms = rarerain.hyetograph(50.05, 10, 4, 10, "observed", store=pair).storms
    assert len({storm.source.partition(" from ")[2] for storm in storms}) == 10
    [median] = rarerain.hyetograph(50.05, 10, 4, 10, "observed_2", store=pair).storms
    for storm in (*storms, median):
        assert storm.depths_mm / storm.depth_mm == pytest.approx([0.1, 0.6, 0.2, 0.1], abs=0.005)
    with pytest.raises(rarerain.RarerainError, match="too few observed storms"):
        rarerain.hyetograph(50.05, 10, 4, 10, "observed_4", store=pair)


def test_a_frequent_storm_holds_the_counted_depth(pair):
    [storm] = rarerain.hyetograph(50, 10, "4h", "4EY", store=pair).storms
    assert (storm.name, storm.status, storm.depth_mm) == ("4h_4EY", "ok", pytest.approx(frequent_mm(pair, 50, [4])[0]))


@pytest.mark.slow
def test_later_excluded_and_doubted_years_give_no_pattern():
    hours = simulated_hours(16, seed=1)
    hours[5 * 8766 // 48 * 48 + 10 :][:4] = [400, 1, 2, 3]
    rarerain.init(settings={"estimates": {"method": "smooth"}, "series": {"durations_hours": [1, 4]}})
    rarerain.load(*readings_frames([50.0], [10.0], hours[:, None], step="h"))

    def years(**how):
        storms = rarerain.hyetograph(50, 10, 4, 10, "observed", **how).storms
        starts = pd.to_datetime([storm.source.partition(" from ")[2] for storm in storms])
        return list(starts.year + (starts.month >= 10))

    [(doubted,)] = rarerain.connect().sql("select distinct water_year from quality_flags").fetchall()
    found = years()
    assert doubted not in found
    assert max(years(as_of=1996)) <= 1996 < max(found)
    rarerain.exclude("R00", water_year=found[0], reason="a test")
    assert found[0] not in years()


def test_frequent_depths_rise_without_a_step_to_the_two_year_depth(goerlitz):
    asked = "select depth_mm from ddf_table(51.16, 14.95, durations_hours := [48], return_periods := ?)"
    rarities = ["1.01EY", "1EY", "0.99EY", "0.9EY", "50.01%", "2"]
    rises = np.diff(rarerain.connect(goerlitz[0]).execute(asked, [rarities]).df().depth_mm)
    assert (rises.min() >= 0, rises[1] < 0.2, rises[-1] < 0.2) == (True, True, True)


def test_long_windows_that_run_out_of_storms_do_not_lower_a_short_one():
    days = np.zeros((20, 365))
    days[:, 180:204:2] = np.random.default_rng(0).uniform(10, 50, (20, 12))  # All twelve storms come in one month.
    rarerain.init(settings={"sliding": {"factors": "none"}, "estimates": {"method": "smooth"}})
    rarerain.load(*readings_frames([50.0], [10.0], days.reshape(-1, 1)))
    table = rarerain.connect().sql("from ddf_table(50, 10, return_periods := ['6EY'])").df()
    assert table.depth_mm[0] == pytest.approx(np.median(days[days > 0]), abs=0.5)
    assert table.depth_mm.is_monotonic_increasing
