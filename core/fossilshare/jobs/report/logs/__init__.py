"""What a report does with logs and with measurements at the stack."""

from fossilshare.jobs.report.logs.table import ReportLog as ReportLog
from fossilshare.jobs.report.logs.table import report_log as report_log
