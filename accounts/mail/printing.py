"""Print files: all the paper mail that waits, merged in ZIP code order."""

from collections.abc import Iterable
from contextlib import ExitStack
from datetime import date
from io import BytesIO

import pikepdf
from django.db import transaction
from django.utils import timezone

from accounts.mail.files import discard_duplicate, document_pdf, store_pdf
from accounts.models.documents import Document, PrintBatch, Status
from core.batches import batches
from core.figures import count
from core.models.audit import audit
from core.refusals import Refusal

# It bounds the memory that merging takes, and is one ream of paper.
PIECES_PER_FILE = 500
_OPEN_AT_ONCE = 50
MAIL_ORDER = ("zip", "address", "id")


class NothingToPrint(Refusal):
    pass


@transaction.atomic
def start_print_batches(on: date, *, duplex: bool) -> list[PrintBatch]:
    """Take all that waits. The files are merged afterwards, so that no lock is held meanwhile."""
    waiting = Document.objects.to_print().order_by(*MAIL_ORDER).select_for_update(no_key=True)
    made = []
    for pieces in batches(list(waiting.values_list("pk", "zip")), PIECES_PER_FILE):
        ids, zips = zip(*pieces, strict=True)
        batch = PrintBatch.objects.create(date=on, pieces=len(ids), first_zip=zips[0], last_zip=zips[-1], duplex=duplex)
        Document.objects.filter(pk__in=ids).update(batch=batch, status=Status.PRINTED, printed_at=timezone.now())
        audit(f"Made print file {batch.pk}, of {count(batch.pieces, 'piece')}")
        made.append(batch)
    if not made:
        raise NothingToPrint("Nothing is waiting to be printed.")
    return made


def ensure_print_file(batch: PrintBatch) -> None:
    if batch.file:
        return
    pdfs = map(document_pdf, batch.documents.order_by(*MAIL_ORDER))
    # Open PDFs are costly to hold, so a few at a time are merged first.
    parts = (_merged(few, duplex=batch.duplex)[0] for few in batches(pdfs, _OPEN_AT_ONCE))
    pdf, pages = _merged(parts, duplex=False)
    name = store_pdf(pdf, f"print-file-{batch.pk}", batch.date)
    PrintBatch.objects.filter(pk=batch.pk, file="").update(file=name, pages=pages)
    batch.refresh_from_db()
    discard_duplicate(name, str(batch.file))


def _merged(pdfs: Iterable[bytes], *, duplex: bool) -> tuple[bytes, int]:
    """One PDF, and how many pages it has."""
    output = BytesIO()
    # The sources stay open until the merged file is saved, which is when their pages are read.
    with ExitStack() as sources, pikepdf.new() as merged:
        for pdf in pdfs:
            piece = sources.enter_context(pikepdf.open(BytesIO(pdf)))
            merged.pages.extend(piece.pages)
            if duplex and len(piece.pages) % 2:
                # Or the next customer's mail would start on the back of this one's.
                merged.add_blank_page(page_size=(612, 792))
        merged.save(output)
        return output.getvalue(), len(merged.pages)
