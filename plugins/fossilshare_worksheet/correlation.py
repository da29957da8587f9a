"""A method from a correlation between a fuel's elements and its gross calorific value."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping

import attrs

from fossilshare import Array, Case, Flag, Input, Method, Output, Values
from fossilshare_worksheet import heat, worksheet
from fossilshare_worksheet.worksheet import GROSS, GROSS_DRY, NET

OXYGENS = ("O", "O by difference")
_OXYGEN, _COMMON_ERROR = "oxygen", "correlation error"
_MEASURED_ON = "117 samples of CSIRO's biomass and waste data, doi:10.25919/3yhq-8a44"
# The errors of the three correlations move together (r = 0.89 to 0.97), so agreement among them proves little.
_COMMON_SCATTER = 0.075


@attrs.frozen
class NetRule:
    """How the net calorific value follows from the gross one."""

    difference: Callable[[Mapping[str, Array], Array], Array]
    """Gross less net as received, from the dry contents and the moisture."""
    equation: str


_USUAL_NET = NetRule(
    lambda dry, moisture: heat.gross_less_net(dry["H"], dry[_OXYGEN] + dry["N"], moisture),
    "(0.2122 × {H} + 0.0008 × ({oxygen} + {N})) × (1 - {moisture}) - 2.443 × {moisture}",
)


def _error(name: str, description: str, uncertainty: float) -> Input:
    return Input(
        name, "1", description=description, valid=(-1, 1), uncertainty=uncertainty, default=0,
        source=f"scatter on {_MEASURED_ON}",
    )  # fmt: skip


@attrs.frozen(kw_only=True)
class Correlation:
    """What tells one correlation from another."""

    id: str
    title: str
    citation: str
    validity: str
    contents: tuple[str, ...]
    """The arguments of `gross`, with `oxygen` for either kind of oxygen."""
    gross: Callable[..., Array]
    equation: str
    scatter: float
    """Root mean square of measured / calculated - 1."""
    cases: tuple[Case, ...]
    net: NetRule = _USUAL_NET
    limits: Callable[[Mapping[str, Array]], Flag] | None = None

    @property
    def _own_error(self) -> str:
        return f"{self.id} error"

    def _dry(self, x: Values) -> dict[str, Array]:
        oxygen = next(key for key in OXYGENS if x.has(key))
        return {name: x[oxygen if name == _OXYGEN else name] for name in self.contents}

    def _compute(self, x: Values) -> dict[str, Array]:
        dry = self._dry(x)
        found = {GROSS_DRY: self.gross(*dry.values()) * (1 + x[_COMMON_ERROR] + x[self._own_error])}
        if x.has("moisture"):
            found[GROSS] = found[GROSS_DRY] * (1 - x["moisture"])
            found[NET] = found[GROSS] - self.net.difference(dry, x["moisture"])
        return worksheet.filled_in(x, found) | {_OXYGEN: dry[_OXYGEN]}

    def _review(self, x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
        yield Flag(y[GROSS_DRY] <= 0, "failed", "these elements give no heat: check them and their basis")
        if self.limits:
            yield self.limits(self._dry(x))
        yield from worksheet.review(y)

    def _inputs(self) -> list[Input]:
        own_scatter = math.sqrt(self.scatter**2 - _COMMON_SCATTER**2)
        return [
            *(Input(name, "%", "dry") for name in self.contents if name != _OXYGEN),
            *(Input(name, "%", "dry", optional=True) for name in OXYGENS),
            Input("moisture", "1", "ar", optional=True),
            *worksheet.INPUTS,
            _error(_COMMON_ERROR, "relative error that all correlations share", _COMMON_SCATTER),
            _error(self._own_error, "relative error of this correlation alone", round(own_scatter, 3)),
        ]

    def _outputs(self) -> list[Output]:
        return [
            Output(_OXYGEN, "%", kind="step", equation="O as measured, or else by difference"),
            Output(
                GROSS_DRY,
                "MJ/kg",
                description="gross calorific value, dry",
                equation=f"({self.equation}) × (1 + {{{_COMMON_ERROR}}} + {{{self._own_error}}})",
            ),
            Output(GROSS, "MJ/kg", equation=f"{{{GROSS_DRY}}} × (1 - {{moisture}})", needs="moisture"),
            Output(NET, "MJ/kg", equation=f"{{{GROSS}}} - {self.net.equation}", needs="moisture"),
            *worksheet.outputs(("moisture",)),
        ]

    def method(self) -> Method:
        return Method(
            id=self.id,
            title=self.title,
            citation=self.citation,
            validity=self.validity,
            inputs=self._inputs(),
            needs_one_of=[OXYGENS],
            outputs=self._outputs(),
            compute=self._compute,
            review=self._review,
            role="estimate",
            cases=self.cases,
        )
