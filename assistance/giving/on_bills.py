"""Round Up and monthly pledges: putting a gift on a bill, counting it once paid, and dropping it otherwise."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_CEILING, Decimal

from assistance import terms
from assistance.models.donations import BilledDonation
from assistance.models.enrollments import Enrollment, Program
from billing.balances import held_in, standings
from billing.chart import GL
from billing.drafting.drafts import Draft, Occasion
from billing.ledger import entry, post
from billing.models.bills import BillKind
from billing.models.ledger import EntryKind, LedgerEntry
from billing.statements import Statement
from core.bulk import insert
from core.money import ZERO, Money, total
from rates.pricing.values import Line, LineKind

CODE = "on-bill"
_OF_BILLS = (EntryKind.BILL, EntryKind.DONATION, EntryKind.BUDGET)


def add_donations(drafts: Sequence[Draft], occasion: Occasion) -> None:
    if occasion.kind != BillKind.REGULAR or not occasion.policy.enabled(terms.GRANTS, occasion.through):
        return
    by_account = {draft.account_id: draft for draft in drafts}
    giving = Enrollment.objects.in_force(occasion.through).filter(account__in=by_account)
    fund = occasion.policy.get(terms.FUND_NAME, occasion.through)
    citation = occasion.policy.citation(terms.GRANTS, occasion.through)
    # A pledge comes first, so that Round Up still leaves whole dollars.
    for donor in giving.filter(program__in=(Program.MONTHLY_GIFT, Program.ROUND_UP)).order_by("program"):
        draft = by_account[donor.account_id]
        charges = draft.total.amount
        gift = donor.amount.amount if donor.amount else charges.to_integral_value(ROUND_CEILING) - charges
        if gift and charges > 0:
            what = f"{donor.get_program_display()} for {fund} (voluntary)"
            draft.lines.append(Line(LineKind.DONATION, what, Decimal(1), "", gift, gift, citation))


def note_donations(statements: Sequence[Statement], occasion: Occasion) -> None:
    billed = [(s, each) for s in statements for each in s.entries if each.kind == EntryKind.DONATION]
    insert([BilledDonation(account=s.bill.account, entry=each, amount=each.amount, paid=ZERO) for s, each in billed])
    if in_credit := [statement.bill.account_id for statement, _ in billed if statement.standing.owed < ZERO]:
        _count_what_is_paid(in_credit, statements[0].bill.date)


def lapse_unpaid(drafts: Sequence[Draft], occasion: Occasion, on: date) -> None:
    ending = BilledDonation.objects.filter(account__in=[draft.account_id for draft in drafts])
    post(_removal(each.entry_id, each.account_id, GL.DONATIONS_PLEDGED, each.amount - each.paid, on) for each in ending)
    ending.delete()


def follow_payments(entries: Sequence[LedgerEntry]) -> None:
    """A bill's own entries are passed over: a cancelled bill's credit lasts only until its correction."""
    moves = [each for each in entries if each.change and not each.bill_id and each.kind not in _OF_BILLS]
    for undoing in moves:
        if undoing.kind == EntryKind.PAYMENT and undoing.reverses_id:
            _take_back_gift(undoing)
    if moves:
        _count_what_is_paid({each.account_id for each in moves}, max(each.date for each in moves))


def _count_what_is_paid(account_ids: Iterable[int | None], on: date) -> None:
    donations = list(BilledDonation.objects.filter(account__in=account_ids).select_related("entry"))
    found = standings((each.account_id for each in donations), on, counting_later=True)
    changed, entries = [], []
    for donation in donations:
        debts = found[donation.account_id].debts
        paid = donation.amount - total(debt.unpaid for debt in debts if debt.entry_id == donation.entry_id)
        if paid != donation.paid:
            entries.append(_into_fund(donation, paid - donation.paid, max(on, donation.entry.date)))
            donation.paid = paid
            changed.append(donation)
    BilledDonation.objects.bulk_update(changed, ["paid"], batch_size=200)
    post(entries)


def _take_back_gift(undoing: LedgerEntry) -> None:
    """A payment that comes back after the next bill takes its donation with it, so that none becomes a debt."""
    of_account = LedgerEntry.objects.filter(account=undoing.account_id)
    bill = (
        undoing.account.bills.filter(ledger_mark__lt=undoing.reverses_id).order_by("id").last()
        if undoing.account
        else None
    )
    donated = of_account.filter(kind=EntryKind.DONATION, bill=bill).first() if bill else None
    if donated and not BilledDonation.objects.filter(entry=donated).exists():
        given = -held_in(of_account.filter(settles=donated), GL.ASSISTANCE_FUND)
        post([_removal(donated.pk, undoing.account_id, GL.ASSISTANCE_FUND, min(given, undoing.amount), undoing.date)])


def _into_fund(donation: BilledDonation, amount: Money, on: date) -> LedgerEntry:
    return entry(
        debit=GL.DONATIONS_PLEDGED,
        credit=GL.ASSISTANCE_FUND,
        amount=amount,
        kind=EntryKind.DONATION,
        code=CODE,
        description="Donation paid with a bill" if amount > ZERO else "Donation no longer paid",
        date=on,
        account_id=donation.account_id,
        settles_id=donation.entry_id,
    )


def _removal(donation_id: int, account_id: int | None, books: GL, amount: Money, on: date) -> LedgerEntry:
    return entry(
        debit=books,
        credit=GL.RECEIVABLE,
        amount=amount,
        kind=EntryKind.DONATION,
        code=CODE,
        description="Unpaid donation removed",
        date=on,
        account_id=account_id,
        settles_id=donation_id,
    )
