import csv
import io
import random
from contextlib import suppress
from datetime import date

import pandas as pd
import pytest

import rarerain
from tests.readers.samples import SAMPLES
from tests.readers.test_saved_files import DAILY, GAUGES, MAXIMA, SAVINGS, read, workbook
from tests.support import query, write

GHCN = [("02-02 00:00", 24, 25.4), ("02-03 00:00", 24, 0), ("02-08 00:00", 72, 76.2)]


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
    ],
)
def test_units_traces_flags_and_times_follow_each_format_s_documentation(sample, expected):
    rarerain.load(write("file", SAMPLES[sample]))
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


@pytest.mark.parametrize("name", DAMAGEABLE)
def test_damaged_text_loads_or_gives_a_clear_error(name):
    chance, refusals = random.Random(name), []
    for trial in range(150):
        content = damaged(DAMAGEABLE[name], chance)
        try:
            read(content)
            if trial % 40 == 0:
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
    if path.parent.name == "ghcn_daily":
        return pd.read_csv(path).PRCP * 25.4
    if path.parent.name == "dwd":
        return pd.read_csv(path, sep=";", skipinitialspace=True, na_values=[-999]).RS
    if path.parent.name == "knmi":
        table = pd.read_csv(io.StringIO(text[text.index("STN,YYYYMMDD") :]), skipinitialspace=True)
        return table["RD" if "RD" in table else "RH"].clip(lower=0) / 10
    table = pd.read_csv(io.StringIO(text.split("\ndata\n")[1].removesuffix("end data\n")))
    return table[(table.id == table.id.mode()[0]) & (table.prcp_amt_q // 100 % 10 != 1)].prcp_amt


READ = ("dwd/*", "ghcn_daily/[3AU]*", "ghcn_daily/*stations*", "knmi/[en]*", "midas/*-rain-*", "noaa_atlas14/*")


def test_every_published_file_of_readings_gives_what_pandas_reads(real_data):
    reports = rarerain.load(*(path for pattern in READ for path in real_data.glob(f"formats/{pattern}")))
    assert len(reports) == 10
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


def test_the_atlas_14_file_gives_the_texas_network(real_data, real_store):
    rarerain.load(real_data / "formats" / "noaa_atlas14")
    for sql in (
        "select * exclude (load_id) from annual_maxima",
        "select gauge_id, latitude, longitude, round(elevation_m, 1) from gauges",
    ):
        assert query(f"{sql} order by all") == query(f"{sql} order by all", store=real_store("texas_hourly"))


@pytest.mark.parametrize("sample", ["bom", "ghcn_online"])
@pytest.mark.parametrize("form", ["workbook", "semicolons", "utf-16 and tabs"])
def test_a_table_that_a_spreadsheet_saved_keeps_its_flags_and_totals(sample, form):
    rows = list(csv.reader(SAMPLES[sample].splitlines()))
    saved = {
        "workbook": lambda: workbook([["Downloaded in May"], *rows]),
        "semicolons": lambda: "\n".join(map(";".join, rows)).replace(".", ","),
        "utf-16 and tabs": lambda: "\n".join(map("\t".join, rows)).encode("utf-16"),
    }[form]()
    assert read(saved, units="in") == read(SAMPLES[sample])


def test_a_unit_that_contradicts_how_noaa_writes_is_remarked_on():
    [report] = rarerain.load(write("file", SAMPLES["ghcn_online"]), units="mm")
    assert "their unit is in, but they were read as mm" in report.notes[0]


def test_a_chosen_season_is_not_lost_to_a_file_of_whole_years():
    rarerain.init(settings={"year": {"start_month": 1, "season_first_month": 4, "season_last_month": 10}})
    with pytest.raises(rarerain.InputError, match="April to October only"):
        rarerain.load(write("file", SAMPLES["atlas14"]))
