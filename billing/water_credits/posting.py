"""What leak adjustments and interruption credits share: their tax, approval, entries, letter and withdrawal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import prefetch_related_objects

from accounts.locking import lock_accounts
from accounts.mail.letters import Letter, preferred_channel, send_letters, withdraw
from accounts.models.customers import Account
from billing.adjustments import LIMIT
from billing.approvals import Approvable, ask_approval, grounds_for_approval
from billing.chart import GL
from billing.ledger import entry, post, reversal
from billing.models.credits import Adjustment, Approval
from billing.models.ledger import EntryKind, LedgerEntry, net_debit
from billing.models.water_credits import STANDING, CreditStatus, InterruptionCredit, LeakAdjustment, WaterCredit
from billing.water_credits.terms import NoCredit
from core.money import ZERO, Money, cents, dollars, money_sum, usd
from rates.policy import Policy
from rates.pricing.lines import line, sum_of
from rates.pricing.values import Line, LineKind

CODE = "water-credit"
_KINDS = (LeakAdjustment, InterruptionCredit)


def with_tax(credited: list[Line], charged: Sequence[Line]) -> list[Line]:
    """Add the surcharges and taxes that `charged`, a priced month, put on the amounts now credited."""
    taxable = [each for each in charged if each.kind not in (LineKind.SURCHARGE, LineKind.TAX)]
    for kind in (LineKind.SURCHARGE, LineKind.TAX):
        levies = [each for each in charged if each.kind == kind and each.quantity]
        # A levy's quantity is the dollars that it was charged on: all of them, unless it changed within the period.
        part, whole = sum_of(credited), sum_of(taxable)
        credited = credited + [
            line(kind, each.description, cents(each.quantity * part / whole), each.unit, each.unit_price, each.citation)
            for each in levies
        ]
        taxable += levies
    return credited


def insist_as_shown(amount: Money, shown: Money) -> None:
    if amount != shown:
        raise NoCredit(f"The credit is now {dollars(amount)}, not {dollars(shown)}. Look at it again.")


def give(credits: Sequence[WaterCredit], today: date, by: User | None) -> None:
    """Post them, but for any that needs a second person as an adjustment would. The caller holds the locks."""
    prefetch_related_objects([each.account for each in credits], "customer", "joint_holders__customer")
    limit, earlier = Policy().get(LIMIT, today), _given_alone([each.account_id for each in credits], today)
    for credit in credits:
        account = credit.account
        if grounds := grounds_for_approval(account, credit.amount, earlier=earlier[account.pk], limit=limit):
            credit.status = CreditStatus.WAITING
            credit.approval = ask_approval(
                CODE, account, today, summary=str(credit), reason=credit.reason, grounds=grounds, by=by
            )
        else:
            earlier[account.pk] += credit.amount
        credit.save()
    _post([each for each in credits if each.status == CreditStatus.POSTED], today)


@transaction.atomic
def withdraw_credits(credits: Sequence[WaterCredit], why: str, today: date) -> None:
    """Reverse what was posted, tax and all. The credits' own rows stay."""
    lock_accounts(each.account_id for each in credits)
    for credit in credits:
        credit.refresh_from_db()
    if not (standing := [each for each in credits if each.status in STANDING]):
        raise NoCredit("There is no credit left to withdraw.")
    for credit in standing:
        credit.status, credit.outcome = CreditStatus.WITHDRAWN, why
        credit.save()
    posted = LedgerEntry.objects.exclude(key="").filter(key__in=[key for each in standing for key in _keys(each)])
    post(reversal(each, today, f"Withdrawn: {each.description}") for each in posted.order_by("id"))
    withdraw(each.key for each in standing)


def credit_faults() -> Iterator[str]:
    on_file: dict[int, Money] = defaultdict(lambda: ZERO)
    for kind in _KINDS:
        for account_id, amount in kind.objects.filter(status=CreditStatus.POSTED).values_list("account", "amount"):
            on_file[account_id] += usd(amount)
    entries = LedgerEntry.objects.filter(kind=EntryKind.ADJUSTMENT, code=CODE).order_by().values_list("account")
    in_books = dict(entries.annotate(net=money_sum(net_debit(GL.RECEIVABLE))))
    for account_id in sorted({*on_file, *in_books}):
        if (posted := -usd(in_books.get(account_id, 0))) != on_file[account_id]:
            account = Account.objects.get(pk=account_id)
            stated = f"Account {account} has {dollars(on_file[account_id])} of water credits"
            yield f"{stated}, but the ledger has {dollars(posted)}."
    for leak in LeakAdjustment.objects.filter(status=CreditStatus.POSTED, billed__bill__cancellation__isnull=False):
        yield f"{leak.billed.bill} is cancelled, but its leak adjustment still stands."


def _given_alone(account_ids: list[int], today: date) -> dict[int, Money]:
    """What one person has already adjusted on each account this month."""
    this_month = {"account__in": account_ids, "approval": None, "date__gte": today.replace(day=1)}
    given: dict[int, Money] = defaultdict(lambda: ZERO)
    credits = (kind.objects.filter(status=CreditStatus.POSTED) for kind in _KINDS)
    for rows in (Adjustment.objects.all(), *credits):
        for account_id, amount in rows.filter(**this_month).values_list("account", "amount"):
            given[account_id] += abs(usd(amount))
    return given


def _keys(credit: WaterCredit) -> tuple[str, str]:
    return credit.key, f"{credit.key}:tax"


def _post(credits: Sequence[WaterCredit], on: date) -> None:
    post(each for credit in credits for each in _entries(credit, on))
    if credits:
        send_letters(map(_letter, credits), on)


def _entries(credit: WaterCredit, on: date) -> Iterator[LedgerEntry]:
    parts = (
        (GL.ADJUSTMENTS, credit.before_tax, credit.description),
        (GL.TAXES, credit.tax, f"Tax returned: {credit.description}"),
    )
    for key, (books, amount, description) in zip(_keys(credit), parts, strict=True):
        yield entry(
            debit=books,
            credit=GL.RECEIVABLE,
            amount=amount,
            kind=EntryKind.ADJUSTMENT,
            code=CODE,
            description=description,
            date=on,
            fund=credit.fund,
            account_id=credit.account_id,
            key=key,
        )


def _letter(credit: WaterCredit) -> Letter:
    is_leak = isinstance(credit, LeakAdjustment)
    return Letter(
        credit.account,
        "documents/leak_adjustment.html" if is_leak else "documents/interruption_credit.html",
        {"credit": credit},
        kind="letter",
        title="We have adjusted your bill for a leak" if is_leak else "A credit for your time without water",
        key=credit.key,
        channel=preferred_channel(credit.account),
    )


def _credit_of(approval: Approval) -> WaterCredit:
    return LeakAdjustment.objects.filter(approval=approval).first() or InterruptionCredit.objects.get(approval=approval)


def _approved(approval: Approval, on: date) -> None:
    credit = _credit_of(approval)
    if credit.status == CreditStatus.WITHDRAWN:
        raise NoCredit(f"This credit has been withdrawn, so decline the request. {credit.outcome}")
    credit.status = CreditStatus.POSTED
    credit.save()
    _post([credit], on)


def _declined(approval: Approval, on: date) -> None:
    credit = _credit_of(approval)
    if credit.status == CreditStatus.WAITING:
        credit.status = CreditStatus.DECLINED
        credit.save()


APPROVABLE = Approvable(CODE, _approved, _declined)
