"""Putting posted bills in the outbox. A bill's PDF is made once, and every later view shows that copy."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.core.files.storage import default_storage
from django.db.models import CharField, Count, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from accounts.mail.emailing import send_emails
from accounts.mail.files import discard_duplicate, document_pdf, store_pdf
from accounts.mail.letters import withdraw
from accounts.models.documents import BILL, Channel, Document, Status
from accounts.models.work import WorkItem
from accounts.work import raise_work
from billing.bill_document.contents import BillContents, load_contents
from billing.bill_document.rendering import email_summary, render_bill
from billing.models.bills import Bill
from billing.models.corrections import Cancellation
from core.batches import batches
from core.duties import Duty
from core.figures import long_date

_PREFIX = "bill:"
_CHUNK = 100

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class DeliveryCounts:
    emailed: int
    to_email: int
    # Emails whose fate is unknown, which wait for a person.
    unconfirmed: int
    printed: int
    to_print: int
    # Not yet in the outbox, or withdrawn from it.
    not_sent: int


def bill_key(bill_id: int) -> str:
    """The key of the bill's document."""
    return f"{_PREFIX}{bill_id}"


def deliver_bills(bill_ids: Iterable[int]) -> None:
    """Make the PDFs, send the emails and queue the rest for printing. Call it outside any transaction.

    It is safe to repeat, and to run twice at once.
    """
    for chunk in batches(bill_ids, _CHUNK):
        standing = list(Bill.objects.standing().filter(pk__in=chunk).values_list("pk", flat=True))
        _store(_rendered(_without_documents(standing)))
        documents = _documents(standing)
        documents.filter(status=Status.KEPT).update(status=Status.WAITING)
        # One may have been cancelled while its PDF was being made.
        withdraw_bills(Cancellation.objects.filter(bill__in=standing).values_list("bill_id", flat=True))
        send_emails(documents.values_list("pk", flat=True))


def withdraw_bills(bill_ids: Iterable[int]) -> None:
    """Keep cancelled bills from going out, if they have not yet."""
    withdraw(map(bill_key, bill_ids))


def bill_document(bill: Bill) -> Document | None:
    """The bill's place in the outbox, once its PDF has been made."""
    return _documents([bill.pk]).first()


def bill_pdf(bill: Bill) -> bytes:
    """The stored copy, which is made now if there is none. Looking at a bill never sends it."""
    _store((contents, render_bill(contents)) for contents in _without_documents([bill.pk]))
    return document_pdf(_documents([bill.pk]).get())


def document_paths(bill_ids: Iterable[int]) -> dict[int, str]:
    """Where each PDF that has been made is: its path on disk, or its name in a remote storage."""
    return {
        int(key.removeprefix(_PREFIX)): _path(name)
        for chunk in batches(bill_ids, 5000)
        for key, name in _documents(chunk).values_list("key", "file")
    }


def delivery_counts(bills: QuerySet[Bill]) -> DeliveryCounts:
    keys = bills.order_by().annotate(document_key=Concat(Value(_PREFIX), Cast("pk", CharField())))
    counts = Document.objects.filter(key__in=keys.values("document_key")).aggregate(
        emailed=Count("pk", filter=Q(status=Status.EMAILED)),
        to_email=Count("pk", filter=Q(status__in=(Status.WAITING, Status.SENDING), channel=Channel.EMAIL)),
        unconfirmed=Count("pk", filter=Q(status=Status.UNKNOWN)),
        printed=Count("pk", filter=Q(status=Status.PRINTED)),
        to_print=Count("pk", filter=Q(status=Status.WAITING, channel=Channel.PAPER)),
    )
    return DeliveryCounts(**counts, not_sent=bills.count() - sum(counts.values()))


def _documents(bill_ids: Iterable[int]) -> QuerySet[Document]:
    return Document.objects.filter(key__in=[bill_key(bill_id) for bill_id in bill_ids])


def _path(name: str) -> str:
    try:
        return default_storage.path(name)
    except NotImplementedError:
        return name


def _without_documents(bill_ids: Sequence[int]) -> list[BillContents]:
    known = set(_documents(bill_ids).values_list("key", flat=True))
    return load_contents([bill_id for bill_id in bill_ids if bill_key(bill_id) not in known])


def _rendered(bills: Iterable[BillContents]) -> Iterator[tuple[BillContents, bytes]]:
    """A bill that cannot be rendered goes to the work queue, and does not hold up the rest."""
    for contents in bills:
        bill = contents.bill
        try:
            pdf = render_bill(contents)
        except Exception:
            log.exception("Could not make the PDF of bill %s", bill.pk)
            unsent = WorkItem(
                key=f"bill-not-rendered:{bill.pk}",
                account_id=bill.account_id,
                date=bill.date,
                title=f"The bill of {long_date(bill.date)} was not sent",
                detail="Its PDF could not be made, and the server's log says why. Send it once that is mended.",
                duty=Duty.BILL,
                url=bill.get_absolute_url(),
            )
            raise_work([unsent])
        else:
            yield contents, pdf


def _store(rendered: Iterable[tuple[BillContents, bytes]]) -> None:
    made = [_stored(contents, pdf) for contents, pdf in rendered]
    Document.objects.bulk_create(made, ignore_conflicts=True)
    kept = dict(Document.objects.filter(key__in=[each.key for each in made]).values_list("key", "file"))
    for document in made:
        discard_duplicate(str(document.file), kept[document.key])


def _stored(contents: BillContents, pdf: bytes) -> Document:
    bill = contents.bill
    document = Document(
        key=bill_key(bill.pk),
        account_id=bill.account_id,
        kind=BILL,
        title=f"{contents.heading} of {long_date(bill.date)}",
        date=bill.date,
        name=bill.name,
        address=bill.address,
        zip=bill.zip,
        email=bill.email,
        file=store_pdf(pdf, bill_key(bill.pk), bill.date),
        channel=Channel.EMAIL if bill.email else Channel.PAPER,
        status=Status.KEPT,
    )
    if bill.email:
        document.subject, document.email_text, document.email_html = email_summary(contents)
    return document
