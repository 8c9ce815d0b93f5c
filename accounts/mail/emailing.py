"""Emailing documents: at most once each, with retries, and on paper if email will not do.

A worker claims a document with one conditional update before it talks to the server, and holds no lock meanwhile.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.core.mail import EmailMultiAlternatives
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.mail.files import LostFile, document_pdf, file_name
from accounts.mail.transport import FateUnknown, mail_connection
from accounts.models.documents import Channel, Document, Status
from core.models.audit import audit

# The pause before each retry.
RETRY_AFTER = (timedelta(minutes=5), timedelta(minutes=30))
# A claim this old was left by a worker that died.
ABANDONED_AFTER = timedelta(minutes=15)


def due_emails() -> QuerySet[Document]:
    now = timezone.now()
    due = Q(attempts=0)
    for attempts, pause in enumerate(RETRY_AFTER, start=1):
        due |= Q(attempts=attempts, attempted_at__lte=now - pause)
    return Document.objects.to_email().filter(due)


def send_emails(document_ids: Iterable[int]) -> None:
    """Try once each of these documents that is due to be emailed."""
    documents = list(due_emails().filter(pk__in=list(document_ids)).order_by("pk"))
    if not documents:
        return
    connection = mail_connection()
    try:
        for place, document in enumerate(documents):
            try:
                connection.open()
            except OSError as error:
                # One time-out stands for all: the rest would each wait as long.
                for unsent in filter(_claim, documents[place:]):
                    _fail(unsent, f"The mail server could not be reached: {error}")
                return
            _send(document, connection)
    finally:
        _hang_up(connection)


def flag_abandoned() -> int:
    abandoned = Document.objects.filter(status=Status.SENDING, attempted_at__lt=timezone.now() - ABANDONED_AFTER)
    return abandoned.update(status=Status.UNKNOWN, trouble="The worker stopped while it was sending this.")


def _send(document: Document, connection: BaseEmailBackend) -> None:
    try:
        message = _message(document)
    except (LostFile, OSError) as error:
        if _claim(document):
            _fail(document, f"Its PDF could not be read: {error}")
        return
    if not _claim(document):
        return
    try:
        connection.send_messages([message])
    except FateUnknown as error:
        _record(document, status=Status.UNKNOWN, trouble=f"The mail server did not answer: {error}"[:300])
        _hang_up(connection)
    except (OSError, ValueError) as error:
        _fail(document, f"The mail server did not take it: {error}")
        _hang_up(connection)
    else:
        _record(document, status=Status.EMAILED, emailed_at=timezone.now(), trouble="")


def _message(document: Document) -> EmailMultiAlternatives:
    message = EmailMultiAlternatives(
        # On one line, so that nothing in a name can become a header.
        subject=" ".join(document.subject.split()),
        body=document.email_text,
        to=[document.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
    if document.email_html:
        message.attach_alternative(document.email_html, "text/html")
    if document.has_pdf:
        message.attach(file_name(document), document_pdf(document), "application/pdf")
    return message


def _claim(document: Document) -> bool:
    unchanged = Document.objects.to_email().filter(pk=document.pk, attempts=document.attempts)
    document.attempts += 1
    return bool(unchanged.update(status=Status.SENDING, attempts=document.attempts, attempted_at=timezone.now()))


def _fail(document: Document, why: str) -> None:
    if document.attempts <= len(RETRY_AFTER):
        _record(document, status=Status.WAITING, trouble=why[:300])
    elif document.can_be_mailed:
        _record(document, status=Status.WAITING, channel=Channel.PAPER, trouble=why[:300])
        audit(f"Could not email “{document}”, so it goes on paper", account_id=document.account_id)
    else:
        _record(document, status=Status.FAILED, trouble=why[:300])


def _record(document: Document, **outcome: Any) -> None:
    Document.objects.filter(pk=document.pk, status__in=(Status.SENDING, Status.UNKNOWN)).update(**outcome)


def _hang_up(connection: BaseEmailBackend) -> None:
    with suppress(OSError):
        connection.close()
