"""Late-comers pay by the foot for pipe that others paid to lay, and those others share it."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db import transaction

from accounts.locking import lock_accounts
from accounts.mail.letters import preferred_channel, send_letter
from billing.chart import GL
from billing.connections.terms import LATE_COMER_FEE, LATE_COMER_SINCE, LATE_COMER_YEARS, BadConnection, insist_on
from billing.ledger import entry, post
from billing.models.connections import Connection
from billing.models.invoices import Invoice
from billing.models.ledger import EntryKind, LedgerEntry
from billing.models.line_extensions import LineExtension, OriginalApplicant, Rebate
from billing.refunds import refundable, request_refund
from core.figures import long_date
from core.money import ZERO, Money, dollars, split, total
from rates.models.schedules import Commodity, CustomerClass
from rates.policy import Policy

REBATE = "late-comer-rebate"


def last_rebate_date(extension: LineExtension, policy: Policy) -> date:
    return date(extension.completed_date.year + policy.get(LATE_COMER_YEARS, extension.completed_date), 12, 31)


def why_no_rebates(extension: LineExtension, policy: Policy, on: date) -> str:
    """Why a late-comer would pay nothing for this pipe that day, or nothing."""
    if extension.exclusion:
        return f"{extension.get_exclusion_display()}."
    if extension.completed_date < (since := policy.get(LATE_COMER_SINCE, on)):
        return f"It was completed before {long_date(since)}."
    if on > (last := last_rebate_date(extension, policy)):
        return f"Its rebates ended on {long_date(last)}."
    if not _eligible(extension, on):
        return "None of its original applicants is eligible for a rebate."
    return ""


def why_ineligible(applicant: OriginalApplicant, on: date) -> str:
    service = applicant.service
    if service.end_date and service.end_date <= on:
        return f"Service on the original account ended on {long_date(service.end_date)}."
    if service.account.customer.deceased_date:
        return "The original applicant has died."
    if service.schedule.customer_class != CustomerClass.RESIDENTIAL or not applicant.permanent:
        return "It is not permanent residential service."
    if applicant.rebated >= applicant.paid:
        return "All that they paid has been rebated."
    return ""


def equal_shares(amount: Money, limits: Sequence[Money]) -> list[Money]:
    """Equal to the cent, but none above its limit. What a limit holds back is shared among the rest."""
    shares = [ZERO] * len(limits)
    sharing = sorted(range(len(limits)), key=lambda place: limits[place], reverse=True)
    while sharing and limits[sharing[-1]] * len(sharing) <= amount:
        place = sharing.pop()
        shares[place] = limits[place]
        amount -= limits[place]
    for place, share in zip(sorted(sharing), split(amount, [1] * len(sharing)), strict=True):
        shares[place] = share
    return shares


@transaction.atomic
def record_extension(extension: LineExtension, today: date) -> None:
    insist_on(LATE_COMER_YEARS, "late-comer rebates", Policy(), today)
    if extension.completed_date > today:
        raise BadConnection("Record it once its construction is complete.", field="completed_date")
    if not extension.feet:
        raise BadConnection("Enter its length.", field="feet")
    extension.save()


@transaction.atomic
def record_applicant(applicant: OriginalApplicant) -> None:
    service, extension = applicant.service, applicant.extension
    lock_accounts([service.account_id])
    if service.schedule.commodity != Commodity.WATER or service.fund != extension.water_system.code:
        raise BadConnection(f"{service} is not a service of the {extension.water_system} water system.")
    if extension.applicants.filter(service=service).exclude(pk=applicant.pk).exists():
        raise BadConnection(f"{service.account} is one of its original applicants already.")
    if applicant.paid <= ZERO:
        raise BadConnection("Enter what they paid for the pipe.", field="paid")
    if applicant.pk and applicant.paid < applicant.rebated:
        raise BadConnection(f"{dollars(applicant.rebated)} has been rebated already.", field="paid")
    applicant.save()


def issue_rebates(connection: Connection, today: date) -> None:
    """Share out what a late-comer paid, once it can no longer be refunded. It is safe to repeat."""
    invoice, extension = connection.invoice, connection.extension
    if not (invoice and extension and invoice.is_paid):
        return
    charge = total(line.amount for line in invoice.lines.filter(entry__code=LATE_COMER_FEE))
    surplus_key = f"late-comer-surplus:{invoice.pk}"
    lock_accounts(extension.applicants.values_list("service__account", flat=True))
    if not charge or invoice.rebates.exists() or LedgerEntry.objects.filter(key=surplus_key).exists():
        return
    applicants = _eligible(extension, today)
    shares = equal_shares(charge, [each.paid - each.rebated for each in applicants])
    for applicant, share in zip(applicants, shares, strict=True):
        if share:
            _rebate(applicant, share, invoice, today)
    surplus = entry(
        debit=GL.ADVANCES,
        credit=GL.CONTRIBUTIONS,
        amount=charge - total(shares),
        kind=EntryKind.OTHER,
        description=f"Late-comer charge beyond what can be rebated: {extension}",
        date=today,
        fund=connection.fund,
        key=surplus_key,
    )
    post([surplus])


def rebates_within_limits() -> Iterator[str]:
    for applicant in OriginalApplicant.objects.prefetch_related("rebates__entry"):
        if applicant.rebated > applicant.paid:
            yield f"{applicant} paid {dollars(applicant.paid)}, and was rebated {dollars(applicant.rebated)}."
        for rebate in applicant.rebates.all():
            if rebate.amount != rebate.entry.amount:
                yield f"The rebate of {rebate} differs from its ledger entry."


def _eligible(extension: LineExtension, on: date) -> list[OriginalApplicant]:
    applicants = extension.applicants.select_related("service__schedule", "service__account__customer")
    return [each for each in applicants.prefetch_related("rebates") if not why_ineligible(each, on)]


def _rebate(applicant: OriginalApplicant, amount: Money, invoice: Invoice, today: date) -> None:
    account, extension = applicant.service.account, applicant.extension
    key, reason = f"{REBATE}:{invoice.pk}:{applicant.pk}", f"Late-comer rebate: {extension}"
    left = applicant.paid - applicant.rebated - amount
    credit = entry(
        debit=GL.ADVANCES,
        credit=GL.RECEIVABLE,
        amount=amount,
        kind=EntryKind.OTHER,
        code=REBATE,
        description=reason,
        date=today,
        fund=extension.water_system.code,
        account=account,
        key=key,
    )
    rebate = Rebate(applicant=applicant, invoice=invoice, date=today, amount=amount, entry=post([credit])[0])
    if payable := min(amount, refundable(account, today)):
        rebate.refund = request_refund(account, today, reason=reason, by=None, key=key, amount=payable)
    rebate.save()
    send_letter(
        account,
        "documents/connections/rebate.html",
        {"rebate": rebate, "left": left, "last_date": last_rebate_date(extension, Policy())},
        kind="letter",
        title="Your late-comer rebate",
        on=today,
        key=key,
        channel=preferred_channel(account),
    )
