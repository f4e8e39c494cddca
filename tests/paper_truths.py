"""Simulated truths for kriging, elliptical networks and catchments' limits. Tests and benchmarks share them."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import rarerain
from tests.storm_truths import KM_A_DEGREE
from tests.support import readings_frames, simulated_rain

# Each is a nugget, and the coefficients of h and of h cubed, for a square of 100 km.
ORDER_0 = {"Brownian": (0, 1, 0), "Brownian with a nugget": (3, 1, 0)}
ORDER_1 = {"cubic": (0, 0, 0.01), "cubic and linear": (0, 0.1, 0.01), "cubic with a nugget": (1, 0, 0.01)}


def intrinsic_field(random, coefficients, order, gauges=200, hidden=100):
    """Gauges, then hidden places, with a Gaussian field of that generalised covariance."""
    points, (nugget, linear, cubic) = random.uniform(-50, 50, (gauges + hidden, 2)), coefficients
    apart = cdist(points, points)
    drift = np.column_stack([np.ones(len(points)), points[:, : 2 * order]])
    projection = np.eye(len(points)) - drift @ np.linalg.pinv(drift)
    sizes, shapes = np.linalg.eigh(projection @ (cubic * apart**3 - linear * apart) @ projection)
    values = shapes @ (np.sqrt(sizes.clip(0)) * random.standard_normal(len(points)))
    values += random.normal(0, nugget**0.5, len(points)) + order * points @ random.normal(0, 3, 2)
    table = pd.DataFrame({"north": points[:, 0] / KM_A_DEGREE, "east": points[:, 1] / KM_A_DEGREE, "z": values})
    return table[:gauges], table[gauges:]


def kriging_trial(connection, random, coefficients, order):
    """Whether the right order was chosen, and the mean squared error at hidden places over the stated variance."""
    known, hidden = intrinsic_field(random, coefficients, order)
    connection.register("known", known)
    query = "select unnest(kriged_map(north, east, z, ?), recursive := true) from known"
    found = connection.execute(query, [hidden[["north", "east"]].to_numpy().tolist()]).df()
    return found.drift_order[0] == order, np.mean((found.value - hidden.z.to_numpy()) ** 2 / found.variance)


def coast_errors(store, random, gauges=400, years=40):
    """The root mean square log error of the 100-year growth factor on a coast, by circles and by ellipses.

    The coast runs north, with land to its east, where the growth curve flattens with distance from the sea.
    """
    east_km, north_km = random.uniform([0, -500], [250, 500], (gauges, 2)).T

    def growth(variates, inland_km):
        return 1 + (0.18 + 0.2 * np.exp(-inland_km / 60)) * (np.exp(0.1 * variates) - np.log(2) ** -0.1) / 0.1

    ids = [f"G{number:03}" for number in range(gauges)]
    depths = pd.DataFrame(50 * growth(random.gumbel(size=(years, gauges)), east_km), 1980 + np.arange(years), ids)
    maxima = depths.rename_axis("water_year").melt(var_name="gauge_id", value_name="depth_mm", ignore_index=False)
    places = pd.DataFrame({"gauge_id": ids, "latitude": north_km / KM_A_DEGREE, "longitude": east_km / KM_A_DEGREE})
    rarerain.load(
        places, maxima.reset_index().assign(duration_hours=24).query("depth_mm > 0"), store=store, sliding=True
    )
    query = (
        "select growth_factor from (select unnest([-2, -1, 0, 1, 2]) as north), "
        f"forgex_curve(north, {10 / KM_A_DEGREE}, 24, [100], elongation := ?)"
    )
    connection, truth = rarerain.connect(store), growth(-np.log(-np.log(0.99)), 10)
    return [
        np.sqrt(np.mean(np.log(np.array(connection.execute(query, [one]).fetchall()) / truth) ** 2)) for one in (1, 9)
    ]


def catchments_covered(store, seed, method, resamples=199, radii_km=(8, 20, 45)):
    """For circles in a simulated network, whether the 90% limits hold the true 100-year depth."""
    how = {"dependence": ("lasting", "fading")[seed % 2], "shape": (-0.05, -0.1, -0.15)[seed % 3]}
    network = rarerain.simulate_network(gauges=120, years=60, durations_hours=[24], seed=seed, **how)
    rarerain.load(network.gauges.select(["gauge_id", "latitude", "longitude"]), network.annual_maxima, store=store)
    spiral, held = np.sqrt(np.linspace(0, 1, 200)) * np.exp(2.39996j * np.arange(200)), []
    for radius_km, (north, east) in zip(radii_km, [(43.4, -73.75), (42.3, -72.8), (42.3, -74.6)], strict=False):
        rarerain.add_catchment("dam", circle=(north, east, radius_km), store=store)
        query = (
            "select reduction_factor, lower_mm, upper_mm "
            "from catchment_rainfall('dam', ?, [24], [100], limits := true, resamples := ?)"
        )
        [(factor, lower, upper)] = rarerain.connect(store).execute(query, [method, resamples]).fetchall()
        offsets = radius_km * spiral / KM_A_DEGREE
        truths = network.true_depth(north + offsets.real, east + offsets.imag / np.cos(np.radians(north)), 24, 100)
        held.append(lower <= factor * truths.mean() <= upper)
    return held


def true_areal_mm(return_period, radius_km=25, years=5000):
    """Of the greatest daily mean over a circle, in the climate of `simulated_rain`, by counting."""
    spiral = radius_km / KM_A_DEGREE * np.sqrt((np.arange(40) + 0.5) / 40) * np.exp(2.39996j * np.arange(40))
    maxima = [
        simulated_rain(spiral.real, spiral.imag, 365 * 250, seed).mean(axis=1).reshape(250, 365).max(axis=1)
        for seed in range(years // 250)
    ]
    return np.quantile(maxima, 1 - 1 / return_period)


def gauged_catchment_covered(store, seed, truth_mm, resamples=99):
    """Whether the 90% limits hold the truth, with the factor too from 30 years of simulated daily readings."""
    north, east = np.random.default_rng(seed).uniform(-1, 1, (2, 30)) * np.repeat([0.17, 1.2], [10, 20])
    rarerain.init(
        store, {"sliding": {"factors": "none"}, "series": {"durations_hours": [24]}, "index": {"drift": "none"}}
    )
    rarerain.load(*readings_frames(north, east, simulated_rain(north, east, 10_957, 1000 + seed)), store=store)
    rarerain.add_catchment("dam", circle=(0, 0, 25), store=store)
    query = (
        "select lower_mm, upper_mm "
        "from catchment_rainfall('dam', null, [24], [100], 'bell', limits := true, resamples := ?)"
    )
    [(lower, upper)] = rarerain.connect(store).execute(query, [resamples]).fetchall()
    return lower <= truth_mm <= upper
