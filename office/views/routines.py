"""The pages of the daily job and of `verify`."""

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from core.duties import Duty, requires
from core.lists import DayColumn, MomentColumn, list_page
from core.models.audit import audit
from core.pages import done
from office import tasks
from office.models.daily import DailyRun
from office.verification import verify


class DailyRuns(tables.Table):
    day = DayColumn()
    finished_at = MomentColumn("Finished", default="Not finished")
    summary = tables.Column("What was done", orderable=False)

    def render_summary(self, record: DailyRun) -> str:
        return record.failure or record.summary


@requires(Duty.VIEW)
def daily_runs(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        DailyRuns,
        DailyRun.objects.all(),
        title="Daily job",
        intro="Fees, notices and housekeeping. It runs by itself, and catches up on any day that it missed.",
        empty="The daily job has not run yet.",
        template="office/daily.html",
    )


@requires(Duty.BILL)
@require_POST
def start_daily(request: HttpRequest) -> HttpResponse:
    audit("Started the daily job")
    tasks.run_daily.delay()
    return done(request, "The daily job has been started. Reload this page to see it.", reverse("office:daily"))


@requires(Duty.VIEW_BOOKS)
def verify_page(request: HttpRequest) -> HttpResponse:
    findings = verify() if request.method == "POST" else None
    page = {
        "title": "Verify the books",
        "intro": "Checks that the ledger, bills, balances and funds agree. It changes nothing.",
        "findings": findings,
        "failed": sum(bool(finding.faults) for finding in findings or ()),
    }
    return render(request, "office/verify.html", page)


urlpatterns = [
    path("daily/", daily_runs, name="daily"),
    path("daily/start/", start_daily, name="daily-start"),
    path("verify/", verify_page, name="verify"),
]
