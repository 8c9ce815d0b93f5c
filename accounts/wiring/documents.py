from collections.abc import Iterator
from datetime import timedelta

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import ACTIONS, EVENTS, FLAGS, HOME_FLAGS, Action, Event, Flag, Group
from accounts.mail.follow_up import last_undelivered
from accounts.models.customers import Account
from accounts.models.documents import BILL, Document
from accounts.relations import if_any
from accounts.tasks import sweep_outbox
from core.figures import count, long_date
from core.jobs import schedule
from core.menu import MENU, MenuItem, Section


@if_any("documents")
def letters(account: Account) -> Iterator[Event]:
    for document in account.documents.listed().exclude(kind=BILL):
        text = f"{document.title} ({document.progress.lower()})"
        yield Event(document.date, text, document.get_absolute_url(), by=document.created_by)


@if_any("documents")
def bad_address(request: HttpRequest, account: Account) -> Iterator[Flag]:
    if (document := last_undelivered(account)) and document.undelivered_date:
        text = f"{document.get_channel_display()} came back undelivered on {long_date(document.undelivered_date)}."
        yield Flag(f"{text} Check the address.", "warning", document.get_absolute_url())


def outbox(request: HttpRequest) -> Iterator[Flag]:
    url = reverse("accounts:print-and-mail")
    if troubled := Document.objects.troubled().count():
        yield Flag(f"{count(troubled, 'email')} may not have arrived.", "warning", url)
    if waiting := Document.objects.to_print().count():
        yield Flag(f"{count(waiting, 'piece')} of mail to print.", "info", url)


MENU.add(
    MenuItem(Section.BILLING, "Print and mail", "accounts:print-and-mail"),
    MenuItem(Section.BILLING, "Sent documents", "accounts:documents"),
    order=70,
)
ACTIONS.add(Action(Group.CUSTOMER, "Sent documents", "accounts:account-documents"))
EVENTS.add(letters)
FLAGS.add(bad_address)
HOME_FLAGS.add(outbox)
schedule(sweep_outbox.name, timedelta(minutes=5))
