from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.models.customers import Account
from billing.application_terms import payment_link, suggested_deposit
from billing.balances import standing
from billing.credit_report_form import ask_for_credit_report
from billing.deposit_review import outlook_text, release_by_hand
from billing.deposit_terms import Suggestion, suggest_deposit
from billing.deposits import Holding, require_deposit
from billing.models.deposits import Deposit
from billing.models.moves import Application
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date, number
from core.forms import DateField, DollarsField
from core.guided import Guide, guided_page
from core.menu import Link, link
from core.money import ZERO, dollars, total
from core.pages import bound, done, form_page, record_page
from core.refusals import Refusal
from core.staff import signed_in
from rates.policy import MissingFigure, Policy, policy_for


class DepositForm(forms.Form):
    deposit = DollarsField(label="Amount")
    due_date = DateField(label="Due on", required=False, help_text="Blank for the next bill's due date.")
    reason = forms.ChoiceField(
        choices=[choice for choice in Deposit.Reason.choices if choice[0] != Deposit.Reason.CONVERTED],
        widget=forms.RadioSelect,
    )


@requires(Duty.SERVE)
def require(request: HttpRequest, pk: int) -> HttpResponse:
    account, today, guide = get_object_or_404(Account, pk=pk), clock.today(), Guide(request)
    application = account.applications.filter(status=Application.Status.WAITING).first()
    suggestion: Suggestion | None
    try:
        suggestion = suggested_deposit(application, today) if application else suggest_deposit(account, today)
        intro = ""
    except Refusal as refusal:
        suggestion, intro = None, f"No amount can be suggested. {refusal}"
    has = total(deposit.amount for deposit in account.deposits.standing())
    initial = {
        "deposit": suggestion.amount - has if suggestion and suggestion.amount > has else None,
        "reason": Deposit.Reason.NEW_ACCOUNT if application else Deposit.Reason.PAYMENT_RECORD,
    }
    guide.section("The deposit")
    form = guide.part(DepositForm, initial=initial)
    credit = ask_for_credit_report(guide)

    def act() -> HttpResponse:
        given, report = form.cleaned_data, credit.report
        deposit = require_deposit(
            account,
            given["deposit"],
            today,
            reason=Deposit.Reason.CREDIT_REPORT if report else given["reason"],
            key=str(guide.cleaned_data["key"]),
            due_date=given["due_date"],
            report=report,
            suggestion=suggestion,
        )
        letter = " An adverse-action letter is in the mail." if report else ""
        return done(request, f"The deposit is charged.{letter}", (application or deposit).get_absolute_url())

    return guided_page(
        request,
        guide,
        act,
        title="Require a deposit",
        submit="Charge it",
        back=back_to(account),
        intro=intro,
        facts=[("Deposits now", dollars(has))],
        template="billing/require_deposit.html",
        context={"suggestion": suggestion},
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    deposit = get_object_or_404(Deposit, pk=pk)
    facts = [("Reason", deposit.get_reason_display()), ("Entered by", deposit.created_by)]
    actions = []
    if deposit.released_date:
        facts += [
            ("Released", f"{long_date(deposit.released_date)}. {deposit.release_reason}"),
            ("Credited", dollars(deposit.credited or ZERO)),
            ("Interest", dollars(deposit.interest or ZERO)),
        ]
    else:
        holding, policy = Holding(deposit, standing(deposit.account, clock.today())), policy_for(request)
        facts += [*_money(holding, policy), ("Outlook", outlook_text(holding, deposit.account.services.all(), policy))]
        actions = [link("Release it", "billing:deposit-release", pk)]
        if holding.unpaid:
            actions.insert(0, payment_link(deposit.account_id, deposit.entry_id))
    return record_page(request, title=str(deposit), back=back_to(deposit.account), facts=facts, actions=actions)


@requires(Duty.ADJUST)
def release(request: HttpRequest, pk: int) -> HttpResponse:
    deposit, today = get_object_or_404(Deposit, pk=pk), clock.today()

    def act(form: ReasonForm) -> HttpResponse:
        release_by_hand(deposit, form.cleaned_data["reason"], today, by=signed_in(request))
        return done(request, "The deposit is released.", deposit.account.get_absolute_url())

    return form_page(
        request,
        ReasonForm(**bound(request)),
        act,
        title="Release a deposit",
        submit="Release",
        back=Link(str(deposit), deposit.get_absolute_url()),
        intro="What is held is credited to the account, with any interest. What is unpaid is cancelled.",
        facts=[] if deposit.released_date else _money(Holding(deposit, standing(deposit.account, today)), Policy()),
    )


def _money(holding: Holding, policy: Policy) -> list[tuple[str, str]]:
    facts = [("Held", dollars(holding.held)), ("Unpaid", dollars(holding.unpaid))]
    try:
        for year in holding.interest(policy):
            earned = f"{dollars(year.amount)}: {count(year.days, 'day')} at {number(year.percent)}%"
            facts.append((f"Interest for {year.year}", earned))
    except MissingFigure as refusal:
        facts.append(("Interest", str(refusal)))
    return facts


urlpatterns = [
    path("accounts/<int:pk>/deposits/new/", require, name="require-deposit"),
    path("deposits/<int:pk>/", show, name="deposit"),
    path("deposits/<int:pk>/release/", release, name="deposit-release"),
]
