"""The DAGs under a real scheduler, started as a user would start it."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from importlib.util import find_spec
from pathlib import Path

import httpx
import pandas as pd
import pytest

import rarerain
from rarerain._arrivals.folders import inbox_of
from rarerain._automation.local_airflow import airflow_environment
from rarerain._automation.pruning import prune
from rarerain._store.folder import Store
from tests.services import free_port, require, running, unit_command
from tests.support import alike, published, query, wait_for, write

pytestmark = pytest.mark.service


@pytest.fixture
def store(request):
    """Fitted up to 2010. The next year, two in tenths of a millimetre and a broken file wait beside it."""
    require(find_spec("airflow"), "the airflow extra")
    try:
        folder = request.getfixturevalue("real_data") / "us_northeast"
        gauges, maxima = folder / "gauges.csv", pd.read_csv(folder / "annual_maxima.csv")
    except pytest.skip.Exception:
        network = rarerain.simulate_network(gauges=500, years=55, last_year=2014, durations_hours=[24])
        gauges, maxima = network.gauges, network.annual_maxima.to_pandas()
    rarerain.init(
        settings={"inbox": {"settle_seconds": 0}, "refit": {"shard_sites": 130}, "alerts": {"overdue_days": 0}}
    )
    rarerain.load(gauges, maxima.query("water_year <= 2010"))
    rarerain.refit()
    write("drop/2011.csv", maxima.query("water_year == 2011").to_csv(index=False))
    for year in (2012, 2013):
        write(
            f"drop/{year}.csv", maxima.query("water_year == @year").eval("depth_mm = 10 * depth_mm").to_csv(index=False)
        )
    write("drop/broken.csv", f"gauge_id,water_year,duration_hours,depth_mm\n{maxima.gauge_id[0]},2012,24,wet\n")
    return Store.at()


@contextmanager
def airflow(store, port, **variables):
    environment = os.environ | {"RARERAIN_INBOX_SECONDS": "15"} | variables
    with running(*unit_command("airflow", port), env=environment, log="airflow.log") as process:
        wait_for(lambda: process.poll() is not None or "Drop files" in Path("airflow.log").read_text(), "Airflow")
        assert process.poll() is None
        yield process


def drop_and_wait(store, *others):
    """Return what a refit on this machine makes of the same files."""
    local = shutil.copytree(store.root, "local", ignore=shutil.ignore_patterns("airflow", "inbox"))
    rarerain.load("drop/2011.csv", store=local)
    for name in (*others, "2011.csv"):
        shutil.move(f"drop/{name}", inbox_of(store))
    rarerain.refit(local)
    wait_for(lambda: '"refit_id": 2' in (store.feeds / "manifest.json").read_text(), "the refit")
    return published(local)


def test_a_released_dag_file_gives_every_dag_without_importing_the_statistics(tmp_path):
    require(find_spec("airflow"), "the airflow extra")
    imports = (f"from rarerain.dags.{name} import rarerain_{name}\n" for name in ("fetch", "inbox", "refit"))
    write("dags/own.py", "# Rarerain's Airflow DAGs\n" + "".join(imports))
    program = (
        "import sys; from airflow.dag_processing.dagbag import DagBag; "
        "print(sorted(DagBag('dags').dags), 'numba' in sys.modules)"
    )
    variables = os.environ | {"AIRFLOW_HOME": str(tmp_path), "AIRFLOW__CORE__LOAD_EXAMPLES": "False"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=variables, text=True).splitlines()[-1]
    assert printed == f"{[f'rarerain_{name}' for name in ('approval', 'fetch', 'inbox', 'refit')]} False"


NOTIFIER = """
from airflow.sdk import BaseNotifier


class ToFile(BaseNotifier):
    template_fields = ("text",)

    def __init__(self, text):
        super().__init__()
        self.text = text

    def notify(self, context):
        with open({path!r}, "a") as file:
            print(repr(self.text), file=file)


notifier = ToFile(text="{{{{ exception }}}}")
"""


def airflows_own(store, sql):
    with closing(sqlite3.connect(store.root / "airflow" / "airflow.db", timeout=60)) as database:
        return database.execute(sql).fetchall()


def answer(store, port, name, choice):
    """As Airflow's web page does. Return the text that it showed."""
    password = json.loads((store.root / "airflow" / "passwords.json").read_text())["admin"]
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as api:
        token = api.post("/auth/token", json={"username": "admin", "password": password}).json()["access_token"]
        api.headers["Authorization"], runs = f"Bearer {token}", "/api/v2/dags/rarerain_approval/dagRuns"

        def answer_what_is_asked():
            """The first answer comes so soon that Airflow often drops it. It must then ask again."""
            asked = api.get(f"{runs}/~/hitlDetails", params={"state": "awaiting_input"}).json().get("hitl_details", [])
            for request in (request for request in asked if name in request["subject"]):
                time.sleep(4 * len(shown))
                reply = {"chosen_options": [choice], "params_input": {"reason": "checked"}}
                run_id = request["task_instance"]["dag_run_id"]
                api.patch(f"{runs}/{run_id}/taskInstances/ask/-1/hitlDetails", json=reply).raise_for_status()
                shown.append(request["body"])
            return shown and not (inbox_of(store) / "held" / name).exists()

        shown = []
        wait_for(answer_what_is_asked, f"the decision on {name}")
    return shown[0]


def test_a_good_year_is_published_and_one_in_tenths_waits_for_a_decision(store, webhook):
    import psutil

    def feeds():
        return {path.name: path.read_bytes() for path in store.feeds.iterdir()}

    before, port, notified = published(), free_port(), Path("notified.txt").resolve()
    write("own/alerting.py", NOTIFIER.format(path=str(notified)))
    variables = {
        "RARERAIN_WEBHOOK_URL": webhook.url,
        "RARERAIN_NOTIFIER": "alerting:notifier",
        "PYTHONPATH": str(Path("own").resolve()),
    }
    with airflow(store, port, **variables) as process:
        assert alike(drop_and_wait(store)) == published() != before
        changes, fed = pd.read_csv(store.feeds / "changes.csv"), feeds()
        assert (len(changes) > 1000, set(changes.load_ids), webhook.heard) == (True, {3}, [])

        shutil.move("drop/2012.csv", inbox_of(store))
        watched = "select state from task_instance where task_id = 'watch' and state in ('failed', 'skipped')"
        wait_for(lambda: ("skipped",) in airflows_own(store, watched), "a run after the alert")
        assert (len(webhook.heard), airflows_own(store, watched).count(("failed",))) == (1, 1)
        assert "2012.csv is held" in webhook.heard[0]["text"]
        assert notified.read_text().count("2012.csv is held") == 1
        assert feeds() == fed

        shutil.move("drop/2013.csv", inbox_of(store))
        assert "tenths of a millimetre" in answer(store, port, "2012.csv", "Reject")
        answer(store, port, "2013.csv", "Approve")
        wait_for(lambda: '"refit_id": 3' in (store.feeds / "manifest.json").read_text(), "the refit")
        family = {part.pid for part in psutil.Process(process.pid).children(recursive=True)}
        listening = [link for link in psutil.net_connections() if link.status == "LISTEN" and link.pid in family]
    assert {link.laddr.ip for link in listening} == {"127.0.0.1"}
    assert query("select file_name, decision, decided_by, reason from arrival_decisions order by all") == [
        ("2012.csv", "rejected", "admin, in Airflow", "checked"),
        ("2013.csv", "approved", "admin, in Airflow", "checked"),
    ]
    assert query("select distinct water_year from annual_maxima where water_year > 2010 order by 1") == [
        (2011,),
        (2013,),
    ]
    assert airflows_own(store, "select dag_id from dag where is_paused") == [("rarerain_fetch",)]
    assert airflows_own(store, "select count(*) from dag_run where dag_id = 'rarerain_refit'") == [(2,)]
    logs = store.root / "airflow" / "logs"
    assert not [log for log in logs.rglob("*.log") if b"s3cret" in log.read_bytes()]

    prune(airflow_environment(store, port), keep_days=0)
    assert airflows_own(store, "select count(*) from dag_run where dag_id = 'rarerain_inbox'")[0][0] <= 2
    assert not list(logs.glob("dag_id=*/*/*/*.log"))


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
        expected = drop_and_wait(store, "broken.csv")
        exported = wait_for(lambda: psql("select count(*) from rarerain.design_rainfall"), "the export")
    assert published() == alike(expected)
    assert "line 2" in (store.root / "inbox" / "rejected" / "broken.csv.reason.txt").read_text()
    assert int(exported) == len(expected)
    states = "select count(*) from task_instance where task_id = 'fit' and state = 'success'"
    assert psql(states) == "4"
    assert all("rarerain_refit" in Path(f"{name}.log").read_text() for name in ("one", "two"))
