import pytest

from accounts.desk import ACTIONS, EVENTS, FLAGS, Action, Event, Flag, Group
from accounts.models.notes import Note
from accounts.notes import add_note
from billing.balances import standing
from core.money import total
from office.timeline import recent, timeline
from tests import make


@pytest.fixture
def account(pend_oreille, set_today):
    set_today("2026-06-30")
    return make.account("1001", "Rosa <b>Sample</b>")


def test_it_says_what_is_owed_and_by_when(account, client_as):
    make.charge(account, "2026-05-01", "80.00", due="2026-05-20")
    make.charge(account, "2026-06-01", "45.50", due="2026-07-20")
    make.payment(account, "2026-06-05", "30.00")
    page = client_as("csr").get(account.get_absolute_url()).text
    for words in ("$95.50", "Due July 20, 2026", "$50.00", "Oldest was due May 20, 2026", "June 5, 2026", "-$30.00"):
        assert words in page
    assert "<b>" not in page


def test_it_draws_the_hooks_for_those_who_may_use_them(account, client_as, only):
    only(
        ACTIONS,
        *(Action(Group.MONEY, f"Act {n}", "accounts:note-add", prominent=True) for n in range(5)),
        Action(Group.SERVICE, "Elsewhere", "accounts:note-add", when=lambda request: False),
        Action(Group.SERVICE, "Unsuited", "accounts:note-add", suits=lambda request, account: False),
    )
    only(FLAGS, lambda request, account: [Flag("On a plan"), Flag("Shut-off due", "danger", "/verify/")])
    only(EVENTS, lambda account: [Event(make.day("2026-06-02"), "Notice sent")])
    page = client_as("csr").get(account.get_absolute_url())
    assert [button.label for button in page.context["buttons"]] == ["Act 0", "Act 1", "Act 2"]
    assert [(label, len(links)) for label, links in page.context["menus"]] == [("Money", 2)]
    assert page.context["flags"] == [Flag("Shut-off due", "danger"), Flag("On a plan")]
    assert "Notice sent" in page.text
    assert "Act 0" not in client_as("auditor").get(account.get_absolute_url()).text


def test_a_note_is_saved_once_and_can_be_pinned(account, client_as):
    csr = client_as("csr")
    note = {"key": "0" * 32, "kind": "call-in", "text": "Dog in the yard", "pinned": "on"}
    for _ in range(2):
        page = csr.post(f"/accounts/{account.pk}/notes/new/", note, follow=True)
    assert account.notes.get().created_by == "csr"
    assert "Call from the customer: Dog in the yard" in page.text
    [flag] = [flag for flag in page.context["flags"] if flag.text == "Dog in the yard"]
    assert flag not in csr.post(flag.url, follow=True).context["flags"]


def test_a_long_history_and_many_services_cost_no_more_queries(account, client_as, django_assert_max_num_queries):
    csr = client_as("csr")
    services = [make.service("11", account, billed_through="2026-04-27")]

    def bill(month, value):
        for service in services:
            make.read(service, f"2026-{month}-27", value)
        make.bill_month(f"2026-{month}-29")
        make.payment(account, f"2026-{month}-29", "20.00")
        add_note(Note(account=account, date=make.day(f"2026-{month}-29"), text="Called", pinned=True))

    # Two months, so that it has a notice too: a kind of record that an account lacks costs no query.
    bill("05", 400)
    bill("06", 900)
    with django_assert_max_num_queries(60) as few:
        csr.get(account.get_absolute_url())
    allowed = len(few)
    services += [make.service(code, account, billed_through="2026-06-27") for code in ("14", "W-MF-RES")]
    for month, value in (("07", 1800), ("08", 2700), ("09", 3600)):
        bill(month, value)
    with django_assert_max_num_queries(allowed):
        page = csr.get(account.get_absolute_url())
    assert page.text.count('<svg class="chart"') == 3


def test_the_timeline_adds_up_to_the_balance(account, client_as):
    make.read(make.service("11", account), "2026-06-27", 1150)
    make.charge(account, "2026-06-29", "10.00")
    make.bill_month("2026-06-29")
    make.payment(account, "2026-06-29", "50.00")
    money = [event for event in timeline(account) if event.amount]
    assert [event.text for event in money] == ["Payment by check", "Bill, due Jul 20, 2026", "Charge"]
    assert total(event.amount for event in money) == standing(account, make.day("2026-06-30")).balance
    history = client_as("auditor").get(f"/accounts/{account.pk}/history/?q=payment").text
    assert ("Payment by check" in history, "Bill, due" in history) == (True, False)


def test_a_run_of_like_charges_is_one_recent_line(account):
    make.payment(account, "2026-06-01", "50.00")
    for day in (2, 3, 4):
        make.charge(account, f"2026-06-0{day}", "2.10")
    assert [(event.text, str(event.amount.amount)) for event in recent(account, 2)] == [
        ("Charge, 3 times since Jun 2, 2026", "6.30"),
        ("Payment by check", "-50.00"),
    ]
