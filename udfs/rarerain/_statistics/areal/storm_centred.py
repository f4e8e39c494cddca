"""The mean depth over an area round a storm's centre, over the depth there (Witter 1984, Table 3.19 and 3.44)."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import exprel, gammainc

from rarerain._statistics.arrays import Floats


class Form(NamedTuple):
    """One formula of Witter's table 3.19, as a function of the area in km2 and of its parameters.

    `highest` holds the upper bound of each parameter.
    """

    factor: Callable[..., Floats]
    starts: tuple[Callable[[float], float], ...]
    """For each of alpha, beta and gamma that it has, a likely value for a storm of a given area."""
    highest: tuple[float, ...] = (np.inf,) * 3


def _boyer(area: Floats, alpha: Floats) -> Floats:
    """Give Boyer's factor, 2 (1 - (1 + u) exp(-u)) / u^2, where u = 1.09 sqrt(area / alpha).

    The printed 1.68 is 2 / 1.09^2, rounded. The exact value makes the factor 1 at the centre.
    """
    reach = np.maximum(1.09 * np.sqrt(area / alpha), 1e-20)
    return 2 * gammainc(2, reach) / reach**2


FORMS = {
    "horton": Form(
        lambda area, alpha, beta: np.exp(-alpha * area**beta), (lambda size: size**-0.5, lambda _: 0.5), (np.inf, 3)
    ),
    "boyer": Form(_boyer, (float,)),
    "kraijenhoff": Form(
        lambda area, alpha, beta, gamma: gamma * exprel(-area / alpha) + (1 - gamma) * exprel(-area / beta),
        (lambda size: size / 5, lambda size: 5 * size, lambda _: 0.5),
        (np.inf, np.inf, 1),
    ),
    "court": Form(lambda area, alpha: exprel(-area / alpha), (float,)),
    "nicks_igo": Form(
        lambda area, alpha, beta: 1 - alpha * area / (1 + beta * area), (lambda size: 0.5 / size, lambda size: 1 / size)
    ),
    "square_root": Form(lambda area, alpha: 1 - alpha * np.sqrt(area), (lambda size: size**-0.5,)),
    "linear": Form(lambda area, alpha: 1 - alpha * area, (lambda size: 1 / size,)),
}


def fit_form(form: Form, areas: Floats, depths: Floats) -> tuple[float, Floats, float]:
    """Fit a form by least squares in depth, giving the centre depth, its parameters and the root mean square error.

    Areas are in km2. The centre depth and the error are in the unit of the depths.
    """

    def errors(logs: Floats) -> Floats:
        """Give the errors in depth, for the logs of the centre depth and of the parameters."""
        return np.exp(logs[0]) * form.factor(areas, *np.exp(logs[1:])) - depths

    highest = np.minimum(np.log([np.inf, *form.highest[: len(form.starts)]]), 40)
    starts = (
        [centre * depths.max(), *(start(size * areas.max()) for start in form.starts)]
        for centre, size in product((1, 1.3), (0.1, 1, 10))
    )
    fits = (least_squares(errors, np.log(start), bounds=(-40, highest), xtol=1e-12, ftol=1e-12) for start in starts)
    best = min(fits, key=lambda fit: fit.cost)
    return np.exp(best.x[0]), np.exp(best.x[1:]), np.sqrt(np.mean(best.fun**2))
