"""From the queue and the invoice to service, a reservation or a refund."""

import pytest

from accounts.identity import Proof
from accounts.models.work import WorkItem
from accounts.orders import withdraw_order
from billing.applications import record_papers, withdraw_application
from billing.cashiering.reversals import return_payment
from billing.connections.deadlines import advance_connections
from billing.connections.ending import end_connection
from billing.connections.invoicing import invoice_connection
from billing.connections.ordering import order_connection, reserve
from billing.connections.queue import change_capacity, queue_of, release_connections
from billing.invoices import void_invoice
from billing.models.connections import Connection, Kind, Stage
from billing.models.payments import Payment, ReturnCause
from billing.payments import record_payments
from core.money import usd
from office.daily import run_day
from tests import make
from tests.connecting import MONDAY, apply, apply_at, connect, lot, pay, refused, sample_klickitat, system
from tests.make import day
from tests.moving import balance, crew_does, move_out

TODAY = day(MONDAY)


@pytest.fixture(autouse=True)
def sampled(klickitat):
    sample_klickitat()
    yield
    assert make.faults() == []


def stages(*connections):
    return [Connection.objects.get(pk=each.pk).stage for each in connections]


def advance(on, connection):
    advance_connections(day(on))
    connection.refresh_from_db()
    return connection.stage


def titles(connection):
    return list(connection.account.documents.order_by("pk").values_list("title", flat=True))


def declare():
    change_capacity(system(), {"moratorium": "Resolution 1"}, TODAY)


def test_payment_orders_the_crew_and_their_report_starts_billing():
    connection = apply(meter_size="1", use="dwellings", dwellings=6)
    invoice_connection(connection, TODAY)
    make.payment(connection.account, MONDAY, "22379.99")
    assert (advance("2026-06-02", connection), connection.order) == (Stage.INVOICED, None)
    make.payment(connection.account, "2026-06-03", "0.01")
    connection.refresh_from_db()
    assert (connection.order.scheduled_date, connection.last_date) == (day("2026-06-03"), day("2027-06-03"))
    assert not connection.account.services.exists()

    with refused("Enter the meter"):
        connect(connection, "2026-06-05", meter=False)
    service = connect(connection, "2026-06-05")
    assert (connection.stage, service.start_date, service.meter_size) == (Stage.CONNECTED, day("2026-06-05"), "1")
    make.read(service, "2026-06-29", 2000)
    assert make.bill_month("2026-06-30")[connection.account_id].new_charges == usd("108.00")


def test_offices_pay_one_monthly_fee_whatever_their_meter():
    connection = apply(meter_size="1", use="mixed")
    pay(connection)
    reserve(connection, TODAY)
    assert make.bill_month("2026-06-30")[connection.account_id].new_charges == usd(42)


def test_the_order_waits_for_the_applicants_papers():
    connection = apply(identified=False)
    pay(connection)
    with refused("proof of identity"):
        order_connection(connection, TODAY)
    record_papers(connection.application, {}, TODAY, proof=Proof.read("license", "SAMPLE-9"))
    advance("2026-06-02", connection)
    assert connection.order.scheduled_date == day("2026-06-02")


def test_a_meter_that_is_in_use_leaves_the_order_open():
    connection = apply()
    pay(connection)
    first = connect(connection, MONDAY).installation.meter.number
    second = apply()
    pay(second)
    with refused("was in use"):
        connect(second, MONDAY, number=first)


def test_a_returned_payment_or_a_voided_invoice_calls_off_the_crew():
    connection = apply()
    payment, order = pay(connection), connection.order
    return_payment(payment, day("2026-06-02"), cause=ReturnCause.INSUFFICIENT_FUNDS)
    order.refresh_from_db()
    assert (stages(connection), order.status) == ([Stage.INVOICED], "withdrawn")

    pay(connection, "2026-06-03")
    assert connection.pending_order
    void_invoice(connection.invoice, day("2026-06-04"), "The wrong size")
    connection.refresh_from_db()
    assert (connection.stage, connection.invoice, connection.order) == (Stage.QUOTING, None, None)
    # The credit that the voiding left pays the next invoice.
    make.payment(connection.account, "2026-06-04", 25)
    assert invoice_connection(connection, day("2026-06-04")).total == usd(4752)
    assert connection.stage == Stage.PAID


def test_an_unpaid_invoice_is_voided_rather_than_collected():
    connection = apply()
    due = invoice_connection(connection, TODAY).due_date
    assert advance(due, connection) == Stage.INVOICED
    assert advance(due.replace(day=due.day + 1), connection) == Stage.QUOTING
    assert balance(connection.account) == usd(0)


def test_an_invoice_from_before_a_moratorium_stands_until_it_lapses():
    connection = apply()
    invoice_connection(connection, TODAY)
    declare()
    assert [advance(on, connection) for on in ("2026-06-02", "2026-09-01")] == [Stage.INVOICED, Stage.QUEUED]


def test_the_queue_goes_by_receipt_and_an_offer_lapses_after_45_days():
    early = apply(received_date=day("2026-05-20"))
    declare()
    late, earliest = apply(), apply(received_date=day("2026-05-01"))
    assert list(queue_of(system())) == [earliest, early, late]
    with refused("In the queue"):
        invoice_connection(late, TODAY)

    assert release_connections(system(), 1, TODAY, key="a") == [earliest]
    assert release_connections(system(), 1, TODAY, key="a") == []
    earliest.refresh_from_db()
    assert earliest.invoice.due_date == day("2026-07-16")
    make.payment(earliest.account, "2026-06-10", 60)
    assert advance("2026-07-16", earliest) == Stage.INVOICED

    run_day(day("2026-07-17"), day("2026-07-17"))
    assert stages(earliest, early, late) == [Stage.ENDED, Stage.INVOICED, Stage.QUEUED]
    earliest.refresh_from_db()
    assert (earliest.invoice.status, earliest.refund.amount, balance(earliest.account)) == ("Void", usd(60), usd(0))
    assert titles(earliest)[-1] == "Your invoice for a water connection is void"
    again = apply("2026-07-20", place=lot(parcel=earliest.premises.parcel, street=earliest.premises.street))
    assert list(queue_of(system())) == [late, again]


def test_a_spare_connection_goes_to_the_next_to_apply_and_lifting_frees_the_rest():
    declare()
    release_connections(system(), 1, TODAY, key="a")
    first, second = apply(), apply()
    assert stages(first, second) == [Stage.INVOICED, Stage.QUEUED]
    change_capacity(system(), {"moratorium": ""}, TODAY)
    assert stages(first, second) == [Stage.INVOICED, Stage.QUOTING]
    with refused("no moratorium"):
        release_connections(system(), 1, TODAY, key="b")


def test_an_offer_that_needs_a_study_keeps_its_connection():
    declare()
    first, second = apply(limiting_factor="Low pressure"), apply()
    release_connections(system(), 1, TODAY, key="a")
    assert (advance("2026-09-01", first), stages(second)) == (Stage.QUOTING, [Stage.QUEUED])
    assert "System impact study" in WorkItem.objects.get(account=first.account, done_at=None).detail


def test_the_payer_is_refunded_up_to_the_last_day_of_the_year():
    connection = apply()
    pay(connection)
    end_connection(connection, "Not building.", day("2027-06-01"))
    refund = connection.refund
    assert (refund.amount, refund.payee, refund.status) == (usd(4752), "Lee Example", "waiting")
    assert (connection.order, connection.account.orders.get().status) == (None, "withdrawn")
    assert connection.account.applications.get().status == "withdrawn"


def test_the_refund_goes_to_a_builder_who_paid_for_the_owner():
    connection = apply()
    total = invoice_connection(connection, TODAY).total
    check = Payment(key="a", account=connection.account, date=TODAY, amount=total, method="check", payer="Sample Homes")
    record_payments([check], TODAY)
    end_connection(connection, "Not building.", TODAY)
    assert connection.refund.payee == "Sample Homes"


def test_after_a_year_there_is_no_refund_and_the_fee_runs_from_the_last_day():
    connection = apply()
    pay(connection)
    assert (advance("2027-04-01", connection), len(titles(connection))) == (Stage.PAID, 1)
    for on in ("2027-04-02", "2027-06-01"):
        assert advance(on, connection) == Stage.PAID
    assert titles(connection)[1:] == ["Your water connection: time to choose"]
    assert advance("2027-06-02", connection) == Stage.EXPIRED
    with refused("last day for a refund was June 1, 2027"):
        end_connection(connection, "Not building.", day("2027-06-02"))
    with refused("reserved first"):
        connect(connection, "2027-06-02")
    reserve(connection, day("2027-06-10"))
    assert connection.service.start_date == day("2027-06-01")
    assert not WorkItem.objects.filter(account=connection.account, done_at=None).exists()


def test_a_reserved_connection_pays_the_basic_fee_and_is_made_later():
    connection = apply()
    pay(connection)
    reserve(connection, TODAY)
    assert make.bill_month("2026-06-30")[connection.account_id].new_charges == usd(42)
    with refused("not refunded"):
        end_connection(connection, "Not building.", day("2026-07-01"))
    assert advance("2028-01-03", connection) == Stage.RESERVED
    order_connection(connection, day("2028-01-03"))
    assert connect(connection, "2028-01-03").installation
    assert connection.account.services.count() == 1


def test_a_reservation_ends_with_its_service():
    connection = apply()
    pay(connection)
    reserve(connection, TODAY)
    move_out(connection.service, "2026-06-20", turn_off=False)
    assert (advance("2026-06-21", connection), connection.refund) == (Stage.ENDED, None)


def test_an_order_that_staff_withdrew_is_not_placed_again_by_itself():
    connection = apply()
    pay(connection)
    withdraw_order(connection.order, "The house is not ready.", TODAY)
    advance("2026-06-02", connection)
    assert connection.pending_order is None
    assert order_connection(connection, day("2026-06-02"), day("2026-09-01")).is_pending


def test_withdrawing_the_application_for_service_ends_the_connection():
    connection = apply()
    pay(connection)
    withdraw_application(connection.application, "Changed their mind.", TODAY)
    assert (advance("2026-06-02", connection), connection.refund.amount) == (Stage.ENDED, usd(4752))


def test_a_larger_meter_changes_the_service_once_it_is_in():
    place = lot()
    place.save()
    service = make.service("W", premises=place, meter_size="5/8")
    connection = apply_at(service, Kind.LARGER, meter_size="1")
    pay(connection)
    with refused("meter that was put in"):
        crew_does(connection.order, MONDAY, 10)
    assert connect(connection, MONDAY, 10).meter_size == "1"
