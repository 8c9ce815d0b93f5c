import logging

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import never_cache

from accounts.desk import HOME_FLAGS
from accounts.reads import meters_to_read
from accounts.work import open_work_for
from billing.models.payments import Payment
from billing.models.runs import BillingRun
from billing.run_counts import run_counts
from billing.runs import stalled_runs
from core import clock
from core.duties import Duty, requires
from core.money import money_sum
from core.periods import month_of
from core.staff import signed_in
from office.account_page import ranked
from office.health import daily_job_trouble
from office.models.demo import Example

WORK_SHOWN = 10
log = logging.getLogger(__name__)


@requires(Duty.VIEW)
def home(request: HttpRequest) -> HttpResponse:
    today = clock.today()
    month = month_of(today)
    run = BillingRun.objects.filter(month=month.start).first()
    work = open_work_for(signed_in(request))
    payments = Payment.objects.filter(date__range=(month.start, today))
    page = {
        "title": "Today",
        "flags": ranked(request, [flag for source in HOME_FLAGS for flag in source(request)]),
        "meters": meters_to_read(month).aggregate(due=Count("pk"), read=Count("pk", filter=Q(is_read=True))),
        "run": run,
        "counts": run and run_counts(run),
        "earlier_run": BillingRun.objects.filter(month__lt=month.start).first(),
        "payments": payments.aggregate(
            this_month=money_sum("amount"),
            this_day=money_sum("amount", filter=Q(date=today)),
            many=Count("pk", filter=Q(date=today)),
        ),
        "work": work.select_related("account__customer")[:WORK_SHOWN],
        "work_count": work.count(),
        "has_examples": Example.objects.exists(),
    }
    return render(request, "office/home.html", page)


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """For a monitor. It says which check fails, and nothing else."""
    try:
        checks = {
            "database": True,
            "billing_run": not stalled_runs().exists(),
            "daily_job": not daily_job_trouble(clock.now()),
        }
    except DatabaseError:
        log.exception("The health check could not reach the database")
        checks = {"database": False}
    return JsonResponse({"ok": all(checks.values()), **checks}, status=200 if all(checks.values()) else 503)


urlpatterns = [path("", home, name="home"), path("health/", health, name="health")]
