"""Plotting positions on the Gumbel scale: Gringorten's, and those of a netmax series whose Ne changes by year."""

import math

from rarerain._statistics.arrays import Floats
from rarerain._statistics.compiled import inline_kernel, vector_kernel
from rarerain._statistics.elementary import exp

# Equation 2 in effect counts this share of a point's own year above the point, and the same share below it.
_OWN_SHARE = 1 - 0.44

# Halley's method leaves a relative error of about the cube of its last step.
_LAST_STEP = 1e-4
_MOST_STEPS = 100


@inline_kernel
def gringorten_chance(place_from_top: int, years: float) -> float:
    """The chance that a year passes the highest value of a record (place 1), the next, and so on: 1 - equation 2."""
    return (place_from_top - 0.44) / (years + 0.12)


@inline_kernel
def gumbel_variate(chance: float) -> float:
    """y for a value that has this chance of being passed in a year (equation 3)."""
    return -math.log(-math.log1p(-chance))


@vector_kernel
def position(ne: Floats, rank: int) -> float:
    """The position y of a netmax by maximum likelihood (our reading of Jones 1997). `ne` is by ascending netmax.

    With s for Ne, r for the rank and u = exp(y), it is the one root of

        sum(s[j] / expm1(s[j] / u), j > r) + 0.56 s[r] / expm1(s[r] / u) = 0.56 s[r] + sum(s[j], j < r)

    The left side rises with u and is convex and nearly straight, so Halley's method needs two or three
    steps from the root that equal Ne would give.
    """
    right_side = _OWN_SHARE * ne[rank] + total(ne[:rank])
    u = _root_for_equal_ne(ne[rank:], right_side)
    for _ in range(_MOST_STEPS):
        left_side, slope, curvature = _left_side(ne[rank:], u)
        excess = left_side - right_side
        # Far from the root, the two bounds keep a step within twice Newton's, and u above zero.
        step = excess / max(slope - excess * curvature / (2 * slope), slope / 2)
        u = max(u - step, u / 4)
        if abs(step) < _LAST_STEP * u:
            break
    return math.log(u)


@inline_kernel
def top_position(top_ne: float, other_ne: float) -> float:
    """`position` of the highest rank, which has a closed form. `other_ne` is the sum of Ne in all other years."""
    own_ne = _OWN_SHARE * top_ne
    return -math.log(math.log1p(own_ne / (own_ne + other_ne)) / top_ne)


@vector_kernel
def total(ne: Floats) -> float:
    """The sum of Ne over some years: their effective number of station-years."""
    summed = 0.0
    for year in range(len(ne)):
        summed += ne[year]
    return summed


@inline_kernel
def _root_for_equal_ne(upper_ne: Floats, right_side: float) -> float:
    """The root u of `position`'s equation if the rank's own year and all those above it had their mean Ne."""
    years_above = _OWN_SHARE + len(upper_ne) - 1
    ne_above = _OWN_SHARE * upper_ne[0] + total(upper_ne[1:])
    return ne_above / years_above / math.log1p(ne_above / right_side)


@vector_kernel
def _left_side(upper_ne: Floats, u: float) -> tuple[float, float, float]:
    """The left side of `position`'s equation, and its first two derivatives in u. `upper_ne` starts at the rank."""
    value = slope = curvature = 0.0
    over_u = 1 / u
    for year in range(len(upper_ne)):
        ne, share = upper_ne[year], _OWN_SHARE if year == 0 else 1.0
        term = ne / (exp(ne * over_u) - 1)
        term_slope = term * (term + ne) * over_u * over_u
        value += share * term
        slope += share * term_slope
        curvature += share * term_slope * ((2 * term + ne) * over_u - 2) * over_u
    return value, slope, curvature
