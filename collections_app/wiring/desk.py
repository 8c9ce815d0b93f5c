"""What collections adds to the menu, the home page and the account page."""

from collections.abc import Callable, Iterator

from django.http import HttpRequest
from django.urls import reverse

from accounts.desk import ACTIONS, EVENTS, FLAGS, HOME_FLAGS, PANELS, Action, Event, Flag, Group, Panel
from accounts.models.customers import Account
from accounts.relations import has_any, if_any
from billing.terms import SPECIAL_TERMS
from collections_app.afterwards import liens
from collections_app.afterwards.agency import referable
from collections_app.afterwards.write_offs import written_off
from collections_app.cases import Case, still_owed
from collections_app.desk import case_for, notices_to_mention
from collections_app.heat.days import alerts_covering, heat_on
from collections_app.models.debts import Lien
from collections_app.protections import winter_terms
from collections_app.protections.winter import current_claim
from collections_app.shutoff.check import Check
from collections_app.shutoff.ordering import dispatched_orders
from collections_app.shutoff.reconnection import off_by_the_utility, off_for_nonpayment
from collections_app.stages import Board, in_collections
from collections_app.terms import Terms
from core import clock
from core.figures import long_date
from core.menu import MENU, MenuItem, Section
from core.money import ZERO, dollars
from rates.policy import offered, policy_for


def account_flags(request: HttpRequest, account: Account) -> Iterator[Flag]:
    case = case_for(request, account)
    for notice in notices_to_mention(case, Terms(policy_for(request))) if case.notices else ():
        cure = f"{dollars(still_owed(notice, case.standing))} cancels it" if notice.for_nonpayment else notice.remedy
        text = f"{notice}: may be disconnected from {long_date(notice.disconnect_date)}. {cure.rstrip('.')}."
        yield Flag(text, "danger", notice.get_absolute_url())
    if case.arrangement:
        yield Flag(case.arrangement.get_kind_display(), "info", case.arrangement.get_absolute_url())
    if terms := case.special_terms:
        yield Flag(f"{terms}: {terms.summary}.")
    for dispute in case.open_disputes:
        yield Flag(f"{dispute}, over {dollars(dispute.amount)}, is open.", "warning", dispute.get_absolute_url())
    if case.medical_holds and (hold := case.medical_holds[-1]).last_date >= case.today:
        yield Flag(f"{hold}: do not disconnect.", "warning")
    if (claim := current_claim(case)) and not claim.plan_id:
        yield Flag(f"{claim}: the checklist is still to be done.", "warning", claim.get_absolute_url())
    if lost := written_off(case.standing):
        yield Flag(f"{dollars(lost)} has been written off.", "warning", reverse("collections:debt", args=[account.pk]))
    if has_liens(request):
        for lien in Lien.objects.filter(lots__services__account=account, released_date=None).distinct():
            yield Flag(f"{lien} stands on this land, since {long_date(lien.date)}.", "warning", lien.get_absolute_url())


def next_step_panel(request: HttpRequest, account: Account) -> Panel | None:
    case = case_for(request, account)
    visits = list(dispatched_orders(account, case.today)) if has_any(account, "orders") else []
    position = None
    if in_collections(case):
        position = Board(Check(Terms(policy_for(request)), heat_on(case.today)), account).position(case)
    return Panel("collections/panel.html", {"position": position, "visits": visits}) if position or visits else None


@if_any("notices", "shutoffs")
def events(account: Account) -> Iterator[Event]:
    """Notices, agreements and decisions sent as letters are on the timeline already."""
    for notice in account.notices.filter(first=None):
        if notice.bill_id:
            yield Event(notice.date, f"{notice.get_kind_display()} on the bill", notice.get_absolute_url())
        if notice.ended_date:
            yield Event(
                notice.ended_date, f"{notice}: {notice.get_ending_display().lower()}", notice.get_absolute_url()
            )
    for shutoff in account.shutoffs.all():
        yield Event(shutoff.date, "Evidence of the disconnection, with its notices", shutoff.get_absolute_url())


def heat_flags(request: HttpRequest) -> Iterator[Flag]:
    for alert in alerts_covering(clock.today())[:1]:
        text = f"{alert}. Nobody is disconnected for nonpayment, and those who are off may ask to be reconnected."
        yield Flag(text, "warning", reverse("collections:heat"))


def has_liens(request: HttpRequest) -> bool:
    return bool(policy_for(request).optional(liens.SYSTEMS, clock.today()))


def _action(label: str, url_name: str, suits: Callable[[Case], object]) -> Action:
    def suitable(request: HttpRequest, account: Account) -> bool:
        return bool(suits(case_for(request, account)))

    return Action(Group.COLLECTIONS, label, f"collections:{url_name}", suits=suitable)


def _may_carry_a_lien(request: HttpRequest, account: Account) -> bool:
    case, policy = case_for(request, account), policy_for(request)
    return bool(case.collectible) and any(liens.secures(each, policy, case.today) for each in account.services.all())


MENU.add(
    MenuItem(Section.COLLECTIONS, "Collections board", "collections:board"),
    MenuItem(Section.COLLECTIONS, "Shut-off list", "collections:shutoffs"),
    MenuItem(Section.COLLECTIONS, "Heat alerts", "collections:heat"),
    MenuItem(Section.COLLECTIONS, "Disputes", "collections:disputes"),
    MenuItem(Section.COLLECTIONS, "Liens", "collections:liens", has_liens),
)
ACTIONS.add(
    _action("Order a reconnection", "reconnect", off_by_the_utility),
    _action("Reconnect because of heat", "heat-reconnect", off_for_nonpayment),
    _action("Make a payment arrangement", "arrange", lambda case: case.standing.owed > ZERO and not case.prepaid),
    _action("Record a dispute", "raise-dispute", lambda case: True),
    _action("Place a medical hold", "medical-hold", lambda case: case.services),
    Action(
        Group.COLLECTIONS,
        "Winter moratorium",
        "collections:winter",
        when=offered(winter_terms.MORATORIUM),
        suits=lambda request, account: any(map(winter_terms.may_heat_a_home, case_for(request, account).services)),
    ),
    _action("Serve a notice for nonpayment", "serve-notice", lambda case: case.collectible and case.services_on),
    _action("Serve a notice for another cause", "serve-other-notice", lambda case: case.services_on),
    _action("Order a disconnection", "order-shutoff", lambda case: case.notices),
    _action("Agency and write-off", "debt", lambda case: referable(case) or not case.services),
    Action(
        Group.COLLECTIONS,
        "Record special terms",
        "collections:agree-terms",
        when=offered(SPECIAL_TERMS),
        suits=lambda request, account: not case_for(request, account).special_terms,
    ),
    _action("End the special terms", "end-terms", lambda case: case.special_terms),
    Action(Group.COLLECTIONS, "Enter a lien", "collections:record-lien", suits=_may_carry_a_lien),
)
FLAGS.add(account_flags, order=20)
PANELS.add(next_step_panel, order=10)
EVENTS.add(events)
HOME_FLAGS.add(heat_flags)
