"""The Python functions behind the macros, with their SQL types. None is imported until it is called."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from inspect import Parameter, Signature
from typing import Any

from rarerain._sql import Connection, identifier


@dataclass(frozen=True)
class Function:
    """A function of this package, named `module.function`, which SQL knows as `_rarerain_function`.

    It returns a mapping from the names in `returns` to columns. A scalar takes whole batches and gives
    one struct a row. A table function takes a JSON object of arguments, then any others, and gives all
    its rows for one call, unless it takes batches: then it yields rows of the batch, with a row of results for each.

    `takes` and `returns` are SQL types. The function must give every column in `returns` and no other, except that
    it may leave out one whose type ends in `?`, which is then NULL. An empty mapping stands for no rows.
    """

    home: str
    takes: tuple[str, ...]
    returns: str
    is_table: bool = False
    takes_batches: bool = False

    @property
    def sql_name(self) -> str:
        """The private name by which the macros call it."""
        return "_rarerain_" + self.home.rpartition(".")[2]

    @cached_property
    def columns(self) -> dict[str, str]:
        """The SQL type of each column of the result, in order."""
        return dict(column.removesuffix("?").split() for column in self.returns.split(","))

    @cached_property
    def required(self) -> frozenset[str]:
        """The columns that the function may not leave out."""
        return frozenset(column.split()[0] for column in self.returns.split(",") if not column.endswith("?"))

    @property
    def __signature__(self) -> Signature:
        """DuckDB counts the parameters."""
        return Signature([Parameter(f"column_{at}", Parameter.POSITIONAL_ONLY) for at in range(len(self.takes))])

    def __call__(self, *batch: Any) -> Any:
        from rarerain import _arrow as arrow

        module, _, name = self.home.rpartition(".")
        function = getattr(import_module(f"rarerain._sql_functions.{module}"), name)
        if self.takes_batches:
            return arrow.gathered(function(*batch), len(batch[0]), self)
        if self.is_table:
            return arrow.tables(function, batch, self)
        return arrow.struct(function(*batch), self)

    def register(self, connection: Connection) -> None:
        """Add it to a connection's database, as a function that takes Arrow batches and sees NULLs."""
        # DuckDB borrows the callable from the connection that registers it, and crashes if that was the
        # last reference. These objects belong to this module, so they outlive every connection.
        struct = ", ".join(f"{identifier(name)} {kind}" for name, kind in self.columns.items())
        returns = f"struct({struct})" + ("[]" if self.is_table else "")
        arguments: dict[str, Any] = {"type": "arrow", "null_handling": "special"}
        connection.create_function(self.sql_name, self, list(self.takes), returns, **arguments)


def _table(home: str, returns: str, *also_takes: str) -> Function:
    return Function(home, ("varchar", *also_takes), returns, is_table=True)


_CAUTIONS = "without_doubted_mm double, dry_year_chance double, undeclared_share double"
_ESTIMATE = (
    "depth_mm double, growth_factor double, index_mm double, status varchar, extrapolated boolean, "
    "sliding_factor double, gauges integer, station_years integer, radius_km double, reach_years double, "
    f"flagged_points integer, adjustment_percent double, interpolated boolean, {_CAUTIONS}"
)

_WARMED = (
    "unadjusted_mm double?, climate_factor double?, climate_factor_lower double?, climate_factor_upper double?, "
    "warming_k double?, record_year double?, climate_source varchar?"
)

_ROWS = "double[][]"
_AT_A_PLACE = ("varchar", "integer", "double", "double", "double", "double", "varchar", "double")
_IN_A_CLIMATE = (*_AT_A_PLACE, "double", "varchar", "double", "varchar", "varchar")

_REGION_TESTS = (
    "gauges integer, cv double?, skew double?, kurtosis double?, h1 double?, h2 double?, h3 double?, "
    "z_glo double?, z_gev double?, z_gno double?, z_pe3 double?, z_gpa double?, status varchar"
)
_ETA_TEST = "kurtosis double?, expected double?, z double?, p_value double?"
_TABLE = (
    "site_id varchar?, latitude double, longitude double, method varchar, duration_hours double, "
    "return_period double, growth_factor double, index_mm double, depth_mm double, lower_mm double, "
    "upper_mm double, status varchar, extrapolated boolean, sliding_factor double, refit_id integer?, "
    "flagged_points integer, adjustment_percent double, interpolated boolean, index_drift varchar, gauges integer, "
    f"station_years integer, radius_km double, reach_years double, {_CAUTIONS}"
)

STORE_FREE = (
    Function(
        "distributions.distribution_fit",
        ("double[]", "varchar"),
        "distribution varchar, location double, scale double, shape double, status varchar",
    ),
    Function(
        "distributions.distribution_quantile", ("varchar", "double", "double", "double", "double"), "value double"
    ),
    Function("distributions.discordancy", ("double[][]", "double", "double", "double"), "value double"),
    Function("distributions.regional_tests", ("double[][]", "double", "double"), _REGION_TESTS),
    Function("distributions.eta_test", ("double[]", "double", "double", "double"), f"{_ETA_TEST}, status varchar"),
    Function(
        "moments.lh_moments",
        ("double[]", "double"),
        "n bigint, l1 double, l2 double, l3 double, l4 double, cv double, skew double, kurtosis double",
    ),
    Function(
        "moments.gev_fit",
        ("double[]", "double"),
        "location double, scale double, shape double, status varchar",
    ),
    Function(
        "series.homogeneity_tests",
        (_ROWS, "boolean"),
        "q double?, t double?, m double?, change_after integer?, p_q double?, p_t double?, p_m double?, n integer, "
        "status varchar",
    ),
    Function("series.student_p", ("double",) * 2, "value double"),
    _table("series.independent_peaks", "peaked_at timestamp, depth_mm double", _ROWS),
    Function(
        "series.pot_fit",
        (_ROWS, "double", "double", "double"),
        "location double?, scale double?, peaks integer?, years double?, t double?, p_value double?, status varchar",
    ),
    Function("series.pot_quantile", ("double[]", "double"), "depth_mm double, standard_error_mm double"),
    Function("series.arf_bell", ("double[]", "double[]", "double", "double"), "factor double, standard_error double"),
    Function(
        "series.idf_fit", (_ROWS,), "a double?, b double?, n double?, largest_error_percent double?, status varchar"
    ),
    _table("maps.sample_variogram", "distance_km double, semivariance double, pairs bigint", _ROWS),
    Function(
        "maps.variogram_fit",
        (_ROWS, "varchar"),
        "nugget double?, sill double?, range_km double?, slope double?, status varchar",
    ),
    _table(
        "maps.kriged_map",
        "latitude double, longitude double, value double?, variance double?, drift_order integer?, status varchar",
        _ROWS,
        _ROWS,
    ),
    _table(
        "maps.kriging_errors",
        "drift_order integer, mean_error double?, rms_error double?, error_over_variance double?, "
        "mean_grade double?, chosen boolean?, status varchar, nugget double?, linear double?, cubic double?, "
        "in_logs boolean?",
        _ROWS,
    ),
    _table(
        "differences.regional_means",
        "region varchar, gauges integer, mean double?, standard_error double?, difference double?, "
        "difference_error double?, status varchar",
        "varchar",
    ),
    _table(
        "differences.two_way_anova",
        "source varchar, degrees_of_freedom integer?, mean_square double, f double?, p_value double?, status varchar",
        _ROWS,
    ),
    Function(
        "sewers.sewer_overflows",
        (_ROWS, "varchar"),
        "years double?, overflows_per_year double?, overflow_mm_per_year double?, overflows integer?, "
        "overflow_mm double?, rain_mm double?, dry_weather_mm double?, lost_mm double?, pumped_mm double?, "
        "left_mm double?, status varchar",
    ),
    Function(
        "differences.partition_tests",
        (_ROWS, "varchar"),
        "t1 double?, t2 double?, t3 double?, p_t1 double?, p_t2 double?, p_t3 double?, gauges integer, "
        "regions integer, status varchar",
    ),
    Function("climate.climate_factor", ("double", "double", "varchar"), "value double"),
    Function("reduction.arf_gamma", ("double",) * 4, "value double"),
    Function("reduction.arf_handbook", ("double",) * 2, "value double"),
    Function("reduction.arf_tp29", ("double",) * 2, "value double"),
    Function("reduction.arf_arr", (*["double"] * 3, "varchar"), "value double"),
    Function("reduction.storm_reduction", ("varchar", *["double"] * 4), "value double"),
    Function(
        "reduction.storm_reduction_fit",
        (_ROWS, "varchar"),
        "form varchar, centre_mm double?, alpha double?, beta double?, gamma double?, rms_error_mm double?, "
        "status varchar",
    ),
    Function(
        "transposition.sst_estimate",
        ("varchar", "double", "double"),
        "duration_hours double?, probability double, depth_mm double, numerical_error double?, status varchar",
    ),
    _table(
        "transposition.sst_curve",
        "duration_hours double?, probability double, depth_mm double, lower_mm double?, upper_mm double?, "
        "numerical_error double?, status varchar, gauges_mm double?, transposition_mm double?, "
        "transposition_weight double?",
    ),
    _table(
        "transposition.storm_model",
        "storms integer?, duration_hours double?, rate_per_year double?, threshold_mm double?, "
        "mean_excess_mm double?, mean_log_k double?, sd_log_k double?, mean_n double?, sd_n double?, "
        "correlation double?, elongation double?, elongation_spread double?, orientation_degrees double?, "
        "orientation_spread double?, south double?, west double?, north double?, east double?, status varchar, "
        "tail_shape double?, edge_mm double?, is_checked boolean",
    ),
    _table("reference.statuses", "status varchar, meaning varchar"),
)

ON_A_STORE = (
    Function("estimates.design_estimate", _IN_A_CLIMATE, f"{_ESTIMATE}, {_WARMED}"),
    Function("estimates.storm_rarity", _AT_A_PLACE, "return_period double, status varchar, extrapolated boolean"),
    Function("estimates.bare_estimate", _IN_A_CLIMATE, "depth_mm double, growth_factor double"),
    _table(
        "estimates.ddf_table",
        f"{_TABLE}, top_storm varchar?, without_top_storm_mm double?, top_gauge varchar?, "
        f"without_top_gauge_mm double?, remedy varchar, from_peaks boolean, {_WARMED}",
    ),
    Function(
        "hyetographs.hyetograph",
        ("varchar", "double", "double", "varchar"),
        "depths_mm double[], fallen_mm double[], step_minutes integer?, status varchar, member integer?, "
        "source varchar?, method varchar?, extrapolated boolean?, burst_minutes integer?, burst_mm double?, "
        f"{_WARMED}",
        is_table=True,
        takes_batches=True,
    ),
    _table(
        "climate.climate_sensitivity",
        "percent_per_k double?, lower double?, upper double?, status varchar, verdict varchar?, "
        "published_percent_per_k double?, blended_percent_per_k double?, without_doubted_percent_per_k double?, "
        "gauges integer?, station_years integer?, first_year integer?, last_year integer?, gauges_rising integer?, "
        "gauges_falling integer?, stationarity_p double?",
    ),
    _table(
        "climate.design_life_risk",
        "climate varchar, depth_mm double?, chance double?, chance_lower double?, chance_upper double?, "
        "return_period double?, final_return_period double?, status varchar, extrapolated boolean?, "
        "climate_source varchar?",
    ),
    _table(
        "checks.check_records",
        "gauge_id varchar, flag varchar, state varchar, first_year integer, last_year integer, count integer, "
        "effect_percent double, duration_hours double, detail varchar, command varchar, accept_command varchar",
    ),
    _table("comparison.compare_methods", f"{_TABLE}, remedy varchar"),
    _table(
        "comparison.anchored_curve",
        "return_period double, depth_mm double, growth_factor double, source varchar, scaling double, status "
        "varchar, extrapolated boolean",
    ),
    _table(
        "catchments.areal_series",
        "reading_day date, ends_at timestamp, depth_mm double, variance double, gauges integer",
    ),
    _table("catchments.areal_weights", "gauge_id varchar, weight double, distance_km double, relative_variance double"),
    _table(
        "catchments.areal_reduction",
        "estimator varchar, return_period double, factor double, standard_error double, years integer?, "
        "gauges integer?, status varchar",
    ),
    _table(
        "catchments.catchment_rainfall",
        "catchment_id varchar, method varchar, duration_hours double, return_period double, point_depth_mm "
        "double, reduction varchar, reduction_factor double, reduction_error double, depth_mm double, status "
        "varchar, extrapolated boolean, without_doubted_mm double, undeclared_share double, from_peaks boolean, "
        f"{_WARMED}, lower_mm double?, upper_mm double?, adjustment_percent double",
    ),
    _table("catchments.storm_depth_area", "area_km2 double, depth_mm double"),
    _table(
        "transposition.sst_storms",
        "storm_id varchar, occurred_on date, share double?, target_mm double, probability double, latitude double?, "
        "longitude double?, depth_mm double?, scale double?, starts_at timestamp, step_minutes integer?, "
        "steps_mm double[], status varchar",
    ),
    _table(
        "transposition.storm_model_check",
        "depth_mm double, gauge_years integer, expected double, seen integer, lower double, upper double, "
        "status varchar",
    ),
    _table(
        "transposition.storm_fits",
        "storm_id varchar, latitude double, longitude double, centre_mm double, k double, n double",
    ),
    _table("regions.region_tests", _REGION_TESTS),
    _table("regions.region_eta_tests", f"eta integer, {_ETA_TEST}"),
    _table(
        "regions.crc_forge_points",
        "gauges integer, gauge_id varchar, water_year integer, y double, x double, return_period double, "
        "effective_years double, correlation double",
    ),
    _table(
        "regions.schaefer_bins",
        "kind varchar, gauges integer, station_years integer, mean_annual_mm double, cv double, skew double, "
        "fitted_cv double, fitted_skew double, independent_years double",
    ),
    _table(
        "regions.lh_regression_fit",
        "moment varchar, prediction double, model_error_variance double, prediction_variance double, "
        "pseudo_r2 double, descriptor varchar, value double, kriged boolean, slope double, slope_error double",
    ),
    _table(
        "index.index_errors",
        "gauge_id varchar, observed_mm double, predicted_mm double, error_percent double, standardised_error "
        "double, drift varchar",
    ),
    _table("index.gauge_weights", "gauge_id varchar, index_weight double, growth_weight double"),
    _table(
        "forgex.forgex_dependence",
        "network integer, gauges integer, mean_reporting double, netmax_return_period double, x double, "
        "observed_ne double, uk_ne double, local_ne double",
    ),
    _table("estimates.flagged_points", "rank integer, gauge_id varchar, water_year integer, depth_mm double, x double"),
    _table("estimates.curve", f"return_period double, y double, {_ESTIMATE}"),
    _table(
        "forgex.forgex_networks",
        "network integer, gauges integer, radius_km double, station_years integer, years integer, mean_ne double, "
        "top_y double, pooled_points integer, netmax_points integer, equal_area_km double, elongation double, "
        "orientation_degrees double",
    ),
    _table(
        "forgex.forgex_points",
        "kind varchar, network integer, gauge_id varchar, water_year integer, y double, x double, segment integer, "
        "return_period double, depth_mm double, ne double",
    ),
    _table(
        "forgex.forgex_segments",
        "segment integer, y_from double, y_to double, gradient double, x_from double, x_to double, points integer",
    ),
    _table(
        "regions.lh_moments_region",
        "gauge_id varchar, distance_km double, years integer, weight double, l1 double, cv double, skew double, "
        "kurtosis double, discordancy double",
    ),
)
