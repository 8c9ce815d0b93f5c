from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models.documents import Document, Status
from accounts.models.work import WorkItem
from billing import delivery
from billing.delivery import DeliveryCounts, bill_pdf, deliver_bills, delivery_counts, document_paths
from billing.models.bills import Bill
from billing.models.corrections import Cancellation, Correction
from core.money import ZERO
from tests import make

pytestmark = pytest.mark.usefixtures("pend_oreille")


def bills_for(*emails):
    for email in emails:
        make.read(make.service("11", make.account(name="Mill <b>&</b> Sons", email=email)), "2026-06-29", 1150)
    return sorted(bill.pk for bill in make.bill_month("2026-06-30").values())


@pytest.fixture
def while_rendering(monkeypatch):
    """Stands in for the slow rendering, and does something else in the middle of the first bill."""

    def arrange(*interruptions):
        waiting = list(interruptions)

        def render(contents):
            if waiting:
                waiting.pop()()
            return b"%PDF"

        monkeypatch.setattr(delivery, "render_bill", render)

    return arrange


def test_a_bill_is_emailed_once_with_its_pdf_and_summaries(mailoutbox):
    ids = bills_for("pat@example.com", "")
    deliver_bills(ids)
    deliver_bills(ids)

    (message,) = mailoutbox
    assert message.subject == "Pend Oreille PUD: your bill of June 30, 2026"
    assert "Amount due: $111.40, by July 20, 2026" in message.body
    assert "$111.40" in message.alternatives[0].content
    assert message.attachments[0].content == Path(document_paths(ids)[ids[0]]).read_bytes()
    counts = DeliveryCounts(emailed=1, to_email=0, unconfirmed=0, printed=0, to_print=1, not_sent=0)
    assert delivery_counts(Bill.objects.all()) == counts


def test_looking_at_a_bill_sends_nothing_and_fixes_its_pdf(mailoutbox):
    ids = bills_for("pat@example.com")
    seen = bill_pdf(Bill.objects.get())
    assert (mailoutbox, delivery_counts(Bill.objects.all()).not_sent) == ([], 1)
    deliver_bills(ids)
    assert mailoutbox[0].attachments[0].content == seen


def test_two_workers_on_one_chunk_leave_one_file_and_one_email(while_rendering, mailoutbox, settings):
    ids = bills_for("pat@example.com", "")
    while_rendering(lambda: deliver_bills(ids))
    deliver_bills(ids)
    assert len(mailoutbox) == 1
    assert {str(file) for file in settings.MEDIA_ROOT.rglob("*.pdf")} == set(document_paths(ids).values())


def test_a_bill_cancelled_while_it_is_rendered_does_not_go_out(while_rendering, mailoutbox):
    ids = bills_for("pat@example.com")
    correction = Correction.objects.create(
        account=Bill.objects.get().account, date=make.day("2026-06-30"), difference=ZERO
    )
    while_rendering(lambda: Cancellation.objects.create(bill_id=ids[0], correction=correction))
    deliver_bills(ids)
    assert (mailoutbox, Document.objects.get().status) == ([], Status.WITHDRAWN)


def test_a_bill_that_cannot_be_rendered_does_not_stop_the_rest(while_rendering):
    ids = bills_for("", "")
    while_rendering(lambda: 1 / 0)
    deliver_bills(ids)
    assert list(document_paths(ids)) == ids[1:]
    assert WorkItem.objects.get(key=f"bill-not-rendered:{ids[0]}").title == "The bill of June 30, 2026 was not sent"


def test_mailed_bills_take_a_fixed_number_of_queries(monkeypatch):
    def queries(ids):
        with CaptureQueriesContext(connection) as seen:
            deliver_bills(ids)
        return len(seen)

    monkeypatch.setattr("billing.bill_document.rendering.html_to_pdf", lambda *args, **options: b"%PDF")
    first, *rest = bills_for(*[""] * 8)
    assert queries([first]) == queries(rest)
