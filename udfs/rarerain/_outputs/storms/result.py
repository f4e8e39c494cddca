"""Design storms as a notebook shows them."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pyarrow as pa

from rarerain._errors import ArgumentError
from rarerain._explained_results.storms import DesignStorms
from rarerain._outputs.shown import Shown

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Hyetograph(Shown, DesignStorms):
    """The result of `hyetograph`: design storms, step by step.

    - `rows` has a dictionary for each step of each storm, with `storm`, `ends_minutes`, `depth_mm`, `cumulative_mm`,
      `intensity_mm_h` and `status`.
    - `storms` has an item for each storm, with its `name`, `duration_hours`, `return_period`, `step_minutes`, its total
      `depth_mm`, and the array `depths_mm` of its steps.
    - `where`, `method` and `pattern` say how the storms were made.
    - `notes` and `warnings` are sentences to read before the storms are used.
    """

    def to_arrow(self) -> pa.Table:
        """Return `rows` as an Arrow table."""
        return pa.Table.from_pylist(self.rows)

    def plot(self, name: str | None = None) -> "Figure":
        """Return a Matplotlib figure of the first storm with its ensemble, or of the storm called `name`."""
        from rarerain._plots.drawing import drawn
        from rarerain._plots.storms import draw_storms

        chosen = self.ensembles[0] if name is None else [storm for storm in self.storms if storm.name == name]
        if not chosen:
            raise ArgumentError(f"name must be one of {', '.join(storm.name for storm in self.storms)}, not {name!r}.")
        return drawn(lambda axes: draw_storms(axes, replace(self, storms=chosen)))

    def _shown(self) -> tuple[str, "pd.DataFrame"]:
        import pandas as pd

        terms = self.terms
        steps = {
            f"{storm.name}{'*' * storm.extrapolated}": pd.Series(
                terms.value(storm.depths_mm, storm.step_minutes / 60), storm.ends_minutes
            )
            for storm in self.storms
        }
        title = f"Each step in {terms.unit_in_words} {self.where}, by {self.method} with the pattern {self.pattern}"
        return title, pd.DataFrame(steps).round(3).rename_axis("ends (min)")
