"""Who holds an account, and who else has a part in it: identity, waivers, landlords and deaths."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import ACTIONS, FLAGS, PANELS, SERVICE_ACTIONS, Action, Flag, Group, Panel, ServiceAction
from accounts.models.customers import Account, Customer
from accounts.models.identity import Identity
from accounts.models.landlords import LandlordAgreement
from accounts.models.privacy import Consent
from accounts.privacy import standing_consents
from accounts.relations import has_any
from core.figures import long_date
from core.menu import MENU, MenuItem, Section


def who_may_be_told(request: HttpRequest, account: Account) -> Panel:
    holders, consents = account.holders, list(standing_consents(account)) if has_any(account, "consents") else []
    proofs = list(Identity.objects.filter(customer__in=holders))
    owner_ids = {each.premises.owner_id for each in account.services.all() if not each.end_date}
    landlord_ids = owner_ids - {None, *(holder.pk for holder in holders)}
    waived = any(consent.capacity == Consent.Capacity.LANDLORD for consent in consents)
    untold = list(Customer.objects.filter(pk__in=landlord_ids)) if landlord_ids and not waived else []
    with_proofs = [(holder, [proof for proof in proofs if proof.customer_id == holder.pk]) for holder in holders]
    context = {"holders": with_proofs, "consents": consents, "untold": untold}
    return Panel("accounts/who_may_be_told.html", context)


def deaths(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for holder in account.holders:
        if holder.deceased_date:
            text = f"{holder} died on {long_date(holder.deceased_date)}."
            text += "" if account.closed_date else " Transfer the account to someone living."
            yield Flag(text, "warning", reverse("accounts:succession", args=[account.pk]))


def landlord_agreements(request: HttpRequest, account: Account) -> Iterator[Flag]:
    standing = LandlordAgreement.objects.filter(premises__services__account=account, ended_date=None)
    covered = set(standing.values_list("premises", flat=True))
    for service in {each.premises_id: each for each in account.services.all() if not each.end_date}.values():
        if service.premises_id in covered:
            yield Flag("Landlord agreement", "info", reverse("accounts:landlord-agreement", args=[service.pk]))


MENU.add(MenuItem(Section.DESK, "Landlord agreements", "accounts:landlord-agreements"), order=70)
ACTIONS.add(
    Action(Group.CUSTOMER, "Record proof of identity", "accounts:identity-record"),
    Action(Group.CUSTOMER, "File a privacy waiver", "accounts:waiver-file"),
    Action(Group.CUSTOMER, "Record a holder's death", "accounts:death-record"),
    order=60,
)
SERVICE_ACTIONS.add(ServiceAction("Landlord agreement", "accounts:landlord-agreement"), order=60)
PANELS.add(who_may_be_told, order=80)
FLAGS.add(deaths, landlord_agreements)
