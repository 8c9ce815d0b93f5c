"""The Form 8300 list."""

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from billing.cashiering.large_cash import THRESHOLD, LargeCash, large_cash, record_decision
from billing.models.payments import Payment
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import TextField
from core.lists import DayColumn, MoneyColumn, link_if_permitted, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page
from rates.policy import policy_for


class LargeCashTable(tables.Table):
    date = DayColumn(accessor="last__date")
    payer = tables.Column()
    account = tables.Column(accessor="last__account", linkify=True, orderable=False)
    amount = MoneyColumn("Cash within 24 hours")
    file_by = DayColumn()
    decision = tables.Column(
        empty_values=(), orderable=False, linkify=link_if_permitted("billing:decide-large-cash", "last__pk")
    )

    def render_decision(self, record: LargeCash) -> str:
        return str(record.decision or "To be decided")


@requires(Duty.VIEW_BOOKS)
def index(request: HttpRequest) -> HttpResponseBase:
    today = clock.today()
    intro = (
        f"Cash of {dollars(policy_for(request).get(THRESHOLD, today))} or more from one payer within 24 hours. "
        "Federal law counts fewer instruments as cash and starts above that sum, so a person decides whether to file."
    )
    rows = large_cash(today)
    return list_page(request, LargeCashTable, rows, title="Form 8300 list", intro=intro, empty="There has been none.")


class DecisionForm(forms.Form):
    filed = forms.TypedChoiceField(
        label="Form 8300",
        choices=[("yes", "It has been filed"), ("no", "It need not be filed")],
        coerce="yes".__eq__,
        widget=forms.RadioSelect,
    )
    note = TextField(required=False, help_text="The filing’s confirmation number, or why there is none.")


@requires(Duty.KEEP_BOOKS)
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    payment, today = get_object_or_404(Payment, pk=pk), clock.today()
    flagged = next((each for each in large_cash(today) if payment in each.payments), None)
    if flagged is None:
        raise Http404

    def act(form: DecisionForm) -> HttpResponse:
        decision = record_decision(flagged, today, **form.cleaned_data)
        return done(request, f"{decision}.", reverse("billing:large-cash"))

    payments = [
        (each.get_method_display(), Link(f"{each}, for {each.account}", each.get_absolute_url()))
        for each in flagged.payments
    ]
    return form_page(
        request,
        DecisionForm(**bound(request)),
        act,
        title=f"{dollars(flagged.amount)} in cash from {flagged.payer}",
        submit="Record the decision",
        back=link("Form 8300 list", "billing:large-cash"),
        facts=[("File by", long_date(flagged.file_by)), *payments],
    )


urlpatterns = [
    path("large-cash/", index, name="large-cash"),
    path("large-cash/<int:pk>/", decide, name="decide-large-cash"),
]
