"""Email against a real SMTP server on the loopback interface."""

import asyncio
import socket
from datetime import date, timedelta
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller
from django.db.models import F
from django.urls import reverse

from accounts.mail import emailing
from accounts.mail.follow_up import CannotFollowUp, Remedy, settle_email
from accounts.mail.letters import send_letter
from accounts.mail.outbox import flush_outbox
from accounts.models.documents import Channel, Document, Status
from rates.models.utility import Utility
from tests import make

pytestmark = pytest.mark.usefixtures("pend_oreille")
PLAIN = "documents/letter_email.txt"


class Server:
    """Refuses, or is slow, as the recipient's name says."""

    def __init__(self, port):
        self.received = []
        self.controller = Controller(self, hostname="127.0.0.1", port=port)
        self.running = False

    def start(self):
        self.controller.start()
        self.running = True

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("refused"):
            return "550 No such mailbox"
        if address.startswith("slow-to-accept"):
            await asyncio.sleep(30)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        (address,) = envelope.rcpt_tos
        if address.startswith("too-big"):
            return "552 Too much mail"
        self.received.append((address, message_from_bytes(envelope.content)))
        if address.startswith("slow-to-confirm"):
            await asyncio.sleep(30)
        return "250 OK"

    @property
    def recipients(self):
        return [address.partition("@")[0] for address, _ in self.received]


@pytest.fixture
def stopped_server(settings):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = "127.0.0.1", port, 10
    settings.EMAIL_HOST_USER, settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = "", False, False
    server = Server(port)
    yield server
    if server.running:
        server.controller.stop()


@pytest.fixture
def server(stopped_server):
    stopped_server.start()
    return stopped_server


def queue(*names, template="documents/letter.html", title="A notice"):
    for name in names:
        account = make.account(email=f"{name}@example.com")
        send_letter(account, template, {}, kind="notice", title=title, on=date(2026, 6, 1), key=name, channel="email")


def an_hour_later():
    Document.objects.update(attempted_at=F("attempted_at") - timedelta(hours=1))
    flush_outbox()


def state(name):
    return Document.objects.values_list("status", "channel", "attempts").get(key=name)


def test_mail_waits_while_the_server_is_down(stopped_server):
    queue("ada", "lee", template=PLAIN)
    flush_outbox()
    flush_outbox()
    assert state("ada") == state("lee") == (Status.WAITING, Channel.EMAIL, 1)
    stopped_server.start()
    an_hour_later()
    an_hour_later()
    assert stopped_server.recipients == ["ada", "lee"]


def test_after_three_failures_a_letter_goes_on_paper_and_a_plain_email_to_staff(stopped_server):
    queue("letter")
    queue("plain", template=PLAIN)
    for _ in range(4):
        an_hour_later()
    assert state("letter") == (Status.WAITING, Channel.PAPER, 3)
    assert state("plain") == (Status.FAILED, Channel.EMAIL, 3)
    with pytest.raises(CannotFollowUp, match="no paper form"):
        settle_email(Document.objects.get(key="plain"), Remedy.PAPER)


def test_one_refusal_does_not_stop_the_rest(server):
    queue("ada", "refused", "too-big", "lee")
    for _ in range(3):
        an_hour_later()
    assert server.recipients == ["ada", "lee"]
    assert state("refused") == state("too-big") == (Status.WAITING, Channel.PAPER, 3)
    assert "No such mailbox" in Document.objects.get(key="refused").trouble


def test_a_time_out_is_retried_only_if_the_message_was_not_handed_over(server, settings, client_as):
    settings.EMAIL_TIMEOUT = 1
    queue("slow-to-accept", "slow-to-confirm", "lee", template=PLAIN)
    flush_outbox()
    assert state("slow-to-accept") == (Status.WAITING, Channel.EMAIL, 1)
    assert state("slow-to-confirm") == (Status.UNKNOWN, Channel.EMAIL, 1)
    Document.objects.filter(key="slow-to-accept").delete()
    an_hour_later()
    assert server.recipients == ["slow-to-confirm", "lee"]
    assert "slow-to-confirm@example.com" in client_as("clerk").get(reverse("accounts:print-and-mail")).text


def test_a_dead_workers_email_is_sent_again_only_when_a_person_says_so(server, monkeypatch, client_as):
    def die(*args, **options):
        raise SystemExit

    queue("ada", template=PLAIN)
    with monkeypatch.context() as patch:
        patch.setattr(emailing, "_record", die)
        with pytest.raises(SystemExit):
            flush_outbox()
    flush_outbox()
    an_hour_later()
    assert (server.recipients, state("ada")[0]) == (["ada"], Status.UNKNOWN)

    url = reverse("accounts:settle-email", args=[Document.objects.get().pk])
    client_as("clerk").post(url, {"remedy": "email"})
    flush_outbox()
    assert "already been seen to" in client_as("csr").post(url, {"remedy": "email"}).text
    assert (server.recipients, state("ada")[0]) == (["ada", "ada"], Status.EMAILED)


def test_a_second_worker_that_gets_in_first_is_the_only_one_to_send(server, monkeypatch):
    connect = emailing.mail_connection

    def overtaken():
        monkeypatch.setattr(emailing, "mail_connection", connect)
        flush_outbox()
        return connect()

    queue("ada", "lee", template=PLAIN)
    monkeypatch.setattr(emailing, "mail_connection", overtaken)
    flush_outbox()
    assert server.recipients == ["ada", "lee"]


def test_text_cannot_add_a_header(server):
    queue("ada", template=PLAIN, title="Notice\r\nBcc: other@example.com")
    flush_outbox()
    ((_, message),) = server.received
    assert (message["Subject"], message["Bcc"]) == ("Pend Oreille PUD: Notice Bcc: other@example.com", None)


def test_a_demo_writes_its_mail_to_files(server, settings, tmp_path):
    settings.EMAIL_FILE_PATH = tmp_path / "mail"
    Utility.objects.update(is_demo=True)
    queue("ada", template=PLAIN)
    flush_outbox()
    assert server.received == []
    assert "ada@example.com" in next(settings.EMAIL_FILE_PATH.iterdir()).read_text()
