"""The equations of IAPWS-IF97 that a boiler needs: liquid water (region 1), steam (region 2) and boiling (region 4).

Pressures are in MPa, temperatures in K and enthalpies in kJ/kg. A term is (I, J, n): two exponents and a coefficient.
"""

from __future__ import annotations

import numpy as np

from fossilshare import Array

_GAS_CONSTANT = 0.461526  # kJ/(kg K)
_FREEZING, _HOTTEST_WATER, _HOTTEST_STEAM = 273.15, 623.15, 1073.15
_TRIPLE_PRESSURE, _CRITICAL_PRESSURE, _HIGHEST_PRESSURE = 611.213e-6, 22.064, 100.0

# fmt: off
_WATER = (
    (0, -2, 0.14632971213167), (0, -1, -0.84548187169114), (0, 0, -3.756360367204), (0, 1, 3.3855169168385),
    (0, 2, -0.95791963387872), (0, 3, 0.15772038513228), (0, 4, -0.016616417199501), (0, 5, 8.1214629983568e-4),
    (1, -9, 2.8319080123804e-4), (1, -7, -6.0706301565874e-4), (1, -1, -0.018990068218419), (1, 0, -0.032529748770505),
    (1, 1, -0.021841717175414), (1, 3, -5.283835796993e-5), (2, -3, -4.7184321073267e-4), (2, 0, -3.0001780793026e-4),
    (2, 1, 4.7661393906987e-5), (2, 3, -4.4141845330846e-6), (2, 17, -7.2694996297594e-16),
    (3, -4, -3.1679644845054e-5), (3, 0, -2.8270797985312e-6), (3, 6, -8.5205128120103e-10), (4, -5, -2.2425281908e-6),
    (4, -2, -6.5171222895601e-7), (4, 10, -1.4341729937924e-13), (5, -8, -4.0516996860117e-7),
    (8, -11, -1.2734301741641e-9), (8, -6, -1.7424871230634e-10), (21, -29, -6.8762131295531e-19),
    (23, -31, 1.4478307828521e-20), (29, -38, 2.6335781662795e-23), (30, -39, -1.1947622640071e-23),
    (31, -40, 1.8228094581404e-24), (32, -41, -9.3537087292458e-26),
)
_IDEAL_STEAM = (
    (0, 0, -9.6927686500217), (0, 1, 10.086655968018), (0, -5, -0.005608791128302), (0, -4, 0.071452738081455),
    (0, -3, -0.40710498223928), (0, -2, 1.4240819171444), (0, -1, -4.383951131945), (0, 2, -0.28408632460772),
    (0, 3, 0.021268463753307),
)
_REAL_STEAM = (
    (1, 0, -1.7731742473213e-3), (1, 1, -0.017834862292358), (1, 2, -0.045996013696365), (1, 3, -0.057581259083432),
    (1, 6, -0.05032527872793), (2, 1, -3.3032641670203e-5), (2, 2, -1.8948987516315e-4), (2, 4, -3.9392777243355e-3),
    (2, 7, -0.043797295650573), (2, 36, -2.6674547914087e-5), (3, 0, 2.0481737692309e-8), (3, 1, 4.3870667284435e-7),
    (3, 3, -3.227767723857e-5), (3, 6, -1.5033924542148e-3), (3, 35, -0.040668253562649), (4, 1, -7.8847309559367e-10),
    (4, 2, 1.2790717852285e-8), (4, 3, 4.8225372718507e-7), (5, 7, 2.2922076337661e-6), (6, 3, -1.6714766451061e-11),
    (6, 16, -2.1171472321355e-3), (6, 35, -23.895741934104), (7, 0, -5.905956432427e-18), (7, 11, -1.2621808899101e-6),
    (7, 25, -0.038946842435739), (8, 8, 1.1256211360459e-11), (8, 36, -8.2311340897998), (9, 13, 1.9809712802088e-8),
    (10, 4, 1.0406965210174e-19), (10, 10, -1.0234747095929e-13), (10, 14, -1.0018179379511e-9),
    (16, 29, -8.0882908646985e-11), (16, 50, 0.10693031879409), (18, 57, -0.33662250574171),
    (20, 20, 8.9185845355421e-25), (20, 35, 3.0629316876232e-13), (20, 48, -4.2002467698208e-6),
    (21, 21, -5.9056029685639e-26), (22, 53, 3.7826947613457e-6), (23, 39, -1.2768608934681e-15),
    (24, 26, 7.3087610595061e-29), (24, 40, 5.5414715350778e-17), (24, 58, -9.436970724121e-7),
)
_BOILING = (
    1167.0521452767, -724213.16703206, -17.073846940092, 12020.82470247, -3232555.0322333, 14.91510861353,
    -4823.2657361591, 405113.40542057, -0.23855557567849, 650.17534844798,
)
# fmt: on


def _slope(terms: tuple[tuple[int, int, float], ...], x: Array, y: Array) -> Array:
    """The derivative by y of the sum of n x^I y^J."""
    return np.sum([n * j * x**i * y ** (j - 1) for i, j, n in terms if j], axis=0)  # type: ignore[no-any-return]


def boiling_point(pressure: Array) -> Array:
    """The saturation temperature; NaN below the triple point and above the critical point."""
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = _BOILING
    beta = np.where((pressure >= _TRIPLE_PRESSURE) & (pressure <= _CRITICAL_PRESSURE), pressure, np.nan) ** 0.25
    e, f, g = beta**2 + n3 * beta + n6, n1 * beta**2 + n4 * beta + n7, n2 * beta**2 + n5 * beta + n8
    d = 2 * g / (-f - np.sqrt(f**2 - 4 * e * g))
    return (n10 + d - np.sqrt((n10 + d) ** 2 - 4 * (n9 + n10 * d))) / 2


def liquid_enthalpy(pressure: Array, temperature: Array) -> Array:
    """The enthalpy of water below its boiling point; NaN beyond 0 to 350 °C and 100 MPa."""
    known = (temperature >= _FREEZING) & (temperature <= _HOTTEST_WATER)
    known &= (pressure >= _TRIPLE_PRESSURE) & (pressure <= _HIGHEST_PRESSURE)
    pi, tau = np.where(known, pressure, np.nan) / 16.53, 1386 / np.where(known, temperature, np.nan)
    return _GAS_CONSTANT * 1386 * _slope(_WATER, 7.1 - pi, tau - 1.222)


def vapour_enthalpy(pressure: Array, temperature: Array) -> Array:
    """The enthalpy of steam at or above its boiling point; NaN above 800 °C and near the critical point (region 3)."""
    hot = np.clip(temperature, _HOTTEST_WATER, _HOTTEST_STEAM)
    region_3 = 348.05185628969 - 1.1671859879975 * hot + 1.0192970039326e-3 * hot**2
    known = (temperature >= _FREEZING) & (temperature <= _HOTTEST_STEAM)
    known &= (pressure > 0) & (pressure <= np.minimum(region_3, _HIGHEST_PRESSURE))
    pi, tau = np.where(known, pressure, np.nan), 540 / np.where(known, temperature, np.nan)
    return _GAS_CONSTANT * 540 * (_slope(_IDEAL_STEAM, pi, tau) + _slope(_REAL_STEAM, pi, tau - 0.5))
