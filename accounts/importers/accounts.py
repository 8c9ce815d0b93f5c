"""Customers, services and meters from a former system. Billing adds their money, and registers the kind."""

from functools import cached_property

from django.db.models import Max, Model

from accounts.availability import question_terms
from accounts.importers import account_columns as columns
from accounts.importers.account_batch import AccountBatch, differences, insist_on_same
from accounts.importers.lookup import ACCOUNT
from accounts.importers.service_rows import BadService, ServiceReader, ServiceRow
from accounts.models.customers import Account
from accounts.models.meters import Installation
from accounts.models.services import Service
from core.imports.importer import Importer
from core.models.audit import AuditEntry
from core.refusals import Refusal
from core.tables import Row

_COUNTED: dict[str, type[Model]] = {"Accounts": Account, "Services": Service, "Meters set": Installation}
_DATES = {"start_date": columns.SINCE, "converted_date": columns.BILLED_THROUGH}


class ServicesImporter(Importer):
    """Importing charges no fees and asks no deposit, and takes each service to meet its schedule's terms."""

    def load(self, rows: list[Row]) -> None:
        batch = AccountBatch(rows, self._last_stored_id)
        self.tally.totals = dict.fromkeys(_COUNTED, 0) | self.tally.totals  # These lead the list.
        for row in rows:
            try:
                self._take(self._reader.read(row), batch)
            except Refusal as refusal:
                row.refuse(refusal.field, str(refusal))
        saved = batch.save()
        AuditEntry.objects.bulk_create(
            AuditEntry(action=f"Imported from {self.file_name or 'a file'}: {service}", account_id=service.account_id)
            for service in saved[Service]
        )
        for label, model in _COUNTED.items():
            self.tally.total(label, len(saved[model]))
        self.store_extras(batch.accounts)

    def finish(self) -> None:
        if questioned := question_terms(Service.objects.filter(pk__gt=self._last_stored_id), self.today):
            self.tally.total("Work items for missing papers", questioned)

    def take_extras(self, row: Row, *, known: bool) -> bool:
        """Check and keep what a higher layer's columns say. Returns whether any of it is new."""
        return False

    def store_extras(self, accounts: dict[str, Account]) -> None:
        """After the batch's accounts have been saved."""

    @cached_property
    def _reader(self) -> ServiceReader:
        return ServiceReader(self.today)

    @cached_property
    def _last_stored_id(self) -> int:
        """Later services came from this file."""
        return int(Service.objects.aggregate(last=Max("pk"))["last"] or 0)

    def _take(self, read: ServiceRow, batch: AccountBatch) -> None:
        row = read.row
        installed = batch.installed(read)
        service = installed.service if installed else self._stored_without_meter(read, batch)
        batch.check(read, adding=not service)
        if service:
            self._compare(read, batch.accounts[row[ACCOUNT]], service, installed)
        has_extras = self.take_extras(row, known=bool(service))
        if not service or (read.installation and not installed):
            batch.add(read, service)
            if why := self._reader.why_held(read):
                self.tally.warn(row, f"Account {row[ACCOUNT]} will be held from billing. {why}")
            elif read.meter and not read.installation:
                self.tally.warn(row, f"Account {row[ACCOUNT]} pays only the base rate: its meter has no first read.")
        elif not has_extras:
            self.tally.skip(row)

    def _stored_without_meter(self, read: ServiceRow, batch: AccountBatch) -> Service | None:
        """With no meter to know it by, a file's second such row is the account's second such service."""
        alike = batch.stored_alike(read)
        if not alike or read.installation:
            return next(iter(alike), None)
        nth = self.tally.occurrence(f"service {alike[0].pk}")
        return alike[nth - 1] if nth <= len(alike) else None

    def _compare(self, read: ServiceRow, account: Account, service: Service, installed: Installation | None) -> None:
        """An import never changes a service. What staff may have changed since is only mentioned."""
        row = read.row
        if service.schedule_id != read.service.schedule_id:
            raise BadService(f"This meter is already on schedule {service.schedule.code}.", field="meter")
        insist_on_same(row, service, _DATES)
        changed = [*differences(row, service, {**_DATES, **columns.ATTRIBUTES})]
        if installed:
            insist_on_same(row, installed, {"initial_read": columns.LAST_READ})
            changed += differences(row, installed, columns.REGISTERS)
            changed += differences(row, installed.meter, {"dials": columns.DIALS})
        if changed and (not service.pk or service.pk > self._last_stored_id):
            raise BadService("An earlier row has the same meter, and differs in this.", field=changed[0][0])
        changed += differences(row, account.customer, columns.CUSTOMER)
        if changed:
            names = ", ".join(column for column, _ in changed)
            self.tally.warn(row, f"Account {row[ACCOUNT]} already has this service, and keeps its own {names}.")
