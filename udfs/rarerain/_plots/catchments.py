"""A catchment's reduction factors."""

import numpy as np
from matplotlib.axes import Axes

from rarerain._plots.style import colour, draw_curve, gumbel_axis
from rarerain._plots.subject import FACTOR_OPTIONS, Subject
from rarerain._settings.catchments import REDUCTION_TITLES
from rarerain._sql import call_table, rows
from rarerain._statistics.gumbel import return_period_of
from rarerain._status import Status
from rarerain._wording import duration_text


def reduction(axes: Axes, subject: Subject) -> None:
    """Draw each estimator's reduction factor against rarity, with a band of one standard error."""
    y, catchment = np.linspace(0, 5.4, 28), subject.catchment
    table = rows(
        call_table(
            subject.connection,
            "areal_reduction",
            catchment["catchment_id"],
            subject.hours,
            return_periods=return_period_of(y).tolist(),
            **subject.chosen(*FACTOR_OPTIONS),
        )
    )
    for number, estimator in enumerate(dict.fromkeys(row["estimator"] for row in table)):
        curve = [
            row | {"extrapolated": row["status"] == Status.EXTRAPOLATED.label}
            for row in table
            if row["estimator"] == estimator
        ]
        factors, errors = (np.array([row[name] for row in curve], float) for name in ("factor", "standard_error"))
        label = REDUCTION_TITLES[estimator] + f": {curve[0]['status']}" * bool(np.isnan(factors).all())
        draw_curve(axes, y, curve, "factor", color=colour(number), label=label)
        axes.fill_between(y, factors - errors, factors + errors, color=colour(number), alpha=0.15, lw=0)
    gumbel_axis(axes, 0, 5.4, subject.terms)
    axes.set(ylabel="Reduction factor, ± one standard error")
    axes.set_title(f"{catchment['catchment_id']} ({catchment['area_km2']:,.0f} km²), {duration_text(subject.hours)}")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3)
