import pytest

from fossilshare import InputError, Measurement, read_site, update_site


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("format = 99", "upgrade"),
        ("name = ", "not valid TOML"),
        ("[input]\nC = '5 % dry'", "unknown key 'input'"),
        ("[fuels.RDF]\n'fossil C' = '780 g/kg daf'", r"\[fuels.RDF\]: unknown key 'fossil C'"),
        ("[fuels.RDF]\nzero_rated = 'yes'", "true or false"),
        ("[inputs]\nC = '52,1 % dry'", r"\[inputs\], 'C': cannot read"),
        ("[inputs]\nC = {value = '5 % dry', group = 'a', loadings = [3]}", "squares sum to 1"),
        ("[columns]\nC = 5", "text in quotes"),
        ("fuels = {RDF = 1}", "must be a table"),
    ],
)
def test_faults_are_named(content, message, tmp_path):
    (tmp_path / "site.toml").write_text(content)
    with pytest.raises(InputError, match=message):
        read_site(tmp_path / "site.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_windows_saves_it(encoding, tmp_path):
    (tmp_path / "site.toml").write_bytes('name = "Süd"\r\n[inputs]\r\nC = "5 ± 1 % dry"\r\n'.encode(encoding))
    update_site(tmp_path / "site.toml", {"": {"H": "6 % dry"}})
    facility = read_site(tmp_path / "site.toml")
    assert (facility.name, list(facility.inputs)) == ("Süd", ["C", "H"])


@pytest.mark.parametrize(
    "content",
    [
        "",
        "fuels = {RDF = {method = 'abm'}}",
        "fuels.RDF.method = 'abm'",
        "[fuels.RDF]\nmethod = 'abm'\n[columns]\na = 'ignore'\n[fuels.other]\n",
        "[fuels.RDF.inputs]\n'Fossil C' = '1 g/kg daf'",
        "[fuels.RDF.inputs.'fossil C']\nvalue = '1 g/kg daf'",
    ],
)
def test_updating_any_layout(content, tmp_path):
    site, value = tmp_path / "site.toml", Measurement(780, "g/kg", 12, "daf", 'the "lab"')
    site.write_text(content)
    update_site(site, {"RDF": {"fossil C": value}})
    assert list(read_site(site).fuels[0].inputs.values()) == [value]
