import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rarerain
from rarerain._plots.drawing import drawn
from rarerain._registry import METHODS
from tests.support import GAUGES, MAXIMA, one, write


def test_on_simulated_weather_pooling_beats_an_at_site_fit_and_sees_the_expected_count(simulated_store):
    scores = {
        score.method: score for score in rarerain.validate(simulated_store, durations_hours=[6], return_periods=[50])
    }
    assert list(scores) == [*METHODS, "at_site_gev"]
    local = scores["forgex_local"]
    assert local.fitted_exceedances[1] < 1 < local.fitted_exceedances[2]
    assert local.score[2] < 1
    assert scores["at_site_gev"].verdict.startswith("worse than")
    assert any(score.verdict.startswith("cannot be told apart") for score in scores.values())


def test_the_count_in_fitted_years_is_what_sql_counts(simulated):
    rarerain.load(simulated.gauges, simulated.annual_maxima.to_pandas().query("duration_hours == 24"))
    [score, _] = rarerain.validate(methods=["forgex"], return_periods=[20])
    counted = one(
        rarerain.connect(),
        "select 20 * avg((x > growth_factor(latitude, longitude, 24, 20))::integer) from gauges join ("
        "select gauge_id, depth_mm / median(depth_mm) over own as x from annual_maxima "
        "window own as (partition by gauge_id) qualify count(*) over own >= 20) using (gauge_id)",
    )
    assert score.fitted_exceedances[0] == pytest.approx(counted)


def test_validate_says_why_a_method_was_not_scored(simulated, command):
    rarerain.load(simulated.gauges, simulated.annual_maxima)
    result = command("validate", "--duration", 24, "--method", "forgex", "--method", "lh_moments", "--format", "json")
    assert "lh_moments.min_years" in json.loads(result.stdout)[1]["verdict"]
    assert "halved" in result.stderr
    assert "lowest score" in command("validate", "--duration", 1, "--method", "forgex").stdout


def test_validate_explains_a_store_that_is_too_small(command):
    rarerain.load(write("gauges.csv", GAUGES), write("maxima.csv", MAXIMA))
    assert "20 or more years" in command("validate").stderr


def test_the_real_networks_held_out_figures_for_forgex_local(real_store):
    """The targets that the method was built to meet."""
    for score in rarerain.validate(real_store("australia"), methods=["forgex", "forgex_local"]):
        if score.method == "forgex_local":
            assert 0.85 < score.held_out_exceedances[0] < 1.35
            assert score.score_over_forgex[0] < 1.01


@pytest.mark.parametrize("title", ["Mill Dam, with warming " * 5, "W" * 90, r"Dam $\frac{ 5$ " * 9, "Two\nlines"])
def test_a_title_of_any_length_stays_text_and_inside_its_figure(title):
    figure = drawn(lambda axes: axes.set(title=title, ylabel="Depth (mm)", ylim=(0, 1000)))
    figure.draw_without_rendering()
    shown = figure.axes[0].get_title("left")
    [text] = figure.findobj(lambda part: getattr(part, "get_text", str)() == shown)
    assert "".join(shown.split()) == "".join(title.split())
    assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_the_growth_plot_shows_every_point(simulated_store, analyst):
    [axes] = rarerain.plot("growth", 42.65, -73.75, store=simulated_store).axes
    counts = dict(analyst.sql("select kind, count(*) from forgex_points(42.65, -73.75, 24) group by all").fetchall())
    [pooled] = [line for line in axes.lines if line.get_label() == "Yearly maxima of the nearest gauges"]
    assert (len(pooled.get_xdata()), len(axes.texts) - 2) == (counts["pooled"], counts["netmax"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "name"),
    [("growth", "a.png"), ("networks", "b.SVG"), ("ddf", "c.svg"), ("methods", "d.png"), ("ratios", "e.png")],
)
def test_plots_are_written_as_png_or_svg(simulated_store, command, kind, name):
    assert command("plot", kind, "--lat", 42.65, "--lon", -73.75, "-o", name, "--store", simulated_store).exit_code == 0
    assert (
        Path(name).read_bytes().startswith(b"\x89PNG")
        if "png" in name
        else ElementTree.parse(name).getroot().tag.endswith("svg")
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "--lat"),
        (("--lat", 0, "--lon", 0), "no gauges in range"),
        (("--lat", 42.6, "--lon", -73.7, "-o", "x.gif"), ".png or .svg"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why_and_writes_nothing(simulated_store, command, tmp_path, words, message):
    assert message in command("plot", "growth", *words, "--store", simulated_store).stderr
    assert list(tmp_path.iterdir()) == []
