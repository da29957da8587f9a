"""The words of laboratory tables other than names of inputs, units and bases, in English and German."""

import re

from fossilshare.tables.meaning import Role


def _list(words: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in words.split(","))


CLIENT_ID_WORDS = _list(
    "sample, sample id, sample name, sample code, sample identification, client sample id, customer sample id,"
    "client id, sample no, sample number, sample nr, sample ref, sample reference, sample label, samples, specimen,"
    "Probe, Proben-ID, Probenbezeichnung, Probenname, Probenkennung, Probennummer, Proben-Nr, Probe-Nr, Proben"
)
SURE_ID_WORDS = CLIENT_ID_WORDS + _list(
    "id, lab id, lab sample id, laboratory id, lab no, lab number, lab code, Labornummer, Labor-Nr"
)
"""Rows that share a value in such a column are replicates. Any other column must tell all rows apart."""

PLAIN_DATE_WORDS = _list("date, Datum")

ROLE_WORDS: dict[Role, tuple[str, ...]] = {
    Role.SAMPLE: SURE_ID_WORDS
    + _list(
        "batch, batch id, batch no, lot, lot no, delivery, delivery id, delivery no, Charge, Chargen-Nr, Lieferung,"
        "sample description, name, Bezeichnung"
    ),
    Role.DATE: PLAIN_DATE_WORDS
    + _list(
        "timestamp, date time, date/time, Zeitstempel, Datum/Uhrzeit, Datum/Zeit, delivery date,"
        "date of delivery, Lieferdatum, sampling date, sample date, date sampled, date of sampling, Probenahmedatum,"
        "Probenahme, Entnahmedatum"
    ),
    Role.TIME: _list("time, time of day, Uhrzeit, Zeit"),
    Role.FUEL: _list("fuel, fuel name, fuel type, Brennstoff, Brennstoffart"),
    Role.MATERIAL: _list("material"),
    Role.BASIS: _list("basis, reporting basis, Bezug, Bezugszustand, Bezugsbasis"),
    Role.UNIT: _list("unit, units, UoM, result unit, result units, Einheit, Einheiten, Dimension"),
    Role.ANALYTE: _list(
        "analyte, analyte name, parameter, parameters, parameter name, determinand, Analyt, Messgröße, Prüfparameter,"
        "Untersuchungsparameter, property, variable, component, constituent, element, test, analysis, quantity"
    ),
    Role.RESULT: _list(
        "result, results, value, values, final result, reported value, measured value, concentration, Ergebnis,"
        "Ergebnisse, Messwert, Messwerte, Wert, reading, Messergebnis, Analysenergebnis, Analysenwert, Prüfergebnis"
    ),
    Role.ASIDE: _list(
        "method, methods, test method, standard, norm, Methode, Verfahren, Prüfverfahren, LOQ, LOD, LOR, MDL, RL, DL,"
        "PQL, BG, NG, NWG, detection limit, reporting limit, limit of quantification, limit of detection,"
        "Bestimmungsgrenze, Nachweisgrenze, limit, limit value, Grenzwert, Richtwert, spec, specification, target,"
        "Sollwert, no, nr, pos, CAS, CAS no, replicates, count, Anzahl, remark, remarks, comment, comments, note,"
        "notes, Bemerkung"
    ),
}
"""For each role, the better word comes first."""

FILLERS = frozenset(
    _list(
        "content, gehalt, total, tot, gesamt, ges, basis, base, value, result, measured, mean, avg, average,"
        "mittelwert, wt, of, in, im, on, the, der, bezogen, auf, /"
    )
)
"""Words that leave a header's meaning as it is."""

HEADING_FILLERS = frozenset(_list("analysis, analyses, analyse, results, values, data, composition, ergebnisse, an"))
"""The same for a heading over several columns, where `an` is more likely an article than a basis."""

OTHER_MATTER = frozenset(
    _list(
        "char, biochar, gas, syngas, tar, oil, ash, slag, residue, eluate, leachate, product, products, organic,"
        "inorganic, biogenic, fossil, blank, limit, limits, koks, asche, schlacke, eluat, rückstand, grenzwert"
    )
)
"""In a heading over several columns, these say that the columns may not describe the fuel as a whole."""

OTHER_QUANTITIES = re.compile(
    r"(?i)fixed|\bfix|organ|fusion|melting|schmelz|soften|deformation|\b[CHONS] ?[/:] ?[CHONS]\b"
)
"""Headers that contain an input's name and are known to mean something else."""

TWO_MEANINGS = {"ts": ("total sulfur", 10.0)}
"""A word for dry matter, what else it can mean, and the percentage below which that is likely (our assumption)."""

STANDARD_REFERENCE = re.compile(
    r"\b(?:(?:nach|acc\.? to|per|by) )?(?:DIN|EN|ISO|ASTM|CEN|BS|EPA|VDI|UNI|ÖNORM)(?:[ /-]*(?:EN|ISO|TS|TR))*"
    r" ?[A-Z]? ?\d[\w:.-]*|\b(?:at |bei )?(?:105|550|815) ?° ?C\b"
    r"|(?i:at const(?:ant|\.)? (?:volume|pressure))"
)
"""A test standard, or a condition that it prescribes."""

UNCERTAINTY_WORDS = re.compile(
    r"(?i)±|\+ ?/? ?-|(?<![^\W_])(?:(?:measurement|standard|std\.?|combined|abs(?:olute)?\.?) )?(?:"
    r"(?P<expanded>u ?95|95 ?%(?: ?ci)?|ci ?95|ci(?= ?95)|expanded|erweiterte?|erw\.)|k ?= ?(?P<k>[123](?:[.,]\d+)?)"
    r"|(?P<sigmas>[123](?:\.\d+)?) ?(?:σ|sigma|sd|s)|(?P<relative>rel(?:ative?)?|rsd)|(?P<weak>u|std|se)"
    r"|uncertainty|uncert|unc|error|err|(?:mess|standard)?unsicherheit|mu|fehler|σ|sigma|s\.? ?d\.?|stdev|dev|deviation"
    r"|stabw|standardabweichung)(?![^\W_])"
)
