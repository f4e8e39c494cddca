"""The examples in the public functions' docstrings run, and print what they say that they do.

Each has an empty folder, and its own copy of the simulated example store. None reaches beyond loopback: NOAA's server
is replaced by the tests' mirror, and PostgreSQL is a server that the test starts.
"""

import doctest
import inspect
import re
import shutil

import pytest

import rarerain
from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import sweep_inbox
from rarerain._fetching import ghcn
from rarerain._store.folder import Store
from tests.fetching.test_ghcn import NEAR, mirror  # noqa: F401
from tests.support import MAXIMA_HEADER, configure, write

PUBLIC = {name: getattr(rarerain, name) for name in rarerain.__all__}
FUNCTIONS = [name for name, named in PUBLIC.items() if inspect.isfunction(named)]


def example_of(name):
    text = inspect.getdoc(PUBLIC[name]) or ""
    return doctest.DocTestParser().get_doctest(text, {"rarerain": rarerain}, name, None, 0)


def hold_an_arrival():
    """Only the inbox holds files, so the examples of deciding on one cannot make their own."""
    configure(inbox={"settle_seconds": 0})
    in_tenths = "".join(f"SIM{number:05},2021,24,{600 + 7 * number}\n" for number in range(1, 6))
    write(inbox_of(Store.at()) / "2021.csv", MAXIMA_HEADER + in_tenths)
    assert sweep_inbox(Store.at()).held == ["2021.csv"]


def stand_in_for_noaa(server, monkeypatch):
    monkeypatch.setattr(ghcn, "NOAA", server.url)
    stations = (f"{key} {42.6 + number / 10:8.4f}  -73.7500  100.0    SIMULATED\n" for number, key in enumerate(NEAR))
    server.files["ghcnd-stations.txt"] = "".join(stations).encode()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_names_every_argument_and_has_an_example(name):
    prose = (inspect.getdoc(PUBLIC[name]) or "").partition("\nExample:\n")[0]
    assert [one for one in inspect.signature(PUBLIC[name]).parameters if not re.search(rf"\b{one}\b", prose)] == []
    assert any(f"rarerain.{name}(" in line.source for line in example_of(name).examples)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.service] * (name == "export_postgres")) for name in FUNCTIONS]
)
def test_the_example_prints_what_it_says(name, example_store, tmp_path_factory, monkeypatch, request):
    store = shutil.copytree(example_store, tmp_path_factory.mktemp(name) / "store")
    monkeypatch.setenv("RARERAIN_STORE", str(store))
    if name in ("approve", "reject"):
        hold_an_arrival()
    if name == "fetch_ghcn":
        stand_in_for_noaa(request.getfixturevalue("mirror"), monkeypatch)
    if name == "export_postgres":
        monkeypatch.setenv("RARERAIN_POSTGRES_URL", request.getfixturevalue("postgres_url"))
    runner, told = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), []
    assert not runner.run(example_of(name), out=told.append).failed, "".join(told)
