"""Curves of depth against the Gumbel variate, cut into straight pieces that follow them closely."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.gumbel import MEDIAN_VARIATE

# Of the depth, at a piece's middle. A corner elsewhere in the piece is out by at most twice that.
_TOLERANCE = 4e-4
_MOST_HALVINGS = 9


class Pieces(NamedTuple):
    """Straight pieces of curves. Each is of one place, and holds the depths of one duration and of the next.

    The last duration has NaN for its next.
    """

    place: Ints
    duration: Ints
    from_variate: Floats
    """Counted from that of 2 years, as is the next."""
    to_variate: Floats
    from_mm: Floats
    to_mm: Floats
    next_from_mm: Floats
    next_to_mm: Floats


def straight_pieces(
    depths_at: Callable[[Ints, Floats], Floats], places: int, low: float, high: float
) -> Iterator[Pieces]:
    """Cut each place's curves, between the Gumbel variates `low` and `high`, into pieces that are nearly straight.

    `depths_at` gives a row of depths in mm, one for each duration, for each place and variate.

    Pieces start one unit long and are halved where they bend. They start at the 2-year variate, as FORGEX's slices do.
    """
    edges = np.arange(np.floor(low - MEDIAN_VARIATE), np.ceil(high - MEDIAN_VARIATE) + 1)
    at_edges = depths_at(np.repeat(np.arange(places), len(edges)), np.tile(MEDIAN_VARIATE + edges, places)).reshape(
        places, len(edges), -1
    )
    place, start = np.repeat(np.arange(places), len(edges) - 1), np.tile(edges[:-1], places)
    left, right = (ends.reshape(len(place), -1) for ends in (at_edges[:, :-1], at_edges[:, 1:]))
    is_open = np.ones(left.shape, np.bool_)
    for halvings in range(_MOST_HALVINGS + 1):
        width = 0.5**halvings
        middle = depths_at(place, MEDIAN_VARIATE + start + width / 2)
        is_blank = np.isnan(left) & np.isnan(middle) & np.isnan(right)
        bends = ~(is_blank | (np.abs((left + right) / 2 - middle) <= _TOLERANCE * middle))
        splits = is_open & (bends | _of_next(bends, False))
        rows, columns = np.nonzero(is_open & ~splits & ~is_blank)
        ends = (side[rows, columns] for side in (left, right, _of_next(left, np.nan), _of_next(right, np.nan)))
        yield Pieces(place[rows], columns, start[rows], start[rows] + width, *ends)
        if not (again := splits.any(axis=1)).any():
            return
        place, start = np.tile(place[again], 2), np.append(start[again], start[again] + width / 2)
        left, right = np.vstack([left[again], middle[again]]), np.vstack([middle[again], right[again]])
        is_open = np.vstack([splits[again]] * 2)


def _of_next(table: NDArray[Any], beyond: float) -> NDArray[Any]:
    """Move each column one to the left, and fill the last with `beyond`."""
    return np.column_stack([table[:, 1:], np.full(len(table), beyond)])
