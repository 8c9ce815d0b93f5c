"""Correcting what is recorded of a meter. Exchanging one is field work, in `meter_exchange`."""

from django.db import transaction
from django.db.models import Max

from accounts.customers import Changes, save_changes
from accounts.locking import lock_accounts
from accounts.models.meters import Installation, Meter, Read
from core.figures import number
from core.refusals import Refusal

MOST_DIALS = 12


class BadMeter(Refusal):
    pass


@transaction.atomic
def change_meter(meter: Meter, changes: Changes) -> None:
    lock_accounts(meter.installations.values_list("service__account_id", flat=True))
    if "number" in changes and Meter.objects.filter(number__iexact=changes["number"]).exclude(pk=meter.pk).exists():
        raise BadMeter(f"There is already a meter {changes['number']}.", field="number")
    if changes.get("dials") is not None:
        _check_dials(meter, changes["dials"])
    save_changes(meter, changes)


@transaction.atomic
def change_installation(installation: Installation, changes: Changes) -> None:
    lock_accounts([installation.service.account_id])
    meter = installation.meter
    if meter.capacity and changes.get("initial_read", 0) >= meter.capacity:
        raise BadMeter(f"Meter {meter} has only {meter.dials} dials.", field="initial_read")
    save_changes(installation, changes)


def _check_dials(meter: Meter, dials: int) -> None:
    if not 1 <= dials <= MOST_DIALS:
        raise BadMeter(f"A meter has from 1 to {MOST_DIALS} dials.", field="dials")
    highest = max(
        Read.objects.standing().filter(meter=meter).aggregate(most=Max("value", default=0))["most"],
        meter.installations.aggregate(most=Max("initial_read", default=0))["most"],
    )
    if highest >= 10**dials:
        raise BadMeter(f"The meter has shown {number(highest)}, which takes more dials than {dials}.", field="dials")
