import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.customers import Account
from accounts.models.services import Disconnection
from billing.balances import standing
from billing.prepay.enrollment import join, leave, reasons_against
from billing.prepay.switching import prepay_accounts
from billing.prepay.terms import LEAST_CREDIT
from core import clock
from core.duties import Duty, requires
from core.lists import MoneyColumn, SearchFilter, list_page
from core.money import dollars
from core.pages import bound, done, form_page
from rates.policy import policy_for


class PrePayTable(tables.Table):
    number = tables.Column("Account", linkify=True)
    name = tables.Column("Name", accessor="customer__name")
    credit = MoneyColumn("Credit")
    is_off = tables.Column("Service")

    def render_is_off(self, value: bool) -> str:
        return "Off" if value else "On"


class PrePayFilter(django_filters.FilterSet):
    search = SearchFilter("number", "customer__name", label="Account or name")
    credit = django_filters.NumberFilter(lookup_expr="lte", label="Credit of at most")


@requires(Duty.VIEW)
def accounts(request: HttpRequest) -> HttpResponseBase:
    off = Disconnection.objects.filter(service__account=OuterRef("pk"), service__end_date=None, on_date=None)
    rows = prepay_accounts().select_related("customer").annotate(is_off=Exists(off)).order_by("credit")
    return list_page(request, PrePayTable, rows, title="PrePay", filters=PrePayFilter, empty="Nobody is on PrePay.")


@requires(Duty.SERVE)
def join_page(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()

    def act(_: forms.Form) -> HttpResponse:
        join(account, today)
        return done(request, "The account is on PrePay.", account.get_absolute_url())

    return form_page(
        request,
        forms.Form(**bound(request)),
        act,
        title="Join PrePay",
        intro="The account is charged each day at its usual rates, and gets no monthly bill, late fee or notice. "
        "Tell the customer that service is turned off when the credit runs out.",
        submit="Join PrePay",
        back=back_to(account),
        facts=[
            ("Balance", dollars(standing(account, today).balance)),
            ("Credit to start with", dollars(policy_for(request).get(LEAST_CREDIT, today))),
            ("Warnings go to", account.customer.email or "Nobody: there is no email address"),
            *(("In the way", reason) for reason in reasons_against(account, today)),
        ],
    )


@requires(Duty.SERVE)
def leave_page(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, pk=pk)

    def act(_: forms.Form) -> HttpResponse:
        leave(account, clock.today())
        return done(request, "The account is back on monthly bills.", account.get_absolute_url())

    intro = "This month's daily charges are credited, and the next monthly bill covers those days."
    form = forms.Form(**bound(request))
    return form_page(
        request, form, act, title="Leave PrePay", intro=intro, submit="Leave PrePay", back=back_to(account)
    )


urlpatterns = [
    path("prepay/", accounts, name="prepay"),
    path("accounts/<int:pk>/prepay/join/", join_page, name="join-prepay"),
    path("accounts/<int:pk>/prepay/leave/", leave_page, name="leave-prepay"),
]
