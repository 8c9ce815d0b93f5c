"""One-off invoices: connections, damage, tampering and work at cost."""

from billing.invoices.documents import invoice_pdf, send_invoice
from billing.invoices.posting import PAID, UNPAID_AGAIN, BadInvoice, Item, raise_invoice, unpaid, void_invoice

__all__ = [
    "PAID",
    "UNPAID_AGAIN",
    "BadInvoice",
    "Item",
    "invoice_pdf",
    "raise_invoice",
    "send_invoice",
    "unpaid",
    "void_invoice",
]
