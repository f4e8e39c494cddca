import csv
import io
import json
import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.support import GAUGES, MAXIMA, one, write

HERE = ("--lat", 42.65, "--lon", -73.75)


def test_init_load_and_status(command):
    assert "rarerain.toml" in command("init").stdout
    loaded = command("load", write("m.csv", MAXIMA), write("g.csv", GAUGES), "--format", "json")
    assert [row["rows_added"] for row in json.loads(loaded.stdout)] == [2, 3]
    assert "already loaded" in command("load", "m.csv").stderr
    assert "2 gauges" in command("status").stdout
    assert json.loads(command("status", "--format", "json").stdout)[0]["maxima"] == 3


@pytest.mark.slow
def test_estimate_gives_the_numbers_that_sql_gives(command, simulated_store, analyst):
    expected = one(analyst, "select design_estimate(42.65, -73.75, 6, 100)")
    rows = json.loads(command("estimate", *HERE, "--store", simulated_store, "--format", "json").stdout)
    assert len(rows) == 30
    [row] = [row for row in rows if (row["duration_hours"], row["return_period"]) == (6, 100)]
    assert expected.items() <= row.items()
    table = command("estimate", *HERE, "--store", simulated_store).stdout
    for shown in (f"{expected['depth_mm']:.1f}", f"{expected['station_years']:,}", "* extrapolated"):
        assert shown in table


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("estimate", "--lat", 0, "--lon", 0), "no gauges in range"),
        (("estimate", "--lat", 95, "--lon", 0), "Error: latitude must be from -90 to 90"),
        (("estimate", "--lat", "nan", "--lon", 0), "--lat"),
        (("estimate", *HERE, "--return-period", 1), "Error: return_period"),
        (("sql", "select nothing"), "nothing"),
        (("load", "absent.csv"), "absent.csv: no such file"),
    ],
)
def test_failures_are_explained_on_standard_error(command, simulated_store, words, message):
    result = command(*words, "--store", simulated_store)
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert message in result.stderr


@pytest.mark.parametrize("words", [("status",), ("estimate", *HERE), ("sql", "select 1", "--store", "nowhere")])
def test_a_missing_store_says_how_to_make_one(command, words):
    assert "rarerain load" in command(*words).stderr


def test_sql_runs_a_query_a_file_or_standard_input(command, simulated_store):
    text = "create temp table t as select ';' as x; -- note;\nselect count(*) as n from gauges, t;"
    common = ("sql", "--store", simulated_store, "--format", "csv")
    results = (
        command(*common, text),
        command(*common, "-f", write("q.sql", text.encode("utf-16"))),
        command(*common, input=text),
    )
    assert [result.stdout for result in results] == ["n\n80\n"] * 3


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_the_prompt_carries_on_after_an_error():
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"select nothing;\nselect 6 *\n7 as answer;\nquit\n")
    result = subprocess.run(
        [sys.executable, "-m", "rarerain", "sql"], stdin=terminal, capture_output=True, text=True, timeout=60
    )
    os.close(keyboard), os.close(terminal)
    assert (result.returncode, "nothing" in result.stderr, " 42\n" in result.stdout) == (0, True, True)


def test_text_stays_text_in_csv_and_on_the_terminal(command):
    sql = "select '=cmd()' as a, -1.5 as b, '-7' as c, '[red]' || chr(27) || '[2J' as d"
    assert list(csv.reader(io.StringIO(command("sql", sql, "--format", "csv").stdout)))[1][:3] == [
        "'=cmd()",
        "-1.5",
        "-7",
    ]
    assert "[red]\\x1b[2J" in command("sql", sql).stdout


@pytest.mark.slow
def test_demo_says_that_it_is_simulated_and_lands_near_the_truth(command, simulated_store):
    result = command("demo", "--format", "json", "--store", "kept")
    assert "simulated" in result.stderr
    assert all(
        row["depth_mm"] == pytest.approx(row["simulated_truth_mm"], rel=0.25) for row in json.loads(result.stdout)
    )
    assert "must not mix" in command("demo", "--store", simulated_store).stderr


@pytest.mark.slow
def test_demo_counts_every_simulated_region_and_its_last_line_is_a_command_that_works(command):
    """Of ten regions, honest 90% limits hold six or more in 998 trials out of 1,000."""
    printed = command("demo", "--regions", 10, "--store", "my gauges").stdout
    held = [int(count) for count in re.findall(r"years +(\d+) of 10 ", printed)]
    assert "simulated truth" in printed
    assert len(held) == 4
    assert min(held) >= 6
    assert f"held {sum(held) / 40:.0%} of the true depths" in printed
    assert command(*shlex.split(printed.splitlines()[-1])[1:]).exit_code == 0


def test_help_imports_nothing_heavy():
    program = "import sys, rarerain._cli; print({'numba', 'numpy', 'duckdb', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
