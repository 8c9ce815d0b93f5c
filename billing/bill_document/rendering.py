from django.template.loader import render_to_string

from billing.bill_document.contents import BillContents
from core.pdf import html_to_pdf


def bill_html(contents: BillContents) -> str:
    return render_to_string("documents/bill/bill.html", _context(contents))


def render_bill(contents: BillContents) -> bytes:
    return html_to_pdf(bill_html(contents), "bill.css")


def email_summary(contents: BillContents) -> tuple[str, str, str]:
    """The subject, text and HTML of the email that carries the bill."""
    subject, text, html = (
        render_to_string(f"documents/bill/{name}", _context(contents)).strip()
        for name in ("subject.txt", "email.txt", "email.html")
    )
    return subject, text, html


def _context(contents: BillContents) -> dict[str, object]:
    return {
        "contents": contents,
        "bill": contents.bill,
        "wording": contents.wording,
        "utility": contents.wording.utility,
    }
