"""What a result can do in a notebook: turn into a frame, show itself with its warnings, and plot."""

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    from matplotlib.figure import Figure

_MOST_ROWS_SHOWN = 30


class Shown(ABC):
    """A result that prints as a table with its notes and warnings, and can become a data frame or a figure."""

    notes: list[str]
    warnings: list[str]

    @abstractmethod
    def to_arrow(self) -> "pa.Table":
        """Return every row and column as an Arrow table."""

    @abstractmethod
    def plot(self) -> "Figure":
        """Return a Matplotlib figure, which a notebook shows and `savefig` saves."""

    @abstractmethod
    def _shown(self) -> tuple[str, "pd.DataFrame"]:
        """A title, and a table for the eye."""

    def to_pandas(self) -> "pd.DataFrame":
        """Return every row and column as a pandas data frame, whose `attrs` hold the notes and warnings."""
        frame = self.to_arrow().to_pandas()
        frame.attrs = {"notes": self.notes, "warnings": self.warnings}
        return frame

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        """So that DuckDB, Polars and the like take a result as a table."""
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def __repr__(self) -> str:
        title, frame = self._shown()
        warnings = (f"Warning: {warning}" for warning in self.warnings)
        return "\n".join([title, frame.to_string(max_rows=_MOST_ROWS_SHOWN, na_rep="-"), *self.notes, *warnings])

    def _repr_html_(self) -> str:
        """A dollar sign in a name must not start a formula."""
        title, frame = self._shown()
        warning = '<p style="border-left: 4px solid #c77700; padding-left: .6em">{}</p>'
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
            + "".join(warning.format(escape(text)) for text in self.warnings)
            + frame.to_html(max_rows=_MOST_ROWS_SHOWN, na_rep="-", border=0)
            + f"<p><small>{escape(' '.join(self.notes))}</small></p></div>"
        )
