"""Locations whose water is idle, and the notices on their titles."""

import io
from datetime import date

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from accounts.forms import RecordForm
from accounts.models.services import Disconnection, Service
from accounts.order_terms import standing_disconnection
from accounts.water_services import water_services
from billing.balances import balance_column, standing
from billing.connections import idle
from billing.models.connections import OPEN
from billing.models.unserved_lots import TitleNotice
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import Facts, bound, done, form_page, record_page
from core.refusals import Refusal


class IdleTable(tables.Table):
    street = tables.Column("Address", accessor="premises__street", linkify=("billing:idle-location", [tables.A("pk")]))
    parcel = tables.Column("Parcel", accessor="premises__parcel")
    account = tables.Column("Last account", linkify=True, order_by="account__number")
    since = DayColumn("Idle since")
    end_date = DayColumn("Not billed since")
    balance = MoneyColumn("Account's balance")
    notice = DayColumn("Notice on the title")


class IdleFilter(django_filters.FilterSet):
    search = SearchFilter("premises__street", "premises__parcel", "account__customer__name", "account__number")


class NoticeForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = TitleNotice
        fields = ("recorded_date", "recording_number")


class ReleaseForm(forms.Form):
    release_number = forms.CharField(label="Recording number of the release", max_length=60)


@requires(Duty.VIEW)
def locations(request: HttpRequest) -> HttpResponseBase:
    off = Disconnection.objects.filter(service=OuterRef("pk"), on_date=None).values("off_date")
    notice = TitleNotice.objects.filter(premises=OuterRef("premises"), released_date=None).values("recorded_date")
    rows = idle.idle_services().select_related("premises", "account__customer")
    listed = rows.annotate(
        since=Coalesce(Subquery(off), "end_date"), notice=Subquery(notice), balance=balance_column("account")
    )
    return list_page(
        request,
        IdleTable,
        listed.order_by("since"),
        title="Idle service",
        intro="The monthly fee runs on while water is off. Where nobody is billed for it, it stays with the location.",
        filters=IdleFilter,
        empty="No service is idle.",
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)
    actions = []
    if applied := service.premises.connections.filter(stage__in=OPEN).first():
        actions.append(Link("Open its application", applied.get_absolute_url(), primary=True))
    elif _is_abandoned(service):
        actions.append(link("Reactivate it", "billing:reactivate", pk, primary=True))
    if idle.standing_notice(service.premises):
        actions.append(link("Release the notice", "billing:release-title-notice", pk))
    else:
        actions.append(link("Print a notice for the title", "billing:title-notice-pdf", pk))
        actions.append(link("Record the notice", "billing:record-title-notice", pk))
    back = link("Idle service", "billing:idle-service")
    title = f"Water fees at {service.premises.street}"
    return record_page(request, title=title, back=back, facts=_facts(service, clock.today()), actions=actions)


def _is_abandoned(service: Service) -> bool:
    return service.end_date is not None and idle.idle_services().filter(pk=service.pk).exists()


def _facts(service: Service, today: date) -> Facts:
    premises, account = service.premises, service.account
    yield "Address", premises.address
    yield "Parcel", premises.parcel or None
    yield "Owner of record", premises.owner
    yield "Last account" if service.end_date else "Billed to", Link(str(account), account.get_absolute_url())
    yield "Past due on it", dollars(standing(account, today).past_due)
    if off := standing_disconnection(service):
        yield "Off since", long_date(off.off_date)
    try:
        fee = idle.monthly_fee(service, today)
    except Refusal as refusal:
        yield "Monthly fee", str(refusal)
    else:
        yield "Monthly fee", dollars(fee)
        if service.end_date and _is_abandoned(service):
            months = idle.whole_months(service.end_date, today)
            unpaid = f"{count(months, 'month')} since {long_date(service.end_date)}"
            yield "Billed to nobody", f"{unpaid}: {dollars(fee * months)} at today's rate"
    for notice in premises.title_notices.order_by("pk"):
        released = f", released on {long_date(notice.released_date)}" if notice.released_date else ""
        yield "Notice on the title", f"{notice.recording_number}, of {long_date(notice.recorded_date)}{released}"


@requires(Duty.VIEW)
def notice_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    service = get_object_or_404(water_services(), pk=pk)
    try:
        return FileResponse(io.BytesIO(idle.title_notice_pdf(service, clock.today())), filename="title-notice.pdf")
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(_link(service).url)


@requires(Duty.COLLECT)
def record_notice(request: HttpRequest, pk: int) -> HttpResponse:
    service, today = get_object_or_404(water_services(), pk=pk), clock.today()

    def act(form: NoticeForm) -> HttpResponse:
        idle.record_notice(form.instance, today)
        return done(request, "The notice is on record.", _link(service).url)

    form = NoticeForm(instance=TitleNotice(premises=service.premises, recorded_date=today), **bound(request))
    return form_page(request, form, act, title="Record a notice on the title", submit="Save", back=_link(service))


@requires(Duty.COLLECT)
def release_notice(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)

    def act(form: ReleaseForm) -> HttpResponse:
        idle.release_notice(service.premises, form.cleaned_data["release_number"], clock.today())
        return done(request, "The notice is released.", _link(service).url)

    form = ReleaseForm(**bound(request))
    return form_page(request, form, act, title="Release a notice on the title", submit="Release", back=_link(service))


def _link(service: Service) -> Link:
    return link(service.premises.street, "billing:idle-location", service.pk)


urlpatterns = [
    path("idle-service/", locations, name="idle-service"),
    path("idle-service/<int:pk>/", show, name="idle-location"),
    path("idle-service/<int:pk>/notice.pdf", notice_pdf, name="title-notice-pdf"),
    path("idle-service/<int:pk>/notice/", record_notice, name="record-title-notice"),
    path("idle-service/<int:pk>/notice/release/", release_notice, name="release-title-notice"),
]
