"""Batch entry. The hands stay on the keyboard: scan or type, then Enter."""

from datetime import date
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.models.customers import Account
from billing.cashiering import batches
from billing.cashiering.forms import AccountField, TenderForm
from billing.models.payments import Batch, BatchItem
from billing.scanline import BadScanline, parse_scanline
from billing.views.payments import PaymentTable, payment_rows
from core import clock
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import DateField, DollarsField, OnceField
from core.lists import DayColumn, MoneyColumn, NumberColumn, list_page
from core.menu import Link, link
from core.money import Money, dollars, money_sum
from core.pages import bound, done, form_page
from rates.policy import Policy, policy_for

# No account's number is as long as this, and a scanline that has lost a digit or two still is.
SCANNED_DIGITS = 20


class BatchTable(tables.Table):
    id = tables.Column("Batch", linkify=True)
    date = DayColumn("Received")
    label = tables.Column()
    control_total = MoneyColumn()
    entered = MoneyColumn()
    many = NumberColumn("Payments")
    created_by = tables.Column("Keyed by")
    posted_at = tables.DateTimeColumn(verbose_name="Posted", default="Not yet")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Batch.objects.annotate(entered=money_sum("items__received"), many=Count("items")).order_by("-id")
    actions = [link("Start a batch", "billing:start-batch", primary=True)]
    intro = "Mail and drop-box payments. Nothing reaches an account until the batch meets its control total."
    return list_page(request, BatchTable, rows, title="Payment batches", actions=actions, intro=intro)


class BatchForm(forms.ModelForm[Batch]):
    once = OnceField()
    control_total = DollarsField(help_text="The checks and cash, added up before you start.")
    date = DateField(label="Received")

    class Meta:
        model = Batch
        fields = ("control_total", "control_count", "date", "label")


@requires(Duty.CASHIER)
def control(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    today = clock.today()
    batch = get_object_or_404(Batch, pk=pk) if pk is not None else Batch(date=today)

    def act(form: BatchForm) -> HttpResponse:
        batch.key = batch.key or str(form.cleaned_data["once"])
        return redirect("billing:key-batch", batches.save_batch(batch, today).pk)

    title = f"Control figures of batch {pk}" if pk else "Start a batch"
    form = BatchForm(instance=batch, **bound(request))
    return form_page(request, form, act, title=title, submit="Key payments", back=link("Batches", "billing:batches"))


class StubField(AccountField):
    """An account's number, or a stub's scanline. After a scanline, `stub_amount` is what the stub asked for."""

    stub_amount: Money | None = None

    def find(self, number: str) -> Account:
        if sum(map(str.isdecimal, number)) < SCANNED_DIGITS:
            return super().find(number)
        try:
            stub = parse_scanline(number)
        except BadScanline as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if account := Account.objects.filter(pk=stub.account_id).first():
            self.stub_amount = stub.amount
            return account
        raise forms.ValidationError("That stub is for no account here.")


class ItemForm(TenderForm):
    def __init__(self, policy: Policy, today: date, **options: Any) -> None:
        super().__init__(policy, today, **options)
        self.stub = self.fields["account"] = StubField(label="Scanline or account number")
        self.fields["amount"].required = False
        self.fields["amount"].widget.attrs["placeholder"] = "As on the scanned stub"
        self.order_fields(["account", "amount", "reference"])

    def clean(self) -> None:
        if not self.errors and not self.cleaned_data["amount"]:
            if self.stub.stub_amount:
                self.cleaned_data["amount"] = sum(self.gifts.values(), self.stub.stub_amount)
            else:
                self.add_error("amount", "Enter the amount.")


@requires(Duty.CASHIER)
def key(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    if batch.posted_at:
        return redirect(batch)

    def act(form: ItemForm) -> HttpResponse:
        typed = form.cleaned_data
        item = BatchItem(key=str(typed["once"]), batch=batch, account=typed["account"], received=typed["amount"])
        item.method, item.reference = typed["method"], typed["reference"]
        batches.add_item(item, form.gifts)
        return redirect("billing:key-batch", pk)

    actions = [link("Control figures", "billing:batch-control", pk), link("Discard", "billing:discard-batch", pk)]
    return form_page(
        request,
        ItemForm(policy_for(request), batch.date, **bound(request)),
        act,
        title=f"{batch}, received {long_date(batch.date)}",
        submit="Add",
        back=link("Batches", "billing:batches"),
        template="billing/payments/key_batch.html",
        context={
            "batch": batch,
            "progress": batches.progress(batch),
            "items": batch.items.select_related("account__customer").reverse(),
            "actions": actions,
        },
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponseBase:
    batch = get_object_or_404(Batch, pk=pk)
    done_so_far = batches.progress(batch)
    state = "Posted" if batch.posted_at else "Keyed so far, and not yet posted"
    return list_page(
        request,
        PaymentTable,
        payment_rows(batch.payments.all()).reverse(),
        title=f"{batch}, received {long_date(batch.date)}",
        back=link("Batches", "billing:batches"),
        intro=f"{state}: {count(done_so_far.items, 'payment')}, {dollars(done_so_far.entered)}.",
        actions=[] if batch.posted_at else [link("Go on keying", "billing:key-batch", pk, primary=True)],
        empty="Its payments show here once it is posted.",
    )


@requires(Duty.CASHIER)
@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(BatchItem, pk=pk)
    batches.remove_item(item)
    return done(request, f"Removed {item}.", reverse("billing:key-batch", args=[item.batch_id]))


@requires(Duty.CASHIER)
@require_POST
def post(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batches.post_batch(get_object_or_404(Batch, pk=pk), clock.today())
    return done(request, f"Posted {dollars(batch.control_total)}.", batch.get_absolute_url())


@requires(Duty.CASHIER)
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)

    def act(form: forms.Form) -> HttpResponse:
        batches.discard_batch(batch)
        return done(request, f"Batch {pk} is discarded.", reverse("billing:batches"))

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title=f"Discard batch {pk}",
        submit="Discard it",
        back=Link(str(batch), batch.get_absolute_url()),
        intro="None of its payments has reached an account, and none will.",
    )


urlpatterns = [
    path("batches/", index, name="batches"),
    path("batches/new/", control, name="start-batch"),
    path("batches/<int:pk>/", show, name="batch"),
    path("batches/<int:pk>/control/", control, name="batch-control"),
    path("batches/<int:pk>/key/", key, name="key-batch"),
    path("batches/<int:pk>/post/", post, name="post-batch"),
    path("batches/<int:pk>/discard/", discard, name="discard-batch"),
    path("batches/items/<int:pk>/remove/", remove, name="remove-batch-item"),
]
