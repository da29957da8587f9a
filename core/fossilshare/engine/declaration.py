"""The faults of a declaration that would make a method's results wrong or unreadable."""

import re
from collections import Counter

from fossilshare.model.catalogue import completed
from fossilshare.model.errors import PluginError
from fossilshare.model.inputs import Input
from fossilshare.model.method import Method, Output
from fossilshare.model.quantities import CONSENSUS, QUANTITIES
from fossilshare.model.units import conversion

METHOD_ID = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*")


def check_declaration(method: Method) -> None:
    """Raise `PluginError` for the first fault."""
    if not METHOD_ID.fullmatch(method.id) or method.id == CONSENSUS:
        raise PluginError(f"'{method.id}' cannot be a method's id: use lower-case letters, digits and hyphens")
    if not all(isinstance(each, Input) for each in method.inputs):
        raise PluginError(f"the inputs of {method.id} must be Input objects")
    if not method.outputs or not all(isinstance(each, Output) for each in method.outputs):
        raise PluginError(f"the outputs of {method.id} must be one or more Output objects")
    keys = [completed(declared).key for declared in method.inputs]
    for names in (keys, [output.name for output in method.outputs]):
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise PluginError(f"{method.id} declares '{twice[0]}' twice")
    named = [key for group in method.needs_one_of for key in group] + [method.model_error] * bool(method.model_error)
    named += [key for output in method.outputs for key in output.needs]
    if unknown := [key for key in named if key not in keys]:
        raise PluginError(f"{method.id} refers to '{unknown[0]}', which is not among its inputs")
    for output in method.outputs:
        if (standard := QUANTITIES.get(output.name)) and conversion(output.unit, standard.unit) is None:
            raise PluginError(f"{method.id} gives {output.name} in {output.unit}, which is not like {standard.unit}")
