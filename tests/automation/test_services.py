"""The systemd units in deploy/. test_airflow.py starts Airflow by its unit's command."""

import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.services import UNITS, free_port, is_listening, require, running, unit_command
from tests.support import wait_for, write


@pytest.mark.service
def test_systemd_finds_no_fault_in_the_units():
    analyze = require(shutil.which("systemd-analyze"), "systemd")
    here = str(Path(sys.executable).parent)
    units = [
        write(unit.name, unit.read_text().replace("/opt/rarerain/bin", here)).resolve() for unit in UNITS.iterdir()
    ]
    checked = subprocess.run([analyze, "verify", *units], capture_output=True, text=True)
    assert (checked.returncode, [line for line in checked.stderr.splitlines() if "rarerain-" in line]) == (0, [])


def test_the_servers_unit_serves_and_stops_on_a_signal(tended):
    port = free_port()
    with running(*unit_command("serve", port), log="serve.log"):
        wait_for(lambda: is_listening(port), "the server")
        assert httpx.get(f"http://127.0.0.1:{port}/health", trust_env=False, timeout=60).json()["status"] == "ok"
    assert (is_listening(port), "Traceback" in Path("serve.log").read_text()) == (False, False)
