"""Whatever a method reads makes its curves stale when it changes. A full refit says what they should then be."""

import pytest

import rarerain
from tests.support import configure, maxima_frame, published, query

pytestmark = pytest.mark.slow


def assert_a_refit_catches_up(change):
    before = published()
    change()
    rarerain.refit()
    assert published() != before
    assert rarerain.refit(full=True).estimates_changed == 0


def test_a_step_that_is_declared_later(store):
    assert_a_refit_catches_up(lambda: rarerain.declare(step_hours=6, gauge_id="SIM00001"))


def test_a_revision_of_a_hundredth_of_a_millimetre(store):
    largest = "select gauge_id, water_year, duration_hours, depth_mm + 0.01 from annual_maxima order by 4 desc limit 1"
    assert_a_refit_catches_up(lambda: rarerain.load(maxima_frame(*query(largest))))


@pytest.mark.parametrize("limits", [{"level": 0.8}, {"resamples": 29}, {"seed": 1}], ids=str)
def test_each_setting_of_the_stored_limits(store, limits):
    configure(limits={"stored_for_ids": ["SIM00002"]})
    rarerain.refit()
    assert_a_refit_catches_up(lambda: configure(limits=limits))


@pytest.mark.parametrize(
    "settings",
    [
        {"forgex": {"radius_km": 120}},
        {"index": {"neighbours": 3}},
        {"sliding": {"factors": "none"}},
        {"estimates": {"return_periods": [2, 50]}},
    ],
    ids=str,
)
def test_each_section_of_the_settings_that_bears_on_a_depth(store, settings):
    rarerain.declare(step_hours=6)
    rarerain.refit()
    assert_a_refit_catches_up(lambda: configure(**settings))


def test_the_date_of_a_maximum_and_the_doubt_about_it(store):
    """Neither moves a depth here, but the cautions that are stored with it rest on both."""
    outlier = maxima_frame(("SIM00001", 2020, 24, 700))
    rarerain.load(outlier)
    rarerain.refit()
    rarerain.load(outlier.assign(date="2020-03-01"))
    assert rarerain.refit().curves_fitted > 0
    rarerain.accept("SIM00001")
    assert rarerain.refit().curves_fitted > 0
