"""Adjusting an account, and charging or waiving a fee by hand."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.adjustments import LIMIT, adjust, waivable_fees, waive_fee
from billing.balances import standing
from billing.books.funds import fund_choices
from billing.fees import charge_by_hand
from billing.models.credits import Adjustment
from billing.models.ledger import LedgerEntry
from core import clock
from core.duties import Duty, requires
from core.figures import short_date
from core.forms import DollarsField, OnceField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, day_filter, list_page
from core.money import dollars
from core.pages import bound, done, form_page
from core.staff import signed_in
from rates.models.policy import Fee
from rates.policy import policy_for


class AdjustmentForm(forms.Form):
    once = OnceField()
    sign = forms.TypedChoiceField(
        label="Kind",
        choices=[(-1, "Credit: the customer owes less"), (1, "Charge: the customer owes more")],
        coerce=int,
        initial=-1,
        widget=forms.RadioSelect,
    )
    amount = DollarsField()
    description = forms.CharField(label="Wording on the bill", max_length=120)
    reason = TextField(help_text="For the record. The customer does not see it.")

    def __init__(self, account: Account, **options: Any) -> None:
        super().__init__(**options)
        if len(funds := fund_choices(account)) > 2:
            self.fields["fund"] = forms.ChoiceField(choices=funds, required=False)


class FeeChoice(forms.ModelChoiceField[LedgerEntry]):
    def label_from_instance(self, fee: LedgerEntry) -> str:
        return f"{short_date(fee.date)}: {fee}"


class WaiverForm(forms.Form):
    once = OnceField()

    def __init__(self, account: Account, **options: Any) -> None:
        super().__init__(**options)
        self.fields["fee"] = FeeChoice(waivable_fees(account), empty_label="Choose a fee")
        self.fields["reason"] = TextField()


class FeeForm(forms.Form):
    once = OnceField()
    cost = DollarsField(required=False, help_text="Only for a fee that is charged at cost.")
    reason = TextField()

    def __init__(self, fees: list[Fee], **options: Any) -> None:
        super().__init__(**options)
        offered = [
            (fee.code, f"{fee.name}: {dollars(fee.amount) if fee.amount else 'at cost'}")
            for fee in sorted(fees, key=lambda fee: fee.name)
            if fee.amount or fee.at_cost
        ]
        self.fields["code"] = forms.ChoiceField(label="Fee", choices=[("", "Choose a fee"), *offered])
        self.order_fields(["code"])


def _about(request: HttpRequest, account: Account) -> dict[str, Any]:
    today = clock.today()
    limit = dollars(policy_for(request).get(LIMIT, today))
    return {
        "back": back_to(account),
        "facts": [("Balance", dollars(standing(account, today).balance))],
        "intro": f"Above {limit} in a month, or on a staff member’s account, a second person approves it first.",
    }


def _outcome(request: HttpRequest, adjustment: Adjustment) -> HttpResponse:
    if adjustment.approval:
        message = f"It waits for a second person’s approval. {adjustment.approval.grounds}"
    else:
        message = f"Posted. {adjustment}."
    return done(request, message, adjustment.account.get_absolute_url())


@requires(Duty.ADJUST)
def new(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: AdjustmentForm) -> HttpResponse:
        typed = dict(form.cleaned_data)
        amount, key = typed.pop("amount") * typed.pop("sign"), f"form:{typed.pop('once')}"
        return _outcome(request, adjust(account, amount, clock.today(), by=signed_in(request), key=key, **typed))

    form = AdjustmentForm(account, **bound(request))
    return form_page(request, form, act, title="Adjust the account", submit="Adjust it", **_about(request, account))


@requires(Duty.ADJUST)
def waive(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: WaiverForm) -> HttpResponse:
        typed = form.cleaned_data
        by, key = signed_in(request), f"form:{typed['once']}"
        return _outcome(request, waive_fee(typed["fee"], clock.today(), reason=typed["reason"], by=by, key=key))

    form = WaiverForm(account, **bound(request))
    return form_page(request, form, act, title="Waive a fee", submit="Waive it", **_about(request, account))


@requires(Duty.ADJUST)
def charge(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()

    def act(form: FeeForm) -> HttpResponse:
        typed = dict(form.cleaned_data)
        fee = charge_by_hand(account.pk, on=today, key=f"fee-form:{typed.pop('once')}", **typed)
        return done(request, f"Charged: {fee}.", account.get_absolute_url())

    return form_page(
        request,
        FeeForm(policy_for(request).fees(today), **bound(request)),
        act,
        title="Charge a fee",
        submit="Charge it",
        back=back_to(account),
        intro="It falls due with the next bill.",
    )


class AdjustmentTable(tables.Table):
    date = DayColumn("Asked")
    account = tables.Column(linkify=True, order_by="account__number")
    description = tables.Column("Wording on the bill")
    amount = MoneyColumn()
    reason = tables.Column()
    created_by = tables.Column("Asked by")
    status = tables.Column(orderable=False)
    decided_by = tables.Column("Decided by", accessor="approval__decided_by")


class AdjustmentFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "description", "reason", "created_by")
    start = day_filter("date", "gte", "From")
    end = day_filter("date", "lte", "Through")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Adjustment.objects.select_related("account__customer", "approval__decided_by")
    return list_page(request, AdjustmentTable, rows, title="Adjustments", filters=AdjustmentFilter)


urlpatterns = [
    path("accounts/<int:pk>/adjust/", new, name="adjust"),
    path("accounts/<int:pk>/charge-fee/", charge, name="charge-fee"),
    path("accounts/<int:pk>/waive-fee/", waive, name="waive-fee"),
    path("adjustments/", index, name="adjustments"),
]
