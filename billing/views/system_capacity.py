"""Each water system's capacity, its moratorium and its queue."""

import django_tables2 as tables
from django import forms
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.forms import RecordForm
from billing.connections.queue import change_capacity, queue_of, release_connections
from billing.models.connections import Connection, Stage, SystemCapacity
from core import clock
from core.duties import Duty, requires
from core.figures import count, number
from core.guided import Guide, guided_page
from core.lists import NumberColumn, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from rates.models.utility import WaterSystem


class SystemTable(tables.Table):
    name = tables.Column("Water system", linkify=("billing:system-capacity", [tables.A("pk")]))
    demand = NumberColumn("Existing demand", accessor="capacity__existing_demand")
    remaining = NumberColumn("Remaining capacity", accessor="capacity__remaining_capacity")
    moratorium = tables.Column("Moratorium", accessor="capacity__moratorium")
    queued = NumberColumn("In the queue")


class CapacityForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = SystemCapacity
        fields = ("existing_demand", "remaining_capacity", "moratorium")


class ReleaseForm(forms.Form):
    many = forms.IntegerField(label="Connections that have come free", min_value=1, max_value=10_000, initial=1)


@requires(Duty.VIEW)
def systems(request: HttpRequest) -> HttpResponseBase:
    queued = Count("connections", filter=Q(connections__stage=Stage.QUEUED))
    rows = WaterSystem.objects.select_related("capacity").annotate(queued=queued).order_by("name")
    intro = "Demand and capacity are in meter equivalents. They decide which applications need a system impact study."
    empty = "There are no water systems yet. Add them under Rates."
    return list_page(request, SystemTable, rows, title="System capacity", intro=intro, empty=empty)


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    capacity = _capacity(pk)
    system = capacity.water_system
    figures = {"Existing demand": capacity.existing_demand, "Remaining capacity": capacity.remaining_capacity}
    facts = [
        (label, "Still to be entered" if figure is None else f"{number(figure)} meter equivalents")
        for label, figure in figures.items()
    ]
    facts.append(("Moratorium", capacity.moratorium or "None"))
    actions = [link("Change", "billing:change-capacity", pk)]
    if capacity.moratorium:
        facts.append(("Connections not yet offered", number(capacity.available)))
        actions.insert(0, link("Offer connections", "billing:release-connections", pk, primary=True))
    offers = Connection.objects.filter(water_system=system, stage__in=(Stage.QUOTING, Stage.INVOICED))
    related = ("premises", "account__customer", "invoice")
    return record_page(
        request,
        title=system.name,
        back=link("System capacity", "billing:system-capacities"),
        facts=facts,
        actions=actions,
        template="billing/connections/queue.html",
        context={
            "capacity": capacity,
            "offers": offers.exclude(offered_date=None).select_related(*related),
            "queue": queue_of(system).select_related(*related),
        },
    )


@requires(Duty.RATES)
def change(request: HttpRequest, pk: int) -> HttpResponse:
    capacity = _capacity(pk)
    back = _link(capacity.water_system)

    def act(form: CapacityForm) -> HttpResponse:
        change_capacity(capacity.water_system, form.changes, clock.today())
        return done(request, "It is saved.", back.url)

    intro = "Under a moratorium, applications that have no invoice yet wait in a queue. Clear the field to lift it."
    form = CapacityForm(instance=capacity, **bound(request))
    return form_page(request, form, act, title="Capacity and moratorium", intro=intro, submit="Save", back=back)


@requires(Duty.RATES)
def release(request: HttpRequest, pk: int) -> HttpResponse:
    system, guide = get_object_or_404(WaterSystem, pk=pk), Guide(request)
    guide.section(system.name, "Each goes to the next application in the queue, with an invoice.")
    form = guide.part(ReleaseForm)

    def act() -> HttpResponse:
        key = str(guide.cleaned_data["key"])
        offered = release_connections(system, form.cleaned_data["many"], clock.today(), key=key)
        return done(request, f"{count(len(offered), 'offer')} made.", _link(system).url)

    facts = [("In the queue", queue_of(system).count())]
    page = {"title": "Offer connections", "submit": "Make the offers", "back": _link(system), "facts": facts}
    return guided_page(request, guide, act, **page)


def _capacity(pk: int) -> SystemCapacity:
    system = get_object_or_404(WaterSystem, pk=pk)
    return SystemCapacity.objects.filter(water_system=system).first() or SystemCapacity(water_system=system)


def _link(system: WaterSystem) -> Link:
    return link(system.name, "billing:system-capacity", system.pk)


urlpatterns = [
    path("system-capacity/", systems, name="system-capacities"),
    path("system-capacity/<int:pk>/", show, name="system-capacity"),
    path("system-capacity/<int:pk>/change/", change, name="change-capacity"),
    path("system-capacity/<int:pk>/offer/", release, name="release-connections"),
]
