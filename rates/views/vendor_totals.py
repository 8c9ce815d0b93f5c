from datetime import date
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils.html import format_html

from core import clock
from core.duties import Duty, requires
from core.forms import DollarsField, NumberField
from core.lists import MoneyColumn, NumberColumn, list_page
from core.menu import link
from core.money import ZERO, dollars
from core.pages import bound, form_page
from core.periods import add_months
from rates.models.schedules import Schedule
from rates.models.vendor_totals import VendorTotal
from rates.vendor_totals import record_vendor_total

TITLE = "Vehicle charging"


class TotalTable(tables.Table):
    month = tables.DateColumn("F Y")
    schedule = tables.Column()
    sessions = NumberColumn()
    usage = NumberColumn("kWh")
    charged = MoneyColumn("Vendor charged")
    by_tariff = MoneyColumn("By the tariff")
    difference = MoneyColumn(orderable=False)
    agrees = tables.Column("Check", orderable=False)
    note = tables.Column()

    def render_agrees(self, value: bool) -> str:
        return format_html('<span class="tag {}">{}</span>', *(("good", "Agrees") if value else ("bad", "Differs")))

    def value_agrees(self, value: bool) -> str:
        return "agrees" if value else "differs"


class TotalForm(forms.Form):
    schedule = forms.ModelChoiceField(Schedule.objects.filter(vendor_billed=True), empty_label=None)
    month = forms.TypedChoiceField(coerce=date.fromisoformat, help_text="Choose a month again to correct it.")
    sessions = forms.IntegerField(label="Charging sessions", min_value=0, max_value=10**8)
    usage = NumberField(label="Energy (kWh)", min_value=0, max_digits=13, decimal_places=4)
    charged = DollarsField(label="Charged to drivers", least=ZERO.amount, help_text="Before the vendor's own fees.")
    note = forms.CharField(max_length=200, required=False)

    def __init__(self, today: date, **options: Any) -> None:
        super().__init__(**options)
        months = [add_months(today.replace(day=1), -back) for back in range(1, 37)]
        field = self.fields["month"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(month.isoformat(), f"{month:%B %Y}") for month in months]


@requires(Duty.VIEW)
def totals(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        TotalTable,
        VendorTotal.objects.select_related("schedule"),
        title=TITLE,
        intro="A vendor takes drivers' payments. Its monthly totals are checked here against the tariff.",
        actions=[link("Record a month", "rates:vendor-total-add", primary=True)],
        empty="No month has been recorded.",
    )


@requires(Duty.BILL)
def add(request: HttpRequest) -> HttpResponse:
    back = link(TITLE, "rates:vendor-totals")

    def record(form: TotalForm) -> HttpResponse:
        total = record_vendor_total(**form.cleaned_data, today=clock.today())
        if total.agrees:
            messages.success(request, f"{total.month:%B %Y} agrees with the tariff.")
        else:
            messages.warning(
                request,
                f"The vendor charged {dollars(total.charged)}, but the tariff gives {dollars(total.by_tariff)}.",
            )
        return redirect(back.url)

    form = TotalForm(clock.today(), **bound(request))
    return form_page(request, form, record, title="Record a month of charging", submit="Record and check", back=back)


urlpatterns = [
    path("charging/", totals, name="vendor-totals"),
    path("charging/record/", add, name="vendor-total-add"),
]
