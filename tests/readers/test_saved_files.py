"""A property: however a table was saved or typed, it gives what the clean file gives, or says what is in doubt."""

import gzip
import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

import rarerain
from rarerain._readers import source as limits
from rarerain._readers.formats import inputs_of
from rarerain._readers.job import Job
from rarerain._readers.options import ReadOptions
from rarerain._settings import YearSettings
from tests.support import MAXIMA_HEADER, query, write

GAUGES = "gauge_id,name,latitude,longitude,elevation_m\n0451,Zürich Wehr,42.5,-73.25,1219.2\nB7,Mill,42.75,-73.5,\n"
MAXIMA = MAXIMA_HEADER + "0451,1980,1,12.7\n0451,1980,24,50.8\nB7,1980,1,25.4\nB7,1980,24,76.2\n"
DAILY = "gauge_id,date,depth_mm\n0451,2001-02-01,0\n0451,2001-02-13,12.7\nB7,2001-02-01,2.54\nB7,2001-02-13,\n"


def read(content, name="table.csv", **options):
    """The rows that a file gives, without a store."""
    given = inputs_of(write(name, content), lambda name: Job(name, ReadOptions().changed(options), YearSettings()), 1)
    rows = [
        (kind, *list(row.values())[1:]) for one in given for kind, table in one.batches for row in table.to_pylist()
    ]
    return sorted(rows, key=repr)


def workbook(*sheets, formats=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {number}") if number else book.active
        for row in rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(**members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 and tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "titles": lambda text: "Rain gauges of the valley\nDate,2024-05-01\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n  \n"),
    "totals": lambda text: text + "Total,,1\n",
    "footers": lambda text: text + "Mean,,1\nSource: the valley office\n# gauge moved, see the log\n",
    "joined end to end": lambda text: "".join(f"{text.splitlines()[0]}\n{row}\n" for row in text.splitlines()[1:]),
    "capitals": lambda text: text.partition("\n")[0].upper().replace("_", " ") + "\n" + text.partition("\n")[2],
    "quoted": lambda text: "".join('"' + line.replace(",", '", "') + '"\n' for line in text.splitlines()),
    "trailing separator": lambda text: text.replace("\n", ",\n").strip(),
    "typographic minus": lambda text: text.replace(",-", ",\u2212"),
    "workbook": lambda text: workbook([["Title"], [], *(line.split(",") for line in text.splitlines())]),
    "zip": lambda text: zipped(**{"folder/data.csv": text, "__MACOSX/._data.csv": b"\0\1"}),
}


@pytest.mark.parametrize("clean", [GAUGES, MAXIMA, DAILY], ids=["gauges", "maxima", "daily"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_saved_file_reads_as_the_clean_one(clean, saving):
    assert read(SAVINGS[saving](clean)) == read(clean) != []


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        (
            GAUGES,
            "Station,Station Name,Lat,Long,Elev (ft)\n0451,Zürich Wehr,42°30'N,73.25 "
            'W,"4,000"\nB7,Mill,42.75°,(73.5),NA\n',
        ),
        (
            MAXIMA,
            "Station,Year,Duration,Rainfall (in)\n0451,1979/80,60 min,0.5\n"
            "0451,1979-80,1 "
            "day,2\nB7,1979/1980,1h,1\nB7,1980.0,24 hr,3\n",
        ),
        (
            MAXIMA,
            "Station,Year,Duration,Depth\n,,h,cm\n0451,1980,1,1.27\n0451,1980,24,5.08\nB7,1980,1,2.54\n"
            "B7,1980,24,76.2 mm\n",
        ),
        (MAXIMA, "Maxima in inches\nGauge,Year,60 min,24h,Notes\n0451,1980,0.5,2,wet\nB7,1980,1,3,\n"),
        (MAXIMA, "Maxima in inches at two gauges\nGauge,Year,60 min,24h,Notes\n0451,1980,0.5,2,wet\nB7,1980,1,3,\n"),
        (MAXIMA, "Year,Duration (h),0451 (mm),B7 (mm)\n1980,1,12.7,25.4\n1980,24,50.8,76.2\n"),
        (MAXIMA, "Station,duration_min,1980 (mm)\n0451,60,12.7\n0451,1440,50.8\nB7,60,25.4\nB7,1440,76.2\n"),
        (GAUGES, GAUGES.replace("longitude", "Longitude (°W)").replace("latitude", "Lat (N)").replace(",-", ",")),
        (GAUGES, GAUGES.replace("longitude", "Long (deg west)")),
        (GAUGES, GAUGES.replace("longitude", "Long (decimal degrees W)").replace(",-", ",")),
        (GAUGES, GAUGES.replace("longitude", "Long (west negative)")),
        (GAUGES, GAUGES.replace("_m\n", "_m\n,,ºN,ºW,m\n").replace(",-", ",")),
        (
            MAXIMA,
            "For IDF curves (mm/h)\nUnit,Gauge,Year,Value,Period (h)\nin,0451,1980,0.5,1\nin,0451,1980,2,24\n"
            "mm,B7,1980,25.4,1\nkg/m2,B7,1980,76.2,24\n",
        ),
        (MAXIMA, "In tenths of mm\nGauge,Year,1h,24h total\n0451,1980,127,508\nB7,1980,254,762\n"),
        (MAXIMA, "Maxima (0.1 mm)\nGauge;Year;1,0 h;1 day\n0451;1980;127;508\nB7;1980;254;762\n"),
        (MAXIMA, "Hundredths of an inch\nGauge,Year,1h,24h\n0451,1980,50,200\nB7,1980,100,300\n"),
        (MAXIMA, "Intensity (mm/day)\nGauge,Year,1h,24h\n0451,1980,304.8,50.8\nB7,1980,609.6,76.2\n"),
        (
            MAXIMA,
            "Gauge,Year,Duration,Unit,Rain (cm/day)\n0451,1980,60,min,30.48\n0451,1980,1,day,5.08\n"
            "B7,1980,1,h,60.96\nB7,1980,24,hours,7.62\n",
        ),
        (
            DAILY,
            "Station,Date,Value,Unit\n0451,2001-02-01,0,mm\n0451,2001-02-13,0.5,in\n"
            "B7,2001-02-01,2.54,mm\nB7,2001-02-13,,\n",
        ),
        (
            DAILY,
            "Station,Date,Water Year,Max,Min,Rain (0.01 in)\n0451,2001-02-01,2001,9,1,0\n"
            "0451,2001-02-13,2001,9,1,50\nB7,2001-02-01,2001,9,1,10\nB7,2001-02-13,2001,9,1,\n",
        ),
        (
            DAILY,
            "Station,Water Year,Year,Month,Day,Rain (mm)\n0451,2000,2001,2,1,0\n0451,2000,2001,2,13,12.7\n"
            "B7,2000,2001,2,1,2.54\nB7,2000,2001,2,13,\n",
        ),
        (DAILY, DAILY.replace("depth_mm", "Rain (mm/day)")),
        (DAILY, "Daily rain (mm)\nDate,0451,B7\n01/02/2001,T,2.54\n13/02/2001,12.7,\n"),
        (DAILY, "Date,0451 in,B7 in\n2/1/2001,0,0.1\n2/13/2001,0.5,-9999\n"),
        (DAILY, 'id,date,rain_mm\n0451,1 Feb 2001,0\n0451,"February 13, 2001",12.7\nB7,36923,2.54\nB7,20010213,\n'),
        (DAILY, "id;date;rain_mm\n0451;01.02.2001;0\n0451;13.02.2001;12,7\nB7;2001/2/1;2,54\nB7;13-Feb-2001;-\n"),
        (
            DAILY,
            "Station,Year,Month,Day,Precip "
            "[mm]\n0451,2001,2,1,0\n0451,2001,Feb,13,12.7\nB7,2001,2,1,2.54\nB7,2001,02,13,\n",
        ),
    ],
)
def test_a_table_in_other_words_or_shapes_reads_as_the_clean_one(clean, typed):
    assert read(typed) == read(clean)


def test_a_workbook_keeps_shown_zeros_and_real_dates():
    rows = [
        [451, date(2001, 2, 1), 0],
        [451, datetime(2001, 2, 13), 12.7],
        ["B7", date(2001, 2, 1), 2.54],
        ["B7", date(2001, 2, 13)],
    ]
    assert read(workbook([["Gauge", "Date", "Rain (mm)"], *rows], formats={"A2": "0000", "A3": "0000"})) == read(DAILY)


@pytest.mark.parametrize(
    "written",
    [
        "2001-02-01 24:00",
        "2001-02-02T01:00:00+01:00",
        "2001-02-02T09:30:00+09:30",
        "2001-02-01T20:30:00-03:30",
        "2001-02-01T23:30:00-0030",
        "2 Feb 2001 12:00 AM",
        "2001020200",
    ],
)
def test_times_in_any_spelling_are_the_same_moment(written):
    assert read(f"gauge_id,time,depth_mm\nA,{written},1\n") == read("gauge_id,date,hour,depth_mm\nA,2001-02-01,24,1\n")


@pytest.mark.parametrize(
    ("doubtful", "option", "clean"),
    [
        ("Station,Date,Rainfall\nA,2001-02-03,2\n", {"units": "in"}, "A,2001-02-03,50.8"),
        ("Station,Date,Rain (mm)\nA,03/02/2001,2\n", {"date_order": "day_first"}, "A,2001-02-03,2"),
        ("Station;Date;Rain (mm)\nA;2001-02-03;1,250\n", {"decimal": "comma"}, "A,2001-02-03,1.25"),
        ("Date,Rain (mm)\n2001-02-03,2\n", {"gauge_id": "A"}, "A,2001-02-03,2"),
        ("Station,Date,Rain (mm)\nРека,2001-02-03,2\n".encode("cp1251"), {"encoding": "cp1251"}, "Река,2001-02-03,2"),  # noqa: RUF001
    ],
)
def test_a_doubt_stops_the_load_and_names_the_option_that_settles_it(doubtful, option, clean):
    with pytest.raises(rarerain.InputError, match=f"table.csv, line [12].*--{next(iter(option)).replace('_', '-')}"):
        read(doubtful)
    assert read(doubtful, **option) == read(f"gauge_id,date,depth_mm\n{clean}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Station,Year,Duration,Rain (mm)\nA,1990,60,2\n", "--duration-units"),
        ("Station,Date,Rain (mm)\nA,13/02/01,2\n", "two-digit year"),
        ("Station,Date,Rain (mm)\nA,13/02/2001,2\nA,02/14/2001,2\n", "mixes day-first"),
        ("Station,Date,Rain (mm)\nA,2001-02-30,2\n", "not a day in the calendar"),
        ("Station,Year,Month,Day,Rain (mm)\nA,2001,2,30,2\n", "not a day in the calendar"),
        ("Station;Date;Rain (mm)\nA;2001-02-03;2,5\nA;2001-02-04;2.5\n", "decimal mark"),
        ("Station,Date,Rain (mm/h)\nA,2001-02-03,2\n", "an intensity.*--step-hours"),
        ("Station,Date,Rain (mm),Depth (cm)\nA,2001-02-03,2,30\n", "mean the same"),
        ("A gauge with a funnel of 203 mm\nStation,Date,Rain\nA,2001-02-03,2\n", "mm or inches"),
        ("To the nearest 0.01 inch\nStation,Date,Rain\nA,2001-02-03,2\n", "mm or inches"),
        ("Tipping bucket (0.1 mm)\nStation,Date,Rain\nA,2001-02-03,2\n", "mm or inches"),
        ("Standard 8-inch gauge at Inch Abbey\nStation,Date,Rain\nA,2001-02-03,2\n", "mm or inches"),
        ("Daily rain in mm\nSTATION,DATE,PRCP\nA,2001-02-03,33.50\n", "mm or inches"),
        ("Station,Date,Rain\n,UTC,mm/h\nA,2001-02-03,2\n", "an intensity"),
        ("Intensity in/hr\nStation,Date,Rain\nA,2001-02-03,2\n", "an intensity"),
        ("Station,Date,Days,Rain (mm/day)\nA,2001-02-03,3,2\n", "not a unit of depth"),
        ("Station,Date,Value,Unit\nA,2001-02-03,2,mm/h\n", "not a unit of depth"),
        ("gauge_id,Lat,Long (W)\nA,52,1.6\nB,52,-1.3\n", "sign of a longitude"),
        ("Gary (IN) and Indianapolis, IN\nStation,Date,Rain\nA,2001-02-03,2\n", "mm or inches"),
        ("Dates are dd/mm/yyyy\nStation,Date,Rain\nA,13/02/2001,2\n", "mm or inches"),
        ("Station,Water Year,Month,Day,Rain (mm)\nA,2001,11,3,2\n", "calendar year"),
        ("gauge_id,Lat (W),longitude\nA,42,7\n", "heading that says W"),
        ("Station,Date,Rain (mm),Precip (mm)\nA,2001-02-03,2,3\n", "mean the same"),
        ("gauge_id,latitude,longitude\nA,42 E,7\n", "not an angle"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text, message):
    with pytest.raises(rarerain.InputError, match=message):
        read(text)


@pytest.mark.parametrize("unit", ["mm/h", "10 mm", "l/s"])
def test_the_units_option_never_overrides_a_rate_or_a_scale(unit):
    with pytest.raises(rarerain.InputError, match=unit):
        read(f"Station,Date,Rain ({unit})\nA,2001-02-03,2\n", units="mm")


@pytest.mark.parametrize(
    ("typed", "options", "clean"),
    [
        ("Date,Total (mm)\n2001-02-03,2\n", {"gauge_id": "A"}, "gauge_id,date,depth_mm\nA,2001-02-03,2\n"),
        (
            "Date,A (old),A (new)\n2001-02-03,2,3\n",
            {"units": "mm"},
            "id,date,rain_mm\nA (old),2001-02-03,2\nA (new),2001-02-03,3\n",
        ),
        (
            "Year,60,Notes\n1980,2,wet\n",
            {"gauge_id": "A", "duration_units": "minutes", "units": "mm"},
            MAXIMA_HEADER + "A,1980,1,2\n",
        ),
        (
            "Station,Year,Month,Day,Rain (mm)\nA,1980,3,4,50\nA,1981,5,6,60\n",
            {"duration_hours": 24},
            MAXIMA_HEADER + "A,1980,24,50\nA,1981,24,60\n",
        ),
        (DAILY, {"duration_hours": 24}, DAILY),
        (
            "id,Date,rain_mm\nA,2001-02-03,2\n",
            {"duration_hours": 24},
            "id,year,date,duration_h,rain_mm\nA,2001,2001-02-03,24,2\n",
        ),
        (
            "id,WY,Date,rain_mm\nA,2001,2001-02-03,2\n",
            {"step_hours": 24},
            "id,date,step_h,rain_mm\nA,2001-02-03,24,2\n",
        ),
        ("id,Date,Time,Minute,rain_mm\nA,2001-02-03,09:15,15,2\n", {}, "id,time,rain_mm\nA,2001-02-03 09:15,2\n"),
        (
            "id,Date,Period,Start time,Unit,rain_mm\nA,2001-02-03,AM,09:00,7,2\n",
            {},
            "id,date,rain_mm\nA,2001-02-03,2\n",
        ),
        *(
            (
                f"id,{marked},date,rain_mm\nA,{total},2001-02-04,160\nA,{single},2001-02-05,1\n",
                {},
                "id,date,step_hours,rain_mm\nA,2001-02-04,72,160\nA,2001-02-05,24,1\n",
            )
            for marked, total, single in [
                ("Days accumulated", "3", ""),
                ("Accumulation (days)", "3.0", "0.0"),
                ("Period", "3 days", "1 day"),
                ("Start date", "2001-02-02", "2001-02-05"),
                ("Start date", "2001-02-01", "2001-02-04"),
            ]
        ),
        ("id,Year,Month,Day,Hour,Minute,rain_mm\nA,2001,2,3,9,15,2\n", {}, "id,time,rain_mm\nA,2001-02-03 09:15,2\n"),
        ("Poste;Data;Hora;Hauteur (mm)\nA;2001/02/03;0915 UTC;2\n", {}, "id,time,rain_mm\nA,2001-02-03 09:15,2\n"),
        (
            "id,year,doy,hhmm,rain_mm\nA,2001,34,15,2\nA,2001,34,915,1\n",
            {},
            "id,time,rain_mm\nA,2001-02-03 00:15,2\nA,2001-02-03 09:15,1\n",
        ),
        ("id,Date,Time,rain_mm\nA,2001-02-03,0915,2\n", {}, "id,time,rain_mm\nA,2001-02-03 09:15,2\n"),
        (
            "id,Start time,End time,rain_mm\nA,2001-02-01 09:10,2001-02-04 09:00,160\n",
            {},
            "id,ends_at,step_hours,rain_mm\nA,2001-02-04 09:00,72,160\n",
        ),
    ],
)
def test_columns_and_options_say_what_a_table_holds(typed, options, clean):
    assert read(typed, **options) == read(clean)


def test_a_title_and_an_option_that_disagree_stop_the_load():
    with pytest.raises(rarerain.InputError, match="title gives the unit as in, but --units as mm"):
        read("Rainfall, inches\nStation,Date,Rain\nA,2001-02-03,2\n", units="mm")


def test_a_wide_table_names_the_numbers_that_it_leaves_out():
    [_, report] = rarerain.load(
        write("g.csv", GAUGES), write("m.csv", "Gauge,Year,1h (mm),Daily (mm),Notes\nB7,1980,1,3,wet\n"), sliding=True
    )
    assert report.notes == ("Left out, as their headings name no duration such as 24 h, nor a year: Daily (mm).",)


@pytest.mark.parametrize(
    "text", ["id,date,time,rain_mm\nA,2020-09-30,24:00,9", "id,date,rain_mm\nA,2020-09-30 24:00,9"]
)
def test_a_daily_reading_at_the_end_of_a_day_belongs_to_it(text):
    rarerain.load(write("daily.csv", text))
    assert query("select reading_day, step_hours from rainfall") == [(date(2020, 9, 30), 24)]


def test_equal_tips_of_a_bucket_are_not_merged_as_repeats():
    tips = write("tips.csv", "id,time,rain_mm\nA,2020-01-01 09:05,0.2\nA,2020-01-01 09:20,0.2\n")
    with pytest.raises(rarerain.InputError, match=r"line 3: .* in the same 1 h as the one at .*line 2"):
        rarerain.load(tips, step_hours=1)


@pytest.mark.slow
def test_a_folder_never_loads_the_store_inside_it():
    write("daily.csv", DAILY)
    rarerain.withdraw(rarerain.load(".")[0].load_id)
    rarerain.refit()
    write("daily.csv", DAILY.replace("0451", "C").replace("B7", "D"))
    assert [report.file_name for report in rarerain.load(".")] == ["daily.csv"]


def test_line_numbers_hold_across_blocks(monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 64)
    text = "gauge_id,date,depth_mm\r\n" + "A,2001-02-03,1\r\n" * 30 + '"A",2001-02-03,1\r\n' * 30 + "A,2001-02-03,x\r\n"
    with pytest.raises(rarerain.InputError, match="line 62: "):
        read(text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: DAILY + "x" * 2**21, "line 6: the line is longer than the limit"),
        (lambda: gzip.compress(b"\n" * 2**26), "expands more than"),
        (lambda: zipped(a=b"\n" * 2**26), "expands more than"),
        (lambda: zipped(a=zipped(b=DAILY)), "inside another"),
    ],
)
def test_limits_are_enforced(content, message):
    with pytest.raises(rarerain.InputError, match=message):
        read(content())


def test_a_folder_loads_its_data_and_names_what_it_passes_over(command):
    write("drop/readme.txt", "These came from the valley office.\nAsk if in doubt.\n")
    write(
        "drop/deep/book.xlsx",
        workbook(
            [["Notes on the data"]], *([line.split(",") for line in text.splitlines()] for text in (GAUGES, MAXIMA))
        ),
    )
    result = command("load", "drop")
    assert query("select count(*) from annual_maxima") == [(4,)]
    assert ("readme.txt was passed over" in result.stderr, "[Sheet] was passed over" in result.stderr) == (True, True)
    write("drop/broken.csv", "a,b\n1,2\n")
    assert "broken.csv, line 1" in command("load", "drop").stderr


def test_a_dry_run_explains_and_changes_nothing(command, tmp_path):
    shown = command("load", write("wide.csv", "Date;A (in);B (in)\n13.02.2001;0,5;1\n"), "--dry-run").stdout
    for fact in (
        "semicolons",
        "one for each gauge",
        "decimal mark comma",
        "ends_at 2001-02-14 00:00:00",
        "depth_mm 12.7",
    ):
        assert fact in shown
    assert not (tmp_path / "rarerain-store").exists()
