"""What the ledger has to say about who may opt out of an advanced meter."""

from collections.abc import Iterator
from datetime import date

from accounts.models.services import Service
from accounts.opt_out import GOOD_MONTHS, last_shut_off
from billing.balances import standing
from billing.fees import fees_charged
from billing.payment_record import missed_due_dates
from core.figures import long_date
from core.periods import add_months
from rates.policy import Policy

TAMPERING_FEE = "tampering"


def bar_opt_out(service: Service, today: date) -> Iterator[str]:
    theirs = service.account.customer.accounts.all()
    if tampered := fees_charged(today).filter(account__in=theirs, code=TAMPERING_FEE).first():
        yield f"The customer was charged for tampering on {long_date(tampered.date)}."
    if (off := last_shut_off(service)) and (months := Policy().optional(GOOD_MONTHS, today)):
        restored = off.on_date or off.service.end_date or today
        since = max([restored, *missed_due_dates(standing(service.account, today), restored)])
        if today < (eligible := add_months(since, months)):
            yield (
                f"The customer was disconnected for nonpayment on {long_date(off.off_date)}. "
                f"Paying on time from now on, they can opt out on {long_date(eligible)}."
            )
