"""A real Airflow on this machine, listening on loopback alone.

`airflow standalone` would open its log servers on every interface, so the parts are started one by one.
"""

import logging
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

from rarerain._arrivals.folders import inbox_of
from rarerain._automation.pruning import prune
from rarerain._errors import RarerainError
from rarerain._files import write_text
from rarerain._store.folder import Store
from rarerain._store.writing import init

_log = logging.getLogger("rarerain")
_HOST = "127.0.0.1"
_PRUNE_SECONDS = 6 * 3600
_DAG_FILE = '''"""Rarerain's Airflow DAGs."""

from rarerain.dags.approval import rarerain_approval
from rarerain.dags.fetch import rarerain_fetch
from rarerain.dags.inbox import rarerain_inbox
from rarerain.dags.refit import rarerain_refit
'''


def run_airflow(store: Store, port: int, keep_days: float) -> None:
    """Start Airflow's parts and watch them, until one stops or we are interrupted. All are then ended."""
    if find_spec("airflow") is None:
        raise RarerainError('Airflow is not installed. In the Rarerain checkout, run: pip install ".[airflow]"')
    if _is_listening(port):
        raise RarerainError(f"Port {port} is in use. Choose another with --port.")
    init(store.root)
    environment = airflow_environment(store, port)
    logs = Path(environment["AIRFLOW_HOME"]) / "logs"
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:

        def start(*words: str) -> subprocess.Popen[bytes]:
            log = stack.enter_context((logs / f"{words[0]}.log").open("ab"))
            command = [sys.executable, "-m", "airflow", *words]
            part = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
            )
            stack.callback(_stop, part)
            return part

        _log.info("Starting Airflow. Its logs are in %s.", logs)
        if start("db", "migrate").wait():
            raise RarerainError(f"Airflow could not prepare its database. See {logs / 'db.log'}.")
        parts = {"api-server": start("api-server", "--host", _HOST, "--port", str(port))}
        while not _is_listening(port):
            _watch(parts, logs)
        parts |= {"dag-processor": start("dag-processor"), "scheduler": start("scheduler", "--skip-serve-logs")}
        _log.info(
            "Airflow is at http://%s:%d. The password of `admin` is in %s.", _HOST, port, logs.parent / "passwords.json"
        )
        _log.info("Drop files into %s. Ctrl-C stops it.", inbox_of(store))
        while True:
            prune(environment, keep_days)
            due = time.monotonic() + _PRUNE_SECONDS
            while time.monotonic() < due:
                _watch(parts, logs)


def airflow_environment(store: Store, port: int) -> dict[str, str]:
    """Prepare Airflow's home in the store. AIRFLOW__ variables that are already set are respected."""
    home = store.root / "airflow"
    home.mkdir(mode=0o700, exist_ok=True)
    for folder in ("dags", "logs"):
        (home / folder).mkdir(exist_ok=True)
    write_text(home / "dags" / "rarerain_dags.py", _DAG_FILE)
    if not (home / "airflow.cfg").exists():  # Airflow's own would name paths, which break when the store moves.
        keys = f"[api]\nsecret_key = {secrets.token_hex(32)}\n\n[api_auth]\njwt_secret = {secrets.token_hex(64)}\n"
        write_text(home / "airflow.cfg", f"[core]\nload_examples = False\nparallelism = 2\nfernet_key =\n\n{keys}")
    address = f"http://{_HOST}:{port}"
    return {
        "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(home / "passwords.json"),
        "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "False",
        # A task that has ended can keep its slot for this many seconds. Airflow's five would idle half of the time.
        "AIRFLOW__WORKERS__MIN_HEARTBEAT_INTERVAL": "1",
        **os.environ,
        "AIRFLOW_HOME": str(home),
        "AIRFLOW__API__BASE_URL": address,
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{address}/execution/",
        "RARERAIN_STORE": str(store.root),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
        "no_proxy": ",".join(filter(None, [_HOST, os.environ.get("no_proxy") or os.environ.get("NO_PROXY")])),
    }


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _watch(parts: dict[str, subprocess.Popen[bytes]], logs: Path) -> None:
    time.sleep(0.5)
    for name, part in parts.items():
        if part.poll() is not None:
            raise RarerainError(f"Airflow's {name} stopped. See {logs / f'{name}.log'}.")


def _stop(part: subprocess.Popen[bytes]) -> None:
    """Ask it to stop, then end whatever is left of the process group that it leads."""
    if part.poll() is None:
        part.terminate()
        with suppress(subprocess.TimeoutExpired):
            part.wait(10)
        with suppress(ProcessLookupError):
            os.killpg(part.pid, signal.SIGKILL)
        part.wait()
