"""Simulated elliptical storms that fall evenly over land and sea, with the depths that they truly bring.

It shares no code with the product. Places are in km east and north of 0, 0, where a degree is the same both ways.
"""

from dataclasses import dataclass

import netCDF4
import numpy as np

import rarerain
from tests.brute_force import mean_depths
from tests.support import readings_frames

KM_A_DEGREE = 111.195


@dataclass(frozen=True)
class Climate:
    """The defaults are the shapes of Wilson's storms, with about as many as Florida has."""

    per_km2_year: float = 6e-5
    least_mm: float = 200
    mean_excess_mm: float = 70
    log_k: tuple[float, float] = (-6.0, 1.46)
    n: tuple[float, float] = (0.597, 0.147)

    def storms(self, count, random, low_km, high_km):
        """Columns in the order that `mean_depths` takes."""
        first, second = random.standard_normal((2, count))
        n = self.n[0] + self.n[1] * (-0.917 * first + np.sqrt(1 - 0.917**2) * second)
        return np.array(
            [
                *random.uniform(low_km, high_km, (count, 2)).T,
                self.least_mm + random.exponential(self.mean_excess_mm, count),
                self.log_k[0] + self.log_k[1] * first,
                np.maximum(n, 0.05),
                np.full(count, 2.0),
                random.uniform(0, np.pi, count),
            ]
        )

    def true_depth_mm(self, radius_km, return_period, years=200_000):
        """Over a circle, by counting."""
        count = round(self.per_km2_year * 800**2 * years)
        random, greatest = np.random.default_rng(0), []
        for _ in range(20):
            storms = self.storms(count // 20, random, -400, 400)
            greatest.append(np.sort(mean_depths(disc(radius_km), *storms, float(self.least_mm)))[-years // 20 :])
        return np.sort(np.concatenate(greatest))[-round(years / return_period)]


def disc(radius_km):
    lattice = np.reshape(np.meshgrid(*[np.linspace(-0.9, 0.9, 10)] * 2), (2, -1)).T
    return radius_km * lattice[np.hypot(*lattice.T) <= 1]


def point_depths(points_km, storm):
    east, north, centre, log_k, n, elongation, bearing = storm
    turned = (points_km @ [1j, 1] - (north + 1j * east)) * np.exp(-1j * bearing)
    decay = np.exp(log_k) * (np.pi * (turned.real**2 / elongation + turned.imag**2 * elongation)) ** n
    return centre * np.exp(-decay) * np.maximum(1 - n * decay, 0)


def caught_by_gauges(store, climate, gauges_km, open_by_year, random, years=73, held_years=4):
    """Load what gauges catch of `years` of storms, squeezed into `held_years` of daily readings to save time.

    `open_by_year` says which gauges report, with a row for each part of the time. Return how much it was squeezed.
    """
    low, high = gauges_km.min(axis=0) - 400, gauges_km.max(axis=0) + 400
    storms = climate.storms(random.poisson(climate.per_km2_year * np.prod(high - low) * years), random, low, high)
    caught = np.array([point_depths(gauges_km, storm) for storm in storms.T])
    caught = caught[caught.max(axis=1) >= climate.least_mm]
    depths = random.exponential(1, (round(365.25 * held_years), len(gauges_km)))
    depths[2 * random.choice(len(depths) // 2, len(caught), replace=False)] = caught
    depths[~open_by_year[np.arange(len(depths)) * len(open_by_year) // len(depths)]] = np.nan
    rarerain.init(store, {"sliding": {"factors": "none"}})
    rarerain.load(*readings_frames(*gauges_km.T[::-1] / KM_A_DEGREE, depths), store=store)
    return years / held_years


def recovered_share(store, climate, truth_mm, gauges_km, open_by_year, seed, place_km=(0, 0), **how):
    """The 1,000-year depth over a circle of 15 km by the product, over the truth."""
    squeezed = caught_by_gauges(store, climate, gauges_km, open_by_year, np.random.default_rng(seed), **how)
    rarerain.build_storms("caught", threshold_mm=250, store=store)
    rarerain.fit_storm_model("caught", "caught", store=store)
    asked = [place_km[1] / KM_A_DEGREE, place_km[0] / KM_A_DEGREE, np.pi * 15**2, -np.expm1(-squeezed / 1000)]
    [(depth_mm,)] = rarerain.connect(store).execute("select sst_depth(?, ?, ?, ?, 'caught')", asked).fetchall()
    return depth_mm / truth_mm


def write_grid(path, rain_mm, latitude, longitude, step_hours=1, first_step=0, units="mm", steps=None):
    """As CF NetCDF. Coordinates are both 1-D or both 2-D, and times mark the ends of steps from the year 2001."""
    with netCDF4.Dataset(path, "w") as file:
        for name, size in zip(("time", "y", "x"), rain_mm.shape, strict=True):
            file.createDimension(name, size)
        steps = first_step + np.arange(len(rain_mm)) if steps is None else steps
        is_regular = np.ndim(latitude) == 1
        for name, axes, values, unit in (
            ("time", ("time",), step_hours * (steps + 1), "hours since 2001-01-01"),
            ("lat", ("y",) if is_regular else ("y", "x"), latitude, "degrees_north"),
            ("lon", ("x",) if is_regular else ("y", "x"), longitude, "degrees_east"),
            ("precipitation", ("time", "y", "x"), np.ma.masked_invalid(rain_mm), units),
        ):
            variable = file.createVariable(name, "f4" if len(axes) == 3 else "f8", axes, zlib=True, complevel=1)
            variable[...], variable.units = values, unit
    return path


def showery_grid(random, steps, cells, storms_a_step=0.02):
    """Simulated hourly rain: round showers of a few hours that drift across a square of cells."""
    rain_mm, (rows, columns) = np.zeros((steps + 12, cells, cells), np.float32), np.indices((cells, cells))
    for start in np.flatnonzero(random.random(steps) < storms_a_step):
        place, drift = random.uniform(-0.2 * cells, 1.2 * cells, 2), random.normal(0, cells / 40, 2)
        width, peak_mm = cells * random.uniform(0.05, 0.2), random.exponential(8)
        for hour, strength in enumerate(random.gamma(2, 0.5, random.integers(2, 12))):
            row, column = place + hour * drift
            rain_mm[start + hour] += (
                peak_mm * strength * np.exp(-((rows - row) ** 2 + (columns - column) ** 2) / width**2)
            )
    return rain_mm[:steps].round(1)
