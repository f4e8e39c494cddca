"""The README and the tutorial, followed as a reader would. The expected outputs are those that the pages show.

With RARERAIN_TUTORIAL_BIN set to a folder that holds `rarerain` and `python`, the tutorial runs with that installation.
"""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

import rarerain
from docs.examples import README, ROOT, TUTORIAL, Command, SavedFile, as_on_later_runs, run_in_shell, steps_of
from tests.fetching.test_ghcn import NEAR, mirror  # noqa: F401

INSTALLING = "`make installs` installs the wheel and a git URL in new environments, and runs the tutorial with each"
EXERCISED_ELSEWHERE = {
    "make test": ".ci/run",
    "python3 -m venv .venv": INSTALLING,
    ". .venv/bin/activate": INSTALLING,
    "pip install .": INSTALLING,
    "pip install . swmm-toolkit": INSTALLING,
    "rarerain fetch ghcn --lat 42.65 --lon -73.75 --radius-km 100": "test_the_fetch_loads_gauges_from_a_mirror",
}
NUMBER = re.compile(r"\d+\.\d+|(?<=\()\d+(?= to )|(?<= to )\d+(?=\))")


def follow(page, run):
    """Take every step in the current folder."""
    for step in steps_of(page):
        if isinstance(step, SavedFile):
            Path(step.name).write_text(step.text, "utf-8")
        elif step.line not in EXERCISED_ELSEWHERE:
            output = run(step.line)
            assert step.shown is None or agrees(step.shown, output), (
                f"`{step.line}` prints\n{output}\nIf that is right, run `python -m docs.write_examples`."
            )


def agrees(shown, real):
    """Alike but for spacing, the release, and the last digits of decimals and limits, which vary between machines."""
    shown, real = (re.sub(r"-{3,}|Rarerain \d\S*", "~", " ".join(text.split())) for text in (shown, real))
    return NUMBER.sub("#", shown) == NUMBER.sub("#", real) and all(
        float(other) == pytest.approx(float(one), rel=1e-4, abs=1.5 * 10 ** -len(one.partition(".")[2]))
        for one, other in zip(NUMBER.findall(shown), NUMBER.findall(real), strict=True)
    )


@pytest.mark.slow
def test_the_tutorial_gives_what_it_shows(tmp_path):
    programs = Path(os.environ.get("RARERAIN_TUTORIAL_BIN") or Path(sys.executable).parent)
    assert programs.is_absolute() and (programs / "rarerain").exists() and (programs / "python").exists(), programs
    follow(TUTORIAL, lambda line: run_in_shell(line, tmp_path, programs))
    pictured = set(re.findall(r"images/tutorial-(\w+)\.png", TUTORIAL.read_text("utf-8")))
    assert pictured == {path.stem for path in (*tmp_path.glob("*.png"), *tmp_path.glob("*.html"))}
    assert "slipped decimal point" in Path("report.html").read_text("utf-8")


def test_swmm_receives_the_depth_of_the_tutorials_table():
    text = TUTORIAL.read_text("utf-8")
    _, six_hours, _ = re.findall(r"([\d.]+)\*? +\(", re.search("^ +10 years .*", text, re.MULTILINE)[0])
    assert f"SWMM received {six_hours} mm" in text


@pytest.mark.slow
def test_the_readme_gives_what_it_shows(command):
    network = rarerain.simulate_network(gauges=12, years=40, latitude=42.65, longitude=-73.75)
    network.gauges.to_pandas()[["gauge_id", "latitude", "longitude"]].to_csv("gauges.csv", index=False)
    maxima = network.annual_maxima.to_pandas().query("duration_hours == 24")
    maxima[["gauge_id", "water_year", "duration_hours", "depth_mm"]].to_csv("annual_maxima.csv", index=False)

    def run(line):
        if line == "make demo":  # Its recipe, with a shorter trial of the limits.
            recipe = re.search(r"^demo:.*\n\t\$\(BIN\)/(.*)", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)[1]
            line = f"{recipe} --regions 1"
        program, *words = shlex.split(line)
        assert Path(program).name == "rarerain", f"nothing runs `{line}`"
        result = command(*words)
        assert result.exit_code == 0, result.output
        return as_on_later_runs(result.output)

    follow(README, run)
    assert "[TIMESERIES]" in Path("storm.inp").read_text("utf-8")
    assert Path("rarerain-report.html").exists()


def test_the_fetch_loads_gauges_from_a_mirror(mirror, command):  # noqa: F811
    [line] = [line for line in EXERCISED_ELSEWHERE if line.startswith("rarerain fetch")]
    mirror.files["ghcnd-stations.txt"] = "".join(
        f"{gauge_id} {42.6 + number / 10:8.4f}  -73.7500  100.0    SIMULATED\n" for number, gauge_id in enumerate(NEAR)
    ).encode()
    assert "3 stations" in command(*line.split()[1:], "--mirror", mirror.url).stdout


def test_every_line_that_is_not_run_is_still_on_a_page():
    lines = {step.line for page in (README, TUTORIAL) for step in steps_of(page) if isinstance(step, Command)}
    assert set(EXERCISED_ELSEWHERE) <= lines


@pytest.mark.parametrize(
    ("real", "is_alike"),
    [
        ("1998  50.8 (41 to 61)", True),
        ("1998 50.9 (40 to 60)", False),
        ("1998 50.7 (40 to 62)", False),
        ("1999 50.7 (40 to 60)", False),
        ("1998 50.7* (40 to 60)", False),
    ],
)
def test_outputs_may_differ_only_by_rounding(real, is_alike):
    assert agrees("1998 50.7 (40 to 60)", real) == is_alike
