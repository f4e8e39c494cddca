"""Design storms on a simulated store. Expected values are the store's own design table, or properties."""

import shutil

import duckdb
import numpy as np
import pytest

import rarerain
from rarerain._terms.storms import OF_A_DAY, OWN_CURVE, STRETCHED
from tests.support import one, write

HERE = "42.65, -73.75"


def steps_of(connection, arguments):
    return connection.sql(f"from hyetograph({arguments})").df()


@pytest.mark.parametrize("pattern", [*OWN_CURVE, *OF_A_DAY, *STRETCHED])
def test_every_storm_sums_to_its_design_depth_with_no_negative_step(analyst, pattern):
    storm = steps_of(analyst, f"{HERE}, 24, 100, pattern := '{pattern}'")
    step = storm.ends_minutes[0]
    assert storm.depth_mm.sum() == pytest.approx(one(analyst, f"select design_depth({HERE}, 24, 100)"))
    assert storm.depth_mm.min() >= 0
    assert list(storm.ends_minutes) == list(range(step, 1441, step))
    np.testing.assert_allclose(storm.cumulative_mm, storm.depth_mm.cumsum())
    np.testing.assert_allclose(storm.intensity_mm_h, storm.depth_mm * 60 / step)


@pytest.mark.parametrize("method", ["forgex", "lh_moments", "crc_forge", "smooth"])
@pytest.mark.parametrize(("hours", "step"), [(24, 1), (9, 1.5)])
def test_windows_round_the_peak_hold_the_depths_of_design_depth(analyst, method, hours, step):
    storm = steps_of(analyst, f"{HERE}, {hours}, 50, method := '{method}', step_minutes := {60 * step}, as_of := 2015")
    peak = storm.depth_mm.argmax()
    for count in range(1, len(storm) + 1):
        window = storm.depth_mm[peak - (count - 1) // 2 : peak + count // 2 + 1].sum()
        assert window == pytest.approx(
            one(analyst, f"select design_depth({HERE}, ?, 50, ?, 2015)", count * step, method)
        )


@pytest.mark.parametrize("pattern", ["'chicago'", "'huff_2'", "[[1, 3], [2, 1]]"])
def test_many_storms_in_one_query_are_those_of_one_at_a_time(analyst, pattern):
    asked = [
        (42.65, 24, "100"),
        (0, 24, "100"),
        (42.3, 6, "2EY"),
        (None, 6, "10"),
        (42.3, 24, "1%"),
        (42.3, None, "5"),
        (42.3, 6, None),
    ]
    together = analyst.execute(
        "select number, member, ends_minutes, depth_mm, storm.status "
        "from (select unnest(?) as latitude, unnest(?) as method, unnest(?) as status, "
        "unnest(range(7)) as number) as own, "
        f"hyetograph(own.latitude, -73.75, own.method, own.status, pattern := {pattern}) as storm order by all",
        list(map(list, zip(*asked, strict=True))),
    ).fetchall()
    alone = f"select member, ends_minutes, depth_mm, status from hyetograph(?, -73.75, ?, ?, pattern := {pattern})"
    apart = [(at, *row) for at, one_storm in enumerate(asked) for row in analyst.execute(alone, one_storm).fetchall()]
    assert together == [tuple(pytest.approx(cell) for cell in row) for row in apart]
    lacking = {at: status for at, *_, depth, status in together if depth is None}
    assert lacking == {1: "no gauges in range", 3: "missing argument", 5: "missing argument", 6: "missing argument"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("24, 100, step_minutes := 420", "420 does not divide the duration of 24 h.*360 or 480"),
        ("24, 100, pattern := 'scs'", "pattern must be one of alternating_block.*not 'scs'"),
        ("24, 100, step_minutes := 0.01", "144,000 steps, over the limit of 100,000"),
        ("2400, 100, pattern := 'huff_1', step_minutes := 1", "144,000 steps, over the limit of 100,000"),
        ("24, 100, step_minutes := 1.5", "whole number of minutes"),
        ("24, 100, step_minutes := 0", "whole number of minutes"),
        ("24, 100, step_minutes := 5", "no duration shorter than 1 h.*nrcs_ii.*huff_1.*step of 60 minutes"),
        ("1, 100", "no duration shorter than 1 h. These patterns need no shorter duration: huff_1"),
        ("6, 100, pattern := 'nrcs_ii'", "a storm of 24 h, not 6 h"),
        ("6, 100, pattern := 'huff_1', peak_at := 0.5", "take peak_at"),
        ("6, 100, peak_at := 40", "from 0 to 1"),
        ("6, 1", "above 1.*1EY"),
        ("6, '13EY'", "up to 12 exceedances a year"),
        ("'6 weeks', 100", "such as 15min, 6h or 3d"),
        ("6, 100, pattern := [1, -1]", "none below 0"),
        ("6, 100, pattern := 'absent.csv'", "absent.csv: no such file"),
        ("6, 100, reduction := 'bell'", "Only a catchment"),
        ("6, 100, catchment_id := 'basin'", "NULL for the latitude"),
    ],
)
def test_a_wrong_argument_is_named(analyst, arguments, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        steps_of(analyst, f"{HERE}, {arguments}")


def test_a_connection_without_external_access_reads_no_pattern_file(simulated_store):
    write("own.csv", "increment\n3\n1\n")
    connection, asked = rarerain.connect(simulated_store), f"{HERE}, 2, 100, pattern := 'own.csv', step_minutes := 60"
    first, second = steps_of(connection, asked).depth_mm
    assert first == pytest.approx(3 * second)
    with pytest.raises(duckdb.InvalidInputException, match="may not read files"):
        steps_of(connection.execute("set enable_external_access = false"), asked)


def test_a_burst_is_reported_only_if_it_is_over_five_times_as_rare(analyst, simulated_store):
    day_mm = one(analyst, f"select design_depth({HERE}, 24, 10)")
    for years, is_reported in ((40, False), (60, True)):  # Five times as rare as 10 years is 48.
        hour_mm = one(analyst, f"select design_depth({HERE}, 1, ?)", years)
        steps = [hour_mm, *[(day_mm - hour_mm) / 23] * 23]
        made = rarerain.hyetograph(42.65, -73.75, 24, 10, steps, 60, store=simulated_store)
        assert (made.storms[0].status == "holds a rarer burst") == is_reported
    assert (made.storms[0].burst_minutes, made.storms[0].burst_mm) == (60, pytest.approx(hour_mm))
    assert f"{hour_mm:.1f} mm, which is about the 60-year depth" in made.warnings[-1]


def test_a_storm_is_extrapolated_if_its_depths_are(analyst):
    for years, is_beyond in ((10, False), (1e5, True)):
        assert set(steps_of(analyst, f"{HERE}, 24, {years}").extrapolated) == {is_beyond}


def test_a_place_without_short_durations_is_refused_with_the_patterns_that_serve(simulated):
    maxima, far = simulated.annual_maxima.to_pandas(), simulated.gauges.to_pandas()
    far = far.assign(gauge_id="F" + far.gauge_id, latitude=far.latitude - 20)
    daily = maxima.query("duration_hours == 24")
    rarerain.load(simulated.gauges, far, maxima, daily.assign(gauge_id="F" + daily.gauge_id), sliding=True)
    with pytest.raises(rarerain.RarerainError, match=r"no depth for so short a step.*nrcs_ii.*feh_winter"):
        rarerain.hyetograph(22.65, -73.75)
    assert rarerain.hyetograph(22.65, -73.75, pattern="NRCS-II").storms[0].depth_mm > 0


def test_smooth_stands_in_unless_a_method_is_named(simulated):
    maxima = simulated.annual_maxima.to_pandas()
    longest = maxima.gauge_id.value_counts().index[0]
    rarerain.load(simulated.gauges, maxima[maxima.gauge_id == longest].query("water_year > 1990"), sliding=True)
    place = (
        rarerain.connect().execute("select latitude, longitude from gauges where gauge_id = ?", [longest]).fetchall()[0]
    )
    made = rarerain.hyetograph(*place)
    assert (made.method, "so the depths are by smooth" in made.warnings[0]) == ("smooth", True)
    with pytest.raises(rarerain.RarerainError, match="too few maxima"):
        rarerain.hyetograph(*place, method="forgex")


@pytest.mark.slow
@pytest.mark.parametrize("factor", [{}, {"reduction": "tp29"}, {"reduction": "arr", "region": "SE Coast"}])
def test_a_catchments_storm_holds_the_catchments_depths(simulated_store, factor):
    store = shutil.copytree(simulated_store, "store")
    rarerain.add_catchment("basin", circle=(42.65, -73.75, 10), store=store)
    [storm] = rarerain.hyetograph(catchment_id="basin", store=store, **factor).storms
    named = "".join(f", {name} := '{value}'" for name, value in factor.items())
    asked = f"from catchment_rainfall('basin', null, range(1, 25), [100]{named})"
    table = rarerain.connect(store).sql(asked).df()
    windows = [storm.depths_mm[11 - (count - 1) // 2 : 12 + count // 2].sum() for count in range(1, 25)]
    assert windows == pytest.approx(list(table.depth_mm))
    assert (table.reduction_factor < 1).all()


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"catchment_id": "zz"}, "There is no catchment 'zz'"),
        ({"catchment_id": "basin", "reduction": "arr", "region": "tasmania"}, "outside the formula.*huff_1"),
    ],
)
def test_a_catchments_refusal_names_its_cause(example_store, asked, message):
    with pytest.raises(rarerain.RarerainError, match=message):
        rarerain.hyetograph(store=example_store, **asked)
