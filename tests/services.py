"""Real servers on loopback, started and stopped by the tests that need them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support import wait_for

UNITS = Path(__file__).parents[1] / "deploy"


def unit_command(name, port):
    """What a systemd unit starts, with this environment's program and another port."""
    _, *words, _ = re.search("^ExecStart=(.*)", (UNITS / f"rarerain-{name}.service").read_text(), re.MULTILINE)[
        1
    ].split()
    return Path(sys.executable).with_name("rarerain"), *words, port


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("RARERAIN_REQUIRE_SERVICES") == "1" else pytest.skip)(f"needs {what}")
    return present


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(*command, log, stop=subprocess.Popen.terminate, **how):
    with Path(log).open("ab") as output:
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=output, **how)
    try:
        yield process
    finally:
        stop(process)
        process.wait(120)


@pytest.fixture
def redis_url(tmp_path):
    server, port = require(shutil.which("redis-server"), "redis-server"), free_port()
    with running(server, "--bind", "127.0.0.1", "--port", port, "--save", "", log=tmp_path / "redis.log"):
        wait_for(lambda: is_listening(port), "Redis")
        yield f"redis://127.0.0.1:{port}/0"


@pytest.fixture
def postgres_url():
    with postgres() as url:
        yield url


@contextmanager
def postgres():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    programs, port = Path(require(found, "PostgreSQL")).parent, free_port()
    user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL will not run as root.
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *words):
            subprocess.run(
                [programs / program, "-D", f"{folder}/data", *words],
                user=user,
                cwd=folder,
                check=True,
                capture_output=True,
            )

        run("initdb", "--auth=trust", "--username=tester", "--encoding=UTF8", "--no-sync")
        run("pg_ctl", "start", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k {folder} -F")
        try:
            yield f"postgresql://tester@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require(shutil.which("chromium"), "Chromium"))
        yield browser
        browser.close()
