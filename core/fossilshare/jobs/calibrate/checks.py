"""What keeps a calibration from being saved, and which samples are left out of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from fossilshare.jobs.calibrate import line
from fossilshare.model.arrays import Array
from fossilshare.model.errors import InputError
from fossilshare.model.material import Material
from fossilshare.model.measurement import Measurement
from fossilshare.model.vocabulary.end_members import KINDS

LEAST_SAMPLES = 3
# Our choices: these properties set the share, and no fuel of a material lies this many of its spreads from its mean.
_TELLING = tuple(f"{kind} {name}" for kind in KINDS for name in ("C", "H", "HHV"))
_MOST_SPREADS = 4.0
_SWAPPED = "check that fossil and biogenic shares are not swapped, and that each result belongs to its sample"

Pairs = Mapping[str, tuple[Array, Array]]
"""By method, its share and the reference's for each sample; NaN where there is none."""


def _known(shares: Array, references: Array) -> tuple[Array, Array]:
    both = np.isfinite(shares + references)
    return shares[both], references[both]


def outliers(pairs: Pairs) -> dict[int, tuple[str, float]]:
    """By a sample's position, the first method whose line it misses, and by how many points."""
    found: dict[int, tuple[str, float]] = {}
    for method, (shares, references) in pairs.items():
        positions = np.flatnonzero(np.isfinite(shares + references))
        for position, distance in line.outliers(*_known(shares, references)).items():
            found.setdefault(int(positions[position]), (method, distance))
    return found


def running_against(pairs: Pairs, reference: str) -> list[str]:
    """The methods whose shares fall as the reference's rise. If no other rises, the references are refused."""
    known = {method: _known(*pair) for method, pair in pairs.items()}
    trends = {method: line.trend(*pair) for method, pair in known.items() if len(pair[0]) >= LEAST_SAMPLES}
    against = [method for method, sign in trends.items() if sign < 0]
    if against and max(trends.values()) <= 0:
        raise InputError(
            f"nothing is saved, as the results of {reference} run against the analyses: the more fossil a sample is by"
            f" {' and '.join(against)}, the less it is by {reference}; {_SWAPPED}"
        )
    return against


def _far_from(fitted: Mapping[str, Measurement], material: Material) -> list[str]:
    usual = {name: material.end_members[name] for name in _TELLING if name in fitted}
    return [
        f"{name} {fitted[name].value:.3g} {like.unit} against {like.value:.3g}"
        for name, like in usual.items()
        if abs(fitted[name].value - like.value) > _MOST_SPREADS * (like.uncertainty or 0.0)
    ]


def unlike_its_material(fitted: Mapping[str, Measurement], own: Material, materials: Iterable[Material]) -> list[str]:
    """A warning if the end members are those of another material. Those of none are refused."""
    if not (far := _far_from(fitted, own)):
        return []
    # A material whose elements tell nothing has spreads so wide that anything fits it.
    if alike := [each.name for each in materials if not (each.elements_cannot_tell or _far_from(fitted, each))]:
        return [f"the end members are unlike those assumed ({', '.join(far)}), and like those of {' or '.join(alike)}"]
    raise InputError(
        f"nothing is saved, as no known material has the end members that these references need ({', '.join(far)});"
        f" {_SWAPPED}, and the analyses' units and bases"
    )
