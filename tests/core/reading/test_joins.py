"""Replicates within a file, and several files."""

import numpy as np


def test_replicates_give_their_mean_and_keep_their_values(read):
    found = read("sample,C [% dry],H [% dry]\nA,50 ± 1,6\nB,40,5\nA,54 ± 1,\n")
    assert found.values == {"C % dry": [52, 40], "H % dry": [6, 5]}
    assert found.uncertainties["C % dry"] == [1, None]
    np.testing.assert_array_equal(found.table.columns[1].replicates.values, [6, np.nan, 5])


def test_replicates_in_different_units_are_all_counted(read):
    assert read("sample,C\nA,50 % dry\nA,540 g/kg dry\n").values == {"C % dry": [52]}


def test_replicates_never_multiply_or_average_a_mass(read):
    found = read(
        "sample,date,mass [t]\nsame,,10\nsame,,10\nonce,,7\nonce,,\ntwo,,10\ntwo,,11\n"
        "days,2025-01-01,10\ndays,2025-01-02,10\n"
    )
    assert found.values["mass t ar"] == [10, 7, None, None]
    assert all("its own id" in found.errors[sample, "mass"] for sample in ("two", "days"))


def test_one_bad_replicate_fails_the_mean(read):
    assert "row 3" in read("sample,C [% dry]\nA,50\nA,5O\n").errors["A", "C"]


def test_rows_of_different_fuels_stay_apart(read):
    found = read("sample,fuel,mass [t]\nQ1,RDF,10\nQ1,tyres,20\nQ2,RDF,5\nQ2,rdf,5\n")
    assert (found.ids, found.values["mass t ar"]) == (["Q1 (RDF)", "Q1 (tyres)", "Q2"], [10, 20, 5])
    assert "different fuels" in found.messages


def test_files_are_joined_on_the_id_and_unmatched_ids_reported(read):
    found = read("sample,fuel,C [% dry]\nA,RDF,50\nS-01,,51\n", "Probe;pMC\ns1;30\nA;60\nA;62\n")
    assert found.ids == ["A", "S-01", "s1"]
    assert found.values == {"C % dry": [50, 51, None], "14C pMC": [61, None, 30]}
    assert (list(found.table.fuels), len(found.table.files)) == (["RDF", "", ""], 2)
    assert "is 'S-01' the same as 's1'?" in found.messages
    replicates = found.table.columns[1].replicates
    assert replicates.values[replicates.starts[0] : replicates.starts[1]].tolist() == [60, 62]
    assert found.table.columns[1].places.describe(2).endswith("lab2.csv, row 2, column B 'pMC'")


def test_files_with_the_same_columns_follow_one_another(read):
    found = read("sample,mass [t]\nA,1\n", "sample,mass [t]\nB,2\n")
    assert (found.values, found.messages) == ({"mass t ar": [1, 2]}, "")
    assert len(read("mass [t]\n1\n", "mass [t]\n1\n").ids) == 2


def test_values_that_agree_count_once_and_a_conflict_is_refused(read):
    found = read("sample,C [% dry]\nA,50.1\nB,51\n", "sample,C [g/kg dry]\nA,501\nB,600\n")
    assert found.values == {"C % dry": [50.1, None], "C g/kg dry": [None, None]}
    assert all(name in found.errors["B", "C"] for name in ("lab1.csv", "lab2.csv"))
    assert "conflicting values for 'B'" in found.messages


def test_two_deliveries_under_one_id_in_two_files_are_not_taken_for_one(read):
    found = read(*(f"id,date,mass [t]\n1,2025-0{month}-01,20\n" for month in (1, 2)))
    assert "its own id" in found.errors["1", "mass"]
    assert found.dates == ["NaT"]
