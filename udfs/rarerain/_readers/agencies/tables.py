"""Agencies' tables of readings, each described from its own documentation. The manual gives them in words."""

import re

from rarerain._readers.agencies.described import Described, Series
from rarerain._readers.named import having

BOM = Described(
    "Bureau of Meteorology IDCJAC0009",
    having("Product code", "Bureau of Meteorology station number", "Rainfall amount[^,]*"),
    gauge="bureau of meteorology station number",
    digits=6,
    series=(Series("rainfall amount (millimetres)", "year, month, day", 1440, 9, "quality"),),
    codes={"N": "unchecked"},
    days="period over which rainfall was measured (days)",
)

# A day starts on the morning of its date and ends at 05:50 UTC on the next. Values found wrong are not published.
DWD = Described(
    "DWD",
    having("STATIONS_ID", "MESS_DATUM", "QN[_0-9]*|QUALITAETS_NIVEAU|eor|RSK?|R1"),
    gauge="stations_id",
    series=(
        *(Series(depth, "mess_datum", 1440, 29 + 50 / 60) for depth in ("rs", "rsk")),
        Series("r1", "mess_datum", 60),
        Series("rws_10", "mess_datum", 10),
    ),
)

# The hour at which the day ends differs between the countries that contribute, and the file does not give it.
ECAD = Described(
    "ECA&D",
    having("DATE", "SOUID|Q_RR"),
    gauge="staid",
    id_pattern=r"\(STAID: *([0-9]{1,9})\)",
    series=(Series("rr", "date", 1440, 24, "q_rr"),),
    unit="tenths_mm",
    codes={"1": "suspect", "9": "missing"},
    dry=("-1",),
)

# The climatological day ends at 06:00 UTC on the next date. C and L are days whose rain a later total holds.
ECCC = Described(
    "Environment and Climate Change Canada",
    having(r"Date/Time( \([A-Z]+\))?", r"(Total Precip|Precip\. Amount|Temp) Flag"),
    gauge="climate id",
    id_pattern=r"Climate Identifier (\w{7})",
    series=(
        *(Series("total precip (mm)", day, 1440, 30, "total precip flag") for day in ("year, month, day", "date/time")),
        *(Series("precip. amount (mm)", f"date/time ({on})", 60, 0, "precip. amount flag") for on in ("utc", "lst")),
    ),
    codes={"M": "missing", "^": "suspect", "A": "total", "F": "total", "C": "within a total", "L": "within a total"},
    place=("station name", "latitude (y)", "longitude (x)"),
)

# The water day is dated by the 09:00 GMT at which it starts.
ENVIRONMENT_AGENCY = Described(
    "Environment Agency",
    having("measure", "dateTime", "value", "qcode|completeness"),
    gauge="measure",
    id_pattern="([^/]+)-rainfall-t-",
    series=(
        Series("value", "datetime", 1440, 24, "quality", only="-rainfall-t-86400-mm"),
        Series("value", "datetime", 15, 0, "quality", only="-rainfall-t-900-mm"),
    ),
    codes={"Missing": "missing", "Suspect": "suspect", "Unchecked": "unchecked"},
    other_codes={"completeness": {"Incomplete": "suspect"}},
)

# A day runs from 06:00 UTC on its date.
METEO_FRANCE = Described(
    "Météo-France",
    having("NUM_POSTE", "AAAAMM[A-Z]*"),
    gauge="num_poste",
    digits=8,
    series=(
        Series("rr", "aaaammjj", 1440, 30, "qrr"),
        Series("rr1", "aaaammjjhh", 60, 0, "qrr1"),
        Series("rr", "aaaammjjhhmn", 6, 0, "qrr"),
    ),
    codes={"2": "suspect"},
    place=("nom_usuel", "lat", "lon", "alti"),
)


def _met_norway(station: str, time: str, rain: str, day: str, hour: str) -> Described:
    """Its download is in Norwegian or English. A day ends at 06:00 UTC on its date, and clocks are an hour ahead."""
    return Described(
        "MET Norway",
        having(station, re.escape(time)),
        gauge=station,
        series=(
            Series(f"{rain} (10 min)", time, 10, -1),
            Series(f"{rain} ({hour})", time, 60, -1),
            Series(f"{rain} ({day})", time, 1440, 6),
        ),
        dry=("-1",),
        date_order="day_first",
    )


DESCRIBED = (
    BOM,
    DWD,
    ECAD,
    ECCC,
    ENVIRONMENT_AGENCY,
    METEO_FRANCE,
    _met_norway("stasjon", "tid(norsk normaltid)", "nedbør", "døgn", "1 t"),
    _met_norway("station", "time(norwegian mean time)", "precipitation", "24 h", "1 h"),
)
