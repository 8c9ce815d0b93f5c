from datetime import date
from decimal import Decimal

from billing.delivery import bill_document
from core.money import usd
from office.daily import run_daily
from rates.drafts import draft_version
from rates.models.policy import PolicyValue
from rates.models.schedules import Schedule
from rates.pack_loading import load_pack
from rates.pricing.rows import Basis, Row
from rates.publishing import publish
from rates.to_enter import still_to_be_entered
from tests import make

ENTERED = {
    "utility_name": "Sample Water",
    "utility_address": "1 Main St",
    "utility_phone": "555-0100",
    "due_days": "25",
}


def test_what_it_asks_for_is_enough_to_bill(installed):
    load_pack("empty")
    # The bank's details are asked for too, and only Auto Pay waits for them.
    assert len([each for each in still_to_be_entered() if "bank" not in each.source]) == len(ENTERED)
    for key, value in ENTERED.items():
        PolicyValue.objects.filter(key=key).update(value=value)
    schedule = Schedule.objects.create(
        code="W", name="Water", commodity="water", customer_class="residential", unit="gallons"
    )
    rows = [Row("Base", Basis.MONTH, Decimal(30)), Row("Water", Basis.USAGE, Decimal(2), per=1000)]
    publish(draft_version(schedule, date(2026, 1, 1), rows, citation="§1"), "Resolution 1")

    service = make.service("W")
    make.read(service, "2026-06-29", 5000)
    bill = make.bill_month("2026-06-30", documents=True)[service.account_id]
    assert (bill.new_charges, bill.due_date) == (usd(40), date(2026, 7, 25))
    assert bill_document(bill).file
    assert not [day.failure for day in run_daily(date(2026, 8, 31)) if day.failure]
    assert make.faults() == []
