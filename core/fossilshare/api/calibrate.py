"""Fitting a fuel's end members to reference analyses."""

from __future__ import annotations

from typing import Unpack

import attrs
import numpy as np

from fossilshare.api.study import Options, Sources, open_study
from fossilshare.engine.calibration import Calibration, calibrate_fuel
from fossilshare.model.errors import InputError


def calibrate(*sources: Sources, reference: str | None = None, **options: Unpack[Options]) -> list[Calibration]:
    """One calibration for each fuel, against `reference` or the most precise reference method in the data.

    A fuel with too few reference samples is named in the others' warnings. If all are such, `InputError` is raised.
    """
    study = open_study(sources, **options)
    fuels: dict[str, tuple[str, list[int]]] = {}
    for row, name in enumerate(study.table.fuels):
        known = study.shared.fuel(name)
        name = known.name if known else name
        fuels.setdefault(name.casefold(), (name, []))[1].append(row)
    done, problems = [], []
    for name, rows in fuels.values():
        try:
            if not name and len(fuels) > 1:
                # Values for the facility would apply to every other fuel as well.
                raise InputError("samples without a fuel are left out: name it with --fuel")
            done.append(calibrate_fuel(study, name, np.array(rows), reference))
        except InputError as error:
            problems.append(f"{name}: {error}" if name else str(error))
    if not done:
        raise InputError("; ".join(problems[:3]))
    return [attrs.evolve(each, warnings=(*each.warnings, *problems)) for each in done]
