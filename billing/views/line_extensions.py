"""Line extensions that customers paid for, their original applicants and their rebates."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.forms import RecordForm
from accounts.models.services import Service
from accounts.water_services import water_services
from billing.connections import late_comers
from billing.models.line_extensions import LineExtension, OriginalApplicant, Rebate
from core import clock
from core.duties import Duty, requires
from core.figures import long_date, number
from core.lists import DayColumn, NumberColumn, list_page
from core.menu import Link, link
from core.pages import bound, done, form_page, record_page
from rates.policy import policy_for


class ExtensionTable(tables.Table):
    name = tables.Column("Line extension", linkify=True)
    water_system = tables.Column("Water system")
    completed_date = DayColumn("Completed")
    feet = NumberColumn("Feet")
    exclusion = tables.Column("Excluded because")


class ExtensionForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = LineExtension
        fields = ("name", "water_system", "completed_date", "feet", "exclusion")
        help_texts = {"exclusion": "Leave it blank if none applies."}  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["water_system"].disabled = self.instance.pk is not None


class ApplicantForm(RecordForm):
    account = forms.CharField(label="Account number", max_length=30)
    field_order = ("account",)

    class Meta(RecordForm.Meta):
        model = OriginalApplicant
        fields = ("paid", "proof", "permanent")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.instance.pk:
            del self.fields["account"]

    def clean_account(self) -> Service:
        number, system = self.cleaned_data["account"], self.instance.extension.water_system
        found = list(water_services(system).filter(account__number__iexact=number, end_date=None))
        if len(found) != 1:
            many = "more than one water service" if found else "no water service"
            raise forms.ValidationError(f"Account {number} has {many} in {system}.")
        self.instance.service = found[0]
        return found[0]


@requires(Duty.VIEW)
def extensions(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        ExtensionTable,
        LineExtension.objects.select_related("water_system"),
        title="Late-comer rebates",
        intro="Whoever connects to one of these lines pays by the foot, and its original applicants share that.",
        actions=[link("Record a line extension", "billing:add-line-extension", primary=True)],
        empty="No line extensions are on record.",
    )


@requires(Duty.VIEW)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    extension, policy, today = get_object_or_404(LineExtension, pk=pk), policy_for(request), clock.today()
    applicants = extension.applicants.select_related("service__account__customer", "service__schedule")
    why_not = late_comers.why_no_rebates(extension, policy, today)
    rebates = Rebate.objects.filter(applicant__extension=extension)
    return record_page(
        request,
        title=extension.name,
        back=link("Late-comer rebates", "billing:line-extensions"),
        facts=[
            ("Water system", extension.water_system),
            ("Completed", long_date(extension.completed_date)),
            ("Length", f"{number(extension.feet)} feet"),
            ("Rebates", why_not or f"Until {long_date(late_comers.last_rebate_date(extension, policy))}"),
        ],
        actions=[
            link("Add an original applicant", "billing:add-original-applicant", pk, primary=True),
            link("Change", "billing:change-line-extension", pk),
        ],
        template="billing/connections/line_extension.html",
        context={
            "applicants": [
                (each, late_comers.why_ineligible(each, today)) for each in applicants.prefetch_related("rebates")
            ],
            "rebates": rebates.select_related("applicant__service__account__customer", "invoice", "refund"),
        },
    )


@requires(Duty.APPROVE)
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def act(form: ExtensionForm) -> HttpResponse:
        late_comers.record_extension(form.instance, clock.today())
        return done(request, "The line extension is recorded.", form.instance.get_absolute_url())

    form = ExtensionForm(instance=get_object_or_404(LineExtension, pk=pk) if pk else None, **bound(request))
    back = link("Late-comer rebates", "billing:line-extensions")
    title = "Change a line extension" if pk else "Record a line extension"
    return form_page(request, form, act, title=title, submit="Save", back=back)


@requires(Duty.APPROVE)
def add_applicant(request: HttpRequest, pk: int) -> HttpResponse:
    return _applicant_page(request, OriginalApplicant(extension=get_object_or_404(LineExtension, pk=pk)))


@requires(Duty.APPROVE)
def change_applicant(request: HttpRequest, pk: int) -> HttpResponse:
    return _applicant_page(request, get_object_or_404(OriginalApplicant, pk=pk))


def _applicant_page(request: HttpRequest, applicant: OriginalApplicant) -> HttpResponse:
    back = Link(applicant.extension.name, applicant.extension.get_absolute_url())

    def act(form: ApplicantForm) -> HttpResponse:
        late_comers.record_applicant(form.instance)
        return done(request, "The original applicant is recorded.", back.url)

    form = ApplicantForm(instance=applicant, **bound(request))
    facts = [("Account", str(applicant.service.account))] if applicant.pk else []
    return form_page(request, form, act, title="Original applicant", submit="Save", back=back, facts=facts)


urlpatterns = [
    path("line-extensions/", extensions, name="line-extensions"),
    path("line-extensions/new/", edit, name="add-line-extension"),
    path("line-extensions/<int:pk>/", show, name="line-extension"),
    path("line-extensions/<int:pk>/change/", edit, name="change-line-extension"),
    path("line-extensions/<int:pk>/applicants/new/", add_applicant, name="add-original-applicant"),
    path("line-extensions/applicants/<int:pk>/", change_applicant, name="change-original-applicant"),
]
