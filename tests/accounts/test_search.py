import pytest

from accounts.models.customers import Customer, JointHolder
from accounts.models.meters import Installation, Meter
from accounts.models.services import Premises, Service
from accounts.search import MOST, search
from rates.models.schedules import Schedule
from tests import make


@pytest.fixture
def town(db):
    rosa = make.account("A-1001", "Rosa Muñoz", phone="(509) 555-0142", email="Rosa@example.com", street="PO Box 7")
    sam = make.account("1001-2", "Sam O'Sample", phone="+1 509.555.0177", street="88 Birch Road")
    JointHolder.objects.create(account=sam, customer=Customer.objects.create(name="Lee Jointly"))
    home = Premises.objects.create(street="412 Cedar St", city="Ione", state="WA", zip="99139")
    schedule = Schedule.objects.create(code="X", name="Any", commodity="electric", customer_class="residential")
    service = Service.objects.create(account=rosa, premises=home, schedule=schedule, start_date=rosa.opened_date)
    meter = Meter.objects.create(number="E77123")
    Installation.objects.create(service=service, meter=meter, installed_date=rosa.opened_date, initial_read=0)
    return {"rosa": rosa.pk, "sam": sam.pk}


@pytest.mark.parametrize(
    ("text", "whom"),
    [
        ("a-1001", "rosa"),
        (" e77123 ", "rosa"),
        ("rosa@EXAMPLE.com", "rosa"),
        ("5095550142", "rosa"),
        ("1-509-555-0142", "rosa"),
        ("(509) 555 0177", "sam"),
    ],
)
def test_an_exact_hit_names_its_account(town, text, whom):
    assert search(text).exact_id == town[whom]


@pytest.mark.parametrize(
    ("text", "whom"),
    [
        ("Muñoz, Rosa", ["rosa"]),
        ("o'sample", ["sam"]),
        ("je", []),
        ("le jo", ["sam"]),
        ("jointly", ["sam"]),
        ("412 cedar street, Ione WA", ["rosa"]),
        ("88 birch rd.", ["sam"]),
        ("po box 7", ["rosa"]),
        ("rosa cedar", ["rosa"]),
        ("555-0177", ["sam"]),
        ("7712", ["rosa"]),
        ("1001", ["rosa", "sam"]),
        ("sam cedar", []),
        ("%", []),
        (", \x00", []),
        ("", []),
    ],
)
def test_a_part_lists_the_matches(town, text, whom):
    found = search(text)
    assert (sorted(found.account_ids), found.exact_id) == ([town[name] for name in whom], None)


def test_a_phone_that_two_accounts_share_lists_both(town):
    other = make.account(phone="509-555-0142")
    found = search("509 555 0142")
    assert (set(found.account_ids), found.exact_id) == ({town["rosa"], other.pk}, None)


def test_the_page_goes_straight_to_an_exact_hit(town, client_as):
    assert client_as("csr").get("/search/?q=E77123").url == f"/accounts/{town['rosa']}/"


def test_the_page_makes_no_more_queries_for_more_matches(town, client_as, django_assert_max_num_queries):
    csr = client_as("csr")
    make.account(name="Kim Common")
    with django_assert_max_num_queries(60) as few:
        csr.get("/search/?q=common")
    for _ in range(MOST + 1):
        make.account(name="Kim Common")
    with django_assert_max_num_queries(len(few)):
        assert "Type more" in csr.get("/search/?q=common").text
