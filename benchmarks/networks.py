"""The networks that benchmarks run on: real ones where they are at hand, else simulated ones of their size."""

import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import rarerain

DATA = Path(os.environ.get("RARERAIN_DATA") or Path(__file__).parents[2] / "shared" / "data")
_SCRATCH = tempfile.TemporaryDirectory(prefix="rarerain-benchmarks-")


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=_SCRATCH.name))


def copy_of(store: Path) -> Path:
    return shutil.copytree(store, new_folder() / "store")


def simulated_store(**how: object) -> Path:
    network, store = rarerain.simulate_network(**how), new_folder()
    rarerain.load(network.gauges, network.annual_maxima, store=store)
    return store


@cache
def continent() -> Path:
    if not (DATA / "australia").is_dir():
        print("(The Australian records are absent, so a simulated network of that size stands in.)")
        return simulated_store(gauges=8757, years=80, radius_km=950, latitude=-30, longitude=145, durations_hours=[24])
    return real_store("australia")


@cache
def real_store(name: str) -> Path:
    store = new_folder()
    rarerain.load(*(DATA / name).iterdir(), store=store)
    return store
