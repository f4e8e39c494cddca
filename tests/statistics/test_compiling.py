"""The wait for the compiler. Its length is in benchmarks/first_answer.py."""

import os
import subprocess
import sys

import numpy as np

from rarerain._statistics.spatial.sphere import _ascending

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


def python(program, *words, **variables):
    return subprocess.check_output([sys.executable, "-c", program, *words], env=os.environ | variables, text=True)


def test_another_process_compiles_what_is_needed_next_and_its_failure_costs_only_time(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    helped, alone = (python(ASK, how, NUMBA_CACHE_DIR=str(tmp_path / how)) for how in ("rehearse", "fail"))
    assert (helped.splitlines()[-1], alone.splitlines()[-1]) == ("0.5 2.0 cached True", "0.5 2.0 compiled True")
    assert helped.index("step 1 of 2") < helped.index("step 2 of 2")
    assert python(ASK, "fail", NUMBA_CACHE_DIR=str(tmp_path / "rehearse")) == "0.5 2.0 cached True\n"


def test_the_rehearsals_compile_the_very_types_that_an_estimate_uses(simulated_store):
    program = """
import sys, rarerain
from rarerain._statistics import compiling, rehearsals

rehearsals.expect_an_estimate()
for rehearsal in compiling.helpers._expected.values():
    rehearsal()
[place] = rarerain.connect(sys.argv[1]).sql("select avg(latitude), avg(longitude) from gauges").fetchall()
rarerain.estimate(*place, store=sys.argv[1])
print({len(getattr(rehearsals, kernel.__name__).entry.signatures) for kernel in compiling.helpers._expected})
"""
    assert python(program, str(simulated_store)) == "{1}\n"


def test_crowded_keys_are_sorted_as_numpy_sorts_them():
    keys = np.append(np.random.default_rng(0).integers(0, 1000, 5000), 2**40)
    assert (_ascending(keys.copy()) == np.sort(keys)).all()
