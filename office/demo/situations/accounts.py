"""Everyday accounts, and this month's bad reads."""

from collections.abc import Callable
from decimal import Decimal

from accounts.availability import question_terms
from accounts.contracts import save_contract
from accounts.customers import add_joint_holder, change_customer
from accounts.models.contracts import Contract
from accounts.models.meters import Read
from accounts.models.notes import Note
from accounts.notes import add_note
from accounts.reads import record_read, with_last_read
from core.actor import acting_as
from core.duties import Role
from core.periods import DAY
from office.demo.stories import Story, story
from office.demo.town import Town
from rates.models.schedules import CustomerClass


def _misread(town: Town, wrong: Callable[[Decimal], Decimal]) -> Story:
    service = town.service(town.take())
    yield town.read_dates[-1]
    town.stop_reading(service)
    installed = with_last_read(service.installations.all()).get()
    read = Read(meter=installed.meter, date=town.day, value=wrong(installed.last_read), source="Meter route")
    record_read(read, town.day)


@story()
def low_read(town: Town) -> Story:
    """This month's read is below last month's. The run will hold the bill."""
    yield from _misread(town, lambda last: last - 270)


@story()
def high_read(town: Town) -> Story:
    """A wrong digit makes this month's read far too high. The run will hold the bill."""
    yield from _misread(town, lambda last: last + 400_000)


@story()
def no_read(town: Town) -> Story:
    """The meter could not be read this month, and a pinned note says why."""
    account = town.take()
    yield town.read_dates[-1]
    town.stop_reading(town.service(account))
    text = "Locked gate and a loose dog. Call ahead before going to the meter."
    with acting_as(town.staff(Role.CLERK).username):
        add_note(Note(account=account, date=town.day, text=text, pinned=True))


@story()
def missed_read(town: Town) -> Story:
    """A read was missed two months ago, and the next bill caught up."""
    service = town.service(town.take())
    yield town.read_dates[-3]
    town.stop_reading(service)
    yield town.bill_dates[-2]
    town.resume_reading(service)


@story()
def calls_in(town: Town) -> Story:
    """A joint account with calls in its contact log."""
    account = town.take(email=True)
    calls = [
        (town.bill_dates[-3] + 3 * DAY, "Asked for bills by email, and added a joint holder."),
        (town.bill_dates[-1] + DAY, "Asked why the bill has changed. Went through the usage chart together."),
    ]
    add_joint_holder(account, town.stranger())
    for day, text in calls:
        yield day
        with acting_as(town.staff(Role.CSR).username):
            add_note(Note(account=account, date=town.day, kind=Note.Kind.CALL_IN, text=text))


@story()
def missing_papers(town: Town) -> Story:
    """On a tribal rate with no exemption on file. Recording it finishes the work item."""
    account = town.take(where=lambda schedule: schedule.needs_tribal_exemption)
    change_customer(account.customer, {"tribal_exemption_date": None}, town.day)
    yield town.today - 2 * DAY
    question_terms(account.services.all(), town.day)


@story()
def one_load(town: Town) -> None:
    """A business whose two meters are billed as one load, by contract."""
    main, second = town.take(CustomerClass.COMMERCIAL, twice=True).services.order_by("id")
    save_contract(Contract(service=second, start_date=town.day, approved_date=town.day, totalized_with=main), town.day)
