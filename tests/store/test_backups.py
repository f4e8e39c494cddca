"""Backups, and finding damage that is planted in a simulated store."""

import json
import shutil
import zipfile
from pathlib import Path

import duckdb
import pytest

import rarerain
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import sweep_inbox
from rarerain._store.folder import Store
from tests.store.test_formats import DUMPS, rebuilt, small_store, summary
from tests.support import MAXIMA_HEADER, configure, write


@pytest.fixture(scope="module")
def _store(tmp_path_factory):
    store = small_store(tmp_path_factory.mktemp("backed_up"))
    configure(store.root, inbox={"settle_seconds": 0}, fetch={"mirror": "http://user:s3cret@127.0.0.1/daily"})
    write(inbox_of(store) / "slip.csv", MAXIMA_HEADER + "SIM00003,2021,24,900\n")
    assert sweep_inbox(store).held
    rarerain.refit(store.root)
    write(store.root / "airflow" / "passwords.json", "s3cret")
    return store


@pytest.fixture
def store(_store):
    shutil.copytree(_store.root, Store.at().root)
    return Store.at()


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


@pytest.mark.slow
def test_a_restored_backup_has_the_same_tables_feeds_and_held_files_and_no_secret(store, command):
    assert command("backup", "copy.zip").exit_code == 0
    expected, feed = summary(None), (store.feeds / "design_rainfall.csv").read_text()
    shutil.rmtree(store.root)
    assert command("restore", "copy.zip", "--store", "new").exit_code == 0
    assert (summary("new"), Path("new/feeds/design_rainfall.csv").read_text()) == (expected, feed)
    assert all(expected[table]["rows"][0] for table in ("design_rainfall_changes", "rainfall"))
    assert (command("verify", "--store", "new").exit_code, rarerain.refit("new").curves_fitted) == (0, 0)
    assert rarerain.approve("slip.csv", store="new")[0].rows_added == 1
    with zipfile.ZipFile("copy.zip") as archive:
        assert not any(b"s3cret" in archive.read(name) for name in archive.namelist())


def test_a_released_store_can_be_verified_and_backed_up_as_it_is():
    columns, expected = rebuilt(DUMPS / "6")
    assert rarerain.verify() == []
    assert summary(rarerain.restore(rarerain.backup("old.zip"), store="new"), columns) == expected


@pytest.mark.slow
@pytest.mark.parametrize("harm", [flip_a_byte, Path.unlink])
@pytest.mark.parametrize(
    ("pattern", "way_back"),
    [
        ("snapshots/*", "go back to snapshot"),
        ("series/*", "copy.zip"),
        ("feeds/design_rainfall.csv", "rarerain refit"),
        ("feeds/rarerain.duckdb", "rarerain refit"),
    ],
)
def test_verify_names_the_file_and_the_way_back(store, command, harm, pattern, way_back):
    rarerain.backup("copy.zip")
    harm(path := max(store.root.glob(pattern)))
    found = command("verify")
    assert (found.exit_code, path.name in found.stdout, way_back in found.stdout) == (1, True, True)
    if pattern.startswith("feeds"):
        path.unlink(missing_ok=True)
        rarerain.refit()
        assert rarerain.verify() == []
    else:
        before = Path("copy.zip").read_bytes()
        assert (command("backup", "copy.zip").exit_code, Path("copy.zip").read_bytes()) == (1, before)


@pytest.mark.slow
def test_going_back_a_snapshot_works_as_verify_says(store):
    flip_a_byte(path := store.snapshot_path(store.current()))
    assert f"snapshot {store.current() - 1}" in rarerain.verify()[0].way_back
    path.unlink(), store.pointer_path.unlink()
    rarerain.refit()
    assert rarerain.verify() == []


@pytest.mark.parametrize("name", ["current.json", "rarerain.toml", "inbox/held/slip.csv"])
def test_verify_finds_a_spoilt_text_file(store, name):
    write(store.root / name, "[[")
    assert [damage.file for damage in rarerain.verify()] == [name]


def test_refusals_change_nothing(store, command):
    write("notes.txt", "mine")
    flip_a_byte(Path(shutil.copy(rarerain.backup("copy.zip"), "damaged.zip")))
    with zipfile.ZipFile("stray.zip", "w") as archive:
        archive.writestr("inbox/held/../../../outside", "x")
        archive.writestr("rarerain-backup.json", json.dumps({"format": 1, "files": archive.namelist()}))
    for words, why in {
        ("backup", "notes.txt"): "not a backup",
        ("backup", "absent/copy.zip"): "folder that exists",
        ("restore", "copy.zip"): "not empty",
        ("restore", "absent.zip", "--store", "new"): "no file",
        **{("restore", name, "--store", "new"): "damaged" for name in ("damaged.zip", "notes.txt", "stray.zip")},
        ("verify", "--store", "new"): "no store",
    }.items():
        refused = command(*words)
        assert (refused.exit_code, why in refused.output) == (1, True), words
    assert (Path("notes.txt").read_text(), Path("new").exists(), Path("outside").exists()) == ("mine", False, False)


@pytest.mark.slow
@pytest.mark.parametrize("is_migrated", [False, True])
def test_a_password_that_a_released_store_kept_does_not_reach_a_backup(is_migrated):
    rebuilt(DUMPS / "6")
    with duckdb.connect(Store.at().snapshot_path(Store.at().current())) as connection:
        secret = """'"mirror": ""', '"mirror": "http://user:s3cret@127.0.0.1"'"""
        connection.execute(f"update internal.settings set json = replace(json, {secret})")
        connection.execute(f"update refits set settings = replace(settings, {secret})")
    assert b"s3cret" in Store.at().snapshot_path(Store.at().current()).read_bytes()
    if is_migrated:
        rarerain.init()
    with zipfile.ZipFile(rarerain.backup("old.zip")) as archive:
        assert not any(b"s3cret" in archive.read(name) for name in archive.namelist())
    assert summary(rarerain.restore("old.zip", store="new")) == summary(None)


def test_no_write_builds_on_a_damaged_snapshot(store):
    flip_a_byte(store.snapshot_path(store.current()))
    before = store.snapshot_numbers()
    with pytest.raises(rarerain.StoreError, match="rarerain verify"):
        rarerain.exclude("SIM00003", reason="a slip")
    assert store.snapshot_numbers() == before
