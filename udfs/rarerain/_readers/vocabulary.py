"""The words of headings and cells, in English, French, German, Spanish and Portuguese. Accents are left off."""

import re
import unicodedata

from rarerain._wording import MONTHS

# Within a role, an earlier name wins where a table has two.
ENGLISH_NAMES = {
    "gauge_id": (
        "gauge id, gage id, station id, stn id, gauge no, gauge number, station no, station number, station code, "
        "gauge code, rain gauge, gauge, gage, station, stn"
    ),
    "site_id": "site id, site no, site number, site code, site",
    "id": "id, code",
    "name": "name, gauge name, station name, site name",
    "latitude": "latitude, lat",
    "longitude": "longitude, lon, long, lng",
    "easting": "easting, eastings, utm x, utm e, utm easting, x coord, coord x, x coordinate, east, x",
    "northing": "northing, northings, utm y, utm n, utm northing, y coord, coord y, y coordinate, north, y",
    "elevation": "elevation, elev, altitude, alt",
    "mean_annual": "mean annual, mean annual rainfall, mean annual precipitation, saar",
    "year": "water year, hydrological year, hydrologic year, wy, year, yr",
    "duration": "duration, dur",
    "step": "step, time step, interval",
    "span": (
        "span, days accumulated, accumulated days, accumulation days, days of accumulation, number of days, "
        "no of days, accumulation period, accumulation, days, period"
    ),
    "unit": "unit, units",
    "element": "element, parameter, variable, parameter name, variable name, datatype",
    "quality": (
        "rainfall quality, rain quality, precipitation quality, quality, data quality, quality flag, quality code, "
        "qc flag, qc code, qc, qa, q flag, flag, flags, validity, status"
    ),
    "depth": (
        "depth, rainfall depth, annual maximum, annual maxima, annual max, amax, ams, annual maximum rainfall, "
        "max rainfall, maximum rainfall, rainfall amount, daily rainfall, hourly rainfall, rainfall, rain, "
        "precipitation, precip, prcp, amount, maximum, max, value"
    ),
    "tips": "tips, tip count, bucket tips, number of tips",
    "date": "occurred on, date, date time, timestamp",
    "ends_at": "ends at, end time",
    "starts_at": "starts at, start time, start date",
    "time": "time, hour",
    "minute": "minute",
    "month": "month, year month, yyyymm",
    "day": "day",
    "day_of_year": "day of year, day of the year, doy, julian day, jday, yday, ordinal day",
}
ROLES = [role for role in ENGLISH_NAMES if role != "id"]

# French, German, Spanish and Portuguese, in that order. Then what is too terse to be sure of in any language.
OTHER_NAMES = {
    "gauge_id": (
        "num poste, numero poste, code station, id station, numero station, identifiant, poste, pluviometre, "
        "stations id, stationsnummer, stationsnr, stationskennung, messstellennummer, messstelle, "
        "codigo estacion, cod estacion, id estacion, indicativo, estacion, pluviometro, "
        "codigo estacao, cod estacao, estacao codigo, id estacao, estacao, posto, staid"
    ),
    "id": "codigo, kennung, nummer, numero, clave",
    "name": (
        "nom, nom station, nom usuel, nom poste, stationsname, nombre, nombre estacion, nome, nome estacao, staname"
    ),
    "latitude": "breite, geo breite, geogr breite, geographische breite, geografische breite, breitengrad, latitud",
    "longitude": (
        "lange, laenge, geo laenge, geogr lange, geogr laenge, geographische lange, geografische lange, langengrad, "
        "laengengrad, longitud"
    ),
    "easting": "lambert x, rechtswert, ostwert, coordenada x, este, leste",
    "northing": "lambert y, hochwert, nordwert, coordenada y, norte",
    "elevation": "alti, hohe, hoehe, stationshohe, stationshoehe, seehohe, altitud, elevacion, cota, elevacao",
    "year": (
        "annee hydrologique, hydrologisches jahr, abflussjahr, ano hidrologico, annee, an, jahr, ano, anio, yyyy, aaaa"
    ),
    "duration": "duree, dauer, dauerstufe, duracion, duracao",
    "step": "pas temps, zeitschritt, intervall, paso tiempo, intervalo",
    "element": "parametre, messgrosse, messgroesse, parametro, variavel",
    "unit": "unite, einheit, unidad, unidade",
    "quality": "qualite, code qualite, qualitat, qualitaet, calidad, qualidade",
    "depth": (
        "maximum annuel, jahresmaximum, maximo anual, maxima anual, precipitacion maxima, precipitacao maxima, "
        "hauteur precipitations, hauteur precipitation, hauteur pluie, cumul pluie, pluie journaliere, "
        "pluviometrie, precipitations, pluie, pluies, "
        "niederschlagshohe, niederschlagshoehe, niederschlagsmenge, niederschlagssumme, tagesniederschlag, "
        "niederschlag, regenmenge, regenhohe, regen, "
        "precipitacion diaria, precipitacion total, precipitacion, precipitaciones, lluvia diaria, lluvia, "
        "precipitacao diaria, precipitacao total, precipitacao, altura chuva, chuva diaria, chuva, "
        "rain total, total rain, total rainfall, total precipitation, rr, prec, ppt, valeur, wert, messwert, valor"
    ),
    "date": (
        "date mesure, date heure, date et heure, horodatage, datum, mess datum, datum zeit, datum uhrzeit, "
        "zeitstempel, zeitpunkt, fecha, fecha hora, fecha y hora, data, data medicao, data hora, data e hora"
    ),
    "time": "heure, uhrzeit, zeit, stunde, hora, hhmm",
    "minute": "minuto",
    "month": "mois, monat, mes",
    "day": "jour, tag, dia",
    "day_of_year": "jour annee, jour julien, tag jahres, tag im jahr, jahrestag, dia ano, dia juliano",
}
CALENDAR_YEAR = ("year", "yr", "annee", "an", "jahr", "ano", "anio", "yyyy", "aaaa")

_OTHER_MONTHS = (
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april mai juni juli august september oktober november dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTH_STARTS = {
    (name[:length], number)
    for names in (" ".join(MONTHS).lower(), *_OTHER_MONTHS)
    for number, name in enumerate(names.split(), 1)
    for length in range(3, len(name) + 1)
}
# "jui" could be either of two French months.
_MONTH_NUMBERS = {start: number for start, number in _MONTH_STARTS if start != "jui"} | {"mrz": 3}

_LINKING_WORDS = re.compile(r"\b(de la|de l|de|des|del|du|da|do|der|d)\b(?=.)")
_SURELY_WEATHER = re.compile(
    r".*temperatur.*|.*humid.*|.*feuchte?|.*geschwindigkeit|.*richtung|evapo.*|verdunstung|luftdruck|humedad|umidade"
    r"|(air|soil|max|min|mean)?temps?|t(max|min|avg|mean|air|dew|obs|med)|wind(speed|spd|dir|direction|gust|run)"
)
_WEATHER = re.compile(
    "winds?|vent|viento|vento|gusts?|rh|rhum|hum|dew|dewpoint|pressure|press|pres|pression|presion|pressao|baro|"
    "barometer|solar|radiation|radiacion|radiacao|rayonnement|globalstrahlung|sun|sunshine|sonnenscheindauer|"
    "insolation|snow|snowfall|snwd|neige|schnee|schneehohe|nieve|cloud|visibility|battery|batt|battv|voltage|pet|eto|"
    "etp|awnd|moisture"
)
_QUALIFIER = re.compile(
    "air|soil|max|min|mean|avg|average|speed|spd|dir|direction|run|point|depth|cover|rel|relative|hours|total|daily|"
    "vitesse|velocidad|velocidade|direccion|moyen|moyenne|media|global|volts?|kmh|mph|kt|knots|hpa|mb|mm|cm|ms|[a-z]"
)
_WEATHER_UNIT = re.compile(r"(°|º|o|deg(rees)?) ?[cf]|m/s|m s-1|km/h|mph|kt|knots|[hk]pa|mbar|mb|%|w/m.*|volts")


def unaccented(text: str) -> str:
    """In lower case."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)).casefold()


def name_key(name: str, without_links: bool = False) -> str:
    """The same for any spelling of a name. Linking words are those such as `de la`."""
    words = re.sub(r"[\s_.\-/'\u2019]+", " ", unaccented(name))
    return (_LINKING_WORDS.sub("", words) if without_links else words).replace(" ", "")


def month_number(word: str) -> int | None:
    """From 1 to 12 for a month's name or its short form in any of the languages, and otherwise None."""
    return _MONTH_NUMBERS.get(unaccented(word).rstrip("."))


def names_other_weather(name: str, unit: str | None) -> bool:
    """Whether a heading is of temperature, wind or the like. A place such as `Wind River` is not."""
    words = re.findall("[a-z]+", unaccented(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))
    return bool(
        words in (["max"], ["min"], ["maximum"], ["minimum"])
        or any(map(_SURELY_WEATHER.fullmatch, words))
        or (
            any(map(_WEATHER.fullmatch, words)) and all(_WEATHER.fullmatch(w) or _QUALIFIER.fullmatch(w) for w in words)
        )
        or (unit and _WEATHER_UNIT.fullmatch(unit.strip().lower()))
    )
