"""An unpaid closed account or invoice: the warning, the agency, the costs and the write-off."""

from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import ReasonForm
from collections_app.afterwards import agency
from collections_app.afterwards.write_offs import ask_write_off, written_off
from collections_app.cases import Case
from collections_app.desk import case_or_404, money_facts
from collections_app.models.debts import Cost, Referral
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DollarsField, OnceField
from core.menu import Link, link
from core.money import ZERO, dollars
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in


class ReferralForm(forms.Form):
    agency = forms.CharField(max_length=120)
    fee = DollarsField(least=ZERO.amount, label="Agency's fee", help_text="Under its contract. The customer pays it.")


class CostForm(forms.Form):
    once = OnceField()
    cost = forms.ChoiceField(choices=Cost.choices, initial=Cost.INTEREST)
    amount = DollarsField()
    basis = forms.CharField(max_length=200, label="How it was arrived at")


@requires(Duty.VIEW)
def show_debt(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    referral = case.account.referrals.open().first()
    actions = [link("Add interest or costs", "collections:add-cost", pk)]
    if referral is None:
        actions.append(link("Send the warning", "collections:warn", pk, primary=True))
    else:
        actions.append(link("Take it back", "collections:recall", referral.pk))
        if not referral.referred_date:
            actions.append(link("Refer to an agency", "collections:refer", pk, primary=True))
    if not case.services:
        actions.insert(0, link("Write it off", "collections:write-off", pk))
    return record_page(request, title="Unpaid debt", back=back_to(case.account), facts=_facts(case), actions=actions)


@requires(Duty.COLLECT)
def warn(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    form = forms.Form(**bound(request))
    return _step(request, case, form, lambda given: agency.warn(case.account, case.today), "Send the agency warning")


@requires(Duty.COLLECT)
def refer(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    last_agency = Referral.objects.exclude(agency="").values_list("agency", flat=True).last()
    form = ReferralForm(initial={"agency": last_agency}, **bound(request))
    return _step(
        request,
        case,
        form,
        lambda given: agency.refer(case.account, given["agency"], given["fee"], case.today),
        "Refer to an agency",
    )


@requires(Duty.COLLECT)
def recall(request: HttpRequest, pk: int) -> HttpResponse:
    referral = get_object_or_404(Referral, pk=pk)
    return _step(
        request,
        case_or_404(request, referral.account_id),
        ReasonForm(**bound(request)),
        lambda given: agency.close_referral(referral, given["reason"], clock.today()),
        "Take the debt back",
    )


@requires(Duty.APPROVE)
def add_cost(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def charge(given: dict[str, Any]) -> None:
        cost, key = Cost(given["cost"]), f"collection-cost:{given['once']}"
        agency.add_cost(case.account, cost, given["amount"], case.today, key=key, basis=given["basis"])

    return _step(request, case, CostForm(**bound(request)), charge, "Add interest or costs")


@requires(Duty.ADJUST)
def write_off(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    return _step(
        request,
        case,
        ReasonForm(**bound(request)),
        lambda given: ask_write_off(case.account, given["reason"], case.today, by=signed_in(request)),
        "Ask for a write-off",
    )


def _step(
    request: HttpRequest, case: Case, form: forms.Form, record: Callable[[dict[str, Any]], object], title: str
) -> HttpResponse:
    back = link("Unpaid debt", "collections:debt", case.account.pk)

    def act(form: forms.Form) -> HttpResponse:
        record(form.cleaned_data)
        return done(request, "It is recorded.", back.url)

    facts = [("Account", back_to(case.account)), *_facts(case)]
    return form_page(request, form, act, title=title, submit=title, back=back, facts=facts)


def _facts(case: Case) -> Iterator[tuple[str, object]]:
    yield from money_facts(case)
    for referral in case.account.referrals.all():
        yield "Warned", f"{long_date(referral.warned_date)}, of {dollars(referral.warned_amount)}"
        if referral.referred_date:
            terms = f"{dollars(referral.amount)}, and a fee of {dollars(referral.fee)}"
            yield "Referred", f"{long_date(referral.referred_date)}, to {referral.agency}: {terms}"
        elif not referral.closed_date:
            yield "May be referred from", long_date(referral.earliest_date)
        if referral.closed_date:
            yield "Closed", f"{long_date(referral.closed_date)}. {referral.outcome}"
    for each in case.account.write_offs.select_related("approval"):
        yield "Write-off", Link(f"{dollars(each.amount)}: {each.approval.status}", each.approval.get_absolute_url())
    if lost := written_off(case.standing):
        yield "Written off and not recovered", f"{dollars(lost)}. Any payment goes to it by itself."


urlpatterns = [
    path("accounts/<int:pk>/debt/", show_debt, name="debt"),
    path("accounts/<int:pk>/debt/warn/", warn, name="warn"),
    path("accounts/<int:pk>/debt/refer/", refer, name="refer"),
    path("accounts/<int:pk>/debt/cost/", add_cost, name="add-cost"),
    path("accounts/<int:pk>/debt/write-off/", write_off, name="write-off"),
    path("referrals/<int:pk>/recall/", recall, name="recall"),
]
