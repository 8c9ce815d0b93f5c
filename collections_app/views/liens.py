"""Liens on community water lots."""

from collections.abc import Callable, Iterator
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.desk import back_to
from accounts.models.documents import Document
from accounts.models.services import Premises, Service
from collections_app.afterwards import liens
from collections_app.desk import case_for, case_or_404, money_facts
from collections_app.models.debts import Lien
from core import clock
from core.duties import Duty, requires
from core.figures import long_date
from core.forms import DateField, OnceField
from core.lists import DayColumn, MoneyColumn, SearchFilter, list_page
from core.menu import Link, link
from core.money import dollars
from core.pages import bound, done, form_page, record_page
from rates.policy import policy_for


class LienForm(forms.Form):
    service = forms.ModelChoiceField(Service.objects.none(), empty_label=None)
    recording_number = forms.CharField(max_length=40, label="County's recording number")
    recorded = DateField(label="Recorded on")


class LotForm(forms.Form):
    lot = forms.ModelChoiceField(Premises.objects.none(), label="Lot made from this one")


class PayoffForm(forms.Form):
    once = OnceField()
    asked_by = forms.CharField(max_length=120, label="Asked for by", help_text="The owner, a buyer or a title company.")


class ForeclosureForm(forms.Form):
    counsel = forms.CharField(max_length=120, label="Attorney or firm")


class LienTable(tables.Table):
    recording_number = tables.Column("Recording number", linkify=True)
    lot = tables.Column("Lot", accessor="service__premises", order_by="service__premises__street")
    account = tables.Column("Account", accessor="service__account", linkify=True)
    date = DayColumn()
    amount = MoneyColumn()
    foreclosure_date = DayColumn()
    released_date = DayColumn()


class LienFilters(django_filters.FilterSet):
    search = SearchFilter(
        "recording_number", "service__premises__street", "service__premises__parcel", "service__account__number"
    )


@requires(Duty.VIEW)
def list_liens(request: HttpRequest) -> HttpResponseBase:
    rows = Lien.objects.select_related("service__premises", "service__account__customer").order_by("-id")
    empty = "No liens. One is recorded from the account's Collections menu."
    return list_page(request, LienTable, rows, title="Liens", filters=LienFilters, empty=empty)


@requires(Duty.COLLECT)
def record(request: HttpRequest, pk: int) -> HttpResponse:
    case = case_or_404(request, pk)
    form = LienForm(initial={"recorded": case.today}, **bound(request))
    secured = [each.pk for each in case.account.services.all() if liens.secures(each, policy_for(request), case.today)]
    _offer(form, "service", Service.objects.filter(pk__in=secured))

    def act(form: LienForm) -> HttpResponse:
        lien = liens.record_lien(**form.cleaned_data, today=case.today)
        return done(request, "The lien is entered, and a letter tells the customer.", lien.get_absolute_url())

    return form_page(
        request,
        form,
        act,
        title="Enter a lien",
        intro="Record it with the county first. It secures what is unpaid on the lot now, and what is billed later.",
        submit="Enter the lien",
        back=back_to(case.account),
        facts=money_facts(case),
    )


@requires(Duty.VIEW)
def show_lien(request: HttpRequest, pk: int) -> HttpResponse:
    lien = get_object_or_404(Lien, pk=pk)
    steps = [
        link("Payoff statement", "collections:lien-payoff", pk, primary=True),
        link("Add a replatted lot", "collections:lien-lot", pk),
        link("Refer for foreclosure", "collections:lien-foreclose", pk),
        link("Release", "collections:lien-release", pk),
    ]
    releases = Document.objects.filter(key=liens.release_key(lien))
    actions = [Link("The release", each.pdf_url) for each in releases] or steps
    back = link("Liens", "collections:liens")
    return record_page(request, title=str(lien), back=back, facts=_facts(request, lien), actions=actions)


@requires(Duty.COLLECT)
def payoff(request: HttpRequest, pk: int) -> HttpResponse:
    lien = get_object_or_404(Lien, pk=pk)
    return _step(
        request,
        lien,
        PayoffForm(**bound(request)),
        lambda given: liens.payoff_statement(lien, given["asked_by"], clock.today(), key=f"payoff:{given['once']}"),
        "Make a payoff statement",
    )


@requires(Duty.COLLECT)
def add_lot(request: HttpRequest, pk: int) -> HttpResponse:
    lien, form = get_object_or_404(Lien, pk=pk), LotForm(**bound(request))
    _offer(form, "lot", liens.neighbors(lien))
    return _step(request, lien, form, lambda given: liens.extend_to_lot(lien, given["lot"]), "Add the lot")


@requires(Duty.APPROVE)
def foreclose(request: HttpRequest, pk: int) -> HttpResponse:
    lien = get_object_or_404(Lien, pk=pk)
    return _step(
        request,
        lien,
        ForeclosureForm(**bound(request)),
        lambda given: liens.refer_for_foreclosure(lien, given["counsel"], clock.today()),
        "Refer for foreclosure",
    )


@requires(Duty.APPROVE)
def release(request: HttpRequest, pk: int) -> HttpResponse:
    lien, form = get_object_or_404(Lien, pk=pk), forms.Form(**bound(request))
    return _step(request, lien, form, lambda given: liens.release_lien(lien, clock.today()), "Release the lien")


def _offer(form: forms.Form, name: str, choices: object) -> None:
    field: Any = form.fields[name]
    field.queryset = choices


def _step(
    request: HttpRequest, lien: Lien, form: forms.Form, record: Callable[[dict[str, Any]], Document | None], title: str
) -> HttpResponse:
    """A step that makes a document ends on that document's page."""

    def act(form: forms.Form) -> HttpResponse:
        return done(request, "It is recorded.", (record(form.cleaned_data) or lien).get_absolute_url())

    back = Link(str(lien), lien.get_absolute_url())
    return form_page(request, form, act, title=title, submit=title, back=back, facts=_facts(request, lien))


def _facts(request: HttpRequest, lien: Lien) -> Iterator[tuple[str, object]]:
    account = lien.service.account
    yield "Debtor's account", back_to(account)
    yield "Lots", "\n".join(lot.address for lot in lien.lots.all())
    yield "Recorded", f"{long_date(lien.date)}, for {dollars(lien.amount)}"
    if lien.foreclosure_date:
        yield "Referred for foreclosure", f"{long_date(lien.foreclosure_date)}, to {lien.counsel}"
    if lien.released_date:
        yield "Released", long_date(lien.released_date)
    else:
        yield "Payoff today", dollars(liens.payoff(lien.service, case_for(request, account).standing))


urlpatterns = [
    path("liens/", list_liens, name="liens"),
    path("accounts/<int:pk>/lien/", record, name="record-lien"),
    path("liens/<int:pk>/", show_lien, name="lien"),
    path("liens/<int:pk>/payoff/", payoff, name="lien-payoff"),
    path("liens/<int:pk>/lot/", add_lot, name="lien-lot"),
    path("liens/<int:pk>/foreclose/", foreclose, name="lien-foreclose"),
    path("liens/<int:pk>/release/", release, name="lien-release"),
]
