"""The script that a user would write: one SLSQP reconciliation for each sample, with no uncertainty."""

import csv
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

END_MEMBERS = np.array([[485, 62, 447, 4, 2], [780, 119, 67, 5, 4]], float)
SPREADS = np.array([[17, 3, 20, 4, 3], [25, 11, 35, 5, 5]], float)


def fossil_carbon_share(row):
    to_daf = 10 / (1 - float(row["ash [% dry]"]) / 100)
    values = np.vstack([[float(row[f"{each} [% dry]"]) * to_daf for each in "CHONS"], END_MEMBERS])
    spreads = np.vstack([[float(row[f"u({each}) [% dry]"]) * to_daf for each in "CHONS"], SPREADS])

    def adjusted(z):
        return values + spreads * z[1:].reshape(3, 5)

    def balances(z):
        sample, biogenic, fossil = adjusted(z)
        return sample - (1 - z[0]) * biogenic - z[0] * fossil

    start, constraint = np.r_[0.5, np.zeros(15)], {"type": "eq", "fun": balances}
    z = minimize(lambda z: z[1:] @ z[1:], start, method="SLSQP", constraints=constraint).x
    sample, _, fossil = adjusted(z)
    return 100 * z[0] * fossil[0] / sample[0]


if __name__ == "__main__":
    with Path(sys.argv[1]).open() as file:
        for row in csv.DictReader(file):
            print(row["sample"], fossil_carbon_share(row), sep=",")
