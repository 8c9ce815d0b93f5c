"""Payment arrangements, and medical holds."""

from collections.abc import Iterator

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.documents import Document
from collections_app.cases import Case
from collections_app.desk import case_for, case_or_404, money_facts
from collections_app.models.arrangements import Arrangement
from collections_app.models.protections import MedicalHold
from collections_app.protections.arrangements import MONTHS, agreement_key, arrange
from collections_app.protections.installments import behind
from collections_app.protections.medical import last_day_held, place_medical_hold
from core.duties import Duty, requires
from core.figures import count, long_date
from core.forms import DateField, DollarsField, OnceField, TextField
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in
from rates.policy import policy_for


class ArrangementForm(forms.Form):
    once = OnceField()
    amount = DollarsField(label="Amount to spread")
    months = forms.IntegerField(min_value=1, max_value=60, label="Monthly installments")
    first_date = DateField(label="First installment due")
    note = TextField(required=False)


class MedicalForm(forms.Form):
    kind = forms.ChoiceField(choices=MedicalHold.Kind.choices, widget=forms.RadioSelect, label="For a")
    source = forms.CharField(max_length=120, label="Reported or certified by", help_text="Do not record the condition.")


@requires(Duty.COLLECT)
def make_arrangement(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    usual = policy_for(request).get(MONTHS, case.today)

    def act(form: ArrangementForm) -> HttpResponse:
        given = form.cleaned_data
        terms = (given["amount"], given["months"], given["first_date"], case.today)
        made = arrange(case.account, *terms, by=signed_in(request), key=str(given["once"]), note=given["note"])
        return done(request, "It is agreed, and confirmed to the customer in writing.", made.get_absolute_url())

    initial = {
        "amount": case.collectible or case.standing.owed,
        "months": usual,
        "first_date": case.standing.next_due_date or case.today,
    }
    return form_page(
        request,
        ArrangementForm(initial=initial, **bound(request)),
        act,
        title="Make a payment arrangement",
        intro="The customer pays each new bill when it is due, and an installment as well. Late fees go on. "
        f"More than {count(usual, 'month')} takes a manager.",
        submit="Agree the arrangement",
        back=back_to(case.account),
        facts=[
            *money_facts(case),
            *(("Earlier", f"{each}: {each.get_status_display().lower()}") for each in case.arrangements),
        ],
    )


@requires(Duty.VIEW)
def show_arrangement(request: HttpRequest, pk: int) -> HttpResponse:
    arrangement = get_object_or_404(Arrangement.objects.select_related("account__customer"), pk=pk)
    agreements = Document.objects.filter(key=agreement_key(arrangement))
    return record_page(
        request,
        title=str(arrangement),
        back=back_to(arrangement.account),
        facts=_facts(arrangement, case_for(request, arrangement.account)),
        actions=[
            *(Link("Print the agreement", each.pdf_url, primary=True) for each in agreements),
            link("Take a payment", "billing:take-payment", arrangement.account_id),
        ],
        template="collections/arrangement.html",
        context={"arrangement": arrangement},
    )


@requires(Duty.COLLECT)
def medical_hold(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)

    def act(form: MedicalForm) -> HttpResponse:
        given = form.cleaned_data
        hold = place_medical_hold(case.account, given["kind"], case.today, source=given["source"])
        message = f"Nothing can be disconnected through {long_date(hold.last_date)}."
        return done(request, message, case.account.get_absolute_url())

    return form_page(
        request,
        MedicalForm(initial={"kind": MedicalHold.Kind.EMERGENCY}, **bound(request)),
        act,
        title="Place a medical hold",
        intro="Any disconnection order is withdrawn at once. A hold runs its full time, and nobody can lift it.",
        submit="Place the hold",
        back=back_to(case.account),
        facts=[
            (kind.label, f"Holds through {long_date(last_day_held(kind, case.today))}") for kind in MedicalHold.Kind
        ],
    )


def _facts(arrangement: Arrangement, case: Case) -> Iterator[tuple[str, object]]:
    ended = f" on {long_date(arrangement.ended_date)}" if arrangement.ended_date else ""
    yield "Status", f"{arrangement.get_status_display()}{ended}. {arrangement.outcome}"
    yield "Amount arranged", dollars(arrangement.amount)
    if arrangement.monthly_limit is not None:
        through = f", through {long_date(arrangement.limit_date)}" if arrangement.limit_date else ""
        yield "Most asked in a month", f"{dollars(arrangement.monthly_limit)}{through}"
    if arrangement == case.arrangements[-1] and arrangement.status != Arrangement.Status.COMPLETED:
        yield "Past due now", dollars(case.standing.past_due)
        yield "Behind the plan by", dollars(behind(arrangement, case.standing, case.disputed))
    yield "Agreed by", arrangement.created_by
    if arrangement.note:
        yield "Note", arrangement.note


urlpatterns = [
    path("accounts/<int:pk>/arrange/", make_arrangement, name="arrange"),
    path("arrangements/<int:pk>/", show_arrangement, name="arrangement"),
    path("accounts/<int:pk>/medical/", medical_hold, name="medical-hold"),
]
