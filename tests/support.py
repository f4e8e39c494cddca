"""Small builders that several test files use."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rarerain
from rarerain._statistics.records import Records
from rarerain._store.folder import Store
from rarerain._store.settings_file import settings_text

GAUGES = "gauge_id,name,latitude,longitude,elevation_m\n0451,Upper Weir,42.5,-73.5,120.5\nB7,Mill,42.75,-73.25,\n"
AWKWARD_NAMES = ("<script>alert(1)</script>", "=cmd()", "'; drop table gauges", 'Görlitz, "Süd"')
AWKWARD_CATCHMENT = "=1+1<img src=x onerror=alert(1)>"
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


def wait_for(condition, what, seconds=240):
    """Poll until `condition` gives something true. The limit only stops a hang."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.5)
    return found


def configure(store=None, /, **sections):
    """Change some of a store's settings, as a user would in rarerain.toml."""
    folder = Store.at(store)
    write(folder.settings_path, settings_text(folder.settings().changed(sections)))


def published(store=None):
    return query("select * exclude (refit_id) from design_rainfall order by all", store=store)


def alike(rows):
    """Equal but for the last bit or two, in which freshly compiled and cached kernels can differ."""
    return [tuple(pytest.approx(cell, rel=1e-12) if type(cell) is float else cell for cell in row) for row in rows]


def simulated_rain(latitude, longitude, steps, seed=0, reach_km=120):
    """Simulated depths, a row for each step: gamma marginals, joined by a Gaussian field, with no memory."""
    km = 111.2 * np.column_stack([latitude, np.multiply(longitude, np.cos(np.radians(np.mean(latitude))))])
    correlation = np.exp(-np.linalg.norm(km[:, None] - km, axis=2) / reach_km) + 1e-9 * np.eye(len(km))
    normal = np.random.default_rng(seed).standard_normal((steps, len(km))) @ np.linalg.cholesky(correlation).T
    grid = np.linspace(-6, 6, 4001)
    return np.interp(normal, grid, stats.gamma.isf(stats.norm.sf(grid), 0.23, scale=12))


def readings_frames(latitude, longitude, depths, start="1984-10-01", step="D"):
    """Gauges R00, R01 and so on, and their readings."""
    ids = [f"R{number:02}" for number in range(len(latitude))]
    times = pd.date_range(start, periods=len(depths), freq=step, name="date" if step == "D" else "ends_at")
    readings = pd.DataFrame(depths.round(1), times, ids).melt(
        var_name="gauge_id", value_name="depth_mm", ignore_index=False
    )
    return pd.DataFrame(
        {"gauge_id": ids, "latitude": latitude, "longitude": longitude}
    ), readings.dropna().reset_index()


def simulated_storms(count, around=(0, 0), seed=0):
    """A simulated catalogue: centres uniform within 2 degrees, depths of 150 mm plus 50, ln k of -5.5 and n of 0.55."""
    random, areas = np.random.default_rng(seed), pd.DataFrame({"area_km2": [0, 25, 250, 1000, 2500, 10_000]})
    log_k, n = random.multivariate_normal([-5.5, 0.55], [[1, -0.09], [-0.09, 0.01]], count).T
    north, east = (around + random.uniform(-2, 2, (count, 2))).T
    shapes = {
        "elongation": np.exp(random.normal(0.9, 0.2, count)),
        "orientation_degrees": random.normal(170, 20, count) % 180,
    }
    sizes = {"centre": 150 + random.exponential(50, count), "k": np.exp(log_k), "n": n}
    storms = pd.DataFrame(
        {"storm_id": range(count), "date": "1990-06-17", "latitude": north, "longitude": east, **shapes, **sizes}
    ).merge(areas, "cross")
    return (
        storms.assign(depth_mm=storms.centre * np.exp(-storms.k * storms.area_km2**storms.n))
        .query("depth_mm > 1")
        .drop(columns=list(sizes))
    )


def build_example_store(folder):
    places = np.array([[42.65], [-73.75]]) + np.random.default_rng(3).uniform(-0.25, 0.25, (2, 12))
    rarerain.load(*readings_frames(*places, simulated_rain(*places, 30 * 365 + 7)), store=folder)
    rarerain.add_catchment("basin", circle=(42.65, -73.75, 25), store=folder)
    rarerain.build_storms("local", threshold_mm=70, radius_km=40, store=folder)
    rarerain.fit_storm_model("local", "local", store=folder)
    rarerain.add_grid("grid", 42.6, -73.8, 42.7, -73.7, spacing_degrees=0.1, store=folder)
    rarerain.refit(folder)
    return folder
