"""Feed damaged files to the readers: `python -m benchmarks.fuzz MINUTES [TARGET ...]`. It needs Linux.

Each target runs in a process of its own under a cap on memory. Every file must load, or be refused with a clear error
that leaves the store as it was, within a time limit. One that does not is kept in the folder fuzz-failures.
"""

import argparse
import hashlib
import json
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path

import rarerain
from rarerain._loading.jobs import Jobs
from rarerain._store.folder import Store
from tests.readers import layouts
from tests.readers.samples import OPTIONS, SAMPLES
from tests.readers.test_saved_files import GAUGES, MAXIMA, workbook, zipped

MEMORY_BYTES, MOST_SECONDS = 4 * 2**30, 90
FAILURES = Path("fuzz-failures")

AGENCIES = {
    "described": "bom dwd_daily ecad eccc eccc_hourly environment_agency met_norway meteo_france",
    "eccc_idf": "eccc_idf",
    "ecad_stations": "ecad_stations",
    "ghcn_online": "ghcn_online ghcn_older_order",
    "gsdr": "gsdr",
    "hidroweb": "hidroweb",
    "hobo": "hobo hobo_counts",
    "midas": "midas_daily midas_hourly",
    "noaa_hourly": "noaa_hourly",
    "swmm": "swmm",
}
TARGETS = ["across", "tables", *AGENCIES, "netcdf", "outlines_and_workbooks"]
JUNK = [
    *[
        "0",
        "1",
        "-1",
        "12",
        "13",
        "24",
        "29",
        "31",
        "32",
        "60",
        "366",
        "367",
        "999.99",
        "-9999",
        "1e308",
        "1e-320",
        "99999999999999999999",
        "0.000001",
        "nan",
        "inf",
    ],
    *[
        "NA",
        "T",
        "A",
        "a",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        "/",
        "-",
        ".",
        "'",
        "²",
        "é",
        "2",
        "4",
        "24:00",
        "00:00",
        "23:59:60",
        "0001-01-01",
        "9999-12-31",
        "1000",
        "9999",
        "1980/81",
    ],
    *["", " ", "\n", "\t", '"', "\0", "\u0663", "Year", "Total", "Jan", "Date", "Rain (mm/h)", "9999-12-31 23:59:59"],
]
MORE_OPTIONS = [
    *({"units": unit} for unit in ("mm", "in", "mm/h")),
    *({"step_hours": hours} for hours in (1 / 60, 1, 7, 24, 48)),
    *({"column": [entry]} for entry in ("depth=3", "date=2", "time=3", "gauge_id=1", "quality=4", "tips=3", "year=2")),
    *({name: True} for name in ("absent_is_dry", "cumulative")),
    {"tip_mm": 0.2},
    {"time_marks": "start"},
    {"timezone": "America/Sao_Paulo"},
    {"missing": ["0", "T"]},
    {"crs": "EPSG:27700"},
    {"gauge_id": "A"},
    {"duration_hours": 24},
]


def seeds(target: str, folder: Path) -> list[tuple[bytes, dict]]:
    if target in AGENCIES:
        return [(SAMPLES[name].encode(), OPTIONS.get(name, {})) for name in AGENCIES[target].split()]
    if target == "netcdf":
        shapes = "orthogonal", "time first", "incomplete", "contiguous", "indexed"
        rows = layouts.record("h", 6)
        return [(layouts.netcdf(folder / "n.nc", rows, shape, "NETCDF3_CLASSIC").read_bytes(), {}) for shape in shapes]
    if target == "outlines_and_workbooks":
        ring = [[8, 47], [8.1, 47], [8.1, 47.1], [8, 47]]
        outline = {
            "type": "Feature",
            "properties": {"name": "a"},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        return [(json.dumps(outline).encode(), {}), (workbook([line.split(",") for line in MAXIMA.split()]), {})]
    found = []
    for number, (layout, (step, options)) in enumerate(layouts.LAYOUTS.items()):
        if (target == "across") == ("across" in layout.__name__):
            style = layouts.Style(list(layouts.WORDS)[number % 5], layouts.SEPARATORS[number % 3])
            rows = layouts.record(step, 100 if target == "across" else 40, gauges=("A", "B"), missing=0)
            found.append((style.saved(layout(rows, style)), options))
    places = [GAUGES, "id,lat,lon\nA,+56:52:00,3 30 0 W\n", "id,easting,northing\nA,308653,776031\n"]
    return found + [(text.encode(), {"crs": "EPSG:27700"}) for text in places if target == "tables"]


def damaged(content: bytes, chance: random.Random) -> bytes:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice([name for name in members if re.search("sheet|Strings|styles", name)])
        return zipped(**members | {name: damaged(members[name], chance)})
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, junk, way = chance.randrange(len(content) + 1), chance.choice(JUNK).encode(), chance.random()
        lines, words = content.splitlines(keepends=True), list(re.finditer(rb"[-\w.]+", content))
        if content.startswith(b"CDF"):  # Lengths are kept, or nothing would get past the library.
            junk = chance.choice([junk, chance.randbytes(1), b"\xff\xff\xff\xff", b"\x7f\xf0"])
            content = content[:at] + junk + content[at + len(junk) :]
        elif way < 0.55 and words:
            word = chance.choice(words[: chance.choice([20, len(words)])])
            content = (
                content[: word.start()] + chance.choice([junk, junk, chance.choice(words)[0]]) + content[word.end() :]
            )
        elif way < 0.75 and lines:
            lines[chance.randrange(len(lines))] = chance.choice([b"", chance.choice(lines), 3 * chance.choice(lines)])
            content = b"".join(lines)
        else:
            content = content[:at] if way > 0.96 else content[:at] + junk + content[at + chance.choice([0, 1, 9]) :]
    return content


def attempt(path: Path, options: dict, store: Store, whole: bool) -> str:
    """Reading alone is a hundred times quicker than loading."""
    before = store.current(), sorted(store.series.glob("*"))
    try:
        for given in Jobs(store, options).inputs([path]):
            for _ in given.batches:
                pass
        if whole:
            rarerain.load(path, store=store.root, **options)
            rarerain.connect(store.root).sql("select count(*) from rainfall, annual_maxima limit 1").fetchall()
    except (rarerain.InputError, rarerain.ArgumentError):
        assert (store.current(), sorted(store.series.glob("*"))) == before, "a refused load changed the store"
        return "refused"
    return "loaded" if whole else "read"


def fuzz(target: str, minutes: float, seed: int) -> int:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    warnings.simplefilter("error", RuntimeWarning)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    chance, outcomes, causes = random.Random(f"{target} {seed}"), Counter[str](), set[str]()
    with tempfile.TemporaryDirectory() as name:
        folder, start, loading = Path(name), time.monotonic(), 0.0
        corpus = seeds(target, folder)
        while (now := time.monotonic()) < start + 60 * minutes:
            content, options = chance.choice(corpus)
            content, options = damaged(content, chance), options | chance.choice([{}, {}, chance.choice(MORE_OPTIONS)])
            (path := folder / "file").write_bytes(content)
            store, whole = Store(folder / f"store-{outcomes['loaded'] // 5}"), loading < (now - start) / 2
            signal.alarm(MOST_SECONDS)
            try:
                outcomes[attempt(path, options, store, whole)] += 1
            except (Exception, KeyboardInterrupt) as error:
                outcomes["failed"] += 1
                if (cause := f"{type(error)} {traceback.extract_tb(error.__traceback__)[-1]}") not in causes:
                    causes.add(cause)
                    _keep(target, content, options)
            signal.alarm(0)
            loading += (time.monotonic() - now) * whole
    print(f"{target}: {dict(outcomes)} in {time.process_time() / 60:.1f} minutes of processor time", flush=True)
    return outcomes["failed"]


def _keep(target: str, content: bytes, options: dict) -> None:
    FAILURES.mkdir(exist_ok=True)
    path = FAILURES / f"{target}-{hashlib.sha256(content).hexdigest()[:8]}"
    path.write_bytes(content)
    path.with_suffix(".log").write_text(f"{options}\n{traceback.format_exc()}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minutes", type=float, help="for each target")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"any of: {', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=2)
    asked = parser.parse_args()
    if len(asked.targets) == 1:
        return min(fuzz(asked.targets[0], asked.minutes, asked.seed), 1)

    def apart(target: str) -> int:
        code = subprocess.call(
            [sys.executable, "-m", __spec__.name, str(asked.minutes), target, f"--seed={asked.seed}"]
        )
        if code < 0:
            print(f"{target}: the process died of signal {-code}", flush=True)
        return abs(code)

    with ThreadPoolExecutor(asked.processes) as pool:
        return max(pool.map(apart, asked.targets or TARGETS))


if __name__ == "__main__":
    sys.exit(main())
