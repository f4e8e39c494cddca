"""Official tables. The files are made up in each agency's layout, from one table whose depths are known."""

import json
import math
import random
from pathlib import Path

import pytest

import rarerain
from rarerain._readers.official import read_official
from tests.support import one, write

AT_PLACE = ("--lat", 42.65, "--lon", -73.75)
DEPTHS = {(1, 2): 20.0, (1, 100): 50.0, (24, 2): 50.8, (24, 100): 127.0}

NOAA = """Point precipitation frequency estimates ({unit})
NOAA Atlas 14 Volume 10 Version 3
Data type: Precipitation {kind}
Time series type: {series}
Latitude: 42.6500 Degree
Longitude: -73.7500 Degree

PRECIPITATION FREQUENCY ESTIMATES
by duration for {rarities}
60-min:, {0},{1}
24-hr:, {2},{3}

PRECIPITATION FREQUENCY ESTIMATES AT UPPER BOUND OF 90% CONFIDENCE INTERVAL
by duration for {rarities}
60-min:, 900,901
24-hr:, 902,903
"""
ANNUAL = {"series": "Annual maximum", "rarities": "AEP:, '1/2,'1/100"}
BUREAU = """A made-up table

{title}
Requested coordinate:,Latitude,-33.5,Longitude,151.25
Nearest grid cell:,Latitude,33.5125 (S),Longitude,151.2375 (E)

,,Annual Exceedance Probability (AEP)
Duration,Duration in min,50%#,{rare}
1 hour,60,{0},{1}
24 hour,1440,{2},{3}
"""
CANADA = """ A MADE-UP GAUGE                 QC        7000000
 Latitude:  42 39'N    Longitude: 73 45'W    Elevation/Altitude: 32         m

Table 2a : Return Period Rainfall Amounts (mm)
           Quantité de pluie (mm) par période de retour

 Duration/Durée        2      100   #Years
                  yr/ans   yr/ans   Années
          5 min    -99.9    -99.9        0
          1 h       20.0     50.0       30
         24 h       50.8    127.0       30

****************
Table 2b :
          1 h        9.0      9.5       30
"""
MM, INCHES = list(DEPTHS.values()), [mm / 25.4 for mm in DEPTHS.values()]
PER_HOUR = [mm / hours for (hours, _), mm in DEPTHS.items()]
LAYOUTS = {
    "noaa inches": NOAA.format(*INCHES, unit="inches", kind="depth", **ANNUAL),
    "noaa intensity": NOAA.format(*PER_HOUR, unit="millimeters/hour", kind="intensity", **ANNUAL),
    "noaa through a spreadsheet": NOAA.format(*MM, unit="millimeters", kind="depth", **ANNUAL).replace("\n", ",,\r\n"),
    "bureau depth": BUREAU.format(*MM, title="IFD Design Rainfall Depth (mm)", rare="1%"),
    "bureau intensity": BUREAU.format(*PER_HOUR, title="All Design Rainfall Intensity (mm/h)", rare="1 in 100"),
    "canada": CANADA.encode("latin-1"),
    "long": "duration_hours,return_period,depth_mm\n1,2,20\n1,100,50\n24,2,50.8\n24,100,127\n",
    "long by aep": "aep_percent,duration_minutes,depth_in\n"
    + "".join(f"{100 / t},{60 * h},{mm / 25.4}\n" for (h, t), mm in DEPTHS.items()),
    "wide": "Depth (mm)\nduration;2 years;100 years\n1 h;20;50\n1 day;50,8;127\n",
    "bureau with decimal commas": BUREAU.format(*MM, title="IFD Design Rainfall Depth (mm)", rare="1%")
    .replace(",", "; ")
    .replace(".", ","),
    "depths under a title of intensity": "Intensity-duration curves, as depths (mm)\n"
    "duration_hours,2,100\n1,20,50\n24,50.8,127\n",
    "minutes that are not inches": 'Rain (mm)\nDuration (in minutes),2,100\n60,20,50\n"1,440",50.8,127\n',
    "per hour in words": "Rain in mm per hour\nduration_hours,2,100\n1,{},{}\n24,{},{}\n".format(*PER_HOUR),
    "per minute": "duration_hours,return_period,intensity (mm/min)\n"
    + "".join(f"{h},{t},{mm / h / 60}\n" for (h, t), mm in DEPTHS.items()),
    "limits first, unit in the title": "Inches\nduration_hours,return_period,depth_lower,depth\n"
    + "".join(f"{h},{t},0.1,{mm / 25.4}\n" for (h, t), mm in DEPTHS.items()),
    "a column of units, and a footnote": "duration_hours,return_period,depth,unit\n"
    + "".join(f"{h},{t},{mm / 25.4},in\n" for (h, t), mm in DEPTHS.items())
    + "Source: made up\n",
    "turned": "return_period,60 min (mm),24 h (mm)\n2,20,50.8\n100,50,127\n".encode("utf-16"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_depths(layout):
    table = read_official(write("official.csv", LAYOUTS[layout]))
    assert {depth[:2]: depth.depth_mm for depth in table.depths} == pytest.approx(DEPTHS)
    place = {"noaa": (42.65, -73.75), "canada": (42.65, -73.75), "bureau": (-33.5, 151.25)}
    assert ((table.latitude, table.longitude), table.notes) == (place.get(layout.split()[0], (None, None)), [])


def test_rarities_of_all_storms_follow_langbein():
    partial = NOAA.format(
        *MM, unit="millimeters", kind="depth", series="Partial duration", rarities="ARI (years):, 1,10"
    )
    frequent = BUREAU.format(*MM, title="All Design Rainfall Depth (mm)", rare="0.1EY").replace("50%#", "1EY")
    for text in (partial, frequent):
        periods = [depth.return_period for depth in read_official(write("official.csv", text)).depths[:2]]
        assert periods == pytest.approx([1.582, 10.508], abs=1e-3)


def test_the_agencies_own_files_are_read(real_data):
    noaa = read_official(real_data / "official" / "All_Depth_English_PDS.csv")
    canada = read_official(next((real_data / "formats" / "eccc").glob("idf*")))
    assert (len(noaa.depths), noaa.depths[0].depth_mm, noaa.longitude) == (190, pytest.approx(0.381 * 25.4), -86.6764)
    assert (len(canada.depths), canada.depths[-1].depth_mm, canada.latitude) == (63, 122.0, 45.4667)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gauge_id,latitude\nA,1\n", "not a table of design depths"),
        ("duration,2,100\n60,20,50\n", "line 2: the duration 60 has no unit"),
        ("duration_hours,2,100\n1,20,x\n", "line 2: 'x' is not a depth"),
        ("duration_hours,2,100\n1,50,20\n", "is less than that at 2 years"),
        ("duration_hours,2,100\n1,20,50\n1,21,51\n", "given twice"),
        ("duration_hours,2,100\n1,20,50,70\n", "4 cells"),
        ("duration_hours,2,100\n1,20,50\n24,2,5\n", "head the table `Intensity (mm/h)`"),
        ("mm/h\nduration_hours,2,100\n1,20,50\n24,50,120\n", "head the table `Depth (mm)`"),
        ("Depth (cm)\nduration_hours,2,100\n1,2,5\n", "not millimetres or inches"),
        ("lat,lon,duration_hours,return_period,depth_mm\n1,2,1,2,20\n5,2,1,100,50\n", "one place"),
        ("duration_hours,0.5,100\n1,20,50\n", "not a rarity"),
        ("duration_hours,2,100\n1,20,50\n", "--lat and --lon"),
        (LAYOUTS["noaa inches"].partition("\n")[2], "gives the unit"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused_with_the_way_out(simulated_store, command, text, words):
    result = command("compare", write("official.csv", text), "--store", simulated_store)
    assert (result.exit_code, words in result.stderr) == (1, True)


def test_a_damaged_table_is_read_or_refused_and_never_crashes():
    chance, outcomes = random.Random(0), set()
    for content in [*LAYOUTS.values()] * 60:
        data = bytearray(content if isinstance(content, bytes) else content.encode())
        at = chance.randrange(len(data))
        data[at : at + chance.choice([1, 3, 40, 999])] = chance.choice([b"", b"\n", b",", b'"', b"0", b"9" * 400, b"."])
        try:
            outcomes.add(
                all(math.isfinite(depth.depth_mm) for depth in read_official(write("x.csv", bytes(data))).depths)
            )
        except rarerain.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_compare_gives_what_sql_gives_at_the_files_place_and_a_plot(simulated_store, analyst, command):
    file = write("official.csv", LAYOUTS["noaa inches"])
    rows = json.loads(
        command("compare", file, "--store", simulated_store, "--method", "smooth", "--format", "json").stdout
    )
    ours = one(analyst, "select design_depth(42.65, -73.75, 24, 100, 'smooth')")
    assert (len(rows), rows[-1]["depth_mm"]) == (4, pytest.approx(ours))
    assert rows[-1]["difference_percent"] == pytest.approx(100 * (ours / 127 - 1))
    result = command("compare", file, "--store", simulated_store, "--no-limits", "--lat", 43, "--lon", -73.75)
    assert "39 km away" in result.stderr
    assert Path("comparison.png").read_bytes().startswith(b"\x89PNG")


def test_a_table_without_a_unit_says_how_it_was_read(simulated_store):
    file, asked = write("official.csv", "duration_hours,100\n24,5\n"), {"store": simulated_store, "limits": False}
    assert "read as mm" in rarerain.compare(file, 42.65, -73.75, **asked).warnings[0]
    assert rarerain.compare(file, 42.65, -73.75, units="in", **asked).rows[0]["official_mm"] == 127


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1.0, 0.7])
def test_an_anchored_table_joins_the_official_one_and_warns_if_that_moves_it_far(
    simulated_store, analyst, command, factor
):
    def depth(hours, years):
        return one(analyst, "select design_depth(42.65, -73.75, ?, ?, 'smooth')", hours, years)

    lines = [f"{hours},{years},{factor * depth(hours, years)}\n" for hours in (6, 24) for years in (2, 100)]
    file = write("official.csv", "duration_hours,return_period,depth_mm\n" + "".join(lines))
    asked = (*AT_PLACE, "--store", simulated_store, "--method", "smooth", "--anchor", file)
    result = command("estimate", *asked, "--format", "json")
    rows = {(row["duration_hours"], row["return_period"]): row for row in json.loads(result.stdout)}
    for key in [(6, 2), (24, 100), (24, 1000)]:
        assert rows[key]["depth_mm"] == pytest.approx(factor * depth(*key))
    assert rows[24, 100]["lower_mm"] is None
    assert rows[24, 1000]["lower_mm"] < rows[24, 1000]["depth_mm"] < rows[24, 1000]["upper_mm"]
    assert "1 h: left out" in result.stderr
    assert ("It cuts the" in result.stderr and "by 30%" in result.stderr) == (factor == 0.7)
    status = "select status from anchored_curve(42.65, -73.75, 24, 'smooth', official := ?, return_periods := [200])"
    assert (one(analyst, status, [[100, factor * depth(24, 100)]]) == "anchoring moves the depth far") == (
        factor == 0.7
    )
    if factor == 0.7:
        assert command("report", *asked).exit_code == 0
        report = Path("rarerain-report.html").read_text()
        assert all(text in report for text in ("by 30%", f"{factor * depth(24, 1000):.1f}", "--anchor official.csv"))


def test_anchoring_says_where_the_file_starts_and_stops_and_never_falls_with_rarity(simulated_store, command):
    file = write("official.csv", "duration_hours,10,100\n6,90,140\n24,85,120\n")
    asked = ("estimate", *AT_PLACE, "--store", simulated_store, "--no-limits")
    result = command(*asked, "--anchor", file, "--return-period", 2, "--return-period", 101, "--format", "json")
    assert [row["depth_mm"] > 140 for row in json.loads(result.stdout)] == [True, True]
    assert "under 10 years are left out" in result.stderr
    assert "from 10 to 100 years" in command(*asked, "--anchor", file, "--anchor-years", 500).stderr
    assert "needs --anchor" in command(*asked, "--anchor-years", 500).stderr
