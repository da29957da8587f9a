"""Other people's files, unedited. The expected values are read off the files themselves."""

import csv

import pytest

from support import outside_data, tidy


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(rows, header):
    return [round(float(row[header]), 9) if row[header] else None for row in rows]


def test_csiro_needs_only_its_unit(read):
    path = outside_data("csiro_biomass_waste.csv")
    found, rows = read(path, unit="%"), rows_of(path)
    assert (found.ids, found.unsettled, found.messages) == ([row["SampleID"] for row in rows], {}, "")
    for theirs, ours in {"C daf": "C % daf", "Moist ad": "moisture % ad", "CV MJ/kg db": "HHV MJ/kg dry"}.items():
        assert found.values[ours] == numbers(rows, theirs)
    # Its 12.82 MJ/kg stands beside 6062 kcal/kg.
    assert list(found.errors) == [("7", "HHV")]


def test_rodrigues_with_a_basis_in_each_row(read):
    path = outside_data("rodrigues_fuels_mixed_basis.csv")
    columns = {"Mbasis": "basis(moisture)", "Pbasis": "basis(ash, HHV, NCV)", "Ubasis": "basis(C, H, O, N, S, Cl)"}
    found, rows = read(path, unit="%, MJ/kg", columns=columns), rows_of(path)
    assert found.ids == [row["ID"] for row in rows]
    for theirs, name, column in (("C", "C", "Ubasis"), ("Moisture", "moisture", "Mbasis")):
        for word, basis in (("wb", "ar"), ("db", "dry")):
            pairs = zip(rows, numbers(rows, theirs), strict=True)
            assert found.values[f"{name} % {basis}"] == [value if row[column] == word else None for row, value in pairs]


def test_kampala_with_two_columns_of_plastics(read):
    path = outside_data("kampala_household_sorting.csv")
    columns = {f"waste_{word}_kg": "sorted plastics" for word in ("polythene", "plastics")}
    found, rows = read(path, basis="ar", columns=columns), rows_of(path)
    expected = [sum(float(row[header]) for header in columns) for row in rows]
    assert found.values["sorted plastics kg ar"] == pytest.approx(expected)
    assert {name for name in found.values if not name.startswith("sorted ")} == {"liquid volume L", "density kg/L"}


@pytest.mark.parametrize(("kept", "tolerance"), [("D14C (‰)", 1e-6), ("14C age (BP)", 0.03)])
def test_keck_gives_one_pmc_from_each_form(kept, tolerance):
    """Ages are rounded to 5 years, which is up to 0.03 pMC."""

    def pmc(form):
        others = {"fraction Modern", "D14C (‰)", "14C age (BP)"} - {form}
        ignored = [part for header in others for part in ("--column", f"{header}=ignore")]
        rows = tidy("compare", outside_data("keck_ams_report.xls"), "--quantity", "pmc", *ignored)
        return [float(row["value"]) for (_, method, _), row in rows.items() if method == "radiocarbon"]

    fraction_modern = pmc("fraction Modern")
    assert (len(fraction_modern), fraction_modern[0]) == (20, pytest.approx(80.16364843))
    assert pmc(kept) == pytest.approx(fraction_modern, abs=tolerance)
