"""The store's default method, its stand-in, and advice that works. Expected values are what SQL gives by name."""

import json
import re
from pathlib import Path

import pytest

import rarerain
from rarerain._plots.drawing import draw
from rarerain._plots.subject import Subject
from tests.support import configure, query

AT_PLACE = ("--lat", 42.65, "--lon", -73.75)


@pytest.fixture
def lone_gauge():
    network = rarerain.simulate_network(gauges=1, years=40, radius_km=1, ragged=False)
    rarerain.load(network.gauges, network.annual_maxima)


@pytest.mark.slow
def test_the_setting_is_the_default_of_sql_commands_and_refits(simulated, command):
    rarerain.load(simulated.gauges, simulated.annual_maxima)
    depths = "select design_depth(42.65, -73.75, 24, 100), design_depth(42.65, -73.75, 24, 100, ?)"
    assert len(set(query(depths, "forgex")[0])) == 1
    configure(estimates={"method": "smooth"})
    [(default, named)] = query(depths, "smooth")
    assert default == named != query(depths, "forgex")[0][1]
    assert {row["method"] for row in json.loads(command("estimate", *AT_PLACE, "--format", "json").stdout)} == {
        "smooth"
    }
    rarerain.refit()
    assert query("select distinct method from design_rainfall") == [("smooth",)]


@pytest.mark.slow
@pytest.mark.usefixtures("lone_gauge")
def test_smooth_stands_in_for_the_default_and_says_so(command):
    [(by_default, by_smooth)] = query(
        "select design_depth(42.65, -73.75, 24, 100), design_depth(42.65, -73.75, 24, 100, 'smooth')"
    )
    result, report = command("estimate", *AT_PLACE), Path(rarerain.report(42.65, -73.75)).read_text()
    assert by_default is None
    for text in (result.stdout + result.stderr, report):
        assert f"{by_smooth:.1f}" in text
        assert "forgex has no estimate here (too few maxima in range), so these depths are by smooth" in text
        assert "the tail is mostly that of a usual climate" in text
        assert "one gauge carries the tail" not in text


@pytest.mark.usefixtures("lone_gauge")
def test_a_curve_without_points_is_drawn_with_the_nearest_gauges_maxima():
    figure = draw("growth", Subject(rarerain.connect(), 42.65, -73.75))
    [points] = [line for line in figure.axes[0].lines if line.get_label().startswith("Gauge SIM00001")]
    [(top,)] = query("select max(depth_mm) / median(depth_mm) from annual_maxima where duration_hours = 24")
    assert points.get_ydata()[-1] == pytest.approx(top)


@pytest.mark.usefixtures("lone_gauge")
def test_a_method_that_was_named_is_never_replaced(command):
    result = command("estimate", *AT_PLACE, "--method", "forgex")
    assert result.exit_code == 1
    assert "The method smooth would give an estimate here." in result.stderr


def test_smooth_fills_only_the_durations_that_the_default_lacks(simulated, command):
    maxima = simulated.annual_maxima.to_pandas()
    longest = maxima.gauge_id.value_counts().index[0]
    kept = (maxima.duration_hours == 24) | ((maxima.gauge_id == longest) & (maxima.water_year > 1990))
    rarerain.load(simulated.gauges, maxima[kept])
    result = command("estimate", *AT_PLACE, "--no-limits", "--format", "json")
    methods = {row["duration_hours"]: row["method"] for row in json.loads(result.stdout) if row["depth_mm"]}
    assert methods == {1: "smooth", 6: "smooth", 24: "forgex"}
    assert "not made to agree" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lh_moments", "lh_regression"])
@pytest.mark.parametrize("gauges", [30, 90])
def test_the_settings_that_a_refusal_offers_give_an_estimate(command, method, gauges):
    network = rarerain.simulate_network(gauges=gauges, years=45, durations_hours=[24])
    rarerain.load(network.gauges, network.annual_maxima)
    offered = re.findall(rf"{method}\.(\w+) = (\d+)", command("estimate", *AT_PLACE, "--method", method).stderr)
    assert len(offered) == (2 if gauges == 30 else 1)
    configure(**{method: {name: int(value) for name, value in offered}})
    assert query("select design_estimate(42.65, -73.75, 24, 20, ?).status", method) == [("ok",)]


@pytest.mark.slow
def test_validate_scores_hidden_gauges_and_ends_with_the_method_that_did_best(simulated_store, command):
    asked = {"methods": ["forgex", "smooth"], "durations_hours": [24], "return_periods": [20]}
    *scores, baseline = rarerain.validate(simulated_store, **asked)
    best = min(scores, key=lambda score: score.score[0] * score.hidden_score[0])
    assert [score for score in (*scores, baseline) if score.recommended] == [best]
    assert min(score.hidden_score[0] for score in scores) == 1
    assert all(score.hidden_exceedances[1] < 1.2 and score.hidden_exceedances[2] > 1 for score in scores)
    words = ["--method", "forgex", "--method", "smooth", "--duration", "24", "--return-period", "20"]
    assert (
        f"Recommended method: {best.method}."
        in command("validate", "--store", simulated_store, *words).stdout.splitlines()[-2]
    )
