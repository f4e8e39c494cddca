"""Which reader reads what, and the files inside folders, zip files and workbooks."""

import hashlib
import os
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import Any

from rarerain._errors import UnrecognisedError
from rarerain._readers import geojson, netcdf, outlines, warming
from rarerain._readers.agencies import AGENCIES, AGENCY_TABLES
from rarerain._readers.cells import Grid
from rarerain._readers.columnar import frame_grid, grid_checksum, parquet_grid
from rarerain._readers.delimited import delimited_grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import header_in
from rarerain._readers.source import Source
from rarerain._readers.table import read_table
from rarerain._readers.text import opening_text
from rarerain._readers.workbook import sheet_grid, sheet_names

MAX_MEMBERS = 100_000
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_DATA_SUFFIXES = (".csv", ".tsv", ".dly", ".parquet", ".xlsx", ".xls", ".gz", ".geojson", ".gpkg", ".shp")
_DOCUMENT_SUFFIXES = (".pdf", ".htm", ".html", ".md", ".docx", ".png", ".jpg", ".xml")
_STORE_MARK = "rarerain.toml"
_STORE_PARTS = (
    "rarerain.toml profiles.toml current.json writer.lock writer.txt snapshots series feeds plans inbox airflow "
    "downloads"
)
UNFINISHED_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".filepart")

NewJob = Callable[[str], Job]


@dataclass(frozen=True)
class Input:
    """One thing to load. Nothing is parsed until `batches` is drawn on."""

    job: Job
    checksum: Callable[[], str]
    batches: Iterator[Batch]
    may_be_notes: bool = False
    """It came among other files, so it is passed over if it is nothing that we recognise."""


def inputs_of(given: Any, new_job: NewJob, position: int) -> Iterator[Input]:
    """All that one argument of `load` holds: a data frame, or each file and sheet under a path."""
    if not isinstance(given, str | os.PathLike):
        job = new_job(f"data frame {position}")
        grid = frame_grid(given, job)
        yield Input(job, lambda: grid_checksum(grid), _read_grid(grid, job))
    elif Path(given).is_dir():
        files = [path.relative_to(given) for path in sorted(Path(given).rglob("*")) if path.is_file()]
        is_data = _data_among(files)
        yield from _together([Source.of_file(Path(given) / path) for path in files if is_data(path)], new_job, False)
    elif Path(given).suffix.lower() == ".shp":
        near = [path for path in Path(given).parent.glob("*") if path.stem == Path(given).stem]
        beside = [Source.of_file(path) for path in near if path.suffix.lower() in outlines.SIDE_SUFFIXES]
        yield from _together([Source.of_file(Path(given)), *beside], new_job, in_zip=False)
    else:
        yield from _of_source(Source.of_file(Path(given)), new_job, in_zip=False)


def _together(sources: Sequence[Source], new_job: NewJob, in_zip: bool) -> Iterator[Input]:
    """The files of a folder or an archive, of which several may make up one Shapefile."""
    stems = {source.name[:-4] for source in sources if source.name.lower().endswith(".shp")}
    for source in sources:
        stem, suffix = source.name[:-4], source.name[-4:].lower()
        if suffix == ".shp" and source.head.startswith(outlines.SHAPEFILE_MARK):
            beside = [
                one for one in sources if one.name[:-4] == stem and one.name[-4:].lower() in outlines.SIDE_SUFFIXES
            ]
            job, sums = new_job(source.name), " ".join(sorted(part.checksum for part in (source, *beside)))
            yield Input(job, hashlib.sha256(sums.encode()).hexdigest, outlines.read(source, job, beside))
        elif stem not in stems or suffix not in (*outlines.SIDE_SUFFIXES, *outlines.INDEX_SUFFIXES):
            yield from _among_others(source, new_job, in_zip)


def _among_others(source: Source, new_job: NewJob, in_zip: bool) -> Iterator[Input]:
    if source.name.lower().endswith(_DOCUMENT_SUFFIXES):
        return
    if source.name.lower().endswith(UNFINISHED_SUFFIXES):
        raise source.error("its name says that it has not finished arriving. Wait for it, or remove it.")
    for found in _of_source(source, new_job, in_zip):
        yield found if source.name.lower().endswith(_DATA_SUFFIXES) else replace(found, may_be_notes=True)


def _of_source(source: Source, new_job: NewJob, in_zip: bool) -> Iterator[Input]:
    if not source.head.startswith(_ZIP_MARKS):
        job = new_job(source.name)
        yield Input(job, lambda: source.checksum, _read_file(source, job))
        return
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if len(members) > MAX_MEMBERS:
            raise source.error(f"it holds more than the limit of {MAX_MEMBERS:,} files. Split it.")
        source.check_size(sum(member.file_size for member in members))
        if "xl/workbook.xml" in archive.namelist():
            yield from _sheets(source, new_job)
        elif in_zip:
            raise source.error("this is a zip file inside another. Unpack the outer one first.")
        elif any(member.flag_bits & 1 for member in members):
            raise source.error("the zip file has a password. Unpack it first.")
        else:
            is_data = _data_among([PurePosixPath(member.filename) for member in members])
            inner = [
                Source(f"{source.name}/{member.filename}", member.compress_size, partial(archive.open, member))
                for member in sorted(members, key=lambda member: member.filename)
                if is_data(PurePosixPath(member.filename))
            ]
            yield from _together(inner, new_job, in_zip=True)


def _sheets(source: Source, new_job: NewJob) -> Iterator[Input]:
    names, chosen = sheet_names(source), new_job(source.name).options.sheet
    if chosen and chosen not in names:
        raise source.error(f"there is no sheet {chosen!r}. Its sheets are {', '.join(names)}.")
    for name in [chosen] if chosen else names:
        job = new_job(f"{source.name} [{name}]" if len(names) > 1 else source.name)
        job.understood["format"], job.line_word = "Excel workbook", "row"
        checksum = hashlib.sha256(f"{source.checksum} {name}".encode()).hexdigest
        yield Input(
            job, checksum, _read_grid(sheet_grid(source, name), job), may_be_notes=len(names) > 1 and not chosen
        )


def _read_file(source: Source, job: Job) -> Iterator[Batch]:
    if source.head.startswith(_OLD_EXCEL_MARK):
        raise job.error("this is an old or locked Office file. Save it as .xlsx or CSV.", kind=UnrecognisedError)
    if source.head.startswith(b"PAR1"):
        yield from _read_grid(parquet_grid(source, job), job)
        return
    if source.head.startswith((outlines.GEOPACKAGE_MARK, outlines.SHAPEFILE_MARK)):
        yield from outlines.read(source, job)
        return
    if source.head.startswith(netcdf.MARKS):
        yield from netcdf.read(source, job)
        return
    opening = opening_text(source)
    agency = next((agency for agency in (geojson, *AGENCIES) if agency.recognises(opening)), None)
    if agency:
        job.understood["format"], job.times_are_utc = agency.NAME, True
        yield from agency.read(source, job)
    else:
        yield from _read_grid(delimited_grid(source, job), job)


def _read_grid(grid: Grid, job: Job) -> Iterator[Batch]:
    first = next(grid.read(), None)
    if first and header_in(first, warming.HEADER):
        job.understood["format"] = warming.NAME
        yield from warming.read(grid, job)
        return
    for agency in AGENCY_TABLES:
        if first and (header := header_in(first, agency.HEADER)):
            if any(role == "depth" and name.lower() in header[1] for role, name in job.options.columns):
                job.note(
                    f"As --column names its rain, it was read as a plain table, without the rules of {agency.NAME}."
                )
                break
            job.understood["format"], job.times_are_utc = agency.NAME, True
            yield from agency.read(grid, job)
            return
    yield from read_table(grid, first, job)


def _data_among(files: Sequence[PurePath]) -> Callable[[PurePath], bool]:
    """A test that leaves out hidden files and those of any store, which hold withdrawn and derived values."""
    of_stores = {path.parent / part for path in files if path.name == _STORE_MARK for part in _STORE_PARTS.split()}

    def is_data(path: PurePath) -> bool:
        hidden = any(part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in path.parts)
        return not hidden and of_stores.isdisjoint([path, *path.parents])

    return is_data
