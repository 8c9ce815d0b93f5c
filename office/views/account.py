"""The account page, its whole history, and the list of accounts."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from accounts.models.services import Service
from billing.balances import balance_column
from core import clock
from core.duties import Duty, requires
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import link
from office import account_page
from office.timeline import recent, timeline
from rates.models.schedules import Schedule

RECENT_EVENTS = 8


@requires(Duty.VIEW)
def show_account(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(account_page.accounts_for_page(), pk=pk)
    today = clock.today()
    buttons, menus = account_page.action_bar(request, account)
    last_bill = account.bills.filter(cancellation=None).order_by("month", "id").last()
    page = {
        "title": str(account),
        "account": account,
        "buttons": buttons,
        "menus": menus,
        "flags": account_page.flags(request, account),
        "standing": account_page.standing_on(account, today),
        "last_payment": account_page.last_payment(account, today),
        "last_bill": last_bill,
        "cards": account_page.service_cards(request, account, last_bill.date if last_bill else today),
        "other_accounts": account_page.other_accounts(account),
        "panels": account_page.panels(request, account),
        "events": recent(account, RECENT_EVENTS),
    }
    return render(request, "office/account.html", page)


class WordsForm(forms.Form):
    q = forms.CharField(label="Search", required=False)


class Events(tables.Table):
    date = DayColumn()
    text = tables.Column("What happened", linkify=lambda record: record.url or None, attrs={"td": {"class": "lines"}})
    by = tables.Column(default="")
    amount = MoneyColumn(default="")

    class Meta:
        orderable = False


@requires(Duty.VIEW)
def account_history(request: HttpRequest, pk: int) -> HttpResponseBase:
    account = get_object_or_404(Account, pk=pk)
    words = request.GET.get("q", "").casefold().split()
    return list_page(
        request,
        Events,
        [event for event in timeline(account) if all(word in event.text.casefold() for word in words)],
        title="History",
        back=back_to(account),
        actions=[
            link("Changes to the record", "office:account-changes", pk),
            link("Add a note", "accounts:note-add", pk),
        ],
        template="office/history.html",
        context={"search": WordsForm(request.GET)},
    )


class Accounts(tables.Table):
    number = tables.Column("Account", linkify=True)
    name = tables.Column("Name", "customer__name")
    street = tables.Column("Mailing address")
    city = tables.Column()
    phone = tables.Column("Phone", "customer__phone", attrs={"td": {"class": "text-nowrap"}})
    opened_date = DayColumn("Opened")
    closed_date = DayColumn("Closed", default="")
    balance = MoneyColumn()


class AccountFilters(django_filters.FilterSet):
    q = SearchFilter("number", "customer__name", "street", "city")
    schedule = django_filters.ModelChoiceFilter(
        label="Schedule", queryset=Schedule.objects.all(), empty_label="Any", method="on_schedule"
    )
    state = django_filters.ChoiceFilter(
        label="State", choices=[("open", "Open"), ("closed", "Closed")], empty_label="Any", method="in_state"
    )
    money = django_filters.ChoiceFilter(
        label="Balance", choices=[("gt", "Owing"), ("lt", "In credit")], empty_label="Any", method="with_balance"
    )
    bill_by_email = django_filters.ChoiceFilter(
        label="Bills go by", choices=[(True, "Email"), (False, "Mail")], empty_label="Either"
    )

    def on_schedule(self, rows: QuerySet[Any], name: str, schedule: Schedule) -> QuerySet[Any]:
        return rows.filter(Exists(Service.objects.filter(account=OuterRef("pk"), schedule=schedule, end_date=None)))

    def in_state(self, rows: QuerySet[Any], name: str, state: str) -> QuerySet[Any]:
        return rows.filter(closed_date__isnull=state == "open")

    def with_balance(self, rows: QuerySet[Any], name: str, side: str) -> QuerySet[Any]:
        return rows.filter(**{f"balance__{side}": 0})


@requires(Duty.VIEW)
def list_accounts(request: HttpRequest) -> HttpResponseBase:
    rows = Account.objects.select_related("customer").annotate(balance=balance_column())
    return list_page(request, Accounts, rows, title="Accounts", filters=AccountFilters)


urlpatterns = [
    path("accounts/", list_accounts, name="accounts"),
    path("accounts/<int:pk>/", show_account, name="account"),
    path("accounts/<int:pk>/history/", account_history, name="account-history"),
]
