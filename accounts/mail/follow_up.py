"""What staff do about a document after it was raised."""

from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import TextChoices

from accounts.mail.letters import cover_note
from accounts.models.customers import Account
from accounts.models.documents import Channel, Document, Status
from accounts.tasks import send_after_commit
from core.figures import long_date
from core.models.audit import audit
from core.refusals import Refusal
from rates.policy import Policy
from rates.utility import letterhead


class CannotFollowUp(Refusal):
    pass


class Remedy(TextChoices):
    PAPER = "paper", "Mail it on paper"
    EMAIL = "email", "Email it again"
    ARRIVED = "arrived", "The customer has it"
    DROP = "drop", "Do not send it"


_OUTCOMES: dict[Remedy, dict[str, Any]] = {
    Remedy.PAPER: {"status": Status.WAITING, "channel": Channel.PAPER},
    Remedy.EMAIL: {"status": Status.WAITING, "attempts": 0},
    Remedy.ARRIVED: {"status": Status.EMAILED},
    Remedy.DROP: {"status": Status.WITHDRAWN},
}


def remedies(document: Document) -> list[Remedy]:
    return [remedy for remedy in Remedy if remedy != Remedy.PAPER or document.can_be_mailed]


@transaction.atomic
def settle_email(document: Document, remedy: Remedy) -> None:
    """Decide about an email that failed, or whose fate is unknown."""
    if remedy not in remedies(document):
        raise CannotFollowUp("This email has no paper form.")
    outcome = {**_OUTCOMES[remedy], "emailed_at": document.attempted_at if remedy == Remedy.ARRIVED else None}
    if not Document.objects.troubled().filter(pk=document.pk).update(**outcome):
        raise CannotFollowUp("This email has already been seen to.")
    audit(f"Decided about the email “{document}”: {remedy.label.lower()}", account_id=document.account_id)
    send_after_commit([document.pk])


@transaction.atomic
def send_copy(document: Document, on: date, *, email: str, once: UUID) -> Document:
    """Send the same PDF again: to `email`, or on paper to the address printed on it if that is blank."""
    if not (document.has_pdf if email else document.can_be_mailed):
        raise CannotFollowUp("There is no copy of this to send that way.")
    title = f"Copy of {document.title.removeprefix('Copy of ')}"[:200]
    copy = {
        **{name: getattr(document, name) for name in ("account", "name", "address", "zip", "html")},
        "file": str(document.file),
        "kind": "copy",
        "title": title,
        "date": on,
        "channel": Channel.EMAIL if email else Channel.PAPER,
        "status": Status.WAITING,
    }
    if email:
        subject, text = cover_note(letterhead(Policy(), on), document.account, title, on)
        copy |= {"email": email, "subject": subject, "email_text": text}
    made, new = Document.objects.get_or_create(key=f"copy:{once}", defaults=copy)
    if new:
        audit(f"Sent a copy of “{document}” to {email or 'its mailing address'}", account_id=document.account_id)
        send_after_commit([made.pk])
    return made


@transaction.atomic
def mark_undelivered(document: Document, came_back: date, today: date) -> None:
    """The post office returned it, or the email bounced."""
    if not document.date <= came_back <= today:
        raise CannotFollowUp(f"Enter a day from {long_date(document.date)} to today.", field="came_back")
    sent = Document.objects.filter(pk=document.pk, status__in=(Status.PRINTED, Status.EMAILED), undelivered_date=None)
    if not sent.update(undelivered_date=came_back):
        raise CannotFollowUp("This has not been sent, or is already marked as undelivered.")
    audit(f"“{document}” came back undelivered on {long_date(came_back)}", account_id=document.account_id)


def last_undelivered(account: Account) -> Document | None:
    """The latest mail that came back from an address which the account still uses."""
    mailing_address = "\n".join(account.address_lines)
    for document in account.documents.listed().exclude(undelivered_date=None):
        emailed = document.channel == Channel.EMAIL
        if document.email == account.customer.email if emailed else document.address == mailing_address:
            return document
    return None
