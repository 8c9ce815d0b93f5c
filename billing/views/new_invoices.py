"""Raising an invoice by hand: for damage or work at cost, or for tampering."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from accounts.models.services import Service
from billing.books.funds import fund_choices
from billing.chart import GL
from billing.invoices import Item, raise_invoice, send_invoice
from billing.invoices.incidents import tampering_items
from core import clock
from core.duties import Duty, requires
from core.forms import DateField, DollarsField, NumberField, OnceField, TextField
from core.money import dollars, total
from core.pages import bound, done, form_page
from core.periods import Period
from core.refusals import Refusal

LINES = 6
TAMPERING_PAGE = "billing/payments/tampering.html"
CREDITED = (GL.FEE_REVENUE, GL.CONTRIBUTIONS, GL.SERVICE_REVENUE, GL.TAXES)


class InvoiceForm(forms.Form):
    once = OnceField()
    due_date = DateField(label="Due", required=False, help_text="Leave it blank for the usual time to pay.")
    note = TextField(label="Note to the customer", required=False)
    send = forms.BooleanField(label="Send it the way that bills go", initial=True, required=False)


class WorkForm(InvoiceForm):
    title = forms.CharField(label="What it is for", max_length=120, help_text="Such as “Damage to a meter box”.")

    def __init__(self, account: Account, **options: Any) -> None:
        super().__init__(**options)
        self.fields["fund"] = forms.ChoiceField(choices=fund_choices(account), required=False)
        for place in range(LINES):
            line = {
                "item": forms.CharField(max_length=200),
                "quantity": NumberField(min_value=Decimal("0.01"), max_digits=8, decimal_places=2),
                "price": DollarsField(),
                "books": forms.ChoiceField(choices=[(books.value, books.label) for books in CREDITED]),
            }
            for name, field in line.items():
                field.required = False
                field.label = f"{'Credited to' if name == 'books' else name.title()}, line {place + 1}"
                self.fields[f"{name}-{place}"] = field

    @property
    def lines(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}-{place}"] for name in ("item", "quantity", "price", "books")] for place in range(LINES)]

    def clean(self) -> None:
        self.items = []
        for line in [] if self.errors else self.lines:
            item, quantity, price, books = (self.cleaned_data[field.name] for field in line)
            if item and price:
                fund, credited = self.cleaned_data["fund"], GL(books or GL.FEE_REVENUE)
                self.items.append(Item(item, price, credited, fund, quantity or Decimal(1)))
            elif item or price or quantity:
                self.add_error(line[2 if item else 0].name, "A line needs both an item and a price.")


def _raise(request: HttpRequest, account: Account, title: str, items: list[Item], form: InvoiceForm) -> HttpResponse:
    typed, today = form.cleaned_data, clock.today()
    terms = {"key": f"form:{typed['once']}", "due_date": typed["due_date"], "note": typed["note"]}
    invoice = raise_invoice(account, title, items, today, **terms)
    if typed["send"]:
        send_invoice(invoice, today)
    return done(request, f"Invoiced {dollars(invoice.total)}.", invoice.get_absolute_url())


@requires(Duty.ADJUST)
def for_work(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)
    return form_page(
        request,
        WorkForm(account, **bound(request)),
        lambda form: _raise(request, account, form.cleaned_data["title"], form.items, form),
        title="Invoice damage or work at cost",
        submit="Raise the invoice",
        back=back_to(account),
        template="billing/payments/new_invoice.html",
    )


class TamperingForm(InvoiceForm):
    start = DateField(label="Diversion began, as best known")
    end = DateField(label="Diversion ended")
    usage = NumberField(min_value=0, max_digits=12, decimal_places=2, help_text="Enter 0 if none was diverted.")
    costs = DollarsField(label="Repairs and other costs", required=False)
    field_order = ("start", "end", "usage", "costs")

    def __init__(self, service: Service, **options: Any) -> None:
        super().__init__(**options)
        self.service = service
        self.items: list[Item] = []
        self.fields["usage"].label = f"Estimated diverted use, in {service.schedule.unit or 'the schedule’s unit'}"

    def clean(self) -> None:
        if self.errors:
            return
        typed = self.cleaned_data
        try:
            period = Period(typed["start"], typed["end"])
            self.items = tampering_items(self.service, period, typed["usage"], typed["costs"], clock.today())
        except Refusal as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))


@requires(Duty.ADJUST)
def for_tampering(request: HttpRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(Service, pk=pk)
    form = TamperingForm(service, **bound(request))
    about: dict[str, Any] = {
        "title": "Invoice tampering or diversion",
        "back": back_to(service.account),
        "intro": f"{service}.",
    }

    def act(form: TamperingForm) -> HttpResponse:
        if "raise" in request.POST:
            return _raise(request, service.account, f"Tampering at {service.premises.street}", form.items, form)
        lines = [item.as_line() for item in form.items]
        priced = {"form": form, "lines": lines, "total": total(line.amount for line in lines)}
        return render(request, TAMPERING_PAGE, {**about, **priced})

    return form_page(request, form, act, submit="", template=TAMPERING_PAGE, **about)


urlpatterns = [
    path("accounts/<int:pk>/invoice/", for_work, name="invoice-work"),
    path("services/<int:pk>/tampering/", for_tampering, name="invoice-tampering"),
]
