import numpy as np
import pytest

import rarerain
from tests.support import records_of


def rarities(dependence, **how):
    """For each gauge and year, whether the maximum passed the true T-year depth."""
    network = rarerain.simulate_network(dependence=dependence, ragged=False, last_year=9000, durations_hours=[2], **how)
    records = records_of(network, 2)
    return lambda period: (
        records.depths_mm > network.true_depth(records.latitude, records.longitude, 2, period)[:, None]
    )


@pytest.mark.compiled
@pytest.mark.parametrize("dependence", ["lasting", "fading"])
def test_true_depths_are_exceeded_at_their_stated_rates(dependence):
    exceeds = rarities(dependence, gauges=60, years=1500, radius_km=500, variation=0.5)
    assert [exceeds(period).mean() * period for period in (2, 10, 100)] == pytest.approx([1, 1, 1], rel=0.12)


@pytest.mark.compiled
def test_only_fading_dependence_weakens_with_rarity():
    def sharing(exceeded):
        counts = exceeded.sum(axis=0)
        return (counts * (counts - 1)).sum() / counts.sum() / (len(exceeded) - 1)

    lasting, fading = (rarities(kind, gauges=20, years=6000, radius_km=25) for kind in ("lasting", "fading"))
    assert sharing(lasting(100)) > 0.8 * sharing(lasting(10)) > 0.3
    assert sharing(fading(100)) < 0.7 * sharing(fading(10))


@pytest.mark.compiled
def test_durations_are_consistent_and_records_ragged(simulated):
    short, long = records_of(simulated, 1), records_of(simulated, 6)
    ratios = (long.depths_mm / short.depths_mm)[~np.isnan(short.depths_mm)]
    assert 1 <= ratios.min() < ratios.max() <= 6
    assert short.lengths.min() < 20 < 60 < short.lengths.max()


def test_the_seed_fixes_the_weather():
    first, again, other = (rarerain.simulate_network(gauges=5, years=12, seed=seed).annual_maxima for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("wrong", [{"dependence": "none"}, {"gauges": 0}, {"latitude": 95}, {"durations_hours": []}])
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(rarerain.ArgumentError, match=next(iter(wrong))):
        rarerain.simulate_network(**wrong)
