"""What waits for a second person."""

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path, reverse

from accounts.desk import back_to
from billing.approvals import decide
from billing.balances import standing
from billing.models.credits import Approval
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import TextField
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import link
from core.money import dollars
from core.pages import Facts, bound, done, form_page, record_page
from core.staff import signed_in


class ApprovalTable(tables.Table):
    date = DayColumn("Asked")
    summary = tables.Column("Request", linkify=True)
    account = tables.Column(linkify=True, order_by="account__number")
    created_by = tables.Column("Asked by")
    grounds = tables.Column("Why it needs approval")
    status = tables.Column()
    decided_by = tables.Column()


class ApprovalFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "summary", "created_by")
    status = django_filters.ChoiceFilter(choices=Approval.Status.choices, empty_label="Any")


@requires(Duty.VIEW)
def index(request: HttpRequest) -> HttpResponseBase:
    rows = Approval.objects.select_related("account__customer", "decided_by")
    waiting_first = rows.alias(decided=~Q(status=Approval.Status.WAITING)).order_by("decided", "-id")
    return list_page(
        request, ApprovalTable, waiting_first, title="Approvals", filters=ApprovalFilter, empty="No requests."
    )


def _facts(approval: Approval) -> Facts:
    yield "Account", back_to(approval.account)
    yield "Its balance now", dollars(standing(approval.account, clock.today()).balance)
    yield "Request", approval.summary
    yield "Reason", approval.reason
    yield "Asked", f"{long_date(approval.date)}, by {approval.created_by}"
    yield "Why it needs approval", approval.grounds
    if approval.decided_date:
        yield approval.get_status_display(), f"{long_date(approval.decided_date)}, by {approval.decided_by}"
    else:
        yield "Status", "Waiting for a second person"
    if approval.note:
        yield "Note", approval.note


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    approval = get_object_or_404(Approval, pk=pk)
    actions = [] if approval.decided_date else [link("Approve or decline", "billing:decide", pk, primary=True)]
    back = link("Approvals", "billing:approvals")
    return record_page(request, title=approval.summary, back=back, facts=_facts(approval), actions=actions)


class DecisionForm(forms.Form):
    approve = forms.TypedChoiceField(
        label="Decision", choices=[("yes", "Approve"), ("no", "Decline")], coerce="yes".__eq__, widget=forms.RadioSelect
    )
    note = TextField(required=False, help_text="Needed if you decline.")


@requires(Duty.APPROVE)
def decision(request: HttpRequest, pk: int) -> HttpResponse:
    approval = get_object_or_404(Approval, pk=pk)

    def act(form: DecisionForm) -> HttpResponse:
        decided = decide(approval, clock.today(), by=signed_in(request), **form.cleaned_data)
        return done(request, f"{decided.get_status_display()}: {decided}.", reverse("billing:approvals"))

    return form_page(
        request,
        DecisionForm(**bound(request)),
        act,
        title="Approve or decline",
        submit="Record the decision",
        back=link("Approvals", "billing:approvals"),
        facts=_facts(approval),
    )


urlpatterns = [
    path("approvals/", index, name="approvals"),
    path("approvals/<int:pk>/", show, name="approval"),
    path("approvals/<int:pk>/decide/", decision, name="decide"),
]
