"""What a user can say about a file that does not say it itself."""

from dataclasses import dataclass

from rarerain._errors import ArgumentError
from rarerain._readers.units import MM_PER_UNIT
from rarerain._settings.section import Section, setting


@dataclass(frozen=True)
class ReadOptions(Section):
    """Each is also a flag of `rarerain load`. An empty or zero value means that it was not given."""

    units: str = setting("", "The unit of depths, where the file names none.", choices=tuple(MM_PER_UNIT))
    duration_hours: float = setting(0.0, "The duration of maxima, where the file names none.", 1 / 120, 366 * 24)
    duration_units: str = setting(
        "", "The unit of a duration column that names none.", choices=("minutes", "hours", "days")
    )
    step_hours: float = setting(0.0, "The time between readings, where the file does not say.", 1 / 120, 366 * 24)
    sliding: bool = setting(False, "The maxima are of a window that slides freely, and need no factor for their step.")
    cumulative: bool = setting(False, "Whether the depths are running totals. If they look so, you must say.")
    timezone: str = setting("", "The zone of local clock times, such as Europe/London.")
    bad_quality: str = setting("", "The codes of a quality column that mean bad, with commas between.")
    suspect_quality: str = setting("", "The codes of a quality column that mean suspect, with commas between.")
    gauge_id: str = setting("", "The gauge of a file that names none.")
    date_order: str = setting("", "How to read a date such as 01/02/2024.", choices=("day_first", "month_first"))
    decimal: str = setting(
        "", "The decimal mark, where a number such as 1,234 leaves doubt.", choices=("point", "comma")
    )
    encoding: str = setting("", "The text encoding, such as cp1251, where it is not Unicode or Western.")
    time_marks: str = setting(
        "", "Whether a reading is dated by its end (the default) or its start.", choices=("end", "start")
    )
    sheet: str = setting("", "The one sheet of a workbook to load.")
    id_prefix: str = setting("", "Text to put before every gauge id, to keep two agencies' numbers apart.")
    year_start_month: int = setting(0, "The month that the years of these maxima start in.", 1, 12)
    year_named_by: str = setting(
        "", "Whether their years are named by their start or their end.", choices=("start", "end")
    )

    def __post_init__(self) -> None:
        if self.sliding and self.step_hours:
            raise ArgumentError(
                "Maxima have a step (--step-hours) or are sliding (--sliding). Give only one of the two."
            )
