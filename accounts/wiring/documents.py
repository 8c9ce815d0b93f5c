from collections.abc import Iterator
from datetime import timedelta

from accounts.desk import EVENTS, Event
from accounts.models.customers import Account
from accounts.tasks import sweep_outbox
from core.jobs import schedule


def letters(account: Account) -> Iterator[Event]:
    for document in account.documents.exclude(kind="bill").defer("html", "email_text", "email_html"):
        text = f"{document.title} ({document.progress.lower()})"
        yield Event(document.date, text, document.get_absolute_url(), by=document.created_by)


EVENTS.add(letters)
schedule(sweep_outbox.name, timedelta(minutes=5))
