"""Certifying a household, and the one screen that says what it qualifies for."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.desk import back_to
from accounts.models.customers import Account, Customer
from assistance import decisions, terms
from assistance.certification import LARGEST_DOCUMENT_MB, attach
from assistance.eligibility import GRANT, Applicant, findings
from assistance.fund import fund
from assistance.grants import terms_for
from assistance.models.certifications import Certification, Evidence
from billing.balances import standing
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, DollarsField, OnceField
from core.lists import DayColumn, NumberColumn, SearchFilter, day_filter, list_page
from core.menu import link
from core.models.audit import audit
from core.money import ZERO, dollars
from core.pages import bound, done, form_page, record_page
from core.staff import signed_in
from rates.policy import policy_for


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class DocumentsField(forms.FileField):
    widget = FilesInput({"accept": ".pdf,.png,.jpg,.jpeg"})

    def __init__(self, *, required: bool) -> None:
        help_text = (
            f"The signed application and proof of income: PDF, PNG or JPEG, up to {LARGEST_DOCUMENT_MB} MB each."
        )
        super().__init__(required=required, label="Documents", help_text=help_text)

    def clean(self, files: Any, initial: Any = None) -> list[Any]:
        one = super().clean
        return [cleaned for each in files or [None] if (cleaned := one(each))]


class CertificationForm(forms.Form):
    key = OnceField()
    applicant = forms.ModelChoiceField(Customer.objects.none(), empty_label=None)
    date = DateField(label="Application signed on")
    household_size = forms.IntegerField(label="People in the household", min_value=1, max_value=30)
    income = DollarsField(
        least=ZERO.amount,
        label="Household income",
        help_text="From all sources, for the calendar year before the application.",
    )
    birth_date = DateField(label="Applicant's date of birth", required=False, help_text="For the senior discount.")
    is_veteran = forms.BooleanField(label="The applicant has shown an honorable discharge", required=False)
    is_primary_residence = forms.BooleanField(
        label="This is the applicant's primary residence", required=False, initial=True
    )
    signed = forms.BooleanField(label="I have the signed application, and have seen proof of the income")
    documents = DocumentsField(required=False)

    def __init__(self, account: Account, **arguments: Any) -> None:
        super().__init__(**arguments)
        applicant: Any = self.fields["applicant"]
        applicant.queryset = Customer.objects.filter(pk__in=[holder.pk for holder in account.holders])
        applicant.initial = account.customer_id


class DocumentsForm(forms.Form):
    documents = DocumentsField(required=True)


class CertificationTable(tables.Table):
    applicant = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="applicant__name")
    number = tables.Column("Account", accessor="account__number", linkify=("office:account", [tables.A("account_id")]))
    household_size = NumberColumn("People")
    date = DayColumn("Signed")
    renewal_date = DayColumn("Renew by")


class CertificationFilter(django_filters.FilterSet):
    search = SearchFilter("applicant__name", "account__number", label="Applicant or account")
    since = day_filter("renewal_date", "gte", "Renewal from")
    until = day_filter("renewal_date", "lte", "Renewal to")


def _applicant(request: HttpRequest, pk: int) -> Applicant:
    household = get_object_or_404(Certification.objects.select_related("account__customer", "applicant"), pk=pk)
    return Applicant(decisions.home_of(household), household, policy_for(request), clock.today())


@requires(Duty.CONFIDENTIAL)
def certifications(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        CertificationTable,
        Certification.objects.select_related("applicant", "account").order_by("-date", "-id"),
        title="Income certifications",
        filters=CertificationFilter,
        actions=[link("Income limits", "admin:assistance_povertyguideline_changelist")],
        empty="None yet. Start one from an account's page, under Programs.",
    )


@requires(Duty.CONFIDENTIAL)
def certify(request: HttpRequest, pk: int) -> HttpResponse:
    account, today = get_object_or_404(Account, pk=pk), clock.today()

    def act(form: CertificationForm) -> HttpResponse:
        given = {name: value for name, value in form.cleaned_data.items() if name not in ("signed", "documents")}
        household = Certification(account=account, **given)
        stored = decisions.take_application(household, form.cleaned_data["documents"], signed_in(request), today)
        return done(request, "The household's income is certified.", stored.get_absolute_url())

    return form_page(
        request,
        CertificationForm(account, **bound(request), initial={"date": today}),
        act,
        title="Certify a household's income",
        intro="Ask once. The next page shows every program that the household qualifies for.",
        submit="See what they qualify for",
        back=back_to(account),
    )


@requires(Duty.CONFIDENTIAL)
def certification(request: HttpRequest, pk: int) -> HttpResponse:
    applicant = _applicant(request, pk)
    household, account, today = applicant.household, applicant.account, applicant.today
    context: dict[str, Any] = {
        "household": household,
        "account": account,
        "findings": findings(applicant),
        "has": decisions.already_has(account),
    }
    if applicant.policy.enabled(terms.GRANTS, today):
        context |= {GRANT: terms_for(standing(account, today), applicant.policy), "fund": fund()}
    return record_page(
        request,
        title=f"What {household.applicant} qualifies for",
        back=back_to(account),
        actions=[link("Add documents", "assistance:add-evidence", pk)],
        facts=[
            ("People", household.household_size),
            (f"Income in {household.income_year}", dollars(household.income)),
            ("Signed", long_date(household.date)),
            ("Renew by", long_date(household.renewal_date)),
            ("Taken by", household.created_by),
            *(("Document", link(each.name, "assistance:evidence", each.pk)) for each in household.evidence.all()),
        ],
        template="assistance/certification.html",
        context=context,
    )


@requires(Duty.SERVE)
@require_POST
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    applicant = _applicant(request, pk)
    if program := request.POST.get("approve"):
        outcome = decisions.approve(applicant, program, signed_in(request))
    else:
        outcome = decisions.deny(applicant, request.POST.get("deny", ""))
    return done(request, f"{outcome} The customer is sent a letter.", applicant.household.get_absolute_url())


@requires(Duty.CONFIDENTIAL)
def add_evidence(request: HttpRequest, pk: int) -> HttpResponse:
    household = get_object_or_404(Certification, pk=pk)

    def act(form: DocumentsForm) -> HttpResponse:
        attach(household, form.cleaned_data["documents"])
        return done(request, "The documents are on file.", household.get_absolute_url())

    back = link(str(household), "assistance:certification", pk)
    return form_page(request, DocumentsForm(**bound(request)), act, title="Add documents", submit="Add", back=back)


@requires(Duty.CONFIDENTIAL)
def evidence(request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(Evidence, pk=pk)
    audit("Opened an income document", account_id=document.certification.account_id)
    return FileResponse(
        document.file.open(), as_attachment=True, filename=document.name, content_type=document.content_type
    )


urlpatterns = [
    path("certifications/", certifications, name="certifications"),
    path("certifications/<int:pk>/", certification, name="certification"),
    path("certifications/<int:pk>/decide/", decide, name="decide"),
    path("certifications/<int:pk>/documents/", add_evidence, name="add-evidence"),
    path("documents/<int:pk>/", evidence, name="evidence"),
    path("accounts/<int:pk>/certify/", certify, name="certify"),
]
