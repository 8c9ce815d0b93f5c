"""An address's cross-connection record, and its surveys and inspections."""

import django_tables2 as tables
from django import forms
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts.cross_connection.requirements import present_services
from accounts.cross_connection.surveys import arrange_visit, record_survey, send_surveys, unsurveyed
from accounts.cross_connection.terms import CROSS_CONNECTION_CONTROL
from accounts.desk import back_to
from accounts.forms import RecordForm
from accounts.models.cross_connection import HighHazard, Requirement, Survey
from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from accounts.water_services import water_services
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import DateField, OnceField
from core.lists import DayColumn, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from rates.models.utility import WaterSystem
from rates.policy import offered, policy_for


def back_to_record(service: Service) -> Link:
    return link(f"Cross-connection control at {service.premises.street}", "accounts:cross-connections", service.pk)


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)
    premises = service.premises
    hazard = HighHazard.objects.filter(premises=premises).first()
    inspect = f"{hazard.use}. Inspect by {long_date(hazard.inspection_due_date)}." if hazard else "No"
    actions = (
        ("Enter a survey", "record-survey"),
        ("Enter an inspection", "record-inspection"),
        ("Enter an assembly", "add-assembly"),
        ("Send a survey", "send-survey"),
        ("Arrange a visit", "arrange-visit"),
        ("Require an assembly", "require-assembly"),
    )
    return record_page(
        request,
        title=back_to_record(service).label,
        back=back_to(service.account),
        facts=[("Address", premises.address), ("High hazard", inspect)],
        actions=[link(label, f"accounts:{name}", pk) for label, name in actions if not service.end_date],
        template="accounts/cross_connection/record.html",
        context={
            "requirements": Requirement.objects.filter(service__premises=premises).order_by("-id"),
            "assemblies": premises.assemblies.all(),
            "surveys": premises.surveys.all(),
        },
    )


class SurveyForm(RecordForm):
    once = OnceField()

    class Meta(RecordForm.Meta):
        model = Survey
        fields: tuple[str, ...] = ("date", "cross_connection", "high_hazard", "notes")


class InspectionForm(SurveyForm):
    inspector = forms.CharField(max_length=80)
    minutes = forms.IntegerField(
        label="Minutes spent", min_value=1, max_value=24 * 60, help_text="The customer is charged for them."
    )

    class Meta(SurveyForm.Meta):
        fields = ("date", "inspector", "minutes", "cross_connection", "high_hazard", "notes")


def survey_page(
    request: HttpRequest, account: Account, premises: Premises, back: Link, *, inspection: bool = False
) -> HttpResponse:
    # An inspection that names no high hazard takes the premises off the list, so the form starts from the known one.
    hazard = HighHazard.objects.filter(premises=premises).first()
    blank = Survey(account=account, premises=premises, date=clock.today(), high_hazard=hazard.use if hazard else "")

    def act(form: SurveyForm) -> HttpResponse:
        form.instance.key = f"survey:{form.cleaned_data['once']}"
        return done(request, f"{record_survey(form.instance, clock.now())} is on file.", back.url)

    return form_page(
        request,
        (InspectionForm if inspection else SurveyForm)(**bound(request), instance=blank),
        act,
        title="Enter an inspection" if inspection else "Enter a cross-connection survey",
        submit="Save and charge" if inspection else "Save",
        back=back,
        facts=[("Account", back_to(account)), ("Address", premises.address)],
    )


@requires(Duty.SERVE)
def enter_survey(request: HttpRequest, pk: int, inspection: bool = False) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)
    return survey_page(request, service.account, service.premises, back_to_record(service), inspection=inspection)


class VisitForm(forms.Form):
    scheduled_date = DateField(label="Day of the visit", help_text="Leave time for the letter to arrive.")


@requires(Duty.SERVE)
def visit(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(present_services(), pk=pk)

    def act(form: VisitForm) -> HttpResponse:
        order = arrange_visit(service, form.cleaned_data["scheduled_date"], clock.now())
        return done(
            request, f"Order {order.pk} is placed, and the customer gets a letter.", back_to_record(service).url
        )

    intro = "Entering the inspection afterwards completes the order, and charges for the time."
    form, back = VisitForm(**bound(request)), back_to_record(service)
    return form_page(request, form, act, title="Arrange a site visit", intro=intro, submit="Arrange it", back=back)


class AddressTable(tables.Table):
    street = tables.Column(
        "Address", accessor="premises__street", linkify=("accounts:cross-connections", [tables.A("pk")])
    )
    account = tables.Column(linkify=True, order_by="account__number")
    schedule = tables.Column("Schedule", accessor="schedule__name")


class UnsurveyedTable(AddressTable):
    surveyed = DayColumn("Last survey")


class HazardTable(AddressTable):
    use = tables.Column(accessor="premises__high_hazard__use")
    due = DayColumn("Inspect by", accessor="premises__high_hazard__inspection_due_date")


@requires(Duty.VIEW)
def surveys_due(request: HttpRequest) -> HttpResponseBase:
    runs = offered(CROSS_CONNECTION_CONTROL)(request)
    rows = unsurveyed(policy_for(request), clock.today()) if runs else Service.objects.none()
    last = Survey.objects.filter(account=OuterRef("account"), premises=OuterRef("premises")).values("date")[:1]
    return list_page(
        request,
        UnsurveyedTable,
        rows.annotate(surveyed=Subquery(last)),
        title="Surveys to send",
        intro="These customers have no current survey on file. Enter any that you hold on paper, and send the rest.",
        actions=[link("Send surveys", "accounts:send-surveys", primary=True)],
        empty="Everyone has answered a survey, or has been sent one.",
    )


class MailingForm(forms.Form):
    system = forms.ModelChoiceField(WaterSystem.objects.all(), label="Water system", required=False, empty_label="All")


@requires(Duty.SERVE)
def mail_surveys(request: HttpRequest) -> HttpResponse:
    def act(form: MailingForm) -> HttpResponse:
        sent = send_surveys(clock.today(), form.cleaned_data["system"])
        return done(request, f"{count(sent, 'survey')} to print and mail.", reverse("accounts:requirements"))

    form, back = MailingForm(**bound(request)), link("Surveys to send", "accounts:surveys-due")
    intro = "A survey goes to each customer who has no current one, and a second to each who does not answer."
    return form_page(request, form, act, title="Send surveys", intro=intro, submit="Send them", back=back)


@requires(Duty.VIEW)
def high_hazards(request: HttpRequest) -> HttpResponseBase:
    rows = present_services().filter(premises__high_hazard__isnull=False).select_related("premises__high_hazard")
    soonest = rows.order_by("premises__high_hazard__inspection_due_date", "pk")
    return list_page(request, HazardTable, soonest, title="High-hazard premises", empty="No survey has found one.")


urlpatterns = [
    path("services/<int:pk>/cross-connections/", show, name="cross-connections"),
    path("services/<int:pk>/cross-connections/survey/", enter_survey, name="record-survey"),
    path("services/<int:pk>/cross-connections/inspection/", enter_survey, {"inspection": True}, "record-inspection"),
    path("services/<int:pk>/cross-connections/visit/", visit, name="arrange-visit"),
    path("surveys/", surveys_due, name="surveys-due"),
    path("surveys/send/", mail_surveys, name="send-surveys"),
    path("high-hazards/", high_hazards, name="high-hazards"),
]
