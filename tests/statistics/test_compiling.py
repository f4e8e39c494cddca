"""How kernels are compiled and cached, and the wait for that. Its length is in benchmarks/first_answer.py."""

import ast
import gc
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numba
import numpy as np
import pytest

from rarerain._progress import progress_shown_by
from rarerain._statistics import compiled, compiling, index, rehearsals

TOY = """
from rarerain._statistics.compiled import kernel


@kernel
def half(x):
    return x / 2


@kernel
def quarter(x):
    return half(half(x))


@kernel
def later(x):
    return x + 1


def rehearse():
    later(0.0)


def fail():
    raise SystemExit(1)
"""
ASK = """
import gc, sys, rarerain
rarerain.__path__.append(".")
from rarerain import toy
from rarerain._progress import progress_shown_by
from rarerain._statistics import compiling

compiling.cores = lambda: 2
compiling._REHEARSE = "import rarerain; rarerain.__path__.append('.'); " + compiling._REHEARSE
compiling.helpers.expect({toy.later.py_func: getattr(toy, sys.argv[1])})
with progress_shown_by(print):
    results = toy.quarter(2.0), toy.later(1.0)
print(*results, "cached" if toy.later.entry.stats.cache_hits else "compiled", gc.isenabled())
"""
# The undocumented options are renamed on their way in, so numba itself refuses them.
STRICT_NUMBA = """
import numba, numpy as np

njit, unknown = numba.njit, {"_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"}
numba.njit = lambda *given, **options: njit(*given, **{name + "_gone" * (name in unknown): value
                                                       for name, value in options.items()})
from rarerain._statistics.elementary import padded
from rarerain._statistics.linear import dot

print([dot(np.array([1.0, 2.0]), np.array([3.0, 4.0])), float(padded(5))], bool(dot.entry.signatures))
"""


def python(program, *words, **variables):
    return subprocess.check_output([sys.executable, "-c", program, *words], env=os.environ | variables, text=True)


@pytest.mark.slow
@pytest.mark.compiled
def test_another_process_compiles_what_is_needed_next_and_its_failure_costs_only_time(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    helped, alone = (python(ASK, how, NUMBA_CACHE_DIR=str(tmp_path / how)) for how in ("rehearse", "fail"))
    assert (helped.splitlines()[-1], alone.splitlines()[-1]) == ("0.5 2.0 cached True", "0.5 2.0 compiled True")
    assert helped.index("step 1 of 2") < helped.index("step 2 of 2")
    assert python(ASK, "fail", NUMBA_CACHE_DIR=str(tmp_path / "rehearse")) == "0.5 2.0 cached True\n"


@pytest.mark.compiled
def test_kernels_still_compile_on_a_numba_that_knows_only_its_documented_options(tmp_path):
    assert python(STRICT_NUMBA, NUMBA_CACHE_DIR=str(tmp_path)) == "[11.0, 32.0] True\n"
    assert not list(tmp_path.rglob("accepts-shortcuts"))


@pytest.fixture
def compiler(monkeypatch, tmp_path):
    """Stands in for numba.njit. It compiles nothing, and each function that it returns shows how it was asked for."""

    def njit(*signatures, **options):
        if signatures and set(options) & stand_in.refuses:
            raise KeyError("Unrecognized options")
        folder = Path(numba.config.CACHE_DIR) if options.get("cache") else None
        if folder and stand_in.cache == "unwritable":
            raise RuntimeError("no locator available")
        if folder and stand_in.cache == "obeyed":
            folder.mkdir(parents=True, exist_ok=True)
        return lambda function: Mock(side_effect=function, options=options, folder=folder, py_func=function)

    stand_in = SimpleNamespace(refuses=set(), cache="obeyed")
    monkeypatch.setattr(numba, "njit", njit)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_COMPILER_IS_ON", True)
    monkeypatch.setattr(compiled, "kernels", {})
    return stand_in


def half(x):
    return x / 2


def test_entries_and_steps_are_cached_apart_and_numbas_setting_is_put_back(compiler, tmp_path):
    made = compiled.vector_kernel(half)
    assert (made(3), compiled.source_of(made), compiled.kernels) == (1.5, half, {half: True})
    assert made.entry.folder != made.step.folder
    assert made.entry.folder.is_relative_to(tmp_path / f"numba-{numba.__version__}")
    assert str(tmp_path) == numba.config.CACHE_DIR
    assert (made.step.options["no_cpython_wrapper"], made.step.options["_nrt"]) == (True, False)
    assert "no_cpython_wrapper" not in made.entry.options
    assert compiled.outline_kernel(half).options["inline"] == "always"


@pytest.mark.parametrize("refused", ["_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"])
def test_only_documented_options_are_used_once_numba_refuses_a_shortcut(compiler, refused):
    compiler.refuses = {refused}
    options = compiled.inline_kernel(half).step.options
    assert set(options) == {"cache", "nogil", "error_model", "fastmath", "forceinline"}


def test_a_release_that_accepted_the_shortcuts_is_not_tried_again(compiler):
    compiled.kernel(half)
    compiled._refused_shortcuts.cache_clear()
    compiler.refuses = {"_nrt"}
    assert compiled.kernel(half).entry.options["_nrt"]


@pytest.mark.parametrize("cache", ["unwritable", "ignored"])
def test_nothing_is_cached_unless_it_goes_in_our_own_folder(compiler, cache):
    compiler.cache = cache
    made = compiled.kernel(half)
    assert (made(3), made.entry.folder, made.step.folder, compiled.kernels) == (1.5, None, None, {half: False})


def test_without_the_compiler_a_kernel_divides_by_zero_as_quietly(monkeypatch):
    monkeypatch.setattr(compiled, "_COMPILER_IS_ON", False)
    for decorator in (compiled.kernel, compiled.outline_kernel):
        assert decorator(lambda x: 1 / x)(np.float64(0)) == np.inf
        assert compiled.source_of(decorator(half)) is half


def test_cached_code_is_dropped_when_an_imported_module_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_PACKAGE", tmp_path)
    (tmp_path / "caller.py").write_text("from rarerain.callee import step\n")
    digests = set()
    for version in range(2):
        (tmp_path / "callee.py").write_text(f"step = {version}\n")
        compiled._source_digest.cache_clear()
        digests.add(compiled._source_digest(tmp_path / "caller.py"))
    assert len(digests) == 2


def test_no_kernel_with_a_comprehension_writes_through_a_field():
    """numba can drop such a write without a word: see `compiled.kernel`."""
    checked = 0
    for path in Path(compiled.__file__).parent.rglob("*.py"):
        for function in ast.parse(path.read_text(encoding="utf-8")).body:
            if not any("kernel" in ast.unparse(name) for name in getattr(function, "decorator_list", [])):
                continue
            if any(isinstance(node, ast.ListComp) for node in ast.walk(function)):
                checked += 1
                indexed = [node for node in ast.walk(function) if isinstance(node, ast.Subscript)]
                written = [node.value for node in indexed if isinstance(node.ctx, ast.Store)]
                assert all(isinstance(array, ast.Name) for array in written), f"{path.name}: {function.name}"
    assert checked


@pytest.fixture
def started(monkeypatch):
    """The helper processes that would have been started on three cores."""
    processes = []

    def start(words, **how):
        processes.append(Mock(names=words[5:], **{"poll.return_value": None}))
        return processes[-1]

    monkeypatch.setattr(compiling, "subprocess", Mock(Popen=start))
    monkeypatch.setattr(compiling, "cores", lambda: 3)
    return processes


def test_spare_cores_share_the_other_kernels_once_and_only_their_own_are_waited_for(started):
    helpers = compiling._Helpers()
    helpers.start(half)
    helpers.expect({half: abs, "first": min, "second": max, "third": sum})
    helpers.start(half)
    helpers.start(half)
    assert [process.names for process in started] == [["min", "sum"], ["max"]]
    helpers.wait_for(half)
    helpers.wait_for("second")
    assert [process.wait.call_count for process in started] == [0, 1]


def test_no_helper_is_started_inside_another_program(started, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/usr/bin/qgis")
    helpers = compiling._Helpers()
    helpers.expect({"first": min})
    helpers.start(half)
    assert not started


@pytest.mark.parametrize("is_cached", [True, False])
def test_progress_counts_our_steps_and_garbage_waits_until_the_last(monkeypatch, is_cached):
    names = {"inner": SimpleNamespace(py_func=half)}
    outer = eval("lambda x: inner(x)", names)
    monkeypatch.setattr(compiling, "kernels", {outer: is_cached, half: is_cached})
    monkeypatch.setattr(compiling, "helpers", Mock())
    watcher, shown, collecting = compiling._Watcher(), [], []
    order = [outer, abs, half]
    with progress_shown_by(shown.append):
        for tell, function in [(watcher.on_start, f) for f in order] + [(watcher.on_end, f) for f in order[::-1]]:
            tell(SimpleNamespace(data={"dispatcher": SimpleNamespace(py_func=function)}))
            collecting.append(gc.isenabled())
    assert [text.partition(": ")[2] for text in shown] == ["step 1 of 2", "step 1 of 2", "step 2 of 2", ""]
    assert collecting == [False] * 5 + [True]
    assert compiling.helpers.start.call_count == is_cached


def test_each_rehearsal_calls_the_kernel_that_it_stands_for(monkeypatch):
    monkeypatch.setattr(rehearsals, "helpers", compiling._Helpers())
    rehearsals.expect_an_estimate()
    assert len(rehearsals.helpers._expected) == 4
    for source, rehearsal in rehearsals.helpers._expected.items():
        spy = Mock(side_effect=StopIteration)
        with monkeypatch.context() as patch, pytest.raises(StopIteration):
            for module in (rehearsals, index, sys.modules[source.__module__]):
                patch.setattr(module, source.__name__, spy, raising=False)
            rehearsal()
