"""Changing who holds an account, and how they are reached.

Only the fields that were changed are written, so that two people's changes to one record both stand.
"""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Model

from accounts.availability import settle_terms
from accounts.locking import lock, lock_accounts
from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.services import Service
from core.models.audit import audit
from core.refusals import Refusal

Changes = Mapping[str, Any]


class BadCustomer(Refusal):
    pass


def save_changes(row: Model, changes: Changes) -> None:
    row.refresh_from_db()
    for field, value in changes.items():
        setattr(row, field, value)
    if changes:
        row.save(update_fields=list(changes))


@transaction.atomic
def change_customer(customer: Customer, changes: Changes, today: date) -> None:
    """Without an email address, the customer's bills go back to the mail."""
    lock_accounts(customer.accounts.values_list("pk", flat=True))
    save_changes(customer, changes)
    if not customer.email:
        for account in customer.accounts.filter(bill_by_email=True):
            save_changes(account, {"bill_by_email": False})
    settle_terms(Service.objects.filter(account__in=Account.objects.held_by([customer])), today)


@transaction.atomic
def change_delivery(account: Account, changes: Changes) -> None:
    lock(account)
    save_changes(account, changes)
    if account.bill_by_email and not account.customer.email:
        raise BadCustomer("Enter the customer's email address first, with their details.", field="bill_by_email")


@transaction.atomic
def add_joint_holder(account: Account, customer: Customer) -> JointHolder:
    """`customer` may be a new one, not yet saved."""
    lock(account)
    for holder in account.holders:
        if holder == customer or holder.name.casefold() == customer.name.casefold():
            raise BadCustomer(f"{holder} already holds this account.")
    if not customer.pk:
        customer.save()
    return JointHolder.objects.create(account=account, customer=customer)


@transaction.atomic
def remove_joint_holder(joint: JointHolder, reason: str) -> None:
    lock(joint.account)
    audit(f"Took {joint} off the account. {reason}", account_id=joint.account_id)
    joint.delete()
