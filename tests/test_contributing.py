"""A quick check that the recipes still fit the code. `python -m benchmarks recipes` runs their commands too."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.recipes import ROOT, recipes
from tests.support import write

# After the edits, each new part is used once. The method is set against the simulated truth.
TRY_THEM = """
import rarerain
from tests.readers.samples import SAMPLES
for name in ("example_water", "tiplog"):
    open(name, "w").write(SAMPLES[name])
    print(rarerain.load(name, store="readings")[0].rows_added)
network = rarerain.simulate_network(gauges=20, years=40, durations_hours=[24])
rarerain.load(network.gauges, network.annual_maxima, store="maxima")
asked = "select growth_factor(42.65, -73.75, 24, 100, 'index_flood')"
[(growth,)] = rarerain.connect("maxima").sql(asked).fetchall()
print(0.8 < growth / network.true_growth_factor(42.65, -73.75, 100) < 1.2)
"""


@pytest.mark.slow
def test_the_edits_of_every_recipe_give_a_working_method_and_readers(tmp_path):
    for folder, copy in (("udfs", "udfs"), ("sql", "udfs/rarerain/sql"), ("tests/readers", "tests/readers")):
        shutil.copytree(ROOT / folder, tmp_path / copy, ignore=shutil.ignore_patterns("__pycache__"))
    for recipe in recipes():
        for path, text in recipe.edited_files(tmp_path).items():
            write(path, text)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "udfs"), "NUMBA_DISABLE_JIT": "1"}
    assert subprocess.check_output([sys.executable, "-c", TRY_THEM], env=environment, text=True).split() == [
        "2",
        "2",
        "True",
    ]
