"""Heat alerts: the week ahead, entering and confirming, and reconnection on request."""

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import path, reverse

from accounts.desk import back_to
from assistance.certification import current_certification
from collections_app.desk import case_or_404, money_facts
from collections_app.heat.days import alerts_covering, heat_on
from collections_app.heat.reconnection import reconnect_for_heat
from collections_app.heat.recording import confirm_day, enter_alert
from collections_app.heat.terms import COUNTIES, PLAN_PERCENT, PLAN_TARGET
from collections_app.models.heat import HeatMessage
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, number
from core.forms import DateField, DollarsField
from core.lists import DayColumn, MomentColumn, list_page
from core.menu import Link, link
from core.pages import bound, came_from, done, form_page
from core.periods import DAY
from rates.policy import policy_for

_EVENTS = ("Heat Advisory", "Extreme Heat Watch", "Extreme Heat Warning")


class MessageTable(tables.Table):
    sent_at = MomentColumn("Sent")
    event = tables.Column()
    county = tables.Column(default="All")
    first_date = DayColumn("From")
    last_date = DayColumn("Through")
    source = tables.Column()

    def render_event(self, record: HeatMessage) -> str:
        return f"{record.event} cancelled" if record.cancels else record.event

    def render_county(self, value: str) -> str:
        return policy_for(self.request).get(COUNTIES, clock.today()).get(value, value)

    def render_last_date(self, record: HeatMessage, column: DayColumn) -> str:
        return "" if record.cancels else column.render(record.last_date)


class ConfirmForm(forms.Form):
    looked = forms.BooleanField(label="I have looked at weather.gov today, and no heat alert is missing from our list")


class AlertForm(forms.Form):
    event = forms.ChoiceField(choices=[(each, each) for each in _EVENTS])
    first = DateField(label="First day")
    last = DateField(label="Last day")


class HeatReconnectionForm(forms.Form):
    monthly_income = DollarsField(
        required=False, label="Household's monthly income", help_text="Leave it blank to reconnect with no plan."
    )


@requires(Duty.VIEW)
def alerts(request: HttpRequest) -> HttpResponseBase:
    today = clock.today()
    polled = "Alerts are fetched every hour." if settings.NWS_USER_AGENT else "Fetching alerts is not turned on."
    return list_page(
        request,
        MessageTable,
        HeatMessage.objects.all(),
        title="Heat alerts",
        intro=f"Nobody is disconnected for nonpayment on a day of a heat alert for {_counties(request)}, "
        f"or on a day that has not been checked. {polled}",
        actions=[link("Enter an alert", "collections:enter-alert"), link("Load a file", "core:upload", "alerts")],
        empty="No heat alert has been stored.",
        template="collections/heat.html",
        context={
            "heat": heat_on(today),
            "week": [(day := today + DAY * ahead, alerts_covering(day)) for ahead in range(6)],
        },
    )


@requires(Duty.COLLECT)
def confirm(request: HttpRequest) -> HttpResponse:
    today, back = clock.today(), came_from(request, _alerts_link())

    def act(form: ConfirmForm) -> HttpResponse:
        confirm_day(today)
        return done(request, f"{long_date(today)} is confirmed.", back.url)

    facts = [("Counties", _counties(request)), *(("On our list", str(each)) for each in alerts_covering(today))]
    form = ConfirmForm(**bound(request))
    return form_page(request, form, act, title="Confirm today's heat alerts", submit="Confirm", back=back, facts=facts)


@requires(Duty.COLLECT)
def enter(request: HttpRequest) -> HttpResponse:
    def act(form: AlertForm) -> HttpResponse:
        enter_alert(**form.cleaned_data, now=clock.now())
        return done(
            request, "The alert is stored, and any order that it bars is withdrawn.", reverse("collections:heat")
        )

    return form_page(
        request,
        AlertForm(initial={"first": clock.today(), "last": clock.today()}, **bound(request)),
        act,
        title="Enter a heat alert",
        intro="It cannot be taken back. Entering one also counts as checking today.",
        submit="Enter the alert",
        back=_alerts_link(),
    )


@requires(Duty.COLLECT)
def reconnect(request: HttpRequest, pk: int) -> HttpResponse:
    case, policy = case_or_404(request, pk), policy_for(request)

    def act(form: HeatReconnectionForm) -> HttpResponse:
        orders = reconnect_for_heat(case.account, clock.now(), monthly_income=form.cleaned_data["monthly_income"])
        return done(request, "The reconnection is ordered for today. Tell the crew.", orders[0].get_absolute_url())

    certification = current_certification(case.account, case.today)
    return form_page(
        request,
        HeatReconnectionForm(
            initial={"monthly_income": certification and certification.monthly_income}, **bound(request)
        ),
        act,
        title="Reconnect because of heat",
        intro=f"The customer may be asked to take a plan that aims at {policy.get(PLAN_TARGET, case.today)}, "
        f"and asks at most {number(policy.get(PLAN_PERCENT, case.today))}% of monthly income.",
        submit="Order the reconnection",
        back=back_to(case.account),
        facts=[*money_facts(case), *(("Alert", str(each)) for each in alerts_covering(case.today))],
    )


def _counties(request: HttpRequest) -> str:
    return " or ".join(policy_for(request).get(COUNTIES, clock.today()).values()) + " County"


def _alerts_link() -> Link:
    return link("Heat alerts", "collections:heat")


urlpatterns = [
    path("heat/", alerts, name="heat"),
    path("heat/confirm/", confirm, name="confirm-heat"),
    path("heat/enter/", enter, name="enter-alert"),
    path("accounts/<int:pk>/heat/", reconnect, name="heat-reconnect"),
]
