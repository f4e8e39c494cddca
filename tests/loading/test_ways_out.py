"""Options that put a wrong guess right. Each file is written from a known record, which must come back."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import Sweep, sweep_inbox
from rarerain._store.folder import Store
from tests.readers import layouts
from tests.readers.layouts import Style, record
from tests.readers.test_layouts import held, truth
from tests.readers.test_saved_files import DAILY, GAUGES, read
from tests.support import MAXIMA, configure, query, write

WEATHER = "date,air_temp,wind,catch\n2001-02-01,2.8,11.8,0\n2001-02-13,9.3,29,12.7\n"
OF_A = "gauge_id,date,depth_mm\nA,2001-02-01,0\nA,2001-02-13,12.7\n"


def offered(stderr):
    """The arguments of each command that a refusal prints."""
    return [shlex.split(line)[1:] for line in stderr.splitlines() if line.startswith("  rarerain load")]


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        WEATHER,
        "where,when,catch\nA,2001-02-01,0\nA,2001-02-13,12.7\n",
        "Station,Date,Rain (mm),Precip (mm)\nA,2001-02-01,0,1\nA,2001-02-13,12.7,1\n",
        "Station,Date,Rain (in)\nA,2001-02-01,0\nA,2001-02-02,-9.99\nA,2001-02-13,0.5\n",
        "Station,Date,Rain (mm)\nA,2001-02-01,0\nA,2001-02-02,$(x) it's\nA,2001-02-13,12.7\n",
        "Date,Rainfall\n2001-02-01,0\n2001-02-13,12.7\n",
    ],
)
def test_a_refusal_shows_the_rows_and_a_command_that_works(command, text):
    refused = command("load", write("-my rain.csv", text).absolute(), "--store", "other place")
    assert (
        refused.exit_code,
        "2001-02-13" in refused.stderr,
        "(not used)" in refused.stderr or "(depth)" in refused.stderr,
    ) == (1, True, True)
    assert command(*offered(refused.stderr)[0]).exit_code == 0
    assert query("select day(reading_day), depth_mm from rainfall order by all", store="other place") == [
        (1, 0),
        (13, 12.7),
    ]


def test_a_data_frame_is_offered_keywords():
    frame = pd.DataFrame({"station": "A", "date": ["2001-02-01"], "catch_mm": 2.5})
    with pytest.raises(rarerain.InputError, match=r"rarerain.load\(\.\.\., column=\['depth=catch_mm'\]\)"):
        rarerain.load(frame)
    assert rarerain.load(frame, column={"depth": "catch_mm"})[0].rows_added == 1


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("station,date,value,Catch (mm)\nA,2001-02-01,7,0\nA,2001-02-13,8,12.7\n", ["depth=catch"]),
        (
            "id,ref,date,read on,rain_mm\n1,A,1999-01-01,2001-02-01,0\n2,A,,2001-02-13,12.7\n",
            ["gauge_id=ref", "date=read on"],
        ),
        ("A,x,2001-02-01,0\nA,x,2001-02-13,12.7\n", ["gauge_id=1", "date=3", "depth=4"]),
        ("station,date,days,rain_mm\nA,2001-02-01,32,0\nA,2001-02-13,44,12.7\n", ["ignore=days"]),
        ("Date,Other,A\n2001-02-01,1,0\n2001-02-13,1,12.7\n", ["depth=A"]),
    ],
)
def test_a_column_that_the_user_names_overrules_every_heading(text, column):
    assert read(text, column=column, units="mm") == read(OF_A)


def test_columns_apply_to_the_files_that_have_them_and_a_name_that_none_has_is_refused():
    files = write("g.csv", GAUGES.replace("latitude", "phi")), write("r.csv", DAILY.replace("depth_mm", "catch_mm"))
    with pytest.raises(rarerain.InputError, match="no column 'qualty'"):
        rarerain.load(*files, column=["latitude=phi", "depth=catch_mm", "quality=qualty"])
    with pytest.raises(rarerain.ArgumentError, match="role must be one of"):
        rarerain.load(*files, column="rain=catch")
    assert [one.rows_added for one in rarerain.load(*files, column={"latitude": "phi", "depth": "catch_mm"})] == [2, 3]


@pytest.mark.parametrize(
    "weather",
    [
        "air_temp",
        "Tmax",
        "Wind speed",
        "WindGust",
        "RH",
        "Outdoor (°C)",
        "Température",
        "Vent",
        "Evaporation (mm)",
        "T2M",
    ],
)
def test_other_weather_is_never_a_gauge(weather):
    table = layouts.gauges_across(record("D", 200), Style()).assign(**{weather: np.arange(200) / 10 + 3})
    with pytest.raises(rarerain.InputError, match="other weather than rain"):
        read(table.to_csv(index=False), units="mm")
    named = table.rename(columns={"0451": "0451 (mm)", "B7": "B7 (mm)"}).to_csv(index=False)
    assert read(named) == read(table.to_csv(index=False), units="mm", column=["depth=0451", "depth=B7"])
    assert {row[1] for row in read(named)} == {"0451", "B7"}


def test_places_with_the_names_of_weather_are_still_gauges():
    names = ["Wind River", "Temple", "Snowdon", "Battery Park", "Regen", "X", "Y"]
    assert {row[1] for row in read(f"Date,{','.join(names)}\n2001-02-01{',1' * 7}\n", units="mm")} == set(names)


def test_a_missing_code_is_matched_as_the_file_writes_it_and_only_among_depths():
    text = "id;lat;lon;elevation_m;date;rain_in\n" + "".join(
        f"A;47;8;99;2001-02-0{day};{cell}\n" for day, cell in enumerate(["99,0", "***", "0,5", "-1"], 1)
    )
    rarerain.load(write("r.csv", text), missing=[99, "***", -1])
    assert query("select depth_mm, elevation_m from rainfall join gauges using (gauge_id)") == [(12.7, 99)]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("lat,lon", "+56:52:30,-00:30:00"),
        ("lat,lon", "56 52 30 N,0 30 0 W"),
        ("lat,lon", "N56°52.5',W0°30'"),
        ("Breite,Länge", "56-52-30N,000-30-00W"),
        ("Latitud,Longitud", "565230N,003000W"),
        ("lat,lon", "56d52m30s,-0d30m"),
        ("lat_deg,lat_min,lat_sec,lon_deg,lon_min", "56,52,30,-0,30"),
    ],
)
def test_degrees_minutes_and_seconds(headings, cells):
    assert read(f"id,{headings}\nA,{cells}\n") == read("id,lat,lon\nA,56.875,-0.5\n")


@pytest.mark.slow
@pytest.mark.parametrize("headings", ["Easting (m),Northing (m)", "X,Y", "longitude,latitude"])
def test_projected_coordinates_need_their_system_and_must_lie_in_it(headings):
    """By the definition of UTM, 500 km east lies on the zone's meridian. The arc to 45 degrees is 4,984,944 m."""
    path = write("g.csv", f"id,{headings}\nA,500000,{0.9996 * 4_984_944.4:.1f}\n")
    with pytest.raises(rarerain.InputError, match="--crs"):
        rarerain.load(path)
    with pytest.raises(rarerain.InputError, match="far outside the area of OSGB36"):
        rarerain.load(path, crs=27700)
    with pytest.raises(rarerain.ArgumentError, match="crs must be"):
        rarerain.load(path, crs="EPSG:1")
    rarerain.load(path, write("degrees.csv", "id,lat,lon\nB,46,8\n"), crs="EPSG:32632")
    assert query("select round(latitude, 5), longitude from gauges order by gauge_id") == [(45, 9), (46, 8)]


def test_a_projected_outline_is_turned_into_degrees():
    ring = [[500_000 + east, 5_000_000 + north] for east, north in ((0, 0), (2000, 0), (2000, 5000), (0, 5000), (0, 0))]
    rarerain.load(write("basin.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]})), crs="EPSG:32632")
    assert query("select area_km2 from catchments") == [(pytest.approx(10 / 0.9996**2, rel=1e-4),)]


@pytest.mark.slow
@pytest.mark.parametrize("kept", ["wet rows", "empty cells", "a file a year"])
def test_a_list_of_wet_days_is_refused_until_the_user_says_what_its_gaps_are(kept):
    rows = record("D", 800, missing=0)
    table = layouts.by_date(rows, Style())
    wet = table[rows.depth_mm > 0]
    parts = {"wet rows": [wet], "empty cells": [table.replace(0, np.nan)]}.get(kept) or [
        part for _, part in wet.groupby(wet.Date.str[:4])
    ]
    with pytest.raises(rarerain.InputError, match=r"--absent-is-dry.*--no-absent-is-dry"):
        rarerain.load(*parts)
    rarerain.load(*parts, absent_is_dry=True)
    rarerain.load(*parts, absent_is_dry=False, store="as it is")
    assert (held(), held("as it is")) == (truth(rows), truth(rows[rows.depth_mm > 0]))


def test_a_closure_or_a_file_that_lists_its_dry_days_is_not_filled_and_corrections_are_not_questioned():
    rows = record("D", 1500, missing=0)
    days, is_first = rows.index % 1500, rows.gauge_id == "0451"
    kept = rows[np.where(is_first, (rows.depth_mm > 0) & ((days < 500) | (days > 1000)), days % 50 != 7)]
    [report] = rarerain.load(kept, absent_is_dry=True)
    assert ("Gaps of over a year" in " ".join(report.notes), "was not applied" in " ".join(report.notes)) == (
        True,
        True,
    )
    assert query("select count(*) between 950 and 1000 from rainfall where gauge_id = '0451'") == [(True,)]
    assert [row for row in held() if row[0] == "B7"] == truth(kept[kept.gauge_id == "B7"])
    assert rarerain.load(rows[~is_first & (rows.depth_mm > 0)].assign(depth_mm=1.1))[0].rows_revised > 400


def test_one_dated_depth_a_year_is_offered_as_maxima(command):
    rows = "".join(f"B7,{year}-11-0{year % 9 + 1},{year % 7 + 40}\n" for year in range(1990, 2002))
    refused = command("load", write("g.csv", GAUGES), write("m.csv", f"gauge_id,date,depth_mm\n{rows}"))
    command(*offered(refused.stderr)[0])
    assert query("select min(water_year), count(*), min(step_hours) from annual_maxima") == [(1991, 12, 24)]


@pytest.mark.slow
@pytest.mark.parametrize("written", ["times alone", "running depth", "running count", "local time"])
def test_tips_in_other_forms(written):
    rows = record("5min", 288 * 6, gauges=["A"], missing=0)
    rows["ends_at"] += pd.Timestamp("2004-10-28") - pd.Timestamp("2003-12-01")
    tips = layouts.tips(rows, Style()).sort_values("Date")
    count, times = np.arange(len(tips)), tips.drop(columns="Rainfall (mm)")
    local = pd.to_datetime(tips.Date).dt.tz_localize("UTC").dt.tz_convert("Europe/London").dt.tz_localize(None)
    table, options = {
        "times alone": (times, {"tip_mm": 0.2}),
        "running depth": (times.assign(rain_mm=(0.2 * count + 7).round(1)), {"cumulative": True}),
        "running count": (times.assign(tips=count + 1), {"cumulative": True, "tip_mm": 0.2}),
        "local time": (tips.assign(Date=local), {"timezone": "Europe/London"}),
    }[written]
    if written != "local time":
        with pytest.raises(rarerain.InputError, match=f"--{list(options)[-1].replace('_', '-')}"):
            rarerain.load(table)
    rarerain.load(table, **options)
    rows.loc[0, "depth_mm"] *= "cumulative" not in options  # Nothing says what the first row rose from.
    assert held() == truth(rows)


@pytest.mark.slow
@pytest.mark.parametrize(("step", "shortest"), [(1, [1, 5, 10, 15, 30]), (6, [6, 30]), (20, [20]), (60, [])])
def test_fine_readings_give_maxima_from_their_own_step_up_and_raise_no_doubt(step, shortest):
    configure(rarerain.init(), series={"min_share": 0})
    rows = record(f"{step}min", 30_000, gauges=["A"], missing=0)
    rarerain.load(rows, record("2min", 9, gauges=["B"]))
    found = "select round(60 * duration_hours) as minutes, max(depth_mm) from annual_maxima where gauge_id = 'A'"
    assert query(f"{found} and minutes < 60 group by all order by all") == [
        (minutes, pytest.approx(rows.depth_mm.rolling(minutes // step).sum().max())) for minutes in shortest
    ]
    assert query("select count(*) from set_aside union all select count(*) from doubted_readings") == [(0,), (0,)]
    configure(series={"below_an_hour": False})
    rarerain.refit()
    assert query("select min(duration_hours) from annual_maxima") == [(1,)]


@pytest.mark.slow
def test_saved_options_follow_their_files_into_the_inbox(command):
    rarerain.init(settings={"inbox": {"settle_seconds": 0}})
    options = "--column", "depth=catch", "--gauge-id", "A", "--save-as", "mill", "--for-files", "mill_*.csv"
    assert command("load", write("mill_2001.csv", WEATHER), *options).exit_code == 1
    assert not Store.at().profiles_path.exists()
    assert command("load", "mill_2001.csv", *options, "--units", "mm").exit_code == 0
    assert rarerain.load("mill_2001.csv")[0].already_loaded
    for name, text in {"MILL_2002.CSV": WEATHER, "weir_2002.csv": WEATHER, "plain.csv": DAILY}.items():
        write(inbox_of(Store.at()) / name, text.replace("2001", "2002"))
    assert sweep_inbox(Store.at()) == Sweep(loaded=["MILL_2002.CSV", "plain.csv"], rejected=["weir_2002.csv"])
    rarerain.load(write("other.txt", WEATHER.replace("2001", "2003")), profile="mill", units="cm")
    assert query(
        "select max(depth_mm) from rainfall where gauge_id = 'A' group by year(ends_at) order by year(ends_at)"
    ) == [
        (12.7,),
        (12.7,),
        (127,),
    ]


@pytest.mark.parametrize(
    ("profiles", "options", "message"),
    [
        ("[a]\nfiles = '*.csv'\n[b]\nfiles = ['r*']", {}, "profiles a and b both match"),
        ("[a]\nunits = 'furlongs'", {}, r"profiles.toml: a.units must be one of"),
        ("[a]\nfiles = 3", {}, "a.files must be a list"),
        ("units = 'mm", {}, "profiles.toml: "),
        ("[a]", {"profile": "b"}, "no profile 'b'. Choose from a"),
        ("", {"for_files": "*.csv"}, "--save-as"),
        ("", {"save_as": "../a"}, "A name is"),
    ],
)
def test_a_faulty_profile_is_explained(profiles, options, message):
    write(rarerain.init() / "profiles.toml", profiles)
    with pytest.raises(rarerain.RarerainError, match=message):
        rarerain.load(write("r.csv", DAILY), **options)


def test_whole_numbers_under_any_heading_count_tips_once_a_tip_has_a_depth():
    text = "id,time,Bucket1\nA,2001-02-01 09:00,0\nA,2001-02-01 10:00,32\n"
    assert {row[4] for row in read(text, column=["depth=Bucket1"], tip_mm=0.2, units="mm")} == {0, 6.4}


@pytest.mark.slow
@pytest.mark.parametrize("depths", [[0.2], [0.1, 0, 0.3]], ids=["tips", "a logger"])
def test_rows_under_a_minute_apart_are_summed_or_refused_and_never_merged(depths):
    table = pd.DataFrame({"id": "A", "time": pd.date_range("2020-02-03 03:40", periods=300, freq="41s")})
    table["rain_mm"] = np.resize(depths, 300)
    if len(depths) > 1:
        with pytest.raises(rarerain.InputError, match=r"less than a minute apart.*--tip-mm"):
            rarerain.load(table)
    rarerain.load(table, tip_mm=0.1 if len(depths) > 1 else None)
    assert query("select sum(depth_mm) from rainfall") == [(pytest.approx(table.rain_mm.sum()),)]


def test_a_counter_that_drops_out_makes_no_storm():
    totals = [78, 80, 0, 80, 81, 0, 0, 83, 85, 0, 0, 9]
    table = pd.DataFrame({"id": "A", "time": pd.date_range("2020-02-03", periods=12, freq="h"), "rain_mm": totals})
    assert "comes straight back at 3 readings" in " ".join(rarerain.load(table, cumulative=True)[0].notes)
    assert query("select list(depth_mm order by ends_at) from rainfall") == [([2, 0, 1, 2, 0, 0, 9],)]


@pytest.mark.parametrize(
    ("heading", "rain", "other"),
    [("parameter", "Precipitation", "SNWD"), ("Variable", "", "wind speed"), ("unit", "mm", "degC")],
)
def test_rows_of_other_weather_are_left_out_of_a_long_table(heading, rain, other, monkeypatch):
    monkeypatch.setattr("rarerain._readers.source.BLOCK_BYTES", 64)
    text = f"station,date,{heading},value\nA,2001-02-01,{rain},0\nA,2001-02-01,{other},7\nA,2001-02-13,{rain},12.7\n"
    assert read(text, units="mm") == read(OF_A)
    with pytest.raises(rarerain.InputError, match="not rain"):
        rarerain.load(write("r.csv", "station,date,element,value\nA,2001-02-01,TMAX,7\n"), units="mm")


@pytest.mark.parametrize(
    "text",
    [
        "id,Lat,N/S,Long,E/W\nA,33.5,S,70.25,W\n",
        "id,Lat,Long,Hemisphere,Lon dir\nA,33.5,70.25,South,west\n",
        "Estação;Latitude Sul;Longitude Oeste\nA;33,5;70,25\n",
        "id,Lat_S,Longitud (oeste)\nA,33.5,70.25\n",
    ],
)
def test_a_hemisphere_in_a_column_or_a_heading_gives_the_sign(text):
    assert read(text) == read("id,lat,lon\nA,-33.5,-70.25\n")
    with pytest.raises(rarerain.InputError, match="Write E or W"):
        read("id,lat,lon\nA,33.5,70.25O\n")


def test_where_a_typist_uses_dashes_those_are_dry_and_blanks_are_missing():
    rarerain.load(
        write(
            "r.csv",
            "id,date,rain_mm\n"
            + "".join(f"A,2001-02-0{day},{cell}\n" for day, cell in enumerate(["2", "-", "", "NA", "3"], 1)),
        ),
        absent_is_dry=True,
    )
    assert query("select day(reading_day), depth_mm from rainfall order by all") == [(1, 2), (2, 0), (5, 3)]


def test_a_dry_hour_that_the_clocks_repeat_is_remarked_on():
    table = layouts.local_time(
        record("h", 24 * 340, gauges=["A"]).assign(depth_mm=lambda rows: rows.depth_mm.where(rows.index < 7000, 0)),
        Style(),
    )
    assert "give --timezone, as in Europe/London" in " ".join(rarerain.load(table)[0].notes)


def test_two_digit_years_load_once_their_century_is_given():
    text = "id,date,rain_mm\nA,01-Feb-01 12:00 a. m.,0\nA,13/02/01,12.7\n"
    assert read(text, first_year=1950) == read(OF_A) != read(text, first_year=1900)


def test_gauges_beside_temperatures_are_all_offered(command):
    text = "Date,A,B,Max,Min\n2001-02-01,0,1,9,2\n2001-02-13,12.7,3,8,1\n"
    command(*offered(command("load", write("r.csv", text)).stderr)[0])
    assert query("select gauge_id, max(depth_mm) from rainfall group by all order by all") == [("A", 12.7), ("B", 3)]


def test_a_command_that_is_offered_names_the_store_that_the_user_did(command):
    said = command("load", write("g.csv", GAUGES), write("m.csv", MAXIMA), "--store", "my store").stderr
    assert command(*shlex.split(re.findall("`(rarerain declare.*?)`", said)[0])[1:]).exit_code == 0
    assert query("select distinct step_hours from annual_maxima", store="my store") == [(24,)]
