"""What collections' pages share about the account in hand."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from accounts.models.customers import Account
from accounts.models.services import Service
from collections_app.cases import Case, load_case, shown_case
from collections_app.models.notices import Notice
from collections_app.notices.expiry import last_day_to_act
from collections_app.terms import Terms
from core import clock
from core.money import dollars


def case_for(request: HttpRequest, account: Account) -> Case:
    """Loaded once for a page, however many of its parts ask."""
    known: dict[int, Case] = vars(request).setdefault("_cases", {})
    if account.pk not in known:
        fetched = "services" in vars(account).get("_prefetched_objects_cache", ())
        known[account.pk] = shown_case(account, clock.today()) if fetched else load_case(account.pk, clock.today())
    return known[account.pk]


def case_or_404(request: HttpRequest, pk: int) -> Case:
    return case_for(request, get_object_or_404(Account, pk=pk))


def money_facts(case: Case) -> list[tuple[str, object]]:
    facts: list[tuple[str, object]] = [
        ("Owed", dollars(case.standing.owed)),
        ("Past due", dollars(case.standing.past_due)),
    ]
    return [*facts, ("In dispute", dollars(case.disputed))] if case.disputed else facts


def notices_to_mention(case: Case, terms: Terms) -> list[Notice]:
    """Those that could end in a disconnection. A new notice must not hide an older one whose time has run."""
    live = [
        notice
        for notice in case.notices
        if case.delivered(notice)
        and case.today <= last_day_to_act(notice, case, terms)
        and not (notice.for_nonpayment and case.arrangement)
    ]
    # The last of these asks for all that the others do.
    run_out = [notice for notice in live if notice.for_nonpayment and notice.disconnect_date <= case.today]
    return [notice for notice in live if notice not in run_out[:-1]]


def services_field(services: Iterable[Service], **options: Any) -> "forms.ModelMultipleChoiceField[Service]":
    """A box for each, all of them ticked."""
    ids = [service.pk for service in services]
    chosen = Service.objects.filter(pk__in=ids).select_related("schedule", "premises", "account")
    return forms.ModelMultipleChoiceField(chosen, initial=ids, widget=forms.CheckboxSelectMultiple, **options)
