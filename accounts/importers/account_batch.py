"""Fits a batch of rows to the accounts that are stored, and to each other, and saves them in bulk."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Model

from accounts.importers import account_columns as columns
from accounts.importers.lookup import ACCOUNT
from accounts.importers.service_rows import BadService, ServiceRow, given
from accounts.locking import lock_accounts
from accounts.models.customers import Account, Customer, JointHolder
from accounts.models.meters import Installation, Meter
from accounts.models.services import Premises, Service
from core.bulk import insert
from core.figures import number
from core.tables import Column, Row

# In the order in which they must be saved.
_MODELS: tuple[type[Model], ...] = (Customer, Account, JointHolder, Premises, Service, Meter, Installation)


class AccountBatch:
    """Accounts and meters are known by their numbers here, because the new ones have no ids yet."""

    def __init__(self, rows: list[Row], last_stored_id: int) -> None:
        self._last_stored_id = last_stored_id
        stored = Account.objects.filter(number__in={row[ACCOUNT] for row in rows})
        lock_accounts(stored.values_list("pk", flat=True))
        self.accounts = {account.number: account for account in stored.select_related("customer")}
        self._services: dict[str, list[Service]] = defaultdict(list)
        services = Service.objects.filter(account__in=stored).select_related("account", "premises__owner")
        for service in services:
            self._services[service.account.number].append(service)
        self._joint = set(
            JointHolder.objects.filter(account__in=stored).values_list("account__number", "customer__name")
        )
        self._meters = Meter.objects.in_bulk({row.get(columns.METER) or "" for row in rows}, field_name="number")
        self._installations: dict[str, list[Installation]] = defaultdict(list)
        installed = Installation.objects.filter(meter__in=self._meters.values())
        for installation in installed.select_related("meter", "service__account"):
            self._installations[installation.meter.number].append(installation)
        self._metered = set(Installation.objects.filter(service__account__in=stored).values_list("service", flat=True))
        self._new: dict[type[Model], list[Any]] = {model: [] for model in _MODELS}
        self._changed: set[Model] = set()

    def installed(self, read: ServiceRow) -> Installation | None:
        """The row's meter as this account has it already. On another account, it is refused."""
        installations = self._installations[read.meter.number] if read.meter else []
        for installation in installations:
            if installation.service.account.number == read.row[ACCOUNT]:
                return installation
        if serving := next((each for each in installations if not each.removed_date), None):
            raise BadService(f"This meter is already on account {serving.service.account.number}.", field="meter")
        return None

    def stored_alike(self, read: ServiceRow) -> list[Service]:
        """The account's services from before this file that the row could be, were it not for their meters."""
        return [
            each
            for each in self._services[read.row[ACCOUNT]]
            if each.pk and each.pk <= self._last_stored_id and each.schedule_id == read.service.schedule_id
            if _place(each.premises) == _place(read.service.premises)
            if not (read.installation and each.pk in self._metered)
        ]

    def check(self, read: ServiceRow, *, adding: bool) -> None:
        """Refuse a row that contradicts its account."""
        account = self.accounts.get(read.row[ACCOUNT])
        if not account:
            return
        insist_on_same(read.row, account.customer, {"name": columns.NAME})
        if not adding:
            return
        if account.closed_date:
            raise BadService("This account is closed.", field="account")
        insist_on_same(read.row, account.customer, columns.CUSTOMER)
        if premises := self._premises(read):
            insist_on_same(read.row, premises, columns.PREMISES)
            system = read.service.premises.water_system_id
            if system and premises.water_system_id not in (None, system):
                raise BadService("These premises are in another water system.", field="water_system")
        if all(_place(account) != _place(each.premises) for each in self._services[account.number]):
            insist_on_same(read.row, account, columns.MAILING_ADDRESS)

    def add(self, read: ServiceRow, service: Service | None = None) -> None:
        """Add the row's service, or with `service` only its meter."""
        if not service:
            service = read.service
            service.account = self._account(read)
            service.premises = self._settled_premises(read)
            self._services[service.account.number].append(service)
            self._new[Service].append(service)
        if read.meter and (meter := self._meters.setdefault(read.meter.number, read.meter)) is read.meter:
            self._new[Meter].append(meter)
        if read.meter and read.installation:
            self._fill(meter, {"dials": read.meter.dials, "remote_switch": read.meter.remote_switch})
            read.installation.service, read.installation.meter = service, meter
            self._installations[meter.number].append(read.installation)
            self._new[Installation].append(read.installation)
            self._metered.add(service.pk)

    def save(self) -> Mapping[type[Model], list[Any]]:
        for records in self._new.values():
            insert(records)
        for record in self._changed:
            record.save()
        return self._new

    def _account(self, read: ServiceRow) -> Account:
        row, fresh = read.row, read.service.account
        account = self.accounts.setdefault(fresh.number, fresh)
        if account is fresh:
            self._new[Customer].append(account.customer)
            self._new[Account].append(account)
        else:
            if not account.customer.email:
                self._fill(account, {"bill_by_email": fresh.bill_by_email})
            self._fill(account.customer, given(row, columns.CUSTOMER))
            opened = min(account.opened_date, fresh.opened_date)
            self._set(account, {"opened_date": opened, **given(row, columns.MAILING_ADDRESS)})
        if (name := row.get(columns.JOINT_HOLDER)) and (account.number, name) not in self._joint:
            self._joint.add((account.number, name))
            self._new[JointHolder].append(JointHolder(account=account, customer=self._person(name)))
        return account

    def _premises(self, read: ServiceRow) -> Premises | None:
        """An account's services at one address share their premises."""
        places = (service.premises for service in self._services[read.row[ACCOUNT]])
        return next((each for each in places if _place(each) == _place(read.service.premises)), None)

    def _settled_premises(self, read: ServiceRow) -> Premises:
        fresh, customer = read.service.premises, read.service.account.customer
        premises = self._premises(read) or fresh
        if premises is fresh:
            self._new[Premises].append(premises)
        system = fresh.water_system_id or read.service.schedule.water_system_id
        self._fill(premises, {**given(read.row, columns.PREMISES), "water_system_id": system})
        if (owner := read.row.get(columns.OWNER)) and not premises.owner:
            self._set(premises, {"owner": customer if _same(owner, customer.name) else self._person(owner)})
        return premises

    def _person(self, name: str) -> Customer:
        self._new[Customer].append(person := Customer(name=name))
        return person

    def _fill(self, record: Model, values: Mapping[str, Any]) -> None:
        self._set(record, {field: value for field, value in values.items() if not getattr(record, field)})

    def _set(self, record: Model, values: Mapping[str, Any]) -> None:
        for field, value in values.items():
            if getattr(record, field) != value:
                setattr(record, field, value)
                if record.pk:
                    self._changed.add(record)


def differences(row: Row, record: Model, fields: Mapping[str, Column[Any]]) -> Iterator[tuple[str, Any]]:
    """Each column that the row fills in otherwise than the record has it, with the record's value."""
    for field, value in given(row, fields).items():
        if not _same(value, stored := getattr(record, field)):
            yield fields[field].name, stored


def insist_on_same(row: Row, record: Model, fields: Mapping[str, Column[Any]]) -> None:
    """What the record has left blank may still be filled in."""
    for column, stored in differences(row, record, fields):
        if stored is not False and stored not in (None, ""):
            shown = "yes" if stored is True else number(stored) if isinstance(stored, Decimal) else stored
            raise BadService(f"Account {row[ACCOUNT]} already has “{shown}” for this.", field=column)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, Decimal) and isinstance(other, Decimal):
        return round(one, 4) == round(other, 4)
    return bool(one == other) or str(one).casefold() == str(other).casefold()


def _place(address: Account | Premises) -> tuple[str, str]:
    return address.street.casefold(), address.zip[:5]
