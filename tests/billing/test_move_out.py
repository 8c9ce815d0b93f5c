from uuid import uuid4

import pytest

from accounts.deceased import record_death
from accounts.landlords import sign_agreement
from accounts.models.customers import Customer
from accounts.models.documents import Document
from accounts.models.landlords import LandlordAgreement
from accounts.models.orders import OrderKind, ServiceOrder
from accounts.models.work import WorkItem
from accounts.reads import BadRead
from billing.applications import withdraw_application
from billing.deposits import convert_deposit, require_deposit
from billing.models.deposits import Deposit
from billing.models.moves import MoveOut
from billing.move_out import BadMove
from billing.moves import carry_on_everywhere
from billing.stopping import cancel_move_out, give_final_reads, stop_service
from core.money import usd
from tests import make
from tests.make import day
from tests.moving import balance, crew_does, leaving, move_in, move_out, shown

pytestmark = pytest.mark.usefixtures("pend_oreille")
# 15 days from May 29 and 500 kWh: $17.75 + $33.00.
CLOSING = usd("50.75")
ELSEWHERE = {"street": "9 Far Rd", "city": "Spokane", "state": "WA", "zip": "99201"}


def with_deposit(amount):
    service = make.service()
    convert_deposit(service.account, usd(amount), day("2026-01-05"), day("2026-06-01"))
    return service


def with_landlord(service):
    owner = Customer(name="Lee Landlord")
    agreement = LandlordAgreement(premises=service.premises, owner=owner, signed_date=day("2026-01-05"), **ELSEWHERE)
    return sign_agreement(agreement, day("2026-06-01"))


def test_the_deposit_pays_the_closing_bill_and_the_rest_is_refunded():
    service = with_deposit(120)
    move = move_out(service, "2026-06-13", 500, forwarding=ELSEWHERE)
    assert (move.bill.new_charges, move.bill.other_activity, move.bill.amount_due) == (CLOSING, usd(-120), usd(0))
    assert (move.refund.amount, move.refund.address) == (usd(120) - CLOSING, "9 Far Rd\nSpokane, WA 99201")
    assert (move.account.closed_date, balance(move.account), make.faults()) == (day("2026-06-13"), usd(0), [])
    order = service.orders.get()
    assert (order.kind, order.scheduled_date) == (OrderKind.DISCONNECT, day("2026-06-15"))
    crew_does(order, "2026-06-15", 503)
    assert service.account.bills.count() == 1


def test_a_balance_follows_and_an_unpaid_deposit_is_not_part_of_it():
    service = make.service()
    require_deposit(service.account, usd(200), day("2026-06-01"), reason=Deposit.Reason.PAYMENT_RECORD)
    make.payment(service.account, "2026-06-02", 20)
    move = move_out(service, "2026-06-13", 500)
    assert (move.refund, move.bill.amount_due, make.faults()) == (None, CLOSING - usd(20), [])


def test_a_move_out_in_a_month_already_billed_gets_its_closing_bill():
    service = make.service()
    make.read(service, "2026-06-12", 400)
    make.bill_month("2026-06-12")
    move_out(service, "2026-06-18", 500)
    make.bill_month("2026-06-30")
    assert [bill.kind for bill in service.account.bills.order_by("id")] == ["regular", "closing"]


def test_a_newcomer_cannot_change_the_read_that_closed_the_last_account():
    service = make.service()
    move_out(service, "2026-06-13", 500)
    with pytest.raises(BadMove, match="has used a read of 500"):
        move_in(service, "2026-06-13", 520)
    assert move_in(service, "2026-06-13").account.services.get().installation.initial_read == 500


def test_asking_twice_moves_out_once():
    service = make.service()
    stop = leaving(service, "2026-06-13", 500)
    assert stop_service(service.account, stop, stop.date) == stop_service(service.account, stop, stop.date)
    with pytest.raises(BadMove, match="not in use"):
        move_out(service, "2026-06-13", 500)


@pytest.mark.parametrize(
    ("on", "read", "why"),
    [
        ("2026-05-28", 900, "billed up to then"),
        ("2026-06-10", 99, "cannot show 99"),
        ("2026-06-20", 900, "Nobody knows"),
    ],
)
def test_a_refused_move_out_changes_nothing(on, read, why):
    service = make.service(last_read=100)
    with pytest.raises((BadMove, BadRead), match=why):
        move_out(service, on, read, today="2026-06-13", forwarding=ELSEWHERE)
    service.refresh_from_db()
    assert (service.end_date, service.account.city, MoveOut.objects.count()) == (None, "Newport", 0)


def test_a_later_move_out_ends_when_the_crew_reads_the_meter():
    service = make.service()
    move = move_out(service, "2026-06-13", today="2026-06-03")
    assert move.status == MoveOut.Status.WAITING
    crew_does(service.orders.get(), "2026-06-15", 500)
    move.refresh_from_db()
    assert move.bill.services.get().end_date == day("2026-06-15")


def test_a_read_from_the_days_file_ends_it_without_a_visit():
    service = make.service()
    move_out(service, "2026-06-13", today="2026-06-03", turn_off=False)
    make.read(service, "2026-06-13", 500)
    assert [carry_on_everywhere(day("2026-06-14")) for _ in range(2)] == [1, 0]
    assert (balance(service.account), service.orders.get().status) == (CLOSING, "withdrawn")


def test_cancelling_withdraws_the_crews_order():
    service = make.service()
    cancel_move_out(move_out(service, "2026-06-15", today="2026-06-03"), "Staying.", day("2026-06-04"))
    assert carry_on_everywhere(day("2026-06-16")) == 0
    assert not service.orders.pending().exists()


def test_a_wild_final_read_is_held_until_it_is_corrected_for_both_occupants():
    service = with_deposit(50)
    make.read(service, "2026-06-12", 400)
    make.bill_month("2026-06-12")
    newcomer = move_in(service, "2026-06-18", 50_000).account
    move = service.move_outs.get()
    assert ("far above" in move.hold, Deposit.objects.standing().count()) == (True, 1)
    give_final_reads(move, {service: shown(500)}, day("2026-06-19"))
    assert (move.status, move.bill.services.get().usage) == (MoveOut.Status.SETTLED, 100)
    assert newcomer.services.get().installation.initial_read == 500
    assert not WorkItem.objects.filter(done_at=None).exists()


def test_stopping_one_of_two_services_keeps_the_account_and_its_deposit():
    service = with_deposit(120)
    make.service(on=service.account)
    move = move_out(service, "2026-06-13", 500)
    assert (move.account.closed_date, Deposit.objects.standing().count(), move.bill.amount_due) == (None, 1, CLOSING)


def test_a_landlord_takes_the_service_back_until_the_next_tenant():
    service = make.service()
    agreement = with_landlord(service)
    move_out(service, "2026-06-13", 500)
    agreement.refresh_from_db()
    owners = agreement.account.services.get()
    assert (owners.start_date, owners.installation.initial_read) == (day("2026-06-13"), 500)
    assert not ServiceOrder.objects.exists()
    assert "Pat Sample" not in Document.objects.get(title="Service is back in your name").html
    tenant = move_in(owners, "2026-06-28", 530).account
    move_out(tenant.services.get(), "2026-07-10", 800)
    agreement.refresh_from_db()
    assert (agreement.account.closed_date, agreement.account.services.count(), make.faults()) == (None, 2, [])


def test_a_landlord_is_passed_over_for_a_tenant_from_the_same_day_unless_they_withdraw():
    service = make.service()
    agreement = with_landlord(service)
    make.charge(make.account(name="Robin Example", closed_date=day("2025-01-06")), "2025-01-06", 90)
    waiting = move_in(service, "2026-06-13", today="2026-06-10")
    move_out(service, "2026-06-13", 500)
    assert not agreement.owner.accounts.exists()
    withdraw_application(waiting, "Went elsewhere.", day("2026-06-15"))
    assert agreement.owner.accounts.get().services.get().start_date == day("2026-06-13")


def test_a_service_left_on_for_an_applicant_who_withdraws_is_put_before_staff(client_as, set_today):
    service = make.service()
    make.charge(make.account(name="Robin Example", closed_date=day("2025-01-06")), "2025-01-06", 90)
    waiting = move_in(service, "2026-06-13", today="2026-06-10")
    move_out(service, "2026-06-13", 500)
    assert not service.orders.pending().exists()
    withdraw_application(waiting, "Went elsewhere.", set_today("2026-06-15"))

    csr, url = client_as("csr"), WorkItem.objects.get(key__startswith="left-on:").url
    csr.post(url, {"key": uuid4(), "work": "request"})
    assert service.orders.pending().get().kind == OrderKind.DISCONNECT

    move_in(service, "2026-06-15", 500, who="Sam Example")
    assert "Select a valid choice" in csr.post(url, {"key": uuid4(), "work": "request"}).text
    assert not service.orders.pending().exists()


def test_a_tenant_gets_seven_days_notice_of_a_landlords_shut_off():
    service = make.service()
    move_out(service, "2026-06-02", 100, tenant_stays=True)
    notice = Document.objects.get(name="Occupant")
    assert (service.orders.get().scheduled_date, notice.account) == (day("2026-06-09"), None)
    assert "June 9, 2026" in notice.html
    move_in(service, "2026-06-04", 120)
    assert (service.orders.pending().count(), Document.objects.get(name="Occupant").status) == (0, "withdrawn")


def test_a_person_decides_on_the_credit_of_a_holder_who_died():
    service = with_deposit(120)
    record_death(service.account.customer, day("2026-06-01"), day("2026-06-10"))
    assert move_out(service, "2026-06-13", 500).refund is None
    assert "payable to the estate" in WorkItem.objects.get(done_at=None).detail


def test_a_transfer_keeps_the_account_and_its_deposit():
    old, new = with_deposit(120), make.service(on=make.account(name="Sam Seller"), last_read=7000)
    filing = {"leaving": leaving(old, "2026-06-13", 500)}
    application = move_in(new, "2026-06-13", 7100, account=old.account, mail_follows=True, filing=filing)
    account = application.account
    assert (account, account.closed_date, account.street) == (old.account, None, new.premises.street)
    assert (application.move_out.bill.new_charges, account.deposits.standing().count()) == (CLOSING, 1)
    assert account.services.get(end_date=None).installation.initial_read == 7100
