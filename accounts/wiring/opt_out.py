from django.http import HttpRequest

from accounts import opt_out
from accounts.desk import SERVICE_ACTIONS, ServiceAction
from accounts.models.services import Service
from accounts.orders import AFTER_COMPLETION, BARS
from core.routines import DAILY_STEPS, DailyStep


def could_opt_out(request: HttpRequest, service: Service) -> bool:
    return service.schedule.opt_out_allowed and service.installation is not None and not service.opted_out


def has_opted_out(request: HttpRequest, service: Service) -> bool:
    return service.opted_out and service.end_date is None


SERVICE_ACTIONS.add(
    ServiceAction("Opt out of the advanced meter", "accounts:opt-out", could_opt_out),
    ServiceAction("End the meter opt-out", "accounts:opt-out-end", has_opted_out),
)
BARS.add(opt_out.bar_order)
AFTER_COMPLETION.add(opt_out.follow_order)
DAILY_STEPS.add(DailyStep("Reads of opted-out meters", lambda day, today: opt_out.order_reads(today)))
