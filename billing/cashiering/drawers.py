"""A drawer for each cashier and day, counted by tender when it closes."""

from collections.abc import Mapping
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from accounts.models.work import WorkItem
from accounts.work import finish_work, raise_work
from billing.chart import GL
from billing.ledger import entry, first_open_day, post
from billing.models.ledger import EntryKind
from billing.models.payments import COUNTER_METHODS, Drawer, DrawerCount, Method, Undoing, received_column
from core.actor import current_actor
from core.duties import Duty, NotPermitted, may
from core.money import ZERO, Money, dollars, money_sum, total, usd
from core.refusals import Refusal


class DrawerClosed(Refusal):
    pass


class OutOfBalance(Refusal):
    pass


def lock_drawer(drawer_id: int) -> Drawer:
    return Drawer.objects.select_for_update(no_key=True).get(pk=drawer_id)


def drawer_in_use(today: date) -> Drawer | None:
    """The acting cashier's drawer, opened if need be, and held so that it cannot close under a payment."""
    cashier = current_actor()
    if not User.objects.filter(username=cashier).exists():
        return None
    drawers = Drawer.objects.select_for_update(no_key=True)
    return drawers.get_or_create(cashier=cashier, date=today, closed_at=None)[0]


@transaction.atomic
def open_drawer(starting_cash: Money, today: date) -> Drawer:
    """Open the acting cashier's drawer, or set the starting cash of the one that a payment opened."""
    drawer = drawer_in_use(today)
    if drawer is None:
        raise NotPermitted("Only a member of staff has a drawer.")
    drawer.opening_cash = starting_cash
    drawer.save()
    return drawer


def takings(drawer: Drawer) -> dict[Method, Money]:
    """What should be there, by tender. A payment that was later returned or moved was still handed over."""
    taken = drawer.payments.exclude(reversal__kind=Undoing.VOIDED).order_by().values_list("method")
    return {Method(method): usd(amount) for method, amount in taken.annotate(sum=money_sum(received_column()))}


@transaction.atomic
def close_drawer(drawer: Drawer, counted: Mapping[Method, Money], note: str, today: date, *, by: User) -> Drawer:
    """`counted` is all that is in the drawer, with the starting cash. Any difference is booked."""
    drawer = lock_drawer(drawer.pk)
    if drawer.closed_at:
        raise DrawerClosed(f"{drawer.closed_by} has already closed this drawer.")
    if by.username != drawer.cashier and not may(by, Duty.APPROVE):
        raise NotPermitted(f"Only {drawer.cashier} or a manager may close this drawer.")
    counts = _counts(drawer, counted)
    if (differences := _differences(counts)) and not note:
        raise OutOfBalance(f"{differences} Count again, or say what you know and it will be booked.", field="note")
    DrawerCount.objects.bulk_create(counts)
    drawer.closed_at, drawer.closed_by, drawer.note = timezone.now(), by.username, note
    drawer.save()
    _book(drawer, total(count.over for count in counts))
    finish_work([_reminder_key(drawer)], "Closed")
    if differences:
        title, detail = f"{drawer} did not balance", f"{differences} {note}"
        where = {"duty": Duty.APPROVE, "url": drawer.get_absolute_url()}
        raise_work([WorkItem(key=f"drawer-off:{drawer.pk}", date=today, title=title, detail=detail, **where)])
    return drawer


def over_or_short(over: Money) -> str:
    return f"{dollars(abs(over))} {'over' if over > ZERO else 'short'}" if over else "Balanced"


def remind_of_open_drawers(day: date, today: date) -> int:
    left_open = [
        WorkItem(
            key=_reminder_key(drawer),
            date=today,
            title=f"{drawer} is still open",
            duty=Duty.CASHIER,
            url=drawer.get_absolute_url(),
        )
        for drawer in Drawer.objects.filter(closed_at=None, date__lt=day)
    ]
    return raise_work(left_open)


def _reminder_key(drawer: Drawer) -> str:
    return f"drawer-open:{drawer.pk}"


def _counts(drawer: Drawer, counted: Mapping[Method, Money]) -> list[DrawerCount]:
    expected = takings(drawer)
    found = {**counted, Method.CASH: counted.get(Method.CASH, ZERO) - drawer.opening_cash}
    return [
        DrawerCount(drawer=drawer, method=method, expected=expected.get(method, ZERO), counted=found.get(method, ZERO))
        for method in dict.fromkeys([*COUNTER_METHODS, *expected])
        if expected.get(method) or found.get(method)
    ]


def _differences(counts: list[DrawerCount]) -> str:
    return " ".join(f"{each.get_method_display()} is {over_or_short(each.over)}." for each in counts if each.over)


def _book(drawer: Drawer, over: Money) -> None:
    difference = entry(
        debit=GL.CASH,
        credit=GL.OVER_SHORT,
        amount=over,
        kind=EntryKind.OTHER,
        code="over-short",
        description=f"{drawer}: {over_or_short(over)}",
        date=max(drawer.date, first_open_day()),
        key=f"drawer:{drawer.pk}",
    )
    post([difference])
