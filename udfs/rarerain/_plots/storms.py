"""A design storm, step by step."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rarerain._explained_results.storms import DesignStorms, Storm
from rarerain._plots.style import INK, colour
from rarerain._plots.subject import Subject
from rarerain._registry import title_of
from rarerain._terms.storms import pattern_title


def storm(axes: Axes, subject: Subject) -> None:
    """Draw the subject's design storm."""
    draw_storms(axes, subject.storms)


def draw_storms(axes: Axes, made: DesignStorms) -> None:
    """One storm is drawn as bars, with its running total. An ensemble is drawn as running totals alone."""
    first, depth = made.storms[0], made.terms.as_depth
    unit, minutes_each = ("minutes", 1) if first.duration_hours <= 2 else ("hours", 60)
    edges = np.array([0, *first.ends_minutes]) / minutes_each
    if len(made.storms) == 1:
        _bars(axes, edges, made, first)
    else:
        for number, one in enumerate(made.storms):
            label = f"{one.member}{', with a rarer burst' * bool(one.burst_mm)}"
            axes.plot(
                edges,
                _fallen(made, one),
                color=colour(number),
                ls="--" if number % 16 > 7 else "-",
                lw=1.4,
                label=label,
            )
        axes.set(ylabel=f"Cumulative depth ({depth.unit})", ylim=(0, None))
        axes.legend(
            title="Member",
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            alignment="left",
            ncols=1 + len(made.storms) // 18,
        )
    axes.xaxis.set_major_locator(MaxNLocator(9, steps=[1, 2, 3, 6, 10] if unit == "hours" else [1, 1.5, 2, 3, 5, 10]))
    total = f"{depth.text(first.depth_mm)} {depth.unit}{' (extrapolated)' * first.extrapolated}"
    total += " with warming," * bool(first.allowance)
    axes.set(xlim=(0, edges[-1]), xlabel=f"Time ({unit}), in steps of {first.step_minutes} min")
    how = f"by {title_of(made.method)}. Pattern: {pattern_title(made.pattern)}"
    axes.set_title(f"The {made.title(first)} {made.where}\n{total} {how}")


def _bars(axes: Axes, edges: np.ndarray, made: DesignStorms, one: Storm) -> None:
    terms = made.terms
    bars = axes.stairs(
        terms.value(one.depths_mm, one.step_minutes / 60), edges, fill=True, color=colour(0), label="Each step"
    )
    axes.set(ylabel=terms.axis_label if terms.intensity else f"Depth in each step ({terms.unit})")
    beside = axes.twinx()
    assert isinstance(beside, Axes)
    [line] = beside.plot(edges, _fallen(made, one), color=INK, lw=1.4, label="Cumulative, on the right")
    beside.set(ylabel=f"Cumulative depth ({terms.units})", ylim=(0, None))
    beside.grid(False)
    beside.spines["right"].set_visible(True)
    is_early = one.depths_mm.argmax() < len(one.depths_mm) / 3
    beside.legend(handles=[bars, line], loc="center right" if is_early else "upper left")


def _fallen(made: DesignStorms, one: Storm) -> np.ndarray:
    return made.terms.as_depth.value(np.append(0, one.depths_mm.cumsum()))
