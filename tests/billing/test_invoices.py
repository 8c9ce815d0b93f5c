from decimal import Decimal
from uuid import uuid4

import pytest
from django.urls import reverse

from billing import invoices
from billing.balances import held_in, standing
from billing.cashiering.reversals import return_payment
from billing.chart import GL
from billing.invoices import BadInvoice, Item, invoice_pdf, raise_invoice, unpaid, void_invoice
from billing.invoices.incidents import tampering_items
from billing.models.invoices import Invoice
from billing.models.ledger import LedgerEntry
from billing.models.payments import Payment, ReturnCause
from core.money import usd
from core.periods import Period
from tests import make
from tests.paper import in_window, text_of

TODAY = make.day("2026-07-08")
CONNECTION = [
    Item("Connection", usd(2750), GL.CONTRIBUTIONS, "riverbend"),
    Item("Pipe", Decimal("3.125"), fund="riverbend", quantity=Decimal(21), unit="feet"),
    Item("Trench dug by the owner", usd(-200), GL.CONTRIBUTIONS, "riverbend"),
    Item("Locate", usd(0)),
]


@pytest.fixture
def account(pend_oreille, set_today):
    set_today(TODAY)
    return make.account()


@pytest.fixture
def invoice(account):
    return raise_invoice(account, "Water connection", CONNECTION, TODAY, key="connection")


@pytest.fixture
def heard(monkeypatch):
    events = []
    for name in ("PAID", "UNPAID_AGAIN"):
        monkeypatch.setattr(getattr(invoices, name), "_items", [(50, lambda *_, name=name: events.append(name))])
    return events


def test_it_is_one_debt_whose_lines_reach_their_own_accounts(account, invoice):
    assert raise_invoice(account, "Water connection", CONNECTION, TODAY, key="connection") == invoice
    [debt] = standing(account, TODAY).debts
    assert (debt.unpaid, debt.due_date) == (usd("2615.63"), make.day("2026-07-28"))
    assert held_in(LedgerEntry.objects.filter(fund="riverbend"), GL.CONTRIBUTIONS) == usd(-2550)
    assert make.faults() == []


def test_an_aimed_payment_pays_it_ahead_of_older_debt_until_it_bounces(account, invoice, client_as, heard):
    make.charge(account, "2026-05-29", 90, due="2026-06-20")
    form = {"once": uuid4(), "amount": "2,615.63", "method": "check", "settles": invoice.entry_id}
    for _ in range(2):
        assert client_as("csr").post(reverse("billing:take-payment", args=[account.pk]), form).status_code == 302
    assert Invoice.objects.get().is_paid
    assert standing(account, TODAY).past_due == usd(90)
    return_payment(Payment.objects.get(), TODAY, cause=ReturnCause.STOPPED)
    assert not Invoice.objects.get().is_paid
    assert heard == ["PAID", "UNPAID_AGAIN"]


def test_a_standing_credit_pays_it_at_once(account, heard):
    make.payment(account, TODAY, 3000)
    assert raise_invoice(account, "Water connection", CONNECTION, TODAY, key="connection").is_paid
    assert heard == ["PAID"]


def test_voiding_leaves_what_was_paid_as_a_credit(account, invoice, heard):
    make.payment(account, TODAY, 600)
    assert unpaid(invoice, TODAY) == usd("2015.63")
    void_invoice(invoice, TODAY, "Withdrawn")
    with pytest.raises(BadInvoice):
        void_invoice(invoice, TODAY, "Withdrawn")
    assert (standing(account, TODAY).balance, heard, make.faults()) == (usd(-600), [], [])


def test_the_pdf_shows_each_line_and_fits_the_envelope(invoice):
    pdf = invoice_pdf(invoice, TODAY)
    assert "Pat Sample" in in_window(pdf)
    for words in ("21 feet", "$3.125", "$65.63", "-$200.00", "Please pay $2,615.63 by July 28, 2026"):
        assert words in text_of(pdf)


def test_work_at_cost_is_invoiced_and_sent_from_the_form(account, client_as):
    url, csr = reverse("billing:invoice-work", args=[account.pk]), client_as("csr")
    form = {"once": uuid4(), "title": "Broken meter box", "send": "on"}
    assert "more than $0.00" in csr.post(url, form).text
    form |= {"item-0": "Labor", "quantity-0": "2.5", "price-0": "85", "item-3": "Meter box"}
    assert "both an item and a price" in csr.post(url, form).text
    csr.post(url, {**form, "price-3": "140.25"})
    assert Invoice.objects.get().total == usd("352.75")
    assert "$212.50" in account.documents.get().html


def test_tampering_is_the_fee_and_the_diverted_power_and_is_shown_first(account, client_as):
    url = reverse("billing:invoice-tampering", args=[make.service("11", account).pk])
    form = {"once": uuid4(), "start": "2026-03-01", "end": "2026-06-01", "usage": "1,150"}
    assert "$575.90" in client_as("csr").post(url, form).text
    assert not Invoice.objects.exists()
    client_as("csr").post(url, {**form, "raise": ""})
    assert [line.amount for line in Invoice.objects.get().lines.all()] == [usd(500), usd("75.90")]


def test_iliad_has_no_tampering_fee_and_taxes_the_diverted_water(iliad):
    service = make.service("1B", meter_size="5/8")
    period = Period(make.day("2026-05-01"), make.day("2026-06-01"))
    water, tax, repairs = tampering_items(service, period, Decimal(400), usd(80), TODAY)
    assert (water.books, tax.books, repairs.amount) == (GL.SERVICE_REVENUE, GL.TAXES, usd(80))
    assert tax.amount == usd(water.amount * Decimal("0.05029"))
