"""Keeping a local Airflow's logs and metadata from growing for ever."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

_LARGEST_LOG_BYTES = 10 * 2**20


def prune(environment: Mapping[str, str], keep_days: float) -> None:
    """Delete the logs and the records of runs that are over `keep_days` old."""
    logs, before = Path(environment["AIRFLOW_HOME"]) / "logs", time.time() - 86400 * keep_days
    prune_logs(logs, before)
    # Tasks cannot reach Airflow's database, so no DAG could do this.
    when = f"{datetime.fromtimestamp(before, UTC):%Y-%m-%d %H:%M:%S}+00:00"
    command = [sys.executable, "-m", "airflow", "db", "clean", "--clean-before-timestamp", when, "--skip-archive", "-y"]
    with (logs / "db.log").open("ab") as log:
        subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log, check=False)


def prune_logs(logs: Path, before: float) -> None:
    """Delete the tasks' old logs. The logs of Airflow's own parts stay open, so a long one is copied and emptied."""
    for folder, _, names in os.walk(logs, topdown=False):
        with suppress(OSError):
            was_idle = Path(folder).stat().st_mtime < before
            for path in (Path(folder, name) for name in names):
                if path.parent != logs and path.lstat().st_mtime < before:
                    path.unlink()
                elif path.suffix == ".log" and path.parent == logs and path.stat().st_size > _LARGEST_LOG_BYTES:
                    shutil.copyfile(path, path.with_suffix(".log.1"))
                    os.truncate(path, 0)
            if was_idle and Path(folder) != logs:
                Path(folder).rmdir()
