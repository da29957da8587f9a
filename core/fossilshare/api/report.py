"""A facility's fuels, by month and in total."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Unpack

from fossilshare.api.study import Options, Sources, open_study
from fossilshare.engine.reporting.choice import EVERY_FUEL
from fossilshare.engine.reporting.lending import DEFAULT_PERIOD
from fossilshare.engine.reporting.report import Report
from fossilshare.engine.reporting.totals import Price


def report(
    *sources: Sources,
    method: str | Mapping[str, str] | None = None,
    year: int | None = None,
    period: str = DEFAULT_PERIOD,
    carbon_price: float | None = None,
    currency: str = "currency",
    **options: Unpack[Options],
) -> Report:
    """Total the batches in files or `Sample` objects.

    `method` is one id for every fuel, or a mapping from fuels to ids in which `""` stands for the others. A batch
    without an analysis takes the nearest one of its `period`: `month`, `quarter`, `year` or `none`. `carbon_price` is
    per tonne of CO2. Raises `InputError` if a file or option is unusable; a bad row becomes one of the `gaps`.
    """
    methods = {EVERY_FUEL: method} if isinstance(method, str) else method or {}
    price = None if carbon_price is None else Price(carbon_price, currency)
    return Report(open_study(sources, **options), methods, year, period, price)
