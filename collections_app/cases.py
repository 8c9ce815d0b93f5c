"""All that collections needs to know about an account, loaded for many accounts in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.locking import lock_accounts
from accounts.models.customers import Account
from accounts.models.documents import Document, Status
from accounts.models.services import Disconnection, Service
from accounts.relations import has_any, in_use
from assistance.holds import promised_help
from billing.aging import Standing
from billing.balances import shown_standing, standings
from billing.models.special_terms import SpecialTerms
from billing.prepay.terms import on_prepay
from collections_app.arrears import amount_disputed, paid_since
from collections_app.models.arrangements import Arrangement
from collections_app.models.debts import Cost
from collections_app.models.notices import Notice
from collections_app.models.protections import Dispute, MedicalHold, WinterClaim
from core.batches import batches
from core.money import ZERO, Money, total

Row = TypeVar("Row")
CHUNK = 500


@dataclass
class Case:
    account: Account
    standing: Standing
    # Those that have not ended, and the standing disconnection of each that is off.
    services: list[Service]
    off: dict[int, Disconnection]
    # Standing first notices, with the notices that followed them, oldest first.
    served: list[Notice]
    # The keys of those that came back, or were stopped before they went out.
    undelivered: set[str]
    arrangements: list[Arrangement]
    disputes: list[Dispute]
    medical_holds: list[MedicalHold]
    winter_claims: list[WinterClaim]
    special_terms: SpecialTerms | None
    pledge: str
    prepaid: bool

    @property
    def today(self) -> date:
        return self.standing.on

    @property
    def services_on(self) -> list[Service]:
        return [service for service in self.services if service.pk not in self.off]

    @property
    def arrangement(self) -> Arrangement | None:
        return next((each for each in self.arrangements if each.stands), None)

    @property
    def open_disputes(self) -> list[Dispute]:
        return [each for each in self.disputes if each.is_open]

    @property
    def disputed(self) -> Money:
        return amount_disputed(self.open_disputes, self.today)

    @property
    def collectible(self) -> Money:
        """What is past due and not in dispute."""
        return max(self.standing.past_due - self.disputed, ZERO)

    @property
    def service_arrears(self) -> Money:
        """What service may be withheld for, which leaves out the costs of collection."""
        costs = total(debt.unpaid for debt in self.standing.past_due_debts if debt.code in Cost.values)
        return max(self.collectible - costs, ZERO)

    @property
    def notices(self) -> list[Notice]:
        """The first notices that stand. Whether one has been paid is read from the ledger, not taken on trust."""
        firsts = (notice for notice in self.served if notice.first_id is None)
        return [notice for notice in firsts if not notice.for_nonpayment or still_owed(notice, self.standing)]

    def follow_ups(self, first: Notice, kind: str) -> list[Notice]:
        return [notice for notice in self.served if notice.first_id == first.pk and notice.kind == kind]

    def delivered(self, notice: Notice) -> bool:
        return notice.undelivered_date is None and notice.key not in self.undelivered


def still_owed(notice: Notice, standing: Standing) -> Money:
    """What would cancel a notice: the rest of its amount, or of the debts that it was for if those have shrunk."""
    its_debts = total(debt.unpaid for debt in standing.debts if debt.is_past_due(notice.date))
    return max(min(notice.amount - paid_since(notice.ledger_mark, standing), its_debts), ZERO)


# What a case holds, by the account's related name.
_RECORDS: dict[str, Callable[[], QuerySet[Any]]] = {
    "notices": lambda: Notice.objects.filter(Q(first=None, ending="") | Q(first__ending="")).annotate(astray=astray()),
    "arrangements": lambda: Arrangement.objects.prefetch_related("installments"),
    "disputes": lambda: Dispute.objects.select_related("bill", "credit__approval"),
    "medical_holds": lambda: MedicalHold.objects.all(),
    "winter_claims": lambda: WinterClaim.objects.filter(denied_date=None).select_related("plan"),
    "special_terms": lambda: SpecialTerms.objects.standing(),
}
_RELATIONS = (*_RECORDS, "grants", "agency_pledges", "prepay")


def load_case(account_id: int, today: date) -> Case:
    return load_cases([account_id], today)[0]


def load_cases(account_ids: Collection[int], today: date) -> list[Case]:
    if not account_ids:
        return []
    accounts = Account.objects.filter(pk__in=account_ids).select_related("customer")
    money = standings(account_ids, today, counting_later=True)
    current = Service.objects.filter(Q(end_date=None) | Q(end_date__gt=today), account__in=account_ids)
    off = Disconnection.objects.filter(service__in=current, on_date=None)
    services = current.select_related("schedule", "premises")
    return _cases({each: money[each.pk] for each in accounts}, services, off, in_use(account_ids, _RELATIONS), today)


def shown_case(account: Account, today: date) -> Case:
    """From what the account page has fetched already: the services, their disconnections and the ledger."""
    services = [each for each in account.services.all() if not each.end_date or each.end_date > today]
    off = [each for service in services for each in service.disconnections.all() if not each.on_date]
    used = {name for name in _RELATIONS if has_any(account, name)}
    return _cases({account: shown_standing(account, today)}, services, off, used, today)[0]


def _cases(
    money: Mapping[Account, Standing],
    current: Iterable[Service],
    disconnections: Iterable[Disconnection],
    used: set[str],
    today: date,
) -> list[Case]:
    account_ids = [account.pk for account in money]
    theirs, services = Q(account__in=account_ids), _by_account(current)
    off = {each.service_id: each for each in disconnections}
    found = {name: _by_account(rows().filter(theirs) if name in used else ()) for name, rows in _RECORDS.items()}
    undelivered = {each.key for notices in found["notices"].values() for each in notices if each.astray}
    pledges = promised_help(account_ids, today) if used & {"grants", "agency_pledges"} else {}
    prepaid = on_prepay(account_ids) if "prepay" in used else set()
    return [
        Case(
            account=account,
            standing=standing,
            services=services[account.pk],
            off={each.pk: off[each.pk] for each in services[account.pk] if each.pk in off},
            served=found["notices"][account.pk],
            undelivered=undelivered,
            arrangements=found["arrangements"][account.pk],
            disputes=found["disputes"][account.pk],
            medical_holds=found["medical_holds"][account.pk],
            winter_claims=found["winter_claims"][account.pk],
            special_terms=next(iter(found["special_terms"][account.pk]), None),
            pledge=pledges.get(account.pk, ""),
            prepaid=account.pk in prepaid,
        )
        for account, standing in money.items()
    ]


def astray() -> Exists:
    """For a query on notices: the letter or bill that carries it came back, or was stopped before it went out."""
    lost = Q(undelivered_date__isnull=False) | Q(status=Status.WITHDRAWN)
    return Exists(Document.objects.filter(lost, key=OuterRef("key")))


def each_case(accounts: QuerySet[Account], today: date) -> Iterator[Case]:
    """Any number of accounts, in level memory. For reading only: they are not locked."""
    for ids in batches(list(accounts.values_list("pk", flat=True)), CHUNK):
        yield from load_cases(ids, today)


def work_through(accounts: QuerySet[Account], today: date, act: Callable[[list[Case]], int]) -> int:
    """Lock, load and act on a chunk at a time, each in its own transaction. Returns the sum of what `act` returns."""
    done = 0
    for ids in batches(list(accounts.values_list("pk", flat=True)), CHUNK):
        with transaction.atomic():
            lock_accounts(ids)
            done += act(load_cases(ids, today))
    return done


def locked_case(account_id: int, today: date) -> Case:
    lock_accounts([account_id])
    return load_case(account_id, today)


def _by_account(rows: Iterable[Row]) -> dict[int, list[Row]]:
    found = defaultdict(list)
    row: Any
    for row in rows:
        found[row.account_id].append(row)
    return found
