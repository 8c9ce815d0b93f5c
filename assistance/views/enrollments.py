"""Joining and leaving budget billing, Round Up and a monthly pledge, and the list of who is in what."""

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
from assistance import terms
from assistance.budget import plans
from assistance.enrolling import end, enroll
from assistance.models.enrollments import Enrollment, Program
from billing.balances import standing
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, number
from core.forms import DollarsField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.money import dollars
from core.pages import bound, done, form_page
from rates.policy import policy_for


class BudgetForm(forms.Form):
    amount = DollarsField(label="Monthly installment")
    in_advance = forms.BooleanField(required=False)


class GivingForm(forms.Form):
    program = forms.ChoiceField(
        label="How to give",
        choices=[
            (Program.ROUND_UP, "Round each bill up to the next dollar"),
            (Program.MONTHLY_GIFT, "Pledge a monthly amount"),
        ],
        widget=forms.RadioSelect,
        initial=Program.ROUND_UP,
    )
    amount = DollarsField(label="Monthly amount", required=False, help_text="For a pledge.")


class EndForm(forms.Form):
    reason = forms.CharField(max_length=200)


class EnrollmentTable(tables.Table):
    number = tables.Column("Account", accessor="account__number", linkify=("office:account", [tables.A("account_id")]))
    customer = tables.Column(order_by="customer__name")
    program = tables.Column()
    amount = MoneyColumn("Monthly")
    start_date = DayColumn("Joined")
    renewal_date = DayColumn("Renew by")
    end_date = DayColumn("Ended")


class EnrollmentFilter(django_filters.FilterSet):
    search = SearchFilter("account__number", "customer__name", label="Account or name")
    program = django_filters.ChoiceFilter(choices=Program.choices, label="Program", empty_label="Any")
    state = django_filters.TypedChoiceFilter(
        "end_date",
        "isnull",
        label="State",
        choices=[("", "Any"), ("1", "Current"), ("0", "Ended")],
        coerce=lambda v: v == "1",
    )


@requires(Duty.VIEW)
def enrollments(request: HttpRequest) -> HttpResponseBase:
    rows = Enrollment.objects.select_related("account", "customer").order_by("-start_date", "-id")
    return list_page(request, EnrollmentTable, rows, title="Enrollments", filters=EnrollmentFilter, empty="None match.")


@requires(Duty.SERVE)
def join_budget(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()
    suggested = plans.suggested_installment(account, today)
    form = BudgetForm(**bound(request), initial={"amount": suggested})
    if percent := policy_for(request).optional(terms.ADVANCE_DISCOUNT, today):
        form.fields["in_advance"].label = f"The year has been paid in advance, for {number(percent)}% off"
    else:
        del form.fields["in_advance"]

    def act(form: BudgetForm) -> HttpResponse:
        given = form.cleaned_data
        plans.join(account, given["amount"], today, in_advance=given.get("in_advance", False))
        return done(request, "The account is on budget billing from its next bill.", account.get_absolute_url())

    estimate = f"{dollars(suggested)}: the last year's usage at today's rates" if suggested else "No usage to go by"
    return form_page(
        request,
        form,
        act,
        title="Join budget billing",
        intro="The customer pays the same each month. Each bill also shows the actual balance.",
        submit="Join budget billing",
        back=back_to(account),
        facts=[
            ("A twelfth of the year", estimate),
            *(("In the way", why) for why in plans.reasons_against(account, today)),
        ],
    )


@requires(Duty.SERVE)
def give(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()

    def act(form: GivingForm) -> HttpResponse:
        enroll(Enrollment(account=account, customer=account.customer, start_date=today, **form.cleaned_data), today)
        return done(request, "The donation starts with the next bill.", account.get_absolute_url())

    return form_page(
        request,
        GivingForm(**bound(request)),
        act,
        title=f"Give to {policy_for(request).get(terms.FUND_NAME, today)}",
        intro="A donation is never a debt. If it is unpaid at the next bill, it is taken off.",
        submit="Start giving",
        back=back_to(account),
    )


@requires(Duty.SERVE)
def end_enrollment(request: HttpRequest, pk: int) -> HttpResponse:
    enrollment, today = get_object_or_404(Enrollment.objects.select_related("account"), pk=pk), clock.today()
    account, name = enrollment.account, enrollment.get_program_display()
    facts: list[tuple[str, Any]] = [("Joined", long_date(enrollment.start_date))]
    is_budget = enrollment.program == Program.BUDGET
    if is_budget:
        now = standing(account, today)
        facts.append(("Deferred, and due with the next bill", dollars(now.balance - now.owed)))

    def act(form: EndForm) -> HttpResponse:
        (plans.leave if is_budget else end)(enrollment, today, form.cleaned_data["reason"])
        return done(request, f"{name} has ended.", account.get_absolute_url())

    form = EndForm(**bound(request))
    return form_page(request, form, act, title=f"End: {name}", submit="End it", back=back_to(account), facts=facts)


urlpatterns = [
    path("enrollments/", enrollments, name="enrollments"),
    path("enrollments/<int:pk>/end/", end_enrollment, name="end-enrollment"),
    path("accounts/<int:pk>/budget/", join_budget, name="join-budget"),
    path("accounts/<int:pk>/give/", give, name="give"),
]
