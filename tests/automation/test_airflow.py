"""The DAGs under a real scheduler, started as a user would start it."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

import rarerain
from rarerain._automation.inbox import inbox_of
from rarerain._automation.local_airflow import airflow_environment
from rarerain._store.folder import Store
from tests.services import free_port, require, running
from tests.support import alike, published, query, wait_for, write


@pytest.fixture
def store(request):
    """Fitted up to 2010. The next year and a broken file wait beside it."""
    require(find_spec("airflow"), "the airflow extra")
    try:
        folder = request.getfixturevalue("real_data") / "us_northeast"
        gauges, maxima = folder / "gauges.csv", pd.read_csv(folder / "annual_maxima.csv")
    except pytest.skip.Exception:
        network = rarerain.simulate_network(gauges=500, years=55, last_year=2014, durations_hours=[24])
        gauges, maxima = network.gauges, network.annual_maxima.to_pandas()
    rarerain.init(settings={"inbox": {"settle_seconds": 0}, "refit": {"shard_sites": 130}})
    rarerain.load(gauges, maxima.query("water_year <= 2010"))
    rarerain.refit()
    write("drop/2011.csv", maxima.query("water_year == 2011").to_csv(index=False))
    write("drop/broken.csv", f"gauge_id,water_year,duration_hours,depth_mm\n{maxima.gauge_id[0]},2012,24,wet\n")
    return Store.at()


@contextmanager
def airflow(store, port, **variables):
    environment = os.environ | {"RARERAIN_INBOX_SECONDS": "15"} | variables
    command = sys.executable, "-m", "rarerain", "airflow", "--port", port
    with running(*command, env=environment, log="airflow.log") as process:
        wait_for(lambda: process.poll() is not None or "Drop files" in Path("airflow.log").read_text(), "Airflow")
        assert process.poll() is None
        yield process


def drop_and_wait(store):
    """Return what a refit on this machine makes of the same files."""
    local = shutil.copytree(store.root, "local", ignore=shutil.ignore_patterns("airflow", "inbox"))
    rarerain.load("drop/2011.csv", store=local)
    for name in ("broken.csv", "2011.csv"):
        shutil.move(f"drop/{name}", inbox_of(store))
    rarerain.refit(local)
    wait_for(lambda: '"refit_id": 2' in (store.feeds / "manifest.json").read_text(), "the refit")
    return published(local)


def test_the_dags_parse_without_importing_the_statistics(tmp_path):
    require(find_spec("airflow"), "the airflow extra")
    program = (
        "import sys, rarerain.dags.fetch, rarerain.dags.inbox, rarerain.dags.refit; sys.exit('numba' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", program], env=os.environ | {"AIRFLOW_HOME": str(tmp_path)}).returncode
        == 0
    )


def test_a_new_year_in_the_inbox_is_loaded_refitted_and_published(store):
    before = published()
    with airflow(store, free_port()) as process:
        import psutil

        expected = drop_and_wait(store)
        family = psutil.Process(process.pid).children(recursive=True)
        addresses = {
            link.laddr.ip
            for link in psutil.net_connections()
            if link.status == "LISTEN" and link.pid in {part.pid for part in family}
        }
    with closing(sqlite3.connect(store.root / "airflow" / "airflow.db")) as database:
        assert database.execute("select dag_id from dag where is_paused").fetchall() == [("rarerain_fetch",)]
        assert database.execute("select count(*) from dag_run where dag_id = 'rarerain_refit'").fetchall() == [(1,)]
    assert addresses == {"127.0.0.1"}
    assert published() == alike(expected) != before
    changes = pd.read_csv(store.feeds / "changes.csv")
    assert (len(changes) > 1000, set(changes.load_ids)) == (True, {3})
    assert "line 2" in (store.root / "inbox" / "rejected" / "broken.csv.reason.txt").read_text()
    assert query("select (select count(*) from loads), (select count(*) from refits)") == [(3, 2)]


def test_two_celery_workers_give_the_same_estimates_and_export_them(store, redis_url, postgres_url):
    require(find_spec("celery"), "the celery extra")
    celery = {
        "AIRFLOW__CORE__EXECUTOR": "CeleryExecutor",
        "AIRFLOW__CORE__PARALLELISM": "8",
        "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN": postgres_url.replace("postgresql:", "postgresql+psycopg2:"),
        "AIRFLOW__CELERY__BROKER_URL": redis_url,
        "RARERAIN_POSTGRES_URL": postgres_url,
    }

    def psql(sql):
        return subprocess.run(["psql", postgres_url, "-Atc", sql], capture_output=True, text=True).stdout.strip()

    port = free_port()
    with airflow(store, port, **celery), ExitStack() as workers:
        for name in ("one", "two"):
            command = (
                "celery",
                "worker",
                "--skip-serve-logs",
                "--concurrency",
                1,
                "--celery-hostname",
                name,
                "--pid",
                f"{name}.pid",
            )
            environment = airflow_environment(store, port) | celery
            workers.enter_context(
                running(sys.executable, "-m", "airflow", *command, env=environment, log=f"{name}.log")
            )
        expected = drop_and_wait(store)
        exported = wait_for(lambda: psql("select count(*) from rarerain.design_rainfall"), "the export")
    assert published() == alike(expected)
    assert int(exported) == len(expected)
    states = "select count(*) from task_instance where task_id = 'fit' and state = 'success'"
    assert psql(states) == "4"
    assert all("rarerain_refit" in Path(f"{name}.log").read_text() for name in ("one", "two"))
