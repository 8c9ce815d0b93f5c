"""Keeping, matching and revealing identity numbers. No message or record here repeats one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Q, QuerySet
from django.views.decorators.debug import sensitive_variables
from stdnum.us import ein, itin, ssn

from accounts.models.customers import Account, Customer
from accounts.models.identity import Identity
from core.encryption import fingerprints
from core.models.audit import audit
from core.refusals import Refusal

Kind = Identity.Kind
_SHORTEST = 5


class BadIdentity(Refusal):
    pass


@dataclass(frozen=True)
class Proof:
    kind: str
    number: str = field(repr=False)

    @classmethod
    @sensitive_variables()
    def read(cls, kind: str, typed: str) -> "Proof":
        number = re.sub(r"[^A-Z0-9]", "", typed.upper())
        if kind == Kind.SSN and not (ssn.is_valid(number) or itin.is_valid(number)):
            raise BadIdentity("That is not a Social Security or taxpayer number. Check its nine digits.")
        if kind == Kind.EIN and not ein.is_valid(number):
            raise BadIdentity("That is not an employer identification number. Check its nine digits.")
        if len(number) < _SHORTEST:
            raise BadIdentity("Enter the document's whole number.")
        return cls(kind, number)


@sensitive_variables()
@transaction.atomic
def record_identity(customer: Customer, proof: Proof) -> Identity:
    """It replaces the customer's earlier one of that kind."""
    identity = customer.identities.filter(kind=proof.kind).first() or Identity(customer=customer, kind=proof.kind)
    identity.number, identity.ending = proof.number, proof.number[-min(4, len(proof.number) // 2) :]
    identity.save()
    return identity


@sensitive_variables()
def reveal(identity: Identity, reason: str, account: Account) -> str:
    audit(f"Revealed the {identity}: {reason}", account_id=account.pk)
    number = identity.number
    return f"{number[:3]}-{number[3:5]}-{number[5:]}" if identity.kind == Kind.SSN else number


@sensitive_variables()
def same_people(customers: Iterable[Customer]) -> QuerySet[Customer]:
    """These customers, and any other record that shares an identity number with one of them."""
    customers = list(customers)
    same = Q(pk__in=[customer.pk for customer in customers])
    for kind, number in Identity.objects.filter(customer__in=customers).values_list("kind", "number"):
        alike = Identity.objects.filter(kind=kind, fingerprint__in=fingerprints(number))
        same |= Q(pk__in=list(alike.values_list("customer", flat=True)))
    return Customer.objects.filter(same)


def namesakes(customers: Iterable[Customer]) -> QuerySet[Customer]:
    """Other records under the same names, less those whose Social Security number shows another person."""
    customers = list(customers)
    named = Q(pk__in=[])
    for customer in customers:
        known = customer.identities.filter(kind=Kind.SSN).exists()
        named |= Q(name__iexact=customer.name) & (~Q(identities__kind=Kind.SSN) if known else Q())
    return Customer.objects.filter(named).exclude(pk__in=same_people(customers))
