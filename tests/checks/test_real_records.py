"""The checks on real networks: few false alarms, and a seeded sample of the trial in benchmarks/faults.py."""

import pytest

import rarerain
from benchmarks.faults import FAULTS, Network
from tests.support import query

DOUBTED_SHARE = """
select count(distinct (gauge_id, water_year)) filter (flagged) / count(distinct (gauge_id, water_year))
from snapshot.internal.usable_maxima
"""


@pytest.mark.parametrize("network", ["florida_daily", "texas_hourly", "us_northeast", "canada"])
def test_no_real_rain_is_set_aside_and_few_years_are_doubted(real_store, network):
    assert query("select count(*) from set_aside where depth_mm > 0", store=real_store(network)) == [(0,)]
    assert query(DOUBTED_SHARE, store=real_store(network))[0][0] < 0.01


def test_september_2013_is_neither_set_aside_nor_doubted_and_is_said_to_carry_boulders_tail(real_data, command):
    command("init", "--season", 4, 10)
    rarerain.load(real_data / "colorado_daily")
    assert query("select count(*) from check_records() where 2013 between first_year and last_year") == [(0,)]
    assert query(DOUBTED_SHARE)[0][0] < 0.01
    assert (
        "Without the storm of 2013-09-1" in command("estimate", "--lat", 39.99, "--lon", -105.27, "--no-limits").stderr
    )


def test_planted_faults_that_move_a_depth_are_found(real_data):
    network = Network(real_data / "colorado_daily")
    outcomes = [outcome for seed in range(3) for outcome in network.trial(seed, len(FAULTS))]
    grave = [outcome.is_found for outcome in outcomes if outcome.effect >= 1.1]
    assert sum(grave) >= 0.95 * len(grave) > 15
