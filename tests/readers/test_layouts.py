"""A property: a simulated record comes back the same from every layout, however the file is spelt."""

import itertools
import random
import sys
from pathlib import Path

import pandas as pd
import pytest

import rarerain
from tests.readers import layouts
from tests.readers.layouts import LAYOUTS, Style, record
from tests.readers.test_saved_files import read, workbook
from tests.support import query, write

CHOICES = layouts.WORDS, layouts.SEPARATORS, layouts.ENCODINGS, layouts.SPELLINGS
LENGTHS = {"D": 500, "h": 24 * 340, "15min": 96 * 14, "5min": 288 * 14}


def held(store=None):
    return query("select gauge_id, ends_at, round(depth_mm, 6) from rainfall order by all", store=store)


def truth(rows):
    return sorted(rows.dropna().round({"depth_mm": 6}).itertuples(index=False, name=None))


def styles(seed):
    """Eight, which between them have every language, separator, encoding and spelling."""
    chance = random.Random(seed)
    shuffled = [itertools.cycle(chance.sample(list(choices), len(choices))) for choices in CHOICES]
    return [Style(*style) for style in itertools.islice(zip(*shuffled, strict=True), 8)]


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_a_random_record_comes_back_from_every_layout_in_every_style(layout):
    (step, options), records, paths = LAYOUTS[layout], [], []
    for number, style in enumerate(styles(layout.__name__)):
        gauges = f"0{number}51", f"Zürich {number}"
        records.append(record(step, LENGTHS[step], number, gauges, missing=0 if layout is layouts.tips else 0.02))
        paths.append(write(f"{number}.txt", style.saved(layout(records[-1], style))))
    rarerain.load(*paths, **options)
    assert held() == truth(pd.concat(records))


@pytest.mark.slow
@pytest.mark.parametrize("arrangement", ["orthogonal", "time first", "incomplete", "contiguous", "indexed"])
def test_netcdf_gives_the_record_in_each_arrangement(arrangement, monkeypatch):
    monkeypatch.setattr("rarerain._readers.netcdf._VALUES_AT_A_TIME", 70)
    rows = record("h", 100)
    rarerain.load(layouts.netcdf("rain.nc", rows, arrangement))
    assert held() == truth(rows)
    assert query("select gauge_id, latitude, longitude from gauges order by all") == [
        ("0451", 47, -8.5),
        ("B7", 47.25, -8.5),
    ]


def test_netcdf_rates_bounds_flags_and_packing_are_honoured():
    import netCDF4

    rows = record("30min", 60)
    layouts.netcdf("rate.nc", rows.assign(depth_mm=rows.depth_mm / 1800), units="kg m-2 s-1", ancillary_variables="qc")
    with netCDF4.Dataset("rate.nc", "a") as dataset:
        ends = dataset["t"][:]
        dataset["t"][:], dataset["t"].bounds = ends - 15, "edges"
        dataset.createVariable("edges", "f8", ("time", "ends"))[:] = list(zip(ends - 30, ends, strict=True))
        flags = dataset.createVariable("qc", "i1", ("station", "time"))
        flags.setncatts({"flag_values": [1, 4], "flag_meanings": "good_data bad_data"})
        flags[:], flags[0, 0] = 1, 4
    rarerain.load("rate.nc")
    assert held() == truth(rows[1:])


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"units": "K"}, "not a unit of rainfall"), ({"units": ""}, "--units mm"), ({"scale_factor": "x"}, "CF")],
)
def test_netcdf_that_cannot_be_read_safely_is_refused(attributes, message):
    path = layouts.netcdf("rain.nc", record("h", 9), form="NETCDF3_CLASSIC")
    import netCDF4

    with netCDF4.Dataset(path, "a") as dataset:
        dataset["pr"].setncatts(attributes)
    with pytest.raises(rarerain.InputError, match=message):
        rarerain.load(path)


def test_a_netcdf_file_that_is_cut_short_or_is_a_grid_is_refused():
    import netCDF4

    whole = layouts.netcdf(Path("rain.nc"), record("h", 500), form="NETCDF3_CLASSIC").read_bytes()
    with pytest.raises(rarerain.InputError, match="cut short"):
        rarerain.load(write("cut.nc", whole[: len(whole) // 2]))
    with netCDF4.Dataset("rain.nc", "a") as dataset:
        dataset.createVariable("radar", "f4", ("time", "letters", "ends"))
    with pytest.raises(rarerain.InputError, match="radar is a grid"):
        rarerain.load("rain.nc", column={"depth": "radar"})


def test_netcdf_without_its_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(rarerain.InputError, match=r"rain.nc: .*pip install .*netcdf"):
        read(b"CDF\x01", "rain.nc")


def days(*cells, length=31):
    return ",".join([*map(str, cells), *[""] * (length - len(cells))])


def known(text, **options):
    """The gauge, time and depth of the readings that a file gives."""
    return [(row[1], f"{row[2]:%Y-%m-%d %H:%M}", row[4]) for row in read(text, **options) if row[4] is not None]


NUMBERS = days(*range(1, 32))
FEBRUARY = [("A", "2001-02-01 00:00", 1.5), ("A", "2001-02-02 00:00", 0), ("A", "2001-03-01 00:00", 7)]


@pytest.mark.parametrize(
    "text",
    [
        f"Station,Year,Month,{NUMBERS},Total,Max\nA,2001,Feb,{days(1.5, 0)},1.5,1.5\n,,Mar,{days(7)},7,7\n",
        f"Station,Date,{NUMBERS}\nA,01/02/2001,{days(1.5, 0)}\nA,01/03/2001,{days(7)}\n",
        f"Station,Month,{NUMBERS}\nA,200102,{days(1.5, 0, length=28)},0,999.9,***\nA,mars 2001,{days(7)}\n",
        "id,yyyy,month,"
        + ",".join(f"Value{day:02},Flag{day:02}" for day in range(1, 32))
        + "\nA,2001,2,1.5,,0\nA,2001,3,7",
        "Station,Year,Day,Jan,Feb,Mar\nA,2001,1st,,1.5,7\n,,2nd,,0,\n,,30,,-,\n,,Highest,,1.5,7\n",
        "Station Year Day Jan Feb Mar\nA  2001  1  NA  1.5  7\nA  2001  2  NA  0  NA\n",
        "Station,Year,Day,Dec,Jan,Feb,Mar\nA,2000/01,1,,,1.5,7\nA,2000/01,2,,,0,\n",
        "Station,WY,Day,Oct,Nov,Dec,Jan,Feb,Mar\nA,2001,1,,,,,1.5,7\nA,2001,2,,,,,0,\n",
        "Station,Year,Day,Feb,Jan,Mar\nA,2001,1,1.5,,7\nA,2001,2,0,,\n",
        "Station,Year,Day,Rain\nA,2001,32,1.5\nA,2001,33,0\nA,2001,60,7\n",
    ],
)
def test_tables_as_typists_keep_them(text):
    assert known(text, units="mm") == FEBRUARY


def test_a_year_book_takes_each_year_from_the_title_of_its_block_or_sheet():
    def block(depth):
        return [["Day", "Jan", "Feb", "Mar"], [1, None, depth, None], ["Total", 0, depth, 0], ["Max", 0, depth, 0]]

    blocks = [["Mill, year 2001"], *block(1.5), [], [2002], *block(7)]
    expected = [("A", "2001-02-01 00:00", 1.5), ("A", "2002-02-01 00:00", 7)]
    assert known(workbook(blocks), gauge_id="A", units="mm") == expected
    with pytest.raises(rarerain.InputError, match="which calendar year"):
        known(workbook(block(1)), gauge_id="A", units="mm")


@pytest.mark.parametrize(
    ("labels", "options", "ends"),
    [
        (range(1, 25), {}, "01 01:00"),
        (range(24), {}, "01 01:00"),
        ([f"{hour % 12 or 12} {'AP'[hour % 24 // 12]}M" for hour in range(1, 25)], {}, "01 01:00"),
        (range(24), {"time_marks": "end"}, "01 00:00"),
        ([f"H{hour:02}" for hour in range(1, 25)], {"time_marks": "start"}, "01 02:00"),
        ([f"{hour:02}-{hour + 1:02}" for hour in range(24)], {}, "01 01:00"),
        ([f"{hour % 24:02}00" for hour in range(10, 34)], {}, "01 10:00"),
        ([f"{step // 2}:{step % 2 * 3}0" for step in range(1, 49)], {}, "01 00:30"),
    ],
)
def test_the_labels_of_hours_say_where_each_ends(labels, options, ends):
    text = f"Station,Date,{','.join(map(str, labels))}\nA,2001-02-01,{days(4, length=len(labels))}\n"
    assert known(text, units="mm", **options) == [("A", f"2001-02-{ends}", 4)]


@pytest.mark.parametrize("count", [12, 24, 31])
def test_numbered_gauges_are_not_taken_for_days_months_or_hours(count):
    text = f"Date,{days(*range(1, count + 1), length=count)}\n2001-02-01,4\n2001-02-02,5\n"
    assert known(text, units="mm") == [("1", "2001-02-01 00:00", 4), ("1", "2001-02-02 00:00", 5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            f"Station,Year,Month,{NUMBERS}\nA,2001,2,{days(length=29)},12.5\n",
            "line 2: column 30 .* not in the calendar",
        ),
        ("Station,Year,Jan,Feb,Mar\nA,2001,80,90,70\n", "Monthly totals"),
        ("Station,Year,Day,Oct,Nov,Dec,Jan\nA,2001,1,0,0,0,0\n", "which calendar year"),
        ("Station,Year,DOY,Rain\nA,2001,366,1\n", "day 366 of 2001"),
        ("Station Year Day Jan Feb Mar\nA 2001 1 0 1 2\nA 2001 2 0 1 2\nA 2001 30 1 2\n", "line 4: .*which is blank"),
    ],
)
def test_a_layout_that_leaves_doubt_is_refused(text, message):
    with pytest.raises(rarerain.InputError, match=message):
        read(text, units="mm")


def test_an_unnamed_unit_is_taken_for_mm_only_where_nothing_else_could_be_true():
    rows = record("D", 800)

    def bare(depths):
        return layouts.days_across(rows.assign(depth_mm=depths), Style()).to_csv(index=False)

    assert known(bare(rows.depth_mm * 2)) == known(bare(rows.depth_mm * 2), units="mm")
    inches = (rows.depth_mm / 5).round(2)
    for depths in (inches, inches.mask(rows.index % 9 == 0, 999.9), (rows.depth_mm * 10).round()):
        with pytest.raises(rarerain.InputError, match="mm or inches"):
            read(bare(depths))
