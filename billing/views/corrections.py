"""Cancel and rebill: choose, see the difference, post."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path

from accounts.desk import back_to
from billing.corrections import Request, cancel_and_rebill, difference_of, later_bills, preview
from billing.models.bills import Bill
from billing.models.corrections import Cause
from billing.models.water_credits import STANDING, LeakAdjustment
from billing.rebilling import Changes
from core import clock
from core.duties import Duty, may, requires
from core.figures import count, long_date
from core.forms import DollarsField, TextField
from core.menu import link
from core.money import dollars
from core.pages import bound, done, form_page
from core.staff import signed_in
from rates.models.schedules import Schedule


class RebillForm(forms.Form):
    present_details = forms.BooleanField(
        required=False,
        label="Use the services' present details",
        help_text="Meter size, number of lights, lots and the like. Otherwise those on the bill are used.",
    )
    last_bill = forms.ModelChoiceField(
        Bill.objects.none(),
        required=False,
        label="Apply the schedule and details through",
        empty_label="This bill only",
    )
    cause = forms.ChoiceField(choices=Cause.choices)
    reason = TextField(label="What went wrong", help_text="The customer's letter quotes this.")
    waive = forms.BooleanField(required=False, label="Waive the underbilling")
    # The difference that was last shown.
    difference = DollarsField(least=None, required=False, widget=forms.HiddenInput)

    def __init__(self, bill: Bill, *, may_waive: bool, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.bill, self.parts = bill, list(bill.services.all())
        for part in self.parts:
            self.fields[f"schedule_{part.service_id}"] = forms.ModelChoiceField(
                Schedule.objects.filter(commodity=part.commodity, unit=part.unit),
                initial=part.schedule_id,
                empty_label=None,
                label=f"Schedule for {part.commodity} at {part.address}",
            )
        self.order_fields([f"schedule_{part.service_id}" for part in self.parts])
        if later := later_bills(bill):
            last_bill: Any = self.fields["last_bill"]
            last_bill.queryset = Bill.objects.filter(pk__in=[each.pk for each in later]).order_by("month", "id")
            last_bill.label_from_instance = lambda each: f"The bill for {each.month:%B %Y}"
        else:
            del self.fields["last_bill"]
        if not may_waive:
            del self.fields["waive"]

    def request(self) -> Request:
        given = self.cleaned_data
        chosen = {part: given[f"schedule_{part.service_id}"] for part in self.parts}
        moved = {part.service_id: schedule for part, schedule in chosen.items() if schedule.pk != part.schedule_id}
        return Request(
            bill=self.bill,
            changes=Changes(moved, given["present_details"]),
            last_bill=given.get("last_bill"),
            cause=Cause(given["cause"]),
            reason=given["reason"],
            waive=given.get("waive", False),
        )


@requires(Duty.BILL)
def rebill(request: HttpRequest, pk: int) -> HttpResponse:
    bill, today = get_object_or_404(Bill.objects.select_related("account__customer"), pk=pk), clock.today()
    title = f"Cancel and rebill the bill of {long_date(bill.date)}"
    back = link("The bill", "billing:bill", pk)

    def act(form: RebillForm) -> HttpResponse:
        shown = form.cleaned_data["difference"]
        if "post" not in request.POST or shown is None:
            rebilled = preview(form.request(), today)
            cancelled = [each.cancelled for each in rebilled]
            leaks = LeakAdjustment.objects.filter(billed__bill__in=cancelled, status__in=STANDING)
            page = {"title": title, "back": back, "form": form, "rebilled": rebilled, "leak_adjustments": leaks}
            return render(request, "billing/rebill_preview.html", {**page, "difference": difference_of(rebilled)})
        rebilled = cancel_and_rebill(form.request(), shown, signed_in(request), today)
        message = f"{count(len(rebilled), 'bill')} corrected, for a difference of {dollars(shown)}. A letter follows."
        return done(request, message, (rebilled[0].corrected or bill).get_absolute_url())

    return form_page(
        request,
        RebillForm(bill, may_waive=may(request.user, Duty.AUTHORIZE), **bound(request)),
        act,
        title=title,
        intro="First correct any wrong read or meter on the account. The bill is then priced again at the rates of "
        "its time, with every later bill that this changes. Nothing is posted until you have seen the difference.",
        submit="Show the difference",
        back=back,
        facts=[("Account", back_to(bill.account)), ("New charges", dollars(bill.new_charges))],
    )


urlpatterns = [path("bills/<int:pk>/rebill/", rebill, name="rebill")]
