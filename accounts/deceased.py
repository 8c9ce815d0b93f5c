"""When a holder dies, the account is flagged until it passes to someone living."""

from datetime import date

from django.db import transaction
from django.urls import reverse

from accounts.locking import lock, lock_accounts
from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from core.figures import long_date
from core.refusals import Refusal


class BadSuccession(Refusal):
    pass


@transaction.atomic
def record_death(holder: Customer, died: date, today: date) -> None:
    if died > today:
        raise BadSuccession(f"{long_date(died)} is in the future.", field="date")
    accounts = list(Account.objects.held_by([holder]).filter(closed_date=None))
    lock_accounts(account.pk for account in accounts)
    holder.deceased_date = died
    holder.save(update_fields=["deceased_date"])
    raise_work(
        WorkItem(
            key=_key(account, holder),
            account=account,
            date=today,
            title=f"{holder} has died: transfer the account",
            detail="Pass it to a surviving holder, start service for whoever lives there, or stop service.",
            url=reverse("accounts:succession", args=[account.pk]),
        )
        for account in accounts
    )


@transaction.atomic
def correct_deaths(account: Account) -> None:
    """For a death that was recorded by mistake."""
    for holder in account.holders:
        if holder.deceased_date:
            holder.deceased_date = None
            holder.save(update_fields=["deceased_date"])
            raised = WorkItem.objects.filter(key__startswith=f"deceased:{holder.pk}:")
            finish_work(raised.values_list("key", flat=True), "The death was recorded by mistake.")


@transaction.atomic
def pass_to_survivors(account: Account) -> Customer:
    """Joint holders already owe the whole, so the account goes on as it is. Returns its primary holder."""
    lock(account)
    account.refresh_from_db()
    living = [holder for holder in account.holders if not holder.deceased_date]
    if len(living) == len(account.holders):
        raise BadSuccession("No holder of this account is recorded as deceased.")
    if not living:
        raise BadSuccession("No holder survives. Start service in the name of whoever lives there.")
    settle_succession(account, f"The account passed to {living[0]}.")
    for joint in JointHolder.objects.filter(account=account).exclude(customer__in=living[1:]):
        joint.delete()
    account.customer = living[0]
    account.bill_by_email = account.bill_by_email and bool(living[0].email)
    account.save(update_fields=["customer", "bill_by_email"])
    return living[0]


def settle_succession(account: Account, outcome: str) -> None:
    finish_work((_key(account, holder) for holder in account.holders if holder.deceased_date), outcome)


def _key(account: Account, holder: Customer) -> str:
    return f"deceased:{holder.pk}:{account.pk}:{holder.deceased_date}"
