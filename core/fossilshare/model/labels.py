"""What a column can be for, and the words for the columns that hold no input, such as the sample id."""

import enum


class ColumnRole(enum.StrEnum):
    """What a column is for. The values are the words that `--column` takes."""

    INPUT = "input"
    UNCERTAINTY = "uncertainty"
    SAMPLE = "sample"
    DATE = "date"
    TIME = "time"
    FUEL = "fuel"
    MATERIAL = "material"
    BASIS = "basis"
    UNIT = "unit"
    ANALYTE = "analyte"
    """Holds the names of the inputs, where these run down the side."""
    RESULT = "result"
    ASIDE = "aside"
    """Holds no results, though perhaps numbers: a method or a detection limit."""
    IGNORE = "ignore"


LABELS = (ColumnRole.SAMPLE, ColumnRole.DATE, ColumnRole.TIME, ColumnRole.FUEL, ColumnRole.MATERIAL)


def word_list(words: str) -> tuple[str, ...]:
    """Words that are written with commas between them."""
    return tuple(word.strip() for word in words.split(","))


CLIENT_ID_WORDS = word_list(
    "sample, sample id, sample name, sample code, sample identification, client sample id, customer sample id,"
    "client id, sample no, sample number, sample nr, sample ref, sample reference, sample label, samples, specimen,"
    "Probe, Proben-ID, Probenbezeichnung, Probenname, Probenkennung, Probennummer, Proben-Nr, Probe-Nr, Proben"
)
SURE_ID_WORDS = CLIENT_ID_WORDS + word_list(
    "id, lab id, lab sample id, laboratory id, lab no, lab number, lab code, Labornummer, Labor-Nr"
)
"""Rows that share a value in such a column are replicates. Any other column must tell all rows apart."""

PLAIN_DATE_WORDS = word_list("date, Datum")

ROLE_WORDS: dict[ColumnRole, tuple[str, ...]] = {
    ColumnRole.SAMPLE: SURE_ID_WORDS
    + word_list(
        "batch, batch id, batch no, lot, lot no, delivery, delivery id, delivery no, Charge, Chargen-Nr, Lieferung,"
        "sample description, name, Bezeichnung"
    ),
    ColumnRole.DATE: PLAIN_DATE_WORDS
    + word_list(
        "timestamp, date time, date/time, Zeitstempel, Datum/Uhrzeit, Datum/Zeit, delivery date,"
        "date of delivery, Lieferdatum, sampling date, sample date, date sampled, date of sampling, Probenahmedatum,"
        "Probenahme, Entnahmedatum"
    ),
    ColumnRole.TIME: word_list("time, time of day, Uhrzeit, Zeit"),
    ColumnRole.FUEL: word_list("fuel, fuel name, fuel type, Brennstoff, Brennstoffart"),
    ColumnRole.MATERIAL: word_list("material"),
    ColumnRole.BASIS: word_list("basis, reporting basis, Bezug, Bezugszustand, Bezugsbasis"),
    ColumnRole.UNIT: word_list("unit, units, UoM, result unit, result units, Einheit, Einheiten, Dimension"),
    ColumnRole.ANALYTE: word_list(
        "analyte, analyte name, parameter, parameters, parameter name, determinand, Analyt, Messgröße, Prüfparameter,"
        "Untersuchungsparameter, property, variable, component, constituent, element, test, analysis, quantity"
    ),
    ColumnRole.RESULT: word_list(
        "result, results, value, values, final result, reported value, measured value, concentration, Ergebnis,"
        "Ergebnisse, Messwert, Messwerte, Wert, reading, Messergebnis, Analysenergebnis, Analysenwert, Prüfergebnis"
    ),
    ColumnRole.ASIDE: word_list(
        "method, methods, test method, standard, norm, Methode, Verfahren, Prüfverfahren, LOQ, LOD, LOR, MDL, RL, DL,"
        "PQL, BG, NG, NWG, detection limit, reporting limit, limit of quantification, limit of detection,"
        "Bestimmungsgrenze, Nachweisgrenze, limit, limit value, Grenzwert, Richtwert, spec, specification, target,"
        "Sollwert, no, nr, pos, CAS, CAS no, replicates, count, Anzahl, remark, remarks, comment, comments, note,"
        "notes, Bemerkung"
    ),
}
"""For each role, the better word comes first."""
