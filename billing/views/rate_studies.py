from collections.abc import Sequence
from decimal import Decimal

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import path
from django.views.decorators.http import require_POST

from billing.models.rate_studies import RateStudy, StudiedService
from billing.rate_study.findings import findings, percent_change
from billing.rate_study.repricing import is_current, start_study
from core import clock
from core.charts import bar_chart
from core.duties import Duty, requires
from core.lists import MoneyColumn, NumberColumn, SearchFilter, list_page
from core.menu import Link, link, permitted
from rates.models.versions import ScheduleVersion
from rates.review import review_url


class StudyTable(tables.Table):
    id = tables.Column("Study", linkify=True)
    codes = tables.Column("Schedules")
    service_count = NumberColumn("Services")
    created_at = tables.DateTimeColumn(verbose_name="Started")
    created_by = tables.Column("By")

    def render_id(self, record: RateStudy) -> str:
        return str(record)


class ResultTable(tables.Table):
    account = tables.Column(
        "Account", accessor="service__account__number", linkify=("office:account", [tables.A("service__account_id")])
    )
    name = tables.Column("Name", accessor="service__account__customer__name")
    code = tables.Column("Schedule", accessor="schedule__code")
    months = NumberColumn()
    old = MoneyColumn("Today's rates")
    new = MoneyColumn("Draft")
    change = MoneyColumn()
    percent = NumberColumn("Change (%)", accessor="change", orderable=False)
    left_out = tables.Column("Left out because")

    def render_percent(self, record: StudiedService) -> Decimal | str:
        percent = percent_change(record.old.amount, record.new.amount)
        return "" if percent is None else round(percent, 1)

    value_percent = render_percent


class ResultFilter(django_filters.FilterSet):
    q = SearchFilter("service__account__number", "service__account__customer__name")
    code = django_filters.CharFilter("schedule__code", "iexact", label="Schedule")


def study_panel(request: HttpRequest, drafts: Sequence[ScheduleVersion]) -> str:
    """On the page where drafts are published: their latest study, and the way to start one."""
    ids = {draft.pk for draft in drafts}
    latest = next((study for study in RateStudy.objects.all()[:50] if ids.issuperset(study.draft_ids)), None)
    context = {"drafts": drafts, "study": latest, "current": latest and is_current(latest)}
    return render_to_string("billing/rate_study_panel.html", context, request)


@requires(Duty.VIEW_BOOKS)
def studies(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        StudyTable,
        RateStudy.objects.all(),
        title="Rate studies",
        actions=[link("Review the drafts", "admin:rates_scheduleversion_review")],
        empty="None yet. A study starts from the page where drafts are reviewed.",
    )


@requires(Duty.RATES)
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    chosen = [int(pk) for pk in request.POST.getlist("draft") if pk.isdecimal()]
    drafts = ScheduleVersion.objects.filter(pk__in=chosen, published_at=None)
    return redirect(start_study(list(drafts), clock.today()))


@requires(Duty.VIEW_BOOKS)
def study(request: HttpRequest, study_id: int) -> HttpResponse:
    shown = get_object_or_404(RateStudy, pk=study_id)
    done, drafts = shown.results.count(), ScheduleVersion.objects.filter(pk__in=shown.draft_ids, published_at=None)
    found = findings(shown) if done >= shown.service_count else None
    everyone = link("Every service", "billing:rate-study-results", shown.pk)
    actions = [everyone, Link("Export", f"{everyone.url}?export=xlsx")] if found else []
    if drafts:
        actions.append(Link("Review and publish", review_url(drafts), primary=True))
    context = {
        "title": f"{shown}: {shown.codes}" if len(shown.codes) < 40 else str(shown),
        "back": link("Rate studies", "billing:rate-studies"),
        "actions": permitted(request, actions),
        "study": shown,
        "done": done,
        "current": is_current(shown),
        "found": found,
        "chart": found
        and bar_chart(
            found.bars, title="Accounts by the change in their bills", unit="accounts", width=760, height=170
        ),
    }
    response = render(request, "billing/rate_study.html", context)
    if (found or shown.outdated) and "HX-Request" in request.headers:
        response["HX-Refresh"] = "true"
    return response


@requires(Duty.VIEW_BOOKS)
def results(request: HttpRequest, study_id: int) -> HttpResponseBase:
    shown = get_object_or_404(RateStudy, pk=study_id)
    return list_page(
        request,
        ResultTable,
        shown.results.select_related("service__account__customer", "schedule").order_by("-change", "pk"),
        title=f"{shown}, by service",
        filters=ResultFilter,
        back=Link(str(shown), shown.get_absolute_url()),
    )


urlpatterns = [
    path("rate-studies/", studies, name="rate-studies"),
    path("rate-studies/start/", start, name="rate-study-start"),
    path("rate-studies/<int:study_id>/", study, name="rate-study"),
    path("rate-studies/<int:study_id>/services/", results, name="rate-study-results"),
]
