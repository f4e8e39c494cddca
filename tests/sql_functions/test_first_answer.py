"""What other cores compile while the first estimate waits for its method."""

import subprocess
import sys

import pytest


@pytest.mark.slow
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
    assert subprocess.check_output([sys.executable, "-c", program, simulated_store], text=True) == "{1}\n"
