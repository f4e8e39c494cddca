"""FORGEX with Ne calibrated on the gauges round the place, and free to change with rarity."""

from rarerain._methods.forgex import Forgex


class LocalForgex(Forgex):
    """FORGEX with the Ne of equation 6 corrected by the dependence that each network's own maxima show."""

    name = "forgex_local"
    calibrates = True
