"""Checks that every name in a plant stands for something, and that its flowsheet has no loop."""

from __future__ import annotations

import graphlib
import itertools
from collections.abc import Collection, Iterable

from fossilshare import InputError
from fossilshare_mrf.entries import Entry, unknown
from fossilshare_mrf.fractions import ALL, Fractions
from fossilshare_mrf.plant import BUILDING, CONVEYOR, DEFAULT_EQUIPMENT, DELIVERY, ROLLING_STOCK
from fossilshare_mrf.settings import Settings

_MOST_UNITS = 200
_DEFINING_KEYS = {
    "fractions": ("fraction", ("material", "compound")),
    "equipment": ("equipment", ("max_throughput_t_per_h", "motor_kw", "investment_usd", "maintenance_usd_per_year")),
    "units": ("unit", ("equipment", "rest_to")),
    "outlets": ("outlet", ("kind",)),
}
_EXITS = ("removed_to", "rest_to")


def check_definitions(settings: Settings) -> None:
    """Refuse a unit, outlet, machine or fraction that lacks keys. A misspelt name looks like one."""
    if len(settings.names("units")) > _MOST_UNITS:
        raise InputError(f"{settings.latest_origin(('units',))}: more than {_MOST_UNITS} units: merge some")
    for table, (kind, keys) in _DEFINING_KEYS.items():
        names = [name for name in settings.names(table) if (table, name) != ("equipment", DEFAULT_EQUIPMENT)]
        missing = {name: [key for key in keys if not settings.has(table, name, key)] for name in names}
        for name in filter(missing.get, names):
            place, needed = settings.latest_origin((table, name)), " and ".join(missing[name])
            complete = [each for each in names if not missing[each]]
            if len(missing[name]) < len(keys) or not complete:
                raise InputError(f"{place}: {table}.{name} lacks {needed}: add it")
            only_switched = all(isinstance(entry.value, bool) for entry in settings.under(table, name))
            if_new = "" if only_switched else f" (a new one needs {needed})"
            raise InputError(f"{unknown(place, kind, name, complete)}{if_new}")


def _check(entry: Entry, kind: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise unknown(entry.place, kind, name, known)


def check_references(settings: Settings, fractions: Fractions) -> None:
    """Refuse a name that stands for nothing."""
    destinations = [*settings.names("units"), *settings.names("outlets")]
    equipment = [name for name in settings.names("equipment") if name != DEFAULT_EQUIPMENT]
    balers = [name for name in equipment if settings.under("equipment", name, "bale")]
    selectors = [ALL, *fractions.members, *fractions.names]
    for entry in settings:
        match entry.key:
            case ("composition", name):
                _check(entry, "fraction", [name], fractions.names)
            case ("materials", name, _):
                _check(entry, "material", [name], fractions.members)
            case ("units", _, "removes", name):
                _check(entry, "fraction or material", [name], selectors)
            case ("delivery", "shares", destination, name):
                _check(entry, "unit or outlet", [destination], destinations)
                _check(entry, "fraction or material", [name], selectors)
            case ("units", _, "removed_to" | "rest_to") | ("delivery", "rest_to"):
                _check(entry, "unit or outlet", [entry.value], destinations)
            case ("units", _, "equipment"):
                _check(entry, "equipment", [entry.value], equipment)
            case ("outlets", _, "baler"):
                _check(entry, "baler", [entry.value], balers)
            case ("units" | "outlets", _, "material" | "accepts" as key):
                _check(entry, "material", entry.value if key == "accepts" else [entry.value], fractions.members)


def check_flowsheet(settings: Settings) -> None:
    """Refuse a name that is used twice, and a loop."""
    units, outlets = settings.names("units"), settings.names("outlets")
    balers = [entry.value for entry in settings.under("outlets") if entry.key[-1] == "baler"]
    for name in sorted({*units} & {*outlets, *balers, DELIVERY, CONVEYOR, ROLLING_STOCK, BUILDING}):
        place = max(settings.under("outlets", name) + settings.under("units", name), key=settings.layer).origin.name
        raise InputError(f"{place}: the unit '{name}' has the name of an outlet or another part: rename it")
    if DELIVERY in outlets:
        raise InputError(f"{settings.latest_origin(('outlets', DELIVERY))}: no outlet may be called '{DELIVERY}'")
    exits = [entry for entry in settings.under("units") if entry.key[2] in _EXITS]
    graph = graphlib.TopologicalSorter[str]()
    for entry in exits:
        graph.add(entry.value, entry.key[1])
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        loop = error.args[1]
        links = [entry for entry in exits if (entry.key[1], entry.value) in itertools.pairwise(loop)]
        place = max(links, key=settings.layer).place
        raise InputError(f"{place}: a loop, {' -> '.join(loop)}: material cannot go back, so reroute it") from None
