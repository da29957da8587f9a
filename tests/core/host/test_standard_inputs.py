"""docs/standard-inputs.md lists what is declared. Run this file with Python to rewrite its tables."""

import collections
from pathlib import Path

from fossilshare import Input, Registry
from fossilshare.model.vocabulary.catalogue import STANDARD, has_default

PAGE = Path(__file__).resolve().parents[3] / "docs" / "standard-inputs.md"
FIRST_TABLE = "## Of fossilshare itself"


def typical(declared):
    absolute = f"{declared.uncertainty:g}" if declared.uncertainty else ""
    relative = f"{100 * declared.relative_uncertainty:g} % of it" if declared.relative_uncertainty else ""
    return " and ".join(filter(None, (absolute, relative)))


def default(declared):
    if declared.default is None:
        return "the material's" if has_default(declared) else ""
    return declared.default_text


def table(title, inputs):
    by_name = collections.defaultdict(list)
    for declared in inputs:
        by_name[declared.name].append(declared)
    lines = [title, "", "| Name | Unit and basis | Typical uncertainty | Default | Is |", "|---|---|---|---|---|"]
    for name, forms in by_name.items():
        units = ", ".join(dict.fromkeys(" ".join(filter(None, (each.unit, each.basis))) for each in forms))
        lines.append(f"| `{name}` | {units} | {typical(forms[0])} | {default(forms[0])} | {forms[0].description} |")
    return "\n".join(lines) + "\n"


def tables():
    registry = Registry.installed()
    built_in = [plugin for plugin in registry.plugins if plugin.is_built_in]
    for_all = [each for plugin in built_in for each in plugin.offer.of(Input)]
    declared = [each for plugin in built_in for each in plugin.offer.inputs if each.name not in STANDARD]
    borrowed = {each.name for each in declared if not each.description} - {each.name for each in for_all}
    shared = [each for each in declared if each.name in borrowed and each.description]
    own = table(FIRST_TABLE, (each for forms in STANDARD.values() for each in forms))
    return f"{own}\n{table('## Shared by the built-in plugins', [*shared, *for_all])}"


def test_the_page_lists_the_inputs_as_they_are_declared():
    text = PAGE.read_text(encoding="utf-8")
    assert "`14C reference`" in text[text.index(FIRST_TABLE) :]
    assert text[text.index(FIRST_TABLE) :] == tables(), f"run: python {__file__}"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text(encoding="utf-8").partition(FIRST_TABLE)[0] + tables(), encoding="utf-8")
