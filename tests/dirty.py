"""Simulated records to plant faults in, and short ways to ask what became of them."""

import shlex
from functools import cache

import numpy as np
import pandas as pd

import rarerain
from tests.support import query, simulated_rain

PLACE = 47.0, 8.0
GAUGES = pd.DataFrame(
    {
        "gauge_id": list("ABCDE"),
        "latitude": PLACE[0] + np.array([0, 0.1, -0.12, 0.05, -0.06]),
        "longitude": PLACE[1] + np.array([0, 0.1, 0.14, -0.2, -0.15]),
    }
)
DAYS = pd.date_range("1990-10-01", "2020-09-30", name="date")
YEARS = np.asarray(DAYS.year + (DAYS.month >= 10))


@cache
def _days(seed):
    depths = simulated_rain(GAUGES.latitude, GAUGES.longitude, len(DAYS), seed)
    return pd.DataFrame(np.where(depths < 0.6, 0, depths).round(1), DAYS, list(GAUGES.gauge_id))


def clean_days(seed=0):
    """Thirty years with a column for each gauge. It rains on about 45% of days."""
    return _days(seed).copy()


def clean_hours(years=4, seed=0, minutes=60):
    """Gauge A, indexed by the end of each step in UTC. Rain lasts for some hours."""
    times = pd.date_range(f"{2020 - years}-10-01", "2020-10-01", freq=f"{minutes}min", name="time")[1:]
    random, width = np.random.default_rng(seed), 6 * 60 // minutes
    wetness = np.convolve(random.standard_normal(len(times)), np.ones(width) / np.sqrt(width), "same") - 1.2
    return pd.DataFrame({"A": (np.maximum(wetness, 0) * random.gamma(2, minutes / 60, len(times))).round(1)}, times)


def long(table):
    """The plain layout of readings. NaN stays as a blank."""
    return table.melt(var_name="gauge_id", value_name="depth_mm", ignore_index=False).reset_index()


def yearly(table):
    """The plain layout of 1-day maxima, taken by pandas."""
    return long(table.groupby(pd.Index(YEARS, name="water_year")).max()).assign(duration_hours=24, step_hours=24)


def load(table, store=None, **options):
    """Load the gauges and a table of either layout, and return all that the load said."""
    rows = table if "depth_mm" in table else long(table)
    return " ".join(note for report in rarerain.load(GAUGES, rows, store=store, **options) for note in report.notes)


def maxima(store=None):
    return query("select gauge_id, duration_hours, water_year, depth_mm from annual_maxima order by all", store=store)


def maxima_of(table, **options):
    """What a clean record gives, in a store of its own."""
    load(table, "clean", **options)
    return maxima("clean")


def estimate(store=None, years=100, method="forgex"):
    return query("select design_estimate(?, ?, 24, ?, ?)", *PLACE, years, method, store=store)[0][0]


def doubted(flag):
    """The gauges and years whose 1-day maxima have a flag. A year of None is the whole record."""
    sql = "select distinct gauge_id, water_year from quality_flags where flag = ? and duration_hours = 24"
    return set(query(sql, flag))


def words_of(command_line):
    """The arguments of a command that Rarerain printed."""
    program, *words = shlex.split(command_line)
    assert program == "rarerain"
    return words
