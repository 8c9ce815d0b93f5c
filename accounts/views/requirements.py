"""What customers have been asked to do about backflow and valves, and by when."""

from collections.abc import Callable, Iterator
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.cross_connection.requirements import (
    Kind,
    Stage,
    allow_more_time,
    close_by_hand,
    give_notice,
    is_defaulted,
    require,
)
from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.models.cross_connection import AssemblyKind, Requirement
from accounts.models.documents import Document
from accounts.views.cross_connections import back_to_record
from accounts.water_services import water_services
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, TextField
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import Link, link
from core.pages import Facts, bound, done, form_page, record_page


class RequirementTable(tables.Table):
    kind = tables.Column("Asked to", linkify=True)
    account = tables.Column(accessor="service__account", linkify=True, order_by="service__account__number")
    street = tables.Column("Address", accessor="service__premises__street")
    date = DayColumn("Asked")
    due_date = DayColumn("Due")
    stage = tables.Column("Where it stands")

    def render_stage(self, record: Requirement) -> str:
        return f"Closed. {record.outcome}" if record.closed_date else record.get_stage_display()


class RequirementFilter(django_filters.FilterSet):
    q = SearchFilter("service__account__number", "service__account__customer__name", "service__premises__street")
    kind = django_filters.ChoiceFilter(label="Asked to", choices=Kind.choices, empty_label="Any")
    stage = django_filters.ChoiceFilter(label="Still open, and", choices=Stage.choices, empty_label="Any", method="at")

    def at(self, rows: Any, name: str, stage: str) -> Any:
        return rows.open().filter(stage=stage)


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Requirement.objects.select_related("service__account__customer", "service__premises")
    open_first = rows.alias(closed=Q(closed_date__isnull=False)).order_by("closed", "due_date", "id")
    intro = "What customers have been asked to do. Start from the water service’s Manage menu on their account."
    title = "Backflow and valves"
    return list_page(request, RequirementTable, open_first, title=title, intro=intro, filters=RequirementFilter)


def _facts(requirement: Requirement) -> Facts:
    yield "Account", back_to(requirement.service.account)
    yield "Address", requirement.service.premises.address
    yield "Asked", f"{long_date(requirement.date)}: {requirement.task} {requirement.detail}"
    yield "Due", long_date(requirement.due_date)
    if requirement.closed_date:
        yield "Closed", f"{long_date(requirement.closed_date)}: {requirement.outcome}"
    else:
        yield "Where it stands", requirement.get_stage_display()


def _next_steps(requirement: Requirement) -> Iterator[Link]:
    service, defaulted = requirement.service_id, is_defaulted(requirement, clock.today())
    if requirement.kind == Kind.SURVEY:
        yield link("Enter the survey", "accounts:record-survey", service, primary=True)
        if requirement.stage == Stage.VISIT:
            yield link("Enter the inspection", "accounts:record-inspection", service)
        if defaulted:
            yield link("Arrange a visit", "accounts:arrange-visit", service)
            yield link("Require an assembly", "accounts:require-assembly", service)
    elif requirement.kind == Kind.ASSEMBLY:
        yield link("Enter the assembly", "accounts:add-assembly", service, primary=True)
    if requirement.assembly_id:
        yield link("Enter the test report", "accounts:record-test", requirement.assembly_id, primary=True)
    else:
        yield link("Close it", "accounts:close-requirement", requirement.pk, primary=requirement.kind == Kind.VALVES)
    yield link("Allow more time", "accounts:extend-requirement", requirement.pk)
    if defaulted:
        yield link("Give notice of disconnection", "accounts:requirement-notice", requirement.pk)


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    requirement = get_object_or_404(Requirement, pk=pk)
    letters = Document.objects.filter(account=requirement.service.account_id, key__contains=requirement.key)
    sent = [(long_date(each.date), Link(each.title, each.get_absolute_url())) for each in letters.order_by("id")]
    return record_page(
        request,
        title=requirement.get_kind_display(),
        back=link("Backflow and valves", "accounts:requirements"),
        facts=[*_facts(requirement), *sent],
        actions=[] if requirement.closed_date else _next_steps(requirement),
    )


class AssemblyForm(forms.Form):
    assembly_kind = forms.ChoiceField(label="Kind of assembly", choices=AssemblyKind.choices)
    detail = TextField(label="Why, and where it is to go", help_text="The letter repeats this.")


class ValvesForm(forms.Form):
    detail = TextField(label="The number, type and place of the valves", help_text="The letter repeats this.")


_ASKING: dict[Kind, tuple[str, type[forms.Form]]] = {
    Kind.SURVEY: ("Send a survey", forms.Form),
    Kind.ASSEMBLY: ("Require a backflow assembly", AssemblyForm),
    Kind.VALVES: ("Order check and relief valves", ValvesForm),
}


@requires(Duty.SERVE)
def ask(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    service, (title, form_class) = get_object_or_404(water_services(), pk=pk), _ASKING[kind]

    def act(form: forms.Form) -> HttpResponse:
        asked = require(Requirement(service=service, kind=kind, **form.cleaned_data), clock.today())
        return done(request, f"The customer has until {long_date(asked.due_date)}.", asked.get_absolute_url())

    return form_page(
        request,
        form_class(**bound(request)),
        act,
        title=title,
        intro="The customer’s time runs from today, so print and mail the letter today.",
        submit="Send the letter",
        back=back_to(service.account) if kind == Kind.VALVES else back_to_record(service),
        facts=[("Account", back_to(service.account)), ("Address", service.premises.address)],
    )


def _step_page(
    request: HttpRequest, pk: int, form: forms.Form, take: Callable[[Requirement], None], title: str, intro: str
) -> HttpResponse:
    requirement = get_object_or_404(Requirement, pk=pk)
    back = Link(requirement.get_kind_display(), requirement.get_absolute_url())

    def act(_: forms.Form) -> HttpResponse:
        take(requirement)
        return done(request, "That is recorded.", back.url)

    return form_page(request, form, act, title=title, intro=intro, submit=title, back=back, facts=_facts(requirement))


class MoreTimeForm(ReasonForm):
    due_date = DateField(label="New last day")


@requires(Duty.SERVE)
def extend(request: HttpRequest, pk: int) -> HttpResponse:
    form = MoreTimeForm(**bound(request))

    def take(requirement: Requirement) -> None:
        allow_more_time(requirement, form.cleaned_data["due_date"], form.cleaned_data["reason"], clock.today())

    return _step_page(request, pk, form, take, "Allow more time", "Any notice of disconnection is cancelled.")


@requires(Duty.SERVE)
def close(request: HttpRequest, pk: int) -> HttpResponse:
    form = ReasonForm(**bound(request))

    def take(requirement: Requirement) -> None:
        close_by_hand(requirement, form.cleaned_data["reason"], clock.today())

    intro = "Say how it was met, or why it is no longer needed. Any notice of disconnection is cancelled."
    return _step_page(request, pk, form, take, "Close it", intro)


@requires(Duty.COLLECT)
def notice(request: HttpRequest, pk: int) -> HttpResponse:
    def take(requirement: Requirement) -> None:
        give_notice(requirement, clock.today())

    intro = "The notice has the usual waiting period and protections. It is cancelled as soon as the customer complies."
    return _step_page(request, pk, forms.Form(**bound(request)), take, "Give notice of disconnection", intro)


urlpatterns = [
    path("requirements/", index, name="requirements"),
    path("requirements/<int:pk>/", show, name="requirement"),
    path("requirements/<int:pk>/extend/", extend, name="extend-requirement"),
    path("requirements/<int:pk>/close/", close, name="close-requirement"),
    path("requirements/<int:pk>/notice/", notice, name="requirement-notice"),
    path("services/<int:pk>/require/survey/", ask, {"kind": Kind.SURVEY}, "send-survey"),
    path("services/<int:pk>/require/assembly/", ask, {"kind": Kind.ASSEMBLY}, "require-assembly"),
    path("services/<int:pk>/require/valves/", ask, {"kind": Kind.VALVES}, "order-valves"),
]
