"""A service's own page, and changing its attributes, schedule and premises."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.text import capfirst

from accounts import service_terms
from accounts.availability import unmet_terms
from accounts.desk import back_to, back_to_service, service_actions
from accounts.forms import AddressForm, HolderField, ReasonForm, ServiceAttributesForm
from accounts.models.meters import Read
from accounts.models.services import Premises, Service
from core import clock
from core.duties import Duty, may, requires
from core.figures import long_date, number
from core.pages import bound, came_from, done, form_page, record_page
from rates.models.schedules import Schedule

RECENT_READS = 26


class ScheduleForm(ReasonForm):
    def __init__(self, present: Schedule, **options: Any) -> None:
        super().__init__(**options)
        alike = Schedule.objects.filter(commodity=present.commodity, vendor_billed=False).exclude(pk=present.pk)
        self.fields = {"schedule": forms.ModelChoiceField(alike, label="New schedule"), **self.fields}


class PremisesForm(AddressForm):
    new_owner = HolderField(label="New owner's account number", required=False, help_text="Only if the owner changes.")

    class Meta(AddressForm.Meta):
        model = Premises
        fields = ("street", "city", "state", "zip", "in_city", "parcel", "water_system", "has_tenant")
        help_texts = {"in_city": "The city's tax, if it has one, is then added."}  # noqa: RUF012


def _facts(service: Service) -> Iterator[tuple[str, object]]:
    yield "Schedule", str(service.schedule)
    yield "Moved in", long_date(service.start_date)
    if service.end_date:
        yield "Moved out", long_date(service.end_date)
    if service.converted_date:
        yield "Former system billed through", long_date(service.converted_date)
    for field in ServiceAttributesForm(service.schedule, instance=service):
        value = field.initial
        if isinstance(value, bool):
            value = "Yes" if value else "No"
        yield capfirst(str(field.label)), number(value) if isinstance(value, Decimal) else value or None
    if service.opted_out:
        yield "Advanced meter", "Opted out"


@requires(Duty.VIEW)
def show_service(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service.objects.select_related("account", "schedule", "premises"), pk=pk)
    installations = list(service.installations.select_related("meter"))
    reads = Read.objects.filter(meter__in=[each.meter for each in installations]).select_related("meter")
    own = [read for read in reads.order_by("-date", "-id") if any(each.covers(read) for each in installations)]
    return record_page(
        request,
        title=str(service),
        back=back_to(service.account),
        facts=_facts(service),
        template="office/service.html",
        context={
            "service": service,
            "links": [each for each in service_actions(request, service) if each.url != request.path],
            "unmet": [] if service.end_date else unmet_terms(service, clock.today(), new_installation=False),
            "installations": installations,
            "reads": own[:RECENT_READS],
            "has_peaks": any(read.kw is not None or read.kvarh is not None for read in own),
            "past_usage": service.past_usage.order_by("-end_date")[:RECENT_READS],
        },
    )


@requires(Duty.ADJUST)
def edit_service(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    back = came_from(request, back_to_service(service))
    form = ServiceAttributesForm(service.schedule, instance=service, **bound(request))
    if (price := form.fields.get("contract_rate")) and not may(request.user, Duty.RATES):
        price.disabled, price.help_text = True, "A manager enters this."

    def act(form: ServiceAttributesForm) -> HttpResponse:
        service_terms.change_service(service, form.changes)
        return done(request, "The service is saved.", back.url)

    intro = "These apply from the next bill." if form.fields else "This schedule is priced by nothing but usage."
    return form_page(request, form, act, title="Service details", submit="Save", back=back, intro=intro)


@requires(Duty.ADJUST)
def change_schedule(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    back = came_from(request, back_to_service(service))
    form = ScheduleForm(service.schedule, **bound(request))

    def act(form: ScheduleForm) -> HttpResponse:
        service_terms.change_schedule(service, today=clock.today(), **form.cleaned_data)
        message = f"The service is now on schedule {service.schedule}."
        if any(not getattr(service, name) for name in service_terms.priced_by(service.schedule)):
            return done(request, f"{message} Check what it prices by.", reverse("accounts:service-edit", args=[pk]))
        return done(request, message, back.url)

    return form_page(
        request,
        form,
        act,
        title="Change the schedule",
        submit="Change",
        back=back,
        intro="The new schedule prices everything since the last bill. To change a past bill, cancel and rebill it.",
        facts=[("Now on", str(service.schedule))],
    )


@requires(Duty.SERVE)
def edit_premises(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    back, premises = back_to_service(service), service.premises

    def act(form: PremisesForm) -> HttpResponse:
        changes = {"owner" if name == "new_owner" else name: value for name, value in form.changes.items()}
        service_terms.change_premises(premises, changes, clock.today())
        return done(request, "The premises are saved.", back.url)

    return form_page(
        request,
        PremisesForm(instance=premises, **bound(request)),
        act,
        title="Premises",
        submit="Save",
        back=back,
        intro="This is where service is given. The mailing address is changed on the account.",
        facts=[("Owner", premises.owner)],
    )


urlpatterns = [
    path("services/<int:pk>/", show_service, name="service"),
    path("services/<int:pk>/edit/", edit_service, name="service-edit"),
    path("services/<int:pk>/schedule/", change_schedule, name="schedule-change"),
    path("services/<int:pk>/premises/", edit_premises, name="premises-edit"),
]
