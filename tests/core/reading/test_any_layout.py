"""One known table, written in every layout amid distracting columns and rows."""

import csv
import io
import random

import pytest

from fossilshare.model.errors import InputError

INPUTS = {
    "C % dry": (["C", "Carbon", "Kohlenstoff", "Carbone", "Koolstof"], ["%", "wt%"], ["dry", "TS", "db"]),
    "H % daf": (["H", "Hydrogen", "Idrogeno"], ["%", "Gew.-%"], ["daf", "waf"]),
    "N g/kg dry": (["N", "Nitrogen", "Azot"], ["g/kg"], ["dry", "TS"]),
    "ash % dry": (["Ash", "Asche", "Cenizas", "Aska"], ["%"], ["dry", "TS", "d.b."]),
    "moisture % ar": (["Moisture", "H2O", "Wassergehalt", "Humidité"], ["%"], ["ar", "OS"]),
    "HHV MJ/kg ar": (["GCV", "Brennwert", "PCS"], ["MJ/kg"], ["as received", "OS"]),
    "14C pMC": (["14C"], ["pMC"], [""]),
}
OTHER_NUMBERS = [
    *(("Volatile matter", "%", "TS"), ("Stored in landfill", "kg C/t", "dry"), ("Mercury", "mg/kg", "TS")),
    *(("Fixed carbon", "%", "dry"), ("Tar", "g/Nm3", ""), ("Other", "%", "dry"), ("As", "mg/kg", "dry")),
]
OTHER_TEXTS = {
    "Agent": ["oxygen", "steam", "air", "nitrogen"],
    "Origin": ["paper", "wood", "plastics", "water", "ash"],
    "Plant": ["Kiln 2", "C", "H", "% dry"],
}
IDS = ["0042", "1-2", "C", "H", "RDF 7", "Müll", "=1+1", "17", "D", "SS", "paper", "wood chips"]
ABOVE = [[], [["Lab report"], []], [["Order", "4711"], ["Date", "2025-01-31"], []], [["Carbon in paper and plastics"]]]
BETWEEN = [[], [[]], [["Ultimate analysis"]], [[], ["Campaign one"], []]]
BELOW = [[], [[], ["* measured twice, on two days"]], [[], ["Analyst", "Kim"]]]


class Known:
    """The table, and the columns that are to be written for it."""

    def __init__(self, chance):
        self.chance = chance
        self.ids = chance.sample(IDS, chance.randint(1, 6))
        keys = chance.sample(list(INPUTS), chance.randint(1, len(INPUTS)))
        self.values = {key: self._numbers() for key in keys}
        self.columns = [(tuple(map(chance.choice, INPUTS[key])), self.values[key]) for key in keys]
        self.columns += [(other, self._numbers()) for other in chance.sample(OTHER_NUMBERS, chance.randint(0, 4))]
        chance.shuffle(self.columns)
        titles = chance.sample(list(OTHER_TEXTS), chance.randint(0, 2))
        self.texts = {title: chance.choices(OTHER_TEXTS[title], k=len(self.ids)) for title in titles}
        self.options = {}

    def _numbers(self):
        return [self.chance.randrange(101, 9999) / 100 for _ in self.ids]

    def rows(self):
        columns = [self.ids, *self.texts.values(), *(values for _, values in self.columns)]
        return [list(row) for row in zip(*columns, strict=True)]

    def names(self):
        return [*self.texts, *(name for (name, _, _), _ in self.columns)]

    def units(self):
        return [""] * len(self.texts) + [f"{unit} {basis}".strip() for (_, unit, basis), _ in self.columns]

    def headers(self):
        return [f"{name} [{unit}]" if unit else name for name, unit in zip(self.names(), self.units(), strict=True)]


def wide(known):
    return [["Sample", *known.headers()], *known.rows()]


def wide_with_repeated_header(known):
    header, *rows = wide(known)
    return [header, rows[0], [], header, *rows[1:]]


def wide_with_unit_row(known):
    return [["Probe", *known.names()], *known.chance.choice(BETWEEN), ["", *known.units()], *known.rows()]


def wide_with_id_title_higher_up(known):
    return [["ID", "Inputs"], ["", "Measured"], ["", *known.headers()], *known.rows()]


def without_header(known):
    first = len(known.texts) + 1
    columns = {chr(ord("A") + first + n): values for n, (_, values) in enumerate(known.columns)}
    meanings = {id(values): "{} [{}]".format(*key.split(" ", 1)) for key, values in known.values.items()}
    named = {letter: meanings[id(values)] for letter, values in columns.items() if id(values) in meanings}
    known.options = {"columns": {"A": "sample", **named}}
    return known.rows()


def transposed(known):
    return [list(row) for row in zip(*wide(known), strict=True)]


def certificate(known):
    rows = [[name, f"{unit} {basis}", "ISO 21663", 0.1, *values] for (name, unit, basis), values in known.columns]
    texts = [[title, "", "", "", *cells] for title, cells in known.texts.items()]
    return [["Parameter", "Unit", "Method", "LOQ", *known.ids], *texts, *rows]


def long_form(known):
    lines = [
        [sample, *(cells[row] for cells in known.texts.values()), name, values[row], unit, basis]
        for row, sample in enumerate(known.ids)
        for (name, unit, basis), values in known.columns
    ]
    return [["Sample ID", *known.texts, "Analyte", "Result", "Units", "Basis"], *lines]


LAYOUTS = [
    *(wide, wide_with_repeated_header, wide_with_unit_row, wide_with_id_title_higher_up, without_header),
    *(transposed, certificate, long_form),
]


def written(layout, seed):
    chance = random.Random(seed)
    known = Known(chance)
    rows = layout(known)
    if layout is not without_header:
        rows = [*chance.choice(ABOVE), *rows, *chance.choice(BELOW)]
    mark, text = chance.choice(".,"), io.StringIO()
    cells = [[str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows]
    width = max(map(len, cells))
    csv.writer(text, delimiter=chance.choice(",;\t")).writerows([*row, *[""] * (width - len(row))] for row in cells)
    return known, text.getvalue()


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_it_gives_the_right_values_or_our_own_error(read, layout):
    refused = 0
    for seed in range(25):
        known, text = written(layout, seed)
        try:
            found = read(text, **known.options)
        except InputError:
            refused += 1
        else:
            assert (found.ids, found.values) == (known.ids, known.values), text
    assert refused <= 1
