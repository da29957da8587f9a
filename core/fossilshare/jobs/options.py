"""The options that every job takes, and how files and options become a study."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias, TypedDict, Unpack

import attrs

from fossilshare.engine.emissions import DEFAULT_GWP, gwp_set
from fossilshare.engine.inputs.lookup import SharedInputs
from fossilshare.engine.study import Progress, Study
from fossilshare.host.registry import Registry
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.errors import InputError
from fossilshare.model.facility import Facility
from fossilshare.model.measurement import MeasurementLike, as_basis, measurements
from fossilshare.model.sample import Sample
from fossilshare.model.table import SourceFile, Table
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.samples import table_of_samples
from fossilshare.reading.site import parse_site, read_text
from fossilshare.reading.tables import read_table

Source: TypeAlias = "str | os.PathLike[str] | Sample"
Sources: TypeAlias = "Source | Iterable[Source]"


class Options(TypedDict, total=False):
    """The keyword arguments that every job takes. Each is also a command-line option."""

    site: str | os.PathLike[str] | Facility | None
    overrides: Mapping[str, MeasurementLike] | None
    """`--set`."""
    fuel: str | None
    """The fuel of samples that name none."""
    gwp: str | None
    registry: Registry | None
    """The installed plugins if left out."""
    progress: Progress | None
    columns: Mapping[str, str] | None
    unit: str | None
    basis: str | None
    id_column: str | None
    sheet: str | Sequence[str] | None
    layout: str | None
    decimal: str | None
    date_order: str | None
    encoding: str | None


def open_site(site: str | os.PathLike[str] | Facility | None) -> tuple[Facility, tuple[SourceFile, ...]]:
    """The facility, and its file if it has one."""
    if site is None or isinstance(site, Facility):
        return site or Facility(), ()
    text, file = read_text(site)
    return parse_site(text, file.name), (file,)


def open_study(sources: Iterable[Sources], **options: Unpack[Options]) -> Study:
    """Read the samples and check the options."""
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
    if not isinstance(options.get("fuel") or "", str):
        raise InputError("fuel is a name: give the Fuel itself as site=Facility(fuels=[...])")
    facility, site_files = open_site(options.get("site"))
    given = options.get("registry")
    registry = given.without(facility.disabled) if given else Registry.installed(disabled=facility.disabled)
    catalogue = registry.catalogue(facility.aliases)
    overrides = measurements(options.get("overrides") or {})
    table = _read(_flattened(list(sources)), catalogue, _read_options(options, facility, registry))
    facility = attrs.evolve(facility, fuels=(*facility.fuels, *table.own_fuels))
    complete = all(plugin.state == "active" for plugin in registry.plugins)
    shared = SharedInputs(catalogue, overrides, facility, registry.fuels, complete)
    if fuel := options.get("fuel") or facility.fuel:
        table = attrs.evolve(table, fuels=[own or fuel for own in table.fuels])
    recorded = {f"set {name}": str(value) for name, value in overrides.items()}
    recorded |= {f"column {header}": meaning for header, meaning in (options.get("columns") or {}).items()}
    recorded |= {name.replace("_", "-"): value for name, value in options.items() if isinstance(value, str)}
    if (sheets := options.get("sheet")) and not isinstance(sheets, str):
        recorded["sheet"] = ", ".join(sheets)
    messages = (*registry.failures, *table.messages, *shared.ignored, *_fuel_messages(table, facility, shared, fuel))
    gwp = gwp_set(options.get("gwp") or DEFAULT_GWP)
    files = (*table.files, *site_files)
    return Study(table, shared, facility, registry, gwp, files, recorded, messages, options.get("progress"))


def _flattened(sources: list[Sources]) -> list[Source]:
    # Iterating over either would give the names of its columns.
    if any(isinstance(source, Mapping) or hasattr(source, "columns") for source in sources):
        raise InputError("give files or Sample objects: save a data frame as CSV, or make a Sample of each row")
    return [
        each for source in sources for each in ([source] if isinstance(source, str | os.PathLike | Sample) else source)
    ]


def _read_options(options: Options, facility: Facility, registry: Registry) -> ReadOptions:
    return ReadOptions(
        columns={**facility.columns, **(options.get("columns") or {})},
        unit=options.get("unit"),
        basis=as_basis(options.get("basis")),
        id_column=options.get("id_column"),
        sheet=options.get("sheet"),
        layout=options.get("layout"),
        decimal=options.get("decimal"),
        date_order=options.get("date_order"),
        encoding=options.get("encoding"),
        site_columns=facility.columns,
        readers=tuple(registry.readers),
    )


def _read(sources: list[Source], catalogue: Catalogue, options: ReadOptions) -> Table:
    samples = [source for source in sources if isinstance(source, Sample)]
    paths = [source for source in sources if isinstance(source, str | os.PathLike)]
    if not sources or len(sources) not in (len(samples), len(paths)):
        raise InputError("give either files or Sample objects, at least one")
    return table_of_samples(samples, catalogue) if samples else read_table(paths, catalogue, options)


def _fuel_messages(table: Table, facility: Facility, shared: SharedInputs, chosen: str | None) -> list[str]:
    """A fuel's values must not go unused in silence."""
    names = [name for name in dict.fromkeys(table.fuels) if shared.fuel(name) is None]
    if not facility.fuels:
        names = [name for name in names if name and name == chosen and not shared.materials.find(name)]
    if not names:
        return []
    known = ", ".join(shared.fuel_names())
    if names == [""]:
        own = ", ".join(fuel.name for fuel in facility.fuels)
        return [f"samples without a fuel get no fuel's values: add a column 'fuel' or use --fuel ({own})"]
    return [f"no values are known for the fuel {', '.join(repr(name) for name in names[:5])}: those known are {known}"]
