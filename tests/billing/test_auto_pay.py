from dataclasses import replace
from datetime import datetime, time
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models.work import WorkItem
from billing.autopay import drafts
from billing.autopay.enrollment import CannotEnroll, end_enrollment, enroll, enrollment_of
from billing.autopay.files import NothingToDraft, make_bank_file, make_card_file, withdraw_file
from billing.autopay.nacha.reader import read_entries
from billing.autopay.notices import apply_bank_file
from billing.balances import standing
from billing.invoices import Item, raise_invoice
from billing.models.autopay import AutoPay, BankNotice, Draft, Means
from billing.models.prepay import PrePay
from billing.prepay.enrollment import reasons_against
from core.imports.loading import import_file
from core.models.audit import AuditEntry
from core.money import usd
from rates.samples import fill_sample_figures
from tests import make
from tests.bank import answer
from tests.make import day

# The bill of June 30 is due on Monday, July 20, so Friday's file drafts it.
BILLED, THURSDAY, FRIDAY, LATER = map(day, ("2026-06-30", "2026-07-16", "2026-07-17", "2026-07-22"))
SECRET = "5550123499"


def join(account, **terms):
    details = {"means": Means.BANK, "routing": "011000015", "bank_account": SECRET, **terms}
    return enroll(AutoPay(account=account, **details), day("2026-06-01"))


def bank_file(on=FRIDAY):
    return make_bank_file(datetime.combine(on, time(9)))


def entries_of(file):
    return read_entries(file.content.splitlines())


def balance(account):
    return standing(account, day("2030-01-01")).balance


@pytest.fixture
def service(pend_oreille, set_today):
    fill_sample_figures(set_today(FRIDAY))
    made = make.service()
    make.read(made, "2026-06-29", 1000)
    return made


@pytest.fixture
def account(service):
    join(service.account)
    return service.account


@pytest.fixture
def bill(account):
    return make.bill_month(BILLED)[account.pk]


@pytest.fixture
def bank_answers(bill, tmp_path):
    [entry] = entries_of(bank_file())

    def send(code, data="", **differences):
        path = tmp_path / "answer.ach"
        path.write_text(answer((replace(entry, **differences), code, data)))
        return apply_bank_file(path, LATER)

    return send


def test_bank_details_are_checked_and_never_stored_or_shown_in_clear(service, client_as):
    url, csr = reverse("billing:auto-pay-bank", args=[service.account_id]), client_as("csr")
    form = {"holder_name": "Pat", "routing": "011000015", "bank_account": SECRET, "again": SECRET, "authorized": "on"}
    for slip, why in [
        ({"routing": "011000016"}, "not a bank"),
        ({"routing": "000000000"}, "not a bank"),
        ({"again": "5550123490"}, "differ"),
        ({"authorized": ""}, "required"),
    ]:
        assert why in csr.post(url, form | slip).text
    csr.post(url, form)
    page = csr.post(url, form, follow=True).text
    assert "ending in 3499" in page
    assert AutoPay.objects.get().bank_account == SECRET
    make.bill_month(BILLED)
    bank_file()
    with connection.cursor() as cursor:
        for table in ("billing_autopay", "billing_draftfile", "core_auditentry", "accounts_document"):
            cursor.execute(f"SELECT * FROM {table}")
            assert SECRET not in page + str(cursor.fetchall())


def test_auto_pay_and_prepay_refuse_each_other(account):
    assert "The account is on Auto Pay, which must be stopped first." in reasons_against(account, FRIDAY)
    assert end_enrollment(account, FRIDAY, "Asked").bank_account == ""
    PrePay.objects.create(account=account, start_date=FRIDAY, month=day("2026-07-01"))
    with pytest.raises(CannotEnroll, match="PrePay"):
        join(account)


def test_a_bill_is_drafted_for_its_due_date_and_only_once(account, bill):
    assert "July 20, 2026" in bill.messages[-1]["text"]
    with pytest.raises(NothingToDraft):
        bank_file(THURSDAY)
    file = bank_file()
    assert [(each.cents, each.bank_account) for each in entries_of(file)] == [(bill.amount_due.amount * 100, SECRET)]
    assert (file.effective_date, balance(account), make.faults()) == (bill.due_date, usd(0), [])
    with pytest.raises(NothingToDraft):
        bank_file()


def test_only_what_is_unpaid_on_the_bill_is_drafted(account, bill):
    make.payment(account, "2026-07-02", 30)
    raise_invoice(account, "Damage", [Item("Meter", usd(300))], day("2026-07-03"), key="damage")
    assert bank_file().total == bill.amount_due - usd(30)


def test_a_bill_paid_by_hand_is_not_drafted(account, bill):
    make.payment(account, "2026-07-02", bill.amount_due)
    with pytest.raises(NothingToDraft):
        bank_file()


def test_a_wild_bill_is_held_by_the_run_before_auto_pay_sees_it(service, account, bill):
    bank_file()
    make.read(service, "2026-07-29", 65_000)
    assert make.bill_month("2026-07-31") == {}
    with pytest.raises(NothingToDraft):
        bank_file(day("2026-08-19"))


def test_a_draft_far_out_of_line_waits_for_a_person(service, account, bill, client_as, set_today):
    bank_file()
    make.read(service, "2026-07-29", 2000)
    make.charge(account, "2026-07-20", 4000)
    make.bill_month("2026-07-31")
    today = set_today("2026-08-19")
    with pytest.raises(NothingToDraft):
        bank_file(today)
    drafts.flag_drafts(today, today)
    review = WorkItem.objects.get(key__startswith="auto-pay")
    assert "times the usual bill" in review.detail
    assert "At most" in client_as("clerk").post(review.url, {"most": "5000", "note": "Called"}).text
    client_as("clerk").post(review.url, {"most": "100", "note": "Called"})
    assert bank_file(today).total == usd(100)
    assert account.documents.filter(title__contains="will not pay all").exists()


def test_the_customers_own_limit_and_other_apps_can_hold_a_draft(account, bill, monkeypatch):
    join(account, most=usd(50))
    assert "$50.00 that the customer allowed" in drafts.planned_for(bill, FRIDAY).hold
    monkeypatch.setattr(drafts.DRAFT_HOLDS, "_items", [(50, lambda ids, on: dict.fromkeys(ids, "It is disputed."))])
    assert drafts.planned_for(bill, FRIDAY).hold == "It is disputed."


def test_a_file_takes_a_fixed_number_of_queries(service):
    def queries(accounts, month, on):
        for _ in range(accounts):
            join(make.service("L-70LED", billed_through=f"2026-0{month - 1}-29").account)
        make.bill_month(f"2026-0{month}-30")
        with CaptureQueriesContext(connection) as made:
            bank_file(day(on))
        return len(made)

    assert queries(2, 6, "2026-07-17") == queries(9, 7, "2026-08-19")


def test_insufficient_funds_reverses_once_and_that_bill_is_not_drafted_again(account, bill, bank_answers):
    bank_answers("R01")
    assert bank_answers("R01").already_known == 1
    assert (balance(account), make.faults()) == (bill.amount_due + usd(25), [])
    assert enrollment_of(account)
    with pytest.raises(NothingToDraft):
        bank_file(LATER)


def test_a_closed_bank_account_stops_auto_pay(account, bank_answers):
    bank_answers("R02")
    assert enrollment_of(account) is None
    assert "account closed" in account.documents.get(title__contains="stopped").html


def test_a_change_is_stored_and_audited_without_its_numbers(bank_answers):
    bank_answers("C07", "1234567809901             37")
    auto_pay = AutoPay.objects.get()
    assert (auto_pay.routing, auto_pay.bank_account, auto_pay.is_savings) == ("123456780", "9901", True)
    assert (
        AuditEntry.objects.filter(action__startswith="Changed Auto Pay:").get().changes["routing number"][1]
        == "(hidden)"
    )


@pytest.mark.parametrize(
    ("code", "data", "differences"),
    [
        ("R01", "", {"trace": "9" * 15}),
        ("R01", "", {"cents": 1}),
        ("C02", "123456789", {}),
        ("C01", "9901", {"bank_account": "1111"}),
        ("C13", "", {}),
    ],
)
def test_what_cannot_be_applied_changes_nothing_and_raises_work(account, bank_answers, code, data, differences):
    [notice] = bank_answers(code, data, **differences).notices
    auto_pay = AutoPay.objects.get()
    assert (balance(account), auto_pay.routing, auto_pay.bank_account) == (usd(0), "011000015", SECRET)
    assert WorkItem.objects.get(key__startswith="bank-notice").detail == notice.outcome


def test_the_page_and_the_command_load_the_banks_file(account, bill, client_as, tmp_path):
    file = bank_file()
    returned, clerk = answer((entries_of(file)[0], "R01", "")), client_as("clerk")
    (tmp_path / "returns.ach").write_text(returned)
    call_command("import_bank_file", tmp_path / "returns.ach", "--dry-run", stdout=(out := StringIO()))
    assert "with a fee of $25.00" in out.getvalue()
    assert not BankNotice.objects.exists()
    for text, said in [
        ("%PDF-1.7", "not the plain text"),
        (file.content, "the one that you sent"),
        (returned, "with a fee of $25.00"),
    ]:
        upload = {"file": SimpleUploadedFile("bank.ach", text.encode())}
        assert said in clerk.post(reverse("billing:load-bank-file"), upload, follow=True).text


def test_a_withdrawn_file_frees_its_bills_and_the_next_is_told_apart(account, bill, staff):
    withdraw_file(bank_file(), FRIDAY, reason="Rejected", by=staff("manager"))
    assert balance(account) == bill.amount_due
    assert bank_file().content[33] == "B"
    assert (balance(account), make.faults()) == (usd(0), [])


def test_cards_are_exported_once_and_come_back_as_a_payments_file(service, client_as, tmp_path):
    account = service.account
    enroll(AutoPay(account=account, means=Means.CARD, processor_reference="cus-17"), BILLED)
    bill = make.bill_month(BILLED)[account.pk]
    file = make_card_file(FRIDAY)
    with pytest.raises(NothingToDraft):
        make_card_file(FRIDAY)
    assert (balance(account), Draft.objects.get().payment) == (bill.amount_due, None)
    (path := tmp_path / "cards.csv").write_bytes(
        client_as("clerk").get(reverse("billing:download-draft-file", args=[file.pk])).getvalue()
    )
    assert import_file("payments", path, LATER).added == 1
    assert balance(account) == usd(0)
