"""Faults are planted in a simulated network that has none."""

import pandas as pd
import pytest

import rarerain
from tests.support import maxima_frame, query

FLAGS = "select gauge_id, duration_hours, water_year, flag from quality_flags order by all"


@pytest.fixture
def maxima():
    network = rarerain.simulate_network(
        gauges=30, years=40, radius_km=40, ragged=False, durations_hours=[6, 24], shape=0
    )
    rarerain.load(network.gauges, network.annual_maxima)
    assert query(FLAGS) == []
    return network.annual_maxima.to_pandas()


def test_each_planted_fault_is_flagged_and_none_is_dropped(maxima):
    daily = maxima.query("duration_hours == 24")
    faults = maxima_frame(
        ("SIM00001", 2001, 24, 340), ("SIM00002", 2002, 6, 1.5), ("SIM00003", 2003, 6, 0), ("SIM00004", 2004, 24, 12)
    )
    in_tenths = daily.query("gauge_id == 'SIM00005'").eval("depth_mm = depth_mm * 8")
    twin = pd.DataFrame({"gauge_id": ["TWIN"], "latitude": [10], "longitude": [10]})
    rarerain.load(faults, in_tenths, twin, daily.query("gauge_id == 'SIM00006'").assign(gauge_id="TWIN"))
    assert query(FLAGS) == [
        ("SIM00001", 24, 2001, "above neighbours"),
        ("SIM00001", 24, 2001, "unit slip"),
        ("SIM00002", 6, 2002, "unit slip"),
        ("SIM00003", 6, 2003, "zero maximum"),
        ("SIM00004", 24, 2004, "below a shorter duration"),
        ("SIM00005", 24, None, "unit slip"),
        ("SIM00006", 24, None, "duplicate record"),
        ("TWIN", 24, None, "duplicate record"),
    ]
    assert query("select count(*) from annual_maxima") == [(len(maxima) + 40,)]


@pytest.mark.slow
def test_an_estimate_names_a_flagged_point_until_it_is_excluded(maxima, command):
    rarerain.load(maxima_frame(("SIM00001", 2001, 24, 600)))
    rarerain.refit()
    assert (
        "24 h: the 2001 value of gauge SIM00001 ranks 1" in command("estimate", "--lat", 42.65, "--lon", -73.75).stderr
    )
    stored = "select max(flagged_points), max(depth_mm) from design_rainfall where duration_hours = 24"
    [(flagged, inflated)] = query(stored)
    assert flagged == 1

    assert command("exclude", "SIM00001", "--year", 2001, "--duration", 24, "--reason", "a typo").exit_code == 0
    rarerain.refit()
    [(flagged, corrected)] = query(stored)
    assert (flagged, corrected < inflated) == (0, True)
    assert query("select depth_mm, reason from year_screening where not kept") == [(600, "excluded: a typo")]
    assert query("select distinct load_ids from design_rainfall_changes") == [([4],)]

    rarerain.withdraw(4)
    assert query("select max(depth_mm) from annual_maxima") == [(600,)]


def test_a_whole_gauge_can_be_excluded_but_not_one_that_is_not_there(maxima):
    assert rarerain.exclude("SIM00002", reason="under a tree").rows_revised == 80
    assert query("select design_estimate(42.65, -73.75, 6, 10).gauges") == [(29,)]
    with pytest.raises(rarerain.ArgumentError, match="No maximum of gauge SIM2"):
        rarerain.exclude("SIM2", reason="under a tree")
