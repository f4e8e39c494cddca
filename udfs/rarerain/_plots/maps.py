"""Maps on coasts, borders and towns: where a place is, and the gauges behind its estimate."""

import json
import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from rarerain._errors import RarerainError
from rarerain._geography import Box
from rarerain._geography.ground import ground
from rarerain._geography.towns import KM_A_DEGREE, largest_towns
from rarerain._plots.look import LOOK
from rarerain._plots.style import INK, MUTED, colour
from rarerain._plots.subject import Subject

_PIXELS_ACROSS = 600
_LOCATOR_KM, _INSET_KM = 55, 1100
_SHARE_FRAMED = 0.9
_MOST_TOWNS, _LETTER_INCHES = 10, 0.066
_POINTS_FOR_ALL_WEIGHT = 1500
_BEHIND_NAMES = {"fc": LOOK["land"], "alpha": 0.65, "lw": 0, "pad": 0.5}
_FILLS = {"land": "land", "lakes": "sea", "islands": "land"}
_LINES: dict[str, dict[str, Any]] = {
    "rivers": {"color": LOOK["river"], "lw": 0.7},
    "states": {"color": LOOK["border"], "lw": 0.45, "ls": (0, (4, 2))},
    "countries": {"color": LOOK["border"], "lw": 0.9},
}


def locator(axes: Axes, subject: Subject) -> None:
    """The place among its towns and gauges, with an inset of the wider region."""
    outline = _outline(subject)
    box = _frame(axes, subject.place, max(_LOCATOR_KM, 1.7 * _reach_km(subject.place, outline)), shape=1.12)
    axes.plot(*_positions(subject.weights, box), "^", color=colour(0), ms=3.2, mew=0)
    _draw_place(axes, subject.place, outline)
    inset = axes.inset_axes((0.69, 0.015, 0.3, 0.336))
    _frame(inset, subject.place, _INSET_KM, shape=1, pixels=150)
    size = box.east - box.west, box.north - box.south
    inset.add_patch(Rectangle(box[:2], *size, fill=False, color=LOOK["pin"], lw=1.1, zorder=5))
    _name_towns(axes, box, inches_across=3.2, clear=[(0.66, 0, 1, 0.38), (0, 0, 0.4, 0.12)])
    _draw_scale(axes, box)


def gauges_behind(axes: Axes, subject: Subject) -> None:
    """Each gauge as a disc and a ring, whose areas are its weights in the growth curve and in the 2-year depth."""
    if not (gauges := subject.weights):
        subject.table_with(durations_hours=[subject.hours], limits=False)
        raise RarerainError("No gauge of this duration is behind the estimate. Choose a duration that is held.")
    km, growth, index = (np.array([row[name] for row in gauges]) for name in ("km", "growth_weight", "index_weight"))
    order, outline = np.argsort(km), _outline(subject)
    framed_km = km[order][np.searchsorted(np.cumsum(growth[order]), _SHARE_FRAMED)]
    box = _frame(axes, subject.place, max(1.15 * framed_km, 1.3 * _reach_km(subject.place, outline), 25), shape=1.3)
    east, north = _positions(gauges, box)
    disc: dict[str, Any] = {"color": colour(0), "alpha": 0.55, "lw": 0, "zorder": 3}
    ring: dict[str, Any] = {"facecolors": "none", "edgecolors": colour(1), "lw": 1.1, "zorder": 4}
    axes.scatter(east, north, (growth > 0) * np.maximum(_POINTS_FOR_ALL_WEIGHT * growth, 3), **disc)
    axes.scatter(east[index > 0], north[index > 0], _POINTS_FOR_ALL_WEIGHT * index[index > 0], **ring)
    _draw_place(axes, subject.place, outline)
    _name_towns(axes, box, inches_across=4.6, clear=[(0, 0, 0.35, 0.1)])
    _draw_scale(axes, box)
    handles: list[Any] = [
        axes.scatter([], [], _POINTS_FOR_ALL_WEIGHT * share, label=f"{share:.0%} of {what}", **look)
        for what, look in (("the 2-year depth", ring), ("the growth curve", disc))
        for share in (0.01, 0.1)
    ]
    handles.append(Line2D([], [], ls="", marker="P", ms=8, mec="white", color=LOOK["pin"], label="The place"))
    axes.figure.legend(handles=handles, loc="outside right center", labelspacing=1.1)
    axes.set_title(f"The gauges behind the {subject.where}")


def _frame(axes: Axes, place: tuple[float, float], half_km: float, shape: float, pixels: int = _PIXELS_ACROSS) -> Box:
    """Draw the ground for `half_km` north and south of a place, and `shape` times as far east and west."""
    squeeze = max(math.cos(math.radians(place[0])), 0.1)
    up, across = half_km / KM_A_DEGREE, min(shape * half_km / KM_A_DEGREE / squeeze, 180)
    box = Box(place[1] - across, place[0] - up, place[1] + across, place[0] + up)
    wider = Box(box.west - across / 20, box.south - up / 20, box.east + across / 20, box.north + up / 20)
    for layer, outlines in ground(wider, 2 * across / pixels).items():
        if layer in _FILLS:
            axes.add_collection(PolyCollection(outlines, fc=LOOK[_FILLS[layer]], ec=LOOK["coast"], lw=0.5, zorder=1))
        else:
            axes.add_collection(LineCollection(outlines, zorder=1.5, **_LINES[layer]))
    axes.set(xlim=box[::2], ylim=box[1::2], xticks=[], yticks=[], aspect=1 / squeeze, facecolor=LOOK["sea"])
    axes.spines[:].set(visible=True, color=LOOK["faint"])
    return box


def _positions(gauges: list[dict[str, Any]], box: Box) -> tuple[Any, Any]:
    east, north = (np.array([row[name] for row in gauges], float) for name in ("longitude", "latitude"))
    return _beside(east, (box.west + box.east) / 2), north


def _beside(east: Any, longitude: float) -> Any:
    """On the same side of the 180th meridian."""
    return longitude + (east - longitude + 180) % 360 - 180


def _outline(subject: Subject) -> list[Any]:
    """The rings of the catchment, if there is one."""
    if "catchment_id" not in subject.options:
        return []
    [row] = subject.query("select geometry from catchments where catchment_id = ?", subject.options["catchment_id"])
    rings = shapely.get_rings(shapely.get_parts(shapely.geometry.shape(json.loads(row["geometry"]))))
    return [
        np.column_stack([_beside(east, subject.place[1]), north])
        for east, north in (shapely.get_coordinates(ring).T for ring in rings)
    ]


def _reach_km(place: tuple[float, float], outline: list[Any]) -> float:
    scale = KM_A_DEGREE * np.array([math.cos(math.radians(place[0])), 1])
    return max((float(np.abs((ring - place[::-1]) * scale).max()) for ring in outline), default=0.0)


def _draw_place(axes: Axes, place: tuple[float, float], outline: list[Any]) -> None:
    axes.add_collection(LineCollection(outline, color=LOOK["pin"], lw=1.5, zorder=5))
    axes.plot(place[1], place[0], "P", color=LOOK["pin"], mec="white", mew=0.9, ms=9, zorder=6)


def _name_towns(axes: Axes, box: Box, inches_across: float, clear: list[tuple[float, float, float, float]]) -> None:
    """The largest whose names cover neither each other, nor the place, nor `clear`, in fractions of the axes."""
    taken, named = [*clear, (0.47, 0.47, 0.53, 0.53)], 0
    letter = _LETTER_INCHES / inches_across
    for town in largest_towns(box, 200):
        x, y = (
            (town.longitude - box.west) / (box.east - box.west),
            (town.latitude - box.south) / (box.north - box.south),
        )
        width = 0.02 + letter * len(town.name)
        for side, left, middle in ((1, x, y), (-1, x - width, y), (1, x, y + 0.08), (1, x, y - 0.08)):
            own = left, middle - 0.03, left + width, middle + 0.03
            is_inside = min(own) > 0 and max(own) < 1
            if is_inside and not any(a < own[2] and own[0] < c and b < own[3] and own[1] < d for a, b, c, d in taken):
                axes.plot(town.longitude, town.latitude, "s", color=MUTED, ms=2.2, mew=0, zorder=5)
                look: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center", "size": 7.5, "zorder": 7}
                axes.text(x + side * 0.012, middle, town.name, transform=axes.transAxes, bbox=_BEHIND_NAMES, **look)
                taken.append(own)
                named += 1
                break
        if named == _MOST_TOWNS:
            return


def _draw_scale(axes: Axes, box: Box) -> None:
    across_km = (box.east - box.west) * KM_A_DEGREE * math.cos(math.radians((box.south + box.north) / 2))
    power = 10 ** math.floor(math.log10(max(across_km, 0.1) / 4))
    km = max(step * power for step in (1, 2, 5) if step * power <= max(across_km, 0.1) / 4)
    end = 0.04 + km / max(across_km, 0.1)
    axes.plot([0.04, 0.04, end, end], [0.06, 0.04, 0.04, 0.06], color=INK, lw=0.9, transform=axes.transAxes, zorder=7)
    axes.text((0.04 + end) / 2, 0.055, f"{km:g} km", size=7.5, ha="center", transform=axes.transAxes, zorder=7)
