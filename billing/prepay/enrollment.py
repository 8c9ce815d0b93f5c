"""Joining and leaving PrePay."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta

from django.db import transaction

from accounts.locking import lock
from accounts.meter_exchange import meter_at
from accounts.models.customers import Account
from billing.balances import standing
from billing.drafting.drafts import Draft, Occasion
from billing.drafting.records import ServiceRecord, load_records
from billing.models.bills import BillKind
from billing.models.payments import Method, Payment
from billing.models.prepay import PrePay
from billing.prepay.charges import charge_accounts, take_back
from billing.prepay.switching import withdraw_disconnections
from billing.prepay.terms import LEAST_CARD_PAYMENT, LEAST_CREDIT, PREPAY, is_on_prepay, on_prepay
from core.hooks import Hook
from core.money import ZERO, dollars
from core.periods import add_months
from core.refusals import Refusal
from rates.models.schedules import Commodity, Metering
from rates.policy import Policy

_HALF_A_MONTH = timedelta(days=15)


class PrePayRefused(Refusal):
    pass


# Each gives its reasons, a sentence each, why an account may not join: an arrangement, a budget plan, Auto Pay.
PREPAY_BARS: Hook[Callable[[Account, date], Iterable[str]]] = Hook()


def reasons_against(account: Account, today: date) -> list[str]:
    return [reason for bar in (_own_terms, *PREPAY_BARS) for reason in bar(account, today)]


@transaction.atomic
def join(account: Account, today: date) -> PrePay:
    """PrePay gives no notice, so nobody joins without credit left after the days not yet billed."""
    lock(account)
    if reasons := reasons_against(account, today):
        raise PrePayRefused(" ".join(reasons))
    month = max(_next_month(record, today) for record in load_records([account.pk], today))
    enrollment = PrePay.objects.create(account=account, start_date=today, month=month)
    charge_accounts([account.pk], today)
    least = Policy().get(LEAST_CREDIT, today)
    if (short := least + standing(account, today).balance) > ZERO:
        raise PrePayRefused(
            f"Take a payment of {dollars(short)} first. That covers the balance and the service since the last bill, "
            f"and leaves the {dollars(least)} of credit that PrePay starts with."
        )
    return enrollment


@transaction.atomic
def leave(account: Account, today: date) -> None:
    """The month's daily charges are credited, and the next bill covers those days."""
    lock(account)
    enrollment = account.prepay.current().first()
    if enrollment is None:
        raise PrePayRefused("This account is not on PrePay.")
    take_back([account.pk], enrollment.month, today)
    enrollment.end_date = today
    enrollment.save()
    withdraw_disconnections([account.pk], "The account has left PrePay.", today)


def leave_off_the_run(records: Sequence[ServiceRecord], occasion: Occasion) -> list[tuple[int, str]]:
    if occasion.kind != BillKind.REGULAR:
        return []
    enrolled = on_prepay({record.service.account_id for record in records})
    return [(record.service.pk, "on PrePay") for record in records if record.service.account_id in enrolled]


def settle_before_closing(drafts: Sequence[Draft], occasion: Occasion, on: date) -> None:
    """The next daily charge makes up what is taken back here for any service that goes on."""
    if occasion.kind != BillKind.CLOSING:
        return
    for enrollment in PrePay.objects.current().filter(account__in=[draft.account_id for draft in drafts]):
        if enrollment.account.services.filter(end_date=None).exists():
            take_back([enrollment.account_id], enrollment.month, on)
        else:
            leave(enrollment.account, on)


def check_card_payment(payment: Payment) -> None:
    if payment.method == Method.CARD and is_on_prepay(payment.account_id):
        least = Policy().get(LEAST_CARD_PAYMENT, payment.date)
        if payment.amount < least:
            raise PrePayRefused(f"On PrePay, a payment by card must be at least {dollars(least)}.", field="amount")


def _own_terms(account: Account, today: date) -> Iterator[str]:
    if not Policy().enabled(PREPAY, today):
        yield "This utility does not offer PrePay."
    if is_on_prepay(account.pk):
        yield "The account is already on PrePay."
    services = list(account.services.filter(end_date=None, start_date__lte=today).select_related("schedule"))
    metered = [service for service in services if service.schedule.metering != Metering.NONE]
    if not metered:
        yield "The account has no metered service."
    for service in metered:
        installed = meter_at(service)
        if service.schedule.commodity != Commodity.ELECTRIC or service.schedule.billing_month:
            yield f"PrePay is for electric service that is billed monthly, and the account has {service}."
        elif not (installed and installed.meter.remote_switch):
            yield f"The meter of {service} cannot be switched remotely."


def _next_month(record: ServiceRecord, today: date) -> date:
    """This month, unless its bill has been made already, here or in the former system."""
    this_month = today.replace(day=1)
    if record.previous_month:
        return max(this_month, add_months(record.previous_month, 1))
    return max(this_month, (record.billed_through + _HALF_A_MONTH).replace(day=1))
