"""Small builders that several test files use."""

from pathlib import Path

import numpy as np
import pandas as pd

import rarerain
from rarerain._statistics.records import Records

GAUGES = "gauge_id,name,latitude,longitude,elevation_m\n0451,Upper Weir,42.5,-73.5,120.5\nB7,Mill,42.75,-73.25,\n"
MAXIMA_HEADER = "gauge_id,water_year,duration_hours,depth_mm\n"
MAXIMA = MAXIMA_HEADER + "0451,1990,24,50.5\n0451,1991,24,0\nB7,1990,24,61.25\n"


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def query(sql, *parameters, store=None):
    return rarerain.connect(store).execute(sql, parameters).fetchall()


def one(connection, sql, *parameters):
    """The single value that a query gives."""
    [(value,)] = connection.execute(sql, parameters).fetchall()
    return value


def records_of(network, hours=24):
    """A simulated network's records, built with pandas and without a store."""
    maxima = network.annual_maxima.to_pandas().query(f"duration_hours == {hours}")
    table = maxima.pivot(index="gauge_id", columns="water_year", values="depth_mm")
    gauges = network.gauges.to_pandas().set_index("gauge_id").loc[table.index]
    columns = table.index, gauges.latitude, gauges.longitude, table.columns, table
    return Records(hours, *(np.array(column, order="C") for column in columns))


def maxima_frame(*rows):
    return pd.DataFrame(rows, columns=["gauge_id", "water_year", "duration_hours", "depth_mm"])
