"""Writers are killed, or run out of room, at random moments, while another process reads."""

import multiprocessing
import os
import random
import signal
import time
from contextlib import contextmanager

import pyarrow.parquet as pq
import pytest

import rarerain
from rarerain._refit import job
from tests.kills import run_kills
from tests.support import configure, query, write

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource")

KILLS = 6
YEARS = range(2021, 2026)


def year_file(number):
    """Every value in a file is the same, so half a load would show."""
    rows = "".join(f"SIM{gauge:05d},{year},24,{40 + number}\n" for gauge in range(1, 151) for year in YEARS)
    return str(write(f"year-{number}.csv", "gauge_id,water_year,duration_hours,depth_mm\n" + rows).resolve())


def writer(store, file, phase, begun, size_limit=None):
    """Load and refit, and say when `phase` begins."""
    if size_limit:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size_limit, size_limit))

    def announcing(name, step):
        return lambda *given, **named: (name == phase and begun.send(True), step(*given, **named))[1]

    job.commit_plan, job.publish_feeds = announcing("commit", job.commit_plan), announcing("publish", job.publish_feeds)
    try:
        announcing("load", rarerain.load)(file, store=store)
        announcing("fit", rarerain.refit)(store)
    except rarerain.StoreError:
        os._exit(3)


def reader(store, stop, reads):
    while not stop.is_set():
        [(values, depths)] = query(
            "select count(*), count(distinct depth_mm) from annual_maxima where water_year > 2020", store=store
        )
        assert (values, depths) in [(0, 0), (150 * len(YEARS), 1)]
        assert query("select count(*) from design_rainfall", store=store) == [(600,)]
        # Given a path, PyArrow opens it twice, and can take the footer of one whole file and the pages of the next.
        with (store / "feeds" / "design_rainfall.parquet").open("rb") as feed:
            assert pq.read_table(feed).num_rows == 600
        assert (store / "feeds" / "design_rainfall.csv").read_text().count("\n") == 601
        reads.value += 1


@pytest.fixture
def processes(monkeypatch, request):
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath), prepend=os.pathsep)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        ["pandas", "pytest", "rarerain._loading.load", "rarerain._refit.shard", "rarerain._methods.forgex"]
    )
    return context


@contextmanager
def being_read(processes, store):
    stop, reads = processes.Event(), processes.Value("i", 0)
    process = processes.Process(target=reader, args=(store.root, stop, reads))
    process.start()
    try:
        yield
    finally:
        stop.set()
        process.join()
    assert (process.exitcode, reads.value > 0) == (0, True)


def finish_and_check(store, file, number):
    rarerain.load(file)
    rarerain.refit()
    assert query("select min(depth_mm), max(depth_mm) from annual_maxima where water_year > 2020") == [
        (40 + number,) * 2
    ]
    assert query("select count(*) from loads") == [(3 + number,)]
    assert not query(
        "from design_rainfall where abs(depth_mm - design_depth(latitude, longitude, duration_hours, "
        "return_period)) > 1e-9"
    )
    assert not query(f"from design_rainfall except from '{store.feeds / 'design_rainfall.parquet'}'")
    assert not [*store.root.rglob("*partial*"), *store.plans.iterdir(), *store.root.glob("work")]


def test_kills_never_show_a_reader_half_a_write(store, processes):
    configure(store={"keep_snapshots": 2})
    chance, kills, number = random.Random(0), 0, 0
    spans = dict.fromkeys(["load", "fit", "commit", "publish"], 0.6)
    with being_read(processes, store):
        while kills < KILLS:
            file = year_file(number)
            for phase in [*spans] * 2:
                heard, begun = processes.Pipe(duplex=False)
                process = processes.Process(target=writer, args=(store.root, file, phase, begun))
                process.start()
                assert heard.poll(120)
                time.sleep(chance.uniform(0, spans[phase]))
                process.kill()
                process.join()
                assert process.exitcode in (0, -signal.SIGKILL)
                kills += process.exitcode != 0
                spans[phase] *= 0.6 if process.exitcode == 0 else 1  # It had finished: strike sooner.
            finish_and_check(store, file, number)
            number += 1


def test_kills_in_every_step_of_the_service_lose_nothing(processes, postgres_url, tmp_path):
    assert run_kills(tmp_path, postgres_url, 10).total() >= 10


def test_a_full_disk_leaves_a_whole_store_and_a_clear_error(store, processes):
    size = store.snapshot_path(store.current()).stat().st_size
    with being_read(processes, store):
        for number, limit in enumerate([10, size // 2, size + 1]):
            file = year_file(number)
            process = processes.Process(target=writer, args=(store.root, file, None, None, limit))
            process.start()
            process.join()
            assert process.exitcode == 3 or (limit > size and process.exitcode == 0)
            finish_and_check(store, file, number)


def test_writers_that_start_together_take_turns(store, processes):
    writers = [
        processes.Process(target=writer, args=(store.root, year_file(number), None, None)) for number in range(3)
    ]
    for process in writers:
        process.start()
    for process in writers:
        process.join()
    assert [process.exitcode for process in writers] == [0, 0, 0]
    assert query("select count(*) from loads") == [(5,)]
    assert rarerain.refit(full=True).estimates_changed == 0
