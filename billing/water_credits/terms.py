"""The settings of leak adjustments and interruption credits."""

from datetime import date

from core.refusals import Refusal
from rates.policy import Policy, Setting, decimal, flag, whole


class NoCredit(Refusal):
    pass


def _lines(text: str) -> tuple[str, ...]:
    return tuple(line.strip() for line in text.splitlines() if line.strip())


LEAK_ADJUSTMENTS = Setting("leak_adjustments", "Leak adjustments are given", flag)
USUAL_TIMES = Setting("leak_usual_times", "Times last year's usage that a leaking home is billed as usual", decimal)
LEAK_PRICE_PERCENT = Setting("leak_price_percent", "Percent of its block's price that leaked water is billed", decimal)
CONDITIONS = Setting("leak_conditions", "What staff confirm for a leak adjustment", _lines, "One to a line.")
EXCLUSIONS = Setting("leak_exclusions", "Water losses that get no adjustment", _lines, "One to a line.")
WATCH_TIMES = Setting("leak_watch_times", "Times last year's usage that looks like a leak", decimal)
WATCH_MARGIN = Setting("leak_watch_margin", "Least rise in usage that looks like a leak", decimal, "In billed units.")

INTERRUPTION_CREDITS = Setting("interruption_credits", "Interruptions of water service are credited", flag)
WAIT_HOURS = Setting("interruption_wait_hours", "Hours after its report from which an interruption is credited", whole)
MONTH_DAYS = Setting("interruption_month_days", "Days in a month, for an interruption credit", whole)
OUTAGE_NOTICES = Setting("outage_notices", "Customers get notice of a planned water outage", flag)


def insist_on_offer(program: Setting[bool], policy: Policy, today: date) -> None:
    if not policy.enabled(program, today):
        raise NoCredit("This utility's policy has no such program.")
