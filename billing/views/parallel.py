import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, Q
from django.db.models.functions import Abs
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from billing.models.parallel import Finding, OldBill, ParallelRun
from billing.parallel.importer import OldBillsImporter
from billing.parallel.repricing import discard, reprice
from billing.parallel.summary import absent_services, summarize
from core.duties import Duty, requires
from core.figures import number
from core.lists import DayColumn, MomentColumn, MoneyColumn, NumberColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page

NOT_AGREEING = "differs"


class RunTable(tables.Table):
    month = tables.DateColumn("F Y", linkify=True)
    loaded = NumberColumn("Bills")
    agree = NumberColumn("Agree to the cent")
    priced_at = MomentColumn("Last priced")


class BillTable(tables.Table):
    account = tables.Column(
        "Account", accessor="service__account__number", linkify=lambda record: record.get_absolute_url()
    )
    code = tables.Column("Schedule", accessor="schedule__code")
    start_date = DayColumn("From")
    end_date = DayColumn("To")
    usage = NumberColumn()
    old = MoneyColumn("Old system")
    new = MoneyColumn("Meterbook")
    difference = MoneyColumn()
    finding = tables.Column("Likely cause")
    explanation = tables.Column(orderable=False)


class BillFilter(django_filters.FilterSet):
    q = SearchFilter("service__account__number", "service__account__customer__name")
    code = django_filters.CharFilter("schedule__code", "iexact", label="Schedule")
    finding = django_filters.ChoiceFilter(
        label="Likely cause",
        choices=[(NOT_AGREEING, "All that differ"), *Finding.choices],
        empty_label="Any",
        method=lambda bills, _, value: (
            bills.exclude(finding=Finding.AGREES) if value == NOT_AGREEING else bills.filter(finding=value)
        ),
    )


class AbsentTable(tables.Table):
    account = tables.Column("Account", accessor="account__number", linkify=("office:account", [tables.A("account_id")]))
    name = tables.Column("Name", accessor="account__customer__name")
    schedule = tables.Column(order_by="schedule__code")
    street = tables.Column("Address", accessor="premises__street")


def _upload(*, primary: bool = False) -> Link:
    return link("Load old bills", "core:upload", OldBillsImporter.kind, primary=primary)


def _back_to(run: ParallelRun) -> Link:
    return Link(str(run), run.get_absolute_url())


@requires(Duty.VIEW_BOOKS)
def runs(request: HttpRequest) -> HttpResponseBase:
    counts = {"loaded": Count("bills"), "agree": Count("bills", Q(bills__finding=Finding.AGREES))}
    return list_page(
        request,
        RunTable,
        ParallelRun.objects.annotate(**counts).order_by("-month"),
        title="Parallel runs",
        actions=[_upload(primary=True)],
        intro="Meterbook prices the old system's bills again from the same quantities, and compares. It posts nothing.",
        empty="None yet. Convert the accounts, then load a month of the old system's bills.",
    )


@requires(Duty.VIEW_BOOKS)
def latest(request: HttpRequest) -> HttpResponse:
    return redirect(ParallelRun.objects.order_by("-priced_at").first() or "billing:parallel-runs")


@requires(Duty.VIEW_BOOKS)
def run(request: HttpRequest, run_id: int) -> HttpResponse:
    shown = get_object_or_404(ParallelRun, pk=run_id)
    summary, every = summarize(shown), link("Every bill", "billing:parallel-bills", shown.pk)
    differences = Link("Export the differences", f"{every.url}?finding={NOT_AGREEING}&export=xlsx")
    return record_page(
        request,
        title=str(shown),
        back=link("Parallel runs", "billing:parallel-runs"),
        actions=[
            link("Discard", "billing:parallel-discard", shown.pk),
            _upload(),
            every,
            *([differences] if summary.differing else []),
            link("Price again", "billing:parallel-reprice", shown.pk, primary=not summary.is_clean),
        ],
        template="billing/parallel/run.html",
        context={"run": shown, "summary": summary, "bills_url": every.url},
    )


@requires(Duty.VIEW_BOOKS)
def bills(request: HttpRequest, run_id: int) -> HttpResponseBase:
    shown = get_object_or_404(ParallelRun, pk=run_id)
    rows = shown.bills.select_related("service__account", "schedule").defer("lines")
    return list_page(
        request,
        BillTable,
        rows.order_by(Abs("difference").desc(nulls_first=True), "pk"),
        title=f"{shown}, by bill",
        filters=BillFilter,
        back=_back_to(shown),
        intro="The difference is Meterbook's total less the old system's. The largest come first.",
    )


@requires(Duty.VIEW_BOOKS)
def bill(request: HttpRequest, bill_id: int) -> HttpResponse:
    shown = get_object_or_404(OldBill, pk=bill_id)
    account, change = shown.service.account, link("", "accounts:service-edit", shown.service_id)
    quantities = (
        ("Usage", shown.usage, shown.schedule.unit),
        ("Demand", shown.kw, "kW"),
        ("Reactive", shown.kvarh, "kVARh"),
    )
    facts = [
        ("Account", link(str(account), "office:account", account.pk)),
        ("Service", Link(str(shown.service), shown.service.get_absolute_url())),
        ("Schedule", shown.schedule),
        *([("Old rate code", shown.old_rate)] if shown.old_rate else []),
        *((name, f"{number(figure)} {unit}") for name, figure, unit in quantities if figure is not None),
        ("Old system", dollars(shown.old)),
        ("Meterbook", None if shown.new is None else dollars(shown.new)),
        ("Difference", None if shown.difference is None else dollars(shown.difference)),
    ]
    return record_page(
        request,
        title=str(shown),
        back=_back_to(shown.run),
        facts=facts,
        actions=[Link("Change the service", f"{change.url}?next={shown.run.get_absolute_url()}")],
        template="billing/parallel/bill.html",
        context={"bill": shown},
    )


@requires(Duty.VIEW_BOOKS)
def absent(request: HttpRequest, run_id: int) -> HttpResponseBase:
    shown = get_object_or_404(ParallelRun, pk=run_id)
    return list_page(
        request,
        AbsentTable,
        absent_services(shown).select_related("account__customer", "schedule", "premises"),
        title="Services with no old bill",
        back=_back_to(shown),
        intro="Meterbook would bill these. Either the file left them out, or the old system does not bill them.",
    )


@requires(Duty.BILL)
def price_again(request: HttpRequest, run_id: int) -> HttpResponse:
    shown = get_object_or_404(ParallelRun, pk=run_id)

    def act(form: forms.Form) -> HttpResponse:
        reprice(shown)
        return done(request, "Every bill has been priced again.", shown.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Price the old bills again",
        submit="Price again",
        back=_back_to(shown),
        intro="Do this after correcting a rate or a service. The new comparison replaces the last, and posts nothing.",
    )


@requires(Duty.BILL)
def discard_run(request: HttpRequest, run_id: int) -> HttpResponse:
    shown = get_object_or_404(ParallelRun, pk=run_id)

    def act(form: forms.Form) -> HttpResponse:
        discard(shown)
        return done(request, "The parallel run is discarded.", link("", "billing:parallel-runs").url)

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Discard this parallel run",
        submit="Discard",
        back=_back_to(shown),
        intro="Its old bills and their comparison are removed. The files stay under Imports, and no account changes.",
    )


urlpatterns = [
    path("parallel-runs/", runs, name="parallel-runs"),
    path("parallel-runs/latest/", latest, name="latest-parallel-run"),
    path("parallel-runs/bills/<int:bill_id>/", bill, name="parallel-bill"),
    path("parallel-runs/<int:run_id>/", run, name="parallel-run"),
    path("parallel-runs/<int:run_id>/bills/", bills, name="parallel-bills"),
    path("parallel-runs/<int:run_id>/absent/", absent, name="parallel-absent"),
    path("parallel-runs/<int:run_id>/price/", price_again, name="parallel-reprice"),
    path("parallel-runs/<int:run_id>/discard/", discard_run, name="parallel-discard"),
]
