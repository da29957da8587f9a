"""Fuel presets with the N2O and CH4 factors of incineration. Without a stated uncertainty they get IPCC's ±100 %."""

from fossilshare import Fuel
from fossilshare_sludge.sludge import MATERIALS

_SEWAGE_SLUDGE = MATERIALS[0]
_N2O_TABLE = "IPCC 2006, Vol. 5, Table 5.6"
_WITH_CH4 = f"{_N2O_TABLE}, and its CH4 factor for sludge"
_WET = {"N2O factor": "900 g/t ar"}
_CH4 = {"CH4 factor": "9.7 g/t ar"}

PRESETS = (
    Fuel(_SEWAGE_SLUDGE, _WET, material=_SEWAGE_SLUDGE, aliases=MATERIALS[1:], source=f"{_N2O_TABLE}, per wet mass"),
    Fuel("sewage sludge IPCC wet", _WET | _CH4, material=_SEWAGE_SLUDGE, source=_WITH_CH4),
    # A preset of its own: IPCC took this factor from another country than the wet one, so neither gives the other.
    Fuel("sewage sludge IPCC dry", {"N2O factor": "990 g/t dry"} | _CH4, material=_SEWAGE_SLUDGE, source=_WITH_CH4),
    Fuel(
        "sewage sludge Korea", {"N2O factor": "595 g/t ar"}, material=_SEWAGE_SLUDGE, source="Kang et al. 2019, Eq. 2"
    ),
    Fuel("other sludge IPCC", {"N2O factor": "450 g/t ar"} | _CH4, material="other sludge", source=_WITH_CH4),
    Fuel("municipal waste continuous", {"N2O factor": "50 g/t ar"}, material="municipal waste", source=_N2O_TABLE),
    Fuel("municipal waste batch", {"N2O factor": "60 g/t ar"}, material="municipal waste", source=_N2O_TABLE),
    Fuel("industrial waste incineration", {"N2O factor": "100 g/t ar"}, material="industrial waste", source=_N2O_TABLE),
)
