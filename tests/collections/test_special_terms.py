import pytest
from django.urls import reverse

from accounts.models.documents import Document
from billing.models.special_terms import SpecialTerms
from collections_app.models.notices import Cause, Notice
from collections_app.notices.other_causes import issue_notice
from collections_app.protections.medical import place_medical_hold
from collections_app.special_terms import BadTerms, agree_terms
from tests import make
from tests.collecting import noticed_on_bill, reasons
from tests.make import day

TODAY = day("2026-06-01")


@pytest.fixture
def sign(staff):
    def run(account, on=TODAY, **fields):
        terms = SpecialTerms(account=account, **{"signed_date": on, "circumstances": "Seasonal.", **fields})
        agree_terms(terms, on, by=staff("manager"))

    return run


def test_only_this_customers_bills_and_notices_are_shortened(pend_oreille, sign):
    account, neighbor = make.account(), make.service("L-70LED")
    sign(account, due_days=10, notice_days=3)
    service = noticed_on_bill(on=account)

    assert [str(each.account.bills.earliest("id").due_date) for each in (service, neighbor)] == [
        "2026-07-10",
        "2026-07-20",
    ]
    assert Notice.objects.get(account=account).disconnect_date == day("2026-08-06")
    assert reasons(service, "2026-08-05") == {"notice-period"}
    assert reasons(service, "2026-08-06") == set()
    said = " ".join(message["text"] for message in account.bills.latest("id").messages)
    assert "tell us by August 5, 2026. You may ask in writing for a hearing until August 14, 2026." in said

    place_medical_hold(account, "emergency", day("2026-08-06"), source="A neighbor")
    assert reasons(service, "2026-08-06") == {"medical"}


def test_an_earlier_notice_and_one_for_another_cause_keep_the_full_time(pend_oreille, sign):
    service = noticed_on_bill()
    sign(service.account, day("2026-07-31"), notice_days=3)
    other = issue_notice(service, Cause.ACCESS, day("2026-07-31"), reason="Locked.", remedy="Call us.", key="gate")
    assert other.disconnect_date == day("2026-08-17")
    assert reasons(service, "2026-08-13") == {"notice-period"}


@pytest.mark.parametrize(
    ("fields", "why"),
    [
        ({}, "or both"),
        ({"due_days": 20}, "from 1 to 19"),
        ({"notice_days": 0}, "from 1 to 9"),
        ({"due_days": 5, "signed_date": day("2026-06-02")}, "once the customer has signed"),
    ],
)
def test_bad_terms_change_nothing(pend_oreille, sign, fields, why):
    with pytest.raises(BadTerms, match=why):
        sign(make.account(), **fields)
    assert not SpecialTerms.objects.exists()


def test_a_utility_whose_policy_has_none_refuses_them(iliad, sign):
    with pytest.raises(BadTerms, match="full periods"):
        sign(make.account(), due_days=5)


def test_a_manager_records_and_ends_them_and_the_customer_is_told(pend_oreille, client_as, set_today):
    set_today(TODAY)
    manager, account = client_as("manager"), make.service("L-70LED").account
    given = {"due_days": 10, "signed_date": TODAY, "circumstances": "Seasonal."}
    page = manager.post(reverse("collections:agree-terms", args=[account.pk]), given, follow=True)
    assert "Special terms of June 1, 2026: 10 days to pay a bill." in page.text
    assert "End them first" in manager.post(reverse("collections:agree-terms", args=[account.pk]), given).text

    manager.post(reverse("collections:end-terms", args=[account.pk]))
    assert Document.objects.filter(kind="agreement").count() == 2
    assert make.bill_month("2026-06-30")[account.pk].due_date == day("2026-07-20")
