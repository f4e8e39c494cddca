"""The wait for the first answer after an install, beside that of the first release."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Figure, in_turns, ratio, seconds

RELEASED = "868d240"
PROJECT = Path(__file__).parents[1]
QUESTION = ("estimate", "--lat", 45, "--lon", 10, "--format", "csv")


def released_package(folder: Path) -> Path:
    """A folder for PYTHONPATH, laid out as the release's wheel was."""
    archive = subprocess.check_output(["git", "archive", RELEASED, "udfs", "sql", "dags"], cwd=PROJECT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for name in ("sql", "dags"):
        shutil.move(folder / name, folder / "udfs" / "rarerain")
    return folder / "udfs"


def write_simulated_gauges(folder: Path) -> list[Path]:
    import numpy as np
    import pandas as pd

    random, names = np.random.default_rng(0), [f"S{number}" for number in range(300)]
    places = {"latitude": random.uniform(44, 46, len(names)), "longitude": random.uniform(9, 11, len(names))}
    maxima = pd.MultiIndex.from_product([names, range(1970, 2020)], names=["gauge_id", "water_year"]).to_frame()
    pd.DataFrame({"gauge_id": names} | places).to_csv(folder / "gauges.csv", index=False)
    maxima.assign(duration_hours=24, depth_mm=random.gumbel(60, 15, len(maxima)).round(1)).to_csv(
        folder / "maxima.csv", index=False
    )
    return [folder / "gauges.csv", folder / "maxima.csv"]


def command(environment: dict[str, str], *words: object) -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        subprocess.run(
            [sys.executable, "-P", "-m", "rarerain", *map(str, words)],
            env=os.environ | environment | {"NUMBA_CACHE_DIR": empty_cache},
            check=True,
            capture_output=True,
        )


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = write_simulated_gauges(folder)
        then = {"RARERAIN_STORE": str(folder / "then"), "PYTHONPATH": str(released_package(folder))}
        now = {"RARERAIN_STORE": str(folder / "now")}
        for environment in (then, now):
            command(environment, "load", *files)
        before, after = in_turns(*(partial(seconds, partial(command, own, *QUESTION)) for own in (then, now)), rounds=3)
    yield ratio(
        "The first answer after an install, against the first release's", after, before, "times as long", at_most=0.5
    )
