from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.contracts import save_contract
from accounts.desk import back_to_service
from accounts.forms import RecordForm
from accounts.models.contracts import Contract
from accounts.models.services import Service
from core import clock
from core.duties import Duty, requires
from core.lists import DayColumn, MoneyColumn, NumberColumn, SearchFilter, list_page
from core.pages import bound, done, form_page


class MainServiceField(forms.ModelChoiceField[Service]):
    def label_from_instance(self, service: Service) -> str:
        return f"{service}, meter {service.installation.meter}" if service.installation else str(service)


class ContractForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Contract
        fields = (
            *("start_date", "end_date", "approved_date", "monthly_minimum"),
            *("contract_kw", "restricted_kw", "restricted_date", "totalized_with"),
            *("collateral", "collateral_form", "reimbursement_date", "notes"),
        )
        help_texts = {"restricted_kw": "Billed in place of any higher demand, ratcheted or measured."}  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        service = self.instance.service
        alike = service.account.services.filter(schedule=service.schedule).exclude(pk=service.pk)
        if alike:
            self.fields["totalized_with"] = MainServiceField(
                alike,
                required=False,
                label="Billed as one load with",
                help_text="This meter's usage and demand are added to that one's, and priced once, on its terms.",
            )
        else:
            del self.fields["totalized_with"]


class Contracts(tables.Table):
    customer = tables.Column(
        "Customer", "service__account__customer__name", linkify=lambda record: record.service.get_absolute_url()
    )
    account = tables.Column("Account", "service__account__number")
    schedule = tables.Column("Schedule", "service__schedule__code")
    start_date = DayColumn("From")
    end_date = DayColumn("Through")
    approved_date = DayColumn("Approved")
    monthly_minimum = MoneyColumn("Minimum")
    contract_kw = NumberColumn("Contract kW")
    collateral = MoneyColumn()


class ContractFilters(django_filters.FilterSet):
    q = SearchFilter("service__account__number", "service__account__customer__name")


@requires(Duty.VIEW)
def list_contracts(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        Contracts,
        Contract.objects.select_related("service__account__customer", "service__schedule"),
        title="Contracts",
        filters=ContractFilters,
        intro="To record one, open the account and use its service's Manage menu.",
    )


@requires(Duty.RATES)
def add_contract(request: HttpRequest, pk: int) -> HttpResponse:
    return _contract_page(request, Contract(service=get_object_or_404(Service, pk=pk)), "Record a contract")


@requires(Duty.RATES)
def edit_contract(request: HttpRequest, pk: int) -> HttpResponse:
    return _contract_page(request, get_object_or_404(Contract, pk=pk), "Change a contract")


def _contract_page(request: HttpRequest, contract: Contract, title: str) -> HttpResponse:
    back = back_to_service(contract.service)

    def act(form: ContractForm) -> HttpResponse:
        save_contract(form.instance, clock.today())
        return done(request, "The contract is saved.", back.url)

    return form_page(
        request,
        ContractForm(instance=contract, **bound(request)),
        act,
        title=title,
        submit="Save",
        back=back,
        intro="A negotiated price for each kWh goes in the service's details. "
        "For a contract that sets all its own prices, add a schedule for it and put the service on that.",
    )


urlpatterns = [
    path("contracts/", list_contracts, name="contracts"),
    path("services/<int:pk>/contracts/new/", add_contract, name="contract-add"),
    path("contracts/<int:pk>/", edit_contract, name="contract-edit"),
]
