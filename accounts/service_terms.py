"""What a service is priced by, and changing that: its attributes, its premises and its schedule."""

from datetime import date

from django.db import transaction

from accounts.availability import TermsNotMet, insist_on_terms, question_terms, settle_terms
from accounts.customers import Changes, save_changes
from accounts.locking import lock_accounts
from accounts.models.services import PRICED_ATTRIBUTES, Premises, Service
from core.models.audit import audit
from rates.models.schedules import Metering, Schedule
from rates.models.versions import ChargeRow
from rates.pricing.rows import TABLES, Basis

_ATTRIBUTE_OF: dict[str, str] = {
    Basis.FIXTURE: "fixtures",
    Basis.LOT: "lots",
    Basis.METER_EQUIVALENT: "meter_size",
    Basis.FORECAST_KW: "forecast_kw",
    Basis.SQUARE_FEET: "square_feet",
    Basis.NEGOTIATED: "contract_rate",
    Basis.HORSEPOWER_MINIMUM: "horsepower",
    **{table: table.value for table in TABLES},
}


def priced_by(schedule: Schedule) -> list[str]:
    """The attributes of a service that some version of the schedule reads."""
    names = set()
    for charge in ChargeRow.objects.filter(version__schedule=schedule).select_related("version"):
        names.add(_ATTRIBUTE_OF.get(charge.basis))
        names.add("meter_size" if charge.meter_sizes else None)
        names.add("kva" if charge.version.power_factor_kva else None)
    return [name for name in PRICED_ATTRIBUTES if name in names]


@transaction.atomic
def change_service(service: Service, changes: Changes) -> None:
    lock_accounts([service.account_id])
    save_changes(service, changes)


@transaction.atomic
def change_premises(premises: Premises, changes: Changes, today: date) -> None:
    lock_accounts(premises.services.values_list("account_id", flat=True))
    save_changes(premises, changes)
    settle_terms(premises.services.all(), today)


@transaction.atomic
def change_schedule(service: Service, schedule: Schedule, reason: str, today: date) -> None:
    """The new schedule prices all that has not been billed yet."""
    lock_accounts([service.account_id])
    service.refresh_from_db()
    was = service.schedule
    if why := _why_not_interchangeable(service, schedule):
        raise TermsNotMet(why, field="schedule")
    service.schedule = schedule
    # A light that is already up may move between two schedules that are both closed, such as to the tribal one.
    insist_on_terms(service, today, new_installation=not was.closed_to_new)
    service.save(update_fields=["schedule"])
    audit(f"Moved {service.premises} from schedule {was} to {schedule}. {reason}", account_id=service.account_id)
    # A secondary meter here may have gained or lost its primary.
    settle_terms(service.premises.services.all(), today)
    question_terms(service.premises.services.all(), today)


def _why_not_interchangeable(service: Service, schedule: Schedule) -> str:
    was, name = service.schedule, f"Schedule {schedule.code}"
    if schedule == was:
        return "The service is on that schedule already."
    if schedule.commodity != was.commodity or schedule.vendor_billed:
        return f"{name} is for another kind of service."
    if service.installation and schedule.metering == Metering.NONE:
        return f"{name} is unmetered, and this service has a meter."
    if service.installation and was.unit and schedule.unit != was.unit:
        return f"{name} is priced in {schedule.unit}, and this meter reads in {was.unit}."
    if schedule.owner_only and not was.owner_only and service.premises.owner not in service.account.holders:
        return f"{name} must be in the name of the owner of the premises."
    return ""
