from datetime import date
from uuid import uuid4

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.mail import printing
from accounts.mail.files import LostFile, document_pdf, ensure_pdf
from accounts.mail.follow_up import CannotFollowUp, last_undelivered, mark_undelivered
from accounts.mail.letters import Letter, NoAddress, Recipient, send_letter, send_letters, withdraw
from accounts.mail.outbox import flush_outbox
from accounts.mail.printing import NothingToPrint, ensure_print_file, start_print_batches
from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.documents import Channel, Document, PrintBatch, Status
from tests import make
from tests.paper import in_window, pages_of, text_of

pytestmark = pytest.mark.usefixtures("pend_oreille")
DAY = date(2026, 6, 1)
LETTER, PLAIN = "documents/letter.html", "documents/letter_email.txt"


def write(account, template=LETTER, **options):
    options = {"kind": "notice", "title": "A notice", "on": DAY, "key": str(uuid4()), **options}
    return send_letter(account, template, {}, **options)


def test_the_holders_and_address_show_through_the_window():
    account = make.account("1001", "Ada <b>Muñoz</b> & Co")
    JointHolder.objects.create(account=account, customer=Customer.objects.create(name="Lee Sample"))
    assert in_window(document_pdf(write(account))) == "Ada <b>Muñoz</b> & Co Lee Sample 1001 Alder St Newport, WA 99156"


def test_a_letter_keeps_the_words_it_was_raised_with():
    account = make.account(name="First Name")
    document = write(account)
    assert not document.file
    Customer.objects.update(name="Second Name")
    flush_outbox()
    document.refresh_from_db()
    assert (bool(document.file), document.html) == (True, "")
    assert "First Name" in text_of(document_pdf(document))


def test_a_repeated_key_sends_once(mailoutbox, django_capture_on_commit_callbacks):
    account = make.account(email="pat@example.com")
    with django_capture_on_commit_callbacks(execute=True):
        first, second = (write(account, key="notice:1", channel=Channel.EMAIL) for _ in range(2))
    assert first == second
    (message,) = mailoutbox
    assert (message.to, message.subject) == (["pat@example.com"], "Pend Oreille PUD: A notice")
    assert message.attachments[0].content == document_pdf(Document.objects.get())


def test_many_letters_take_as_many_queries_as_a_few():
    def queries(many):
        accounts = Account.objects.filter(pk__in=[make.account().pk for _ in range(many)])
        with CaptureQueriesContext(connection) as seen:
            send_letters([Letter(each, LETTER, kind="notice", title="N", key=each.number) for each in accounts], DAY)
        return len(seen)

    assert queries(2) == queries(20)


def test_email_without_an_address_goes_on_paper_and_a_plain_one_is_refused():
    assert write(make.account(), channel=Channel.EMAIL).channel == Channel.PAPER
    with pytest.raises(NoAddress):
        write(make.account(), PLAIN)


def test_a_plain_email_has_no_pdf(mailoutbox, client_as):
    document = write(None, PLAIN, to=Recipient("An Applicant", email="applicant@example.com"))
    flush_outbox()
    assert [(message.to, message.attachments) for message in mailoutbox] == [(["applicant@example.com"], [])]
    assert client_as("csr").get(document.pdf_url).status_code == 404


def test_two_workers_making_one_pdf_keep_one_file():
    first = write(make.account())
    second = Document.objects.get()
    ensure_pdf(first)
    ensure_pdf(second)
    assert first.file == second.file
    assert len(default_storage.listdir("2026/06")[1]) == 1


def test_a_lost_pdf_is_named():
    document = write(make.account(), key="notice:7")
    ensure_pdf(document)
    default_storage.delete(document.file.name)
    with pytest.raises(LostFile, match=r"notice-7\.pdf"):
        document_pdf(document)


@pytest.mark.parametrize("duplex", [False, True])
def test_the_print_file_holds_the_paper_mail_in_zip_order(duplex):
    for code in ("99180", "02134", "99139"):
        write(make.account(zip=code))
    write(make.account(zip="11111"), channel=Channel.DOOR)
    write(make.account(zip="22222", email="pat@example.com"), channel=Channel.EMAIL)
    assert withdraw([write(make.account(zip="33333")).key]) == 1

    (batch,) = start_print_batches(DAY, duplex=duplex)
    ensure_print_file(batch)

    pages = pages_of(batch.file.read())
    fronts = pages[::2] if duplex else pages
    assert all(f"WA {code}" in page for code, page in zip(("02134", "99139", "99180"), fronts, strict=True))
    assert batch.pages == (6 if duplex else 3)
    with pytest.raises(NothingToPrint):
        start_print_batches(DAY, duplex=duplex)


def test_a_large_mailing_is_split_into_files_by_zip(monkeypatch):
    monkeypatch.setattr(printing, "PIECES_PER_FILE", 2)
    for code in ("99103", "99101", "99102"):
        write(make.account(zip=code))
    made = start_print_batches(DAY, duplex=False)
    assert [(batch.first_zip, batch.last_zip) for batch in made] == [("99101", "99102"), ("99103", "99103")]


def test_a_clerk_prints_and_reprints(client_as):
    write(make.account(name="Ada Sample"))
    clerk = client_as("clerk")
    page = clerk.post(reverse("accounts:make-print-file"), follow=True)
    assert "Ada Sample" in page.text
    url = reverse("accounts:print-file", args=[PrintBatch.objects.get().pk])
    first, again = (clerk.get(url).getvalue() for _ in range(2))
    assert first == again
    assert "Ada Sample" in text_of(first)
    assert "Nothing is waiting" in clerk.post(reverse("accounts:make-print-file")).text


def test_a_copy_is_sent_once_however_often_the_form_is(client_as, mailoutbox):
    document = write(make.account())
    form = {"email": "landlord@example.com", "once": uuid4()}
    for _ in range(2):
        client_as("csr").post(reverse("accounts:send-copy", args=[document.pk]), form)
    flush_outbox()
    assert [(message.to, len(message.attachments)) for message in mailoutbox] == [(["landlord@example.com"], 1)]
    assert Document.objects.get(pk=document.pk).status == Status.WAITING


def test_returned_mail_flags_the_account_until_its_address_changes():
    account = make.account()
    document, later = write(account), date(2026, 6, 9)
    with pytest.raises(CannotFollowUp, match="not been sent"):
        mark_undelivered(document, later, later)
    start_print_batches(DAY, duplex=False)
    with pytest.raises(CannotFollowUp, match="June 1, 2026 to today"):
        mark_undelivered(document, date(2026, 5, 1), later)
    mark_undelivered(document, later, later)
    assert last_undelivered(account) == document
    account.street = "2 New Rd"
    assert last_undelivered(account) is None
