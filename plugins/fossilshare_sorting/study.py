"""The sorting campaign of Schwarzböck et al. 2017: Tables 3 and 4. The caption of the latter reads "Table 1"."""

CITATION = "Schwarzböck et al. 2017, Proceedings Sardinia 2017, paper 236"

_COLUMNS = ("paper", "wood", "plastics", "composites", "textiles", "rubber", "fines")


def _row(*cells: float | None) -> dict[str, float]:
    return {compound: cell for compound, cell in zip(_COLUMNS, cells, strict=True) if cell is not None}


SHARES = {
    "Paper Reject": _row(37.4, 2.5, 41.0, 15.0, 1.1, 0.7, None),
    "RDF MSW+C&I": _row(5.1, 1.9, 56.5, 11.7, 22.6, 0.9, None),
    "RDF C&I (1)": _row(6.9, 0.2, 49.6, 40.7, 1.4, 0.4, None),
    "RDF C&I (2)": _row(5.0, 0.4, 54.0, 9.4, 1.3, 0.4, 28.4),
    "RDF C&I (3)": _row(5.1, 0.3, 53.3, 4.4, 0.9, 0.3, 32.9),
    "RDF C&I (4)": _row(8.5, 0.2, 50.1, 4.7, 7.3, 1.2, 27.1),
}
"""% of the dry mass; the rest is inert. The fines of the first three were sorted again and shared out."""

FOSSIL_SHARES = {
    "Paper Reject": _row(0, 0, 97, 67, 28, None, 64),
    "RDF MSW+C&I": _row(0, 0, 93, 47, 52, None, 61),
    "RDF C&I (1)": _row(0, 0, 97, 29, 52, None, 53),
    "RDF C&I (2)": _row(0, 4, 96, 29, 35, 88, 79),
    "RDF C&I (3)": _row(0, 1, 99, 20, 41, 88, 90),
    "RDF C&I (4)": _row(0, 1, 99, 56, 98, 76, 80),
}
"""% of each compound, as measured."""

EN_15440 = _row(0, 0, 100, 50, 50, 80, 50)
"""% of each compound: the standard's guiding values, as the paper quotes them."""
