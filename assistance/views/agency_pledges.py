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
from assistance.agency_pledges import close_pledge, possible_payments, record_pledge
from assistance.models.grants import AgencyPledge
from billing.models.payments import Payment
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, DollarsField, OnceField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.pages import bound, done, form_page


class PledgeForm(forms.Form):
    key = OnceField()
    agency = forms.CharField(max_length=100)
    amount = DollarsField()
    expected_date = DateField(label="Payment expected by", help_text="Collections are held until then.")
    reference = forms.CharField(
        max_length=60, required=False, help_text="A payment of this amount with this reference is matched by itself."
    )


class MatchForm(forms.Form):
    payment = forms.ModelChoiceField(
        Payment.objects.none(),
        required=False,
        blank=True,
        widget=forms.RadioSelect,
        empty_label="None: the agency has withdrawn the pledge",
        label="The agency's payment",
    )

    def __init__(self, pledge: AgencyPledge, **arguments: Any) -> None:
        super().__init__(**arguments)
        payment: Any = self.fields["payment"]
        payment.queryset = possible_payments(pledge)
        payment.initial = payment.queryset.filter(amount=pledge.amount).first()
        payment.label_from_instance = lambda each: f"{each} {each.reference}"


class PledgeTable(tables.Table):
    date = DayColumn("Pledged")
    number = tables.Column("Account", accessor="account__number", linkify=("office:account", [tables.A("account_id")]))
    agency = tables.Column()
    reference = tables.Column()
    amount = MoneyColumn()
    expected_date = DayColumn("Expected by")
    state = tables.Column(empty_values=(), orderable=False)

    def render_state(self, record: AgencyPledge) -> str:
        return f"Paid {record.payment}" if record.payment else "Withdrawn" if record.withdrawn else "Open"


class PledgeFilter(django_filters.FilterSet):
    search = SearchFilter("account__number", "agency", "reference", label="Account, agency or reference")


@requires(Duty.VIEW)
def pledges(request: HttpRequest) -> HttpResponseBase:
    rows = AgencyPledge.objects.select_related("account", "payment").order_by("-id")
    empty = "None match. Record one from an account's page, under Programs."
    return list_page(request, PledgeTable, rows, title="Agencies' pledges", filters=PledgeFilter, empty=empty)


@requires(Duty.SERVE)
def add(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(form: PledgeForm) -> HttpResponse:
        pledge = record_pledge(AgencyPledge(account=account, date=clock.today(), **form.cleaned_data))
        return done(
            request, f"Collections are held until {long_date(pledge.expected_date)}.", account.get_absolute_url()
        )

    form = PledgeForm(**bound(request))
    return form_page(request, form, act, title="Record an agency's pledge", submit="Record it", back=back_to(account))


@requires(Duty.SERVE)
def match(request: HttpRequest, pk: int) -> HttpResponse:
    pledge = get_object_or_404(AgencyPledge, pk=pk)

    def act(form: MatchForm) -> HttpResponse:
        close_pledge(pledge, form.cleaned_data["payment"])
        outcome = "matched to its payment" if pledge.payment else "withdrawn"
        return done(request, f"The pledge is {outcome}.", pledge.account.get_absolute_url())

    return form_page(
        request,
        MatchForm(pledge, **bound(request)),
        act,
        title=f"Close the pledge of {pledge}",
        intro="Take the agency's payment on the account first, like any other.",
        submit="Close the pledge",
        back=back_to(pledge.account),
    )


urlpatterns = [
    path("pledges/", pledges, name="pledges"),
    path("pledges/<int:pk>/close/", match, name="close-pledge"),
    path("accounts/<int:pk>/pledge/", add, name="add-pledge"),
]
