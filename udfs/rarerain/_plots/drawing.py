"""Making a figure of any kind, and saving it."""

import io
import logging
import os
import textwrap
import threading
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from rarerain._errors import ArgumentError, one_of
from rarerain._files import checked_target, replacing
from rarerain._plots import KINDS
from rarerain._plots.look import FONT
from rarerain._plots.style import STYLE
from rarerain._plots.subject import Subject
from rarerain._sql_functions.connection import connect
from rarerain._store.folder import StorePath
from rarerain._terms.typed import as_list, terms_for

_INCHES = 7.2, 4.6
_MARGIN_INCHES = 0.8  # A title starts above the axes, to the right of their labels.
_STYLE_LOCK = threading.RLock()  # Matplotlib's settings are global.


class _ShownFigure(Figure):
    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """A notebook shows only pyplot's figures by itself."""
        return rendered(self, "png"), {"width": 720}


def plot(
    kind: str,
    latitude: float | None = None,
    longitude: float | None = None,
    *,
    path: str | os.PathLike[str] | None = None,
    duration_hours: float | str | None = None,
    method: str | None = None,
    as_of: int | None = None,
    store: StorePath = None,
    **options: Any,
) -> Figure:
    """Draw one of Rarerain's figures.

    `kind` chooses the figure. Most kinds are of a place, given by `latitude` and `longitude` in decimal degrees:

    - "ddf" and "idf" show depth and intensity against duration, with confidence limits.
    - "growth" shows the growth curve with its points, and "networks" the FORGEX networks behind it.
    - "gauges" maps the gauges behind the estimate.
    - "methods" sets the methods side by side, and "ratios" is the L-moment ratio diagram of the region.
    - "storm" shows a design storm, and "warming" shows a depth against the year in each scenario.

    The other kinds need no place:

    - "record" and "partial-sums" show the record of the gauge `gauge_id`, and the test for a step in it.
    - "variogram" and "map" show how the gauges' median maxima vary in space.
    - "reduction" shows the areal reduction factors of the catchment `catchment_id`, and "transposition" sets its curve
      from the storm model `model` beside that from its gauges.
    - "storm-fit" shows how well the storm model `model` fits. "storm-map" maps its depth over `area_km2` square km at
      the annual `probability`.

    The other arguments are these:

    - `path` names a .png or .svg file in which to save the figure.
    - `duration_hours` is in hours, or text such as "15min". By default it is the duration in the store that is nearest
      to a day.
    - `method` names the regional method, and `as_of` is the last water year of the records to use.
    - `store` is the store's folder, as for `connect`.
    - `options` are those named above and, where they suit the kind, these arguments of `hyetograph`: `return_period`,
      `units`, `intensity`, `rarity`, `pattern`, `step_minutes`, `peak_at`, `reduction`, `region` and the allowance for
      warming.

    Returns a Matplotlib `Figure`.

    Raises `ArgumentError` for an option that the kind does not take, and lists those that it does. Raises `StoreError`
    if the store cannot be opened, and `RarerainError` if the records give nothing to draw.

    Example:
        >>> figure = rarerain.plot("growth", 42.65, -73.75, duration_hours=24, path="growth.svg")
        >>> figure.axes[0].get_ylabel()
        'Depth over the 2-year depth'
    """
    one_of(kind, "kind", KINDS)
    given = {"duration_hours": duration_hours, "as_of": as_of, **options}
    for name in sorted({name for name, value in given.items() if value is not None} - {*KINDS[kind].takes}):
        raise ArgumentError(f"The {kind} plot takes no {name}. It takes {', '.join(KINDS[kind].takes)}.")
    target = checked_target(path, ".png", ".svg") if path else None
    options = {name: value for name, value in options.items() if value is not None}
    rarities = as_list(options.pop("return_period", ()))
    terms = terms_for(
        rarities, **{name: options.pop(name) for name in ("units", "intensity", "rarity") if name in options}
    )
    subject = Subject(
        connect(store), latitude, longitude, duration_hours, method, as_of, options, terms=terms, rarities=rarities
    )
    if kind in ("storm", "warming") and (
        len(rarities) > 1 or ("catchment_id" in options and (latitude, longitude) != (None, None))
    ):
        raise ArgumentError(f"The {kind} plot takes one return period, and a place or else a catchment.")
    figure = draw(kind, subject)
    for warning in subject.storms.warnings if kind == "storm" else ():
        logging.getLogger("rarerain").warning(warning)
    if target:
        save(figure, target)
    return figure


def draw(kind: str, subject: Subject, inches: tuple[float, float] = _INCHES) -> Figure:
    """A new figure of one of the `KINDS`."""
    module, _, name = KINDS[kind].home.partition(".")
    return drawn(lambda axes: getattr(import_module(f"rarerain._plots.{module}"), name)(axes, subject), inches)


def drawn(draw_on: Callable[[Axes], None], inches: tuple[float, float] = _INCHES) -> Figure:
    """A new figure in the shared style, with one set of axes that `draw_on` has filled."""
    with _STYLE_LOCK, rc_context(STYLE):
        figure = _ShownFigure(figsize=inches, layout="constrained")
        draw_on(figure.add_subplot())
        for axes in figure.axes:
            if title := axes.get_title("left"):
                axes.set_title(_wrapped(title, inches[0] - _MARGIN_INCHES))
    return figure


def _wrapped(title: str, inches: float) -> str:
    """The title in lines that fit that width. Matplotlib's own wrapping would read `$` in a name as mathematics."""
    font = FontProperties(size=STYLE["axes.titlesize"], weight=STYLE["axes.titleweight"])
    for letters in range(min(len(title), 120), 0, -3):
        lines = [part for line in title.splitlines() for part in textwrap.wrap(line, letters)]
        if all(text_to_path.get_text_width_height_descent(line, font, False)[0] <= 72 * inches for line in lines):
            break
    return "\n".join(lines)


def save(figure: Figure, target: Path) -> None:
    """Write a figure in the format of the file's suffix, replacing any old file in one step."""
    with replacing(target) as partial:
        partial.write_bytes(rendered(figure, target.suffix.lower()[1:]))


def rendered(figure: Figure, form: str) -> bytes:
    """A figure as PNG or SVG. It holds no date, so that the same figure gives the same bytes."""
    with _STYLE_LOCK, rc_context(STYLE):
        figure.savefig(saved := io.BytesIO(), format=form, dpi=150, metadata={"Date": None} if form == "svg" else {})
    return saved.getvalue()


def for_a_page(figure: Figure) -> bytes:
    """SVG whose words are set by the browser in the page's own typeface, which is no wider than the one laid out."""
    with _STYLE_LOCK, rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        drawing = rendered(figure, "svg")
    return drawing.replace(b"</style>", f"text {{ font-family: {FONT} !important }}</style>".encode(), 1)
