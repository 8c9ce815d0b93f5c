import pytest
from django.db import connection
from django.urls import reverse

from accounts.deceased import BadSuccession, pass_to_survivors, record_death
from accounts.identity import BadIdentity, Proof
from accounts.models.customers import Customer, JointHolder
from accounts.models.identity import Identity
from accounts.models.work import WorkItem
from accounts.privacy import landlord_may_be_told
from core.models.audit import AuditEntry
from tests import make
from tests.make import day

pytestmark = pytest.mark.usefixtures("pend_oreille")
KEY = "7b0c2f3e-0000-4000-8000-000000000001"


def test_an_ssn_is_stored_encrypted_shown_masked_and_revealed_on_the_record(client_as):
    account, csr = make.service().account, client_as("csr")
    given = {"key": KEY, "holder": account.customer_id, "kind": "ssn", "number": "536-90-4399"}
    page = csr.post(reverse("accounts:identity-record", args=[account.pk]), given, follow=True).text
    assert ("•••-••-4399" in page, "536-90" in page) == (True, False)
    assert "-4399" not in client_as("auditor").get(account.get_absolute_url()).text
    reveal = reverse("accounts:identity-reveal", args=[account.pk, Identity.objects.get().pk])
    assert "536-90" not in csr.get(reveal).text
    shown = csr.post(reveal, {"reason": "Collection agency's form"})
    assert ("536-90-4399" in shown.text, "no-store" in shown["Cache-Control"]) == (True, True)
    seen = AuditEntry.objects.first()
    assert (seen.actor, seen.account_id, "agency's form" in seen.action) == ("csr", account.pk, True)
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM accounts_identity")
        assert "536904399" not in repr(cursor.fetchall())
    assert "4399" not in repr(list(AuditEntry.objects.values_list("action", "changes")))


@pytest.mark.parametrize("typed", ["536-90-439", "000-12-3456", "078-05-1120"])
def test_an_impossible_ssn_is_refused_without_being_repeated(typed):
    with pytest.raises(BadIdentity) as refused:
        Proof.read("ssn", typed)
    assert typed not in str(refused.value)


def test_a_landlord_is_told_only_while_a_waiver_stands(client_as, set_today):
    set_today("2026-06-10")
    service, csr = make.service(), client_as("csr")
    account = service.account
    owner = {"key": KEY, "name": "Lee Landlord", "signed_date": "2026-06-01"}
    address = {"street": "9 Far Rd", "city": "Spokane", "state": "wa", "zip": "99201"}
    page = csr.post(reverse("accounts:landlord-agreement", args=[service.pk]), owner | address, follow=True).text
    assert "Do not tell" in page
    waiver = {"capacity": "landlord", "name": "Lee Landlord", "papers": "Signed by both", "signed_date": "2026-06-01"}
    page = csr.post(reverse("accounts:waiver-file", args=[account.pk]), waiver, follow=True).text
    assert ("Do not tell" in page, landlord_may_be_told(account)) == (False, True)
    page = csr.post(reverse("accounts:waiver-revoke", args=[account.consents.get().pk]), follow=True).text
    assert ("Do not tell" in page, landlord_may_be_told(account)) == (True, False)


def test_a_deceased_holders_account_is_flagged_and_passes_to_the_survivor(client_as):
    account = make.service().account
    record_death(account.customer, day("2026-06-01"), day("2026-06-10"))
    assert "died on June 1, 2026" in client_as("csr").get(account.get_absolute_url()).text
    with pytest.raises(BadSuccession, match="No holder survives"):
        pass_to_survivors(account)
    survivor = Customer.objects.create(name="Sam Sample")
    JointHolder.objects.create(account=account, customer=survivor)
    pass_to_survivors(account)
    assert (account.holders, bool(WorkItem.objects.get().done_at)) == ([survivor], True)
