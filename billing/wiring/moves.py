from collections.abc import Iterator

from django.http import HttpRequest

from accounts.desk import ACTIONS, EVENTS, FLAGS, Action, Event, Flag, Group
from accounts.models.customers import Account
from accounts.orders import AFTER_COMPLETION
from accounts.relations import if_any
from billing.applications import chase_papers
from billing.models.moves import UNFINISHED, Application
from billing.moves import carry_on_everywhere, follow_order
from core.figures import long_date
from core.menu import MENU, MenuItem, Section
from core.routines import DAILY_STEPS, DailyStep


@if_any("applications", "move_outs")
def moves_under_way(request: HttpRequest, account: Account) -> Iterator[Flag]:
    for application in account.applications.select_related("premises"):
        url = application.get_absolute_url()
        if application.status == Application.Status.WAITING:
            yield Flag(f"Service at {application.premises.street} has not started yet.", "warning", url)
        elif due := application.papers_due_date:
            yield Flag(f"The application's papers are due by {long_date(due)}.", "warning", url)
    for move in account.move_outs.filter(status__in=UNFINISHED):
        yield Flag(f"{move}. {move.hold}".strip(), "warning", move.get_absolute_url())


@if_any("applications", "move_outs")
def moves(account: Account) -> Iterator[Event]:
    for each in account.applications.select_related("premises"):
        text = f"Application for service at {each.premises.street}: {each.status}"
        yield Event(each.date, text, each.get_absolute_url(), by=each.created_by)
    for move in account.move_outs.all():
        text = f"{move}: {move.get_status_display().lower()}"
        yield Event(move.entered_date, text, move.get_absolute_url(), by=move.created_by)


def in_service(request: HttpRequest, account: Account) -> bool:
    return any(service.end_date is None for service in account.services.all())


MENU.add(
    MenuItem(Section.DESK, "Start service", "billing:start-service"),
    MenuItem(Section.DESK, "Moves", "billing:moves"),
    order=30,
)
ACTIONS.add(
    Action(Group.SERVICE, "Stop service", "billing:stop-service", suits=in_service),
    Action(Group.SERVICE, "Transfer service to another address", "billing:transfer-service", suits=in_service),
    Action(Group.SERVICE, "Add a service", "billing:add-service"),
    order=10,
)
FLAGS.add(moves_under_way)
EVENTS.add(moves)
AFTER_COMPLETION.add(follow_order, order=90)
# Early, so that no notice goes to someone who moved out this morning.
DAILY_STEPS.add(
    DailyStep("Moves", lambda day, today: carry_on_everywhere(today)),
    DailyStep("Incomplete applications", lambda day, today: chase_papers(today)),
    order=15,
)
