import numpy as np
import pytest

from rarerain._statistics import compiled
from rarerain._statistics.elementary import exp, log


def test_exp_and_log_agree_with_numpy():
    x = np.concatenate([np.linspace(-699, 699, 1001), np.linspace(-1, 1, 1001)])
    assert [exp(value) for value in x] == pytest.approx(np.exp(x), rel=1e-15, abs=0)
    assert [log(value) for value in np.exp(x)] == pytest.approx(np.log(np.exp(x)), rel=1e-15, abs=1e-17)


def test_cached_code_is_dropped_when_an_imported_module_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_PACKAGE", tmp_path)
    (tmp_path / "caller.py").write_text("from rarerain.callee import step\n")
    digests = set()
    for version in range(2):
        (tmp_path / "callee.py").write_text(f"step = {version}\n")
        compiled._source_digest.cache_clear()
        digests.add(compiled._source_digest(tmp_path / "caller.py"))
    assert len(digests) == 2
