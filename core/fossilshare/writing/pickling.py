"""Pickling a result whole, with the functions of its plugins, so that it can still give budgets and pages."""

from __future__ import annotations

import functools
import io
import pickle
import sys
from typing import Any

import attrs
import cloudpickle  # type: ignore[import-untyped]

from fossilshare.engine.study import Study
from fossilshare.host.discovery import FILE_MODULE_PREFIX

_CACHED_FUNCTION = type(functools.cache(len))


def pickled(result: object, base: type) -> bytes:
    """Objects of the class `base` hand their pickling to this function, so here they are pickled in the plain way."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, each: Any) -> Any:
            if isinstance(each, base):
                return object.__reduce_ex__(each, pickle.HIGHEST_PROTOCOL)
            if isinstance(each, Study) and each.progress:
                return attrs.evolve(each, progress=None).__reduce_ex__(pickle.HIGHEST_PROTOCOL)
            if isinstance(each, _CACHED_FUNCTION) and not each.__qualname__.isidentifier():
                return functools.cache, (each.__wrapped__,)
            return super().reducer_override(each)

    # Another process could not import a plugin that was loaded from a file.
    for name, module in list(sys.modules.items()):
        if name.startswith(FILE_MODULE_PREFIX):
            cloudpickle.register_pickle_by_value(module)
    stream = io.BytesIO()
    Pickler(stream).dump(result)
    return stream.getvalue()
