"""Where staff find the programs: the menu, the account page and the reports."""

from django.http import HttpRequest

from accounts.desk import ACTIONS, EVENTS, PANELS, Action, Event, Group, Panel
from accounts.models.customers import Account
from accounts.relations import has_any, if_any
from assistance import reports, terms
from assistance.agency_pledges import open_pledges
from assistance.certification import current_certification
from assistance.models.grants import Grant
from core import clock
from core.duties import Duty
from core.menu import MENU, MenuItem, Section
from core.reports import REPORTS, Report
from rates.policy import offered, policy_for

_PROGRAMS = (terms.GRANTS, terms.SENIOR_DISCOUNT, terms.VETERAN_DISCOUNT, terms.BUDGET_BILLING)


def has_programs(request: HttpRequest) -> bool:
    return any(offered(program)(request) for program in _PROGRAMS)


def certifies(request: HttpRequest) -> bool:
    return has_programs(request) or bool(policy_for(request).optional(terms.WINTER_PERCENT, clock.today()))


def programs_panel(request: HttpRequest, account: Account) -> Panel | None:
    shown: dict[str, object] = {"household": current_certification(account, clock.today())}
    if has_any(account, "enrollments", "grants", "agency_pledges"):
        shown["enrollments"] = list(account.enrollments.current())
        shown["grants"] = list(account.grants.filter(status=Grant.Status.APPROVED))
        shown["pledges"] = list(open_pledges().filter(account=account))
    return Panel("assistance/panel.html", shown) if any(shown.values()) else None


@if_any("enrollments")
def program_events(account: Account) -> list[Event]:
    enrollments = list(account.enrollments.all())
    return [
        *(Event(each.start_date, f"{each.get_program_display()} began") for each in enrollments),
        *(Event(e.end_date, f"{e.get_program_display()} ended. {e.end_reason}") for e in enrollments if e.end_date),
    ]


MENU.add(
    MenuItem(Section.ASSISTANCE, "Certifications", "assistance:certifications", certifies),
    MenuItem(Section.ASSISTANCE, "Enrollments", "assistance:enrollments", has_programs),
    MenuItem(Section.ASSISTANCE, "Grants", "assistance:grants", offered(terms.GRANTS)),
    MenuItem(Section.ASSISTANCE, "Fund and gifts", "assistance:fund", offered(terms.GRANTS)),
    MenuItem(Section.ASSISTANCE, "Agencies' pledges", "assistance:pledges"),
)
MENU.add(MenuItem(Section.RATES, "Income limits", "admin:assistance_povertyguideline_changelist", certifies), order=80)
ACTIONS.add(
    Action(Group.PROGRAMS, "Certify income", "assistance:certify", certifies),
    Action(Group.PROGRAMS, "Record an agency's pledge", "assistance:add-pledge"),
    Action(Group.PROGRAMS, "Join budget billing", "assistance:join-budget", offered(terms.BUDGET_BILLING)),
    Action(Group.PROGRAMS, "Round Up or pledge a gift", "assistance:give", offered(terms.GRANTS)),
    order=20,
)
PANELS.add(programs_panel)
EVENTS.add(program_events)
REPORTS.add(
    Report(
        "outreach",
        "Households to reach",
        "Past-due households that are certified or were helped before, and the programs that they lack.",
        ("account", "name", "phone", "past_due", "lacks"),
        reports.outreach_rows,
        Duty.CONFIDENTIAL,
        when=has_programs,
    ),
    Report(
        "assistance",
        "Assistance by year",
        "Households served and dollars given, by program, as the state asks (RCW 19.405.120).",
        ("year", "program", "households", "dollars"),
        reports.yearly_rows,
        spans_days=True,
        when=has_programs,
    ),
)
