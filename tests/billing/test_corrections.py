import pytest

from accounts.models.documents import Document
from accounts.models.meters import Installation, Meter, Read
from accounts.reads import correct_read
from billing.balances import standing
from billing.corrections import CorrectionRefused, Request, cancel_and_rebill, difference_of, preview
from billing.models.bills import Bill
from billing.models.corrections import Cause, Correction
from billing.rebilling import Changes
from collections_app.protections.arrangements import BadArrangement
from core.money import ZERO, usd
from rates.models.schedules import Schedule
from tests import make
from tests.collecting import agree
from tests.make import day

TODAY = day("2026-09-10")


@pytest.fixture
def service(pend_oreille):
    """Three bills of 1,000 kWh."""
    service = make.service()
    for month, value in [("06", 1000), ("07", 2000), ("08", 3000)]:
        make.read(service, f"2026-{month}-28", value)
        make.bill_month(f"2026-{month}-30")
    return service


@pytest.fixture
def bills(service):
    return list(service.account.bills.order_by("id"))


@pytest.fixture
def correct(staff):
    def run(request, role="clerk", today=TODAY):
        return cancel_and_rebill(request, difference_of(preview(request, today)), staff(role), today)

    return run


def reread(on, value):
    wrong = Read.objects.standing().get(date=on)
    correct_read(wrong, Read(meter=wrong.meter, date=wrong.date, value=value), "Misread", TODAY)


def test_a_preview_changes_nothing(bills):
    reread("2026-08-28", 2500)
    assert difference_of(preview(Request(bills[2]), TODAY)) == usd("-33.00")
    assert (Bill.objects.standing().count(), Correction.objects.exists()) == (3, False)


def test_cancelling_the_last_bill_rebills_only_its_period(service, bills, correct):
    reread("2026-08-28", 2500)
    [rebilled] = correct(Request(bills[2], reason="The meter was misread."))

    assert rebilled.corrected.services.get().period == bills[2].services.get().period
    assert standing(service.account, TODAY).balance == rebilled.corrected.balance == usd("271.50")
    assert "$33.00 too much" in Document.objects.get(kind="correction").html
    make.read(service, "2026-09-28", 3500)
    assert make.bill_month("2026-09-30")[service.account_id].services.get().usage == 1000
    assert make.faults() == []


def test_a_corrected_read_also_rebills_the_bill_that_began_from_it(bills, correct):
    reread("2026-06-28", 400)
    rebilled = correct(Request(bills[0]))
    assert [(each.cancelled, each.difference) for each in rebilled] == [
        (bills[0], usd("-39.60")),
        (bills[1], usd("39.60")),
    ]
    assert make.faults() == []


def test_a_rebill_still_uses_a_meter_that_has_since_been_removed(service, bills, correct):
    Installation.objects.update(removed_date="2026-08-28")
    new = Meter.objects.create(number="NEW")
    Installation.objects.create(service=service, meter=new, installed_date=day("2026-08-28"), initial_read=0)
    [rebilled] = correct(Request(bills[0]))
    assert (rebilled.corrected.new_charges, rebilled.difference) == (usd("101.50"), ZERO)


def test_a_wrong_schedule_is_corrected_through_a_chosen_bill(service, bills, correct):
    changes = Changes({service.pk: Schedule.objects.get(code="14")})
    rebilled = correct(Request(bills[0], changes, last_bill=bills[1]))
    assert [each.difference for each in rebilled] == [usd("-14.50")] * 2


def test_a_rebill_keeps_the_details_of_its_time_unless_told_otherwise(pend_oreille):
    lights = make.service("L-90LED", fixtures=2)
    bill = make.bill_month("2026-06-30")[lights.account_id]
    lights.fixtures = 5
    lights.save()
    assert difference_of(preview(Request(bill), TODAY)) == ZERO
    assert difference_of(preview(Request(bill, Changes(present_details=True)), TODAY)) == usd(21)


def test_a_bill_is_cancelled_once(bills, correct):
    correct(Request(bills[2]))
    with pytest.raises(CorrectionRefused, match="already been cancelled"):
        correct(Request(bills[2]))


def test_a_difference_other_than_the_one_shown_is_refused(bills, staff):
    reread("2026-08-28", 2500)
    with pytest.raises(CorrectionRefused, match=r"now -\$33.00"):
        cancel_and_rebill(Request(bills[2]), ZERO, staff("clerk"), TODAY)
    assert Bill.objects.count() == 3


@pytest.mark.parametrize(
    ("role", "cause", "today", "allowed"),
    [
        ("manager", Cause.ERROR, "2029-08-30", True),
        ("manager", Cause.ERROR, "2029-08-31", False),
        ("manager", Cause.TAMPERING, "2029-08-31", True),
        ("general-manager", Cause.ERROR, "2029-08-31", True),
    ],
)
def test_beyond_three_years_needs_the_general_manager(bills, correct, role, cause, today, allowed):
    reread("2026-08-28", 4000)
    if allowed:
        assert correct(Request(bills[2], cause=cause), role, day(today))
    else:
        with pytest.raises(CorrectionRefused, match="general manager"):
            correct(Request(bills[2], cause=cause), role, day(today))


def test_only_the_general_manager_waives_an_underbilling(service, bills, correct):
    reread("2026-08-28", 4000)
    with pytest.raises(CorrectionRefused, match="general manager"):
        correct(Request(bills[2], waive=True), "manager")
    [rebilled] = correct(Request(bills[2], waive=True), "general-manager")
    assert (rebilled.difference, rebilled.corrected.balance) == (usd(66), usd("304.50"))


def test_nobody_corrects_their_own_account(service, bills, correct, staff):
    service.account.customer.staff_member = staff("clerk")
    service.account.customer.save()
    with pytest.raises(CorrectionRefused, match="your own account"):
        correct(Request(Bill.objects.get(pk=bills[2].pk)))


def test_a_bill_dated_on_the_day_of_a_later_move_out_can_be_corrected(service, bills):
    make.read(service, "2026-08-30", 3050)
    service.end_date = day("2026-08-30")
    service.save()
    reread("2026-08-28", 2500)
    assert difference_of(preview(Request(bills[2]), TODAY)) == usd("-33.00")


@pytest.mark.parametrize(
    ("cause", "role", "on", "allowed"),
    [
        (Cause.ERROR, "manager", "2026-09-11", False),
        (Cause.ERROR, "general-manager", "2026-09-11", True),
        (Cause.ERROR, "csr", "2026-10-01", True),
        (Cause.TAMPERING, "csr", "2026-09-11", True),
    ],
)
def test_spreading_our_own_underbilling_takes_the_general_manager_until_it_is_past_due(
    service, bills, correct, staff, cause, role, on, allowed
):
    make.payment(service.account, "2026-09-01", "304.50")
    reread("2026-08-28", 6000)
    correct(Request(bills[2], cause=cause, reason="The meter was misread."))
    if allowed:
        assert agree(service.account, 198, 3, "2026-10-05", on, staff(role)).stands
    else:
        with pytest.raises(BadArrangement, match="Only the general manager"):
            agree(service.account, 198, 3, "2026-10-05", on, staff(role))
