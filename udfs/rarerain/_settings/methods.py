"""The settings of the index, and of each regional method."""

from dataclasses import dataclass

from rarerain._settings.section import Section, setting


@dataclass(frozen=True)
class IndexSettings(Section):
    """Kriging of the index rainfall, for every method."""

    min_years: int = setting(10, "The shortest record that is used.", 8, 1000)
    radius_km: float = setting(200.0, "A place with no such gauge this close has no estimate.", 1, 2000)
    neighbours: int = setting(16, "How many of the nearest gauges get a weight.", 1, 200)
    variogram_neighbours: int = setting(48, "How many of the nearest gauges the variogram is fitted to.", 8, 500)
    drift: str = setting(
        "auto",
        "What the index may follow at a place that has its own: elevation_m, mean_annual_mm, none, or auto "
        "for the better.",
        choices=("auto", "elevation_m", "mean_annual_mm", "none"),
    )

    @property
    def drift_names(self) -> tuple[str, ...]:
        """The descriptors that the index may choose among, given `drift`."""
        return {"auto": ("mean_annual_mm", "elevation_m"), "none": ()}.get(self.drift, (self.drift,))


@dataclass(frozen=True)
class ForgexSettings(Section):
    """FORGEX. The defaults are those of Reed, Faulkner and Stewart (1999)."""

    min_years: int = setting(10, "The shortest record that is pooled.", 3, 1000)
    radius_km: float = setting(200.0, "The radius of the largest network.", 1, 2000)
    netmax: bool = setting(True, "false gives the paper's check fit, to pooled points alone.")
    elongation: float = setting(1.0, "Above 1, networks are ellipses of the same area with this ratio of axes.", 1, 20)
    orientation_degrees: float = setting(0.0, "The bearing of their long axis, clockwise from north.", -360, 360)
    alike_in: str = setting(
        "", "A column of numbers in the gauges file. Only gauges with the place's value are pooled."
    )


@dataclass(frozen=True)
class LocalForgexSettings(ForgexSettings):
    """FORGEX with its dependence model calibrated round each place."""


@dataclass(frozen=True)
class LhMomentSettings(Section):
    """Regional LH-moments. The defaults are those of the Australian Bureau of Meteorology."""

    min_years: int = setting(60, "The shortest record that is pooled.", 8, 1000)
    station_years: int = setting(2000, "A region grows until it holds this many.", 10, 1e7)
    eta: int = setting(2, "0 gives L-moments. Higher values attend more to the largest maxima.", 0, 4)
    max_station_years: int = setting(
        0, "A region may grow on to this many while it stays homogeneous. It is slow.", 0, 1e5
    )
    max_heterogeneity: float = setting(1.0, "The H1 at which it then stops.", 0, 100)


@dataclass(frozen=True)
class LhRegressionSettings(Section):
    """Regional LH-moments, regressed on descriptors by Bayesian GLS."""

    min_years: int = setting(60, "The shortest record that is pooled.", 8, 1000)
    station_years: int = setting(2000, "Each gauge's region grows until it holds this many.", 10, 1e5)
    eta: int = setting(2, "0 gives L-moments. Higher values attend more to the largest maxima.", 0, 4)
    regression_gauges: int = setting(40, "How many of the nearest gauges each regression takes.", 8, 300)
    descriptors: tuple[str, ...] = setting(
        (),
        "Any loaded with the gauges, or latitude or longitude. Empty takes mean_annual_mm and elevation_m "
        "where they can be had.",
    )


@dataclass(frozen=True)
class CrcForgeSettings(Section):
    """CRC-FORGE."""

    min_years: int = setting(10, "The shortest record that is pooled.", 4, 1000)
    radius_km: float = setting(200.0, "The radius of the largest network.", 1, 2000)
    dependence: str = setting(
        "variable",
        "Ne is variable with rarity, constant, or by dales_reed as in the original FORGE.",
        choices=("variable", "constant", "dales_reed"),
    )


@dataclass(frozen=True)
class SchaeferSettings(Section):
    """The modified Schaefer method."""

    min_years: int = setting(20, "The shortest record that is pooled.", 4, 1000)
    radius_km: float = setting(300.0, "The radius of the superregion.", 1, 5000)
    gauges_per_bin: int = setting(8, "The fewest gauges in a bin of mean annual rainfall.", 1, 1000)


@dataclass(frozen=True)
class SmoothSettings(Section):
    """Our own model of all durations. It still needs one gauge with index.min_years within index.radius_km."""

    min_years: int = setting(5, "The shortest record that is used. Each counts by its length.", 5, 1000)


@dataclass(frozen=True)
class AnchoredSettings(Section):
    """The Bureau of Meteorology's curve of frequent storms, and beyond it a rare one that is scaled to join it."""

    rare_method: str = setting(
        "forgex",
        "It gives the rarer depths. The Bureau uses lh_moments.",
        choices=("lh_moments", "forgex", "forgex_local"),
    )
    anchor_years: float = setting(100.0, "The return period at which they are joined.", 2, 10_000)


FREQUENT_CURVE = {"eta": 0, "min_years": 30, "station_years": 500, "max_station_years": 0}
"""The Bureau's settings of lh_moments for its more frequent design rainfalls."""
