"""Moves under way, and an application's own pages."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.desk import back_to
from accounts.forms import ReasonForm
from accounts.identity_form import IdentityForm
from accounts.models.customers import Account
from billing import applications
from billing.application_terms import conditions, missing_papers
from billing.applications import Denial, Ground
from billing.credit_report_form import ask_for_credit_report
from billing.former_accounts import Whose, former_debts
from billing.models.moves import UNFINISHED, Application, MoveOut
from billing.move_forms import PapersForm
from billing.moves import carry_on
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import TextField
from core.guided import Guide, guided_page
from core.lists import DayColumn, SearchFilter, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from rates.policy import policy_for

Status = Application.Status
_PAPERS = ("occupancy_proof", "owner_approval", "inspection", "contract_approval", "deposit_waiver")


class ApplicationTable(tables.Table):
    start_date = DayColumn("Moving in", linkify=True)
    account = tables.Column(linkify=True, order_by=("account__number",))
    premises = tables.Column("Address", order_by=("premises__street",))
    status = tables.Column()
    papers_due_date = DayColumn("Papers due", default="")


class ApplicationFilter(django_filters.FilterSet):
    q = SearchFilter("account__number", "account__customer__name", "premises__street")
    status = django_filters.ChoiceFilter(choices=Status.choices, empty_label="Any")


class NamesakeForm(forms.Form):
    ruled_out = forms.ModelMultipleChoiceField(Account.objects.none())

    def __init__(self, accounts: list[int], **options: Any) -> None:
        super().__init__(**options)
        self.fields["ruled_out"] = forms.ModelMultipleChoiceField(
            Account.objects.filter(pk__in=accounts),
            label="These accounts were someone else's, under the same name",
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )


class DenialForm(forms.Form):
    ground = forms.ChoiceField(choices=Ground, widget=forms.RadioSelect)
    reason = TextField(label="The reason, as the applicant will read it")
    evidence = TextField(label="Evidence of acting for a former occupant", required=False)


@requires(Duty.VIEW)
def list_moves(request: HttpRequest) -> HttpResponseBase:
    rows = Application.objects.select_related("account__customer", "premises")
    leaving = MoveOut.objects.filter(status__in=UNFINISHED).select_related("account__customer").order_by("date")
    return list_page(
        request,
        ApplicationTable,
        rows.order_by(Case(When(status=Status.WAITING, then=0), default=1), "-start_date", "-pk"),
        title="Moves",
        filters=ApplicationFilter,
        actions=[link("Start service", "billing:start-service", primary=True)],
        empty="No applications for service.",
        template="billing/moves.html",
        context={"leaving": leaving},
    )


@requires(Duty.VIEW)
def show_application(request: HttpRequest, pk: int) -> HttpResponse:
    application, today = get_object_or_404(Application, pk=pk), clock.today()
    waiting = application.status == Status.WAITING
    move_out = application.move_out
    facts = [
        ("Status", application.get_status_display()),
        ("Why", application.outcome),
        ("Address", application.premises.address),
        ("Moving in", long_date(application.start_date)),
        ("The applicant", application.get_occupancy_display()),
        ("Applied", f"{long_date(application.date)}, taken by {application.created_by}"),
        ("Under", application.agreement and "A landlord agreement"),
        ("Leaving the old address", move_out and Link(str(move_out), move_out.get_absolute_url())),
        *((PapersForm.base_fields[name].label, getattr(application, name)) for name in _PAPERS),
    ]
    actions = (
        [link("Record papers", "billing:application-papers", pk)] if waiting or application.papers_due_date else []
    )
    if waiting:
        actions += [link("Withdraw", "billing:application-withdraw", pk), link("Deny", "billing:application-deny", pk)]
    context = {
        "application": application,
        "waiting": waiting,
        "conditions": conditions(application, today) if waiting else [],
        "missing": missing_papers(application, policy_for(request)),
        "requests": application.requests.select_related("schedule", "service"),
        "orders": applications.orders_for(application).pending(),
        "debts": former_debts(application, today),
    }
    return record_page(
        request,
        title="Application for service",
        back=back_to(application.account),
        facts=[(str(name), value) for name, value in facts if value],
        actions=actions,
        template="billing/application.html",
        context=context,
    )


@requires(Duty.SERVE)
@require_POST
def try_again(request: HttpRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    carry_on(application.premises, clock.today())
    application.refresh_from_db()
    return _report(request, application)


@requires(Duty.SERVE)
@sensitive_post_parameters()
@never_cache
def record_papers(request: HttpRequest, pk: int) -> HttpResponse:
    application, today, guide = get_object_or_404(Application, pk=pk), clock.today(), Guide(request)
    guide.section("Papers and approvals")
    on_file = {name: getattr(application, name) for name in PapersForm.base_fields}
    papers = guide.part(PapersForm, list(application.requests.all()), policy_for(request), today, initial=on_file)
    identity = None if application.account.customer.identities.exists() else guide.part(IdentityForm)
    namesakes = [debt.account.pk for debt in former_debts(application, today) if debt.whose == Whose.NAMESAKE]
    others = guide.part(NamesakeForm, namesakes) if namesakes else None

    def act() -> HttpResponse:
        ruled_out = list(others.cleaned_data["ruled_out"]) if others else []
        proof = identity.proof if identity else None
        applications.record_papers(application, papers.cleaned_data, today, proof=proof, ruled_out=ruled_out)
        return _report(request, application)

    return guided_page(request, guide, act, title="Record papers", submit="Save", back=_back(application))


@requires(Duty.SERVE)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)

    def act(form: ReasonForm) -> HttpResponse:
        applications.withdraw_application(application, form.cleaned_data["reason"], clock.today())
        return done(request, "The application is withdrawn.", application.get_absolute_url())

    form = ReasonForm(**bound(request))
    intro = "The move-out from the old address goes ahead, unless you cancel that too." if application.move_out else ""
    title = "Withdraw an application"
    return form_page(request, form, act, title=title, submit="Withdraw", back=_back(application), intro=intro)


@requires(Duty.SERVE)
def deny(request: HttpRequest, pk: int) -> HttpResponse:
    application, guide = get_object_or_404(Application, pk=pk), Guide(request)
    guide.section("Why service is denied")
    why = guide.part(DenialForm)
    credit = ask_for_credit_report(guide)

    def act() -> HttpResponse:
        applications.deny_application(application, Denial(**why.cleaned_data, report=credit.report), clock.today())
        return done(request, "The application is denied, and a letter is in the mail.", application.get_absolute_url())

    return guided_page(request, guide, act, title="Deny an application", submit="Deny", back=_back(application))


def _report(request: HttpRequest, application: Application) -> HttpResponse:
    if application.status == Status.STARTED:
        return done(
            request, f"Service is on the account at {application.premises}.", application.account.get_absolute_url()
        )
    return done(request, "Service has not started yet.", application.get_absolute_url())


def _back(application: Application) -> Link:
    return Link(f"Application of {application}", application.get_absolute_url())


urlpatterns = [
    path("moves/", list_moves, name="moves"),
    path("moves/in/<int:pk>/", show_application, name="application"),
    path("moves/in/<int:pk>/again/", try_again, name="application-again"),
    path("moves/in/<int:pk>/papers/", record_papers, name="application-papers"),
    path("moves/in/<int:pk>/withdraw/", withdraw, name="application-withdraw"),
    path("moves/in/<int:pk>/deny/", deny, name="application-deny"),
]
