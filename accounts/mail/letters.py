"""Raising letters and emails. Their words are frozen at once; the PDF and the sending follow the commit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import prefetch_related_objects
from django.template.loader import render_to_string

from accounts.models.customers import Account, Address
from accounts.models.documents import Channel, Document, Status
from accounts.tasks import send_after_commit
from core.batches import batches
from core.refusals import Refusal
from rates.policy import Policy
from rates.utility import Letterhead, letterhead


class NoAddress(Refusal):
    pass


@dataclass(frozen=True)
class Recipient:
    name: str
    address: Sequence[str] = ()
    zip: str = ""
    email: str = ""

    @classmethod
    def at(cls, name: str, place: Address, email: str = "") -> "Recipient":
        return cls(name, place.address_lines, place.zip, email)

    @classmethod
    def of(cls, account: Account) -> "Recipient":
        return cls.at("\n".join(holder.name for holder in account.holders), account, account.customer.email)


@dataclass(frozen=True)
class Letter:
    """A template that extends `documents/letter.html`. One that ends in `.txt` is a plain email, with no PDF.

    Besides `context`, the template gets `utility`, `account`, `to`, `date` and `title`.
    """

    account: Account | None
    template: str
    context: Mapping[str, Any] = field(default_factory=dict)
    kind: str = field(kw_only=True)
    title: str = field(kw_only=True)
    key: str = field(kw_only=True)
    channel: Channel = field(kw_only=True, default=Channel.PAPER)
    # The account's holders at its mailing address, unless another is given.
    to: Recipient | None = field(kw_only=True, default=None)


def preferred_channel(account: Account) -> Channel:
    """The way that the account's bills go."""
    return Channel.EMAIL if account.bill_by_email and account.customer.email else Channel.PAPER


def send_letter(
    account: Account | None,
    template: str,
    context: Mapping[str, Any],
    *,
    kind: str,
    title: str,
    on: date,
    key: str,
    channel: Channel = Channel.PAPER,
    to: Recipient | None = None,
) -> Document:
    letter = Letter(account, template, context, kind=kind, title=title, key=key, channel=channel, to=to)
    return send_letters([letter], on)[0]


def send_letters(letters: Iterable[Letter], on: date) -> list[Document]:
    """Each letter's document, in order. A key that is already known gives the earlier document, and sends nothing."""
    utility = letterhead(Policy(), on)
    documents: list[Document] = []
    for batch in batches(letters, 500):
        accounts = [letter.account for letter in batch if letter.account and not letter.to]
        prefetch_related_objects(accounts, "customer", "joint_holders__customer")
        Document.objects.bulk_create([_frozen(letter, utility, on) for letter in batch], ignore_conflicts=True)
        stored = Document.objects.in_bulk([letter.key for letter in batch], field_name="key")
        documents += [stored[letter.key] for letter in batch]
    send_after_commit([document.pk for document in documents])
    return documents


def withdraw(keys: Iterable[str]) -> int:
    """Stop whichever of these documents have not gone out yet, and return how many that is."""
    return Document.objects.filter(key__in=list(keys), status=Status.WAITING).update(status=Status.WITHDRAWN)


def cover_note(utility: Letterhead, account: Account | None, title: str, on: date) -> tuple[str, str]:
    """The subject and text of the email that carries a PDF."""
    context = {"utility": utility, "account": account, "title": title, "date": on}
    return f"{utility.name}: {title}", render_to_string("documents/letter_email.txt", context).strip()


def _frozen(letter: Letter, utility: Letterhead, on: date) -> Document:
    to = letter.to or (Recipient.of(letter.account) if letter.account else None)
    plain = letter.template.endswith(".txt")
    if to is None or (plain and not to.email):
        raise NoAddress(f"There is no address to send “{letter.title}” to.")
    channel = Channel.EMAIL if plain else letter.channel
    if channel == Channel.EMAIL and not to.email:
        channel = Channel.PAPER
    frame = {"utility": utility, "account": letter.account, "to": to, "date": on, "title": letter.title}
    words = render_to_string(letter.template, {**frame, **letter.context})
    document = Document(
        key=letter.key,
        account=letter.account,
        kind=letter.kind,
        title=letter.title[:200],
        date=on,
        name=to.name,
        address="\n".join(to.address),
        zip=to.zip,
        html="" if plain else words,
        channel=channel,
        status=Status.WAITING if channel in (Channel.PAPER, Channel.EMAIL) else Status.KEPT,
    )
    if channel == Channel.EMAIL:
        document.email = to.email
        document.subject, note = cover_note(utility, letter.account, letter.title, on)
        document.email_text = words.strip() if plain else note
    return document
