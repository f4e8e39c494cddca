"""The GHCN-Daily gauges round a place."""

import hashlib
import logging
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import httpx
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock

from rarerain._arrivals import held
from rarerain._arrivals.folders import inbox_lock
from rarerain._errors import ArgumentError, InputError, RarerainError
from rarerain._fetching.downloads import Downloads
from rarerain._loading.account import HeldError
from rarerain._loading.ledger import LoadReport
from rarerain._loading.load import load_inputs
from rarerain._readers.agencies import ghcn_stations
from rarerain._readers.job import Job
from rarerain._readers.options import ReadOptions
from rarerain._readers.source import Source
from rarerain._settings import FetchSettings, YearSettings
from rarerain._sql import scalar
from rarerain._statistics.spatial.sphere import locate, unit_vectors, within
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import open_snapshot

NOAA = "https://www.ncei.noaa.gov/pub/data/ghcn/daily"
_STATION_FILES = ("by_station/{}.csv.gz", "all/{}.dly", "csv.gz/by_station/{}.csv.gz", "csv/by_station/{}.csv")
"""NOAA's own server has the first two, and its open-data bucket the others."""
_log = logging.getLogger("rarerain")


@dataclass(frozen=True)
class FetchReport:
    """What one fetch downloaded, and what became of it.

    - `stations` counts the stations that were asked for.
    - `files_downloaded` counts the files that were new or had changed, including the lists of stations.
    - `loads` holds a `LoadReport` for the stations and for each new file. It is empty if the downloads were held.
    - `skipped` says why each station that could not be loaded was left out.
    - `held` is the name of the folder in `inbox/held` where the downloads wait, or `None` if they do not.
    - `warnings` gathers the notes of the loads.
    """

    stations: int
    files_downloaded: int
    loads: tuple[LoadReport, ...]
    skipped: tuple[str, ...]
    held: str | None = None

    @property
    def warnings(self) -> list[str]:
        """The notes of the loads, such as what they set aside."""
        return [f"{load.file_name}: {note}" for load in self.loads for note in load.notes]


def fetch_ghcn(
    latitude: float,
    longitude: float,
    radius_km: float,
    *,
    min_years: int = 10,
    mirror: str | None = None,
    hold: bool = True,
    store: StorePath = None,
) -> FetchReport:
    """Download and load the daily rainfall round a place, from NOAA's Global Historical Climatology Network.

    The downloads are kept in the store. A later call carries on after a failure, and fetches only what has changed. A
    station whose file is missing or faulty is left out, and the rest are loaded.

    - `latitude` and `longitude` give the place, in WGS84 degrees.
    - `radius_km` is how far from it to take stations, in kilometres.
    - `min_years` leaves out stations whose rainfall spans fewer years, if the server has an inventory.
    - `mirror` is the URL of a folder that holds `ghcnd-stations.txt`. By default it is the setting `fetch.mirror`, or
      else NOAA's own server.
    - `hold` has the downloads tried as the inbox would try them, if the store has maxima already. If they raise grave
      doubts or would move the estimates far, they then wait for `approve`.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `FetchReport`. It raises `ArgumentError` if the place, the radius or the URL is wrong. It raises
    `RarerainError` if the server cannot be reached, or if no station can be fetched.

    Example:
        >>> report = rarerain.fetch_ghcn(42.65, -73.75, radius_km=50, store="albany")
        >>> print(f"Fetched {report.stations} stations.")
        Fetched ... stations.
    """
    FetchSettings().changed({"latitude": float(latitude), "longitude": float(longitude), "radius_km": float(radius_km)})
    folder = Store.at(store)
    base_url = _checked_url(mirror or folder.settings().fetch.mirror or NOAA)
    cache = folder.root / "downloads" / f"ghcn-{hashlib.sha256(base_url.encode()).hexdigest()[:8]}"
    cache.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / ".lock"), httpx.Client(follow_redirects=True, timeout=60) as client:
        downloads = Downloads(client, base_url, cache)
        stations = _stations(downloads, latitude, longitude, radius_km, min_years)
        ids = stations["gauge_id"].to_pylist()
        _log.info("Fetching %d stations.", len(ids))
        with ThreadPoolExecutor(4) as pool:
            found = dict(zip(ids, pool.map(_fetcher(downloads), ids), strict=True))
        skipped = [_why_lacking(gauge_id, downloads) for gauge_id, path in found.items() if path is None]
        if len(skipped) == len(ids):
            raise _nothing_fetched(skipped[0])
        files = _not_yet_seen(folder, [path for path in found.values() if path], hold)
        gated = hold and _has_maxima(folder)
        while True:
            try:
                loads = load_inputs([stations, *files], folder, "pass over", gated=gated)
                return FetchReport(len(ids), len(downloads.downloaded), tuple(loads), tuple(skipped))
            except HeldError as stopped:
                name = _hold(folder, stations, files, stopped)
                return FetchReport(len(ids), len(downloads.downloaded), (), tuple(skipped), name)
            except InputError as error:  # One station's fault must not keep out the rest.
                refused = [path for path in files if str(path) in error.files]
                if not refused:
                    raise
                skipped.append(str(error).partition("\n\n")[0])
                files = [path for path in files if path not in refused]
                for path in refused:
                    path.unlink()
                if not any(path and path.exists() for path in found.values()):
                    raise _nothing_fetched(skipped[-1]) from None


def _why_lacking(gauge_id: str, downloads: Downloads) -> str:
    is_refused = any(layout.format(gauge_id) in downloads.refused for layout in _STATION_FILES)
    return f"{gauge_id}: the server {'refused its file, or has none' if is_refused else 'has no file for it'}."


def _nothing_fetched(example: str) -> RarerainError:
    folders = ", ".join(layout.rpartition("/")[0] for layout in _STATION_FILES)
    return RarerainError(
        f"No station's readings could be fetched. For example, {example} Name a --mirror that has one of the folders "
        f"{folders}."
    )


def _checked_url(url: str) -> str:
    try:
        if httpx.URL(url).scheme in ("http", "https") and httpx.URL(url).host:
            return url.rstrip("/")
    except httpx.InvalidURL:
        pass
    raise ArgumentError("mirror must be an http or https URL of the folder that holds ghcnd-stations.txt.")


def _stations(downloads: Downloads, latitude: float, longitude: float, radius_km: float, min_years: int) -> pa.Table:
    path = downloads.get("ghcnd-stations.txt")
    if path is None:
        fault = "refused" if downloads.refused else "has no"
        raise RarerainError(
            f"The server {fault} ghcnd-stations.txt. Give --mirror the URL of the folder that holds it."
        )
    source = Source.of_file(path)
    tables = [batch.table for batch in ghcn_stations.read(source, Job(source.name, ReadOptions(), YearSettings()))]
    if not tables:
        raise source.error("the list of stations is empty. Try another --mirror.")
    everywhere = pa.concat_tables(tables).drop_columns(["line", "incidental", "mean_annual_mm"])
    locations = locate(everywhere["latitude"].to_numpy(), everywhere["longitude"].to_numpy())
    near = everywhere.take(within(locations, unit_vectors([latitude], [longitude])[0], float(radius_km)).indices)  # type: ignore[arg-type]
    if len(near) and (inventory := downloads.get("ghcnd-inventory.txt")):
        with inventory.open(encoding="latin-1") as lines:
            spans = (
                words
                for line in lines
                if "PRCP" in line and (words := line.split())[-1].isdecimal() and words[-2].isdecimal()
            )
            long_enough = {words[0] for words in spans if int(words[-1]) - int(words[-2]) + 1 >= min_years}
        near = near.filter([gauge_id in long_enough for gauge_id in near["gauge_id"].to_pylist()])
    if not len(near):
        raise RarerainError(
            f"No station within {radius_km:g} km has {min_years} years of rainfall. Raise --radius-km (radius_km)."
        )
    return near


def _fetcher(downloads: Downloads) -> Callable[[str], Path | None]:
    def fetch(gauge_id: str) -> Path | None:
        return next((path for layout in _STATION_FILES if (path := downloads.get(layout.format(gauge_id)))), None)

    return fetch


def _has_maxima(store: Store) -> bool:
    return bool(store.current() and scalar(open_snapshot(store).connection, "select count(*) from annual_maxima"))


def _hold(store: Store, stations: pa.Table, files: list[Path], stopped: HeldError) -> str | None:
    """Put copies in inbox/held, unless all that is new is a list of stations that has been asked about."""
    with inbox_lock(store) as inbox, tempfile.TemporaryDirectory(prefix=".fetched-", dir=inbox) as scratch:
        if set(stopped.checksums) <= set[str]().union(*held.turned_away(store, open_snapshot(store).connection)):
            return None
        batch = Path(scratch) / f"ghcn-{datetime.now(UTC):%Y-%m-%d}"
        batch.mkdir()
        pq.write_table(stations, batch / "stations.parquet")
        for path in files:
            shutil.copyfile(path, batch / path.name)
        return held.hold(inbox, batch, stopped).name


def _not_yet_seen(store: Store, paths: list[Path], heeding_holds: bool) -> list[Path]:
    """By checksum, so that files are neither parsed for nothing nor lost to a crash before their load."""
    seen = set[str]()
    if store.current():
        connection = open_snapshot(store).connection
        seen.update(scalar(connection, "select list(checksum) from loads") or [])
        seen.update(*held.turned_away(store, connection) if heeding_holds else ())

    def is_new(path: Path) -> bool:
        try:
            return Source.of_file(path).checksum not in seen
        except InputError:
            return True

    return [path for path in paths if is_new(path)]
