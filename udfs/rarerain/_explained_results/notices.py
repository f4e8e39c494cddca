"""Warnings, as the analyst needs them and as the reader of a design does."""

from collections.abc import Collection, Iterable
from typing import Self

from rarerain._status import MEANINGS, Status
from rarerain._wording import duration_text, durations_text, joined

_TOO_FEW = "There is no estimate, because too few gauges nearby have records that are long enough for this method."
_LACKS_FACTS = (
    "There is no estimate, because this method needs facts about the ground that are not held for this place."
)
_PLAIN = {
    Status.WIDE_REGION: "The method had to use gauges over 500 km away, whose climate may differ from that here.",
    Status.DURATION_NOT_HELD: "There is no estimate, because no gauge has a record of so short or so long a storm.",
    Status.NO_GAUGES: "There is no estimate, because no gauge in range has a long enough record.",
    Status.TOO_FEW_POINTS: _TOO_FEW,
    Status.RECORDS_TOO_SHORT: _TOO_FEW,
    Status.TOO_FEW_STATION_YEARS: _TOO_FEW,
    Status.TOO_FEW_GAUGES: _TOO_FEW,
    Status.REGRESSION_RECORDS_TOO_SHORT: _TOO_FEW,
    Status.NO_FREQUENT_CURVE: _TOO_FEW,
    Status.NO_MEAN_ANNUAL: "There is no estimate, because this method needs the gauges' mean annual rainfall.",
    Status.NO_DESCRIPTOR: _LACKS_FACTS,
    Status.COLLINEAR: _LACKS_FACTS,
    Status.OUT_OF_RANGE: "Some storms have no estimate, because the fitted curve gives no usable depth for them.",
    Status.TOO_FEW_READINGS: "There is no estimate, because the catchment has too few gauges with full records to show "
    "how patchy its storms are.",
    Status.OUTSIDE_FORMULA: "There is no estimate, because the formula that turns rain at a point into rain over an "
    "area does not cover this area and duration.",
    Status.DURATIONS_DISAGREE: "The records of different durations conflict. Some depths were moved by over 15% so "
    "that a longer storm never has less rain than a shorter one.",
    Status.WIDE_GAP: "The depth is read between two durations that are far apart. It may be well too low, and its "
    "limits do not show that.",
    Status.LEANS_ON_DOUBTS: "Some depths lean on readings that are in doubt. Without those they would move by over "
    "10%, or there would be no estimate.",
    Status.DRY_YEAR: "So many years have no rain here that the most frequent depths are zero.",
    Status.TOO_FEW_WET_YEARS: "There is no estimate, because too few of the recorded years have any rain.",
    Status.TOO_FEW_COMPLETE_YEARS: "There is no estimate, because the records nearby have too few complete years.",
    Status.SCENARIO_HELD: "The design life outlasts the scenarios of warming, whose last year stands for all later "
    "ones. If the climate is still warming then, the risk over that life is too low.",
    Status.NOT_FOR_DESIGN: "The storm model is for trials alone, and must not be used for design.",
    Status.BELOW_THRESHOLD: "The storm model leaves out smaller storms that could bring this depth, so it is too low.",
    Status.OUTSIDE_MODEL: "The catchment lies outside the region of the storm model.",
    Status.CATALOGUE_STALE: "The list of storms behind the model is older than the records, and must be built again.",
    Status.MODEL_TOO_LOW: "The gauges saw heavy rain far more often than the storm model expects, so it is too low.",
    Status.MODEL_TOO_HIGH: "The gauges saw heavy rain far less often than the storm model expects.",
}
_PLAIN_BY_LABEL = {status.label: words for status, words in _PLAIN.items()}


class Notice(str):
    """A warning. As text it is for the analyst, and may name settings and commands.

    `plain` says the same to someone who has never run Rarerain. `hours` are the durations that it bears on, or none
    if it bears on all. Two with one `topic` say the same, though they may quote different storms.
    """

    plain: str
    hours: frozenset[float]
    topic: str

    def __new__(cls, text: str, plain: str = "", hours: Iterable[float] = (), topic: str = "") -> Self:
        notice = super().__new__(cls, text)
        notice.plain, notice.hours, notice.topic = plain or text, frozenset(hours), topic or plain or text
        return notice

    def bears_on(self, hours: float) -> bool:
        return not self.hours or any(round(60 * one) == round(60 * hours) for one in self.hours)

    @classmethod
    def at(cls, hours: Iterable[float], text: str, plain: str, topic: str = "") -> Self:
        """One whose text starts with its durations."""
        hours = set(hours)
        return cls(f"{durations_text(hours)}: {text}", plain, hours, topic)


def plain_status(label: str) -> str:
    """What a status means, for a reader who has never run Rarerain."""
    return _PLAIN_BY_LABEL.get(label, MEANINGS[label])


def remark_on(label: str) -> str:
    """Nothing for a status that a table shows by itself."""
    return "" if label in (Status.OK.label, Status.EXTRAPOLATED.label) else plain_status(label)


def as_notice(warning: str) -> Notice:
    """A warning that has no plainer form stands for itself."""
    return warning if isinstance(warning, Notice) else Notice(warning)


def in_plain_words(warnings: Iterable[str], hours_shown: Collection[float]) -> list[Notice]:
    """Warnings that say the same are merged, and each names its durations unless it bears on all that are shown."""
    same: dict[str, list[Notice]] = {}
    for notice in map(as_notice, warnings):
        same.setdefault(notice.plain, []).append(notice)
    merged = []
    for plain, notices in same.items():
        hours = {one for notice in notices for one in notice.hours} if all(one.hours for one in notices) else set()
        if hours and not hours >= set(hours_shown):
            plain = f"For {_durations_in_words(hours, hours_shown)}: {plain}"
        merged.append(Notice(" ".join(dict.fromkeys(notices)), plain, hours))
    return merged


def _durations_in_words(hours: set[float], shown: Collection[float]) -> str:
    first, last = min(hours), max(hours)
    if len(hours) > 2 and hours == {one for one in shown if first <= one <= last}:
        return f"{duration_text(first)} to {duration_text(last)}"
    return joined([duration_text(one) for one in sorted(hours)])
