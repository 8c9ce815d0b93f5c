"""Auto Pay on one account: joining, leaving, and reviewing a held draft."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.views.decorators.debug import sensitive_post_parameters

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.autopay.drafts import NotHeld, planned_for, review_draft
from billing.autopay.enrollment import bank_account_number, end_enrollment, enroll, enrollment_of, routing_number
from billing.models.autopay import AutoPay, Means
from billing.models.bills import Bill
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DollarsField, TextField
from core.menu import Link, link
from core.money import ZERO, dollars
from core.pages import Facts, bound, done, form_page, record_page


class CheckedField(forms.CharField):
    """A secret number, which the browser is asked not to remember."""

    def __init__(self, parse: Callable[[str], str], **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"autocomplete": "off"}), **options)
        self.parse = parse

    def clean(self, value: Any) -> str:
        try:
            return self.parse(super().clean(value))
        except ValueError as fault:
            raise forms.ValidationError(str(fault)) from None


class EnrollmentForm(forms.Form):
    most = DollarsField(
        label="Most to draft for one bill", required=False, help_text="If the customer sets a limit, more is held."
    )
    authorized = forms.BooleanField(label="We have the customer’s signed authorization")


class BankForm(EnrollmentForm):
    holder_name = forms.CharField(label="Name on the bank account", max_length=120)
    routing = CheckedField(routing_number, label="Routing number")
    bank_account = CheckedField(bank_account_number, label="Bank account number")
    again = CheckedField(bank_account_number, label="Bank account number, again")
    is_savings = forms.BooleanField(label="It is a savings account", required=False)
    is_corporate = forms.BooleanField(label="It is a business’s account", required=False)
    field_order = ("holder_name", "routing", "bank_account", "again", "is_savings", "is_corporate")

    def clean(self) -> None:
        if not self.errors and self.cleaned_data.pop("again") != self.cleaned_data["bank_account"]:
            self.add_error("again", "The two numbers differ.")


class CardForm(EnrollmentForm):
    processor_reference = forms.CharField(
        label="The processor’s reference", max_length=60, help_text="Its ID for the customer. Never the card’s number."
    )
    field_order = ("processor_reference",)


def _facts(auto_pay: AutoPay | None) -> Facts:
    if auto_pay is None:
        yield "Auto Pay", "Not enrolled"
        return
    yield "Pays from", str(auto_pay).capitalize()
    yield "Since", long_date(auto_pay.start_date)
    yield "Most to draft for one bill", dollars(auto_pay.most) if auto_pay.most else "No limit set"
    for draft in auto_pay.drafts.select_related("file", "payment").filter(withdrawn=False).reverse()[:3]:
        yield str(draft), Link(long_date(draft.file.date), (draft.payment or draft.file).get_absolute_url())


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    auto_pay = enrollment_of(account)
    actions = [
        link("Pay from a bank account", "billing:auto-pay-bank", pk, primary=not auto_pay),
        link("Pay by card", "billing:auto-pay-card", pk),
        *([link("Stop Auto Pay", "billing:stop-auto-pay", pk)] if auto_pay else []),
    ]
    return record_page(request, title="Auto Pay", back=back_to(account), facts=_facts(auto_pay), actions=actions)


@requires(Duty.SERVE)
@sensitive_post_parameters()
def join(request: HttpRequest, pk: int, means: Means) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: EnrollmentForm) -> HttpResponse:
        details = {name: value for name, value in form.cleaned_data.items() if name != "authorized"}
        auto_pay = enroll(AutoPay(account=account, means=means, **details), clock.today())
        return done(request, f"Bills will be paid from {auto_pay}.", account.get_absolute_url())

    initial = {"holder_name": account.customer.name, "is_corporate": account.customer.is_business}
    return form_page(
        request,
        (BankForm if means == Means.BANK else CardForm)(initial=initial, **bound(request)),
        act,
        title=f"Auto Pay by {means.label.lower()}",
        submit="Start Auto Pay",
        back=back_to(account),
        intro="It starts with any bill that is due from today on. The customer is sent the terms.",
        facts=_facts(enrollment_of(account)),
    )


class StopForm(forms.Form):
    reason = forms.CharField(
        max_length=200, initial="You asked us to stop.", help_text="The customer’s letter gives it."
    )


@requires(Duty.SERVE)
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: StopForm) -> HttpResponse:
        end_enrollment(account, clock.today(), form.cleaned_data["reason"])
        return done(request, "Auto Pay has stopped.", account.get_absolute_url())

    return form_page(
        request,
        StopForm(**bound(request)),
        act,
        title="Stop Auto Pay",
        submit="Stop it",
        back=back_to(account),
        intro="The bank details are erased. A draft that has already gone to the bank stands.",
        facts=_facts(enrollment_of(account)),
    )


class ReviewForm(forms.Form):
    most = DollarsField(
        label="Draft up to", least=ZERO.amount, help_text="Enter 0 to leave it for the customer to pay."
    )
    note = TextField(help_text="What you checked, or what the customer said.")


@requires(Duty.KEEP_BOOKS)
def review(request: HttpRequest, pk: int) -> HttpResponse:
    bill, today = get_object_or_404(Bill, pk=pk), clock.today()
    planned = planned_for(bill, today)
    if planned is None:
        raise NotHeld("This bill is not waiting to be drafted. It may have been paid, drafted or corrected.")

    def act(form: ReviewForm) -> HttpResponse:
        return done(request, f"{review_draft(bill, today=today, **form.cleaned_data)}.", reverse("billing:drafts"))

    return form_page(
        request,
        ReviewForm(initial={"most": planned.amount}, **bound(request)),
        act,
        title=f"Review a draft of {dollars(planned.amount)}",
        submit="Record the review",
        back=link("Auto Pay", "billing:drafts"),
        intro=planned.hold,
        facts=[
            ("Account", back_to(bill.account)),
            ("Bill", Link(str(bill), bill.get_absolute_url())),
            ("Due", long_date(bill.due_date)),
            ("Pays from", str(planned.auto_pay).capitalize()),
        ],
    )


urlpatterns = [
    path("accounts/<int:pk>/auto-pay/", show, name="auto-pay"),
    path("accounts/<int:pk>/auto-pay/bank/", join, {"means": Means.BANK}, name="auto-pay-bank"),
    path("accounts/<int:pk>/auto-pay/card/", join, {"means": Means.CARD}, name="auto-pay-card"),
    path("accounts/<int:pk>/auto-pay/stop/", stop, name="stop-auto-pay"),
    path("auto-pay/bills/<int:pk>/review/", review, name="review-draft"),
]
