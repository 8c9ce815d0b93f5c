"""What every step of a connection shares: its lock, its stage, its letters and its work items."""

from collections.abc import Callable
from datetime import date

from django.db import transaction

from accounts.locking import lock
from accounts.mail.letters import preferred_channel, send_letter
from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.connections.terms import BadConnection
from billing.models.connections import Connection, Stage
from core.refusals import Refusal

# How the keys of a connection's application, invoices and orders begin.
KEY = "connection:"


def at_stage(connection: Connection, *stages: Stage) -> None:
    """Lock it and read it again. It is refused at any other stage."""
    lock(connection.account)
    connection.refresh_from_db()
    if connection.stage not in stages:
        raise BadConnection(f"That cannot be done now. The application stands as “{connection.get_stage_display()}”.")


def attempt(connection: Connection, step: Callable[[Connection, date], object], today: date) -> None:
    """Take a step that a rule calls for. A refusal undoes it and goes to staff, so it fails no payment or daily job."""
    try:
        with transaction.atomic():
            step(connection, today)
    except Refusal as refusal:
        connection.refresh_from_db()
        if connection.hold != str(refusal):
            connection.hold = str(refusal)
            connection.save(update_fields=["hold"])
            ask_staff(connection, f"held:{today}", "A connection is held", connection.hold, today)


def move_on(connection: Connection, stage: Stage) -> None:
    """Save it at a stage. Whatever staff were asked to do about the last one is done with."""
    connection.stage, connection.hold = stage, ""
    connection.save()
    settle_work(connection, connection.get_stage_display())


def settle_work(connection: Connection, outcome: str, topic: str = "") -> None:
    asked = WorkItem.objects.filter(key__startswith=f"{KEY}{connection.pk}:{topic}", done_at=None)
    finish_work(asked.values_list("key", flat=True), outcome)


def ask_staff(connection: Connection, topic: str, title: str, detail: str, today: date) -> bool:
    """False if they have been asked this before."""
    item = WorkItem(key=f"{KEY}{connection.pk}:{topic}", account_id=connection.account_id, date=today, title=title)
    if WorkItem.objects.filter(key=item.key).exists():
        return False
    item.detail, item.url = f"{connection}. {detail}", connection.get_absolute_url()
    raise_work([item])
    return True


def write(connection: Connection, template: str, title: str, today: date, **context: object) -> None:
    """One letter of each template for each of its invoices."""
    send_letter(
        connection.account,
        f"documents/connections/{template}.html",
        {"connection": connection, **context},
        kind="letter",
        title=title,
        on=today,
        key=letter_key(connection, template),
        channel=preferred_channel(connection.account),
    )


def letter_key(connection: Connection, template: str) -> str:
    return f"{KEY}{connection.pk}:{template}:{connection.invoice_id or ''}"
