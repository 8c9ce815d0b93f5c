"""Sends each past day's notices and letters, as an office would have."""

from datetime import date

from accounts.mail.printing import start_print_batches
from accounts.models.documents import Document
from billing.delivery import deliver_bills
from collections_app.models.notices import Notice


def send_the_mail(day: date) -> None:
    """Of the regular bills, only those with a notice: making every PDF would take minutes."""
    deliver_bills(list(Notice.objects.filter(date=day, bill__isnull=False).values_list("bill", flat=True)))
    if Document.objects.to_print().exists():
        start_print_batches(day, duplex=False)
