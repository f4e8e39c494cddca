"""A store that the released program wrote from simulated records, before there were checks of the data."""

import pytest

import rarerain
from tests.store.test_formats import DUMPS, rebuilt
from tests.support import alike, published, query

FAR_AWAY = (
    "select site_id, return_period, growth_factor, index_mm from design_rainfall where site_id like 'FAR%' order by all"
)


@pytest.mark.slow
def test_the_next_refit_applies_the_checks_and_gives_them_as_its_reason():
    """Two gauges hold missing codes that the release took for rain. Those far away are clean."""
    rebuilt(DUMPS / "6-with-codes")
    depth = "select depth_mm from design_rainfall where site_id = 'SIM00001' and return_period = 100"
    [(before,)], far_away = query(depth), query(FAR_AWAY)
    report = rarerain.refit()
    assert query("select gauge_id, depth_mm, count(*) from set_aside group by all order by all") == [
        ("R00", 888.8, 3),
        ("SIM00001", 999.9, 2),
    ]
    assert query(depth)[0][0] < before / 2
    assert query("select distinct reason from design_rainfall_changes where refit_id = ?", report.refit_id) == [
        ("new checks of the data, and a changed method",)
    ]
    assert len(far_away) == 10
    for then, now in zip(far_away, query(FAR_AWAY), strict=True):  # Only the index has changed, by losing its jumps.
        assert now == (*then[:2], pytest.approx(then[2], rel=1e-9), pytest.approx(then[3], rel=0.03))
    assert query("select count(*) from design_rainfall where depth_mm > 0 and dry_year_chance is null") == [(0,)]
    incremental = published()
    assert not rarerain.refit(full=True).estimates_changed
    assert published() == alike(incremental)
