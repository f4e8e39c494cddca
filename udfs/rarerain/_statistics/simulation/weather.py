"""How rare each year's largest storm is at each gauge, with storms shared between neighbours.

Severities have the unit Frechet distribution, so their logarithms are Gumbel variates.
"""

import math

import numpy as np
from scipy.special import log_ndtr

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.simulation.climate import draw_waves, wave_basis

# Each kind of storm: its radius in km, and the share of annual maxima that it brings. Showers that
# touch one gauge bring the rest.
_STORMS = ((12.0, 0.3), (35.0, 0.35), (90.0, 0.25))
_FAINTEST = 1 / 14
"""A year's maximum is milder than this once in a million years, so milder storms need not be drawn."""


def lasting_severities(random: np.random.Generator, points_km: Floats, years: int) -> Floats:
    """Draw severities by year and point from Smith's max-stable storms, each of which is a round normal bump.

    Neighbours then share rare storms as often as common ones.
    """
    west_to_east = np.argsort(points_km[:, 0])
    east, north = np.ascontiguousarray(points_km[west_to_east].T)
    severities = (1 - sum(share for _, share in _STORMS)) / random.exponential(size=(years, len(east)))
    for radius_km, share in _STORMS:
        low, high = points_km.min(axis=0) - 4.5 * radius_km, points_km.max(axis=0) + 4.5 * radius_km
        rate = share * np.prod(high - low) / (2 * math.pi * radius_km**2) / _FAINTEST
        for year in range(years):
            centres = random.uniform(low, high, (random.poisson(rate), 2))
            peaks = _FAINTEST / (1 - random.random(len(centres)))
            spans_km = radius_km * np.sqrt(2 * np.log(peaks / _FAINTEST))
            bands = np.searchsorted(east, [centres[:, 0] - spans_km, centres[:, 0] + spans_km])
            _rain(severities[year], east, north, centres, peaks, bands, radius_km)
    return severities[:, np.argsort(west_to_east)]


def fading_severities(random: np.random.Generator, points_km: Floats, years: int) -> Floats:
    """Draw severities by year and point from a Gaussian copula, whose correlation is 0.9 exp(-d / 90 km).

    Neighbours then grow more independent as storms grow rarer.
    """
    basis = wave_basis(points_km, draw_waves(random, 90.0))
    shared = random.normal(size=(years, basis.shape[1])) @ basis.T
    return -1 / log_ndtr(math.sqrt(0.9) * shared + math.sqrt(0.1) * random.normal(size=shared.shape))


def blend_for_duration(bursts: Floats, long_storms: Floats, duration_hours: float) -> Floats:
    """Blend two sets of severities, so that short maxima come mostly from bursts and long ones from long storms.

    The result is the greater of w times the burst and 1 - w times the long storm, where w = 1 / (1 + sqrt(D / 6)) for D
    in hours. It is still unit Frechet.
    """
    burst_share = 1 / (1 + math.sqrt(duration_hours / 6))
    return np.maximum(burst_share * bursts, (1 - burst_share) * long_storms)


@kernel
def _rain(
    severities: Floats,
    east: Floats,
    north: Floats,
    centres: Floats,
    peaks: Floats,
    bands: Ints,
    radius_km: float,
) -> None:
    """Raise each gauge's severity to peak x exp(-d^2 / (2 radius^2)), for every storm d km away that brings more."""
    for storm, peak in enumerate(peaks):
        for gauge in range(bands[0, storm], bands[1, storm]):
            fall = ((east[gauge] - centres[storm, 0]) ** 2 + (north[gauge] - centres[storm, 1]) ** 2) / (
                2 * radius_km**2
            )
            if fall < 30 and peak > severities[gauge]:
                severities[gauge] = max(severities[gauge], peak * math.exp(-fall))
