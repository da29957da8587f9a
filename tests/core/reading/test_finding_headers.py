"""Which cells are the header, which way round the table is, and the options that settle both."""

import attrs
import pytest

import fossilshare
from fossilshare.model.errors import InputError
from support import FIELD, run

BOTH_WAYS = "x,C,H\nN,1,2\nS,3,4\n"


def test_a_row_of_units_is_no_row_of_names(read):
    assert read("sample,Cellulose,Stored,NCV\n,%TS,kg C/t dry,MJ/kg dry\nA,65,80,13\n").values == {
        "NCV MJ/kg dry": [13]
    }
    with pytest.raises(InputError, match="no header names"):
        read("sample,Cellulose,Stored\n\n,%TS,kg C/t dry\nA,65,80\n")


def test_a_close_call_is_asked_and_the_option_decides(read):
    options = {"unit": "%", "basis": "dry"}
    with pytest.raises(InputError, match="--layout wide"):
        read(BOTH_WAYS, **options)
    assert read(BOTH_WAYS, layout="wide", **options).values == {"C % dry": [1, 3], "H % dry": [2, 4]}
    assert read(BOTH_WAYS, layout="transposed", **options).values == {"N % dry": [1, 2], "S % dry": [3, 4]}


@pytest.mark.parametrize("layout", ["transposed", "long"])
def test_a_layout_that_cannot_be_is_refused(read, layout):
    with pytest.raises(InputError, match=f"cannot be read as --layout {layout}"):
        read("sample,C [% dry]\nA,50\n", layout=layout)


def test_columns_by_position(read):
    found = read(FIELD / "no_header.csv", columns={"B": "sample", "H": "C [% dry]"})
    assert (found.ids, found.values) == (["F01", "F02"], {"C % dry": [55.4, 48.1]})
    text = "sample,first,H [% dry]\nA,50,6\n"
    assert read(text, columns={"column B": "C [% dry]"}).values["C % dry"] == [50]
    assert "write 'column B'" in read(text, columns={"B": "C [% dry]"}).messages


def test_a_site_files_letter_is_a_header_of_another_file(read):
    mapping = {"C": "C [% dry]"}
    found = read("sample,mass [t],price\nA,5,70\n", columns=mapping, site_columns=mapping)
    assert (found.values, found.messages) == ({"mass t ar": [5]}, "")
    with pytest.raises(InputError, match="no header names"):
        read("sample,lorries,price\nA,5,70\n", columns=mapping, site_columns=mapping)


def test_a_mapping_without_effect_is_reported(read):
    assert "no column is called 'foo'" in read("sample,C [% dry]\nA,50\n", columns={"foo": "N"}).messages


@pytest.mark.parametrize(
    "header",
    [
        "Échantillon;Date de prélèvement;Combustible;Taux d'humidité (%);Cendres (% sec);PCI (MJ/kg brut);Poids (t)",
        "Monster;Datum;Brandstof;Vochtgehalte %;As (% ds);Stookwaarde MJ/kg nat;Hoeveelheid [t]",
        "Muestra;Fecha;Combustible;Humedad total (%);Cenizas (% b.s.);Poder calorifico inferior MJ/kg b.h.;Toneladas",
        "Campione;Data;Combustibile;Umidità %;Ceneri a 550 °C (% s.s.);PCI (MJ/kg tal quale);Peso netto [t]",
        "Próbka;Data;Paliwo;Wilgoć [%];Zawartość popiołu [% s.m.];Wartość opałowa w stanie roboczym [MJ/kg];Masa [Mg]",
        "Prov;Datum;Bränsle;Fukthalt (%);Aska (% av TS);Effektivt värmevärde MJ/kg lev. tillstånd;Vikt [t]",
        "sample;date;fuel;H2O [%];ash [% dry];NCV [MJ/kg ar];tonnes",
    ],
)
def test_the_usual_headers_in_each_language(read, header):
    found = read(f"{header}\nA;2025-02-15;RDF;20;10;18;5\nTotale;;;;;;5\n")
    assert (found.ids, found.dates, list(found.table.fuels)) == (["A"], ["2025-02-15T00:00:00"], ["RDF"])
    assert found.values == {"moisture % ar": [20], "ash % dry": [10], "NCV MJ/kg ar": [18], "mass t ar": [5]}


def test_data_is_no_date_in_english(read):
    assert read("Parameter,Unit,Data\nCarbon,% dry,50\n").values == {"C % dry": [50]}


def test_the_ash_is_what_a_loss_on_ignition_leaves(read):
    assert read("Probe;Glühverlust [% TS]\nA;85\n").values == {"ash % dry": [15]}
    assert read("Probe;Glühverlust [g/kg TS];Asche [% TS]\nA;850;14\n").values == {"ash % dry": [14]}
    assert read("Probe;Glühverlust [%]\nA;60\n", basis="ar").values == {}


@pytest.mark.parametrize(
    ("headers", "options", "expected"),
    [
        ("biogenic carbon [%],fossil carbon [%]", {}, {}),
        ("biogenic carbon [%],C [%]", {"basis": "dry"}, {"C % dry": [33]}),
        ("fossil carbon [%],C [% dry]", {"basis": "dry"}, {"fossil carbon share %": [22], "C % dry": [33]}),
        ("biogenic carbon [%],other", {}, {"biogenic carbon share %": [22]}),
        ("biogenic carbon [% TS],other", {}, {"biogenic carbon in fuel % dry": [22]}),
        ("biogenic carbon,x", {"unit": "g/kg", "basis": "dry"}, {"biogenic carbon in fuel g/kg dry": [22]}),
        ("biogenic carbon [wt%],other", {"basis": "dry"}, {}),
    ],
)
def test_a_content_is_not_taken_for_a_share(read, headers, options, expected):
    assert read(f"sample,{headers}\nA,22,33\n", **options).values == expected


def test_columns_named_by_position_are_not_said_to_be_unread(read):
    assert not read("F1,20,50\nF2,21,51\n", columns={"A": "sample", "B": "ash [% dry]", "C": "C [% dry]"}).messages


def test_one_message_and_one_command_for_a_file_without_units():
    result = run("compare", FIELD / "no_units.csv")
    assert result.output.count("no unit is stated") == 1
    assert "--unit '%, MJ/kg' --basis dry" in result.output
    assert run("compare", FIELD / "no_units.csv", "--unit", "%, MJ/kg", "--basis", "dry").exit_code == 0


def test_a_later_row_of_units_keeps_the_names(read):
    table = read("sample,C,mass\n,% ar,t\nA,40,10\n,% TS,kg\nB,50,9000\n")
    assert (table.values["C % dry"], table.values["mass kg ar"]) == ([None, 50], [None, 9000])


def test_check_names_the_layout_and_the_missing_year():
    text = " ".join(run("check", FIELD / "delta_without_year.csv").stdout.split())
    assert "Layout: wide" in text
    assert "needs the year of measurement" in text


@pytest.mark.parametrize("header", ["Anteil [% TS]", "Value [% DM]", "Content (% TS)", "Teneur [% MS]"])
def test_the_basis_in_a_unit_is_not_the_dry_matter(read, header):
    assert read(f"sample,{header},N [% dry]\nA,20,1\n").values == {"N % dry": [1]}


def test_a_composition_under_a_bare_share(read):
    table = read("Fraktion;Anteil [% TS]\nPapier;30\nKunststoffe;20\nKüchenabfälle;35\nGlas;15\n")
    assert table.values["sorted plastics % dry"] == [20]


def test_check_from_python():
    (sheet,) = fossilshare.check(FIELD / "calorific_value.csv", basis="dry").sheets
    assert (sheet.layout, sheet.header_row, sheet.cells[1]) == ("wide", 1, ("F1", "5200", "52"))
    assert [(each.column, each.state) for each in sheet.columns] == [(1, "read"), (2, "doubtful"), (3, "read")]
    assert sheet.columns[1].choices == ("HHV [cal/g dry]", "NCV [cal/g dry]")


@pytest.mark.parametrize("header", ["Carbon-14 [pMC]", "Carbone 14 (pMC)", "Kol-14 [pMC]", "Koolstof-14 [pMC]"])
def test_carbon_14_in_words(read, header):
    assert read(f"sample,{header}\nA,40\n").values == {"14C pMC": [40]}


def test_check_shows_the_cells_of_a_file_that_it_cannot_read():
    found = fossilshare.check(FIELD / "no_header.csv")
    assert "no header names" in found.error
    assert attrs.asdict(found.sheets[0])["cells"][2][1] == "F02"
