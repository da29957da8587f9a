"""Writes the packaged synthetic cement works: python tests/cement_works.py core/fossilshare/examples

Every figure is made up. The RDF is mixed from the compositions in `synthetic`, and its true fossil CO2 is known.
"""

import calendar
import datetime
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl

from synthetic import PAPER, PET, POLYETHYLENE, POLYSTYRENE, WOOD

NAME = "synthetic_cement_works.xlsx"
YEAR = 2025
CO2_PER_CARBON = 3.664
BIOMASS = 0.6 * PAPER + 0.4 * WOOD
PLASTICS = 0.72 * POLYETHYLENE + 0.1 * POLYSTYRENE + 0.18 * PET
REFERENCE = 107
# The mean fossil share of the dry, ash-free mass, and the lorries on a working day.
SUPPLIERS = {"Northfield": (0.50, 2), "Riverside": (0.36, 1)}
DAYS = [datetime.date(YEAR, 1, 1) + datetime.timedelta(day) for day in range(365)]
WORKING_DAYS = [day for day in DAYS if day.weekday() < 5]
MONTH_ENDS = [datetime.date(YEAR, month, calendar.monthrange(YEAR, month)[1]) for month in range(1, 13)]


class Works:
    """`sheets` has the rows of each sheet, and `burned` the true tonnes of each fuel."""

    def __init__(self, seed=3):
        self._random = np.random.default_rng(seed)
        self._tickets, self._loads = [], []
        for day in WORKING_DAYS:
            self._deliver(day)
        tickets = [[f"W{number:05}", *row] for number, row in enumerate(self._tickets, 10_001)]
        received = Counter()
        for _, _, fuel, _, direction, status, _, _, net, _ in tickets:
            received[fuel] += 0 if status == "cancelled" else net / 1000 * (1 if direction == "IN" else -1)
        stocks = self._stocks()
        self.burned = {fuel: received[fuel] + own[0] - own[-1] for fuel, own in stocks.items()}
        per_tonne = np.average([load["fossil"] for load in self._loads], weights=[load["t"] for load in self._loads])
        self.fossil_co2_of_rdf = CO2_PER_CARBON * per_tonne * self.burned["RDF"]
        read_on = [datetime.date(YEAR - 1, 12, 31), *MONTH_ENDS]
        weights = ["gross weight [kg]", "tare weight [kg]", "net weight [kg]"]
        self.sheets = {
            "About": [["Synthetic cement works, 2025"], ["Every figure in this workbook is made up."]],
            "Tickets": [["ticket", "date", "fuel", "supplier", "direction", "status", *weights, "vehicle"], *tickets],
            "Stocks": [
                ["date", "fuel", "stock [t]", "u(stock) [t]"],
                *(
                    [day, fuel, t, round(0.04 * t)]
                    for fuel in stocks
                    for day, t in zip(read_on, stocks[fuel], strict=True)
                ),
            ],
            "RDF analyses": self._routine_analyses(),
            "Composites": self._composites(),
            "Other fuels": self._other_analyses(),
            "Gas": self._gas(),
            "Summary": [["fuel", "deliveries [t]"], *([fuel, round(t)] for fuel, t in received.items())],
        }

    def _weigh(self, day, fuel, supplier, direction="IN", status="OK"):
        tare, net = (20 * round(self._random.normal(mean, spread) / 20) for mean, spread in ((15e3, 500), (23e3, 1200)))
        vehicle = f"lorry {self._random.integers(1, 15)}"
        self._tickets.append([day, fuel, supplier, direction, status, tare + net, tare, net, vehicle])
        return net / 1000

    def _deliver(self, day):
        season = 0.04 * np.cos(2 * np.pi * day.timetuple().tm_yday / 365)
        for supplier, (mean, lorries) in SUPPLIERS.items():
            for _ in range(lorries):
                share = mean + season + self._random.normal(0, 0.04)
                water, ash = self._random.normal([0.17, 0.12], [0.02, 0.01])
                dry = (1 - ash) * ((1 - share) * BIOMASS + share * PLASTICS)
                fossil = (1 - water) * (1 - ash) * share * PLASTICS[0] / 1000
                load = {"day": day, "supplier": supplier, "water": water, "ash": ash, "dry": dry, "fossil": fossil}
                self._loads.append(
                    load | {"t": self._weigh(day, "RDF", supplier), "carbon": (1 - water) * dry[0] / 1000}
                )
        if day.weekday() in (0, 3):
            self._weigh(day, "tyres", "")
        self._weigh(day, "coal", "")
        if self._random.random() < 0.02:
            self._weigh(day, "RDF", "Northfield", status="cancelled")
        if self._random.random() < 0.01:
            self._weigh(day, "RDF", "Riverside", direction="OUT")

    def _stocks(self):
        usual = {"RDF": 400, "tyres": 120, "coal": 500}
        return {
            fuel: [10 * round(t * self._random.uniform(0.85, 1.15) / 10) for _ in range(13)]
            for fuel, t in usual.items()
        }

    def _of(self, supplier):
        return [load for load in self._loads if load["supplier"] == supplier]

    def _sampled(self, supplier):
        """One load every other week."""
        step = 10 * SUPPLIERS[supplier][1]
        return self._of(supplier)[step // 2 :: step]

    def _routine_analyses(self):
        measured = ["moisture [% ar]", "ash [% dry]", "C [% dry]", "H [% dry]", "N [% dry]", "HHV [MJ/kg dry]"]
        rows = [["sample", "date", "fuel", "supplier", *measured]]
        for supplier in SUPPLIERS:
            for number, load in enumerate(self._sampled(supplier), 1):
                true = [100 * load["water"], 100 * load["ash"], *load["dry"][[0, 1, 3]] / 10, load["dry"][5]]
                values = np.abs(self._random.normal(true, [0.5, 0.3, 0.4, 0.1, 0.02, 0.2])).round(2).tolist()
                rows.append([f"{supplier[0]}-{number:02}", load["day"], "RDF", supplier, *values])
        return rows

    def _composites(self):
        """Each is mixed from a quarter's samples, and reported three weeks after its end."""
        rows = [["sample", "fuel", "supplier", "period from", "period to", "date", "14C [pMC]"]]
        for supplier in SUPPLIERS:
            for quarter in range(4):
                start, end = datetime.date(YEAR, 3 * quarter + 1, 1), MONTH_ENDS[3 * quarter + 2]
                loads = [load for load in self._sampled(supplier) if start <= load["day"] <= end]
                fossil = sum(load["fossil"] for load in loads) / sum(load["carbon"] for load in loads)
                pmc = round(REFERENCE * (1 - fossil) + self._random.normal(0, 0.4), 1)
                rows.append(
                    [f"{supplier[0]}-Q{quarter + 1}", "RDF", supplier, start, end, end + datetime.timedelta(21), pmc]
                )
        return rows

    def _other_analyses(self):
        rows = [["sample", "date", "fuel", "C [% ar]", "NCV [MJ/kg ar]", "14C [pMC]"]]
        for quarter in range(4):
            values = self._random.normal([67, 28.3, 26], [1, 0.4, 1.2]).round(1).tolist()
            rows.append([f"tyres-Q{quarter + 1}", datetime.date(YEAR, 3 * quarter + 2, 15), "tyres", *values])
        for month in range(1, 13):
            heat = round(self._random.normal(26.4, 0.4), 2)
            rows.append([f"coal-{month:02}", datetime.date(YEAR, month, 15), "coal", None, heat, None])
        return rows

    def _gas(self):
        rows = [["month", "fuel", "volume [Nm3]", "NCV [MJ/Nm3]"]]
        for month in range(1, 13):
            volume, heat = self._random.normal([40_000, 36.2], [6000, 0.3])
            rows.append([f"{YEAR}-{month:02}", "natural gas", int(round(volume, -1)), round(heat, 2)])
        return rows

    def write(self, path):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in self.sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([cell if cell != "" else None for cell in row])
            for cell in sheet[1]:
                cell.font = openpyxl.styles.Font(bold=True)
                sheet.column_dimensions[cell.column_letter].width = max(12, len(cell.value or "") + 2)
            sheet.freeze_panes = "A2"
        book.properties.creator = "fossilshare"
        book.save(path)


if __name__ == "__main__":
    Works().write(Path(sys.argv[1], NAME))
