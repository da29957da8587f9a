"""The reference names everything that is promised."""

import inspect
import re

import attrs
import pytest

import fossilshare
import fossilshare.testing
import fossilshare.toolkit
from fossilshare.host import hooks
from support import ROOT

PAGE = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("api.md", "plugin-api.md"))
PROSE = re.sub(r"^```.*?^```", "", PAGE, flags=re.MULTILINE | re.DOTALL)
CODE = re.findall(r"`([^`]+)`", PROSE)
WORDS = {word for code in CODE for word in re.findall(r"\w+", code)}
PUBLIC = {name: module for module in (fossilshare, fossilshare.toolkit) for name in module.__all__}
# Only the core's own end members have one.
UNPROMISED = {"covariation", "is_own"}


def test_every_public_name_hook_and_rule_is_there():
    hook_names = [name for name in vars(hooks) if name.startswith("fossilshare_")]
    promised = {*PUBLIC, *fossilshare.testing.__all__, *fossilshare.testing.RULES, *hook_names}
    assert promised - {match[0] for code in CODE if (match := re.match(r"\w+", code.lstrip("@")))} == set()


@pytest.mark.parametrize("name", PUBLIC)
def test_every_field_and_argument_is_there(name):
    thing = getattr(PUBLIC[name], name)
    if inspect.isclass(thing) and attrs.has(thing):
        assert {field.name for field in attrs.fields(thing) if field.name[0] != "_"} - UNPROMISED <= WORDS
    elif inspect.isfunction(thing) and not name.endswith("_options"):
        shown = " ".join(code for code in CODE if code.startswith(f"{name}("))
        assert set(inspect.signature(thing).parameters) - {"options"} <= set(re.findall(r"\w+", shown))
    else:
        assert name in WORDS
