from datetime import timedelta
from decimal import Decimal

from accounts.cross_connection.assemblies import add_assembly, record_test
from accounts.cross_connection.requirements import Kind, require
from accounts.cross_connection.surveys import record_survey
from accounts.cross_connection.terms import CROSS_CONNECTION_CONTROL, SURVEY_AT_APPLICATION, VALVE_ORDERS
from accounts.models.cross_connection import Assembly, AssemblyKind, AssemblyTest, Requirement, Survey, Tester
from accounts.models.meters import Read
from accounts.models.services import Service
from billing.models.moves import Application
from billing.models.water_credits import Interruption, PlannedOutage
from billing.water_credits import interruptions, leaks
from billing.water_credits.planned_outages import announce
from billing.water_credits.terms import CONDITIONS, INTERRUPTION_CREDITS, LEAK_ADJUSTMENTS, OUTAGE_NOTICES
from billing.water_visits import NO_ACCESS_CYCLES
from core.duties import Role
from core.money import total
from core.periods import DAY, add_months
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.models.schedules import Commodity
from rates.tariffs import RateBook


def _home(town: Town) -> Service:
    return town.service(town.take(commodity=Commodity.WATER))


def _leaks_in(town: Town, service: Service, month: int) -> Story:
    """The meter reader passes over a meter that has that day's read."""
    yield town.read_dates[month]
    installed = service.installation
    assert installed
    last = installed.meter.reads.order_by("date").last()
    leaked = Decimal(round(max(each.usage for each in service.past_usage.all()) * 3, -2))
    value = (last.value if last else installed.initial_read) + leaked
    Read.objects.create(meter=installed.meter, date=town.day, value=value, source="Demo")


@story(needs=LEAK_ADJUSTMENTS)
def had_a_leak(town: Town) -> Story:
    """A home whose bill was adjusted for a leak."""
    service = _home(town)
    yield from _leaks_in(town, service, 2)
    yield town.bill_dates[2] + 5 * DAY
    billed, conditions = leaks.metered_bills(service)[0], town.policy.get(CONDITIONS, town.day)
    findings = leaks.Findings("A split pipe under the driveway", billed.end_date, "Water crew", True, conditions)
    shown = leaks.work_out(billed, town.day, town.policy, RateBook()).amount
    leaks.adjust_for_leak(billed, findings, town.day, shown=shown, by=town.staff(Role.CSR), key="leak:demo")


@story(needs=LEAK_ADJUSTMENTS)
def may_have_a_leak(town: Town) -> Story:
    """A home whose last bill looks like a leak, and is ready to be adjusted."""
    yield from _leaks_in(town, _home(town), 3)


@story(needs=VALVE_ORDERS)
def is_ordered_to_fit_valves(town: Town) -> Story:
    """A home that has not fitted the valves that it was ordered to."""
    service = _home(town)
    yield town.today - 14 * DAY
    detail = "One check valve after the meter, and a temperature relief valve on the water heater."
    require(Requirement(service=service, kind=Kind.VALVES, detail=detail), town.day)


@story(needs=INTERRUPTION_CREDITS)
def went_without_water(town: Town) -> Story:
    """A home credited for three days without water."""
    service = _home(town)
    yield town.today - 9 * DAY
    times = {"reported_at": town.now - 4 * DAY, "restored_at": town.now - DAY}
    outage = Interruption(key="interruption:demo", service=service, cause="The main on this road broke", **times)
    shown = total(each.amount for each in interruptions.work_out(outage, town.now))
    interruptions.credit_interruption(outage, town.now, shown=shown, by=town.staff(Role.CSR))


@story(needs=OUTAGE_NOTICES)
def is_told_of_an_outage(town: Town) -> Story:
    """A home on a water system that has had notice of a planned outage."""
    service = _home(town)
    yield town.today - DAY
    start, system = town.now + 10 * DAY, service.premises.water_system or service.schedule.water_system
    times = {"start_at": start, "end_at": start + timedelta(hours=4)}
    announce(PlannedOutage(key="outage:demo", water_system=system, reason="Replacing the main", **times), town.now)


@story(needs=CROSS_CONNECTION_CONTROL)
def has_a_backflow_assembly(town: Town) -> Story:
    """High-hazard premises that were inspected, and have the backflow assembly that was required."""
    service = _home(town)
    yield town.today - 70 * DAY
    found = {"cross_connection": "A fertilizer injector", "high_hazard": "Plant nursery", "inspector": "Water crew"}
    where = {"account": service.account, "premises": service.premises}
    record_survey(Survey(key="survey:demo", date=town.day, minutes=45, **where, **found), town.now)
    kind, detail = AssemblyKind.REDUCED_PRESSURE, "At the meter, ahead of the fertilizer injector."
    require(Requirement(service=service, kind=Kind.ASSEMBLY, assembly_kind=kind, detail=detail), town.day)
    yield town.day + 20 * DAY
    assembly = Assembly(premises=service.premises, kind=kind, serial="RP-20417", installed_date=town.day)
    add_assembly(assembly, town.day)
    record_test(AssemblyTest(assembly=assembly, tester=_tester(town), date=town.day, passed=True), town.day)


@story(needs=CROSS_CONNECTION_CONTROL)
def misses_a_backflow_test(town: Town) -> None:
    """A home on notice of disconnection for an overdue backflow test report."""
    anniversary = town.today - 33 * DAY
    _tester(town)
    assembly = Assembly(premises=_home(town).premises, kind=AssemblyKind.DOUBLE_CHECK, serial="DC-88103")
    assembly.location, assembly.installed_date = "By the gate, for the sprinklers", add_months(anniversary, -48)
    add_assembly(assembly, town.day, last_passed=add_months(anniversary, -12))


@story(needs=CROSS_CONNECTION_CONTROL)
def ignores_two_surveys(town: Town) -> Story:
    """A customer who has answered neither cross-connection survey."""
    service = _home(town)
    yield town.today - 66 * DAY
    require(Requirement(service=service, kind=Kind.SURVEY), town.day)


@story(needs=NO_ACCESS_CYCLES)
def locks_the_gate(town: Town) -> Story:
    """A meter that has gone unread for two cycles, so that a fruitless visit can be charged."""
    service = _home(town)
    yield town.bill_dates[1]
    town.stop_reading(service)


@story(needs=SURVEY_AT_APPLICATION)
def applicants_answer_their_surveys(town: Town) -> Story:
    while True:
        for each in Application.objects.filter(status=Application.Status.WAITING):
            if not each.account.surveys.filter(premises=each.premises_id).exists():
                where = {"account": each.account, "premises": each.premises}
                record_survey(Survey(key=f"survey:demo:{each.pk}", date=town.day, **where), town.now)
        yield town.day + DAY


def _tester(town: Town) -> Tester:
    listed = {"name": town.stranger().name, "company": "Sample Backflow Testing", "phone": "360-555-0142"}
    listed_until = {"certified_date": add_months(town.today, 12)}
    return Tester.objects.get_or_create(certificate="B-0000", defaults={**listed, **listed_until})[0]
