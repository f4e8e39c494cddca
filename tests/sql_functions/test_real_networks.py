"""Expected values were computed by an independent implementation of docs/explanation/methods.md."""

import pytest

import rarerain
from tests.support import one


@pytest.mark.parametrize(
    ("network", "place", "sizes", "segments", "points", "reach", "growth"),
    [
        (
            "us_northeast",
            "42.65, -73.75, 24",
            [2, 2, 4, 7, 21, 26, 217],
            7,
            300,
            7.132,
            [1.5425, 2.5631, 3.4996],
        ),
        (
            "australia",
            "-37.03, 145.15, 24",
            [1, 2, 3, 7, 15, 35, 197, 819],
            8,
            323,
            8.039,
            [1.6899, 2.6379, 4.0396],
        ),
        (
            "texas_hourly",
            "30.27, -97.74, 1",
            [2, 2, 3, 9, 20, 74, 99],
            7,
            363,
            6.884,
            [1.6510, 2.5344, 3.3997],
        ),
        ("canada", "45.5, -73.6, 1", [3, 4, 5, 16, 28, 62], 6, 220, 6.064, [1.6872, 2.5849, 3.9424]),
    ],
)
def test_forgex_matches_the_independent_computation(real_store, network, place, sizes, segments, points, reach, growth):
    connection = rarerain.connect(real_store(network))
    assert one(connection, f"select list(gauges order by network) from forgex_networks({place})") == sizes
    assert one(connection, f"select [max(segment), count(*)] from forgex_points({place})") == [
        segments,
        points,
    ]
    found = one(connection, f"select gumbel_variate(1 - 1 / design_estimate({place}, 2).reach_years)")
    assert found == pytest.approx(reach, abs=1e-3)
    found = [one(connection, f"select growth_factor({place}, ?)", years) for years in (10, 100, 1000)]
    assert found == pytest.approx(growth, rel=1e-4)


def test_regional_lh_moments_match_the_independent_computation(real_store):
    connection = rarerain.connect(real_store("australia"))
    sql = "select growth_factor(-37.03, 145.15, 24, ?, method := 'lh_moments')"
    found = [one(connection, sql, years) for years in (10, 100, 1000, 2000)]
    assert found == pytest.approx([1.6579, 2.5840, 3.6223, 3.9620], abs=1e-4)


@pytest.mark.parametrize("method", ["forgex", "lh_moments"])
@pytest.mark.parametrize("network", ["australia", "us_northeast", "texas_hourly", "canada"])
def test_every_gauge_gets_a_rising_curve_or_a_reason(real_store, network, method):
    faults = rarerain.connect(real_store(network)).execute(
        """
        with estimates as (
            select gauge_id, hours, years, unnest(design_estimate(latitude, longitude, hours, years, ?))
            from gauges, (select distinct duration_hours as hours from annual_maxima),
                unnest([2, 5, 10, 50, 100, 500, 2000, 10000]) as periods(years)
        )
        from estimates
        qualify case
            when depth_mm is null then status in ('ok', 'extrapolated', 'wide region', 'outside the curve')
            else depth_mm <= lag(depth_mm, 1, 0) over (partition by gauge_id, hours order by years)
        end
        """,
        [method],
    )
    assert faults.fetchall() == []
