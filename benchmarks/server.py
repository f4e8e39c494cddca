"""The server under 32 readers while new snapshots are published, and the cost of a stored estimate."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from threading import Event

import httpx
import psutil
import pyarrow as pa
import pyarrow.parquet as pq

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of
from rarerain._store.folder import Store

CLIENTS, SECONDS, PUBLISHES = 32, 60, 3
API = "/api/v1/design-rainfall"
ONE_MAXIMUM = (
    "select gauge_id, water_year, duration_hours, depth_mm * 1.5 as depth_mm from annual_maxima order by all limit 1"
)
CHECKSUM = "select sum(depth_mm) from design_rainfall where return_period = 100"


@contextmanager
def serving(store: Path) -> Iterator[tuple[str, psutil.Process]]:
    command = [sys.executable, "-m", "rarerain", "serve", "--port", "0", "--store", str(store)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://[\d.]+:\d+", server.stderr.readline())[0], psutil.Process(server.pid)
        finally:
            server.terminate()


def run() -> Iterator[Figure]:
    store = copy_of(continent())
    rarerain.refit(store)
    places = (
        rarerain.connect(store)
        .sql("select distinct latitude, longitude from design_rainfall order by all")
        .fetchall()[::20]
    )
    sites = [f"{API}?latitude={north}&longitude={east}" for north, east in places]
    checksums = {}

    def note_checksum() -> None:
        number = Store.at(store).current()
        checksums[number] = rarerain.connect(store).sql(CHECKSUM).fetchall()[0][0]

    with serving(store) as (address, process), httpx.Client(base_url=address, trust_env=False) as client:
        assert client.get(sites[0]).json()["source"] == "stored"
        stored, health = in_turns(
            *(
                lambda urls=urls: seconds(lambda: list(map(client.get, urls)))
                for urls in (sites, ["/health"] * len(sites))
            )
        )
        yield ratio("A stored site's estimate, against the health route", stored, health, "times as long", at_most=10)

        note_checksum()
        start, peak, finished = time.monotonic(), 0, Event()
        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            readers = [pool.submit(_read, address, sites[at::CLIENTS], finished) for at in range(CLIENTS)]
            writer = pool.submit(_publish, store, start, note_checksum)
            until = start + SECONDS
            while not all(reader.done() for reader in readers):
                until = until if writer.done() else max(until, time.monotonic() + 5)
                if time.monotonic() > until:
                    finished.set()
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.05)
            writer.result()
    answers = [answer for reader in readers for answer in reader.result()]
    sums = [(number, total) for _, number, total in answers if total is not None]
    mixed = sum(abs(total - checksums[number]) > 1e-4 for number, total in sums)
    detail = f"{len(answers):,} requests, which saw {len({round(total, 4) for _, total in sums})} sets of estimates"
    yield Figure(
        f"{CLIENTS} clients for {until - start:.0f} s",
        [sum(status != 200 for status, *_ in answers)],
        "errors",
        at_most=0,
        detail=detail,
    )
    yield Figure("Feeds that differ from the snapshot they name", [mixed], f"of {len(sums):,}", at_most=0)
    yield Figure("The server's memory", [peak / 2**30], "GB", at_most=1)


def _publish(store: Path, start: float, note_checksum) -> None:
    for turn in range(PUBLISHES):
        time.sleep(max(0, start + 2 + turn * SECONDS / (PUBLISHES + 1) - time.monotonic()))
        rarerain.load(rarerain.connect(store).sql(ONE_MAXIMUM).to_arrow_table(), store=store)
        note_checksum()
        subprocess.run([sys.executable, "-m", "rarerain", "refit", "--store", store], check=True, capture_output=True)
        note_checksum()


def _read(address: str, sites: list[str], finished: Event) -> list[tuple[int, int, float | None]]:
    feeds = ["/feeds/design_rainfall.parquet?return_period=100", "/feeds/design_rainfall.csv", "/feeds/gauges.geojson"]
    answers, urls = [], cycle(url for site in sites for url in (site, *feeds))
    with httpx.Client(base_url=address, timeout=SECONDS, trust_env=False) as client:
        while not finished.is_set():
            response, total = client.get(url := next(urls)), None
            if response.is_success and "parquet" in url:
                total = pq.read_table(pa.BufferReader(response.content))["depth_mm"].to_pandas().sum()
            answers.append((response.status_code, int(response.headers.get("x-rarerain-snapshot", 0)), total))
    return answers
