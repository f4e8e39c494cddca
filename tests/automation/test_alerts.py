"""Each problem shows everywhere, and is told once."""

import json
import logging
import os
import time
from datetime import date

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

import rarerain
from rarerain._arrivals.folders import inbox_of
from rarerain._automation import tasks
from rarerain._automation.pruning import prune_logs
from rarerain._health import problems
from rarerain._refit import job
from rarerain._server.app import create_app
from tests.services import free_port
from tests.support import configure, maxima_frame, write


def held(store, network, monkeypatch):
    write(inbox_of(store) / "<b>.csv", network[2].eval("depth_mm = 10 * depth_mm").to_csv(index=False))
    return lambda: rarerain.reject("<b>.csv")


def rejected(store, network, monkeypatch):
    write(inbox_of(store) / "bad.csv", "gauge_id,water_year,duration_hours,depth_mm\nSIM00001,2020,24,wet\n")
    return (inbox_of(store) / "rejected" / "bad.csv").unlink


def stale(store, network, monkeypatch):
    configure(alerts={"stale_hours": 1e-9})
    rarerain.load(maxima_frame(("SIM00001", 2010, 24, 70)))
    return rarerain.refit


def overdue(store, network, monkeypatch):
    configure(alerts={"overdue_days": 180})
    monkeypatch.setattr(problems, "today", lambda: date(2021, 4, 1))
    return lambda: rarerain.load(network[2])


def export_failed(store, network, monkeypatch):
    assert not tasks.catch_up(f"postgresql://user:s3cret@127.0.0.1:{free_port()}/db", "rarerain")
    return (store.state / "failed-export.json").unlink


@pytest.mark.slow
@pytest.mark.parametrize("cause", [held, rejected, stale, overdue, export_failed])
def test_a_problem_shows_everywhere_is_told_once_and_passes(
    tended, network, webhook, command, monkeypatch, caplog, cause
):
    def seen():
        status = command("status", "--format", "json")
        metrics = {
            one.name: one for one in text_string_to_metric_families(client.get("/metrics", auth=("", "key")).text)
        }
        counts = {
            sample.labels["kind"]: sample.value for sample in metrics["rarerain_problems"].samples if sample.value
        }
        assert [problem["kind"] for problem in json.loads(status.stdout)[0]["problems"]] == list(counts)
        health = client.get("/health").json()
        assert (health.get("problems", {}), metrics["rarerain_gauges"].samples[0].value) == (counts, 40)
        return status.exit_code, health["status"], counts

    caplog.set_level(logging.DEBUG)
    mend = cause(tended, network, monkeypatch)
    tasks.load_inbox()
    with TestClient(create_app(tended, token="key")) as client:
        assert client.get("/metrics").status_code == 401
        assert seen() == (3, "attention", {cause.__name__: 1})
        assert [tuple(map(len, tasks.watch(webhook.url))) for _ in range(2)] == [(1, 1), (0, 1)]
        mend()
        assert (seen(), tasks.watch(webhook.url)) == ((0, "ok", {}), ([], []))
    [alert] = webhook.heard
    assert [problem["kind"] for problem in alert["problems"]] == [cause.__name__]
    assert "<" not in alert["text"]
    assert "s3cret" not in f"{alert}{caplog.text}"


def test_a_store_that_is_tended_by_hand_is_never_called_late(tended, network, command, monkeypatch):
    stale(tended, network, monkeypatch), overdue(tended, network, monkeypatch)
    assert command("status").exit_code == 0


def test_a_thin_year_that_is_waiting_is_not_called_stale(tended, command):
    configure(alerts={"stale_hours": 1e-9})
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 70)))
    tasks.load_inbox()
    assert command("status").exit_code == 0


def test_a_webhook_that_was_down_is_told_when_it_is_back(tended, network, webhook, monkeypatch):
    rejected(tended, network, monkeypatch)
    tasks.load_inbox()
    webhook.status = 503
    news = tasks.watch(webhook.url)[0]
    assert ("answered 503" in news[1], "s3cret" in news[1], tasks.watch(webhook.url)[0]) == (True, False, [])
    webhook.status, webhook.heard = 200, []
    assert [len(tasks.watch(webhook.url)[1]) for _ in range(2)] == [1, 1]
    assert len(webhook.heard) == 1


def test_an_export_that_failed_catches_up_with_no_change_to_the_data(tended, postgres_url, command):
    import psycopg

    url = postgres_url.rpartition("/")[0] + "/late"
    assert (tasks.catch_up(url, "rarerain"), command("status").exit_code) == (False, 3)
    with psycopg.connect(postgres_url, autocommit=True) as server:
        server.execute("create database late")
    assert (tasks.catch_up(url, "rarerain"), command("status").exit_code) == (True, 0)
    with psycopg.connect(url) as database:
        assert database.execute("select count(*) from rarerain.design_rainfall").fetchall() == [(400,)]
    assert tasks.export(url, "rarerain") is None


@pytest.mark.parametrize("password", ["a@s3cret", "s3cret/a", "a/s3cret"])
def test_a_password_that_is_taken_for_a_host_is_not_repeated(tended, password):
    with pytest.raises(rarerain.ArgumentError, match="%40") as refusal:
        rarerain.export_postgres(f"postgresql://user:{password}@127.0.0.1/db")
    assert "s3cret" not in str(refusal.value)


def test_old_logs_go_and_an_open_one_is_emptied(tmp_path):
    old, new = (write(f"logs/dag/{run}/task.log", "x") for run in ("old", "new"))
    for path in (old, old.parent):
        os.utime(path, (0, 0))
    with write("logs/scheduler.log", bytes(11 * 2**20)).open("ab", buffering=0) as log:
        prune_logs(tmp_path / "logs", time.time() - 3600)
        log.write(b"next")
    assert (old.parent.exists(), new.exists(), (tmp_path / "logs/scheduler.log").read_bytes()) == (False, True, b"next")


def test_a_store_that_cannot_be_read_is_reported_once(tended, webhook):
    write(tended.settings_path, "[[")
    assert [len(tasks.watch(webhook.url)[0]) for _ in range(2)] == [1, 0]
    assert ["rarerain.toml" in alert["text"] for alert in webhook.heard] == [True]


def test_files_that_nobody_will_pick_up_are_reported(tended, command):
    tasks.load_inbox()
    os.utime(tended.state / "swept", (1, 1))
    assert command("status").exit_code == 0
    write(inbox_of(tended) / "waiting.csv", "x"), write(inbox_of(tended) / "held" / "stray.csv", "x")
    assert all(told in command("status").stdout for told in ("waiting.csv waits", "stray.csv lies in inbox/held"))


def test_feeds_that_a_killed_refit_never_wrote_are_reported_and_caught_up(tended, network, monkeypatch, command):
    rarerain.load(network[2])
    monkeypatch.setattr(problems, "_LONGEST_PUBLISHING_SECONDS", 0)
    monkeypatch.setattr(job, "publish_feeds", lambda store: None)
    rarerain.refit()
    assert "The feeds are of refit 1" in command("status").stdout
    assert (tasks.catch_up(None, ""), command("status").exit_code) == (True, 0)
    assert (tended.feeds / "changes.csv").read_text().count("\n") > 100
