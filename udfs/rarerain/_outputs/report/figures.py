"""The figures of a report, as images that lie inside its file."""

import base64
from contextlib import suppress

from matplotlib.figure import Figure

from rarerain._errors import RarerainError
from rarerain._outputs.report.contents import Contents
from rarerain._plots.drawing import draw, drawn, for_a_page
from rarerain._plots.maps import locator
from rarerain._plots.official import side_by_side

_INCHES, _LOCATOR_INCHES = (7.2, 3.8), (3.3, 2.95)
# These have nothing to show at a duration that is interpolated, or where no scenario meets the records.
_MAY_BE_EMPTY = "growth", "gauges", "warming"


def figures_of(report: Contents) -> dict[str, str]:
    """The address of each, by its kind."""
    subject, design = report.subject, report.design
    wanted = {
        "ddf": True,
        "idf": len(design.point.by_duration) > 1,
        "storm": bool(report.storms),
        "reduction": bool(design.catchment) and subject.as_of is None,  # It uses every year.
        "transposition": bool(report.rarest),
    }
    figures = {"locator": drawn(lambda axes: locator(axes, subject), _LOCATOR_INCHES)}
    figures |= {kind: draw(kind, subject, _INCHES) for kind, is_wanted in wanted.items() if is_wanted}
    for kind in _MAY_BE_EMPTY:
        with suppress(RarerainError):
            figures[kind] = draw(kind, subject, _INCHES)
    if comparison := report.official:
        figures["official"] = drawn(lambda axes: side_by_side(axes, comparison, design.terms), _INCHES)
    # The other methods come last, since fitting them all can push the report's own out of memory.
    if any(row["depth_mm"] for row in subject.by_every_method):
        figures["methods"] = draw("methods", subject, _INCHES)
    return {kind: _address(figure) for kind, figure in figures.items()}


def _address(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(for_a_page(figure)).decode()
