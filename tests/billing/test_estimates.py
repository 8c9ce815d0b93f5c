import pytest

from accounts.models.meters import PastUsage
from accounts.models.work import WorkItem
from billing.models.runs import HoldKind
from billing.usage import monthly_usage
from core.money import usd
from tests import make
from tests.make import day


def used(service, start, end, usage):
    PastUsage.objects.create(service=service, start_date=start, end_date=end, usage=usage)


def part_of(service, on):
    return make.bill_month(on)[service.account_id].services.get()


def test_the_same_period_last_year_comes_first(pend_oreille):
    service = make.service()
    used(service, "2025-05-30", "2025-06-29", 1500)
    used(service, "2026-04-29", "2026-05-29", 300)
    part = part_of(service, "2026-06-30")
    assert (part.usage, part.bill.estimated) == (50 * 32, True)
    assert "same period last year" in part.note


def test_then_the_last_period_between_actual_reads(pend_oreille):
    service = make.service()
    used(service, "2026-04-29", "2026-05-29", 305)
    assert part_of(service, "2026-06-30").usage == 325


def test_then_the_schedules_customers(pend_oreille):
    unread, other_schedule = make.service(), make.service("15")
    make.read(other_schedule, "2026-06-28", 9000)
    for value in (600, 1200):
        make.read(make.service(), "2026-06-28", value)
    assert part_of(unread, "2026-06-30").usage == 30 * 32


def test_with_nothing_to_estimate_from_the_account_is_held(pend_oreille):
    make.service()
    assert make.draft_month("2026-06-30").items.get().hold_kind == HoldKind.NO_READ


def test_an_actual_read_below_the_estimate_is_a_credit_and_no_rollover(pend_oreille):
    service = make.service(last_read=7008, dials=4)
    used(service, "2026-04-29", "2026-05-29", 300)
    assert part_of(service, "2026-06-30").segments[0].end_read == 7328

    make.read(service, "2026-07-30", 7305)
    part = part_of(service, "2026-07-31")

    assert (part.usage, part.total) == (-23, usd("35.50") + usd("19.60") - usd("21.12"))
    assert make.faults() == []


def test_a_third_estimate_in_a_row_raises_one_work_item(pend_oreille):
    service = make.service()
    used(service, "2026-04-29", "2026-05-29", 300)
    raised = []
    for on in ("2026-06-30", "2026-07-31", "2026-08-31", "2026-09-30"):
        make.bill_month(on)
        raised.append(WorkItem.objects.filter(key__startswith="estimates:").count())
    assert raised == [0, 0, 1, 1]


def test_catching_up_never_reaches_a_dearer_block(pend_oreille):
    service = make.service("W-SUNVALE")
    used(service, "2026-04-29", "2026-05-29", 15_000)
    assert part_of(service, "2026-06-30").total == usd("96.50")
    make.read(service, "2026-07-30", 30_000)
    # 20,000 gallons are included and 10,000 cost $5.00, of which $6.50 was billed.
    assert part_of(service, "2026-07-31").total == usd("88.50")


def test_unread_winter_water_pays_the_base_rate_and_spring_has_all_its_allowances(pend_oreille):
    service = make.service("W-LAZY-ACRES", billed_through="2027-01-28")
    for on in ("2027-02-26", "2027-03-31"):
        part = part_of(service, on)
        assert (part.total, part.bill.estimated) == (usd(75), False)
    make.read(service, "2027-04-28", 46_000)
    assert part_of(service, "2027-04-30").total == usd("86.50")
    assert [month.usage for month in monthly_usage([service.pk], day("2027-04-30"))[service.pk][-3:]] == [
        None,
        None,
        46_000,
    ]


@pytest.mark.parametrize("on", ["2026-06-30", "2026-07-06"])
def test_iliad_sends_a_minimum_bill_in_any_month(iliad, on):
    service = make.service("1B", meter_size="5/8", billed_through="2026-05-31")
    bill = make.bill_month(on)[service.account_id]
    assert (bill.new_charges, (bill.due_date - bill.date).days) == (usd("42.01"), 15)


def test_a_neighbors_rollover_counts_toward_the_schedules_use(pend_oreille):
    unread = make.service()
    make.read(make.service(last_read=9900, dials=4), "2026-06-28", 500)
    assert part_of(unread, "2026-06-30").usage == 20 * 32


@pytest.mark.parametrize(
    ("reads", "daily"),
    [
        ({"2025-05-30": 100, "2025-06-29": 850, "2026-04-29": 4850}, 50),
        ({"2026-04-29": 4850, "2026-05-28": 4999}, 10),
    ],
)
def test_reads_from_before_the_conversion_are_usage_to_estimate_from(pend_oreille, reads, daily):
    service = make.service(last_read=5000, multiplier=2)
    for on, value in reads.items():
        make.read(service, on, value)
    assert part_of(service, "2026-06-30").usage == daily * 32
