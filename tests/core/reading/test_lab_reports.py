"""What laboratories put around their values, and that must not pass for a sample or a value."""

import pytest


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Run,C [% dry]\nA,1,55\nA,2,57\nA,Mean,56.1\nA,SD,1.4\nB,Mean,50\nB,SD,2\n",
        "Probe;Messung;C [% TS]\nA;1;55\nA;2;57\nA;MW;56,1\nA;Std.-Abw.;1,4\nB;1;50\n",
        "Sample,Rep,Analyte,Result\nA,1,C [% dry],55\nA,2,C [% dry],57\nA,Mean,C [% dry],9\nB,Mean,C [% dry],50\n",
        "Sample,Part,Analyte,Result\nA,Total,C [% dry],56\nA,Soluble,C [% dry],2\nB,Total,C [% dry],50\n",
        "Parameter,Unit,A,A,A,A,B\n,,1,2,Mean,SD,1\nCarbon,% db,55,57,56.1,1.4,50\n",
        "Parameter,Unit,A,,,B,,\n,,1,2,Mean,1,2,Mean\nCarbon,% db,55,57,56.1,49,51,50.1\n",
        ",,A,,B,\nParameter,Unit,Mean,SD,Mean,SD\nCarbon,% db,56,1.4,50,1\n",
        "Parameter;Einheit;Best.-Gr.;A;B;MW;n;Grenzwerte\nKohlenstoff;% TS;0,1;56;50;53;2;70\n",
        "Probe;C [% TS]\nBG;0,1\nMessunsicherheit;1\nA;56\nB;50\nMW;53\nSTDEV.S;4\nAnzahl;2\n",
        ";;Probenbezeichnung;A;B\n;;Probenahme;10.1.25;10.1.25\nParameter;BG;Einheit;;\nKohlenstoff;1;% TS;56;50\n",
    ],
)
def test_only_samples_and_their_runs_count(read, text):
    found = read(text)
    assert (found.ids, found.values) == (["A", "B"], {"C % dry": [56, 50]})


def test_initials_alone_are_no_statistics(read):
    assert read("sample,C [% dry],analyst\nMW,50,Max\nBG,51,SD\nBG,53,Max\n").values == {"C % dry": [50, 52]}


def test_a_total_in_any_column_or_under_any_name(read):
    assert read("mass [t],remark\n10,\n20,\n30,Total\n").values == {"mass t ar": [10, 20]}
    assert "'Q1' is the sum of the others" in read("sample,mass [t]\nJan,10\nFeb,20\nMar,15\nQ1,45\n").messages


def test_an_unknown_title_beside_the_result_is_no_sample(read):
    found = read("Parameter,Unit,Agreed,Result\nChlorine,% db,1,0.8\n")
    assert (found.ids, found.values) == (["lab1"], {"Cl % dry": [0.8]})
    assert "--id" in found.messages


def test_an_unknown_basis_beside_a_known_one_is_no_sample(read):
    found = read("Parameter,Unit,A,,B,\n,,orig,dry,orig,dry\nMoisture,%,10,,20,\nCarbon,%,45,50,41,51\n")
    assert (found.ids, found.values) == (["A", "B"], {"moisture % ar": [10, 20], "C % dry": [50, 51]})
    assert "no basis" in found.unsettled["C"]


def test_the_id_option_where_names_run_down_the_side(read):
    assert read("Ref,Analyte,Result\nA,C [% dry],55\nB,ash [% dry],9\n", id_column="Ref").ids == ["A", "B"]
    assert read("Parameter,A,B\nBag,7,8\nC [% dry],55,56\n", id_column="Bag").ids == ["7", "8"]


def test_a_dry_rows_zero_is_not_the_moisture(read):
    found = read("sample,basis,moisture %,C %\nA,ar,20,40\nA,dry,0,50\n")
    assert found.values == {"moisture % ar": [20], "C % ar": [40], "C % dry": [50]}


def test_a_reports_basis_does_not_make_a_moisture_one_per_dry_mass(read):
    header = "Sample,Analyte,Result,Unit,Basis\n"
    assert "--column" in read(f"{header}A,Moisture,20,%,Dry\n").unsettled["moisture"]
    assert read(f"{header}A,Moisture,20,%,ar\nA,Moisture,0,%,Dry\n").values == {"moisture % ar": [20]}
    assert read(f"{header}A,Moisture,25,% dry,\n").values == {"moisture % dry": [25]}


def test_a_title_that_contradicts_the_basis_option(read):
    text = "Ultimate analysis (as received)\nsample,C [%]\nA,45\n"
    assert "row 1 says 'Ultimate analysis (as received)'" in read(text, basis="dry").messages
    assert read(text, basis="ar").messages == ""


@pytest.mark.parametrize(
    ("title", "flag", "expected"), [("Qualifier", "U", 0.05), ("Accreditation", "U", 0.1), ("Sign", "<", 0.05)]
)
def test_a_flag_for_not_detected(read, title, flag, expected):
    long = f"Sample,Analyte,Result,{title}\nA,S [% dry],0.1,{flag}\nB,S [% dry],0.3,J\n"
    wide = f"Sample,S [% dry],{title}\nA,0.1,{flag}\nB,0.3,J\n"
    assert read(long).values == read(wide).values == {"S % dry": [expected, 0.3]}


def test_one_relative_uncertainty_serves_all_samples(read):
    found = read("Parameter;Einheit;A;B;Messunsicherheit [%]\nKohlenstoff;% TS;50;60;5\n")
    assert found.uncertainties == {"C % dry": [2.5, 3]}


def test_a_german_section_on_the_ash(read):
    assert "S" in read("Parameter;Einheit;A\nKohlenstoff;% TS;55\nAscheanalyse;;\nSchwefel;% TS;2\n").unsettled


def test_numbers_without_a_header_beside_an_input(read):
    assert "right of 'C [% dry]' have no header" in read("sample,C [% dry],\nA,50,52\n").messages


@pytest.mark.parametrize(
    "header", ["Total Carbon (as C) % dry", "Carbon as C % dwb", "Cges % i.Tr.", "Ctot % i. d. TS"]
)
def test_more_ways_to_write_carbon(read, header):
    assert read(f"sample,{header}\nA,50\n").values == {"C % dry": [50]}


def test_a_signature_under_the_long_form_is_no_sample(read):
    assert read("Sample,Analyte,Result\nA,C [% dry],50\n\nAnalyst,Kim\n").ids == ["A"]
