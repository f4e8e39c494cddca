"""The growth curve with its points, and the networks behind it (Reed et al. 1999, figures 1, 2 and 4)."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse
from matplotlib.textpath import TextPath

from rarerain._plots.style import INK, MUTED, colour, draw_curve, gumbel_axis
from rarerain._plots.subject import Subject
from rarerain._registry import WITH_NETWORKS, title_of
from rarerain._statistics.gumbel import gringorten_variates
from rarerain._statistics.spatial.plane import Plane

_ONE, _ARROW = TextPath((-3, -4), "1", size=11), TextPath((-4.6, -4), "\u2193", size=11)


def growth_curve(axes: Axes, subject: Subject) -> None:
    """Draw the growth curve on a Gumbel scale, with FORGEX's points or else the nearest long record."""
    points = subject.working("forgex_points", method=subject.method) if subject.method in WITH_NETWORKS else []
    highest = max([7.8, *(point["y"] + 0.3 for point in points)])
    y, curve, wet = subject.growth_curve(-0.63, highest)
    handles = draw_curve(axes, y, curve, "growth_factor", "Growth curve", color=INK, zorder=4)
    handles[1].set_label("Extrapolated")
    if points:
        pooled = [(point["y"], point["x"]) for point in points if point["kind"] == "pooled"]
        handles += axes.plot(
            *zip(*pooled, strict=True), "o", color=MUTED, ms=2.4, mew=0, label="Yearly maxima of the nearest gauges"
        )
        netmax = [point for point in points if point["kind"] == "netmax"]
        for network, group in groupby(netmax, lambda point: point["network"]):
            for point in group:
                axes.text(
                    point["y"],
                    point["x"],
                    str(network),
                    color=colour(network - 1),
                    size=7.5,
                    weight="bold",
                    ha="center",
                    va="center",
                )
        if netmax:
            axes.update_datalim([(point["y"], point["x"]) for point in netmax])
            label = "Each year's largest in a network of gauges, by its number"
            handles.append(Line2D([], [], ls="", marker=_ONE, color=colour(0), mew=0, label=label))
        handles += _mark_segments(axes, subject)
    else:
        handles += _nearest_record(axes, subject)
    axes.autoscale_view()
    gumbel_axis(axes, -0.8, highest, subject.terms)
    axes.set(ylabel="Depth over the 2-year depth", title=f"Growth of {subject.where}, by {title_of(subject.method)}")
    axes.legend(handles=handles, loc="upper left", title=f"Of the {wet:.0%} of years that have rain" * (wet < 0.995))


def networks(axes: Axes, subject: Subject) -> None:
    """Draw the outline of each FORGEX network over the gauges, in km from the place."""
    circles = subject.working("forgex_networks", method=subject.method)
    gauges = subject.rows_of("gauges_of_duration", hours=subject.hours)
    east, north = (
        Plane(*subject.place)
        .project(*(np.array([gauge[name] for gauge in gauges]) for name in ("latitude", "longitude")))
        .T
    )
    stretch, bearing = circles[0]["elongation"] ** 0.5, circles[0]["orientation_degrees"]
    edge = 1.08 * max(stretch * circles[-1]["equal_area_km"], 1)
    shown = (np.abs(east) < edge) & (np.abs(north) < edge)
    axes.plot(east[shown], north[shown], "o", color=MUTED, ms=2.2, mew=0, label="Gauges")
    axes.plot(0, 0, "+", color=INK, ms=9, mew=1.5, label="The place")
    for circle in circles:
        label = f"{circle['network']}: {circle['gauges']:,} within {circle['radius_km']:.0f} km"
        size_km, look = 2 * circle["equal_area_km"], {"color": colour(circle["network"] - 1), "lw": 1.3, "label": label}
        axes.add_patch(Ellipse((0, 0), size_km / stretch, size_km * stretch, angle=-bearing, fill=False, **look))
    axes.set(xlim=(-edge, edge), ylim=(-edge, edge), aspect="equal", xlabel="km east", ylabel="km north")
    axes.set_title(f"Networks for {subject.where}")
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))


def _nearest_record(axes: Axes, subject: Subject) -> list[Line2D]:
    """Something to judge a curve by, for the methods that are not fitted to points."""
    place = dict(zip(("latitude", "longitude"), subject.place, strict=True))
    found = subject.rows_of("nearest_record", **place, hours=subject.hours, as_of=subject.as_of)
    if not found:
        return []
    depths_mm, label = np.array(found[0]["depths_mm"]), "Gauge {gauge_id}, {km:.0f} km away".format(**found[0])
    y = gringorten_variates(len(depths_mm))
    return axes.plot(y[y > -0.7], (depths_mm / np.median(depths_mm))[y > -0.7], "o", color=MUTED, ms=3.5, label=label)


def _mark_segments(axes: Axes, subject: Subject) -> list[Line2D]:
    """The joints of the curve's segments, and arrows at the top netmax positions of networks P and L."""
    segments, circles = (subject.working(f"forgex_{name}", method=subject.method) for name in ("segments", "networks"))
    unit_slices = sum(abs(segment["y_to"] - segment["y_from"] - 1) < 1e-9 for segment in segments)
    for circle in (circles[min(unit_slices, len(circles)) - 1], circles[-1]):
        tint = colour(circle["network"] - 1)
        axes.annotate(
            str(circle["network"]),
            (circle["top_y"], 0),
            (circle["top_y"], 0.08),
            xycoords=("data", "axes fraction"),
            color=tint,
            size=7.5,
            ha="center",
            arrowprops={"arrowstyle": "->", "color": tint},
        )
    joints = ([segment[name] for segment in segments[1:]] for name in ("y_from", "x_from"))
    return [
        *axes.plot(*joints, "D", ms=4, mfc="white", mec=INK, zorder=5, label="Joints of the curve"),
        Line2D([], [], ls="", marker=_ARROW, ms=8, color=MUTED, mew=0, label="How far that network's points reach"),
    ]
