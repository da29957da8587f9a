"""A report's checks against the EU monitoring rules, for people."""

from __future__ import annotations

from collections.abc import Sequence

from fossilshare.jobs.report.monitoring import FREQUENCIES, Check
from fossilshare.model.document import Grid, Section, Text
from fossilshare.model.rounding import number_cell
from fossilshare.writing.wording import some

_EXPLANATIONS = (
    "The mass uncertainty (95 %) is given for batches whose weighings err independently, as in the totals, and for one"
    " scale whose error is the same in all of them. Tiers 1 to 4 allow ±7.5, 5, 2.5 and 1.5 %.",
    "The minimum number of analyses is that of Annex VII of Regulation (EU) 2018/2066.",
    "The variation is the standard deviation of the fossil CO2 per tonne between analyses. The sampling uncertainty"
    " (95 %) says how well that many analyses fix the mean of a fuel that varies so. It is not part of the totals'"
    " intervals, which take each analysis as representative of its batches.",
    "The last column brings the sampling uncertainty down to a third of the one-scale tier's limit (Article 35(2))."
    " Its formula is from the guidance as we remember it, and unchecked.",
)


def _tier(tier: int | None, uncertainty: float | None, assumed: bool) -> Text:
    if tier is None:
        return number_cell(None, 0)
    return Text(
        f"{tier or 'none'} (±{uncertainty:.2g} %)" + "?" * assumed, "warning" if assumed or not tier else "plain"
    )


def _row(check: Check, in_full: bool) -> list[str | Text]:
    too_few = 0 < check.analyses < (check.minimum_analyses or 0)
    return [
        check.fuel,
        _tier(check.tier, check.mass_uncertainty, check.mass_uncertainty_assumed),
        _tier(check.tier_one_scale, check.mass_uncertainty_one_scale, check.mass_uncertainty_assumed),
        number_cell(check.analyses, 0, "warning" if too_few else "plain"),
        number_cell(check.minimum_analyses, 0),
        *[number_cell(check.variation, 1), number_cell(check.sampling_uncertainty, 1)] * in_full,
        number_cell(check.analyses_for_variation, 0),
    ]


def monitoring_section(checks: Sequence[Check], in_full: bool) -> list[Section]:
    """Nothing if no fuel was counted."""
    variation = ["variation %", "sampling ± %"] * in_full
    header = ["", "mass tier", "if one scale", "analyses", "minimum", *variation, "variation needs"]
    about = (
        ("? The mass uncertainty is assumed, so the tier proves nothing:", lambda each: each.mass_uncertainty_assumed),
        ("Fewer analyses than the minimum:", lambda each: 0 < each.analyses < (each.minimum_analyses or 0)),
        ("No analysis is used, only declared or default values:", lambda each: not each.analyses),
        (
            f"For the minimum, the site file must give a category ({', '.join(FREQUENCIES)}):",
            lambda each: each.analyses and not each.category,
        ),
    )
    remarks = [
        Text(f"{text} {some(fuels)}.", "faint")
        for text, applies in about
        if (fuels := [each.fuel for each in checks if applies(each)])  # type: ignore[no-untyped-call]
    ]
    grid = Grid(header, [_row(each, in_full) for each in checks], "l" + "r" * (len(header) - 1))
    parts: list[Grid | Text] = [grid, *remarks, *(Text(text, "faint") for text in _EXPLANATIONS * in_full)]
    return [Section("EU monitoring rules: aids, not a statement of compliance", parts)] if checks else []
