"""Former names, until their importers have moved on."""

from fossilshare.jobs.report.records.batch_parts import LentPlaces as LentPlaces
from fossilshare.jobs.report.records.tables import NOBODY as NOBODY
