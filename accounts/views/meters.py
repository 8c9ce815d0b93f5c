from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, FilteredRelation, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts import meters
from accounts.forms import RecordForm
from accounts.models.meters import Installation, Meter
from core.duties import Duty, requires
from core.lists import NumberColumn, SearchFilter, list_page
from core.menu import Link, link
from core.pages import bound, came_from, done, form_page, record_page
from rates.models.schedules import Commodity

RECENT_READS = 60


class MeterForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Meter
        fields = ("number", "dials", "remote_switch")


class InstallationForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Installation
        fields = ("multiplier", "initial_read", "initial_kvarh", "initial_received")

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        if self.instance.service.schedule.commodity != Commodity.ELECTRIC:
            del self.fields["initial_kvarh"], self.fields["initial_received"]


class Meters(tables.Table):
    number = tables.Column("Meter", linkify=True)
    account = tables.Column(
        default="In stock",
        linkify=lambda record: record.account_id and reverse("office:account", args=[record.account_id]),
    )
    street = tables.Column("Service address")
    schedule = tables.Column()
    dials = NumberColumn()
    multiplier = NumberColumn()


class MeterFilters(django_filters.FilterSet):
    q = SearchFilter("number", "account", "street")
    place = django_filters.ChoiceFilter(
        label="Where", choices=[("service", "In service"), ("stock", "In stock")], empty_label="Anywhere", method="at"
    )

    def at(self, rows: QuerySet[Any], name: str, place: str) -> QuerySet[Any]:
        return rows.filter(account_id__isnull=place == "stock")


@requires(Duty.VIEW)
def list_meters(request: HttpRequest) -> HttpResponseBase:
    rows = Meter.objects.alias(now=FilteredRelation("installations", condition=Q(installations__removed_date=None)))
    placed = rows.annotate(
        account_id=F("now__service__account_id"),
        account=F("now__service__account__number"),
        street=F("now__service__premises__street"),
        schedule=F("now__service__schedule__code"),
        multiplier=F("now__multiplier"),
    )
    return list_page(request, Meters, placed, title="Meters", filters=MeterFilters)


@requires(Duty.VIEW)
def show_meter(request: HttpRequest, pk: int) -> HttpResponse:
    meter = get_object_or_404(Meter, pk=pk)
    reads = list(meter.reads.order_by("-date", "-id")[:RECENT_READS])
    return record_page(
        request,
        title=f"Meter {meter}",
        back=link("Meters", "accounts:meters"),
        facts=[("Dials", meter.dials), ("Switched remotely", "Yes" if meter.remote_switch else "No")],
        actions=[link("Change", "accounts:meter-edit", pk)],
        template="office/meter.html",
        context={
            "installations": meter.installations.select_related("service__account__customer", "service__premises"),
            "reads": reads,
            "has_peaks": any(read.kw is not None or read.kvarh is not None for read in reads),
        },
    )


def _back_to(request: HttpRequest, meter: Meter) -> Link:
    return came_from(request, Link(f"Meter {meter}", meter.get_absolute_url()))


@requires(Duty.BILL)
def edit_meter(request: HttpRequest, pk: int) -> HttpResponse:
    meter = get_object_or_404(Meter, pk=pk)
    back = _back_to(request, meter)

    def act(form: MeterForm) -> HttpResponse:
        meters.change_meter(meter, form.changes)
        return done(request, "The meter is saved.", back.url)

    form = MeterForm(instance=meter, **bound(request))
    return form_page(request, form, act, title="Change a meter's details", submit="Save", back=back)


@requires(Duty.BILL)
def edit_installation(request: HttpRequest, pk: int) -> HttpResponse:
    installation = get_object_or_404(Installation, pk=pk)
    back = _back_to(request, installation.meter)

    def act(form: InstallationForm) -> HttpResponse:
        meters.change_installation(installation, form.changes)
        return done(request, "The installation is corrected. Bills that were sent have not changed.", back.url)

    return form_page(
        request,
        InstallationForm(instance=installation, **bound(request)),
        act,
        title="Correct an installation",
        submit="Save",
        back=back,
        intro="For a figure that was recorded wrongly. To put past bills right, cancel and rebill them afterwards.",
        facts=[("Service", str(installation.service))],
    )


urlpatterns = [
    path("meters/", list_meters, name="meters"),
    path("meters/<int:pk>/", show_meter, name="meter"),
    path("meters/<int:pk>/edit/", edit_meter, name="meter-edit"),
    path("installations/<int:pk>/edit/", edit_installation, name="installation-edit"),
]
