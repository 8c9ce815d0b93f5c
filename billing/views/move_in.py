"""Starting service: for a new account, on an account that is there, or as a transfer."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.addresses import add_premises, find_premises
from accounts.desk import back_to
from accounts.forms import AddressForm
from accounts.landlords import agreement_at
from accounts.models.customers import Account
from accounts.models.services import Premises, Service
from accounts.order_terms import standing_disconnection
from billing.application_terms import planned_service
from billing.applying import apply
from billing.deposit_terms import Suggestion, suggest_for
from billing.models.moves import Application, RequestedService
from billing.move_forms import keep, offered_schedules
from billing.move_guides import StartSections, StopSections, draft_requests
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.guided import Guide, guided_page
from core.menu import Link, link
from core.pages import bound, done, form_page
from core.refusals import Refusal
from rates.models.utility import WaterSystem
from rates.policy import policy_for


@dataclass(frozen=True)
class Errand:
    """One of the three reasons to choose an address."""

    title: str
    first_url_name: str
    second_url_name: str
    is_transfer: bool = False


START = Errand("Start service", "billing:start-service", "billing:move-in")
ADD = Errand("Add a service", "billing:add-service", "billing:add-service-at")
TRANSFER = Errand("Transfer service", "billing:transfer-service", "billing:transfer-to", is_transfer=True)


class NewAddressForm(AddressForm):
    schedule = offered_schedules()

    class Meta(AddressForm.Meta):
        model = Premises
        fields = ("street", "city", "state", "zip", "parcel", "water_system", "in_city")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        keep(self, water_system=WaterSystem.objects.exists())


class NewServiceForm(forms.Form):
    schedule = offered_schedules()


@requires(Duty.SERVE)
def choose_address(request: HttpRequest, errand: Errand, pk: int | None = None) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk) if pk else None

    def onward(premises: Premises) -> str:
        return reverse(errand.second_url_name, args=[*([pk] if pk else []), premises.pk])

    def act(form: NewAddressForm) -> HttpResponse:
        return redirect(f"{onward(add_premises(form.instance))}?schedule={form.cleaned_data['schedule'].pk}")

    asked = request.GET.get("address", account.number if account and not errand.is_transfer else "")
    in_use = Service.objects.filter(end_date=None).select_related("account__customer", "schedule")
    found = find_premises(asked).prefetch_related(Prefetch("services", in_use))
    return form_page(
        request,
        NewAddressForm(**bound(request)),
        act,
        title=errand.title,
        submit="Go on with this address",
        back=back_to(account) if account else link("Moves", "billing:moves"),
        template="billing/choose_address.html",
        context={"asked": asked, "found": [(premises, onward(premises)) for premises in found]},
    )


@requires(Duty.SERVE)
@sensitive_post_parameters()
@never_cache
def move_in(request: HttpRequest, errand: Errand, premises_pk: int, pk: int | None = None) -> HttpResponse:
    today, guide = clock.today(), Guide(request)
    # After a double click, the services that the form named have changed hands already.
    if guide.is_valid() and (first := Application.objects.filter(key=guide.cleaned_data["key"]).first()):
        return redirect(first)
    application = Application(premises=get_object_or_404(Premises, pk=premises_pk))
    if pk:
        application.account = get_object_or_404(Account, pk=pk)
    new = NewServiceForm(request.GET or None)
    requests = draft_requests(application, new.cleaned_data["schedule"] if new.is_valid() else None)
    suggestion, no_suggestion = _suggestion(requests, today)
    leaving = StopSections(guide, application.account, today, forwards=False) if errand.is_transfer else None
    least = suggestion.least if suggestion and suggestion.least and not pk else None
    policy = policy_for(request)
    start = StartSections(guide, application, requests, policy, today, transfer=errand.is_transfer, least_deposit=least)

    def act() -> HttpResponse:
        taken = apply(*start.filled(leaving.stop if leaving else None), today)
        if taken.status == Application.Status.STARTED:
            return done(request, f"Service has started at {taken.premises}.", taken.account.get_absolute_url())
        return done(request, "The application is taken. Service has not started yet.", taken.get_absolute_url())

    return guided_page(
        request,
        guide,
        act,
        title=f"{errand.title}: {application.account}" if pk else errand.title,
        submit=errand.title,
        back=link("Choose another address", errand.first_url_name, *([pk] if pk else [])),
        facts=_about(application.premises, requests),
        template="billing/move_in.html",
        context={"requests": requests, "new": new, "suggestion": suggestion, "no_suggestion": no_suggestion},
    )


def _suggestion(requests: list[RequestedService], today: date) -> tuple[Suggestion | None, str]:
    try:
        return suggest_for([(planned_service(request, today), ()) for request in requests], today), ""
    except Refusal as refusal:
        return None, str(refusal)


def _about(premises: Premises, requests: list[RequestedService]) -> list[tuple[str, object]]:
    facts: list[tuple[str, object]] = [("Address", premises.address), ("Owner of record", premises.owner)]
    if agreement := agreement_at(premises):
        facts.append(("Landlord agreement", f"Signed {long_date(agreement.signed_date)}"))
    for former in filter(None, (request.former for request in requests)):
        holder = f"Left on {long_date(former.end_date)} by" if former.end_date else "Now held by"
        facts.append((former.schedule.name, Link(f"{holder} {former.account}", former.account.get_absolute_url())))
        if off := standing_disconnection(former):
            facts.append(("Off since", long_date(off.off_date)))
    return facts


urlpatterns = [
    path("move-in/", choose_address, {"errand": START}, name="start-service"),
    path("move-in/<int:premises_pk>/", move_in, {"errand": START}, name="move-in"),
    path("accounts/<int:pk>/add-service/", choose_address, {"errand": ADD}, name="add-service"),
    path("accounts/<int:pk>/add-service/<int:premises_pk>/", move_in, {"errand": ADD}, name="add-service-at"),
    path("accounts/<int:pk>/transfer-service/", choose_address, {"errand": TRANSFER}, name="transfer-service"),
    path("accounts/<int:pk>/transfer-service/<int:premises_pk>/", move_in, {"errand": TRANSFER}, name="transfer-to"),
]
