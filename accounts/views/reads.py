"""The list of reads, and keying, correcting and voiding one."""

from collections.abc import Sequence

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import reads
from accounts.desk import back_to, back_to_service
from accounts.forms import ReasonForm, RegisterFields
from accounts.models.meters import PastUsage, Read
from accounts.models.services import Service
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, number
from core.forms import DateField
from core.lists import DayColumn, NumberColumn, SearchFilter, day_filter, list_page
from core.menu import Link, link
from core.pages import Facts, bound, came_from, done, form_page
from rates.models.schedules import Commodity

REBILL = "A bill that used this read does not change. To put one right, cancel and rebill it afterwards."


class ReadForm(RegisterFields):
    date = DateField(label="Date read")
    field_order: Sequence[str] = ("value", "date")

    def read(self, **fields: object) -> Read:
        return Read(date=self.cleaned_data["date"], **self.registers, **fields)


class CorrectionForm(ReadForm, ReasonForm):
    field_order = (*RegisterFields.base_fields, "date")


class Reads(tables.Table):
    meter = tables.Column(linkify=True, order_by="meter__number")
    date = DayColumn()
    value = NumberColumn("Read")
    kw = NumberColumn("Peak kW")
    kvarh = NumberColumn("kVARh")
    source = tables.Column()
    created_by = tables.Column("Entered by")
    void = tables.Column("State")

    def render_void(self, record: Read) -> str:
        return f"Void: {record.note}" if record.void else "Stands"


class ReadFilters(django_filters.FilterSet):
    q = SearchFilter("meter__number", "source", label="Meter or source")
    start = day_filter("date", "gte", "From")
    through = day_filter("date", "lte", "Through")
    void = django_filters.ChoiceFilter(label="State", choices=[(False, "Stands"), (True, "Void")], empty_label="Any")


@requires(Duty.VIEW)
def list_reads(request: HttpRequest) -> HttpResponseBase:
    rows = Read.objects.select_related("meter").order_by("-id")
    actions = [link("Key reads", "accounts:key-reads", primary=True)]
    return list_page(request, Reads, rows, title="Reads", filters=ReadFilters, actions=actions)


def _saved(request: HttpRequest, read: Read, back: Link) -> HttpResponse:
    if doubt := reads.doubt_about(read):
        messages.warning(request, doubt)
    return done(request, f"Saved the read of {read}.", back.url)


def _back_from(request: HttpRequest, read: Read) -> Link:
    return came_from(request, Link(f"Meter {read.meter}", read.meter.get_absolute_url()))


def _facts(read: Read) -> Facts:
    return [("Meter", str(read.meter)), ("Read", number(read.value)), ("On", long_date(read.date))]


@requires(Duty.BILL)
def add_read(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    back = came_from(request, back_to(service.account))
    installation = reads.with_last_read(service.installations.all()).last()
    if installation is None:
        raise reads.BadRead(f"{service} has no meter to read.")
    form = ReadForm(initial={"date": clock.today()}, **bound(request))
    if service.schedule.commodity != Commodity.ELECTRIC:
        form.ask_only_for()

    def act(form: ReadForm) -> HttpResponse:
        return _saved(request, reads.key_read(installation, form.read(), clock.today()), back)

    facts = [
        ("Service", back_to_service(service)),
        ("Meter", str(installation.meter)),
        ("Last read", f"{number(installation.last_read)} on {long_date(installation.last_read_date)}"),
        ("Multiplier", number(installation.multiplier)),
    ]
    intro = "Type what the meter shows, before any multiplier."
    return form_page(request, form, act, title="Key a read", submit="Save", back=back, intro=intro, facts=facts)


@requires(Duty.BILL)
def correct_read(request: HttpRequest, pk: int) -> HttpResponse:
    wrong = get_object_or_404(Read, pk=pk)
    back = _back_from(request, wrong)
    form = CorrectionForm(initial=forms.model_to_dict(wrong), **bound(request))
    if not wrong.meter.installations.filter(service__schedule__commodity=Commodity.ELECTRIC).exists():
        form.ask_only_for(*(name for name in RegisterFields.base_fields if getattr(wrong, name) is not None))

    def act(form: CorrectionForm) -> HttpResponse:
        still_excluded = wrong.peak_excluded and wrong.kw == form.registers["kw"]
        right = form.read(meter=wrong.meter, source="Correction", peak_excluded=still_excluded)
        return _saved(request, reads.correct_read(wrong, right, form.cleaned_data["reason"], clock.today()), back)

    return form_page(
        request, form, act, title="Correct a read", submit="Correct", back=back, intro=REBILL, facts=_facts(wrong)
    )


@requires(Duty.BILL)
def void_read(request: HttpRequest, pk: int) -> HttpResponse:
    read = get_object_or_404(Read, pk=pk)
    back = _back_from(request, read)

    def act(form: ReasonForm) -> HttpResponse:
        reads.void_read(read, form.cleaned_data["reason"])
        return done(request, f"Voided the read of {read}.", back.url)

    form = ReasonForm(**bound(request))
    return form_page(
        request, form, act, title="Void a read", submit="Void", back=back, intro=REBILL, facts=_facts(read)
    )


@requires(Duty.APPROVE)
def read_peak(request: HttpRequest, pk: int) -> HttpResponse:
    read = get_object_or_404(Read, pk=pk)
    return _peak_page(request, read, _back_from(request, read), _facts(read))


@requires(Duty.APPROVE)
def past_peak(request: HttpRequest, pk: int) -> HttpResponse:
    used = get_object_or_404(PastUsage, pk=pk)
    return _peak_page(request, used, back_to_service(used.service), [("Period ending", long_date(used.end_date))])


class PeakForm(ReasonForm):
    # What the page offered, so that a double click does not undo it.
    excluded = forms.BooleanField(required=False, widget=forms.HiddenInput)


def _peak_page(request: HttpRequest, peak: Read | PastUsage, back: Link, facts: Facts) -> HttpResponse:
    def act(form: PeakForm) -> HttpResponse:
        reads.exclude_peak(peak, **form.cleaned_data)
        return done(request, "The peak is excluded." if peak.peak_excluded else "The peak counts again.", back.url)

    return form_page(
        request,
        PeakForm(initial={"excluded": not peak.peak_excluded}, **bound(request)),
        act,
        title="Count a peak again" if peak.peak_excluded else "Exclude an abnormal peak",
        submit="Count it" if peak.peak_excluded else "Exclude it",
        back=back,
        intro="A peak that came of an emergency, or of a cause beyond the customer's control, is left out of the "
        "ratchet on later bills. Bills that were sent do not change.",
        facts=[*facts, ("Peak kW", None if peak.kw is None else number(peak.kw))],
    )


urlpatterns = [
    path("reads/", list_reads, name="reads"),
    path("services/<int:pk>/reads/new/", add_read, name="read-add"),
    path("reads/<int:pk>/correct/", correct_read, name="read-correct"),
    path("reads/<int:pk>/void/", void_read, name="read-void"),
    path("reads/<int:pk>/peak/", read_peak, name="read-peak"),
    path("past-usage/<int:pk>/peak/", past_peak, name="past-peak"),
]
