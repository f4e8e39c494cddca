"""How well the index rainfall is interpolated, and which gauges an estimate rests on."""

from dataclasses import replace
from typing import Any

import numpy as np

from rarerain._arrow import Columns
from rarerain._sql_functions.question import Question
from rarerain._statistics.index import GUIDE_NAME
from rarerain._status import ANSWERED


def index_errors(drift: Any, **arguments: Any) -> Columns:
    """Each gauge's index in mm, and that kriged from the other gauges alone.

    The standardised error is that of the log, over the root of the kriging and sampling variances together.
    """
    question = Question.parse(latitude=0, longitude=0, **arguments)
    fitter = question.fitter()
    if fitter is None:
        return {}
    settings = question.basis.settings.changed({} if drift is None else {"index": {"drift": drift}})
    index = replace(fitter.method.index(question.minutes), drifts=settings.index.drift_names)
    kriged, field = index.leave_one_out(), index.field
    errors, neighbours = kriged.values - field.values, kriged.gauges >= 0
    own_variances = (
        (field.unit_variances[kriged.gauges] * neighbours).sum(axis=1)
        / np.maximum(neighbours.sum(axis=1), 1)
        / field.lengths
    )
    return {
        "gauge_id": index.records.gauge_ids,
        "observed_mm": np.exp(field.values),
        "predicted_mm": np.exp(kriged.values),
        "error_percent": 100 * np.expm1(errors),
        "standardised_error": errors / np.sqrt(kriged.variances + own_variances + 1e-300),
        "drift": np.array([*index.drifts, GUIDE_NAME, None], object)[kriged.drifts],
    }


def gauge_weights(**arguments: Any) -> Columns:
    """Each gauge's kriging weight in the index, and its share of the growth curve. Both columns sum to 1."""
    question = Question.parse(**arguments)
    if not (fitter := question.fitter()) or (fit := question.fit())["status"] not in ANSWERED:
        return {}
    method, minutes, place = fitter.method, question.minutes, question.places
    kriged, growth = method.index(minutes).at(place), method.growth_weights(minutes, place, fit)
    is_kriged, is_pooled = kriged.gauges[0] >= 0, growth > 0
    indexed = method.index(minutes).records.gauge_ids[kriged.gauges[0, is_kriged]]
    ids, rows = np.unique([*indexed, *method.pooled(minutes).gauge_ids[is_pooled]], return_inverse=True)
    return {
        "gauge_id": ids,
        "index_weight": np.bincount(rows[: len(indexed)], kriged.weights[0, is_kriged], len(ids)),
        "growth_weight": np.bincount(rows[len(indexed) :], growth[is_pooled] / growth.sum(), len(ids)),
    }
