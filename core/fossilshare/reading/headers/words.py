"""The words of laboratory tables other than names of inputs, units and bases, in English and German."""

import re

from fossilshare.model.labels import word_list

FILLERS = frozenset(
    word_list(
        "content, gehalt, total, tot, gesamt, ges, basis, base, value, result, measured, mean, avg, average,"
        "mittelwert, wt, of, in, im, on, the, der, bezogen, auf, /"
    )
)
"""Words that leave a header's meaning as it is."""

HEADING_FILLERS = frozenset(
    word_list("analysis, analyses, analyse, results, values, data, composition, ergebnisse, an")
)
"""The same for a heading over several columns, where `an` is more likely an article than a basis."""

OTHER_MATTER = frozenset(
    word_list(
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

UNCERTAINTY_WORDS = re.compile(
    r"(?i)±|\+ ?/? ?-|(?<![^\W_])(?:(?:measurement|standard|std\.?|combined|abs(?:olute)?\.?) )?(?:"
    r"(?P<expanded>u ?95|95 ?%(?: ?ci)?|ci ?95|ci(?= ?95)|expanded|erweiterte?|erw\.)|k ?= ?(?P<k>[123](?:[.,]\d+)?)"
    r"|(?P<sigmas>[123](?:\.\d+)?) ?(?:σ|sigma|sd|s)|(?P<relative>rel(?:ative?)?|rsd)|(?P<weak>u|std|se)"
    r"|uncertainty|uncert|unc|error|err|(?:mess|standard)?unsicherheit|mu|fehler|σ|sigma|s\.? ?d\.?|stdev|dev|deviation"
    r"|stabw|standardabweichung)(?![^\W_])"
)
