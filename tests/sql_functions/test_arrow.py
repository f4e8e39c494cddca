"""The columns that a Python function gives must be those that SQL was told of. Expected values are the inputs."""

import gc

import duckdb
import numpy as np
import pyarrow as pa
import pytest

import rarerain
from rarerain._sql_functions import reference, sessions
from rarerain._sql_functions.catalogue import Function
from tests.support import one

RETURNS = "depth_mm double, lower_mm double?, status varchar"
KINDS = {"scalar": {}, "table": {"is_table": True}, "batches": {"is_table": True, "takes_batches": True}}


@pytest.fixture(params=KINDS)
def rows_from(request, monkeypatch):
    """The rows that SQL would get from each kind of function, if it gave these columns."""

    def call(columns):
        given = [(np.array([0]), columns)] if request.param == "batches" else columns
        monkeypatch.setattr(reference, "trial", lambda *batch: given, raising=False)
        found = Function("reference.trial", ("varchar",), RETURNS, **KINDS[request.param])(pa.array(["{}"]))
        return found.to_pylist() if request.param == "scalar" else found.to_pylist()[0]

    return call


def test_columns_are_matched_by_name_in_any_order(rows_from):
    given = {"status": ["ok"], "lower_mm": [40.0], "depth_mm": [50.0]}
    assert rows_from(given) == [{"depth_mm": 50, "lower_mm": 40, "status": "ok"}]


def test_a_column_declared_optional_is_null_if_left_out(rows_from):
    assert rows_from({"depth_mm": [50.0], "status": ["ok"]}) == [{"depth_mm": 50, "lower_mm": None, "status": "ok"}]


def test_a_misspelt_optional_column_fails(rows_from):
    with pytest.raises(TypeError, match=r"reference\.trial gave columns that it does not declare: lowr_mm"):
        rows_from({"depth_mm": [50.0], "lowr_mm": [40.0], "status": ["ok"]})


def test_a_required_column_that_is_left_out_fails(rows_from):
    with pytest.raises(TypeError, match=r"reference\.trial left out columns that it must give: depth_mm"):
        rows_from({"status": ["ok"]})


def test_no_columns_at_all_are_no_rows(monkeypatch):
    monkeypatch.setattr(reference, "statuses", dict)
    assert rarerain.register(duckdb.connect()).sql("from rarerain_statuses()").fetchall() == []


def test_a_misspelt_column_fails_the_query(monkeypatch):
    monkeypatch.setattr(reference, "statuses", lambda: {"status": ["ok"], "meening": ["Fine."]})
    with pytest.raises(duckdb.Error, match="does not declare: meening"):
        rarerain.register(duckdb.connect()).sql("from rarerain_statuses()").fetchall()


def test_more_connections_to_a_snapshot_leave_nothing_more_behind(tmp_path):
    rarerain.init(tmp_path)
    rarerain.connect(tmp_path)
    origins = len(sessions._ORIGINS)
    tokens = {one(rarerain.connect(tmp_path), "select _rarerain_session()") for _ in range(2)}
    gc.collect()
    assert len(sessions._ORIGINS) == origins
    assert len(tokens) == 2 and tokens.isdisjoint(sessions._SESSIONS)


def test_only_a_token_that_was_given_out_opens_its_snapshot_again(tmp_path):
    rarerain.init(tmp_path)
    token = one(rarerain.connect(tmp_path), "select _rarerain_session()")
    gc.collect()
    assert sessions.session_of(token).snapshot.store.root == tmp_path.resolve()
    for made_up in (token.replace("-", "-0", 1), "0", "", None):
        with pytest.raises(rarerain.ArgumentError, match="needs a store"):
            sessions.session_of(made_up)
