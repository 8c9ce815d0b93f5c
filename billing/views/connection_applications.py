"""Taking an application for a connection, and changing what it asks for."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.desk import back_to
from accounts.identity_form import IdentityForm
from accounts.mailing_form import MailingForm
from accounts.models.services import Service
from billing.applying import Applicant, Filing
from billing.connections.applying import STANDARD_SIZE, amend, apply_at_service, apply_to_connect, draft_for, kind_for
from billing.connections.forms import CostForm, PapersForm, ParcelForm, RequestForm
from billing.connections.idle import idle_services
from billing.connections.invoicing import enter_costs
from billing.connections.quoting import cost_codes
from billing.models.connections import Connection, Kind
from billing.move_forms import ApplicantForm
from core import clock
from core.duties import Duty, requires
from core.guided import OPTIONAL, Guide, guided_page
from core.menu import Link, link
from core.pages import bound, done, form_page
from rates.policy import policy_for


@requires(Duty.SERVE)
@sensitive_post_parameters()
@never_cache
def apply(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """With `pk`, an idle service, whose place and size the form starts from."""
    policy, today, guide = policy_for(request), clock.today(), Guide(request)
    draft, place = Connection(received_date=today, meter_size=STANDARD_SIZE), {}
    if pk:
        idle = get_object_or_404(idle_services(), pk=pk, end_date__isnull=False)
        draft.kind, draft.unpaid_since, draft.has_meter_box = Kind.REACTIVATION, idle.end_date, True
        draft.schedule, draft.meter_size = idle.schedule, idle.meter_size or STANDARD_SIZE
        place = {name: getattr(idle.premises, name) for name in ParcelForm.Meta.fields}
    guide.section("The property's owner")
    person, identity = guide.part(ApplicantForm, []), guide.part(IdentityForm)
    papers = guide.part(PapersForm, policy, today)
    guide.section("The parcel")
    parcel = guide.part(ParcelForm, initial=place)
    guide.section("Where the owner gets mail", "Leave it blank if mail reaches them at the parcel.")
    mailing = guide.part(MailingForm, prefix="mail", **OPTIONAL)
    guide.section("The connection")
    wanted = guide.part(RequestForm, policy, today, instance=draft)

    def act() -> HttpResponse:
        wanted.instance.key, wanted.instance.kind = str(guide.cleaned_data["key"]), Kind.NEW
        applicants = [Applicant(person.customer, identity.proof)]
        filing = Filing((), applicants, mailing.cleaned_data, person.cleaned_data["bill_by_email"])
        connection = apply_to_connect(wanted.instance, parcel.instance, filing, today, **papers.cleaned_data)
        return done(request, "The application is taken.", connection.get_absolute_url())

    title = "Reactivate idle service" if pk else "Apply for a water connection"
    back = link("New connections", "billing:connections")
    return guided_page(request, guide, act, title=title, submit="Take the application", back=back)


@requires(Duty.SERVE)
def apply_at(request: HttpRequest, pk: int) -> HttpResponse:
    service, policy, today = get_object_or_404(Service, pk=pk), policy_for(request), clock.today()
    if (kind := kind_for(service, policy, today)) is None:
        raise Http404
    guide = Guide(request)
    guide.section("What is wanted")
    wanted = guide.part(RequestForm, policy, today, instance=draft_for(service, kind, today))

    def act() -> HttpResponse:
        wanted.instance.key = str(guide.cleaned_data["key"])
        connection = apply_at_service(wanted.instance, service, today)
        message = "A crew is ordered to set the meter." if connection.order else "The application is taken."
        return done(request, message, connection.get_absolute_url())

    return guided_page(
        request,
        guide,
        act,
        title=kind.label,
        submit="Order the meter" if kind == Kind.START_WATER else "Take the application",
        back=back_to(service.account),
        facts=[("Service", str(service)), ("Meter size now", service.meter_size or None)],
    )


@requires(Duty.SERVE)
def change(request: HttpRequest, pk: int) -> HttpResponse:
    connection, today = get_object_or_404(Connection, pk=pk), clock.today()

    def act(form: RequestForm) -> HttpResponse:
        amend(connection, form.changes, today)
        return done(request, "The application is changed.", connection.get_absolute_url())

    form = RequestForm(policy_for(request), today, instance=connection, **bound(request))
    back = Link(str(connection), connection.get_absolute_url())
    return form_page(request, form, act, title="Change an application", submit="Save", back=back)


@requires(Duty.SERVE)
def costs(request: HttpRequest, pk: int) -> HttpResponse:
    connection, policy, today = get_object_or_404(Connection, pk=pk), policy_for(request), clock.today()
    entered, guide = {cost.code: cost for cost in connection.costs.all()}, Guide(request)
    guide.section("Charged at cost", "Leave out what does not apply. Enter 0 for a cost that came to nothing.")
    fees = filter(None, (policy.fee(code, today) for code in cost_codes(connection, policy, today)))
    parts = {fee.code: guide.part(CostForm, fee, entered.get(fee.code)) for fee in fees}

    def act() -> HttpResponse:
        enter_costs(connection, {code: part.cost for code, part in parts.items()}, today)
        return done(request, "The quote is up to date.", connection.get_absolute_url())

    back = Link(str(connection), connection.get_absolute_url())
    return guided_page(request, guide, act, title="Enter costs", submit="Save", back=back)


urlpatterns = [
    path("connections/apply/", apply, name="apply-to-connect"),
    path("idle-service/<int:pk>/reactivate/", apply, name="reactivate"),
    path("services/<int:pk>/connection/", apply_at, name="apply-at-service"),
    path("connections/<int:pk>/change/", change, name="amend-connection"),
    path("connections/<int:pk>/costs/", costs, name="connection-costs"),
]
