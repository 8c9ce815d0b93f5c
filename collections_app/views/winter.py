"""The winter moratorium: one page that shows whichever step is next."""

from collections.abc import Iterator

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from accounts.desk import back_to
from assistance.certification import current_certification
from collections_app.cases import Case
from collections_app.desk import case_or_404, money_facts
from collections_app.protections import winter, winter_terms
from core.duties import Duty, requires
from core.forms import DateField, DollarsField, TextField
from core.menu import link, permitted
from core.money import ZERO, dollars
from core.pages import bound, done, form_page
from core.periods import add_months
from rates.policy import Policy, policy_for


class ClaimForm(forms.Form):
    heats = forms.BooleanField(label="The customer says that electricity heats their home, and asks for protection")


class PlanForm(forms.Form):
    signed_by = forms.CharField(max_length=120, label="Statement signed at the agency by")
    undertakings = forms.MultipleChoiceField(
        choices=winter.Undertaking.choices, widget=forms.CheckboxSelectMultiple, label="It says that the customer"
    )
    arrears = DollarsField(least=ZERO.amount, label="Qualifying arrears")
    first_date = DateField(label="First payment due")
    monthly = DollarsField(
        required=False, label="Monthly payment", help_text="Leave it blank for the most that may be required."
    )
    volunteered = forms.BooleanField(required=False, label="The customer offers to pay more than may be required")


class DenialForm(forms.Form):
    ground = forms.ChoiceField(choices=winter.Ground.choices, widget=forms.RadioSelect)
    detail = TextField(required=False, help_text="The customer's letter quotes this.")


@requires(Duty.COLLECT)
def moratorium(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    claim = winter.current_claim(case)
    if claim and claim.plan:
        return redirect(claim.plan)
    return _plan_page(request, case) if claim else _claim_page(request, case)


@requires(Duty.APPROVE)
def deny(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: DenialForm) -> HttpResponse:
        winter.deny_claim(
            case.account, winter.Ground(form.cleaned_data["ground"]), form.cleaned_data["detail"], case.today
        )
        return done(request, "The claim is denied, and a letter says why.", case.account.get_absolute_url())

    form, title = DenialForm(**bound(request)), "Deny a winter claim"
    return form_page(request, form, act, title=title, submit="Deny the claim", back=back_to(case.account))


def _claim_page(request: HttpRequest, case: Case) -> HttpResponse:
    def act(form: ClaimForm) -> HttpResponse:
        claim = winter.claim_moratorium(case.account, case.today)
        return done(
            request, "The claim is recorded, and protects while the papers are gathered.", claim.get_absolute_url()
        )

    return form_page(
        request,
        ClaimForm(**bound(request)),
        act,
        title="Winter moratorium",
        intro=winter_terms.rights_and_duties(policy_for(request), case.today),
        submit="Record the claim",
        back=back_to(case.account),
        facts=money_facts(case),
    )


def _plan_page(request: HttpRequest, case: Case) -> HttpResponse:
    def act(form: PlanForm) -> HttpResponse:
        plan = winter.start_winter_plan(case.account, winter.Statement(**form.cleaned_data), case.today)
        return done(request, "The plan is agreed, and confirmed to the customer in writing.", plan.get_absolute_url())

    initial = {"arrears": case.collectible, "first_date": case.standing.next_due_date or add_months(case.today, 1)}
    return form_page(
        request,
        PlanForm(initial=initial, **bound(request)),
        act,
        title="Winter moratorium: checklist and plan",
        intro="The household is protected meanwhile.",
        submit="Start the plan",
        back=back_to(case.account),
        facts=[*money_facts(case), *_income_facts(case, policy_for(request))],
        context={"actions": permitted(request, [link("Deny the claim", "collections:deny-winter", case.account.pk)])},
    )


def _income_facts(case: Case, policy: Policy) -> Iterator[tuple[str, object]]:
    certification, test = current_certification(case.account, case.today), winter.income_test(case.account, case.today)
    if certification is None or test is None:
        yield "Income", link("Not certified: certify it first", "assistance:certify", case.account.pk)
        return
    yield "Income", test.text
    most = winter_terms.most_required(certification.monthly_income, case.collectible, policy, case.today)
    yield "Most that may be required", f"{dollars(most)} a month, on {dollars(certification.monthly_income)} of income"


urlpatterns = [
    path("accounts/<int:pk>/winter/", moratorium, name="winter"),
    path("accounts/<int:pk>/winter/deny/", deny, name="deny-winter"),
]
