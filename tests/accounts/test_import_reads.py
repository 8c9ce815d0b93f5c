import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from accounts.models.meters import PastUsage, Read
from accounts.reads import void_read
from billing.usage import usage_history
from tests import make
from tests.files import counts, load, problems, warnings


@pytest.fixture
def service(pend_oreille):
    return make.service("11", last_read=1000, dials=5)


@pytest.fixture
def meter(service):
    return service.installation.meter.number


def reads(*rows):
    return load("reads", "\n".join(["meter,date,read,kw", *rows]))


def test_reads_are_stored_once_and_reported(meter, set_today):
    rows = (f"{meter.lower()},2026-06-29,01500,2.5", f"{meter},6/29/2026,1500.0,")
    assert counts(reads(*rows)) == (1, 1, 0)
    assert counts(reads(*rows)) == (0, 2, 0)
    set_today("2026-06-30")
    call_command("report", "reads", stdout=(out := io.StringIO()))
    assert out.getvalue().splitlines()[1:] == [f"{meter},2026-06-29,1500,2.5,,,reads.csv,"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("E9,2026-06-29,5", "meter “E9”: There is no such meter."),
        ("{},2026-07-01,1500", "in the future"),
        ("{},2026-06-29,100000", "read “100000”: Meter"),
        ("{},2026-06-29,-5", "negative"),
        ("{},2026-06-29,", "required"),
        ("{},2026-06-28,1401", "already has 1,400 for June 28, 2026"),
    ],
)
def test_a_bad_read_stops_the_file(meter, row, cause):
    assert cause in problems(reads(f"{meter},2026-06-28,1400", row.format(meter)))
    assert not Read.objects.exists()


def test_an_odd_read_is_stored_with_a_warning(service, meter):
    make.read(service, "2026-06-10", 1200)
    assert "1,100 is below 1,200" in warnings(reads(f"{meter},2026-06-29,1100"))
    assert "will not be billed" in warnings(reads(f"{meter},2025-06-29,1300"))
    assert Read.objects.count() == 3


def test_a_voided_read_is_not_brought_back_but_can_be_replaced(service, meter):
    void_read(make.read(service, "2026-06-29", 9500), "Misread")
    assert counts(reads(f"{meter},2026-06-29,9500")) == (0, 1, 0)
    assert counts(reads(f"{meter},2026-06-29,1500")) == (1, 0, 0)
    assert Read.objects.standing().get().value == 1500


def test_a_missing_demand_can_be_sent_later(meter):
    reads(f"{meter},2026-06-29,1500")
    assert counts(reads(f"{meter},2026-06-29,1500,3.5", f"{meter},2026-06-29,1500,3.5")) == (1, 1, 0)
    assert list(Read.objects.order_by("pk").values_list("void", "kw")) == [(True, None), (False, Decimal("3.5"))]


def test_the_route_sheet_lists_unread_meters_by_street_and_comes_back_as_reads(service, client_as, set_today):
    set_today("2026-06-30")
    make.read(service, "2026-06-29", 1500)
    for street in ("100 Pine St", "9 Pine St", "55 Fir St"):
        make.service("11", make.account(street=street), last_read=700)
    client = client_as("clerk")

    def sheet(**asked):
        return b"".join(client.get("/accounts/route-sheet/", {"export": "csv", **asked})).decode("utf-8-sig")

    assert [line.split(",")[4] for line in sheet().splitlines()[1:]] == ["55 Fir St", "9 Pine St", "100 Pine St"]
    assert len(sheet(since="2026-06-30").splitlines()) == 5
    assert counts(load("reads", sheet(search="pine").replace(",,,,", ",2026-06-30,800,,"))) == (2, 0, 0)
    assert client.get("/accounts/route-sheet/").context["table"].paginator.count == 1


def test_usage_history_is_there_for_the_first_bill(service, meter):
    rows = f"""
        meter,account,from,to,usage,kw
        {meter},,2026-03-30,2026-04-29,900,4
        ,{service.account.number},2026-04-29,2026-05-29,800,
    """
    assert counts(load("usage", rows)) == (2, 0, 0)
    assert counts(load("usage", rows)) == (0, 2, 0)
    used = usage_history([service.pk], date(2025, 1, 1), date(2026, 6, 30))[service.pk]
    assert sorted((each.usage, each.kw) for each in used) == [(800, None), (900, 4)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("{meter},,2026-04-15,2026-05-15,5", "already has other figures"),
        ("{meter},,2026-05-29,2026-06-29,5", "Meterbook bills this service from May 29, 2026"),
        ("{meter},,2026-02-01,2026-02-01,5", "must end after it starts"),
        (",{account},2026-01-01,2026-02-01,5", "Several services fit"),
        (",,2026-01-01,2026-02-01,5", "Give the meter or the account"),
    ],
)
def test_bad_usage_history(service, meter, row, cause):
    make.service("W-RIVERBEND", service.account)
    row = row.format(meter=meter, account=service.account.number)
    assert cause in problems(load("usage", f"meter,account,from,to,usage\n{meter},,2026-03-30,2026-04-29,900\n{row}"))
    assert not PastUsage.objects.exists()
