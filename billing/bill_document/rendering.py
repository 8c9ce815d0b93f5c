"""Turns a bill's contents into its PDF and its email."""

from django.template.loader import render_to_string

from billing.bill_document.contents import BillContents
from billing.bill_document.wording import Wording
from core.pdf import html_to_pdf


def bill_html(contents: BillContents, *, with_stationery: bool = False) -> str:
    return render_to_string("documents/bill/bill.html", {**_context(contents), "with_stationery": with_stationery})


def render_bill(contents: BillContents) -> bytes:
    """What is the same on every bill is laid out once, as stationery."""
    return html_to_pdf(bill_html(contents), "bill.css", stationery=_stationery(contents.wording))


def email_summary(contents: BillContents) -> tuple[str, str, str]:
    """The subject, text and HTML of the email that carries the bill."""
    subject, text, html = (
        render_to_string(f"documents/bill/{name}", _context(contents)).strip()
        for name in ("subject.txt", "email.txt", "email.html")
    )
    return subject, text, html


def _stationery(wording: Wording) -> str:
    parts = render_to_string("documents/bill/stationery.html", {"wording": wording, "utility": wording.utility})
    return f'<html class="stationery"><div class="placed">{parts}</div>'


def _context(contents: BillContents) -> dict[str, object]:
    return {
        "contents": contents,
        "bill": contents.bill,
        "wording": contents.wording,
        "utility": contents.wording.utility,
    }
