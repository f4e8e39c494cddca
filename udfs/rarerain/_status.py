"""The fixed list of statuses that a result can carry."""

from enum import IntEnum


class Status(IntEnum):
    """Kernels return the number, and users see the label. Labels are public: never reword one."""

    label: str
    meaning: str

    def __new__(cls, code: int, label: str = "", meaning: str = "") -> "Status":
        member = int.__new__(cls, code)
        member._value_ = code
        member.label = label
        member.meaning = meaning
        return member

    OK = 0, "ok", "The data support this value."
    EXTRAPOLATED = (
        1,
        "extrapolated",
        "The return period lies outside the range that the data support, so the curve was extended.",
    )
    WIDE_REGION = (
        2,
        "wide region",
        "The region reaches past 500 km and may mix climates. "
        "Lower the method's min_years or station_years to draw it in.",
    )
    MISSING_ARGUMENT = 3, "missing argument", "A coordinate, the duration or the return period is NULL."
    DURATION_NOT_HELD = (
        4,
        "duration not held",
        "The duration is outside the range of the store's maxima, and durations are never extrapolated.",
    )
    NO_GAUGES = (
        5,
        "no gauges in range",
        "No gauge in range has a long enough record of this duration (by default ten years, within 200 km). "
        "Check that latitude comes first and that west and south are negative, or load more gauges.",
    )
    TOO_FEW_POINTS = (
        6,
        "too few maxima in range",
        "FORGEX needs 20 pooled points in each of its first two slices, 60 to 100 station-years. "
        "Load more gauges, or raise forgex.radius_km.",
    )
    RECORDS_TOO_SHORT = (
        7,
        "records too short: lower lh_moments.min_years",
        "Too few gauges have lh_moments.min_years of record to fill a region. Lower that setting in rarerain.toml.",
    )
    TOO_FEW_STATION_YEARS = (
        8,
        "too few station-years: lower lh_moments.station_years",
        "All gauges together hold fewer station-years than a region needs. "
        "Lower lh_moments.station_years in rarerain.toml, or load more gauges.",
    )
    TOO_FEW_VALUES = 9, "too few values", "There are too few values for this fit or test. A GEV needs eta + 3."
    NO_SPREAD = 10, "no spread", "The values are all equal, so there is no distribution to fit."
    NOT_FINITE = 11, "infinite value", "One of the values is infinite."
    NO_FIT = 12, "no distribution fits", "No distribution of this family has these moments."
    OUT_OF_RANGE = (
        13,
        "outside the curve",
        "The curve gives no positive, finite depth at this return period, or does not reach this depth "
        "between 1.001 and a billion years.",
    )
    TOO_FEW_GAUGES = (
        14,
        "too few gauges",
        "There are too few gauges with long enough records for this method or test. Load more, or lower its min_years.",
    )
    NO_MEAN_ANNUAL = (
        15,
        "no mean annual rainfall: load mean_annual_mm",
        "Load a gauges file with a mean_annual_mm column, or five or more complete years of readings for each gauge.",
    )
    REGRESSION_RECORDS_TOO_SHORT = (
        16,
        "records too short: lower lh_regression.min_years",
        "Too few gauges have that many years to fill a region. Lower it, or lh_regression.station_years.",
    )
    NO_DESCRIPTOR = (
        17,
        "descriptor missing",
        "Neither the place nor the gauges near it have one of lh_regression.descriptors. Load it, or leave it out.",
    )
    COLLINEAR = (
        18,
        "descriptors collinear",
        "One of lh_regression.descriptors is constant here, or follows from the others. Leave it out.",
    )
    GAUGES_IN_A_LINE = 19, "gauges in a line", "Gauges in a line cannot show a drift across it. Use drift_order := 0."
    DEPTH_RISES = (
        20,
        "depth rises with area",
        "The mean depth over a storm's wettest area cannot rise as that area grows.",
    )
    TOO_FEW_READINGS = (
        21,
        "too few readings",
        "The factor needs ten years in which catchments.min_gauges gauges inside the catchment have nearly whole daily "
        "or hourly readings, with a step that divides the duration. Use the handbook factor.",
    )
    TOO_MANY_READINGS = (
        22,
        "too many readings",
        "The catchment's gauges and times make over 60 million values. Split it.",
    )
    OUTSIDE_FORMULA = (
        23,
        "outside the formula",
        "The formula gives no factor for this area and duration. tp29 covers 30 minutes to 24 hours, and 1,036 km2. "
        "arr covers 7 days, and 1,000 km2 up to 12 hours or 30,000 beyond. Choose another reduction.",
    )
    NOT_FOR_DESIGN = (
        24,
        "not for design",
        "The model is for trials alone. It rests on fewer than ten gridded storms, or it is midwest-1990, whose "
        "authors call their estimates preliminary and warn against designing with them.",
    )
    BELOW_THRESHOLD = (
        25,
        "below catalogue threshold",
        "Storms too small for the catalogue can bring this depth too, so the curve is too low here. "
        "Use the gauges' curve.",
    )
    OUTSIDE_MODEL = (
        26,
        "outside the model's region",
        "The model has no storms centred here. storm_model gives the box round its region.",
    )
    TOO_FEW_STORMS = (
        27,
        "too few storms",
        "A model needs ten storms with depths at three or more areas, inside its region and above its "
        "threshold and any cutoff.",
    )
    BEYOND_STORMS = (
        28,
        "beyond the model's storms",
        "The catalogue's storms reach here less often than that, or the depth is too great to have any chance.",
    )
    THRESHOLD_TOO_LOW = (
        29,
        "threshold below the storms",
        "No storm lies near the catalogue's threshold, so it cannot be complete down to that. "
        "Raise it, or check its unit.",
    )
    STRAY_STORM = (
        30,
        "a storm lies far from the rest",
        "Check the signs of its coordinates, or give the model a region that leaves it out.",
    )
    REGION_TOO_WIDE = (
        31,
        "region wider than the storms",
        "The storms cover a small part of the region, and spreading them over it all would make them too "
        "rare. Draw it round the ground that was watched.",
    )
    CATALOGUE_STALE = (
        32,
        "catalogue out of date",
        "Its readings, exclusions, sliding factors or catchment have changed since the catalogue was built, or an "
        "earlier release built it. Run `rarerain storms build` again.",
    )
    DURATIONS_DISAGREE = (
        33,
        "durations disagree",
        "The depth was moved by over 15% to agree with other durations. Check which gauges hold each, and their units.",
    )
    WIDE_GAP = (
        34,
        "wide gap in durations",
        "The durations on either side are so far apart that the depth between them may be well too low, which its "
        "limits do not show. Load maxima of a nearer duration.",
    )
    NO_FREQUENT_CURVE = (
        35,
        "too few records to anchor to: give official depths",
        "The frequent curve needs 500 station-years in records of 30 years. Pass your own depths as official.",
    )
    FAR_FROM_STORMS = (
        36,
        "far from the catalogue's storms",
        "No storm was seen near here. Unless this ground was watched too, the curve is a guess and may be far too low.",
    )
    LEANS_ON_DOUBTS = (
        37,
        "leans on doubted values",
        "Without the values that quality flags doubt, the depth moves by over 10% or has no estimate. "
        "`rarerain check` lists them, with the commands that settle them.",
    )
    DRY_YEAR = (
        38,
        "dry at this return period",
        "So many years have no rain here that the depth is 0 at the shortest return periods.",
    )
    TOO_FEW_WET_YEARS = (
        39,
        "too few years with rain",
        "The records are long enough, but so many of their years have no rain that the rest cannot give a curve. "
        "Load more gauges or years. If the zeros stand for gaps, blank them.",
    )
    TOO_FEW_COMPLETE_YEARS = (
        40,
        "too few complete years",
        "The gauges in range have enough maxima only with the large storms of incomplete years, which cannot give "
        "an index. See the view year_screening, and series.min_share in rarerain.toml.",
    )
    TAIL_TOO_HEAVY = (
        41,
        "tail too heavy to trust",
        "The sample has under 100 values, and is so skewed that a GEV of it has no finite variance. One huge value "
        "usually does this. Check it, and take rare depths from a regional method.",
    )
    ANCHOR_MOVES_FAR = (
        42,
        "anchoring moves the depth far",
        "Joining the two curves scaled this depth by over 15%, so one of them is wrong here or they mean different "
        "things. Find out why before you design with the lower.",
    )
    STEP_TOO_SHORT = (
        43,
        "no depth for so short a step",
        "A storm from the place's own curve needs a depth for every duration down to its step, and there is none "
        "here. Choose a longer step, or a pattern with a shape of its own.",
    )
    RARER_BURST = (
        44,
        "holds a rarer burst",
        "A shorter burst in this shape is over five times as rare here as the storm itself, so a catchment that "
        "responds that fast gets a rarer flood than was asked for. alternating_block has no such burst.",
    )
    TOO_FEW_BURSTS = (
        45,
        "too few observed storms",
        "A learned pattern needs a gauge within 100 km with five complete years of readings, whose step goes into the "
        "duration four times or more. An ensemble needs ten heavy storms, and a quartile five.",
    )
    CANNOT_TELL = (
        46,
        "the gauges cannot tell",
        "The interval holds both no change and the published rate. Use the published rate, or a wider radius_km.",
    )
    TOO_FEW_YEARS = (
        47,
        "too few years for a trend",
        "A rate needs 30 years in which some gauge in range reported, among gauges with 15 years or more.",
    )
    NO_MAXIMA_OF_DURATION = (
        48,
        "no maxima of this duration",
        "A rate is fitted to the maxima themselves, so choose a duration that the store holds.",
    )
    SCENARIO_HELD = (
        49,
        "scenario held at its last year",
        "The life outlasts the scenario, so its last warming stands for the later years. If it is still warming then, "
        "the risk is too low. Load a longer scenario, or give warming_k.",
    )
    OTHER_BASELINE = (
        50,
        "scenario on another baseline",
        "The scenario does not meet the observed warming, so it was left out. Load an observed series and a scenario "
        "that count from the same period.",
    )
    MODEL_TOO_LOW = (
        51,
        "model too low for the gauges",
        "The store's gauges saw heavy rain far more often than the storm model expects, so its depths are too small. "
        "storm_model_check gives the counts. With grids, check the archive for bias. Otherwise try the pareto tail, "
        "draw the region round the ground that was watched, or build the catalogue again.",
    )
    MODEL_TOO_HIGH = (
        52,
        "model too high for the gauges",
        "The store's gauges saw heavy rain far less often than the storm model expects. storm_model_check gives the "
        "counts. Check the catalogue's years and unit, and the model's region.",
    )
    FEW_STORMS_REACH = (
        53,
        "rests on a few storms",
        "Fewer than five of the gridded storms bring this depth. None can be greater than the greatest seen, so the "
        "curve levels off and is likely to be too low, as are its limits. Use a longer archive or a wider region.",
    )
    OTHER_CATCHMENT = (
        54,
        "storms of another catchment",
        "Gridded storms are chosen for one catchment's shape, and answer for it alone. Build a catalogue for this one.",
    )
    CURVES_DISAGREE = (
        55,
        "gauges and storms disagree",
        "Where the two curves overlap they differ by over 15%, so one of them is wrong here. Find out why before you "
        "design with the lower.",
    )
    PART_OF_YEARS = (
        56,
        "readings of part of the year",
        "The readings fill less than a year, or under four fifths of their span, and the yearly figures take the "
        "rest to be like them. If only wet hours were given, give the dry ones too. For a season, divide the totals.",
    )
    UNINFORMED = (
        57,
        "no gauge informs this place",
        "Kriging would do worse here than to take any one gauge at random, or would carry a drift far beyond the "
        "gauges or below zero. Load gauges nearer to it.",
    )


LABELS = [status.label for status in Status]
MEANINGS = {status.label: status.meaning for status in Status}
ANSWERED = [Status.OK, Status.WIDE_REGION]
"""The statuses of a fit that has a curve."""
FAR_ANCHORING = 0.15
