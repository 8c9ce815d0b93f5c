"""Applies the bank's returns and notifications of change."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.urls import reverse

from accounts.locking import lock_accounts
from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.autopay.enrollment import end_enrollment, set_bank_details
from billing.autopay.nacha.layouts import Addenda, Entry, plain
from billing.autopay.nacha.reader import CHANGE, RETURN, BadBankFile, corrections, read_entries
from billing.autopay.nacha.writer import CHECKING_DEBIT, SAVINGS_DEBIT
from billing.cashiering.reversals import return_payment
from billing.models.autopay import AutoPay, BankNotice, Draft
from billing.models.payments import PaymentReversal, ReturnCause
from core.duties import Duty
from core.figures import count
from core.models.audit import audit
from core.money import dollars, usd
from core.refusals import Refusal
from core.tables.limits import BadFile, first_bytes
from core.tables.text_files import TextFile


class Return(NamedTuple):
    meaning: str
    cause: ReturnCause
    # Whether the same bank account may be drafted again.
    may_go_on: bool = False


RETURNS = {
    "R01": Return("Insufficient funds", ReturnCause.INSUFFICIENT_FUNDS, may_go_on=True),
    "R02": Return("Account closed", ReturnCause.ACCOUNT_CLOSED),
    "R03": Return("No such account", ReturnCause.NO_ACCOUNT),
    "R04": Return("Invalid account number", ReturnCause.NO_ACCOUNT),
    "R05": Return("Business debit to a personal account", ReturnCause.BANK_ERROR),
    "R06": Return("Returned at our bank’s request", ReturnCause.BANK_ERROR, may_go_on=True),
    "R07": Return("Authorization revoked", ReturnCause.UNAUTHORIZED),
    "R08": Return("Payment stopped", ReturnCause.STOPPED),
    "R09": Return("Uncollected funds", ReturnCause.INSUFFICIENT_FUNDS, may_go_on=True),
    "R10": Return("Not authorized", ReturnCause.UNAUTHORIZED),
    "R11": Return("Not as authorized", ReturnCause.BANK_ERROR, may_go_on=True),
    "R16": Return("Account frozen", ReturnCause.OTHER),
    "R20": Return("Not a transaction account", ReturnCause.OTHER),
    "R24": Return("Duplicate entry", ReturnCause.BANK_ERROR, may_go_on=True),
    "R29": Return("Not authorized by the business", ReturnCause.UNAUTHORIZED),
}
# The rest are rare, and seldom the customer's doing.
_OTHER_RETURN = Return("Returned for another reason", ReturnCause.BANK_ERROR)
_CHANGED = {"routing": "routing number", "bank_account": "account number", "transaction_code": "kind of account"}


@dataclass(frozen=True)
class Applied:
    notices: Sequence[BankNotice]
    already_known: int

    def __str__(self) -> str:
        unmatched = sum(notice.draft is None for notice in self.notices)
        return (
            f"{count(len(self.notices) - unmatched, 'return or change', 'returns and changes')} matched, "
            f"{unmatched} matched no draft, {self.already_known} already loaded."
        )


def apply_bank_file(path: Path, today: date) -> Applied:
    """A damaged file changes nothing. A notice that cannot be applied is kept, with a work item."""
    entries = _read(path)
    found = [(entry, each) for entry in entries for each in entry.addenda if each.kind in (RETURN, CHANGE)]
    if entries and not found:
        raise BadBankFile("This file has payments in it, but no returns or changes. It may be the one that you sent.")
    with transaction.atomic():
        drafts = Draft.objects.filter(trace__in=[addenda.original_trace for _, addenda in found])
        lock_accounts(drafts.values_list("auto_pay__account", flat=True))
        notices = [notice for entry, addenda in found if (notice := _apply(entry, addenda, today))]
        applied = Applied(notices, len(found) - len(notices))
        audit(f"Loaded a file from the bank: {applied}")
    return applied


def _read(path: Path) -> list[Entry]:
    first_bytes(path)
    try:
        return read_entries(TextFile(path).lines())
    except BadFile as fault:
        # Its advice is about spreadsheets.
        raise BadBankFile("This is not the plain text of a NACHA file. Load it just as the bank sent it.") from fault


def _apply(entry: Entry, addenda: Addenda, today: date) -> BankNotice | None:
    is_return = addenda.kind == RETURN
    notice, is_new = BankNotice.objects.get_or_create(
        key=f"{addenda.original_trace}:{plain(addenda.code)}:{entry.cents}:{plain(entry.trace)}",
        defaults={
            "date": today,
            "code": plain(addenda.code)[:3],
            "meaning": RETURNS.get(addenda.code, _OTHER_RETURN).meaning if is_return else _what_changes(addenda),
            "name": plain(entry.name)[:22],
            "amount": usd(Decimal(entry.cents) / 100),
            "original_trace": addenda.original_trace,
        },
    )
    if not is_new:
        return None
    try:
        draft = notice.draft = _matching_draft(entry, notice, is_return=is_return)
        with transaction.atomic():
            notice.outcome = _return(draft, notice, today) if is_return else _change(draft.auto_pay, addenda)
    except Refusal as refusal:
        notice.outcome = f"Not applied. {refusal}"[:240]
        _ask_a_person(notice)
    notice.save()
    return notice


def _matching_draft(entry: Entry, notice: BankNotice, *, is_return: bool) -> Draft:
    draft = Draft.objects.filter(trace=notice.original_trace, withdrawn=False).last()
    if draft is None or not entry.is_debit:
        raise Refusal("No Auto Pay draft has its trace number.")
    if is_return and draft.amount != notice.amount:
        raise Refusal(f"The draft with its trace number was for {dollars(draft.amount)}.")
    if not is_return and not entry.bank_account.endswith(draft.last_four):
        raise Refusal("The draft with its trace number was on another bank account.")
    return draft


def _return(draft: Draft, notice: BankNotice, today: date) -> str:
    terms, payment = RETURNS.get(notice.code, _OTHER_RETURN), draft.payment
    while payment and (undone := PaymentReversal.objects.filter(payment=payment).first()):
        payment = undone.moved_to
    if payment is None:
        outcome = "The payment had already been reversed."
    elif fee := return_payment(payment, today, cause=terms.cause, reason=f"{notice.code}: {terms.meaning}").fee:
        outcome = f"The payment is reversed, with a fee of {dollars(fee.amount)}."
    else:
        outcome = "The payment is reversed, with no fee."
    if terms.may_go_on or draft.auto_pay.end_date:
        return outcome
    end_enrollment(draft.auto_pay.account, today, f"The bank returned a payment: {terms.meaning.lower()}.")
    return f"{outcome} Auto Pay has stopped."


def _change(auto_pay: AutoPay, addenda: Addenda) -> str:
    if auto_pay.end_date:
        return "Those bank details are no longer in use."
    new = corrections(addenda)
    if not new:
        raise Refusal("Meterbook has no rule for this code. Ask the bank what it wants changed.")
    if code := new.get("transaction_code"):
        if code not in (str(CHECKING_DEBIT), str(SAVINGS_DEBIT)):
            raise Refusal("The bank names a kind of account that is neither checking nor savings.")
        auto_pay.is_savings = code == str(SAVINGS_DEBIT)
    auto_pay.holder_name = plain(new.get("name", "")) or auto_pay.holder_name
    set_bank_details(auto_pay, new.get("routing", auto_pay.routing), new.get("bank_account", auto_pay.bank_account))
    auto_pay.save()
    return f"Auto Pay now uses {auto_pay}."


def _what_changes(addenda: Addenda) -> str:
    return f"Corrected {', '.join(_CHANGED.get(name, name) for name in corrections(addenda)) or 'details'}"


def _ask_a_person(notice: BankNotice) -> None:
    item = WorkItem(
        key=f"bank-notice:{notice.pk}",
        account=notice.draft.auto_pay.account if notice.draft else None,
        date=notice.date,
        title=f"The bank sent {notice}"[:200],
        detail=notice.outcome,
        duty=Duty.KEEP_BOOKS,
        url=reverse("billing:bank-notices"),
    )
    raise_work([item])
