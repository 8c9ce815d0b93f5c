"""Starting a run, watching it, reviewing its register and posting it."""

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, F, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.html import format_html
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.reads import meters_to_read
from billing.delivery import delivery_counts
from billing.models.bills import Bill
from billing.models.runs import BillingRun, Outcome, RunItem
from billing.run_counts import progress, run_counts
from billing.runs import stalled_runs, start_delivering, start_drafting, start_posting
from billing.tasks import enqueue
from billing.terms import due_date
from core import clock
from core.business_days import BusinessCalendar
from core.duties import Duty, requires
from core.figures import count, long_date, number
from core.lists import DayColumn, MoneyColumn, NumberColumn, SearchFilter, list_page
from core.menu import link
from core.money import dollars, money_sum
from core.pages import bound, done, form_page
from core.periods import month_of
from rates.policy import policy_for

_TONES = {Outcome.HELD: "bad", Outcome.POSTED: "good"}


class RunTable(tables.Table):
    month = tables.Column(linkify=True)
    through_date = DayColumn("Billed through")
    stage = tables.Column()
    posted = NumberColumn("Bills posted")
    held = NumberColumn("Held")
    billed = MoneyColumn("Posted")

    def render_month(self, record: BillingRun) -> str:
        return str(record)


class RegisterTable(tables.Table):
    number = tables.Column("Account", accessor="account__number", linkify=lambda record: record.get_absolute_url())
    name = tables.Column("Name", accessor="account__customer__name")
    outcome = tables.Column("State")
    total = MoneyColumn("This bill", initial_sort_descending=True)
    last_total = MoneyColumn("Last bill", initial_sort_descending=True)
    change = MoneyColumn("Change", initial_sort_descending=True)
    remark = tables.Column("Remark", empty_values=(), orderable=False)

    def render_outcome(self, record: RunItem, value: str) -> str:
        return format_html('<span class="tag {}">{}</span>', _TONES.get(Outcome(record.outcome), ""), value)

    def value_outcome(self, value: str) -> str:
        return value

    def render_remark(self, record: RunItem) -> str:
        remarks = [record.reason, "Estimated." if record.estimated else "", *record.left_off.splitlines()]
        return " ".join(filter(None, remarks))

    def order_change(self, rows: QuerySet[RunItem], is_descending: bool) -> tuple[QuerySet[RunItem], bool]:
        return _empty_last(rows, "change", is_descending), True

    def order_total(self, rows: QuerySet[RunItem], is_descending: bool) -> tuple[QuerySet[RunItem], bool]:
        return _empty_last(rows, "total", is_descending), True


def _empty_last(rows: QuerySet[RunItem], column: str, is_descending: bool) -> QuerySet[RunItem]:
    order = F(column).desc if is_descending else F(column).asc
    return rows.order_by(order(nulls_last=True), "pk")


class RegisterFilter(django_filters.FilterSet):
    search = SearchFilter("account__number", "account__customer__name", label="Account or name")
    outcome = django_filters.ChoiceFilter(label="State", choices=Outcome.choices, empty_label="Any")
    estimated = django_filters.ChoiceFilter(label="Reads", choices=[(True, "Estimated")], empty_label="Any")


@requires(Duty.VIEW)
def runs(request: HttpRequest) -> HttpResponseBase:
    posted = Q(items__outcome=Outcome.POSTED)
    rows = BillingRun.objects.annotate(
        posted=Count("items", filter=posted),
        held=Count("items", filter=Q(items__outcome=Outcome.HELD)),
        billed=money_sum("items__total", filter=posted),
    ).order_by("-month")
    start = link("Draft this month's bills", "billing:start-run", primary=True)
    return list_page(
        request, RunTable, rows, title="Billing runs", actions=[start], empty="No bills have been run yet."
    )


@requires(Duty.BILL)
def start(request: HttpRequest) -> HttpResponse:
    today = clock.today()

    def act(_: forms.Form) -> HttpResponse:
        started = start_drafting(today)
        enqueue(started)
        return redirect(started)

    meters = meters_to_read(month_of(today))
    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title=f"Draft the bills for {today:%B %Y}",
        intro="Drafting posts and sends nothing. You can repeat it: accounts already billed this month are left alone.",
        submit="Draft the bills",
        template="billing/start_run.html",
        back=link("Billing runs", "billing:runs"),
        facts=[
            ("Bills through", long_date(today)),
            ("Month's last business day", long_date(BusinessCalendar.load().last_of_month(today))),
            ("Meters read this month", f"{number(meters.filter(is_read=True).count())} of {number(meters.count())}"),
        ],
    )


@requires(Duty.VIEW)
def register(request: HttpRequest, pk: int) -> HttpResponseBase:
    run = get_object_or_404(BillingRun, pk=pk)
    back = link("Billing runs", "billing:runs")
    title = f"Billing for {run}"
    if run.is_working:
        page = {"run": run, "progress": progress(run), "stalled": stalled_runs().filter(pk=pk).exists()}
        template = "billing/run_progress.html" if request.headers.get("HX-Request") else "billing/run_working.html"
        return render(request, template, {**page, "title": title, "back": back})
    if request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()

    counts = run_counts(run)
    is_latest = not BillingRun.objects.filter(month__gt=run.month).exists()
    actions = [link("Draft again", "billing:start-run")] if run.month == clock.today().replace(day=1) else []
    if is_latest and counts.ready:
        actions.append(link(f"Post {count(counts.ready, 'bill')}", "billing:post-run", pk, primary=True))
    standing = run.items.filter(bill__isnull=False, bill__cancellation=None).values("bill")
    rows = run.items.select_related("account__customer").annotate(change=F("total") - F("last_total"))
    return list_page(
        request,
        RegisterTable,
        rows.order_by("outcome", "account__number"),
        title=title,
        back=back,
        actions=actions,
        filters=RegisterFilter,
        template="billing/register.html",
        context={"run": run, "counts": counts, "delivery": delivery_counts(Bill.objects.filter(pk__in=standing))},
    )


@requires(Duty.BILL)
def post(request: HttpRequest, pk: int) -> HttpResponse:
    run, today = get_object_or_404(BillingRun, pk=pk), clock.today()
    counts = run_counts(run)

    def act(_: forms.Form) -> HttpResponse:
        enqueue(start_posting(run, today))
        return redirect(run)

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title=f"Post the bills for {run}",
        intro="Posted bills go on the ledger, and are printed or emailed. After that they can only be corrected.",
        submit=f"Post {count(counts.ready, 'bill')}",
        back=link(f"Billing for {run}", "billing:run", pk),
        facts=[
            ("New charges", dollars(counts.ready_total)),
            ("Bill date", long_date(today)),
            ("Due", long_date(due_date(policy_for(request), today, regular=True))),
            ("Held, and not posted", count(counts.held, "account")),
        ],
    )


@requires(Duty.BILL)
@require_POST
def resume(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(BillingRun, pk=pk)
    enqueue(run)
    return done(request, "The unfinished parts have been sent to the workers again.", run.get_absolute_url())


@requires(Duty.BILL)
@require_POST
def send(request: HttpRequest, pk: int) -> HttpResponse:
    run = start_delivering(get_object_or_404(BillingRun, pk=pk))
    enqueue(run)
    return redirect(run)


urlpatterns = [
    path("runs/", runs, name="runs"),
    path("runs/start/", start, name="start-run"),
    path("runs/<int:pk>/", register, name="run"),
    path("runs/<int:pk>/post/", post, name="post-run"),
    path("runs/<int:pk>/send/", send, name="send-run"),
    path("runs/<int:pk>/resume/", resume, name="resume-run"),
]
