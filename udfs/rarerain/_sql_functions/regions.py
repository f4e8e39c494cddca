"""The working of the methods that pool a region, and the tests of that region."""

from typing import Any

import numpy as np

from rarerain._arrow import Columns
from rarerain._methods.gev_curves import WIDE_REGION_KM
from rarerain._sql_functions.distributions import tested_region
from rarerain._sql_functions.question import Question, simulation_choices
from rarerain._statistics.descriptors import as_given
from rarerain._statistics.forgex.forge import SMALLEST_NETWORK
from rarerain._statistics.gumbel import return_period_of
from rarerain._statistics.moments import region_tests as tests
from rarerain._statistics.moments.sample import MAX_ETA
from rarerain._statistics.spatial.sphere import Neighbours
from rarerain._status import ANSWERED, Status


def lh_moments_region(**arguments: Any) -> Columns:
    """The gauges of a region of influence, each with its weight, l1 in mm, LH-moment ratios and discordancy."""
    question = Question.parse(**arguments)
    if not (method := question.prepared_method()):
        return {}
    gauges, distances_km = _region(question)
    lengths, l_ratios = method.records.lengths[gauges], method.l_ratios(gauges)
    return {
        "gauge_id": method.records.gauge_ids[gauges],
        "distance_km": distances_km,
        "years": lengths,
        "weight": lengths / lengths.sum(),
        "l1": method.moments[gauges, 0],
        **dict(zip(("cv", "skew", "kurtosis"), method.ratios[gauges].T, strict=True)),
        "discordancy": tests.discordancy(l_ratios, l_ratios),
    }


def region_tests(simulations: Any, seed: Any, **arguments: Any) -> Columns:
    """Hosking and Wallis's H and Z for a place's region of influence, from its gauges' L-moment ratios."""
    question, choices = Question.parse(**arguments), simulation_choices(simulations, seed)
    if not (method := question.prepared_method()):
        return {}
    gauges, distances_km = _region(question)
    row = tested_region(np.column_stack([method.records.lengths[gauges], method.l_ratios(gauges)]), *choices)
    if question.fit()["status"] == Status.NO_GAUGES:
        row["status"] = Status.NO_GAUGES
    elif row["status"] == Status.OK and distances_km[-1] > WIDE_REGION_KM:
        row["status"] = Status.WIDE_REGION
    return {name: np.array([value]) for name, value in row.items()}


def region_eta_tests(simulations: Any, seed: Any, **arguments: Any) -> Columns:
    """For each eta, a region's LH-kurtosis against that of simulated regions with its GEV."""
    question, choices = Question.parse(**arguments), simulation_choices(simulations, seed)
    if not (method := question.prepared_method()) or not len(gauges := _region(question).indices):
        return {}
    found = [
        tests.eta_test(method.records.lengths[gauges], method.l_ratios(gauges, eta), eta, *choices)
        for eta in range(MAX_ETA + 1)
    ]
    columns = np.array([test or [np.nan] * 4 for test in found]).T
    return {"eta": np.arange(MAX_ETA + 1), **dict(zip(tests.EtaTest._fields, columns, strict=True))}


def crc_forge_points(**arguments: Any) -> Columns:
    """The storms that CRC-FORGE fits: each one's Gumbel variate y, and its depth over its gauge's mean, x."""
    question = Question.parse(**arguments)
    if (
        not (method := question.prepared_method())
        or len(gauges := method.in_range(question.place).indices) < SMALLEST_NETWORK
    ):
        return {}
    points = method.points(gauges)
    return {
        "y": points.y,
        "x": points.x,
        "effective_years": points.effective_years,
        "correlation": points.correlation,
        "gauges": points.network_size,
        "gauge_id": method.records.gauge_ids[points.gauge],
        "water_year": method.records.years[points.year],
        "return_period": return_period_of(points.y),
    }


def schaefer_bins(**arguments: Any) -> Columns:
    """The L-CV and L-skewness of each bin of mean annual rainfall in mm, as seen and fitted, then the place's."""
    question = Question.parse(**arguments)
    if not (method := question.prepared_method()) or question.fit()["status"] not in ANSWERED:
        return {}
    gauges, rainfall = method.in_range(question.place).indices, method.rainfall_at(question.places)
    bins = method.bins(gauges)
    log_rainfall = np.append(bins.log_rainfall, rainfall.values)
    seen, fitted = np.vstack([bins.ratios, [np.nan, np.nan]]), bins.line_at(log_rainfall)
    return {
        "kind": ["bin"] * len(bins.gauges) + ["place, kriged" if rainfall.kriged[0] else "place"],
        "gauges": np.append(bins.gauges, len(gauges)),
        "station_years": np.append(bins.station_years, bins.station_years.sum()),
        "mean_annual_mm": np.exp(log_rainfall),
        **dict(zip(("cv", "skew", "fitted_cv", "fitted_skew"), [*seen.T, *fitted.T], strict=True)),
        "independent_years": [np.nan] * len(bins.gauges) + [method.independent_years(gauges)],
    }


def lh_regression_fit(**arguments: Any) -> Columns:
    """The regressions of LH-CV and LH-skewness at a place, blended from those of its nearest gauges.

    A slope is for one unit of its descriptor, or of the log of mean annual rainfall.
    """
    question = Question.parse(**arguments)
    if not (method := question.prepared_method()) or question.fit()["status"] not in ANSWERED:
        return {}
    (descriptors,), (kriged,), _ = method.describe(question.places)
    rows = []
    for which, moment in enumerate(("cv", "skew")):
        slopes, summary = np.zeros((2, len(descriptors))), np.zeros(4)
        for gauge, weight in method.at_place(question.place, descriptors).weights.items():
            part = method.regression_at(gauge)
            posterior, terms = part.posteriors[which], part.terms(descriptors)
            slopes[:, part.used] += (
                weight * np.array([posterior.coefficients, np.diag(posterior.covariance) ** 0.5])[:, 1:] / part.scales
            )
            variances = posterior.model_error_variance, posterior.prediction_variance(terms)
            summary += weight * np.array([terms @ posterior.coefficients, *variances, part.pseudo_r2[which]])
        used = [
            (name, as_given(name, descriptors[at]), kriged[at], *slopes[:, at])
            for at, name in enumerate(method.names)
            if slopes[1, at]
        ]
        rows += [(moment, *summary, *term) for term in used or [(None, *[np.nan] * 4)]]
    names = (
        "moment prediction model_error_variance prediction_variance pseudo_r2 descriptor value kriged slope slope_error"
    )
    return dict(zip(names.split(), zip(*rows, strict=True), strict=True))


def _region(question: Question) -> Neighbours:
    """A place with no gauge in range has none, however many lie beyond."""
    gauges, distances_km = question.prepared_method().region(question.place)
    size = 0 if question.fit()["status"] == Status.NO_GAUGES else len(gauges)
    return Neighbours(gauges[:size], distances_km[:size])
