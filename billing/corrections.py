"""Cancel and rebill. Later bills that leaned on a corrected one are corrected with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from accounts.locking import lock
from accounts.mail.letters import send_letter
from billing.chart import GL
from billing.delivery import withdraw_bills
from billing.drafting.drafts import Draft
from billing.ledger import entry, post, reversal
from billing.models.bills import Bill
from billing.models.corrections import Cancellation, Cause, Correction
from billing.models.ledger import EntryKind, LedgerEntry
from billing.posting import post_drafts
from billing.rebilling import Changes, first_of, redraft, says_the_same
from core.duties import Duty, may
from core.figures import count, long_date
from core.models.audit import audit
from core.money import ZERO, Money, dollars, total
from core.periods import add_months
from core.refusals import Refusal
from rates.policy import Policy, Setting, whole

CORRECTION_YEARS = Setting("correction_years", "Years that a correction may go back without the general manager", whole)


class CorrectionRefused(Refusal):
    pass


@dataclass(frozen=True)
class Request:
    bill: Bill
    changes: Changes = field(default_factory=Changes)
    # The last of the bills that `changes` apply to, if it is a later one.
    last_bill: Bill | None = None
    cause: Cause = Cause.ERROR
    reason: str = ""
    waive: bool = False


@dataclass(frozen=True)
class Rebilled:
    cancelled: Bill
    draft: Draft
    # None when nothing is left to bill for the period.
    corrected: Bill | None

    @property
    def was(self) -> Money:
        """A donation is no charge for service, and a correction leaves it alone."""
        return total(part.total for part in self.cancelled.services.all())

    @property
    def difference(self) -> Money:
        return self.draft.total - self.was


def difference_of(rebilled: Sequence[Rebilled]) -> Money:
    return total(each.difference for each in rebilled)


@transaction.atomic
def preview(request: Request, today: date) -> list[Rebilled]:
    """Does the correction and takes it back, since each later bill is drafted from the one before."""
    lock(request.bill.account)
    rebilled = list(_rebill(request, _record(request, ZERO, today)))
    transaction.set_rollback(True)
    return rebilled


@transaction.atomic
def cancel_and_rebill(request: Request, difference: Money, by: User, today: date) -> list[Rebilled]:
    """`difference` is what the preview showed. Any other is refused."""
    account = request.bill.account
    lock(account)
    _insist_on_authority(request, difference, by, today)
    correction = _record(request, difference, today)
    if correction.waived:
        post([_waiver(correction)])
    rebilled = list(_rebill(request, correction))
    if difference_of(rebilled) != difference:
        raise CorrectionRefused(f"The difference is now {dollars(difference_of(rebilled))}. Look at it again.")
    waived = ", and waived it" if correction.waived else ""
    audit(
        f"Cancelled and rebilled {count(len(rebilled), 'bill')} for a difference of {dollars(difference)}{waived}: "
        f"{request.reason}",
        account_id=account.pk,
    )
    send_letter(
        account,
        "documents/correction.html",
        {"correction": correction, "rebilled": rebilled, "amount": abs(difference), "owes_more": difference > ZERO},
        kind="correction",
        title="We have corrected your bill",
        on=today,
        key=f"correction:{correction.pk}",
    )
    return rebilled


def later_bills(bill: Bill) -> list[Bill]:
    """The account's standing bills after this one, in the order of their periods."""
    standing = bill.account.bills.standing().annotate(ends=Max("services__end_date"))
    bills: list[Bill] = list(standing.order_by("month", "ends", "id"))
    if bill not in bills:
        raise CorrectionRefused("This bill has already been cancelled.")
    return bills[bills.index(bill) + 1 :]


def _insist_on_authority(request: Request, difference: Money, by: User, today: date) -> None:
    if any(holder.staff_member_id == by.pk for holder in request.bill.account.holders):
        raise CorrectionRefused("This is your own account, so someone else has to correct it.")
    if request.waive and difference <= ZERO:
        raise CorrectionRefused("There is no underbilling to waive.", field="waive")
    if may(by, Duty.AUTHORIZE):
        return
    if request.waive:
        raise CorrectionRefused("Only the general manager may waive an underbilling.", field="waive")
    years = Policy().get(CORRECTION_YEARS, today)
    customers_doing = request.cause != Cause.ERROR and difference > ZERO
    if first_of(request.bill).date < add_months(today, -12 * years) and not customers_doing:
        raise CorrectionRefused(f"Only the general manager may correct a bill more than {count(years, 'year')} old.")


def _record(request: Request, difference: Money, today: date) -> Correction:
    return Correction.objects.create(
        account=request.bill.account,
        date=today,
        cause=request.cause,
        reason=request.reason,
        difference=difference,
        waived=request.waive,
    )


def _rebill(request: Request, correction: Correction) -> Iterator[Rebilled]:
    bills = [request.bill, *later_bills(request.bill)]
    if request.last_bill and request.last_bill not in bills:
        raise CorrectionRefused("The last bill to correct must be a later one that still stands.", field="last_bill")
    last_changed = bills.index(request.last_bill or request.bill)
    for place, bill in enumerate(bills):
        draft, occasion = redraft(bill, request.changes if place <= last_changed else Changes())
        if place and says_the_same(bill, draft):
            continue
        Cancellation.objects.create(bill=bill, correction=correction)
        withdraw_bills([bill.pk])
        cancelled = f"Cancelled the bill of {long_date(bill.date)}"
        post(reversal(each, correction.date, cancelled) for each in bill.entries.filter(kind=EntryKind.BILL))
        posted = post_drafts([draft], occasion, correction.date, replaces=bill) if draft.services else []
        yield Rebilled(bill, draft, posted[0] if posted else None)


def _waiver(correction: Correction) -> LedgerEntry:
    return entry(
        debit=GL.ADJUSTMENTS,
        credit=GL.RECEIVABLE,
        amount=correction.difference,
        kind=EntryKind.ADJUSTMENT,
        code="underbilling-waived",
        description="Underbilling waived",
        date=correction.date,
        account_id=correction.account_id,
    )
