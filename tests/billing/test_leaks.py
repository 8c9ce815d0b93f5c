from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest
from django.urls import reverse

from accounts.models.documents import Document
from accounts.models.meters import Read
from accounts.models.work import WorkItem
from billing.approvals import decide
from billing.corrections import Request, cancel_and_rebill, difference_of, preview
from billing.models.ledger import LedgerEntry
from billing.models.water_credits import LeakAdjustment
from billing.water_credits.leaks import Findings, adjust_for_leak, metered_bills, work_out
from billing.water_credits.posting import withdraw_credits
from billing.water_credits.terms import CONDITIONS, NoCredit
from core.models.audit import AuditEntry
from core.money import usd
from rates.models.policy import PolicyValue
from rates.policy import MissingFigure, Policy
from rates.pricing.rows import Basis, Row
from rates.tariffs import RateBook
from tests import make
from tests.leaks import home, publish_rates
from tests.moving import balance

TODAY = make.day("2026-08-03")
_keys = count()


@pytest.fixture
def rates(klickitat):
    publish_rates()


def billed_home(**usage):
    service = home(**usage)
    make.bill_month("2026-06-30")
    return service


def adjust(service, billed=None, *, key=None, shown=None, by=None, **found):
    billed = billed or metered_bills(service).first()
    findings = Findings("A split pipe", make.day("2026-07-02"), "Field crew", True, Policy().get(CONDITIONS, TODAY))
    shown = shown or work_out(billed, TODAY, Policy(), RateBook()).amount
    return adjust_for_leak(
        billed, replace(findings, **found), TODAY, shown=shown, by=by, key=key or f"leak:{next(_keys)}"
    )


def records():
    return [model.objects.count() for model in (LeakAdjustment, LedgerEntry, Document, AuditEntry)]


def rebill(service, staff, read):
    Read.objects.filter(meter=service.installation.meter).update(value=read)
    request = Request(metered_bills(service).first().bill, reason="A misread")
    cancel_and_rebill(request, difference_of(preview(request, TODAY)), staff("clerk"), TODAY)


def test_8000_gallons_last_year_and_30000_now_is_credited_23_dollars(rates):
    service = billed_home()
    credit = adjust(service)
    assert [(line.quantity, line.amount) for line in credit.lines] == [(8000, 8), (10000, 15)]
    assert (credit.amount, balance(service.account)) == (usd("23.00"), usd("87.00"))
    assert LedgerEntry.objects.get(key=credit.key).fund == "sample-hill"
    assert all(words in Document.objects.get(key=credit.key).html for words in ("$23.00", "12,000 gallons"))
    assert make.faults() == []


def test_the_tax_on_the_credit_is_given_back(klickitat):
    publish_rates(Row("Excise", Basis.TAX, Decimal(5)))
    credit = adjust(billed_home())
    assert (credit.before_tax, credit.tax) == (usd("23.00"), usd("1.15"))
    assert LedgerEntry.objects.get(key=f"{credit.key}:tax").debit_id == "taxes"
    assert make.faults() == []


@pytest.mark.parametrize(
    ("usage", "found", "why"),
    [
        ({"used": 12000}, {}, "not above 12,000"),
        ({"last_year": ()}, {}, "no metered usage"),
        ({}, {"single_family": False}, "single-family"),
        ({}, {"conditions": ()}, "Every condition"),
        ({}, {"exclusions": ("A leaking toilet",)}, "leaking toilet"),
        ({}, {"repaired_date": make.day("2026-08-04")}, "repair must be"),
        ({}, {"repaired_date": make.day("2026-05-28")}, "repair must be"),
        ({}, {"shown": usd(24)}, r"now \$23.00"),
    ],
)
def test_an_ineligible_request_changes_nothing(rates, usage, found, why):
    service = billed_home(**usage)
    before = records()
    with pytest.raises(NoCredit, match=why):
        adjust(service, **found)
    assert records() == before


def test_a_missing_figure_is_named(rates):
    service = billed_home()
    PolicyValue.objects.filter(key="leak_price_percent").update(value="")
    with pytest.raises(MissingFigure, match="leaked water"):
        adjust(service)


def test_one_month_of_a_leak_is_credited_once(rates):
    service = billed_home()
    make.read(service, "2026-07-28", 55000)
    make.bill_month("2026-07-31")
    july, june = metered_bills(service)
    first = adjust(service, june, key="leak:form")
    assert adjust(service, june, key="leak:form", shown=first.amount) == first
    with pytest.raises(NoCredit, match="was adjusted on"):
        adjust(service, june)
    with pytest.raises(NoCredit, match="Only one month"):
        adjust(service, july)
    withdraw_credits([first], "The customer prefers July.", TODAY)
    assert adjust(service, july).amount == usd("15.50")
    with pytest.raises(NoCredit, match="Only one month"):
        adjust(service, june)
    assert make.faults() == []


def test_a_read_that_covers_two_months_is_adjusted_for_one(rates):
    service = home(used=None)
    make.read(service, "2026-07-28", 60000)
    make.bill_month("2026-07-31")
    assert adjust(service).amount == usd("23.00")


def test_a_rebill_takes_the_credit_back_and_asks_for_it_afresh(rates, staff):
    service = billed_home()
    first = adjust(service)
    rebill(service, staff, 26000)
    first.refresh_from_db()
    assert (first.status, balance(service.account)) == ("withdrawn", usd("98.00"))
    assert metered_bills(service).first().bill.balance == usd("98.00")
    again = WorkItem.objects.filter(key=f"leak-again:{first.pk}", done_at=None)
    assert again.exists()
    assert adjust(service).amount == usd("17.00")
    assert not again.exists()
    assert make.faults() == []


def test_a_large_credit_waits_for_a_second_person(rates, staff):
    service = billed_home(used=130000)
    credit = adjust(service, by=staff("csr"))
    assert (credit.status, balance(service.account)) == ("waiting", usd("410.00"))
    assert not Document.objects.filter(key=credit.key).exists()
    decide(credit.approval, TODAY, approve=True, by=staff("manager"))
    assert balance(service.account) == usd("237.00")
    assert make.faults() == []


def test_the_preview_of_a_correction_warns_that_the_credit_goes(rates, client_as, set_today):
    set_today(TODAY)
    service = billed_home()
    adjust(service)
    given = {"cause": "error", "reason": "Misread.", f"schedule_{service.pk}": service.schedule_id}
    page = client_as("clerk").post(reverse("billing:rebill", args=[service.account.bills.get().pk]), given)
    assert "withdraws a leak adjustment of $23.00" in page.text


def test_a_waiting_credit_cannot_be_approved_once_its_bill_is_cancelled(rates, staff):
    service = billed_home(used=130000)
    credit = adjust(service, by=staff("csr"))
    rebill(service, staff, 13000)
    with pytest.raises(NoCredit, match="withdrawn"):
        decide(credit.approval, TODAY, approve=True, by=staff("manager"))
    assert balance(service.account) == usd("66.00")


def test_a_bill_that_looks_like_a_leak_is_in_the_work_queue_until_it_is_adjusted(rates):
    leaking, *_ = home(), home(used=15999), home(last_year=(500,), used=5400), home(last_year=())
    make.bill_month("2026-06-30")
    waiting = WorkItem.objects.filter(key__startswith="leak:", done_at=None)
    assert [item.account for item in waiting.all()] == [leaking.account]
    adjust(leaking)
    assert not waiting.exists()


def test_a_utility_without_the_program_neither_shows_nor_gives_it(iliad, client_as):
    service = make.service("1A", meter_size="5/8")
    make.read(service, "2026-06-27", 9000)
    make.bill_month("2026-06-30")
    assert "leak" not in client_as("csr").get(service.account.get_absolute_url()).text.lower()
    with pytest.raises(NoCredit, match="no such program"):
        work_out(metered_bills(service).first(), TODAY, Policy(), RateBook())
