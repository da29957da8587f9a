"""Mistakes of a plugin's author that must not pass, and formats from plugins."""

import pytest

from fossilshare import Registry, Sample, compare
from fossilshare.testing import assert_entry_points, check_method
from plugin_support import source
from support import run

COMPLETE = "description='mine', valid=(0, 200), uncertainty=1"


def with_input(folder, declared, body=""):
    (folder / "lab.py").write_text(source(body, methods=f"[method(inputs=[Input('C', '1', 'dry'), {declared}])]"))
    return Registry.installed([folder / "lab.py"])


@pytest.mark.parametrize(
    ("declared", "complaint"),
    [
        (f"Input('14C reference', 'pMC', {COMPLETE}, default=105, source='mine')", "105 ± 1 pMC in plugin lab"),
        ("Input('14C reference', 'pMC', default=108, default_uncertainty=1, source='mine')", "108 ± 5 pMC in plugin r"),
        (
            f"Input('guess', '1', {COMPLETE}, optional=True, from_output=('abn', SHARE))",
            "'abn', which is not installed",
        ),
        ("Input('oxidation factor', '%', default=98, source='mine')", "has two defaults"),
        (f"Input('volatile matter', '%', {COMPLETE}, optional=True)", "'volatile matter' has no basis"),
    ],
)
def test_a_doubtful_input_is_reported_by_every_job_and_by_the_check(folder, declared, complaint):
    registry = with_input(folder, declared)
    comparison = compare(Sample("A", {"C": "50 % dry"}), registry=registry)
    assert comparison.result("A", "lab").value == 50
    assert complaint in comparison.messages[0]
    assert complaint in check_method("lab", registry)[0].message
    assert run("plugin", "check", "lab.py").exit_code == 1


@pytest.mark.parametrize(
    "declared",
    [
        f"Input('counting efficiency', '%', {COMPLETE}, optional=True)",
        f"Input('quench', '%', {COMPLETE}, optional=True, scaling='fixed')",
        "Input('oxidation factor', '%', default=100, source='mine')",
    ],
)
def test_a_ratio_needs_no_basis_and_an_equal_default_is_no_second_one(folder, declared):
    assert with_input(folder, declared).failures == []


def test_a_stranger_s_default_does_not_reach_a_built_in_method(folder):
    registry = with_input(folder, f"Input('14C', 'pMC', {COMPLETE}, default=50, source='mine')")
    assert compare(Sample("A", {"C": "50 % dry"}), registry=registry).result("A", "radiocarbon").status == "skipped"


@pytest.mark.parametrize(
    "text",
    [
        source("from fossilshare import Registry", methods="[Registry.installed().method('abm')]"),
        source("import fossilshare\nfossilshare.compare('samples.csv')", methods="[]"),
    ],
)
def test_loading_the_plugins_from_a_plugin_is_refused(install, text):
    install("lab", lab=text)
    registry = Registry.installed()
    (failure,) = registry.failures
    assert "while the plugins are being loaded" in failure
    assert "abm" in registry.methods


def test_a_fault_in_compute_names_the_plugin_s_own_line(folder):
    body = "def inverse(matrix):\n    return np.linalg.inv(matrix)\ndef compute(x):\n    return inverse([[0.0]])"
    text = source(body, methods="[method(compute=compute)]")
    (folder / "lab.py").write_text(text)
    line = text.splitlines().index("    return np.linalg.inv(matrix)") + 1
    assert (
        f"Singular matrix (lab.py, line {line})"
        in run("compare", "samples.csv", "--plugin", "lab.py", "--format=csv").stdout
    )


def test_a_module_without_an_entry_point_is_found(folder, monkeypatch):
    run("plugin", "new", "forgetful")
    project = folder / "forgetful"
    record = project / "src" / "fossilshare_forgetful-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: fossilshare-forgetful\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[fossilshare]\nforgetful = fossilshare_forgetful.method")
    monkeypatch.syspath_prepend(project / "src")
    assert_entry_points(project)
    assert run("plugin", "check", "forgetful").exit_code == 0

    (project / "src" / "fossilshare_forgetful" / "extras.py").write_text(source(aliases="{}"))
    with pytest.raises(AssertionError, match=r"fossilshare_forgetful\.extras has hooks but no entry point"):
        assert_entry_points(project)
    checked = run("plugin", "check", "forgetful")
    assert (checked.exit_code, "fossilshare_forgetful.extras" in checked.stdout) == (1, True)

    (project / "pyproject.toml").write_text("[project]\nname = 'forgetful'")
    with pytest.raises(AssertionError, match="lists nothing"):
        assert_entry_points(project)


def with_format(folder, write, name="lines", extension=".lines"):
    offered = f"[Format(id={name!r}, write=lambda document, stream: {write}, extensions=[{extension!r}])]"
    (folder / "lines.py").write_text(source("from fossilshare import Format", formats=offered))
    return ("compare", "samples.csv", "--plugin", "lines.py")


def test_a_plugin_s_format_is_chosen_by_name_or_by_extension(folder):
    command = with_format(folder, "stream.write(document.provenance.command.encode())")
    assert run(*command, "--format", "lines").stdout == "compare"
    assert run(*command, "-o", "out.lines").exit_code == 0
    assert (folder / "out.lines").read_text() == "compare"


def test_a_failing_format_leaves_no_file(folder):
    outcome = run(*with_format(folder, "stream.write(b'half') / 0"), "-o", "out.lines")
    assert (outcome.exit_code, list(folder.glob("*out*"))) == (2, [])
    assert "the format 'lines' of plugin lines" in outcome.stderr


def test_a_built_in_format_keeps_its_name_and_its_extension(folder):
    assert "the format 'csv' already belongs to" in run(*with_format(folder, "None", name="csv")).stderr
    run(*with_format(folder, "None", extension=".csv"), "-o", "out.csv")
    assert (folder / "out.csv").read_text().startswith("sample,method")
