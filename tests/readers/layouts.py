"""Simulated records, and ways to write one in each layout, language, separator, encoding and date spelling."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

WORDS = {
    "English": ("Station", "Date", "Time", "Year", "Month", "Day", "Day of year", "Rainfall (mm)", "Rain in mm"),
    "French": ("Poste", "Date", "Heure", "Année", "Mois", "Jour", "Jour de l'année", "Pluie (mm)", "Pluies en mm"),
    "German": (
        "Messstelle",
        "Datum",
        "Uhrzeit",
        "Jahr",
        "Monat",
        "Tag",
        "Tag im Jahr",
        "Niederschlagshöhe [mm]",
        "in mm",
    ),
    "Spanish": ("Estación", "Fecha", "Hora", "Año", "Mes", "Día", "Día del año", "Precipitación (mm)", "Lluvia en mm"),
    "Portuguese": ("Estação", "Data", "Hora", "Ano", "Mês", "Dia", "Dia do ano", "Precipitação (mm)", "Chuva em mm"),
}
MONTHS = {
    "English": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "French": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "German": "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "Spanish": "ENE FEB MAR ABR MAY JUN JUL AGO SEP OCT NOV DIC",
    "Portuguese": "jan fev mar abr mai jun jul ago set out nov dez",
}
SEPARATORS = (",", ";", "\t", "|")
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "cp1252")
SPELLINGS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%Y/%m/%d", "%Y-%j", "%d month %Y")


@dataclass(frozen=True)
class Style:
    language: str = "English"
    separator: str = ","
    encoding: str = "utf-8"
    spelling: str = "%Y-%m-%d"

    def __getattr__(self, role):
        roles = "gauge", "date", "time", "year", "month", "day", "day_of_year", "depth", "title"
        if role not in roles:
            raise AttributeError(role)
        return WORDS[self.language][roles.index(role)]

    def days(self, times):
        days, names = pd.DatetimeIndex(times).normalize(), MONTHS[self.language].split()
        spelt = {day: day.strftime(self.spelling).replace("month", names[day.month - 1]) for day in days.unique()}
        return days.map(spelt)

    def saved(self, table):
        title = "" if self.depth in table else f"{self.title}\n"
        text = table.to_csv(sep=self.separator, decimal="," if self.separator == ";" else ".", index=False)
        return (title + text).encode(self.encoding)


def record(step, count, seed=0, gauges=("0451", "B7"), missing=0.02):
    """Rows of gauge_id, ends_at and depth_mm, in tips of 0.2 mm. The first and last steps are wet."""
    random = np.random.default_rng(seed)
    ends = pd.date_range("2003-12-01", periods=count + 1, freq=step)[1:]
    size, per_step = (len(gauges), count), min(pd.Timedelta(ends[1] - ends[0]) / pd.Timedelta(hours=1), 24) ** 0.7
    depths = (random.random(size) < 0.3) * np.ceil(random.exponential(3 * per_step, size)) / 5
    depths[random.random(size) < missing] = np.nan
    depths[:, [0, -1]] = 0.2
    return pd.DataFrame(
        {"gauge_id": np.repeat(gauges, count), "ends_at": np.tile(ends, len(gauges)), "depth_mm": depths.ravel()}
    )


def _starts(rows):
    return pd.DatetimeIndex(rows.ends_at - (rows.ends_at[1] - rows.ends_at[0]))


def _down(rows, style, **columns):
    named = {getattr(style, role): values for role, values in columns.items()}
    return pd.DataFrame({style.gauge: rows.gauge_id, **named, style.depth: rows.depth_mm})


def _across(rows, style, labels, **columns):
    table = _down(rows, style, **columns).assign(label=labels)
    keys = list(table.columns[:-2])
    return table.pivot(index=keys, columns="label", values=style.depth).reset_index()


def by_date(rows, style):
    return _down(rows, style, date=style.days(_starts(rows)))


def by_stamp(rows, style):
    return _down(rows, style, date=style.days(rows.ends_at) + " " + pd.DatetimeIndex(rows.ends_at).strftime("%H:%M"))


def date_and_time(rows, style):
    return _down(rows, style, date=style.days(rows.ends_at), time=rows.ends_at.dt.strftime("%H:%M"))


def day_of_year(rows, style):
    return _down(rows, style, year=_starts(rows).year, day_of_year=_starts(rows).day_of_year)


def gauges_across(rows, style):
    table = rows.pivot(index="ends_at", columns="gauge_id", values="depth_mm")
    return table.set_axis(style.days(table.index - pd.Timedelta(days=1)).rename(style.date)).reset_index()


def days_across(rows, style):
    starts = _starts(rows)
    return _across(rows, style, starts.day, year=starts.year, month=starts.month)


def months_across(rows, style):
    starts = _starts(rows)
    names = pd.Categorical.from_codes(starts.month - 1, MONTHS[style.language].split())
    return _across(rows, style, names, year=starts.year, day=starts.day)


def years_across(rows, style):
    starts = _starts(rows)
    return _across(rows, style, starts.year, month=starts.month, day=starts.day)


def hours_across(rows, style):
    starts = _starts(rows)
    labels = pd.Categorical.from_codes(starts.hour, [f"{hour:02}:00" for hour in range(1, 25)])
    return _across(rows, style, labels, date=style.days(starts))


def wet_days(rows, style):
    return by_date(rows, style)[rows.depth_mm != 0]


def local_time(rows, style):
    local = rows.ends_at.dt.tz_localize("UTC").dt.tz_convert("Europe/Lisbon").dt.tz_localize(None)
    return by_stamp(rows.assign(ends_at=local), style)


def late_stamps(rows, style):
    late = np.random.default_rng(0).choice([0, 3, 11, -2], len(rows), p=[0.97, 0.01, 0.01, 0.01])
    return by_stamp(rows.assign(ends_at=rows.ends_at + pd.to_timedelta(late, "min")), style)


def tips(rows, style):
    each = rows.loc[rows.index.repeat((rows.depth_mm * 5).round())]
    at = pd.DatetimeIndex(each.ends_at) - pd.to_timedelta(np.random.default_rng(0).integers(0, 300, len(each)), "s")
    return _down(each.assign(depth_mm=0.2), style, date=style.days(at) + " " + at.strftime("%H:%M:%S"))


LAYOUTS = {
    by_date: ("D", {}),
    by_stamp: ("h", {}),
    date_and_time: ("15min", {}),
    day_of_year: ("D", {}),
    gauges_across: ("D", {}),
    days_across: ("D", {}),
    months_across: ("D", {}),
    years_across: ("D", {}),
    hours_across: ("h", {}),
    wet_days: ("D", {"absent_is_dry": True}),
    local_time: ("h", {"timezone": "Europe/Lisbon"}),
    late_stamps: ("h", {}),
    tips: ("5min", {}),
}
"""The step of each one's record, and the options that it needs."""


def netcdf(path, rows, arrangement="orthogonal", form="NETCDF4", **attributes):
    """A record with no gaps in its times, in one of the CF conventions' arrangements."""
    import netCDF4

    table = rows.pivot(index="gauge_id", columns="ends_at", values="depth_mm")
    minutes = np.asarray((table.columns - pd.Timestamp("2003-01-01")) / pd.Timedelta(minutes=1))
    stations, times = table.shape
    with netCDF4.Dataset(path, "w", format=form) as dataset:

        def variable(name, kind, axes, values, **said):
            created = dataset.createVariable(name, kind, axes, fill_value=-1 if name == "pr" else None)
            created.setncatts(said)
            created[:] = values

        for name, size in (("station", stations), ("time", times), ("obs", table.size), ("letters", 8), ("ends", 2)):
            dataset.createDimension(name, size)
        letters = np.array(list(table.index), "S8").view("S1").reshape(stations, 8)
        variable("code", "S1", ("station", "letters"), letters, cf_role="timeseries_id")
        variable("y", "f4", ("station",), 47 + np.arange(stations) / 4, standard_name="latitude")
        variable("x", "f4", ("station",), np.full(stations, 351.5), standard_name="longitude")
        depths, each = table.to_numpy(), np.tile(minutes, (stations, 1))
        axes, time_axes, depths, minutes = {
            "orthogonal": (("station", "time"), ("time",), depths, minutes),
            "time first": (("time", "station"), ("time",), depths.T, minutes),
            "incomplete": (("station", "time"), ("station", "time"), depths, each),
            "contiguous": (("obs",), ("obs",), depths.ravel(), each.ravel()),
            "indexed": (("obs",), ("obs",), depths.T.ravel(), each.T.ravel()),
        }[arrangement]
        if arrangement == "contiguous":
            variable("row_size", "i4", ("station",), np.full(stations, times), sample_dimension="obs")
        if arrangement == "indexed":
            variable("which", "i4", axes, np.tile(np.arange(stations), times), instance_dimension="station")
        variable("t", "f8", time_axes, minutes, units="minutes since 2003-01-01 00:00:00")
        said = {"standard_name": "precipitation_amount", "units": "kg m-2"} | attributes
        variable("pr", "f4", axes, np.ma.masked_invalid(depths), **said)
        variable("tas", "f4", axes, np.full(depths.shape, 280), standard_name="air_temperature")
    return path
