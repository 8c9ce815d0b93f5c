"""An invoice on paper, with what is still unpaid on the day."""

from datetime import date

from accounts.mail.letters import Recipient, preferred_channel, send_letter
from accounts.models.documents import Document
from billing.invoices.posting import unpaid
from billing.models.invoices import Invoice
from core.pdf import render_pdf
from rates.policy import Policy
from rates.utility import letterhead

TEMPLATE = "documents/invoice.html"


def invoice_pdf(invoice: Invoice, today: date) -> bytes:
    context = {
        **_context(invoice, today),
        "utility": letterhead(Policy(), today),
        "account": invoice.account,
        "to": Recipient(invoice.addressee),
        "title": str(invoice),
    }
    return render_pdf(TEMPLATE, context)


def send_invoice(invoice: Invoice, today: date) -> Document:
    """Send it the way that the account's bills go, at most once a day."""
    return send_letter(
        invoice.account,
        TEMPLATE,
        _context(invoice, today),
        kind="invoice",
        title=str(invoice),
        on=today,
        key=f"invoice:{invoice.pk}:{invoice.status}:{today}",
        channel=preferred_channel(invoice.account),
    )


def _context(invoice: Invoice, today: date) -> dict[str, object]:
    return {"invoice": invoice, "unpaid": unpaid(invoice, today), "date": invoice.date}
