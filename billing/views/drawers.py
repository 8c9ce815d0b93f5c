"""A cashier's drawer: opening it, what is in it, and counting it."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from billing.cashiering.drawers import close_drawer, open_drawer, over_or_short, takings
from billing.models.payments import COUNTER_METHODS, Drawer
from billing.views.payments import PaymentTable, payment_rows
from core import clock
from core.duties import Duty, requires
from core.forms import DollarsField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, day_filter, list_page
from core.menu import Link, link
from core.money import ZERO, dollars, money_sum, total
from core.pages import bound, done, form_page
from core.staff import signed_in


class DrawerTable(tables.Table):
    date = DayColumn(linkify=lambda record: record.get_absolute_url())
    cashier = tables.Column()
    closed_at = tables.DateTimeColumn(verbose_name="Closed", default="Open")
    counted = MoneyColumn("Takings counted")
    over = MoneyColumn("Over or short")


class DrawerFilter(django_filters.FilterSet):
    q = SearchFilter("cashier", label="Cashier")
    start = day_filter("date", "gte", "From")
    end = day_filter("date", "lte", "Through")


def _mine(request: HttpRequest) -> Drawer | None:
    return Drawer.objects.filter(cashier=signed_in(request).username, date=clock.today(), closed_at=None).first()


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Drawer.objects.annotate(
        counted=money_sum("counts__counted"), over=money_sum(F("counts__counted") - F("counts__expected"))
    ).order_by("-date", "-id")
    if mine := _mine(request):
        action = Link("My drawer", mine.get_absolute_url(), primary=True)
    else:
        action = link("Open my drawer", "billing:open-drawer", primary=True)
    intro = "Each cashier has a drawer for the day. The first payment opens it, if it has not been opened here."
    return list_page(request, DrawerTable, rows, title="Drawers", filters=DrawerFilter, actions=[action], intro=intro)


class OpeningForm(forms.Form):
    starting_cash = DollarsField(least=ZERO.amount, help_text="What is in the drawer for making change.")


@requires(Duty.CASHIER)
def opening(request: HttpRequest) -> HttpResponse:
    def act(form: OpeningForm) -> HttpResponse:
        drawer = open_drawer(form.cleaned_data["starting_cash"], clock.today())
        return done(request, f"Your drawer is open, with {dollars(drawer.opening_cash)}.", drawer.get_absolute_url())

    last = Drawer.objects.filter(cashier=signed_in(request).username).first()
    form = OpeningForm(initial={"starting_cash": last and last.opening_cash}, **bound(request))
    return form_page(
        request, form, act, title="Open my drawer", submit="Open it", back=link("Drawers", "billing:drawers")
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponseBase:
    drawer = get_object_or_404(Drawer, pk=pk)
    actions = [] if drawer.closed_at else [link("Count and close", "billing:close-drawer", pk, primary=True)]
    if drawer == _mine(request):
        actions.append(link("Set the starting cash", "billing:open-drawer"))
    taken = takings(drawer)
    return list_page(
        request,
        PaymentTable,
        payment_rows(drawer.payments.all()),
        title=str(drawer),
        back=link("Drawers", "billing:drawers"),
        actions=actions,
        empty="No payments yet.",
        template="billing/payments/drawer.html",
        context={
            "drawer": drawer,
            "takings": [(method.label, amount) for method, amount in taken.items()],
            "taken": total(taken.values()),
            "counts": [(count, over_or_short(count.over)) for count in drawer.counts.all()],
        },
    )


class CountForm(forms.Form):
    def __init__(self, drawer: Drawer, **options: Any) -> None:
        super().__init__(**options)
        self.methods = {method.name.lower(): method for method in [*COUNTER_METHODS, *takings(drawer)]}
        for name, method in self.methods.items():
            self.fields[name] = DollarsField(label=method.label, least=ZERO.amount, required=False)
        self.fields["cash"].help_text = f"All of it, with the {dollars(drawer.opening_cash)} of starting cash."
        self.fields["card"].help_text = "The terminal’s total."
        self.fields["note"] = TextField(required=False, help_text="Needed if the count does not agree.")
        self.order_fields(["cash"])


@requires(Duty.CASHIER)
def close(request: HttpRequest, pk: int) -> HttpResponse:
    drawer = get_object_or_404(Drawer, pk=pk)

    def act(form: CountForm) -> HttpResponse:
        counted = {method: form.cleaned_data[name] or ZERO for name, method in form.methods.items()}
        closed = close_drawer(drawer, counted, form.cleaned_data["note"], clock.today(), by=signed_in(request))
        outcome = over_or_short(total(count.over for count in closed.counts.all()))
        return done(request, f"The drawer is closed. {outcome}.", drawer.get_absolute_url())

    return form_page(
        request,
        CountForm(drawer, **bound(request)),
        act,
        title="Count and close",
        submit="Close the drawer",
        back=Link(str(drawer), drawer.get_absolute_url()),
        intro="Enter what you count of each tender.",
    )


urlpatterns = [
    path("drawers/", index, name="drawers"),
    path("drawers/open/", opening, name="open-drawer"),
    path("drawers/<int:pk>/", show, name="drawer"),
    path("drawers/<int:pk>/close/", close, name="close-drawer"),
]
