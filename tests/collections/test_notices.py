import pytest

from accounts.models.documents import Channel, Document, Status
from accounts.models.services import Premises
from accounts.models.work import WorkItem
from accounts.orders import OrderBarred
from billing.adjustments import waive_fee
from billing.delivery import bill_pdf
from billing.models.ledger import EntryKind
from collections_app.models.notices import Cause, Ending, Notice
from collections_app.notices.ending import cancel_notice, mark_undelivered
from collections_app.notices.follow_ups import hang_on_door
from collections_app.notices.nonpayment import send_notice_now
from collections_app.notices.other_causes import issue_notice
from collections_app.notices.serving import BadNotice
from collections_app.notices.unprinted import flag_unsent_notices
from core.models.closures import Closure
from core.money import usd
from tests import make
from tests.collecting import (
    bounce,
    catch_up,
    cut_off,
    daily,
    fresh,
    noticed_on_bill,
    noticed_twice,
    notices,
    order_off,
    owing,
    reasons,
)
from tests.make import day
from tests.paper import text_of


def test_the_notice_is_printed_on_the_next_bill(pend_oreille):
    account = noticed_on_bill().account
    assert notices(account) == [("2026-07-31", "disconnect", "2026-08-17")]
    notice = account.notices.get()
    printed = text_of(bill_pdf(notice.bill))
    for words in ("$101.50 is past due", "August 17, 2026", "reach us by August 14, 2026", "$275.00", "$30.00"):
        assert words in printed
    for words in ("heat alert", "November 15", "weatherization", "Neighbors-in-Need", "509-447-3137"):
        assert words in printed
    assert Document.objects.filter(key=notice.key).exists()


@pytest.mark.parametrize(("past_due", "issued"), [("24.99", 0), ("25.00", 1)])
def test_a_notice_is_for_25_dollars_or_more(iliad, past_due, issued):
    account = owing(past_due).account
    daily("2026-07-16")
    assert len(notices(account)) == issued


def test_a_shut_off_one_day_early_is_refused(iliad):
    service = noticed_twice()
    assert notices(service.account) == [
        ("2026-07-16", "disconnect", "2026-07-29"),
        ("2026-07-23", "second", "2026-07-29"),
    ]
    with pytest.raises(OrderBarred, match="before July 29, 2026"):
        order_off(service, "2026-07-28")
    assert reasons(service, "2026-07-29") == set()


def test_a_closure_entered_later_gives_the_day_back(pend_oreille):
    service = noticed_on_bill()
    Closure.objects.create(date=day("2026-08-05"))
    assert reasons(service, "2026-08-17") == {"notice-period"}
    assert reasons(service, "2026-08-18") == set()


def test_a_late_job_makes_late_notices(iliad):
    service = owing()
    catch_up("2026-07-15", "2026-07-20")
    daily("2026-07-31")
    assert notices(service.account) == [
        ("2026-07-20", "disconnect", "2026-08-03"),
        ("2026-07-31", "second", "2026-08-06"),
    ]
    assert reasons(service, "2026-08-05") == {"second-notice"}
    assert reasons(service, "2026-08-06") == set()


def test_the_first_notice_waits_for_a_business_day(iliad):
    account = owing(due="2026-07-02").account
    daily("2026-07-03", "2026-07-05", "2026-07-06")
    assert notices(account) == [("2026-07-06", "disconnect", "2026-07-20")]


def test_an_expired_notice_waits_for_the_next_bill(iliad):
    service = noticed_twice()
    make.charge(service.account, "2026-07-31", 80, due="2026-08-15")
    assert reasons(service, "2026-08-12") == set()
    daily("2026-08-13", "2026-08-14")
    assert reasons(service, "2026-08-13") == {"notice-expired"}
    assert len(notices(service.account)) == 2
    daily("2026-08-17")
    assert notices(service.account)[-1] == ("2026-08-17", "disconnect", "2026-08-31")
    assert reasons(service, "2026-08-17") == {"notice-period", "second-notice"}


def test_a_part_payment_leaves_it_the_rest_cancels_it_and_a_dishonor_revives_it(pend_oreille):
    service = noticed_on_bill()
    make.payment(service.account, "2026-08-10", "101.49")
    assert reasons(service, "2026-08-17") == set()
    last_cent = make.payment(service.account, "2026-08-17", "0.01")
    assert service.account.notices.get().ending == Ending.PAID
    assert reasons(service, "2026-08-17") == {"no-notice"}
    bounce(last_cent, "2026-08-18")
    assert reasons(service, "2026-08-18") == set()


def test_waiving_a_fee_that_the_notice_left_out_pays_none_of_it(iliad, staff):
    service = noticed_twice()
    waive_fee(service.account.entries.get(code="late"), day("2026-07-24"), reason="Once", by=staff("csr"), key="w")
    make.payment(service.account, "2026-07-24", 196)
    assert reasons(service, "2026-07-29") == set()


def test_a_grant_cancels_the_shut_off(iliad):
    service = noticed_twice("120")
    order = order_off(service, "2026-07-29")
    make.charge(service.account, "2026-07-29", -120, kind=EntryKind.GRANT)
    assert fresh(order).status == "withdrawn"
    assert not Notice.objects.standing().exists()


def test_once_the_older_bill_is_paid_the_newer_needs_a_notice_of_its_own(pend_oreille):
    service = noticed_on_bill()
    make.payment(service.account, "2026-08-24", "101.50")
    assert reasons(service, "2026-08-25") == {"no-notice"}
    make.read(service, "2026-08-28", 3000)
    make.bill_month("2026-08-31")
    assert notices(service.account)[-1] == ("2026-08-31", "disconnect", "2026-09-16")
    assert reasons(service, "2026-09-15") == {"notice-period"}


def test_a_new_notice_says_that_the_earlier_one_stands(pend_oreille):
    service = noticed_on_bill()
    make.read(service, "2026-08-28", 3000)
    bill = make.bill_month("2026-08-31")[service.account_id]
    assert "notice of July 31, 2026 still stands" in next(each["text"] for each in bill.messages if each["urgent"])
    assert reasons(service, "2026-09-01") == set()
    make.payment(service.account, "2026-09-01", "101.50")
    assert reasons(service, "2026-09-01") == {"notice-period"}


def test_an_earlier_payment_that_bounces_does_not_raise_what_the_notice_asks(iliad):
    service = owing()
    earlier = make.payment(service.account, "2026-07-10", 150)
    daily("2026-07-16")
    bounce(earlier, "2026-07-17")
    make.payment(service.account, "2026-07-20", 50)
    daily("2026-07-20")
    assert [(each.amount, each.ending) for each in service.account.notices.all()] == [(usd(50), "paid"), (usd(150), "")]


def test_an_undelivered_notice_does_not_count(iliad):
    service = noticed_twice()
    order = order_off(service, "2026-07-29", ordered="2026-07-24")
    mark_undelivered(service.account.notices.first(), day("2026-07-24"))
    assert fresh(order).status == "withdrawn"
    assert reasons(service, "2026-07-29") == {"notice-period"}
    assert send_notice_now(service.account, day("2026-07-29"), key="again").disconnect_date == day("2026-08-11")


def test_a_second_notice_that_came_back_is_made_good_on_the_door(iliad):
    service = noticed_twice()
    first, second = service.account.notices.all()
    Document.objects.filter(key=second.key).update(undelivered_date=day("2026-07-27"))
    assert reasons(service, "2026-07-29") == {"second-notice"}
    hung = Document.objects.get(key=hang_on_door(first, day("2026-07-28"), key="door").key)
    assert hung.channel == Channel.DOOR
    assert "5:00 p.m. on July 29, 2026" in hung.html
    assert reasons(service, "2026-07-29") == {"second-notice"}
    assert reasons(service, "2026-07-30") == set()
    with pytest.raises(BadNotice, match="good only through August 12"):
        hang_on_door(first, day("2026-08-11"), key="too-late")


def test_a_notice_still_unprinted_that_evening_raises_a_work_item(iliad):
    owing(), owing(due="2026-07-16")
    daily("2026-07-16")
    Document.objects.update(status=Status.PRINTED)
    daily("2026-07-17")
    assert (flag_unsent_notices(day("2026-07-17")), flag_unsent_notices(day("2026-07-17"))) == (1, 0)
    assert WorkItem.objects.get(key__startswith="unprinted").title.startswith("1 disconnection notice of July 17")


def test_a_tenant_has_seven_days_and_learns_nothing_of_the_account(pend_oreille):
    rental = Premises.objects.create(street="9 Rental Rd", city="Newport", state="WA", zip="99156", has_tenant=True)
    service = noticed_on_bill(premises=rental)
    daily("2026-08-07")
    assert reasons(service, "2026-08-17") == {"tenant-notice"}
    daily("2026-08-12")
    letter = Document.objects.get(key__startswith="tenant-notice")
    assert letter.address.startswith("9 Rental Rd")
    assert "101.50" not in letter.html
    assert "Account" not in letter.html
    assert reasons(service, "2026-08-18") == {"tenant-notice"}
    assert reasons(service, "2026-08-19") == set()


def test_a_notice_for_another_cause_serves_for_that_cause_only(pend_oreille):
    service = make.service()
    words = {"reason": "The gate is locked.", "remedy": "Give us a key.", "key": "gate"}
    notice = issue_notice(service, Cause.ACCESS, day("2026-07-31"), **words)
    assert issue_notice(service, Cause.ACCESS, day("2026-08-03"), **words) == notice
    assert reasons(service, "2026-08-13", nonpayment=False, checked=False) == {"notice-period"}
    assert reasons(service, "2026-08-17") == {"no-notice"}
    order = order_off(service, "2026-08-17", nonpayment=False)
    cancel_notice(notice, "We have a key.", day("2026-08-17"))
    assert fresh(order).status == "withdrawn"


def test_a_notice_is_used_once(iliad):
    service = noticed_twice()
    cut_off(service, "2026-07-29")
    daily("2026-07-30")
    assert not Notice.objects.standing().exists()
