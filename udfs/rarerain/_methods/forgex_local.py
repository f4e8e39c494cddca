"""FORGEX with Ne calibrated on the gauges round the place, and free to change with rarity."""

from rarerain._methods.forgex import Forgex


class LocalForgex(Forgex):
    name = "forgex_local"
    calibrates = True
