"""Rate check: type quantities, and see the lines that a bill would have."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse

from core import clock
from core.duties import Duty, requires
from core.forms import DateField, NumberField
from core.periods import month_of
from core.refusals import Refusal
from rates.models.policy import CityTax
from rates.models.schedules import Commodity, Schedule
from rates.policy import policy_for
from rates.pricing.attributes import LABELS
from rates.pricing.needs import quantities_read
from rates.pricing.rows import read_traits
from rates.pricing.values import Quantities
from rates.rate_check import check_rate
from rates.tariffs import RateBook


class CheckForm(forms.Form):
    """Asks only for what the chosen schedule's prices depend on."""

    schedule = forms.ModelChoiceField(Schedule.objects.all(), empty_label="Choose a schedule")
    start = DateField(label="From (the earlier read)")
    end = DateField(label="To (the later read)")

    def __init__(self, book: RateBook, chosen: Schedule | None, **options: Any) -> None:
        super().__init__(**options)
        self.fields["schedule"].widget.attrs |= {
            "hx-get": reverse("rates:check"),
            "hx-include": "closest form",
            "hx-vals": '{"choosing": "yes"}',
            "hx-target": "#check",
            "hx-select": "#check",
            "hx-swap": "outerHTML",
        }
        if chosen:
            read = quantities_read(book.tariff(chosen.pk))
            self.fields |= {name: field for name, field in _quantity_fields(chosen).items() if name in read}
            cities = sorted({tax.city for tax in CityTax.objects.all()})
            if cities and chosen.commodity in (Commodity.ELECTRIC, Commodity.LIGHTING):
                choices = [("", "None"), *zip(cities, cities, strict=True)]
                self.fields["city"] = forms.ChoiceField(label="Inside the limits of", choices=choices, required=False)

    def clean_traits(self) -> tuple[tuple[str, str], ...]:
        try:
            return tuple(sorted(read_traits(self.cleaned_data["traits"])))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def quantities(self) -> Quantities:
        names = self.fields.keys() - {"schedule", "start", "end", "city"}
        return Quantities(**{name: self.cleaned_data[name] for name in names if self.cleaned_data[name] is not None})


def _quantity_fields(schedule: Schedule) -> dict[str, forms.Field]:
    labels = {**LABELS, "usage": f"usage ({schedule.unit})"}
    fields: dict[str, forms.Field] = {
        name: NumberField(label=label[0].upper() + label[1:], required=False, min_value=0, max_digits=20)
        for name, label in labels.items()
    }
    for name in ("fixtures", "lots"):
        fields[name] = NumberField(label=fields[name].label, required=False, min_value=1, decimal_places=0, initial=1)
    return fields | {
        "meter_size": forms.CharField(required=False, max_length=40),
        "traits": forms.CharField(
            label="Traits of the service", required=False, help_text="Like “city limits = inside”, if any."
        ),
        "partial": forms.BooleanField(label="An opening or closing bill", required=False),
    }


@requires(Duty.VIEW)
def check(request: HttpRequest) -> HttpResponse:
    book, month, typed = RateBook(), month_of(clock.today()), request.GET.dict()
    chosen = next((each for each in Schedule.objects.all() if str(each.pk) == typed.get("schedule")), None)
    if "end" in typed and "choosing" not in typed:
        form = CheckForm(book, chosen, data=request.GET)
    else:
        form = CheckForm(book, chosen, initial={"start": month.start, "end": month.end, **typed})
    result = None
    if form.is_valid():
        asked = form.cleaned_data
        try:
            tariff, city = book.tariff(asked["schedule"].pk), asked.get("city", "")
            result = check_rate(tariff, asked["start"], asked["end"], form.quantities(), city, policy_for(request))
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
    return render(
        request, "rates/check.html", {"title": "Rate check", "form": form, "result": result, "schedule": chosen}
    )


urlpatterns = [path("check/", check, name="check")]
