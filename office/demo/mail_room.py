"""Sends each past day's notices and letters, as an office would have."""

from accounts.mail.printing import start_print_batches
from accounts.models.documents import Document
from billing.delivery import deliver_bills
from collections_app.models.notices import Notice
from office.demo.town import Town


def send_the_mail(town: Town) -> None:
    """Of the regular bills, only those with a notice: making every PDF would take minutes."""
    deliver_bills(list(Notice.objects.filter(date=town.day, bill__isnull=False).values_list("bill", flat=True)))
    if Document.objects.to_print().exists():
        start_print_batches(town.day, duplex=False)
    # They were stamped by the real clock.
    Document.objects.filter(printed_at__gt=town.now).update(printed_at=town.now)
    Document.objects.filter(emailed_at__gt=town.now).update(emailed_at=town.now)
