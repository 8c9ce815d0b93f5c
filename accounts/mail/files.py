"""A document's PDF, made once and then kept in storage."""

from datetime import date

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.text import slugify

from accounts.models.documents import Document
from core.pdf import html_to_pdf
from core.refusals import Refusal


class LostFile(Refusal):
    pass


def store_pdf(pdf: bytes, name: str, on: date) -> str:
    """Returns its name in storage, which never replaces another file."""
    return default_storage.save(f"{on:%Y/%m}/{slugify(name.replace(':', '-'))[:120]}.pdf", ContentFile(pdf))


def discard_duplicate(name: str, kept: str) -> None:
    """Two workers made the same PDF at once, and the other's was recorded first."""
    if name != kept:
        default_storage.delete(name)


def ensure_pdf(document: Document) -> None:
    if document.file:
        return
    name = store_pdf(html_to_pdf(document.html), document.key, document.date)
    Document.objects.filter(pk=document.pk, file="").update(file=name, html="")
    document.refresh_from_db(fields=("file", "html"))
    discard_duplicate(name, str(document.file))


def document_pdf(document: Document) -> bytes:
    ensure_pdf(document)
    try:
        with default_storage.open(str(document.file)) as file:
            pdf: bytes = file.read()
    except FileNotFoundError:
        raise LostFile(f"The PDF of “{document}” is missing. Restore {document.file} from a backup.") from None
    return pdf


def file_name(document: Document) -> str:
    """What it is called when attached or downloaded."""
    return f"{slugify(document.kind)}-{document.date}.pdf"
