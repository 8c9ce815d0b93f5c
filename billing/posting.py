"""Freezes drafts as bills, and writes them to the ledger."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.locking import lock
from accounts.models.customers import Account
from billing.brought_forward import bring_forward
from billing.chart import GL
from billing.drafting.coverage import is_finished
from billing.drafting.drafter import draft_services
from billing.drafting.drafts import Draft, Occasion, ServiceDraft
from billing.drafting.records import load_records
from billing.ledger import entry, post
from billing.models.bills import Bill, BilledService, BillKind, BillLine
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.special_terms import SpecialTerms
from billing.service_details import copy_details
from billing.statements import (
    AFTER_STATEMENT,
    BEFORE_STATEMENT,
    ON_STATEMENT,
    Statement,
    settle_amount_due,
    unsaved_bill,
)
from billing.terms import due_date
from core.bulk import insert
from core.models.audit import audit
from core.money import usd
from core.refusals import Refusal
from rates.pricing.values import Line, LineKind

_BOOKS = {
    LineKind.TAX: GL.TAXES,
    LineKind.FEE: GL.FEE_REVENUE,
    LineKind.DISCOUNT: GL.DISCOUNTS,
    LineKind.DONATION: GL.DONATIONS_PLEDGED,
}


class NothingToBill(Refusal):
    pass


@transaction.atomic
def post_drafts(drafts: Sequence[Draft], occasion: Occasion, on: date, *, replaces: Bill | None = None) -> list[Bill]:
    """The caller holds the accounts' locks, and made the drafts while holding them."""
    if not drafts:
        return []
    for prepare in BEFORE_STATEMENT:
        prepare(drafts, occasion, on)
    ids = [draft.account_id for draft in drafts]
    accounts = Account.objects.select_related("customer").prefetch_related("joint_holders__customer").in_bulk(ids)
    before = bring_forward(ids, on)
    due = due_date(occasion.policy, on, regular=occasion.kind == BillKind.REGULAR)
    heading = {"kind": occasion.kind, "month": occasion.month, "date": on, "due_date": due, "replaces": replaces}
    agreed = {each.account_id: each for each in SpecialTerms.objects.standing().filter(account__in=ids)}

    statements = []
    for draft in drafts:
        standing = before[draft.account_id]
        bill = unsaved_bill(accounts[draft.account_id], draft, standing, key=_key(draft, occasion, replaces), **heading)
        if terms := agreed.get(draft.account_id):
            bill.due_date = terms.due_date(on, due)
        statements.append(Statement(draft, bill, standing, list(_entries(draft, bill))))
    for amend in ON_STATEMENT:
        amend(statements, occasion)
    _save(statements)
    for follow in AFTER_STATEMENT:
        follow(statements, occasion)
    return [statement.bill for statement in statements]


@transaction.atomic
def bill_now(account: Account, on: date) -> Bill:
    """Post the closing bill for an account's services that have ended."""
    lock(account)
    ended = [
        record
        for record in load_records([account.pk], on)
        if record.service.end_date and record.service.end_date <= on and not is_finished(record)
    ]
    occasion = Occasion.on(on, BillKind.CLOSING)
    drafts = draft_services(ended, occasion)
    if drafts and drafts[0].hold:
        raise drafts[0].hold
    if not drafts or not drafts[0].services:
        raise NothingToBill("No service on this account has ended with days still to bill.")
    [bill] = post_drafts(drafts, occasion, on)
    audit(f"Posted a closing bill for {bill.new_charges}", account_id=account.pk)
    return bill


def _key(draft: Draft, occasion: Occasion, replaces: Bill | None) -> str:
    if replaces:
        return f"corrected:{replaces.pk}"
    if occasion.kind == BillKind.REGULAR:
        return f"regular:{draft.account_id}:{occasion.month:%Y-%m}"
    first = draft.services[0]
    return f"{occasion.kind}:{first.service.pk}:{_sequence(first)}:{first.measured.period.end}"


def _sequence(draft: ServiceDraft) -> int:
    return draft.record.previous.sequence + 1 if draft.record.previous else 1


def _entries(draft: Draft, bill: Bill) -> Iterator[LedgerEntry]:
    """One for each fund and general-ledger account, made of lines that are already rounded."""
    amounts: dict[tuple[GL, str], Decimal] = defaultdict(Decimal)
    for fund, lines in [*((each.service.fund, each.lines) for each in draft.services), ("", draft.lines)]:
        for line in lines:
            amounts[_BOOKS.get(line.kind, GL.SERVICE_REVENUE), fund] += line.amount
    for (books, fund), amount in amounts.items():
        is_donation = books == GL.DONATIONS_PLEDGED
        yield entry(
            debit=GL.RECEIVABLE,
            credit=books,
            amount=usd(amount),
            kind=EntryKind.DONATION if is_donation else EntryKind.BILL,
            description="Donation" if is_donation else f"{BillKind(bill.kind).label} bill",
            fund=fund,
            date=bill.date,
            due_date=None if is_donation else bill.due_date,
            account_id=draft.account_id,
        )


def _save(statements: Sequence[Statement]) -> None:
    for statement in statements:
        settle_amount_due(statement)
    insert([statement.bill for statement in statements])
    parts = [
        (each, _billed_service(each, statement.bill)) for statement in statements for each in statement.draft.services
    ]
    insert([billed for _, billed in parts])
    lines = [_line(line, billed.bill_id, billed.pk) for each, billed in parts for line in each.lines]
    lines += [_line(line, statement.bill.pk, None) for statement in statements for line in statement.draft.lines]
    insert(lines)
    for statement in statements:
        for each in statement.entries:
            each.bill = statement.bill
    post(each for statement in statements for each in statement.entries)


def _billed_service(draft: ServiceDraft, bill: Bill) -> BilledService:
    service, measured = draft.service, draft.measured
    schedule = service.schedule
    return BilledService(
        bill_id=bill.pk,
        service_id=service.pk,
        schedule_id=schedule.pk,
        schedule_code=schedule.code,
        schedule_name=schedule.name,
        commodity=schedule.commodity,
        unit=schedule.unit,
        address=service.premises.address,
        fund=service.fund,
        sequence=_sequence(draft),
        start_date=measured.period.start,
        end_date=measured.period.end,
        partial=measured.partial,
        months=measured.months,
        basis=measured.basis,
        usage=measured.usage,
        kw=measured.kw,
        kvarh=measured.kvarh,
        received=measured.received,
        bank=draft.bank,
        readings=[segment.to_json() for segment in measured.segments],
        details=copy_details(service),
        note=" ".join(measured.notes),
        total=draft.total,
        span_start_date=draft.record.span_start,
        span_cycles=measured.cycles,
        span_usage=measured.span_usage,
        span_usage_charges=draft.span_usage_charges,
    )


def _line(line: Line, bill_id: int, billed_service_id: int | None) -> BillLine:
    return BillLine(bill_id=bill_id, billed_service_id=billed_service_id, **line._asdict())
