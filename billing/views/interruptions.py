from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse

from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.models.services import Service
from accounts.water_services import water_services
from billing.models.water_credits import STANDING, Interruption, PlannedOutage
from billing.water_credits.interruptions import credit_interruption, work_out
from billing.water_credits.planned_outages import announce
from billing.water_credits.posting import withdraw_credits
from core import clock
from core.duties import Duty, requires
from core.figures import count
from core.forms import DollarsField, OnceField
from core.lists import DayColumn, MomentColumn, MoneyColumn, NumberColumn, list_page, moment
from core.menu import Link, link
from core.money import money_sum, total
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in
from rates.models.utility import WaterSystem

_FORM = "billing/water/interruption_form.html"


class MomentField(forms.DateTimeField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"), **options)


class InterruptionTable(tables.Table):
    place = tables.Column("Where", linkify=True, orderable=False)
    reported_at = MomentColumn("Reported")
    restored_at = MomentColumn("Restored")
    cause = tables.Column()
    services = NumberColumn("Services credited")
    credited = MoneyColumn()


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    standing = Q(credits__status__in=STANDING)
    rows = Interruption.objects.select_related("service__premises", "water_system").annotate(
        services=Count("credits", filter=standing), credited=money_sum("credits__amount", filter=standing)
    )
    return list_page(
        request,
        InterruptionTable,
        rows.order_by("-reported_at"),
        title="Interruptions",
        intro="To credit one customer, choose “Credit an interruption” in their water service’s Manage menu.",
        actions=[link("Credit a whole system", "billing:credit-system", primary=True)],
    )


class InterruptionForm(forms.Form):
    key = OnceField()
    water_system = forms.ModelChoiceField(WaterSystem.objects.all())
    reported_at = MomentField(label="First reported to us")
    restored_at = MomentField(label="Restored")
    percent = forms.IntegerField(label="Percent of the service that was out", initial=100, min_value=1, max_value=100)
    cause = forms.CharField(max_length=200, help_text="The customer’s letter repeats it.")
    blameless = forms.BooleanField(
        label="The cause was beyond the customer’s control",
        error_messages={"required": "There is no credit for an interruption that the customer could control."},
    )
    # Sent by the button that appears with the arithmetic.
    shown = DollarsField(required=False)


def _credit_page(request: HttpRequest, service: Service | None, title: str, back: Link) -> HttpResponse:
    form = InterruptionForm(**bound(request))
    if service:
        del form.fields["water_system"]

    def act(form: InterruptionForm) -> HttpResponse:
        entered = {name: value for name, value in form.cleaned_data.items() if name not in ("blameless", "shown")}
        interruption = Interruption(**entered | {"key": f"interruption:{entered['key']}"}, service=service)
        if shown := form.cleaned_data["shown"]:
            made = credit_interruption(interruption, clock.now(), shown=shown, by=signed_in(request))
            return done(request, f"Recorded {count(made.credits.count(), 'credit')}.", made.get_absolute_url())
        credits = work_out(interruption, clock.now())
        preview = {"credits": credits, "total": total(each.amount for each in credits)}
        return render(request, _FORM, {"form": form, "title": title, "back": back, **preview})

    return form_page(request, form, act, title=title, submit="Work it out", back=back, template=_FORM)


@requires(Duty.ADJUST)
def credit_service(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(water_services(), pk=pk)
    title = f"Credit an interruption at {service.premises.street}"
    return _credit_page(request, service, title, back_to(service.account))


@requires(Duty.APPROVE)
def credit_system(request: HttpRequest) -> HttpResponse:
    return _credit_page(request, None, "Credit a whole system", link("Interruptions", "billing:interruptions"))


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    interruption = get_object_or_404(Interruption, pk=pk)
    credits = list(interruption.credits.select_related("account__customer", "service__schedule").order_by("id"))
    standing = [each for each in credits if each.status in STANDING]
    facts = [
        ("First reported", moment(interruption.reported_at)),
        ("Restored", moment(interruption.restored_at)),
        ("Cause", interruption.cause),
        ("Entered by", interruption.created_by),
        *(("Withdrawn", why) for why in {each.outcome for each in credits} if why),
    ]
    return record_page(
        request,
        title=f"Interruption at {interruption.place}",
        back=link("Interruptions", "billing:interruptions"),
        facts=facts,
        actions=[link("Withdraw the credits", "billing:withdraw-interruption", pk)] if standing else [],
        template="billing/water/interruption.html",
        context={"credits": credits, "total": total(each.amount for each in standing)},
    )


@requires(Duty.APPROVE)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    interruption = get_object_or_404(Interruption, pk=pk)
    back = Link(str(interruption), interruption.get_absolute_url())

    def act(form: ReasonForm) -> HttpResponse:
        withdraw_credits(list(interruption.credits.all()), form.cleaned_data["reason"], clock.today())
        return done(request, "The credits are withdrawn.", back.url)

    intro = "Every credit for this interruption is reversed. It can then be entered again."
    form = ReasonForm(**bound(request))
    return form_page(request, form, act, title="Withdraw the credits", intro=intro, submit="Withdraw them", back=back)


class OutageTable(tables.Table):
    water_system = tables.Column()
    start_at = MomentColumn("Water off")
    end_at = MomentColumn("Back on")
    reason = tables.Column()
    date = DayColumn("Notice given")
    notices = NumberColumn()


@requires(Duty.VIEW)
def outages(request: HttpRequest) -> HttpResponseBase:
    rows = PlannedOutage.objects.select_related("water_system").order_by("-start_at")
    actions = [link("Give notice of an outage", "billing:plan-outage", primary=True)]
    return list_page(request, OutageTable, rows, title="Planned outages", actions=actions)


class OutageForm(forms.Form):
    key = OnceField()
    water_system = forms.ModelChoiceField(WaterSystem.objects.all())
    start_at = MomentField(label="Water goes off")
    end_at = MomentField(label="Expected back on")
    reason = forms.CharField(max_length=200, help_text="The notice repeats it.")
    on_door = forms.BooleanField(label="Hang paper notices on the door, as the mail would be too slow", required=False)


@requires(Duty.SERVE)
def plan_outage(request: HttpRequest) -> HttpResponse:
    def act(form: OutageForm) -> HttpResponse:
        entered = form.cleaned_data | {"key": f"outage:{form.cleaned_data['key']}"}
        on_door = bool(entered.pop("on_door"))
        outage = announce(PlannedOutage(**entered), clock.now(), on_door=on_door)
        return done(request, f"Raised {count(outage.notices, 'notice')}.", reverse("billing:planned-outages"))

    return form_page(
        request,
        OutageForm(**bound(request)),
        act,
        title="Give notice of an outage",
        intro="Each customer on the system is told in the way that their bills go. Tenants are told on paper.",
        submit="Send the notices",
        back=link("Planned outages", "billing:planned-outages"),
    )


urlpatterns = [
    path("interruptions/", index, name="interruptions"),
    path("interruptions/<int:pk>/", show, name="interruption"),
    path("interruptions/<int:pk>/withdraw/", withdraw, name="withdraw-interruption"),
    path("interruptions/system/", credit_system, name="credit-system"),
    path("interruptions/services/<int:pk>/", credit_service, name="credit-interruption"),
    path("planned-outages/", outages, name="planned-outages"),
    path("planned-outages/new/", plan_outage, name="plan-outage"),
]
