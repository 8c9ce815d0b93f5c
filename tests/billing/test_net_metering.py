from decimal import Decimal

import pytest
from django.urls import reverse

from billing.corrections import Request, difference_of, preview
from billing.drafting.net_metering import net
from billing.models.runs import HoldKind
from billing.net_meters import NetMeteringRefused, start_net_metering
from core.money import ZERO, usd
from core.periods import Period
from tests import make
from tests.make import day


@pytest.fixture
def service(pend_oreille):
    service = make.service()
    start_net_metering(service, Decimal(0), day("2026-06-01"))
    return service


def part_of(service, on):
    return make.bill_month(on)[service.account_id].services.get()


def test_a_surplus_is_banked_and_offsets_the_next_bill(service, client_as):
    make.read(service, "2026-06-29", 400, received=650)
    june = part_of(service, "2026-06-30")
    assert (june.total, june.bank) == (usd("35.50"), 250)
    assert "250 kWh banked" in client_as("csr").get(service.account.get_absolute_url()).text

    make.read(service, "2026-07-30", 1300, received=750)
    july = part_of(service, "2026-07-31")
    assert (july.total, july.bank, july.lines.get(kind="usage").quantity) == (usd("71.80"), 0, 550)


def test_an_estimate_leaves_the_bank_for_the_next_actual_read(service):
    make.read(service, "2026-06-29", 400, received=650)
    make.bill_month("2026-06-30")
    assert part_of(service, "2026-07-31").bank == 250
    make.read(service, "2026-08-28", 1300, received=750)
    assert part_of(service, "2026-08-31").total == usd("71.80")


def test_a_read_without_the_received_register_is_held(service):
    make.read(service, "2026-06-29", 400)
    assert make.draft_month("2026-06-30").items.get().hold_kind == HoldKind.NO_READ


@pytest.mark.parametrize(
    ("start", "end", "billed", "bank"),
    [
        ("2027-02-26", "2027-03-31", 0, 200),
        ("2027-03-01", "2027-04-01", 0, 0),
        ("2027-03-31", "2027-04-30", 100, 0),
        ("2027-04-01", "2027-05-01", 0, 200),
    ],
)
def test_the_bank_expires_at_the_read_nearest_march_31(start, end, billed, bank):
    span = Period(day(start), day(end))
    netted = net(delivered=Decimal(150), received=Decimal(50), bank=Decimal(300), span=span, expiry_month=3)
    assert (netted.billed, netted.bank) == (billed, bank)


def test_a_bill_from_before_net_metering_rebills_as_it_was(pend_oreille, client_as):
    service = make.service()
    make.read(service, "2026-06-29", 400)
    bill = make.bill_month("2026-06-30")[service.account_id]
    client_as("csr").post(reverse("billing:start-net-metering", args=[service.pk]), {"received": "10"})
    assert difference_of(preview(Request(bill), day("2026-07-05"))) == ZERO

    make.read(service, "2026-07-30", 500, received=210)
    assert part_of(service, "2026-07-31").bank == 100


def test_an_opted_out_meter_cannot_be_net_metered(pend_oreille):
    with pytest.raises(NetMeteringRefused, match="opted out"):
        start_net_metering(make.service(opted_out=True), Decimal(0), day("2026-06-01"))
