"""The fund: its grants, its gifts and the donors' statements."""

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import path, reverse

from accounts.models.customers import Account
from assistance import terms
from assistance.fund import fund, fund_entries
from assistance.giving.gifts import record_gift, send_statements
from assistance.models.donations import OneTimeGift
from assistance.models.grants import Grant
from billing.chart import GL
from billing.models.ledger import net_debit
from core import clock
from core.duties import Duty, requires
from core.figures import count
from core.forms import DateField, DollarsField, OnceField, TextField
from core.lists import DayColumn, MoneyColumn, SearchFilter, day_filter, list_page
from core.menu import link
from core.pages import bound, done, form_page
from rates.policy import policy_for


def _account_column() -> tables.Column:
    return tables.Column("Account", accessor="account__number", linkify=("office:account", [tables.A("account_id")]))


class GrantTable(tables.Table):
    date = DayColumn("Approved")
    number = _account_column()
    name = tables.Column("Name", accessor="account__customer__name")
    owed = MoneyColumn()
    amount = MoneyColumn("Grant")
    copay = MoneyColumn("Co-pay")
    copay_date = DayColumn("Co-pay due")
    status = tables.Column("State")


class GrantFilter(django_filters.FilterSet):
    search = SearchFilter("account__number", "account__customer__name", label="Account or name")
    status = django_filters.ChoiceFilter(choices=Grant.Status.choices, label="State", empty_label="Any")


class MovementTable(tables.Table):
    date = DayColumn()
    number = _account_column()
    description = tables.Column()
    net = MoneyColumn("Into the fund")


class MovementFilter(django_filters.FilterSet):
    search = SearchFilter("account__number", "description", label="Account or words")
    since = day_filter("date", "gte", "From")
    until = day_filter("date", "lte", "To")


class GiftForm(forms.Form):
    key = OnceField()
    donor = forms.CharField(max_length=120)
    account = forms.ModelChoiceField(
        Account.objects.all(),
        to_field_name="number",
        required=False,
        widget=forms.TextInput,
        label="Donor's account number",
        error_messages={"invalid_choice": "There is no such account."},
    )
    address = TextField(required=False, help_text="For the yearly statement of a donor who has no account.")
    date = DateField(label="Received")
    amount = DollarsField()
    reference = forms.CharField(label="Check or deposit number", max_length=60)


class YearForm(forms.Form):
    year = forms.IntegerField(min_value=2000, max_value=2999)


@requires(Duty.VIEW)
def grants(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        GrantTable,
        Grant.objects.select_related("account__customer").order_by("-id"),
        title="Grants",
        filters=GrantFilter,
        empty="None match. A grant is approved from a household's income certification.",
        template="assistance/fund.html",
        context={"fund": fund()},
    )


@requires(Duty.VIEW)
def movements(request: HttpRequest) -> HttpResponseBase:
    rows = fund_entries().select_related("account").annotate(net=-net_debit(GL.ASSISTANCE_FUND))
    return list_page(
        request,
        MovementTable,
        rows.order_by("-date", "-id"),
        title=f"The {policy_for(request).get(terms.FUND_NAME, clock.today())} fund",
        filters=MovementFilter,
        actions=[
            link("Send donors' statements", "assistance:donor-statements"),
            link("Record a gift", "assistance:gift", primary=True),
        ],
        template="assistance/fund.html",
        context={"fund": fund()},
    )


@requires(Duty.CASHIER)
def gift(request: HttpRequest) -> HttpResponse:
    today = clock.today()

    def act(form: GiftForm) -> HttpResponse:
        recorded = record_gift(OneTimeGift(**form.cleaned_data), today)
        return done(request, f"Recorded a gift of {recorded}.", reverse("assistance:fund"))

    return form_page(
        request,
        GiftForm(**bound(request), initial={"date": today}),
        act,
        title="Record a gift",
        intro="For a gift that goes to the bank by itself, and not through a cashier's drawer. "
        "One that comes with a bill payment goes in the payment's donation box.",
        submit="Record the gift",
        back=link("The fund", "assistance:fund"),
    )


@requires(Duty.KEEP_BOOKS)
def donor_statements(request: HttpRequest) -> HttpResponse:
    today = clock.today()

    def act(form: YearForm) -> HttpResponse:
        donors = send_statements(form.cleaned_data["year"], today)
        return done(request, f"The statements of {count(donors, 'donor')} are in the mail.", reverse("assistance:fund"))

    return form_page(
        request,
        YearForm(**bound(request), initial={"year": today.year - 1}),
        act,
        title="Send donors' statements",
        intro="Each donor gets the year's total of what they paid. Doing it again sends nobody a second one.",
        submit="Send the statements",
        back=link("The fund", "assistance:fund"),
    )


urlpatterns = [
    path("grants/", grants, name="grants"),
    path("fund/", movements, name="fund"),
    path("fund/gift/", gift, name="gift"),
    path("fund/statements/", donor_statements, name="donor-statements"),
]
