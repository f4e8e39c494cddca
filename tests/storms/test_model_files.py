"""The files that models read, judged by the real SWMM engine, HEC's own DSS library and pandas."""

import re
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hecdss import HecDss
from swmm.toolkit import shared_enum, solver

import rarerain
from tests.support import write

PLACE = "--lat", 42.65, "--lon", -73.75
MODEL = """
[OPTIONS]
FLOW_UNITS {flow_units}
START_DATE 06/30/2030
START_TIME 23:00
END_DATE 07/02/2030
END_TIME 06:00
WET_STEP 0:01:00
DRY_STEP 0:01:00
ROUTING_STEP 60
[SUBCATCHMENTS]
field {gauge} outlet 5 50 200 1 0
[SUBAREAS]
field 0.01 0.1 0.05 0.05 25 OUTLET
[INFILTRATION]
field 3 0.5 4 7 0
[OUTFALLS]
outlet 0 FREE
{rain}
"""


def run_swmm(**parts):
    """The total rainfall of its report, and the minute in which the engine's rain is first at its heaviest."""
    write("model.inp", MODEL.format(**parts))
    solver.swmm_open("model.inp", "model.rpt", "model.out")
    try:
        solver.swmm_start(True)
        rates = []
        while days := solver.swmm_step():
            rates.append((-solver.subcatch_get_result(0, shared_enum.SubcatchResult.RAIN), round(days * 1440)))
        solver.swmm_end()
        solver.swmm_report()
    finally:
        solver.swmm_close()
    report = Path("model.rpt").read_text("utf-8")
    return float(re.search(r"Total Precipitation \.+ +\S+ +(\S+)", report)[1]), min(rates)[1]


@pytest.mark.slow
@pytest.mark.parametrize(("units", "flow_units", "mm_each"), [("mm", "CMS", 1), ("in", "CFS", 25.4)])
@pytest.mark.parametrize("form", ["swmm", "swmm-series", "swmm-rain"])
@pytest.mark.parametrize(("pattern", "kind"), [("alternating_block", ()), ("nrcs_ii", ("--intensity",))])
def test_swmm_reports_our_total_and_our_peak(simulated_store, command, units, flow_units, mm_each, form, pattern, kind):
    others = ("--return-period", 10) * (form != "swmm-series")
    asked = *PLACE, "--return-period", 100, *others, "--pattern", pattern, *kind, "--units", units, "--format", form
    result = command("hyetograph", *asked, "--start", "2030-06-30 23:00", "-o", "rain.dat", "--store", simulated_store)
    text = Path("rain.dat").read_text("utf-8")
    # Each gauge is declared in the words that we tell the user to copy.
    rain = {
        "swmm": lambda: text,
        "swmm-series": lambda: (
            f'[RAINGAGES]\n{re.search("Its rain gauge: (.*)", text)[1]}\n[TIMESERIES]\n24h_100y FILE "rain.dat"'
        ),
        "swmm-rain": lambda: f"[RAINGAGES]\n{re.search('24h_100y .* FILE .*', result.stdout)[0]}",
    }[form]()
    total, peak_minute = run_swmm(flow_units=flow_units, gauge="24h_100y", rain=rain)
    storm = rarerain.connect(simulated_store).sql(f"from hyetograph(42.65, -73.75, 24, 100, '{pattern}')").df()
    assert total * mm_each == pytest.approx(storm.depth_mm.sum(), rel=0.001)
    assert peak_minute - 1 == storm.ends_minutes[storm.depth_mm.argmax()] - storm.ends_minutes[0]


@pytest.fixture
def make(simulated_store):
    return lambda *asked, **how: rarerain.hyetograph(42.65, -73.75, *asked, store=simulated_store, **how)


def test_a_set_for_hec_hms_has_a_file_for_each_storm_stamped_by_the_ends_of_its_steps(make):
    made = make(
        ["6h", "1d"], [10, "1%"], path="set", format="hms", units="in", rarity="years", start="2030-01-31 22:00"
    )
    assert sorted(path.name for path in Path("set").iterdir()) == [
        "24h_100y.csv",
        "24h_10y.csv",
        "6h_100y.csv",
        "6h_10y.csv",
    ]
    table = pd.read_csv("set/6h_10y.csv")
    assert list(table.date + " " + table.time)[:2] == ["31Jan2030 23:00", "01Feb2030 00:00"]
    assert list(25.4 * table.depth_in) == pytest.approx(made.storms[0].depths_mm, abs=1e-4)


@pytest.mark.parametrize(("step", "interval"), [(6, "6Minute"), (120, "2Hour"), (1440, "1Day")])
def test_hecs_library_reads_the_dss_file(make, step, interval):
    made = make(24, [10, 100], "nrcs_ii", step, path="Görlitz.dss")
    with HecDss(str(shutil.copy("Görlitz.dss", "copy.dss"))) as file:
        for storm in made.storms:
            series = file.get(f"/RARERAIN/{storm.name}/PRECIP-INC//{interval}/nrcs_ii/")
            assert (series.units, series.data_type) == ("MM", "PER-CUM")
            assert series.times == [datetime(2000, 1, 1) + timedelta(minutes=ends) for ends in storm.ends_minutes]
            assert series.values == pytest.approx(storm.depths_mm, abs=1e-5)


def test_the_workbook_holds_every_storm_and_a_users_text_stays_text(make):
    write("=cmd().csv", "minutes,early increment,late increment\n60,3,1\n120,1,3\n")
    made = make(2, [10, 100], "./=cmd().csv", path="storms.xlsx", units="in")
    sheets = pd.read_excel("storms.xlsx", sheet_name=None)
    assert list(sheets) == ["Storms", "2h_10y", "2h_100y"]
    assert list(sheets["2h_100y"]["2h_100y_02 (in)"] * 25.4) == pytest.approx(made.storms[3].depths_mm, abs=1e-4)
    shape = openpyxl.load_workbook("storms.xlsx")["Storms"]["H2"]
    assert (shape.value, shape.data_type) == ("=cmd().csv early increment", "s")


def test_a_users_text_cannot_leave_a_swmm_comment(simulated_store):
    store, name = shutil.copytree(simulated_store, "store"), "[TITLE] Süd; " + "x" * 60
    rarerain.add_catchment(name, circle=(42.65, -73.75, 5), store=store)
    [storm] = rarerain.hyetograph(catchment_id=name, path="rain.inp", store=store).storms
    total, _ = run_swmm(flow_units="CMS", gauge=storm.name, rain=Path("rain.inp").read_text("utf-8"))
    assert total == pytest.approx(storm.depth_mm, rel=0.001)


def test_rounding_many_small_steps_keeps_the_total(make):
    [storm] = make(24, "6EY", "huff_4", 1, path="rain.csv", format="hms", units="in").storms
    assert pd.read_csv("rain.csv").depth_in.sum() == pytest.approx(storm.depth_mm / 25.4, abs=1e-6)


def test_our_own_csv_serves_as_a_pattern(make):
    first = make(6, 100, [[1, 5, 2], [4, 0, 1]], 120, path="storms.csv", units="in")
    again = make(6, 100, Path("storms.csv"))
    np.testing.assert_allclose(*([storm.depths_mm for storm in made.storms] for made in (first, again)), atol=1e-9)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--duration", "6h", "--duration", "3d", "-o", "set", "--format", "hms"), "no 100-year storm of 3 days"),
        (("--aep", 1, "--aep", 2, "-o", "one.csv", "--format", "hms"), "Write them to a folder"),
        (("--intensity", "-o", "set", "--format", "hms"), "Leave out --intensity"),
        (("--step-minutes", 90, "-o", "one.dss"), "no step of 90 minutes"),
        (("-o", "one.dat"), "Give a format"),
        (("-o", "absent/one.csv"), "in a folder that exists"),
        (("--format", "xlsx"), "needs a file"),
        (("--start", "noon", "-o", "one.dss"), "start must be a time"),
        (("--catchment", "basin"), "or else a catchment"),
    ],
)
def test_a_refusal_writes_nothing(simulated_store, command, tmp_path, words, message):
    result = command("hyetograph", *PLACE, *words, "--store", simulated_store)
    assert (result.exit_code > 0, list(tmp_path.iterdir())) == (True, [])
    assert message in result.stderr


def test_the_command_prints_the_steps(simulated_store, command, make):
    printed = command("hyetograph", *PLACE, "--duration", "6h", "--aep", 1, "--units", "in", "--store", simulated_store)
    [storm] = make(6, 100).storms
    assert "The 1% AEP storm of 6 h" in printed.stdout
    assert re.search(rf"360 +{storm.depths_mm[-1] / 25.4:.3f} +{storm.depth_mm / 25.4:.3f}", printed.stdout)
