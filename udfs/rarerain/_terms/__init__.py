"""The engineer's terms: the unit, the quantity and the scale of rarity in which results are shown."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from rarerain._errors import ArgumentError, one_of

UNITS = {"mm": 1.0, "in": 25.4}
RARITIES = {"years": "return period", "aep": "AEP", "ey": "exceedances a year"}

FREQUENT = ("12EY", "6EY", "4EY", "3EY", "2EY", "1EY")
# The return period of the storm that comes once a year.
ONCE_A_YEAR = -1 / math.expm1(-1)


def per_year(return_period: float) -> float:
    """Exceedances a year, EY = -ln(1 - 1 / T) (Langbein 1949)."""
    return -math.log1p(-1 / return_period)


@dataclass(frozen=True)
class Terms:
    """Everything is worked in millimetres and return periods. These only change what is shown."""

    units: str = "mm"
    intensity: bool = False
    rarity: str = "years"

    def __post_init__(self) -> None:
        one_of(self.units, "units", UNITS)
        one_of(self.rarity, "rarity", RARITIES)
        if not isinstance(self.intensity, bool):
            raise ArgumentError(f"intensity must be True or False, not {self.intensity!r}.")

    @property
    def as_depth(self) -> Self:
        """The same terms, but showing depths in place of intensities."""
        return replace(self, intensity=False)

    @property
    def quantity(self) -> str:
        """The word for what is shown: depth or intensity."""
        return "intensity" if self.intensity else "depth"

    @property
    def quantities(self) -> str:
        return "intensities" if self.intensity else "depths"

    @property
    def unit(self) -> str:
        """One of mm, in, mm/h and in/h."""
        return self.units + "/h" * self.intensity

    @property
    def unit_in_words(self) -> str:
        """To follow "in", where "in in" would not do."""
        return self.unit if self.units == "mm" else "inches" + " an hour" * self.intensity

    @property
    def axis_label(self) -> str:
        """Such as "Intensity (mm/h)"."""
        return f"{self.quantity.capitalize()} ({self.unit})"

    @property
    def rarity_heading(self) -> str:
        """The name of the scale of rarity, for the head of a column."""
        return RARITIES[self.rarity]

    @property
    def flags(self) -> str:
        """The options of a command that ask for these terms, each after a space."""
        units, rarity = f" --units {self.units}", f" --rarity {self.rarity}"
        return units * (self.units != "mm") + " --intensity" * self.intensity + rarity * (self.rarity != "years")

    def value(self, depth_mm: Any, hours: Any = 1.0) -> Any:
        """A depth that falls in so many hours, or an array of them, in `unit`."""
        return None if depth_mm is None else depth_mm / UNITS[self.units] / (hours if self.intensity else 1)

    def text(self, depth_mm: float, hours: float = 1.0) -> str:
        """To a tenth of a millimetre or a hundredth of an inch. An intensity has three figures at least."""
        value, decimals = self.value(depth_mm, hours), 1 if self.units == "mm" else 2
        if self.intensity and value > 0:
            decimals = max(decimals, 2 - math.floor(math.log10(value)))
        return f"{value:.{decimals}f}"

    def cell(self, row: Mapping[str, Any], column: str = "depth_mm") -> str:
        """The `text` of one depth in a row of a design table."""
        return self.text(row[column], row["duration_hours"])

    def limits_text(self, row: Mapping[str, Any]) -> str:
        """A row's limits, such as "95 to 140", or nothing if it has none. Large depths are in whole mm."""
        if row["lower_mm"] is None:
            return ""
        if self.unit == "mm" and (row.get("index_mm", row["depth_mm"]) or 0) >= 20:
            return f"{row['lower_mm']:.0f} to {row['upper_mm']:.0f}"
        return f"{self.cell(row, 'lower_mm')} to {self.cell(row, 'upper_mm')}"

    def rarity_text(self, return_period: float, years: str = "{:,.10g} years") -> str:
        """A rarity that is a round number of exceedances a year is always written so, since that is how it came."""
        rate = per_year(return_period)
        is_round = math.isclose(rate, round(rate, 3), rel_tol=1e-7)
        if self.rarity == "ey" or (is_round and (self.rarity == "years" or return_period < 2)):
            return f"{_figures(rate, 3)} EY"
        if self.rarity == "aep":
            return f"{_figures(100 / return_period, 3 if return_period > 1.1 else 6)}% AEP"
        return years.format(float(f"{return_period:.7g}"))

    def rarity_adjective(self, return_period: float) -> str:
        """A rarity as it stands before a noun, such as "100-year" or "1% AEP"."""
        return self.rarity_text(return_period, "{:,.10g}-year")

    def _added_columns(self, row: Mapping[str, Any], with_rate: bool) -> dict[str, Any]:
        added, suffix = dict[str, Any](), self.unit.replace("/", "_")
        if self.unit != "mm":
            for name, shown in (("depth", self.quantity), ("lower", "lower"), ("upper", "upper")):
                if f"{name}_mm" in row:
                    added[f"{shown}_{suffix}"] = self.value(row[f"{name}_mm"], row["duration_hours"])
        if self.rarity == "aep":
            added["aep_percent"] = round(100 / row["return_period"], 10)
        if self.rarity == "ey" or with_rate:
            added["exceedances_per_year"] = float(f"{per_year(row['return_period']):.9g}")
        return added

    def with_columns(self, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Rows of design depths, with columns in these terms added. Their own columns keep their units."""
        any_frequent = any(row.get("from_peaks") is not None for row in rows)
        return [row | self._added_columns(row, any_frequent) for row in rows]


STORED = Terms()


def _figures(value: float, count: int) -> str:
    """Without an exponent."""
    return f"{float(f'{value:.{count}g}'):.12f}".rstrip("0").rstrip(".")
