"""What the page is told about files, and what it makes of the user's choices."""

import csv
import html
import io
import re
import shlex
import tomllib

import pytest

import fossilshare
from fossilshare import toolkit
from support import run

LAB = "Probe;Kohlenstoff;14C [pMC]\nA;55,1;53\n"


def share(answer, sample="A"):
    rows = csv.DictReader(io.StringIO(answer.text))
    wanted = (sample, "radiocarbon", "fossil_carbon_share")
    return next(float(row["value"]) for row in rows if (row["sample"], row["method"], row["quantity"]) == wanted)


def test_a_doubtful_column_is_settled(client):
    def carbon(**choices):
        column = client.ask("/check", {"lab.csv": LAB}, **choices).json["sheets"][0]["columns"][1]
        return column["state"], column["input"], column["unit"], column["basis"]

    assert carbon() == ("doubtful", "C", "", "")
    assert carbon(columns={"Kohlenstoff": "C [% dry]"}) == ("read", "C", "%", "dry")


def test_the_reference_may_have_a_decimal_comma(client):
    fields = {"reference": "132,5", "reference_uncertainty": "0,5"}
    assert share(client.ask("/download", {"lab.csv": LAB}, {"format": "csv"}, fields=fields)) == pytest.approx(60)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"reference": "1.000,5"}, "write a number"),
        ({"shared": "moisture 15 %"}, "write a name and a value"),
        ({"year": "25"}, "four digits"),
    ],
)
def test_a_mistake_in_the_form_is_named(client, fields, words):
    answer = client.ask("/result", {"lab.csv": LAB}, job="report", fields=fields)
    assert (answer.status_code, words in answer.text) == (422, True)


def test_the_site_file_keeps_the_users_own_and_adds_the_choices(client):
    files = {"lab.csv": LAB, "works.toml": '# ours\nname = "Works"\n[fuels.RDF]\naliases = ["EBS"]\n'}
    choices = {"columns": {"Kohlenstoff": "C [% dry]"}, "materials": {"EBS": "tyres"}, "fields": {"reference": "106"}}
    answer = client.ask("/download", files, {"format": "site"}, **choices)
    assert answer.headers["X-File-Name"] == "works.toml"
    assert answer.text.startswith("# ours\n")
    assert tomllib.loads(answer.text) == {
        "name": "Works",
        "fuels": {"RDF": {"aliases": ["EBS"], "material": "tyres"}},
        "columns": {"Kohlenstoff": "C [% dry]"},
        "inputs": {"14C reference": "106 pMC"},
    }


def test_the_command_shown_gives_the_same_file(client, tmp_path, monkeypatch):
    files = {"my lab.csv": LAB}
    choices = {"columns": {"Kohlenstoff": "C [% dry]"}, "materials": {"": "tyres"}, "fields": {"decimal": "comma"}}
    command = re.search('id="command">(.*?)<', client.ask("/result", files, **choices).text)[1]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my lab.csv").write_text(LAB)
    (tmp_path / "site.toml").write_bytes(client.ask("/download", files, {"format": "site"}, **choices).data)
    done = run(*shlex.split(html.unescape(command))[1:], "--format", "json")
    assert done.stdout == client.ask("/download", files, {"format": "json"}, **choices).text


@pytest.mark.parametrize("choices", [{"materials": {"": "tyres"}}, {"materials": {"Mix 7": "tyres"}}])
def test_a_chosen_material_acts_as_a_column_would(client, choices):
    def results(header, cell, **choices):
        files = {"lab.csv": f"sample,{header},C [% dry],H [% dry],ash [% dry]\nA,{cell},75,7,15\n"}
        answer = client.ask("/download", files, {"format": "csv"}, **choices)
        return [row[:5] for row in csv.reader(io.StringIO(answer.text))]

    (fuel,) = choices["materials"]
    assert results("fuel", fuel, **choices) == results("material", "tyres") != results("fuel", fuel)


def test_columns_without_a_header_are_offered_by_letter(client):
    files = {"lab.csv": "A,53\nB,54\n"}
    found = client.ask("/check", files).json
    assert found["error"]
    assert [each["key"] for each in found["sheets"][0]["columns"]] == ["column A", "column B"]
    choices = {"columns": {"column A": "sample", "column B": "14C [pMC]"}, "fields": {"reference": "106"}}
    assert share(client.ask("/download", files, {"format": "csv"}, **choices)) == pytest.approx(50)


def test_a_broken_file_gets_the_commands_message(client):
    found = client.ask("/check", {"broken.xlsx": b"PK\x03\x04 broken"}).json
    assert (found["sheets"], found["error"].split(",")[0]) == ([], "broken.xlsx is damaged")


@pytest.mark.parametrize("number", range(len(toolkit.packaged_examples())))
def test_each_example_shows_an_answer_and_a_plot_first(client, number):
    example = client.open(f"/examples/{number}").json
    page = client.open("/result", method="POST", json={"choices": example}).text
    assert "<svg" in page[: page.index("<details")]
    sample = html.unescape(re.search('<option value="(.*?)"', page)[1])
    explained = client.open("/explanation", method="POST", json={"choices": example, "sample": sample})
    assert "fossil share of the carbon" in explained.text


@pytest.mark.parametrize(
    ("text", "job"), [(LAB, "compare"), ("date,fuel,mass [t]\n2025-01-02,RDF,20\n2025-01-03,RDF,21\n", "report")]
)
def test_dated_amounts_suggest_the_report(client, text, job):
    assert client.ask("/check", {"lab.csv": text}, {"suggest_job": True}).json["job"] == job


def test_progress_counts_the_samples(client):
    client.ask("/result", {"lab.csv": LAB + "B;54;50\n"})
    assert client.open("/progress").json == {"done": 2, "total": 2}


def test_another_authors_method_and_input_appear_by_themselves(client, registry):
    method = fossilshare.Method(
        id="by-colour",
        title="Fossil share from the colour",
        citation="made up for this test",
        validity="none",
        inputs=[fossilshare.Input("greyness", "%")],
        outputs=[fossilshare.Output("fossil_carbon_share", "1")],
        compute=lambda x: {"fossil_carbon_share": x["greyness"] / 100},
    )
    with_it = registry.without(())
    with_it.register(method)
    client, files = type(client)(with_it), {"lab.csv": "sample,greyness [%]\nA,41\n"}
    assert "greyness" in [each["name"] for each in client.ask("/check", files).json["inputs"]]
    assert "by-colour" in client.ask("/result", files).text
