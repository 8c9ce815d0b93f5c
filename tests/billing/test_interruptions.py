from datetime import datetime
from itertools import count

import pytest
from django.urls import reverse
from django.utils.timezone import make_aware

from accounts.models.documents import Document
from accounts.models.services import Disconnection, Premises
from billing.models.ledger import LedgerEntry
from billing.models.water_credits import Interruption, PlannedOutage
from billing.water_credits.interruptions import credit_interruption, work_out
from billing.water_credits.planned_outages import BadOutage, announce
from billing.water_credits.terms import NoCredit
from core.money import total, usd
from rates.models.utility import WaterSystem
from tests import make
from tests.moving import balance

pytestmark = pytest.mark.usefixtures("iliad")
_keys = count()


def at(text):
    return make_aware(datetime.fromisoformat(text))


NOW = at("2026-06-20 10:00")


def system(code="marbello"):
    return WaterSystem.objects.get(code=code)


def home(code="marbello", *, has_tenant=False, **fields):
    address = {"street": f"{next(_keys)} Well Rd", "city": "Monroe", "state": "WA", "zip": "98272"}
    premises = Premises.objects.create(**address, water_system=system(code), has_tenant=has_tenant)
    return make.service("1A", premises=premises, **{"meter_size": "5/8", **fields})


def credit(reported="2026-06-08 09:00", restored="2026-06-11 09:00", **where):
    times = {"reported_at": at(reported), "restored_at": at(restored)}
    outage = Interruption(key=f"interruption:{next(_keys)}", cause="A pump failed", **times, **where)
    shown = total(each.amount for each in work_out(outage, NOW))
    return list(credit_interruption(outage, NOW, shown=shown, by=None).credits.order_by("id"))


def test_72_hours_on_a_44_dollar_base_rate_is_2_93_and_its_tax():
    service = home()
    [given] = credit(service=service)
    assert (given.before_tax, given.tax, balance(service.account)) == (usd("2.93"), usd("0.15"), usd("-3.08"))
    assert set(LedgerEntry.objects.values_list("debit", "fund")) == {("adjustments", "marbello"), ("taxes", "marbello")}
    assert "48 of 720 hours" in Document.objects.get(key=given.key).html
    assert make.faults() == []


@pytest.mark.parametrize(
    ("reported", "restored", "percent", "expected"),
    [
        ("2026-06-08 09:00", "2026-06-09 10:30", 100, "0.09"),
        ("2026-06-08 09:00", "2026-06-11 09:00", 50, "1.47"),
        ("2026-03-06 09:00", "2026-03-09 09:00", 100, "2.87"),  # The clocks went forward.
    ],
)
def test_the_credit_follows_the_time_and_the_share(reported, restored, percent, expected):
    assert credit(reported, restored, service=home(), percent=percent)[0].before_tax == usd(expected)


@pytest.mark.parametrize(
    ("restored", "why"),
    [("2026-06-09 09:00", "more than 24 hours"), ("2026-06-07 09:00", "after the report"), ("2026-06-21 09:00", "now")],
)
def test_a_short_or_impossible_interruption_changes_nothing(restored, why):
    with pytest.raises(NoCredit, match=why):
        credit(restored=restored, service=home())
    assert not Interruption.objects.exists()
    assert not LedgerEntry.objects.exists()


def test_a_system_is_credited_for_the_hours_that_each_service_lost_and_none_twice():
    plain, large, off, asked_early = home(), home(meter_size="1"), home(), home()
    newcomer, left = home(since="2026-06-10", billed_through=None), home(end_date=make.day("2026-06-10"))
    home("lowper")
    Disconnection.objects.create(service=off, cause="nonpayment", off_date=make.day("2026-06-01"))
    credit(restored="2026-06-10 09:00", service=asked_early)
    assert {each.service: str(each.before_tax.amount) for each in credit(water_system=system())} == {
        plain: "2.93",
        large: "7.33",
        asked_early: "1.47",
        newcomer: "2.02",
        left: "0.92",
    }
    with pytest.raises(NoCredit, match="Nothing is owed"):
        credit(service=plain)
    assert make.faults() == []


def test_the_page_shows_the_arithmetic_then_posts_once_and_a_manager_can_withdraw_it(client_as, set_today):
    set_today("2026-06-20")
    service, csr = home(), client_as("csr")
    url = reverse("billing:credit-interruption", args=[service.pk])
    form = {"reported_at": "2026-06-08T09:00", "restored_at": "2026-06-11T09:00", "percent": 100, "cause": "Pump"}
    form |= {"key": csr.get(url).context["form"]["key"].value()}
    assert "could control" in csr.post(url, form).text
    assert "Credit $3.08" in csr.post(url, form | {"blameless": "on"}).text
    assert not LedgerEntry.objects.exists()
    for _ in range(2):
        assert "$2.93" in csr.post(url, form | {"blameless": "on", "shown": "$3.08"}, follow=True).text
    assert "$3.08" in csr.get(reverse("billing:interruptions")).text
    withdrawal = reverse("billing:withdraw-interruption", args=[Interruption.objects.get().pk])
    client_as("manager").post(withdrawal, {"reason": "The wrong address"})
    assert (balance(service.account), make.faults()) == (usd(0), [])


def test_a_planned_outage_tells_that_systems_customers_and_tenants():
    emailed, rented = home(on=make.account(email="pat@example.com")), home(has_tenant=True)
    make.service("13", emailed.account, premises=emailed.premises, square_feet=2000)
    home("lowper"), home(end_date=make.day("2026-06-01"))
    times = {"start_at": at("2026-06-30 09:00"), "end_at": at("2026-06-30 15:00")}
    outage = PlannedOutage(key="outage:1", water_system=system(), reason="A new valve", **times)
    with pytest.raises(BadOutage, match="in advance"):
        announce(outage, times["end_at"])
    assert announce(outage, NOW).notices == 3
    assert set(Document.objects.values_list("account", "name", "channel")) == {
        (emailed.account_id, "Pat Sample", "email"),
        (rented.account_id, "Pat Sample", "paper"),
        (rented.account_id, "Occupant", "paper"),
    }
    assert "Tuesday, June 30, 9:00 a.m." in Document.objects.first().html
