from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts import opt_out
from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.models.opt_out import OptOut
from accounts.models.orders import OrderKind
from accounts.models.services import Service
from accounts.order_terms import TRIP_FEE, Workdays
from core import clock
from core.duties import Duty, requires
from core.forms import DateField
from core.money import dollars
from core.pages import bound, done, form_page
from rates.policy import policy_for


class OptOutForm(forms.Form):
    signed_by = forms.CharField(label="Owner or owners who signed the form", max_length=200)
    signed_date = DateField(label="Signed on")
    amps = forms.IntegerField(label="Size of the service, in amps", min_value=1, initial=200)
    single_phase = forms.BooleanField(label="The service is single-phase")
    access = forms.BooleanField(label="The meter can be reached safely and easily")
    scheduled_date = DateField(label="Day to change the meter")


@requires(Duty.SERVE)
def enroll(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    today, policy = clock.today(), policy_for(request)
    if reasons := opt_out.reasons_ineligible(service, today):
        raise opt_out.CannotOptOut("\n".join(reasons))

    def act(form: OptOutForm) -> HttpResponse:
        given = form.cleaned_data
        request_form = OptOut(service=service, signed_by=given["signed_by"], signed_date=given["signed_date"])
        order = opt_out.enroll(request_form, given["scheduled_date"], today, amps=given["amps"]).order
        return done(request, "The opt-out starts when the crew has changed the meter.", order.get_absolute_url())

    first_day = Workdays.load(OrderKind.OPT_OUT, today).first()
    initial = {"signed_by": service.premises.owner, "signed_date": today, "scheduled_date": first_day}
    facts = [
        ("Service", str(service)),
        ("Fee, once", dollars(policy.fee_amount(policy.get(TRIP_FEE, today), today))),
        ("Fee, each month", dollars(policy.fee_amount(opt_out.MONTHLY_FEE, today))),
        ("Reads", f"By hand, every {policy.get(opt_out.READ_MONTHS, today)} months. The bills between are estimated."),
    ]
    form = OptOutForm(initial=initial, **bound(request))
    title = "Opt out of the advanced meter"
    return form_page(request, form, act, title=title, submit="Opt out", back=back_to(service.account), facts=facts)


@requires(Duty.SERVE)
def end(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        opt_out.end_opt_out(service, form.cleaned_data["reason"], clock.today())
        return done(request, "The opt-out has ended. Order a meter exchange.", service.account.get_absolute_url())

    return form_page(
        request,
        ReasonForm(**bound(request)),
        act,
        title="End the meter opt-out",
        submit="End it",
        back=back_to(service.account),
        intro="At the customer's request, or because access was refused or the meter was tampered with.",
    )


urlpatterns = [
    path("services/<int:pk>/opt-out/", enroll, name="opt-out"),
    path("services/<int:pk>/opt-out/end/", end, name="opt-out-end"),
]
