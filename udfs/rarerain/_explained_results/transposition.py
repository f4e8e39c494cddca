"""A catchment's joined curve, with what a reader should be told about it."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from rarerain._explained_results.notices import Notice, plain_status
from rarerain._explained_results.place import Row
from rarerain._status import MEANINGS, Status
from rarerain._terms import Terms
from rarerain._wording import duration_text

_ORDINARY = (Status.OK.label, Status.EXTRAPOLATED.label)


class Overlap(NamedTuple):
    """The part of a joined curve in which it passes from the gauges to the storms."""

    from_years: float
    to_years: float
    gaps: list[float]
    """The storms' depths over the gauges', less 1."""
    disagrees: bool

    @classmethod
    def of(cls, curve: list[Row]) -> Self | None:
        """From rows at ascending return periods, to the nearest of them."""
        inside = [at for at, row in enumerate(curve) if 1e-9 < row["transposition_weight"] < 1 - 1e-9]
        gaps = [curve[at]["transposition_mm"] / curve[at]["gauges_mm"] - 1 for at in inside if curve[at]["depth_mm"]]
        if not gaps:
            return None
        first, last = (
            1 / curve[at]["probability"] for at in (max(inside[0] - 1, 0), min(inside[-1] + 1, len(curve) - 1))
        )
        return cls(first, last, gaps, any(row["status"] == Status.CURVES_DISAGREE.label for row in curve))

    @property
    def gap_text(self) -> str:
        """The widest gap between the two curves in the join, in words."""
        widest = max(self.gaps, key=abs)
        return f"the storms are up to {abs(widest):.0%} {'above' if widest > 0 else 'below'} the gauges"


@dataclass(frozen=True)
class JoinedTable:
    """The rows of `storm_model`, a joined `catchment_sst_curve` and `storm_model_check`, ready to show."""

    model: Row
    curve: list[Row]
    counts: list[Row]
    terms: Terms

    @property
    def lines(self) -> list[dict[str, str]]:
        """The text of each cell by its heading, for each return period."""

        def depth(row: Row, name: str) -> str:
            return f"{self.terms.value(row[name]):.{0 if self.terms.unit == 'mm' else 2}f}" if row[name] else ""

        unit = self.terms.unit
        return [
            {
                "Years": f"{1 / row['probability']:,.0f}",
                f"Gauges ({unit})": depth(row, "gauges_mm"),
                f"Storms ({unit})": depth(row, "transposition_mm"),
                "Weight of the storms": f"{row['transposition_weight']:.0%}",
                f"Joined ({unit})": depth(row, "depth_mm"),
                "Limits": " to ".join(filter(None, (depth(row, "lower_mm"), depth(row, "upper_mm"))))
                if row["lower_mm"]
                else "",
            }
            for row in self.curve
        ]

    @property
    def warnings(self) -> list[str]:
        """The meaning of each unusual status, with the return periods that it applies to."""
        years: dict[str, list[float]] = {}
        if self.model["status"] not in (*_ORDINARY, *(row["status"] for row in self.curve)):
            years[self.model["status"]] = [1 / row["probability"] for row in self.curve if row["transposition_mm"]]
        for row in self.curve:
            years.setdefault(row["status"], []).append(1 / row["probability"])
        return [
            Notice(
                f"{status.capitalize()}, {span}. {MEANINGS[status]}",
                f"In the table of the rarest storms, {span}: {plain_status(status)}",
            )
            for status, own in years.items()
            if status not in _ORDINARY
            for span in [f"from {min(own):,.0f} to {max(own):,.0f} years"]
        ]

    @property
    def note(self) -> str:
        """A paragraph on how the curve was made, and how the model fared against the gauges."""
        sentences = [
            f"These are depths of {duration_text(self.model['duration_hours'])}. The storm model "
            f"{self.model['name']} lets the region's greatest storms fall anywhere in it. The limits pass from "
            "those of the gauges to those from resampling the storms."
        ]
        if not any(row["transposition_weight"] for row in self.curve):
            sentences.append("The storms' curve ends too soon to be joined, so these depths are the gauges' alone.")
        counts = "; ".join(
            f"{count['seen']:,} against {count['expected']:,.3g} at "
            f"{self.terms.value(count['depth_mm']):.4g} {self.terms.unit}"
            for count in self.counts
        )
        sentences.append(
            f"The gauges' annual maxima that reached each depth, against those that the model expects, are {counts}."
            if counts
            else "The model has not been checked against gauges."
        )
        return " ".join(sentences)
