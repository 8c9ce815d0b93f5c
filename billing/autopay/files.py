"""The day's drafts, as a NACHA file for the bank or a list for the card processor."""

import re
import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.contrib.auth.models import User
from django.db import transaction

from accounts.locking import lock_accounts
from billing.autopay.drafts import Planned, effective_date, enrolled, planned_drafts
from billing.autopay.enrollment import routing_number
from billing.autopay.nacha import writer
from billing.autopay.nacha.layouts import Entry
from billing.cashiering.reversals import void_payment
from billing.models.autopay import Draft, DraftFile, Means
from billing.models.payments import Method, Payment
from billing.payments import record_payments
from core.money import total
from core.refusals import Refusal
from rates.policy import Policy, Setting
from rates.utility import NAME


def _company_id(text: str) -> str:
    if not re.fullmatch("[0-9A-Z]{9,10}", text):
        raise ValueError("Enter the 9 or 10 digits or capitals that the bank gave you.")
    return text


BANK_NAME = Setting("ach_bank_name", "Utility's bank, for Auto Pay", str)
BANK_ROUTING = Setting("ach_bank_routing", "Routing number of the utility's bank", routing_number)
COMPANY_ID = Setting("ach_company_id", "Utility's ACH company ID", _company_id, "Often 1, then the tax ID.")

CARD_COLUMNS = ("account", "date", "amount", "method", "reference", "name", "processor_reference")
_MODIFIERS = string.ascii_uppercase + string.digits


class NothingToDraft(Refusal):
    pass


class CannotWithdraw(Refusal):
    pass


@transaction.atomic
def make_bank_file(now: datetime) -> DraftFile:
    """Each draft is posted as a payment at once, so that nothing can collect it a second time."""
    today, policy = now.date(), Policy()
    originator = writer.Originator(*(policy.get(each, today) for each in (NAME, COMPANY_ID, BANK_NAME, BANK_ROUTING)))
    file, drafts = _draft(Means.BANK, today)
    made_today = DraftFile.objects.filter(means=Means.BANK, date=today).count()
    if made_today > len(_MODIFIERS):
        raise NothingToDraft(f"A bank takes at most {len(_MODIFIERS)} files in a day.")
    batches = defaultdict(list)
    for draft in drafts:
        draft.trace = originator.trace(draft.pk)
        batches[writer.CORPORATE if draft.auto_pay.is_corporate else writer.PERSONAL].append(_entry(draft))
    for draft, payment in zip(drafts, record_payments((_payment(each, today) for each in drafts), today), strict=True):
        draft.payment = payment
    Draft.objects.bulk_update(drafts, ["trace", "payment"], batch_size=500)
    file.content = writer.write_debits(
        originator, batches, effective=file.effective_date, made_at=now, modifier=_MODIFIERS[made_today - 1]
    )
    file.save()
    return file


@transaction.atomic
def make_card_file(today: date) -> DraftFile:
    """Nothing is posted. The processor charges the cards, and its file of payments is imported."""
    return _draft(Means.CARD, today)[0]


def card_rows(file: DraftFile) -> Iterator[Sequence[object]]:
    """In the columns of a payments file, so that the rows that went through can come straight back."""
    for draft in file.drafts.select_related("auto_pay__account__customer", "bill"):
        account, day = draft.auto_pay.account, max(draft.bill.due_date, file.date)
        charge = account.number, day, draft.amount, Method.CARD.value, f"autopay-{draft.pk}"
        yield *charge, account.customer.name, draft.auto_pay.processor_reference


@transaction.atomic
def withdraw_file(file: DraftFile, today: date, *, reason: str, by: User) -> DraftFile:
    """For a file that was never sent, or was rejected whole. Its payments are voided, and its bills wait again."""
    drafts = file.drafts.select_related("payment__account")
    lock_accounts(drafts.values_list("bill__account", flat=True))
    file = DraftFile.objects.get(pk=file.pk)
    if file.withdrawn_date:
        raise CannotWithdraw("This file has already been withdrawn.")
    if drafts.exclude(notices=None).exists():
        raise CannotWithdraw("The bank has answered some of this file’s drafts, so it was not rejected whole.")
    for draft in drafts:
        if draft.payment:
            void_payment(draft.payment, today, reason=f"{file} was withdrawn. {reason}", by=by)
    drafts.update(withdrawn=True)
    file.withdrawn_date, file.content = today, ""
    file.save()
    return file


def _draft(means: Means, today: date) -> tuple[DraftFile, list[Draft]]:
    enrollments = enrolled().filter(means=means)
    locked = list(enrollments.values_list("account_id", flat=True))
    lock_accounts(locked)
    ready = [each for each in planned_drafts(enrollments.filter(account__in=locked), today) if each.is_ready]
    if not ready:
        raise NothingToDraft("No bill is ready to be drafted today.")
    amount = total(each.amount for each in ready)
    file = DraftFile.objects.create(means=means, date=today, effective_date=effective_date(today), total=amount)
    return file, Draft.objects.bulk_create(_unsaved(file, each) for each in ready)


def _unsaved(file: DraftFile, planned: Planned) -> Draft:
    auto_pay = planned.auto_pay
    return Draft(file=file, auto_pay=auto_pay, bill=planned.bill, amount=planned.amount, last_four=auto_pay.last_four)


def _entry(draft: Draft) -> Entry:
    auto_pay, cents = draft.auto_pay, int(draft.amount.amount * 100)
    if cents > writer.MOST_CENTS:
        raise NothingToDraft(f"The draft for account {auto_pay.account.number} is too large for ACH. Lower it.")
    return Entry(
        transaction_code=writer.SAVINGS_DEBIT if auto_pay.is_savings else writer.CHECKING_DEBIT,
        routing=auto_pay.routing,
        bank_account=auto_pay.bank_account,
        cents=cents,
        customer_id=auto_pay.account.number,
        name=auto_pay.holder_name or auto_pay.account.customer.name,
        trace=draft.trace,
    )


def _payment(draft: Draft, today: date) -> Payment:
    return Payment(
        key=f"auto-pay:{draft.pk}",
        account_id=draft.auto_pay.account_id,
        date=today,
        amount=draft.amount,
        method=Method.ACH,
        reference="(Auto Pay)",
    )
