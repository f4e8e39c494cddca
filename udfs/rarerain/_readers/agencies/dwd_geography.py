"""The `Metadaten_Geographie` file in a DWD download. Its last row is where the station stood last."""

import re
from collections.abc import Iterator

from rarerain._errors import UnrecognisedError
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import gauge_at, named_rows
from rarerain._readers.source import Source
from rarerain._readers.text import opening_text

NAME = "DWD station history"
_HEADER = r" *Stations_id;Stationshoehe;Geogr\.Breite;Geogr\.Laenge;"
_OTHER_METADATA = r" *Stations_id[; ].*von_datum"


def recognises(opening: str) -> bool:
    """Whether this is any of DWD's files of metadata, so that the others are not taken for tables of rain."""
    return bool(re.match(f"{_HEADER}|{_OTHER_METADATA}", opening, re.IGNORECASE))


def read(source: Source, job: Job) -> Iterator[Batch]:
    """One gauge, from the last row. DWD's other files of metadata are refused as not being data."""
    if not re.match(_HEADER, opening_text(source), re.IGNORECASE):
        raise job.error(
            "this DWD file describes a station, but is not its Metadaten_Geographie.", kind=UnrecognisedError
        )
    for table in list(named_rows(source, job, _HEADER, ";"))[-1:]:
        columns = "stations_id", "stationsname", "geogr.breite", "geogr.laenge", "stationshoehe"
        yield gauge_at(
            job, int(table.rows.lines[-1]), *(table.rows.column(table.at(name))[-1].as_py() for name in columns)
        )
