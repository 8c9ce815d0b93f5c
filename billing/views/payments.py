"""Taking a payment, looking one up, and undoing it."""

import io
from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from billing.aging import Standing
from billing.balances import standing
from billing.cashiering.forms import AccountField, TenderForm
from billing.cashiering.receipts import balance_after, receipt_pdf
from billing.cashiering.reversals import move_payment, return_payment, void_payment
from billing.models.ledger import EntryKind
from billing.models.payments import Method, Payment, PaymentReversal, ReturnCause, Undoing, received_column
from billing.payments import left_for_account, take_payment
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, short_date
from core.forms import DollarsField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, day_filter, list_page
from core.menu import Link, link
from core.money import ZERO, dollars, money_sum
from core.pages import Facts, bound, done, form_page, record_page
from core.staff import signed_in
from rates.policy import Policy, policy_for

# A payment may be aimed at one of these. Any other goes to the oldest debt.
AIMABLE = (EntryKind.INVOICE, EntryKind.DEPOSIT, EntryKind.FEE)


class PaymentForm(TenderForm):
    tendered = DollarsField(label="Cash handed over", required=False, help_text="To work out the change.")
    payer = forms.CharField(label="Payer, if not the account’s holder", max_length=120, required=False)

    def __init__(self, owed: Standing, policy: Policy, **options: Any) -> None:
        super().__init__(policy, owed.on, **options)
        aims = [
            (debt.entry_id, f"{debt.description}, {short_date(debt.date)}: {dollars(debt.unpaid)}")
            for debt in owed.debts
            if debt.kind in AIMABLE and not debt.bill_id
        ]
        if aims:
            choices = [("", "The oldest debt first"), *aims]
            self.fields["settles"] = forms.ChoiceField(label="Apply to", choices=choices, required=False)


@requires(Duty.CASHIER)
def take(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()
    owed = standing(account, today)
    aimed = next((debt for debt in owed.debts if str(debt.entry_id) == request.GET.get("for")), None)
    initial = {"amount": aimed.unpaid, "settles": aimed.entry_id} if aimed else {}
    form = PaymentForm(owed, policy_for(request), initial=initial, **bound(request))
    # The first click may have paid off the very charge that the second one names.
    if first := Payment.objects.filter(key=f"counter:{request.POST.get('once')}", account=account).first():
        return _taken(request, first)

    def act(form: PaymentForm) -> HttpResponse:
        typed = form.cleaned_data
        payment = Payment(
            key=f"counter:{typed['once']}",
            account=account,
            date=today,
            amount=left_for_account(typed["amount"], form.gifts),
            **{name: typed[name] for name in ("method", "reference", "payer", "tendered")},
        )
        settles = account.entries.get(pk=typed["settles"]) if typed.get("settles") else None
        return _taken(request, take_payment(payment, today, settles=settles, gifts=form.gifts))

    return form_page(
        request,
        form,
        act,
        title="Take a payment",
        submit="Take the payment",
        back=back_to(account),
        template="billing/payments/take.html",
        context={"standing": owed, "last": account.payments.standing().order_by("date", "id").last()},
    )


def _taken(request: HttpRequest, payment: Payment) -> HttpResponse:
    change = f" Give {dollars(payment.change_given)} in change." if payment.change_given else ""
    return done(request, f"Took {dollars(payment.received)}.{change}", payment.get_absolute_url())


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    undone = PaymentReversal.objects.filter(payment=payment).first()
    actions = [link("Print the receipt", "billing:receipt", pk, primary=True)]
    if not undone:
        if payment.method != Method.CASH:
            actions.append(link("Returned by the bank", "billing:return-payment", pk))
        actions += [
            link("Move to another account", "billing:move-payment", pk),
            link("Void", "billing:void-payment", pk),
        ]
    return record_page(
        request,
        title=f"Payment of {dollars(payment.received)}",
        back=back_to(payment.account),
        facts=[*_facts(payment), *_trail(payment)],
        actions=actions,
        template="billing/payments/payment.html",
        context={"reversal": undone},
    )


def _facts(payment: Payment) -> Facts:
    yield "Receipt number", str(payment.pk)
    yield "Date", long_date(payment.date)
    yield "Paid by", f"{payment.get_method_display()} {payment.reference}"
    if payment.payer:
        yield "Payer", payment.payer
    yield "To the account", dollars(payment.amount)
    yield from ((gift.label, dollars(gift.amount)) for gift in payment.gifts.all())


def _trail(payment: Payment) -> Facts:
    if payment.entry.settles:
        yield "Applied to", payment.entry.settles.description
    if payment.change_given:
        yield "Change given", dollars(payment.change_given)
    yield "Balance after it", dollars(balance_after(payment))
    yield "Recorded by", payment.created_by
    for name, source in (("Drawer", payment.drawer), ("Batch", payment.batch)):
        if source:
            yield name, str(source)
    if moved := PaymentReversal.objects.filter(moved_to=payment).first():
        yield "Moved from", Link(str(moved.payment.account), moved.payment.get_absolute_url())


@requires(Duty.VIEW)
def receipt(request: HttpRequest, pk: int) -> FileResponse:
    return FileResponse(io.BytesIO(receipt_pdf(get_object_or_404(Payment, pk=pk))), filename=f"receipt-{pk}.pdf")


class ReturnForm(forms.Form):
    cause = forms.ChoiceField(label="The bank’s reason", choices=ReturnCause.choices)
    reason = TextField(label="Note", required=False)


class MoveForm(forms.Form):
    account = AccountField(label="Number of the right account")
    reason = TextField()


class VoidForm(forms.Form):
    reason = TextField()


def _about(payment: Payment) -> dict[str, Any]:
    back = Link(f"Payment of {payment}", payment.get_absolute_url())
    return {"back": back, "facts": [("Account", back_to(payment.account)), *_facts(payment)]}


@requires(Duty.CASHIER)
def returned(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)

    def act(form: ReturnForm) -> HttpResponse:
        fee = return_payment(payment, clock.today(), **form.cleaned_data).fee
        charged = f"A fee of {dollars(fee.amount)} was added" if fee else "No fee applies"
        return done(
            request, f"The payment is reversed. {charged}, and a letter is on its way.", payment.get_absolute_url()
        )

    intro = "The debt comes back with its first due date. The fee is added if policy charges one for this cause."
    form = ReturnForm(**bound(request))
    return form_page(request, form, act, title="Returned payment", submit="Reverse it", intro=intro, **_about(payment))


@requires(Duty.CASHIER)
def move(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)

    def act(form: MoveForm) -> HttpResponse:
        to, reason = form.cleaned_data["account"], form.cleaned_data["reason"]
        moved = move_payment(payment, to, clock.today(), reason=reason, by=signed_in(request))
        return done(request, f"The payment is now on account {to}.", moved.get_absolute_url())

    intro = "It keeps its date, unless that month is closed. A late fee that the mistake caused is waived separately."
    form = MoveForm(**bound(request))
    return form_page(request, form, act, title="Move a payment", submit="Move it", intro=intro, **_about(payment))


@requires(Duty.APPROVE)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)

    def act(form: VoidForm) -> HttpResponse:
        void_payment(payment, clock.today(), reason=form.cleaned_data["reason"], by=signed_in(request))
        return done(request, "The payment is void.", payment.get_absolute_url())

    intro = "For a payment that was entered twice or for the wrong amount. There is no fee."
    form = VoidForm(**bound(request))
    return form_page(request, form, act, title="Void a payment", submit="Void it", intro=intro, **_about(payment))


class PaymentTable(tables.Table):
    date = DayColumn(linkify=lambda record: record.get_absolute_url())
    id = tables.Column("Receipt")
    account = tables.Column(linkify=True, order_by="account__number")
    method = tables.Column("Paid by")
    reference = tables.Column(default="")
    whole = MoneyColumn("Received")
    created_by = tables.Column("Recorded by")
    status = tables.Column("Undone", accessor="reversal__kind", default="")


class PaymentFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "reference", "payer", "created_by")
    start = day_filter("date", "gte", "From")
    end = day_filter("date", "lte", "Through")
    method = django_filters.ChoiceFilter(label="Paid by", choices=Method.choices, empty_label="Any")
    undone = django_filters.ChoiceFilter("reversal__kind", label="Undone", choices=Undoing.choices, empty_label="All")


def payment_rows(payments: QuerySet[Payment]) -> QuerySet[Payment]:
    rows = payments.select_related("account__customer", "reversal").annotate(whole=received_column())
    return rows.order_by("-date", "-id")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    shown = PaymentFilter(request.GET, queryset=Payment.objects.standing()).qs
    received = shown.aggregate(sum=money_sum(received_column()))["sum"] if request.GET else ZERO
    return list_page(
        request,
        PaymentTable,
        payment_rows(Payment.objects.all()),
        title="Payments",
        filters=PaymentFilter,
        actions=[_for_day(request, clock.today())],
        intro=f"These come to {dollars(received)}, leaving out any that were undone." if received else "",
        empty="No payments match.",
    )


def _for_day(request: HttpRequest, day: date) -> Link:
    return Link("Today’s", f"{request.path}?start={day}&end={day}")


urlpatterns = [
    path("accounts/<int:pk>/pay/", take, name="take-payment"),
    path("payments/", index, name="payments"),
    path("payments/<int:pk>/", show, name="payment"),
    path("payments/<int:pk>/receipt/", receipt, name="receipt"),
    path("payments/<int:pk>/returned/", returned, name="return-payment"),
    path("payments/<int:pk>/move/", move, name="move-payment"),
    path("payments/<int:pk>/void/", void, name="void-payment"),
]
