import csv
import io
import random
import re
from contextlib import suppress
from datetime import date

import pandas as pd
import pytest

import rarerain
from tests.readers.samples import OPTIONS, SAMPLES, midas, noaa_hourly
from tests.readers.test_saved_files import DAILY, GAUGES, MAXIMA, SAVINGS, read, workbook
from tests.support import query, write

GHCN = [("02-02 00:00", 24, 25.4), ("02-03 00:00", 24, 0), ("02-08 00:00", 72, 76.2)]
HOBO = [(f"02-13 12:{5 * step:02}", 5 / 60, depth) for step, depth in enumerate([0, 0.2, 0.4, 0, 0])]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("ghcn_dly", GHCN),
        ("ghcn_by_station", GHCN),
        ("ghcn_online", GHCN),
        ("bom", [("02-01 09:00", 24, 0), ("02-02 09:00", 24, 4.2), ("02-04 09:00", 48, 30)]),
        ("knmi_daily", [("02-02 00:00", 24, 0), ("02-03 00:00", 24, 4.7)]),
        ("knmi_morning", [("02-01 08:00", 24, 4.7)]),
        ("knmi_hourly", [("02-02 00:00", 1, 0.3)]),
        ("dwd_daily", [("02-02 05:50", 24, 2.1)]),
        ("dwd_hourly", [("02-01 23:00", 1, 0.4)]),
        ("midas_daily", [("02-01 09:00", 24, 1.5), ("02-05 09:00", 72, 20)]),
        ("midas_hourly", [("02-01 09:00", 1, 0.2)]),
        ("ghcn_older_order", GHCN),
        ("dwd_ten_minutes", [("02-01 23:10", 1 / 6, 0.25)]),
        ("ecad", [("02-02 00:00", 24, 4.7), ("02-04 00:00", 24, 90)]),
        (
            "eccc",
            [
                ("02-02 06:00", 24, 4.2),
                ("02-03 06:00", 24, 0),
                ("02-04 06:00", 24, 0),
                ("02-05 06:00", 72, 30),
                ("02-07 06:00", 24, 0),
            ],
        ),
        ("eccc_hourly", [("02-01 23:00", 1, 0.4)]),
        ("environment_agency", [("02-02 09:00", 24, 3.2), ("02-03 09:00", 24, 5)]),
        ("environment_agency_fine", [("02-01 09:15", 0.25, 0.2)]),
        ("gsdr", [("02-01 22:00", 1, 0.3), ("02-02 00:00", 1, 0)]),
        ("hidroweb", [("02-01 07:00", 24, 4.2), ("02-04 07:00", 72, 30)]),
        ("hobo", HOBO),
        ("hobo_counts", HOBO),
        ("met_norway", [("02-01 06:00", 24, 6.8), ("02-03 06:00", 24, 0)]),
        ("met_norway_hourly", [("02-01 11:00", 1, 0.4)]),
        ("meteo_france", [("02-02 06:00", 24, 5.2), ("02-03 06:00", 24, 80)]),
        ("meteo_france_hourly", [("02-01 23:00", 1, 0.4)]),
        (
            "noaa_hourly",
            [
                (f"02-01 {hour:02}:00", hours, depth)
                for hour, hours, depth in [
                    (1, 1, 0),
                    (2, 1, 0),
                    (3, 1, 2.54),
                    (7, 1, 0),
                    (10, 3, 25.4),
                    (12, 1, 0),
                    (13, 1, 0),
                ]
            ],
        ),
        ("swmm", [("02-01 23:00", 1, 12.7), ("02-02 00:00", 1, 0), ("02-02 01:00", 1, 2.54)]),
    ],
)
def test_units_traces_flags_and_times_follow_each_format_s_documentation(sample, expected):
    rarerain.load(write("file", SAMPLES[sample]), **OPTIONS.get(sample, {}))
    assert (
        query("select strftime(ends_at, '%m-%d %H:%M'), step_hours, depth_mm from rainfall order by ends_at")
        == expected
    )


def test_places_come_from_whichever_file_has_them_and_a_gauges_file_wins():
    names = [
        "ghcn_stations",
        "ghcn_online",
        "atlas14",
        "bom",
        "bom_note",
        "knmi_daily",
        "knmi_morning",
        "dwd_geography",
        "midas_daily",
    ]
    rarerain.load(*(write(name, SAMPLES[name]) for name in names))
    assert query("select * exclude (mean_annual_mm) from gauges order by gauge_id") == [
        ("00042", "test-farm", 52.5, -1.5, 80),
        ("009999", "TEST CREEK", -31.5, 116.25, 40),
        ("77", "Neu", 50.5, 10.5, 12),
        ("99-0001", "TEST, UPPER", 30.5, -97.25, 304.8),
        ("998", None, None, None, None),
        ("999", "Test Polder", 52.5, 5.25, 1.5),
        ("ZZC00000001", "TEST HILL", 10.5, -20.25, None),
    ]
    assert query("select * exclude (load_id, tail_only) from annual_maxima") == [
        ("99-0001", 1, 1987, 50.8, date(1987, 11, 2), None)
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "days"),
    [("ecad", [3]), ("eccc", [3, 4]), ("environment_agency", [3]), ("meteo_france", [3]), ("met_norway", [])],
)
def test_what_an_agency_calls_uncertain_is_doubted(sample, days):
    rarerain.load(write("file", SAMPLES[sample]))
    assert query("select unnest(range(day(first_day), day(last_day) + 1)) from doubted_readings") == [
        (day,) for day in days
    ]


@pytest.mark.slow
def test_other_formats_give_their_places_and_maxima():
    names = "ecad_stations", "eccc_idf", "gsdr", "meteo_france", "noaa_hourly"
    rarerain.load(*(write(name, SAMPLES[name]) for name in names))
    assert query("select * exclude (mean_annual_mm) from gauges order by gauge_id") == [
        ("09999001", "ESSAI", 48.5, 7.25, 1065),
        ("9901", "TEST, UPPER", 51.5, -0.25, 25),
        ("999X001", "TEST LAKE A", 55.5, -100.25, 32),
        ("COOP:999901", "TEST DAM ZZ US", 40.5, -90.25, 12.5),
        ("ZZ_001", None, 50.5, 8.25, 590),
    ]
    assert query(
        "select water_year, round(60 * duration_hours), depth_mm, step_hours from annual_maxima order by all"
    ) == [
        (1990, 5, 8.5, 0),
        (1990, 60, 20.5, 0),
        (1991, 60, 31, 0),
    ]


@pytest.mark.parametrize(("sample", "option"), [("hobo_counts", "--tip-mm 0.254"), ("swmm", "--step-hours")])
def test_a_format_that_leaves_something_out_asks_for_it(sample, option):
    with pytest.raises(rarerain.InputError, match=option):
        rarerain.load(write("file", SAMPLES[sample]))


@pytest.mark.slow
@pytest.mark.parametrize("has_flags", [True, False])
def test_noaa_s_dry_hours_are_filled_only_in_months_that_came_and_a_total_counts_where_it_fits(has_flags):
    rarerain.init(settings={"series": {"min_share": 0}})
    text = noaa_hourly(
        "20010101 01:00,0.00,g, ",
        "20010115 01:00,0.50, , ",
        "20010301 01:00,0.00,g, ",
        "20010301 06:00,999.99,a, ",
        "20010301 10:00,2.00,A, ",
    )
    rarerain.load(write("file", text if has_flags else "\n".join(line.rsplit(",", 2)[0] for line in text.splitlines())))
    assert query("select month(reading_day), sum(step_hours) from rainfall group by all order by all") == [
        (1, 744),
        (3, 10),
    ]
    assert query("select duration_hours, depth_mm from annual_maxima where duration_hours in (3, 6) order by all") == [
        (3, 12.7),
        (6, 50.8),
    ]


@pytest.mark.parametrize("sample", ["ghcn_dly", "ghcn_by_station"])
def test_a_ghcn_id_may_hold_small_letters(sample):
    assert {row[1] for row in read(SAMPLES[sample].replace("ZZC00000001", "ZZ10test001"))} == {"ZZ10test001"}


def midas_days(*rows, version=1):
    """Each row is a day of February, an instrument, its version and a depth."""
    text = midas(
        "daily",
        "ob_date,id,version_num,ob_end_ctime,ob_day_cnt,prcp_amt,prcp_amt_q",
        "".join(f"2001-02-{day:02} 00:00:00,{id},{own},900,1,{depth},9\n" for day, id, own, depth in rows),
    )
    return text.replace("data\n", f"midas_qc_version_number,G,{version}\ndata\n", 1)


DAYS_HELD = "select day(reading_day), depth_mm from rainfall order by all"


@pytest.mark.slow
@pytest.mark.parametrize("order", [[["v0"], ["v1"]], [["v1"], ["v0"]], [["v0", "v1"]]])
def test_the_checked_midas_version_wins_in_any_order_even_where_it_has_dropped_a_day(order):
    write("v0", midas_days((1, 5, 0, 254), (2, 5, 0, 99), (3, 5, 0, 3), (4, 5, 0, 4), version=0))
    write("v1", midas_days((1, 5, 1, 25.4), (3, 5, 1, 3)))
    for names in order:
        rarerain.load(*names)
    assert query(DAYS_HELD) == [(1, 25.4), (3, 3), (4, 4)]


def test_the_fuller_midas_instrument_leads_however_often_the_other_reports_and_the_other_fills_its_gaps():
    repeating = [(day, 4, version, 9) for day in (1, 3, 5) for version in (0, 1)]
    rarerain.load(write("file", midas_days(*repeating, *((day, 5, 1, day) for day in (1, 2, 4, 5)))))
    assert query(DAYS_HELD) == [(1, 1), (2, 2), (3, 9), (4, 4), (5, 5)]


def test_an_agency_s_folder_loads_whole_with_its_descriptions_of_itself():
    capability = midas("daily", "id,first_year", "5,2001\n").replace("uk-daily-rain-obs", "MIDAS station capability")
    write("folder/x_capability.csv", capability.replace("midas_station_id", "src_id"))
    write("folder/qc-version-1/x.csv", SAMPLES["midas_daily"])
    write("folder/sources.txt", SAMPLES["ecad_stations"].replace("STANAME", " SOUID,SOUNAME"))
    write("folder/notes.txt", "The station and date are given in the name\nof each file\n")
    write(
        "folder/Metadaten_Geraete.txt", "Stations_ID;Geo. Laenge;Geo. Breite;Von_Datum\n77;10;50;1950\n77;11;50;1990\n"
    )
    write("folder/Liesmich.txt", "Datum;Stationsname;Bemerkung\n1.2.2001;Au;neu\n")
    write(
        "folder/x_station-metadata.csv",
        "Conventions,G,BADC-CSV,1\ntitle,G,Midas Open: station metadata\ndata\n"
        "src_id,station_name,station_latitude,station_longitude,station_elevation\n43,FAR FARM,53.5,-2.5,7\nend data\n",
    )
    assert [report.kind for report in rarerain.load("folder")] == ["gauges", "gauges", "readings"]
    assert query("select gauge_id, latitude from gauges order by all") == [("00042", 52.5), ("00043", 53.5)]


def test_a_value_that_the_agency_later_fails_is_set_aside():
    rarerain.load(write("old.csv", "ZZC00000001,20010203,PRCP,9906,,,7,\n"))
    [report] = rarerain.load(write("new.csv", SAMPLES["ghcn_by_station"]))
    assert (report.rows_revised, query("select max(depth_mm) from rainfall")) == (1, [(76.2,)])
    assert "990.6 mm on 2001-02-03" in " ".join(report.notes)
    assert query("select max(depth_mm), any_value(reason) from set_aside") == [(990.6, "marked as bad")]


def test_a_climate_data_online_file_that_has_lost_its_decimals_needs_its_unit():
    resaved = "STATION,DATE,PRCP\nZZC00000001,2/13/2001,0\nZZC00000001,2/1/2001,0.5\n"
    with pytest.raises(rarerain.InputError, match="--units"):
        read(resaved)
    assert [row[4] for row in read(resaved, units="in")] == [0, 12.7]


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        at, length = chance.randrange(len(content) + 1), chance.choice([0, 1, 1, 4, 30])
        junk = chance.choice(
            [
                b"",
                b"\n",
                b'"',
                b",",
                b";",
                b"-",
                b".",
                b" ",
                b"0",
                b"99999999999",
                b"e9",
                b"\0",
                b"\xff",
                "é²".encode(),
                b"NA",
            ]
        )
        content = content[:at] if chance.random() < 0.1 else content[:at] + junk + content[at + length :]
    return content


DAMAGEABLE = {
    name: text.encode() for name, text in (SAMPLES | {"gauges": GAUGES, "maxima": MAXIMA, "daily": DAILY}).items()
}
DAMAGEABLE |= {name: SAVINGS[name](DAILY) for name in ("zip", "workbook", "utf-16 and tabs")}
DAMAGEABLE["parquet"] = pd.read_csv(io.StringIO(MAXIMA)).to_parquet()


@pytest.mark.slow
@pytest.mark.parametrize("name", DAMAGEABLE)
def test_damaged_text_loads_or_gives_a_clear_error(name):
    chance, refusals = random.Random(name), []
    for trial in range(100):
        content = damaged(DAMAGEABLE[name], chance)
        try:
            read(content, **OPTIONS.get(name, {}))
            if trial == 0:
                with suppress(rarerain.InputError):
                    rarerain.load("table.csv", dry_run=True)
        except rarerain.InputError as error:
            refusals.append(str(error))
    assert refusals
    assert all(message.startswith("table.csv") for message in refusals)


def independent_readings(path):
    """Depths in mm, read with pandas from the format's own description."""
    text = path.read_text("latin-1")
    if path.suffix == ".dly":
        cells = [
            line[21 + 8 * day : 29 + 8 * day]
            for line in text.splitlines()
            if line[17:21] == "PRCP"
            for day in range(31)
        ]
        return pd.Series([int(cell[:5]) / 10 for cell in cells if cell[:5] != "-9999" and cell[6] == " "])
    if path.name.startswith("AQC"):
        return pd.read_csv(path).query("ELEMENT in ('PRCP', 'MDPR')").sort_values("DATE").DATA_VALUE / 10
    if path.parent.name == "ghcn_daily":
        return pd.read_csv(path).PRCP * 25.4
    if path.parent.name == "dwd":
        return pd.read_csv(path, sep=";", skipinitialspace=True, na_values=[-999]).RS
    if path.parent.name == "knmi":
        table = pd.read_csv(io.StringIO(text[text.index("STN,YYYYMMDD") :]), skipinitialspace=True)
        return table["RD" if "RD" in table else "RH"].clip(lower=0) / 10
    table = pd.read_csv(io.StringIO(text.split("\ndata\n")[1].removesuffix("end data\n")))
    return table[(table.id == table.id.mode()[0]) & (table.prcp_amt_q // 100 % 10 != 1)].prcp_amt


READ = ("dwd/*", "ghcn_daily/[3AU]*", "ghcn_daily/*stations*", "knmi/[en]*", "midas/*daily-rain-*", "noaa_atlas14/*")


def test_every_published_file_of_readings_gives_what_pandas_reads(real_data):
    reports = rarerain.load(*(path for pattern in READ for path in real_data.glob(f"formats/{pattern}")))
    assert len(reports) == 9
    for report in (report for report in reports if report.kind == "readings"):
        [path] = real_data.glob(f"formats/*/{report.file_name}")
        found = query("select depth_mm from rainfall where load_id = ? order by ends_at", report.load_id)
        assert [depth for (depth,) in found] == pytest.approx(list(independent_readings(path).dropna())), path.name
    stations = pd.read_fwf(
        real_data / "formats/ghcn_daily/ghcnd-stations.txt", colspecs=[(0, 11), (12, 20), (21, 30)], header=None
    )
    assert set(stations.itertuples(index=False, name=None)) <= set(
        query("select gauge_id, latitude, longitude from gauges")
    )


def listed_figures(folder):
    """Each file that the README of the published formats lists with a plain count and largest depth."""
    rows = re.findall(
        r"^\| `(.+?)` \|[^|]+\| ([0-9,]+)(?:, of .*?| maxima)? \| ([0-9.]+) \|",
        folder.joinpath("README.md").read_text("utf-8"),
        re.M,
    )
    return [
        (next(folder.glob(name.replace("...", "*"))), int(count.replace(",", "")), float(mm))
        for name, count, mm in rows
    ]


def test_every_published_file_gives_the_count_and_largest_depth_of_an_independent_reading(real_data):
    """That reading left out totals of several steps, and counted only the rows of formats that omit dry steps."""
    figures = listed_figures(real_data / "formats")
    assert len(figures) >= 20
    reports = {report.file_name: report for report in rarerain.load(*(path for path, *_ in figures))}
    connection = rarerain.connect()
    for path, count, largest_mm in figures:
        report, table = reports[path.name], "rainfall" if reports[path.name].kind == "readings" else "annual_maxima"
        counted = {
            "swmm": "depth_mm > 0",
            "noaa_hourly": "step_hours = 1 and depth_mm > 0",
            "ghcn_daily": "step_hours = 24",
        }
        sql = (
            f"select count(*), max(depth_mm) from {table} where load_id = ? and {counted.get(path.parent.name, 'true')}"
        )
        listed_zeros = path.read_bytes().count(b",0.00,") if path.parent.name == "noaa_hourly" else 0
        found = connection.execute(sql, [report.load_id]).fetchall()
        assert found == [(count - listed_zeros, pytest.approx(largest_mm, abs=0.051))], path.name


def test_the_published_logger_file_gives_its_tips(real_data):
    """792 in all, and 73 on one day of the logger's own clock."""
    rarerain.load(real_data / "formats" / "hobo", tip_mm=1)
    days = "select sum(depth_mm) as tips from rainfall group by (ends_at - interval 361 minutes)::date"
    assert query(f"select sum(tips), max(tips) from ({days})") == [(792, 73)]


def test_the_atlas_14_file_gives_the_texas_network(real_data, real_store):
    rarerain.load(real_data / "formats" / "noaa_atlas14")
    for sql in (
        "select * exclude (load_id) from annual_maxima",
        "select gauge_id, latitude, longitude, round(elevation_m, 1) from gauges",
    ):
        assert query(f"{sql} order by all") == query(f"{sql} order by all", store=real_store("texas_hourly"))


@pytest.mark.parametrize("sample", ["bom", "ghcn_online", "ghcn_by_station", "eccc"])
@pytest.mark.parametrize("form", ["workbook", "semicolons", "utf-16 and tabs"])
def test_a_table_that_a_spreadsheet_saved_keeps_its_flags_and_totals(sample, form):
    rows = list(csv.reader(SAMPLES[sample].splitlines()))
    saved = {
        "workbook": lambda: workbook([["Downloaded in May"], *rows]),
        "semicolons": lambda: "\n".join(map(";".join, rows)).replace(".", ","),
        "utf-16 and tabs": lambda: "\n".join(map("\t".join, rows)).encode("utf-16"),
    }[form]()
    assert read(saved, units="in") == read(SAMPLES[sample])


@pytest.mark.parametrize("sample", ["bom", "eccc", "environment_agency", "meteo_france"])
def test_an_agency_s_table_keeps_its_rules_with_its_columns_rearranged(sample):
    table = pd.read_csv(io.StringIO(SAMPLES[sample]), sep=None, engine="python", dtype=str)
    kept = [name for name in table.columns[::-1] if "Temp" not in name]
    saved = table[kept].rename(columns=str.lower).replace("2", "2.0").to_csv(index=False)
    assert read(saved) == read(SAMPLES[sample])


def test_a_unit_that_contradicts_how_noaa_writes_is_remarked_on():
    [report] = rarerain.load(write("file", SAMPLES["ghcn_online"]), units="mm")
    assert "their unit is in, but they were read as mm" in report.notes[0]


def test_a_chosen_season_is_not_lost_to_a_file_of_whole_years():
    rarerain.init(settings={"year": {"start_month": 1, "season_first_month": 4, "season_last_month": 10}})
    with pytest.raises(rarerain.InputError, match="April to October only"):
        rarerain.load(write("file", SAMPLES["atlas14"]))
