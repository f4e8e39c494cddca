"""The shapes that a user's file or list holds, and the choice among them."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from rarerain._errors import InputError
from rarerain._readers.small import Row
from rarerain._statistics.hyetographs.shapes import Shape
from rarerain._terms.storms import USUAL_STEPS
from rarerain._wording import duration_text, durations_text

# ARR's bands, each with the AEP that it lies above.
BANDS = {"frequent": 0.144, "intermediate": 0.032, "rare": 0.0}
_MOST_MEMBERS = 100


@dataclass
class OwnPattern:
    """A user's storm shapes, which a reader adds one by one."""

    name: str
    held: dict[tuple[int | None, str | None], list[Shape]] = field(default_factory=dict)
    """By duration in minutes and by ARR's band. None stands for any."""

    def shapes(self, minutes: int, return_period: float) -> tuple[Shape, ...]:
        """The ensemble for a storm: that of its duration and band of rarity, or else one that serves any."""
        band = next(name for name, least in BANDS.items() if 1 / return_period > least)
        if (None, None) in self.held and (minutes, None) not in self.held:
            self.held[minutes, None] = [_with_step(shape, minutes) for shape in self.held[None, None]]
        for key in ((minutes, band), (minutes, None)):
            if key in self.held:
                return tuple(self.held[key])
        if bands := [held for length, held in self.held if length == minutes]:
            raise self.error(
                f"its patterns of that duration are {' or '.join(map(str, bands))}, but this storm is {band}."
            )
        stretch = " To stretch it, head the times time_fraction." * all(held is None for _, held in self.held)
        raise self.error(
            f"it has no pattern for {duration_text(minutes / 60)}, only for "
            f"{durations_text((length or 0) / 60 for length, _ in self.held)}. Ask for such a duration.{stretch}"
        )

    def add(self, shape: Shape, line: int, minutes: int | None = None, band: str | None = None) -> None:
        """Put a shape in the ensemble of a duration and band, which may not grow without limit."""
        self.held.setdefault((minutes, band), []).append(_with_step(shape, minutes) if minutes else shape)
        if len(self.held[minutes, band]) > _MOST_MEMBERS:
            raise self.error(f"an ensemble may have up to {_MOST_MEMBERS} patterns. Split the file.", line)

    def error(self, message: str, line: int = 0) -> InputError:
        """An error to raise, led by the file and by the line if one is given."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {message}", self.name)

    def number(self, row: Row, column: int) -> float:
        """A cell as a number from 0 up, with a decimal point or comma, and perhaps a per cent sign."""
        cell = row.cells[column] if column < len(row.cells) else ""
        text = cell.replace(",", ".").removesuffix("%").strip()
        if not re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text) or float(text) > 1e9:
            what = f"{cell[:20]!r} is not a number from 0 up" if cell else "a cell is empty"
            raise self.error(f"{what}. Correct it, with 0 for a dry step.", row.line)
        return float(text)


def _with_step(shape: Shape, minutes: int) -> Shape:
    """Its own step if that is even and whole minutes, and otherwise one that is fine enough to keep its peak."""
    widths = minutes * np.diff(shape.times)
    if not minutes % len(widths) and np.ptp(widths) < 0.01 * widths.min():
        return replace(shape, step_minutes=minutes // len(widths))
    fine = [step for step in USUAL_STEPS if not minutes % step and step <= widths.min() / 2]
    return replace(shape, step_minutes=max(fine, default=1))
