from collections import Counter
from decimal import Decimal

import pytest
from django.db import connection
from django.urls import reverse

from billing import refunds
from billing.adjustments import adjust, waive_fee
from billing.books import reports
from billing.books.closing import CannotClose, close_month
from billing.books.journal import fund_balances
from billing.cashiering import batches
from billing.cashiering.drawers import close_drawer, open_drawer
from billing.cashiering.reversals import move_payment, return_payment
from billing.chart import GL
from billing.corrections import Request, cancel_and_rebill, difference_of, preview
from billing.fees import charge_fee
from billing.invoices import Item, raise_invoice
from billing.ledger import MonthClosed, entry, post
from billing.models.ledger import EntryKind
from billing.models.payments import Batch, BatchItem, Method, Payment, ReturnCause
from billing.payments import take_payment
from billing.rebilling import Changes
from core.actor import acting_as
from core.money import total, usd
from core.periods import month_of
from core.reports import Asked
from core.triggers import allow_changes
from office.daily import run_daily
from rates.models.schedules import Schedule
from tests import make
from tests.make import day

BILLED, TODAY = day("2026-06-30"), day("2026-07-08")
JUNE = month_of(BILLED)


def rows(report, through=TODAY, start=None):
    return [dict(zip(report.columns, row, strict=True)) for row in report.rows(Asked(day(through), day(start)))]


def held(books, through=TODAY):
    return {fund: net for (fund, key), net in fund_balances(Asked(through)).items() if key == books and net}


@pytest.fixture
def bill(pend_oreille, set_today):
    """For electricity and for water."""
    set_today(TODAY)
    account = make.account()
    make.read(make.service("11", account), "2026-06-29", 1000)
    make.read(make.service("W-RIVERBEND", account), "2026-06-29", 4000)
    return make.bill_month(BILLED)[account.pk]


@pytest.fixture
def billed(bill):
    return {part.fund: part.total for part in bill.services.all()}


class TestFunds:
    def test_a_part_payment_is_shared_by_what_each_fund_is_owed_and_the_rest_clears_both(self, bill, billed):
        make.payment(bill.account, "2026-07-01", 50)
        assert held(GL.CASH)["electric"] == usd(billed["electric"].amount * 50 / bill.new_charges.amount)
        make.payment(bill.account, "2026-07-02", bill.new_charges - usd(50))
        assert (held(GL.CASH), held(GL.RECEIVABLE)) == (billed, {})

    def test_a_returned_payment_leaves_the_funds_that_it_went_to(self, bill, billed):
        payment = make.payment(bill.account, "2026-07-01", "33.33")
        raise_invoice(bill.account, "Pole", [Item("Pole", usd(900), fund="electric")], TODAY, key="pole")
        return_payment(payment, TODAY, cause=ReturnCause.BANK_ERROR)
        assert held(GL.CASH) == {}

    def test_a_payment_for_an_invoice_goes_to_its_lines_funds(self, bill):
        lines = [Item("Pole", usd(900), fund="electric"), Item("Valve", usd(100), fund="sunvale")]
        invoice = raise_invoice(bill.account, "Crash", lines, TODAY, key="crash")
        payment = Payment(key="crash", account=bill.account, date=TODAY, amount=usd(1000), method=Method.CHECK)
        take_payment(payment, TODAY, settles=invoice.entry)
        assert (held(GL.CASH), held(GL.INVOICED)) == ({"electric": usd(900), "sunvale": usd(100)}, {})

    def test_a_refund_leaves_each_fund_with_what_it_earned(self, bill, billed, staff):
        make.payment(bill.account, "2026-07-01", bill.new_charges + usd("33.33"))
        refund = refunds.request_refund(bill.account, TODAY, reason="Overpaid", by=staff("csr"), key="over")
        refunds.issue_refund(refund, "501", TODAY)
        assert (held(GL.CASH), held(GL.RECEIVABLE), held(GL.REFUNDS_PAYABLE)) == (billed, {}, {})

    def test_before_any_bill_it_follows_the_services_or_else_is_general(self, pend_oreille):
        make.charge(make.service("W-SUNVALE").account, TODAY, 10)
        make.charge(make.account(), TODAY, 7)
        assert held(GL.RECEIVABLE) == {"sunvale": usd(10), "general": usd(7)}

    def test_every_journal_entry_balances_under_the_accountants_codes(self, bill, client_as):
        make.payment(bill.account, "2026-07-01", "0.01")
        charge_fee(bill.account_id, "field-service", TODAY)
        form = {"code": "101.1", "name": "Bank", "fund-riverbend": "431.101"}
        make.payment(bill.account, "2026-07-02", "77.77")
        client_as("clerk").post(reverse("billing:ledger-account", args=["cash"]), form)
        journal, net = rows(reports.JOURNAL), Counter()
        for row in journal:
            net[row["date"], row["fund"], row["source"]] += (row["debit"] - row["credit"]).amount
        assert set(net.values()) == {0}
        cash_codes = {(row["fund"], row["code"]) for row in journal if row["name"] == "Bank"}
        assert cash_codes == {("electric", "101.1"), ("riverbend", "431.101")}


class TestReports:
    def test_the_trial_balance_balances(self, bill):
        make.payment(bill.account, TODAY, 50)
        found = {row["code"]: (row["debit"], row["credit"]) for row in rows(reports.TRIAL_BALANCE)}
        assert found["1310"] == (usd(50), usd(0))
        assert found["4400"] == (usd(0), bill.new_charges)
        assert total(debit for debit, _ in found.values()) == total(credit for _, credit in found.values())

    def test_debts_age_from_their_due_dates(self, pend_oreille):
        account = make.account()
        for amount, due in enumerate(["07-08", "07-07", "06-08", "06-07", "04-09", "04-08"]):
            make.charge(account, "2026-01-05", 10**amount, due=f"2026-{due}")
        make.payment(make.account(), TODAY, 5)
        owing, in_credit = (list(row.values())[2:] for row in rows(reports.AGED))
        assert owing == list(map(usd, (1, 110, 1000, 10_000, 100_000, 0, 0, 111_111)))
        assert in_credit == list(map(usd, (0, 0, 0, 0, 0, -5, 0, -5)))

    def test_a_rebill_leaves_the_earlier_months_revenue_and_journal_alone(self, bill, billed, staff):
        june = [rows(report, BILLED) for report in (reports.REVENUE, reports.JOURNAL)]
        assert {row["fund"]: (row["usage"], row["revenue"]) for row in june[0]} == {
            "electric": (1000, billed["electric"]),
            "riverbend": (4000, billed["riverbend"]),
        }
        changes = Changes({bill.services.first().service_id: Schedule.objects.get(code="31")})
        request = Request(bill, changes, reason="Wrong schedule")
        cancel_and_rebill(request, difference_of(preview(request, TODAY)), staff("manager"), TODAY)
        assert [rows(report, BILLED) for report in (reports.REVENUE, reports.JOURNAL)] == june
        july = {row["schedule"]: row["usage"] for row in rows(reports.REVENUE, start="2026-07-01")}
        assert july == {"11": -1000, "31": 1000, "W-RIVERBEND": 0}
        assert total(row["revenue"] for row in rows(reports.REVENUE)) == -total(held(GL.SERVICE_REVENUE).values())

    def test_taxes_show_what_was_taxed(self, iliad):
        make.read(make.service("1B", meter_size="5/8"), "2026-06-29", 400)
        [bill] = make.bill_month(BILLED).values()
        [tax] = rows(reports.TAXES)
        assert tax["taxed"] + tax["amount"] == bill.new_charges
        assert tax["amount"] == usd(tax["taxed"] * Decimal("0.05029"))

    def test_cash_by_day_counts_a_moved_payment_once_and_a_return_apart(self, bill, staff):
        move_payment(
            make.payment(make.account(), "2026-07-01", 20, Method.CASH),
            bill.account,
            TODAY,
            reason="Misread",
            by=staff("csr"),
        )
        return_payment(make.payment(bill.account, "2026-07-01", 30), TODAY, cause=ReturnCause.STOPPED)
        assert [{name: figure for name, figure in row.items() if figure} for row in rows(reports.CASH)] == [
            {"date": day("2026-07-01"), "cash": usd(20), "check": usd(30), "net": usd(50)},
            {"date": TODAY, "returned": usd(-30), "net": usd(-30)},
        ]

    def test_deposits_roll_forward(self, pend_oreille):
        terms = {"debit": GL.RECEIVABLE, "credit": GL.DEPOSITS, "kind": EntryKind.DEPOSIT, "account": make.account()}
        post(
            entry(**terms, description="Deposit", date=on, amount=usd(much))
            for on, much in [(BILLED, 100), (TODAY, -40)]
        )
        [row] = rows(reports.DEPOSITS, start="2026-07-01")
        assert list(row.values())[2:] == list(map(usd, (100, 0, 40, 60)))

    def test_fees_leave_out_the_waived(self, bill, staff):
        waive_fee(charge_fee(bill.account_id, "field-service", BILLED), TODAY, reason="Ours", by=staff("csr"), key="w")
        raise_invoice(
            bill.account, "Seal", [Item("Fee", usd(500), code="tampering"), Item("Seal", usd(5))], TODAY, key="t"
        )
        assert [(row["kind"], row["amount"]) for row in rows(reports.FEES)] == [("tampering", usd(500))]
        assert [row["kind"] for row in rows(reports.FEES, BILLED)] == ["field-service"]


class TestClosing:
    def test_a_closed_month_takes_no_more_postings(self, bill, client_as):
        url = reverse("billing:close-month", args=[2026, 6])
        assert "June 2026 is closed" in client_as("clerk").post(url, {"sure": "on"}, follow=True).text
        for earlier in (BILLED, "2026-01-05"):
            with pytest.raises(MonthClosed):
                make.payment(bill.account, earlier, 5)
        make.payment(bill.account, "2026-07-01", 5)
        assert (Payment.objects.count(), make.faults()) == (1, [])
        with pytest.raises(CannotClose, match="already closed"):
            close_month(JUNE, TODAY)

    def test_it_waits_for_the_months_end_and_its_unfinished_work(self, bill, staff):
        with pytest.raises(CannotClose, match="has not ended"):
            close_month(JUNE, BILLED)
        with acting_as(staff("csr").username):
            open_drawer(usd(100), BILLED)
        Batch.objects.create(key="mail", date=BILLED, control_total=usd(5))
        run_daily(day("2026-06-24"))
        with pytest.raises(CannotClose, match=r"still open.*not been posted.*only through June 24"):
            close_month(JUNE, TODAY)


@pytest.fixture
def busy_books(bill, staff):
    account, csr = bill.account, staff("csr")
    with acting_as("csr"):
        paid = take_payment(Payment(key="a", account=account, date=BILLED, amount=usd(400), method=Method.CASH), BILLED)
    close_drawer(paid.drawer, {Method.CASH: usd(399)}, "Short", BILLED, by=csr)
    batch = batches.save_batch(Batch(key="mail", date=TODAY, control_total=usd(5)), TODAY)
    batches.add_item(BatchItem(key="b", batch=batch, account=account, received=usd(5), method=Method.CHECK), {})
    batches.post_batch(batch, TODAY)
    raise_invoice(account, "Seal", [Item("Seal", usd(5))], TODAY, key="seal")
    refunds.request_refund(account, TODAY, amount=usd(10), reason="Overpaid", by=csr, key="over")
    adjust(account, usd(-3), TODAY, description="Goodwill", reason="Outage", by=csr, key="outage")
    close_month(JUNE, TODAY)
    assert make.faults() == []


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("ledgerentry", "fund = 'sunvale' WHERE fund = 'riverbend'", "Service revenue, sunvale fund"),
        ("ledgerentry", "credit_id = 'taxes' WHERE credit_id = 'service-revenue'", "Taxes payable, electric fund"),
        ("ledgerentry", "debit_id = 'bad-debt' WHERE kind = 'payment'", "in cash for it"),
        ("ledgerentry", "date = '2026-06-01' WHERE kind = 'adjustment'", "since June 2026 was closed"),
        ("ledgerentry", "amount = 4 WHERE kind = 'invoice' AND debit_id = 'invoiced'", "should be empty"),
        ("drawercount", "expected = 399", "closed against $399.00"),
        ("drawercount", "counted = 400", "drawers were over by"),
        ("batch", "control_total = 6", "control total of $6.00"),
        ("refund", "amount = 1000", "awaits $1,000.00"),
        ("adjustment", "amount = -1", "differs from its ledger entry"),
        ("invoiceline", "amount = 1", "its lines or its charge"),
    ],
)
def test_verify_names_what_was_tampered_with(busy_books, table, change, named):
    connection.check_constraints()
    allow_changes(connection.schema_editor(), f"billing_{table}")
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE billing_{table} SET {change}")
    assert named in " ".join(make.faults())
    with pytest.raises(CannotClose, match="do not agree"):
        close_month(month_of(TODAY), day("2026-08-03"))
