"""The slow half of sending, which runs outside any transaction: making PDFs and emailing."""

import logging
from collections.abc import Sequence

from accounts.mail.emailing import due_emails, flag_abandoned, send_emails
from accounts.mail.files import ensure_pdf
from accounts.models.documents import Document
from core.batches import batches

CHUNK = 50

log = logging.getLogger(__name__)


def dispatch(document_ids: Sequence[int]) -> None:
    """Safe to repeat, and to run twice at once."""
    ready = set(document_ids)
    for document in Document.objects.filter(pk__in=document_ids).exclude(html=""):
        try:
            ensure_pdf(document)
        except Exception:
            # It stays in the outbox for the next sweep, and must not hold up the rest.
            log.exception("Could not make the PDF of document %s", document.pk)
            ready.remove(document.pk)
    send_emails(ready)


def flush_outbox() -> None:
    """Do here and now whatever the outbox has waiting."""
    flag_abandoned()
    unrendered = Document.objects.exclude(html="").values_list("pk", flat=True)
    for chunk in batches(sorted({*unrendered, *due_emails().values_list("pk", flat=True)}), CHUNK):
        dispatch(chunk)
