"""What gauges say of warming. Expected values are simulated truths, or a fit by NumPy or SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rarerain
from benchmarks.sensitivity import trials, warming_network
from rarerain._statistics.climate.series import OBSERVED
from tests.support import one

HERE = "42.65, -73.75"


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0, 7])
def test_a_simulated_rate_is_recovered_with_honest_intervals(rate):
    """A quick sample of the benchmark. The bounds are three standard errors of 120 trials."""
    found = trials(rate, 120)
    assert found.percent_per_k.mean() == pytest.approx(rate, abs=1.6)
    assert 0.82 <= found.covers.mean() <= 0.98
    rejected = (found.stationarity_p <= 0.05).mean()
    assert rejected > 0.11 if rate else rejected <= 0.11


def loaded(rate, **how):
    rarerain.init(settings={"year": {"start_month": 1}})
    gauges, maxima = warming_network(rate, seed=2, **how)
    rarerain.load(gauges, maxima, sliding=True)
    return rarerain.connect(), maxima[maxima.groupby("gauge_id").depth_mm.transform("size") >= 15]


def test_the_rate_is_least_squares_with_a_level_for_each_gauge():
    connection, maxima = loaded(30)
    row = connection.sql(f"from climate_sensitivity({HERE}, 24, radius_km := 300)").df().iloc[0]
    design = np.column_stack([OBSERVED.at(maxima.water_year.to_numpy()), pd.get_dummies(maxima.gauge_id)])
    assert row.percent_per_k == pytest.approx(
        100 * np.expm1(np.linalg.lstsq(design, np.log(maxima.depth_mm))[0][0]), abs=0.2
    )
    tests = [
        stats.kendalltau(own.water_year, own.depth_mm, method="asymptotic") for _, own in maxima.groupby("gauge_id")
    ]
    assert row.gauges_rising == pytest.approx(sum(tau > 0 and p < 0.05 for tau, p in tests), abs=1)
    assert (row.gauges, row.station_years, row.status) == (len(tests), len(maxima), "ok")
    assert (row.stationarity_p < 0.01, "rising with warming, at more than" in row.verdict) == (True, True)

    assert 8 < row.blended_percent_per_k < row.percent_per_k
    blended = one(connection, f"select blended_percent_per_k from climate_sensitivity({HERE}, 24)")
    asked = f"select design_estimate({HERE}, 24, 100, warming_k := 1, rates := ?).climate_factor"
    assert [one(connection, asked, rates) for rates in ("local", None)] == pytest.approx([1 + blended / 100, 1.08])


def test_short_records_say_that_they_cannot_tell_and_keep_near_the_published_rate():
    connection, _ = loaded(7, years=32)
    row = connection.sql(f"from climate_sensitivity({HERE}, 24, radius_km := 60)").df().iloc[0]
    assert (row.status, "cannot tell" in row.verdict) == ("the gauges cannot tell", True)
    assert abs(row.blended_percent_per_k - 8) < abs(row.percent_per_k - 8) / 2


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("0, 0, 24", "too few years for a trend"),
        (f"{HERE}, 24, as_of := 1970", "too few years for a trend"),
        (f"{HERE}, 3", "no maxima of this duration"),
        ("null, 0, 24", "missing argument"),
    ],
)
def test_no_rate_comes_with_its_reason(analyst, arguments, status):
    assert analyst.sql(f"select percent_per_k, status from climate_sensitivity({arguments})").fetchall() == [
        (None, status)
    ]
